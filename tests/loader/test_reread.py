"""load --reread. An older reader is played by today's, with a fault put into its checks."""

import json
import re
import zipfile
from contextlib import contextmanager
from datetime import timedelta

import pytest

from wadati.loader import read, reader_version
from wadati.loader.errors import FieldError
from wadati.loader.records import Identifier

from support.bulletins import at, event, origin, row


@contextmanager
def reader_that(alter):
    check = read.check
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(read, "check", lambda report, warn: alter(check(report, warn)))
        patch.setattr("wadati.loader.store.reader_version", lambda: None)
        yield


def misreads_time_and_id(report):
    report.origins = [one._replace(time=one.time + timedelta(hours=9)) for one in report.origins]
    report.identifiers = [Identifier("ISC", "x" + report.identifiers[0].agency_event_id)]
    return report


def refuses(event_id):
    def alter(report):
        if report.identifiers[0].agency_event_id == event_id:
            raise FieldError("depth", "", "is not liked")
        return report

    return alter


def reread(bench, *arguments):
    result = bench.cli("load", "--reread", "--json", *arguments)
    return result.returncode, json.loads(result.stdout)["files"]


def test_a_fix_arrives_and_ids_and_decisions_stay(bench):
    with reader_that(misreads_time_and_id):
        path = bench.isf(*(event(n, origin(time=at(n * 9000))) for n in (1, 2, 3)))
    first, second, third = (bench.event_id(f"x{n}") for n in (1, 2, 3))
    bench.rows("SELECT wadati.merge_events(%s, %s), wadati.mark_false(%s)", first, second, third)
    assert "older reader" in bench.cli.ok("status")
    assert "--reread" in bench.cli.ok("load", path)

    assert reread(bench, "--dry-run")[1][0]["n_corrected"] == 3
    assert bench.groups() == ["x1 x2"]
    assert "3 corrected" in bench.cli.ok("load", "--reread")
    assert bench.groups() == ["1 2"]
    assert (bench.entry(1).event_id, bench.entry(1).time, bench.event_id(3)) == (first, at(9000), third)
    assert "older reader" not in bench.cli.ok("status") + bench.cli.ok("load", path)

    version = bench.value("SELECT version FROM wadati.catalog_state")
    assert "no report differs" in bench.cli.ok("load", "--reread")
    assert bench.value("SELECT version FROM wadati.catalog_state") == version


def test_a_source_keeps_its_options_and_its_place(bench):
    old = bench.table_file(row("a", depth=193.1), row("b", 9000, depth=193.1))
    with reader_that(refuses("b")):
        bench.load(old, "--agency", "NOA", "--skip-bad")
    bench.table("NOA", row("a", depth=222.2), row("b", 9000, depth=222.2))
    _, (outcome,) = reread(bench, old)
    assert (outcome["n_added"], outcome["n_refused"]) == (1, 0)
    assert bench.rows("SELECT depth_km, origin_agency FROM wadati.catalog") == [(222.2, "NOA")] * 2
    assert reread(bench, old, "--agency", "ATH")[0] == 1


def test_a_file_that_is_gone_changed_or_refused_loses_nothing(bench, tmp_path):
    gone, changed, refused = (
        bench.table("NOA", row(f"a{n}", n * 9000), row(f"b{n}", -n * 9000)) for n in (1, 2, 3)
    )
    before = bench.snapshot()
    (tmp_path / "moved").mkdir()
    with zipfile.ZipFile(tmp_path / "moved" / "all.zip", "w") as archive:
        archive.write(gone, "one.csv")
    gone.unlink()
    changed.write_text(changed.read_text().replace("100", "101"))
    with reader_that(refuses("b3")):
        status, outcomes = reread(bench)
    assert (status, [outcome["status"] for outcome in outcomes]) == (1, ["refused"] * 3)
    assert bench.snapshot() == before

    assert reread(bench, tmp_path / "moved")[0] == 0
    assert [outcome["status"] for outcome in reread(bench)[1]] == ["reread", "refused", "reread"]
    with reader_that(refuses("b3")):
        assert reread(bench, refused, "--skip-bad")[1][0]["n_dropped"] == 1
    assert bench.groups() == ["a1", "a2", "a3", "b1", "b2"]
    assert bench.value("SELECT count(*) FROM wadati.report") == 5


def test_the_version_covers_all_that_the_readers_import():
    text = "".join(
        path.read_text("utf-8") for path in reader_version.deciding_files() if path.suffix == ".py"
    )
    imported = set()
    for module, names in re.findall(r"from wadati\.((?:schema|sqlfuncs)[\w.]*) import (.*)", text):
        imported |= {f"{module}.{name}" for name in names.split(", ")} if "." not in module else {module}
    covered = {name.removesuffix(".py").replace("/", ".") for name in reader_version.BORROWED_MODULES}
    assert imported - covered <= {"schema.connection", "schema.errors", "schema.version", "sqlfuncs.arrays"}
