"""One throw-away PostgreSQL cluster for the run, and a fresh database in it for each test."""

import os
import shutil
import signal
import tempfile
from pathlib import Path

import pytest

import wadati
from wadati.server.cluster import Cluster

from support.bulletins import Bench
from support.commands import Cli
from support.databases import start_with_template, temporary_database

RUN_FOLDER = "WADATI_TEST_RUN"


def pytest_configure(config):
    # A shell starts background jobs with Ctrl-C ignored, which the commands under test would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if hasattr(config, "workerinput"):
        return  # an xdist worker inherits the folder, and must leave it to the others
    folder = Path(tempfile.mkdtemp(prefix="wadati-test-"))
    # No test may reach the developer's own databases.
    os.environ.pop("WADATI_DB", None)
    os.environ.update({RUN_FOLDER: str(folder), "WADATI_HOME": str(folder / "home")})

    def clean_up():
        for home in (folder, folder / "home"):
            Cluster(home).stop("immediate")
        shutil.rmtree(folder)

    config.add_cleanup(clean_up)


@pytest.fixture(scope="session")
def cluster():
    return start_with_template(Path(os.environ[RUN_FOLDER]))


@pytest.fixture
def db_url(cluster):
    with temporary_database(cluster) as url:
        yield url


@pytest.fixture
def empty_db_url(cluster):
    """A database in which Wadati is not installed."""
    with temporary_database(cluster, "template0") as url:
        yield url


@pytest.fixture
def db(db_url):
    with wadati.connect(db_url) as connection:
        yield connection


@pytest.fixture
def cli(db_url):
    return Cli(db_url)


@pytest.fixture(scope="module")
def module_db_url(cluster):
    with temporary_database(cluster) as url:
        yield url


@pytest.fixture(scope="module")
def module_db(module_db_url):
    with wadati.connect(module_db_url) as connection:
        yield connection


@pytest.fixture(scope="module")
def module_cli(module_db_url):
    return Cli(module_db_url)


@pytest.fixture(scope="session")
def shared_data(pytestconfig):
    """Real agency files, which may not be redistributed with the project."""
    folder = Path(os.environ.get("WADATI_TEST_DATA") or pytestconfig.rootpath.parent / "shared" / "data")
    if not (folder / "MANIFEST.tsv").exists():
        pytest.skip("no real agency files: set WADATI_TEST_DATA to their folder")
    return folder


@pytest.fixture
def bench(db, cli, tmp_path):
    return Bench(db, cli, tmp_path)


@pytest.fixture(scope="module")
def module_bench(module_db, module_cli, tmp_path_factory):
    return Bench(module_db, module_cli, tmp_path_factory.mktemp("bench"))
