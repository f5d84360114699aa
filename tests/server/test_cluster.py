import os
import signal
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from wadati.connection import open_connection
from wadati.schema.errors import WadatiError
from wadati.server.cluster import Cluster
from wadati.server.programs import find_programs

from support.commands import Cli
from support.databases import THROW_AWAY, wait_until


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A cluster under a private folder, on a path too long for a socket and unfit for a shell."""
    private = tmp_path_factory.mktemp("private")
    private.chmod(0o700)
    cluster = Cluster(private / "Σεισμοί, \"deep\" $HOME 'n' `more`" / ("long " * 30))
    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(cluster.start, [THROW_AWAY] * 3)) == [False, False, True]
    yield cluster
    cluster.stop("immediate")


def ask(cluster, query):
    with open_connection(cluster.url("postgres")) as connection:
        return connection.execute(query).fetchone()[0]


def test_the_server_is_private_and_unprivileged(awkward):
    assert ask(awkward, "SHOW listen_addresses") == ""
    assert stat.S_IMODE((awkward.folder / "socket").stat().st_mode) == 0o700
    assert stat.S_IMODE(awkward.log.stat().st_mode) == 0o600
    assert (awkward.data / "postmaster.pid").stat().st_uid != 0


def test_the_server_has_our_settings(awkward):
    assert ask(awkward, "SELECT current_user") == "postgres"
    assert ask(awkward, "SHOW server_encoding") == "UTF8"
    assert ask(awkward, "SELECT datcollate FROM pg_database WHERE datname = 'postgres'") == "C"
    assert ask(awkward, "SHOW jit") == "off"


def test_a_cleaned_tmp_folder_does_not_cut_the_server_off(awkward):
    with open_connection(awkward.url("postgres")) as connection:
        Path(connection.info.host).unlink()
    assert ask(awkward, "SELECT 1") == 1


def test_a_killed_server_starts_again(awkward):
    before = awkward.pid()
    os.kill(before, signal.SIGKILL)
    wait_until(lambda: awkward.pid() is None)
    assert awkward.start(THROW_AWAY)
    assert awkward.pid() != before
    assert ask(awkward, "SELECT 1") == 1


def test_a_pid_file_that_names_another_process_is_not_believed(awkward, cluster):
    pid_file = awkward.data / "postmaster.pid"
    lines = pid_file.read_text().splitlines()
    assert awkward.stop()
    pid_file.write_text("\n".join([str(cluster.pid()), *lines[1:]]) + "\n")
    assert not awkward.stop()
    assert awkward.start(THROW_AWAY)
    assert ask(awkward, "SELECT 1") == ask(cluster, "SELECT 1") == 1


def test_a_failed_start_quotes_the_log(awkward):
    awkward.stop()
    with pytest.raises(WadatiError, match=r'(?s)did not start.*"work_mem": "plenty"'):
        awkward.start({"work_mem": "plenty"})
    assert awkward.start(THROW_AWAY)


def test_missing_programs_are_named_with_the_remedy(tmp_path, monkeypatch):
    with pytest.raises(WadatiError, match="made by PostgreSQL 99, which is not installed"):
        find_programs(99)
    monkeypatch.setenv("WADATI_PG_BIN", str(tmp_path))
    with pytest.raises(WadatiError, match="apt-get install postgresql-N-postgis-3"):
        find_programs()


def test_two_first_commands_at_once_share_one_server(tmp_path):
    cli = Cli(None, WADATI_HOME=tmp_path)
    query = "SELECT pg_postmaster_start_time(), current_setting('fsync')"
    try:
        processes = [cli.start("sql", query) for _ in range(2)]
        outputs = [process.communicate() for process in processes]
        assert [process.returncode for process in processes] == [0, 0], outputs
        assert outputs[0][0] == outputs[1][0]
        assert outputs[0][0].endswith(",on\n")
        psql = [find_programs() / "psql", "-XAtc", "SELECT current_database()", cli.ok("url").strip()]
        assert subprocess.check_output(psql, text=True) == "wadati\n"
        cli.ok("sql", "UPDATE wadati.catalog_state SET fingerprint = 'older'")
        assert "outdated; the next command" in cli.ok("db", "check")
        assert cli.ok("db", "stop") == "The private server has stopped.\n"
        assert cli.ok("db", "stop") == "The private server is not running.\n"
    finally:
        Cluster(tmp_path).stop("immediate")
