"""The view tectonics stays current, and the commands around it."""

import json

import psycopg
import pytest

from wadati.selection import Selection
from wadati.slabs.line import line_across_slab

from support.bulletins import at, event, origin
from support.slabs import load_plane, ndk, top_km, write_plane

CLASSES = "SELECT tectonic_class FROM wadati.tectonics ORDER BY time"
USUAL = ["in_slab", "crustal", "interface", "outer_rise", None]
MB = [("ISC", "mb", 5.0)]


def hour(number, **place):
    return {"time": at(3600 * number), **place}


def classes(bench):
    return [name for (name,) in bench.rows(CLASSES)]


def is_declustering_stale(bench):
    return bench.value("SELECT is_stale FROM wadati.declustering")


@pytest.fixture(scope="module")
def loaded(module_bench):
    bench = module_bench
    bench.isf(
        event(1, [origin("NEIC", 15, **hour(1)), origin("ISC", 100, **hour(1))], MB),
        event(2, origin(depth=15, **hour(2)), MB),
        event(3, origin(depth=40, **hour(3, lon=-176)), MB),
        event(4, origin(depth=15, **hour(4, lon=-174.4)), MB),
        event(5, origin(depth=None, **hour(5)), MB),
    )
    bench.before = bench.rows("SELECT * FROM wadati.tectonics")
    bench.refused = [
        bench.cli(*words).stderr for words in (["event", "class", "ISC:1", "crustal"], ["section", "a.png"])
    ]
    bench.printed = bench.cli.ok("slabs", "load", write_plane(bench.folder))
    return bench


@pytest.fixture
def bench(loaded):
    """Its changes are rolled back, so they must be made on its own connection."""
    with loaded.db.transaction(force_rollback=True):
        yield loaded


def test_without_slabs_nothing_is_guessed(loaded):
    assert {(row.tectonic_class, row.reason[:19]) for row in loaded.before} == {(None, "no slabs are loaded")}
    assert all("No slabs are loaded" in message for message in loaded.refused)


def test_the_view_is_catalog_with_the_class(loaded):
    (first, *_, last), (entry, *_) = (
        loaded.rows(f"SELECT * FROM wadati.{view} ORDER BY time") for view in ("tectonics", "catalog")
    )
    assert first._fields == (
        *entry._fields,
        "tectonic_class",
        "slab",
        "slab_distance_km",
        "reason",
        "is_doubtful",
    )
    assert classes(loaded) == USUAL
    assert (first.slab, first.slab_distance_km) == ("plane", pytest.approx(9.7, abs=0.2))  # 10 km cos 15°
    assert last.reason == "it has no depth"
    assert "Loaded 1 slab" in loaded.printed
    assert "in_slab; below the slab's top (10 km below the top of plane)" in loaded.cli.ok("explain", "ISC:1")
    assert loaded.value(
        "SELECT depth_km FROM wadati.slab_tops('{0, 179.9}', '{0, -20}') WHERE point = 2"
    ) == (pytest.approx(top_km(179.9), abs=0.02))


def test_a_later_mechanism_changes_the_class_until_it_is_unloaded(loaded):
    normal_fault = loaded.store(
        loaded.write("ndk", ndk(3, -176, 40, (180, 45, -90)) + ndk(9, 179, 200, (0, 45, 90)))
    )
    assert classes(loaded) == ["in_slab", "crustal", "in_slab", "outer_rise", None, "in_slab"]
    stored = loaded.rows("SELECT * FROM wadati.tectonics ORDER BY time")
    loaded.value("SELECT wadati.refresh()")
    assert loaded.rows("SELECT * FROM wadati.tectonics ORDER BY time") == stored

    path = loaded.folder / "section.svg"
    printed = loaded.cli.ok("section", path, "--from", "176,-20", "--to", "-174,-20", "--max-depth", "150")
    assert "4 earthquakes along 1,045 km" in printed
    assert all(text in path.read_text() for text in ("top of plane", "in slab (2)", "Beach balls"))
    line = line_across_slab(loaded.db, Selection())
    assert (*line.start, *line.end) == pytest.approx(
        (175.4, -20, -173.4, -20), abs=0.3
    )  # 150 km past each end

    loaded.unload(normal_fault)
    assert classes(loaded) == USUAL


