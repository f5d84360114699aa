"""Run the code of a released commit."""

import json
import subprocess
import sys
import tarfile
import tomllib
from io import BytesIO
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RELEASES = tomllib.loads((ROOT / "tests/upgrade/releases.toml").read_text("utf-8"))
RELEASED_COMMITS = [release["commit"] for release in RELEASES.values() if "commit" in release]

_COMMANDS = """
import json, sys
from wadati.cli import main
for arguments in json.loads(sys.argv[1]):
    assert not main(arguments, standalone_mode=False), arguments
"""


def unpack(commit, folder):
    """Lay a commit out as it is installed. Returns the folder to import `wadati` from."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this checkout lacks the released commit {commit}: fetch the whole history")
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    (folder / "client").rename(folder / "wadati")
    for package in ("loader", "migrations", "schema", "sqlfuncs"):
        (folder / package).rename(folder / "wadati" / package)
    return folder


def run_python(code, script, *arguments):
    """Run a script in the folder `code`, with the `wadati` package that lies there."""
    guard = f"import wadati; assert wadati.__file__.startswith({str(code)!r}), wadati.__file__\n"
    done = subprocess.run(
        [sys.executable, "-c", guard + script, *arguments], capture_output=True, text=True, cwd=code
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def run_commands(code, url, commands):
    return run_python(code, _COMMANDS, json.dumps([["--db", url, *command] for command in commands]))
