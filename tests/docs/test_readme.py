"""The output that the README shows is what the commands print."""

import re
from pathlib import Path

from wadati.synthetic import write_bulletin

README = Path(__file__).parents[2] / "README.md"


def test_the_excerpt_is_real_output(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_bulletin("bulletin.isf", 500)
    (session,) = re.findall(r"```console\n(.*?)\n```", README.read_text("utf-8"), re.DOTALL)
    examples = [example.split("\n", 1) for example in session.split("$ ./run ")[1:]]
    assert [command.split()[0] for command, _ in examples] == ["load", "explain"]
    for command, shown in examples:
        printed = cli.ok(*command.split())
        with_gaps = ".*".join(map(re.escape, shown.rstrip().split("…")))
        assert re.fullmatch(with_gaps, printed, re.DOTALL), printed