def test_classes_follow_the_active_recipes_depth(bench):
    bench.db.execute("UPDATE wadati.recipe SET depth_order = '{NEIC, other}' WHERE name = 'das2011'")
    bench.value("SELECT wadati.use_recipe('das2011')")
    assert classes(bench)[0] == "crustal"
    bench.db.execute("UPDATE wadati.recipe SET depth_order = '{ISC prime}' WHERE name = 'das2011'")
    bench.value("SELECT wadati.build_recipe('das2011')")
    assert classes(bench) == USUAL


def test_a_decision_holds_through_a_refresh_and_can_be_undone(bench):
    bench.rows("SELECT wadati.decluster()")
    decision = bench.value("SELECT wadati.set_class(%s, 'in_slab', 'By its waveforms')", bench.event_id(3))
    assert is_declustering_stale(bench)
    bench.value("SELECT wadati.refresh()")
    ruled = bench.rows("SELECT * FROM wadati.tectonics ORDER BY time")[2]
    assert (ruled.tectonic_class, ruled.is_doubtful) == ("in_slab", False)
    assert ruled.reason.endswith("By its waveforms")
    assert bench.value("SELECT tectonic_class FROM wadati.decisions") == "in_slab"
    bench.value("SELECT wadati.undo_decision(%s)", decision)
    assert classes(bench) == USUAL
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="no tectonic class"):
        bench.value("SELECT wadati.set_class(%s, 'slab')", bench.event_id(3))


def test_a_threshold_outdates_the_declustering_only_if_a_class_changes(bench):
    bench.rows("SELECT wadati.decluster()")
    bench.value("SELECT wadati.set_tectonic_threshold('outer_rise_km', 140)")
    assert not is_declustering_stale(bench)
    bench.value("SELECT wadati.set_tectonic_threshold('outer_rise_km', 40)")
    assert (classes(bench)[3], is_declustering_stale(bench)) == ("crustal", True)

    bench.db.execute("UPDATE wadati.tectonic_threshold SET value = default_value")
    with pytest.raises(psycopg.Error, match="stale"), bench.db.transaction():
        classes(bench)
    bench.value("SELECT wadati.refresh()")
    assert classes(bench) == USUAL


def test_where_a_slab_of_slab2_is_missing_there_is_no_class(bench):
    assert bench.value("SELECT wadati.remove_slabs()") == 1
    assert classes(bench) == [None] * 5
    load_plane(bench.db, "van", trench=170)
    (first, *_) = bench.rows("SELECT * FROM wadati.tectonics ORDER BY time")
    assert (first.tectonic_class, first.reason) == (None, "in the area of the slab ker, which is not loaded")


def test_the_contours_are_cut_at_the_date_line(loaded):
    query = "SELECT ST_XMin(geom) FROM wadati.slab_contours WHERE depth_km IN (100, 200) ORDER BY depth_km"
    (shallow,), (deep,) = loaded.rows(query)
    assert (top_km(shallow), top_km(deep)) == pytest.approx((100, 200), abs=0.1)
    assert shallow < 0 < deep


def test_the_histogram_of_depths_keeps_to_the_selection(loaded):
    bins = json.loads(loaded.cli.ok("histogram", "depth", "--bin", "20", "--class", "interface", "--json"))
    assert [tuple(row.values()) for row in bins] == [("interface", 40, 60, 1, 0, 1)]


def test_a_section_needs_two_ends_even_without_events(loaded):
    refused = loaded.cli(
        "section", loaded.folder / "a.png", "--from", "1,1", "--to", "1,1", "--min-mw", "9.9"
    )
    assert "same point" in refused.stderr
