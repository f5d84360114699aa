"""load, unload and status, through the command line."""

import gzip
import json

import pytest

from wadati.loader import blocks

from support.bulletins import at, event, origin, row

GOOD = [event(100 + n, origin(time=at(n * 9000)), [("ISC", "mb", 5.0)]) for n in range(5)]
BAD = event(200, origin(time=at(-9000), lat=-95))
TABLES = (
    "source",
    "report",
    "identifier",
    "origin",
    "magnitude",
    "membership",
    "event",
    "rating",
    "refused_record",
)


def row_counts(bench):
    return [bench.value(f"SELECT count(*) FROM wadati.{table}") for table in TABLES]


def test_every_value_is_traceable_to_file_and_line(bench):
    path = bench.isf(*GOOD)
    lines = path.read_text().splitlines()
    for source, line, value in bench.rows("SELECT source, line, value FROM wadati.magnitudes"):
        assert (source, lines[line - 1].split()[:2]) == (str(path), ["mb", str(value)])
    for line, time in bench.rows("SELECT line, time FROM wadati.origins"):
        assert lines[line - 1].startswith(f"{time:%Y/%m/%d %H:%M}")


def test_loading_twice_changes_nothing(bench):
    path = bench.isf(*GOOD)
    before = row_counts(bench), bench.snapshot(), bench.rows("SELECT version FROM wadati.catalog_state")
    packed = path.with_name("renamed.gz")
    packed.write_bytes(gzip.compress(path.read_bytes()))
    assert bench.cli.ok("load", path, packed).count("already loaded as source 1") == 2
    assert (
        row_counts(bench),
        bench.snapshot(),
        bench.rows("SELECT version FROM wadati.catalog_state"),
    ) == before


def test_the_same_content_under_other_options(bench):
    path = bench.table("A", row("a"))
    result = bench.cli("load", path, "--agency", "A", "--time-zone", "+09:00")
    assert result.returncode == 1
    assert "wadati unload 1" in result.stderr
    bench.load(path, "--agency", "B")
    assert bench.groups() == ["a a"]


def test_a_bad_record_stops_its_file_and_not_the_others(bench, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 2)  # so that part of the file has reached the server
    bad, good = bench.isf_file(*GOOD, BAD), bench.isf_file(event(300))
    line = bad.read_text().splitlines().index(BAD.splitlines()[2]) + 1
    result = bench.cli("load", bad, bench.folder / "absent.isf", good)
    assert result.returncode == 1
    assert f"{bad}, line {line}: latitude '-95" in result.stderr
    assert "absent.isf" in result.stderr
    assert (bench.groups(), row_counts(bench)[:2]) == (["300"], [1, 1])


def test_skip_bad_keeps_the_record_and_unload_leaves_nothing(bench):
    path = bench.isf_file(BAD, *GOOD)
    assert "bad records skipped: 1" in bench.cli.ok("load", path, "--skip-bad")
    (refused,) = bench.rows("SELECT * FROM wadati.refused_records")
    assert (refused.source, refused.field, len(bench.groups())) == (str(path), "latitude", 5)
    assert "Event       200" in refused.record
    bench.cli.ok("unload", path.name)
    assert row_counts(bench) == [0] * len(TABLES)


def test_a_dry_run_checks_and_stores_nothing(bench):
    assert "5 events, 5 origins, 5 magnitudes" in bench.cli.ok("load", "--dry-run", bench.isf_file(*GOOD))
    assert bench.cli("load", "--dry-run", bench.isf_file(BAD)).returncode == 1
    assert row_counts(bench) == [0] * len(TABLES)


def test_standard_input_in_a_real_process(bench):
    result = bench.cli.run("load", "-", "--json", input=bench.isf_file(*GOOD).read_text())
    assert (result.returncode, result.stderr) == (0, "")
    assert json.loads(result.stdout)["files"][0]["n_reports"] == 5


def test_the_summary_counts_each_fate(bench):
    cases = [
        ({}, [("GCMT", "MW", 6.0)]),
        ({}, [("ISC", "mb", 5.0)]),
        ({"lat": 0, "lon": -25}, [("ISC", "mb", 5.0)]),
        ({}, [("ISC", "mb", 6.8)]),
        ({"depth": 10}, [("ISC", "mb", 5.0)]),
    ]
    path = bench.isf_file(
        *(event(n + 100, origin(time=at(n * 9000), **o), m) for n, (o, m) in enumerate(cases))
    )
    summary = json.loads(bench.cli.ok("load", path, "--json"))["summary"]
    assert summary["deep"] == {
        "events": 4,
        "inside_regions": 3,
        "not_earthquakes": 0,
        "with_direct_mw": 1,
        "with_proxy_mw": 2,
        "without_mw": 1,
        "without_mw_by_reason": {"magnitude above the relation's range": 1},
    }
    assert summary["all"]["without_mw_by_reason"]["no relation at this depth"] == 1
    assert summary["in_deep_catalog"] == bench.value("SELECT count(*) FROM wadati.deep_catalog") == 2
    assert summary["above_range"] == {"events": 1, "rated_by": {"tsampas2013": 1, "global": 1}}

    status = json.loads(bench.cli.ok("status", "--json"))
    assert status["summary"] == summary
    text = bench.cli.ok("status")
    assert status["sources"][0]["checksum"][:12] in text
    assert "tsampas2013 1" in text


def test_warnings_are_kept_with_the_source(bench):
    bench.load(bench.table_file(row("a")))
    assert "--agency" in bench.cli.ok("status")


@pytest.mark.parametrize(
    ("name", "message"), [("nonesuch", "No source is called"), ("same.isf", "several sources")]
)
def test_unload_refuses_an_unclear_name(bench, name, message):
    for text in GOOD[:2]:
        bench.load(bench.isf_file(text).rename(bench.folder / "same.isf"))
    result = bench.cli("unload", "1", name)
    assert (result.returncode, len(bench.groups())) == (1, 2)
    assert message in result.stderr


def test_awkward_text_stays_text(bench):
    awkward = 'O\'Neil \\ {x}, "NULL"; nan'
    quoted = '"' + awkward.replace('"', '""') + '"'
    bench.table("A", row(quoted), row("NULL%s", 9000))
    assert bench.groups() == ["NULL%s", awkward]
    assert bench.entry(awkward).agency_event_id == awkward
