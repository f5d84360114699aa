import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from support.commands import Cli


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("demo") / "it's here"


@pytest.fixture(scope="module")
def output(module_cli, folder):
    return module_cli.ok("demo", "--events", 600, "--folder", folder)


def count(cli, *options):
    return int(cli.ok(*options, "sql", "SELECT count(*) FROM wadati.catalog").split()[1])


def suggestions(output):
    return [line for line in output.splitlines() if line.startswith("  wadati ")]


def paste(line, **env):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(line, shell=True, env={**os.environ, "PATH": path, **env}, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_demo_keeps_to_its_own_database(output, module_cli):
    assert "synthetic" in output.splitlines()[0]
    assert (count(module_cli), count(module_cli, "--db", "demo")) == (0, 600)


def test_it_writes_the_report_and_the_project(output, folder):
    assert "Synthetic deep earthquakes" in (folder / "report.html").read_text()
    with ZipFile(folder / "map.qgz") as project:
        assert b"wadati_demo" in project.read("wadati.qgs")


def test_what_it_suggests_works_when_pasted(output, module_db_url):
    assert len(suggestions(output)) == 4
    for line in suggestions(output):
        assert paste(line, WADATI_DB=module_db_url)


def test_a_second_run_repeats_no_work_and_can_name_its_server(output, folder, module_db_url):
    written = (folder / "report.html").stat().st_mtime_ns
    again = Cli(None).ok("demo", "--events", 600, "--folder", folder, "--db", module_db_url)
    assert "already loaded" in again
    assert (folder / "report.html").stat().st_mtime_ns == written
    assert paste(suggestions(again)[0])


def test_another_size_replaces_the_bulletin_even_without_matplotlib(output, folder, module_cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in module_cli.ok("demo", "--events", 100, "--folder", folder)
    assert count(module_cli, "--db", "demo") == 100
