"""The tutorial's commands, from the first bulletin to the last file."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

TUTORIAL = Path(__file__).parents[2] / "docs/tutorial.md"


def test_the_tutorial_runs(cli, db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The first block and the last set up and stop a server, which the fixtures do here.
    blocks = re.findall(r"```sh\n(.*?)```", TUTORIAL.read_text("utf-8"), re.DOTALL)[1:-1]
    for line in "".join(blocks).splitlines():
        program, *arguments = shlex.split(line)
        if program == "python":
            subprocess.run([sys.executable, *arguments], check=True)
        else:
            assert program == "wadati"
            cli.ok(*arguments)
    assert db.execute("SELECT count(*), count(DISTINCT event_id) FROM wadati.reports").fetchone() == (
        10_000,
        5000,
    )
    assert {"map.qgz", "report.html", "tonga.gpkg"} <= {path.name for path in tmp_path.iterdir()}
