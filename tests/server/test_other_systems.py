"""What Windows does differently, imitated on this system."""

import fcntl
import io
import os
import sys
from pathlib import Path

from wadati.files import replacing
from wadati.loader.files.inputs import open_inputs


def test_a_file_is_synced_through_a_handle_that_may_write(tmp_path, monkeypatch):
    modes = []
    monkeypatch.setattr(os, "fsync", lambda handle: modes.append(fcntl.fcntl(handle, fcntl.F_GETFL)))
    with replacing(tmp_path / "out.csv") as partial:
        partial.write_text("whole")
    assert [mode & os.O_ACCMODE for mode in modes] == [os.O_RDWR]
    assert (tmp_path / "out.csv").read_text() == "whole"


def test_the_copy_of_standard_input_is_closed_before_it_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"a bulletin")))
    (piped,) = open_inputs(["-"])
    (copy,) = tmp_path.iterdir()
    assert copy not in {handle.resolve() for handle in Path("/proc/self/fd").iterdir()}
    assert b"".join(piped.chunks()) == b"a bulletin"
    del piped
    assert not copy.exists()


def test_piped_output_is_utf_8_under_any_code_page(module_cli):
    done = module_cli.run(
        "sql", "SELECT 'Mw ≥ 6 東京' AS text", env={"PYTHONIOENCODING": "cp1252"}, text=False
    )
    assert (done.returncode, done.stdout.decode()) == (0, "text\nMw ≥ 6 東京\n")
