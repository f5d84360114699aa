"""The command and the SQL function."""

import csv
import json

import psycopg
import pytest

from support.slabs import load_plane

# A shallow main shock and one without an Mw (mb 6.6 is above the recipe's range), each with deep aftershocks.
EVENTS = """id,time,latitude,longitude,depth,mag,magType
shallow,2010-01-01T00:00:00Z,38.0,141.5,55,7.8,mww
after,2010-01-10T00:00:00Z,38.5,141.5,65,5.0,mww
late,2010-06-20T00:00:00Z,37.5,141.5,65,5.0,mww
no_mw,2011-01-01T00:00:00Z,-20.0,-178.0,550,6.6,mb
small,2011-01-10T00:00:00Z,-20.45,-178.0,550,4.5,mb
lone,2015-01-01T00:00:00Z,-23.0,-178.0,550,5.5,mww
"""


@pytest.fixture(scope="module")
def db(module_db, module_cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("decluster") / "events.csv"
    path.write_text(EVENTS)
    module_cli.ok("load", path, "--agency", "NEIC")
    return module_db


def names(db, source="mainshocks"):
    return db.execute(
        f"SELECT string_agg(agency_event_id, ' ' ORDER BY time) FROM wadati.{source}"
    ).fetchone()[0]


def test_every_earthquake_takes_part_whatever_is_listed(db, module_cli):
    result = json.loads(module_cli.ok("decluster", "--json"))
    assert [result[key] for key in ("n_events", "n_mainshocks", "n_examined", "n_without_mw")] == [4, 1, 6, 1]
    assert names(db) == "lone"
    assert names(db, "select_events(wadati.selection(mainshocks_only => true))") == "shallow no_mw lone"
    assert "Main shocks" in module_cli.ok("decluster", "--all")
    assert names(db) == "shallow lone"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--max-days 100", "late lone"),
        ("--method uhrhammer --foreshocks 0 --max-days 5", "after late small lone"),
        ("--method nearest_neighbour --log-threshold -5.2 --b-value 1 --distance hypocentral", "lone"),
        ("--method nearest_neighbour --log-threshold -6", "late small lone"),
    ],
)
def test_the_settings_apply_and_an_upgrade_repeats_them(db, module_cli, options, expected):
    module_cli.ok("decluster", *options.split())
    stored = "SELECT to_jsonb(d) - 'declustering_id' - 'created_at' FROM wadati.declustering d"
    before = db.execute(stored).fetchone()
    db.execute("SELECT wadati._redo_declustering()")
    assert names(db) == expected
    assert db.execute(stored).fetchone() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("method => 'reasenberg'", "method must be one of"),
        ("max_days => 'NaN'", "max_days must be from"),
        ("b_value => 1", "for nearest_neighbour only"),
        ("method => 'nearest_neighbour', foreshock_fraction => 0", "has no windows"),
        ("by_class => true", "No slabs are loaded"),
    ],
)
def test_bad_settings_are_refused(db, arguments, message):
    with pytest.raises(psycopg.Error, match=message):
        db.execute(f"SELECT wadati.decluster({arguments})")


def test_a_cancelled_declustering_keeps_the_old_one(db):
    db.execute("SELECT wadati.decluster()")
    with pytest.raises(psycopg.errors.QueryCanceled), db.transaction():
        db.execute("SET LOCAL statement_timeout = 1")
        db.execute("SELECT wadati.decluster(method => 'nearest_neighbour')")
    assert db.execute("SELECT method FROM wadati.declustering").fetchall() == [("gardner_knopoff",)]


def test_once_slabs_are_loaded_each_class_keeps_to_itself(cli, db_url, tmp_path):
    (tmp_path / "events.csv").write_text(
        "id,time,latitude,longitude,depth,Mw\n"
        "crust,2010-01-01T00:00:00Z,-20,-179,16,5.9\n"
        "slab,2010-01-05T00:00:00Z,-20,-179,140,7.0\n"
        "slab_after,2010-01-09T00:00:00Z,-20,-179,150,5.0\n"
        "undated,2010-02-01T00:00:00Z,-20,-179,150,5.0\n"
    )
    cli.ok("load", tmp_path / "events.csv", "--agency", "GCMT")

    def mainshocks(*options):
        cli.ok("decluster", *options)
        rows = csv.DictReader(cli.ok("export", "-", "--all", "--mainshocks").splitlines())
        return {row["agency_event_id"]: row["tectonic_class"] for row in rows}

    with psycopg.connect(db_url, autocommit=True) as db:
        load_plane(db)
        db.execute("UPDATE wadati.event SET time_precision = 'month' WHERE agency_event_id = 'undated'")
    apart = {"crust": "crustal", "slab": "in_slab", "undated": "in_slab"}
    assert mainshocks() == mainshocks("--method", "nearest_neighbour", "--log-threshold", "-5") == apart
    assert mainshocks("--no-by-class").keys() == {"slab", "undated"}
    assert mainshocks("--together", "crustal+in_slab").keys() == {"slab", "undated"}
    assert "Known: crustal" in cli("decluster", "--together", "crustal+slab").stderr
    assert len(cli.ok("export", "-", "--class", "crustal").splitlines()) == 2
