"""The operator's merges, splits and false events."""

import json

import pytest

from support.bulletins import feature, row


def reload(bench, path, agency):
    bench.unload(path)
    bench.store(path, agency)
    bench.db.execute("SELECT wadati.refresh()")


def test_a_merged_doublet_stays_merged_until_undone(bench):
    path = bench.table("A", row("a1"), row("a2", 3))
    before, retired = bench.snapshot(), bench.event_id("a2")
    bench.cli.ok("event", "merge", "a1", "a2", "--note", "a doublet; it's one")
    reload(bench, path, "A")
    bench.table("A", row("a2", 4, mag=5.5))
    assert bench.groups() == ["a1 a2"]
    assert "a doublet; it's one" in bench.cli.ok("explain", retired)
    assert bench.rows("SELECT * FROM wadati.doubtful") == []

    bench.cli.ok("unload", 3)
    bench.cli.ok("event", "undo", 1, "--note", "two after all")
    assert bench.snapshot() == before
    (decision,) = json.loads(bench.cli.ok("event", "decisions", "--json"))
    assert (decision["kind"], decision["undo_note"]) == ("merge", "two after all")


def test_a_split_holds_against_a_bridge_until_undone(bench):
    bench.table("A", row("a"))
    path = bench.table("B", row("b", 10))
    event_id = bench.event_id("a")
    bench.cli.ok("event", "split", "a", "B", "--note", "two shocks")
    bench.table("C", row("c", 4))
    reload(bench, path, "B")
    assert (bench.groups(), bench.event_id("a")) == (["a c", "b"], event_id)
    bench.db.execute("SELECT wadati.undo_decision(1)")
    assert (bench.groups(), bench.event_id("b")) == (["a b c"], event_id)


def test_a_false_event_leaves_the_catalogue_until_undone(bench):
    path = bench.table("NEIC", row("a1"), row("a2", 9000))
    bench.cli.ok("event", "false", "a1", "--note", "mispicked PKP")
    reload(bench, path, "NEIC")
    bench.table("B", row("b", 1))
    assert bench.groups() == ["a2"]
    assert "marked as a false event" in bench.cli.ok("explain", "a1")
    bench.cli.ok("event", "undo", 1)
    assert bench.groups() == ["a1 b", "a2"]


def test_a_ruling_on_one_of_two_identical_records_spares_the_other(bench):
    path = bench.table("A", row(""), row(""))
    bench.db.execute("SELECT wadati.mark_false(2)")
    reload(bench, path, "A")
    assert bench.rows("SELECT event_id FROM wadati.catalog") == [(1,)]


def test_the_later_decision_wins(bench):
    bench.table("A", row("a"))
    bench.table("B", row("b", 900))
    for arguments, groups in (
        (("merge", "a", "b"), ["a b"]),
        (("split", "a", "b"), ["a", "b"]),
        (("merge", "a", "b"), ["a b"]),
        (("undo", 3), ["a", "b"]),
        (("undo", 2), ["a b"]),
    ):
        bench.cli.ok("event", *arguments)
        assert bench.groups() == groups


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("merge", "a", "b"), "one event already"),
        (("merge", "a", "z"), "No event has the id 'z'"),
        (("split", "a", "Z"), "They are: A a (report:1), B b (report:2)"),
        (("undo", 7), "no decision 7"),
    ],
)
def test_a_ruling_that_makes_no_sense_is_refused(module_bench, arguments, message):
    module_bench.table("A", row("a"))
    module_bench.table("B", row("b", 1))
    result = module_bench.cli("event", *arguments)
    assert result.returncode == 1
    assert message in result.stderr
    assert module_bench.rows("SELECT * FROM wadati.decisions") == []


def test_a_phantom_that_its_agency_folds_into_a_real_event_does_not_hide_it(bench):
    first = bench.comcat(feature("us1"), feature("ak1", 3), feature("ak2", 9000))
    bench.cli.ok("event", "false", "ak1")
    bench.cli.ok("event", "false", "ak2")
    assert bench.value("SELECT event_ids FROM wadati.decisions WHERE decision_id = 1") == [2]
    assert "marked as false" in bench.cli("event", "merge", "us1", "ak1").stderr
    bench.comcat(feature(["us1", "ak1"], updated=60), feature(["us2", "ak2"], 9000, updated=60))
    assert bench.groups() == ["us1"]
    assert "marked as a false" not in bench.cli.ok("explain", "us1")
    bench.unload(first)
    assert bench.groups() == ["us1"]


def test_a_catalogue_answers_to_the_code_it_was_loaded_under(bench):
    bench.table("NOA", row("a"))
    bench.table("B", row("b", 1))
    bench.cli.ok("event", "split", "noa:a", "NOA")
    assert bench.groups() == ["a", "b"]
