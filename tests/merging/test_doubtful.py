"""The doubtful cases, and decisions on many of them."""

import json

import pytest

from support.bulletins import row

DAY = 86400


def kinds(bench):
    return bench.rows("SELECT kind, agency_event_id FROM wadati.doubtful ORDER BY time")


def test_each_kind_is_found_and_the_largest_comes_first(bench):
    cases = {
        "near miss": ([("a", 0, 0, 5.0)], [("b", 110, 30, 5.0)]),
        "close candidate": ([("a", 0, 0, 5.0)], [("b", -12, 0, 5.0), ("c", 13, 0, 5.0)]),
        "doublet": ([("a", 0, 0, 5.0), ("b", 2, 10, 5.0)], []),
        "same id": ([("a", 0, 0, 5.0), ("a", 7200, 0, 5.0)], []),
        "sizes differ": ([("a", 0, 0, 6.0)], [("b", 0, 0, 3.9)]),
        None: ([("a", 0, 0, 5.0), ("b", 45, 0, 5.0)], [("c", 1, 0, 5.0), ("d", 46, 0, 5.0)]),
    }
    for side, agency in enumerate("AB"):
        rows = [
            row(f"{name}{n}", 3 * n * DAY + seconds, km, mag=mag)
            for n, sides in enumerate(cases.values())
            for name, seconds, km, mag in sides[side]
        ]
        bench.table(agency, *rows)
    # Two onsets, 13 s apart, with one moment; and two earthquakes as close, each with its own.
    onsets = [("t1", 0, 7.34), ("t2", 13, 7.3), ("u1", DAY, 6.4), ("u2", DAY + 13, 7.0)]
    bench.table("GCMT", *(row(name, 30 * DAY + s, mag=mw, mag_type="Mw") for name, s, mw in onsets))
    assert [kind for kind, _ in kinds(bench)] == [*filter(None, cases), "same moment", "doublet"]
    assert "7.34 / 7.30" in bench.cli.ok("event", "doubtful").splitlines()[2]
    chosen = json.loads(bench.cli.ok("event", "doubtful", "--min-mw", 6, "--catalogue", "b", "--json"))
    assert [case["kind"] for case in chosen] == ["sizes differ"]
    assert bench.cli("event", "doubtful", "--kind", "odd").returncode == 2

    groups = bench.groups()
    assert "undo 1\n" in bench.cli.ok("event", "decide", "merge", "--kind", "same-moment")
    bench.cli.ok("event", "decide", "split", chosen[0]["event_id"])
    assert {"t1 t2", "a4", "b4"} == set(bench.groups()) - set(groups)
    decided = bench.groups()
    assert "undo 3-7" in bench.cli.ok("event", "decide", "keep", "--all", "--note", "seen")
    assert (kinds(bench), bench.groups()) == ([], decided)
    bench.cli.ok("event", "undo", "1-7")
    assert (len(kinds(bench)), bench.groups()) == (7, groups)


@pytest.mark.parametrize("many_reports", [1, 10_000], ids=["second connection", "same connection"])
def test_load_counts_only_the_large_cases_that_it_adds(bench, monkeypatch, many_reports):
    monkeypatch.setattr("wadati.commands.shared.loading._MANY_REPORTS", many_reports)

    def added(agency, mw):
        large = [row(f"t{n}", 13 * n, mag=mw, mag_type="Mw") for n in (0, 1)]
        path = bench.table_file(*large, row("s1", DAY, mag=5.5), row("s2", DAY + 2, mag=5.5))
        return json.loads(bench.cli.ok("load", "--json", "--agency", agency, path))["n_new_doubtful"]

    assert [added("GCMT", 7.3), added("GCMT", 7.2), added("NEIC", 7.3)] == [1, 0, 0]
