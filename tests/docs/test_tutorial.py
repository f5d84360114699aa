"""The commands of both tutorials, on small bulletins."""

import re
import shlex
from contextlib import chdir
from pathlib import Path

import pytest

from support.slabs import write_plane

DOCS = Path(__file__).parents[2] / "docs"
N_EVENTS = 300


def commands(page, replacements):
    text = (DOCS / page).read_text("utf-8")
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new)
    return [shlex.split(line) for line in "".join(re.findall(r"```sh\n(.*?)```", text, re.S)).splitlines()]


def run(cli, program, *arguments):
    if program == "python":
        return exec(arguments[1], {})
    assert program == "wadati"
    return cli.ok(*arguments)


@pytest.fixture(scope="module")
def folder(module_cli, tmp_path_factory):
    """The folder in which the first tutorial has run. The second goes on with its events."""
    smaller = {
        "5000": str(N_EVENTS),
        "90004000": "90000100",
        "wadati completeness": "wadati completeness --bootstraps 0 --spacing 5 --period 1965-2012",
        # A region with few events has few figures to draw.
        "wadati report report.html": "wadati report report.html --region vrancea",
    }
    steps = commands("tutorial.md", smaller)
    # The steps before and after these set up and stop a server, which the fixtures do here.
    steps = steps[steps.index(["unset", "WADATI_DB"]) + 1 : steps.index(["wadati", "db", "stop"])]
    with chdir(tmp_path_factory.mktemp("tutorial")):
        for step in steps:
            run(module_cli, *step)
        yield Path.cwd()


def test_the_first_tutorial(folder, module_db):
    counts = module_db.execute("SELECT count(*), count(DISTINCT event_id) FROM wadati.reports").fetchone()
    assert counts == (2 * N_EVENTS, N_EVENTS)
    assert {"map.qgz", "report.html", "tonga.gpkg"} <= {path.name for path in folder.iterdir()}


def test_the_second_tutorial(folder, module_cli):
    (folder / "slab2").mkdir()
    write_plane(folder / "slab2", "plane")
    steps = commands("tutorial-rates.md", {"Philippines": "Tonga–Kermadec"})
    # The real bulletins are not at hand. The report is slow, and has tests of its own.
    printed = [run(module_cli, *step) for step in steps if step[1] not in ("load", "fetch", "report")]
    assert "2000:5.0" in "".join(printed)
    assert {"rates.png", "sources.xml"} <= {path.name for path in folder.iterdir()}
