"""Completeness runs and declustering, in SQL and on the command line."""

import json
import signal

import psycopg
import pytest

from support.databases import wait_until
from support.gutenberg_richter import write_table

ERAS = [(1965, 1979, 300, 5.2), (1980, 1994, 400, 4.6), (1995, 2008, 500, 4.0)]
FIT = "mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total"
QUICK = ("--bootstraps", 0, "--spacing", 2)


def rows(connection, query, *arguments):
    return connection.execute(query, arguments or None).fetchall()


@pytest.fixture(scope="module")
def run(module_cli, tmp_path_factory):
    """The paper's analysis of a swarm that straddles the date line."""
    module_cli.ok("load", write_table(tmp_path_factory.mktemp("tonga") / "tonga.csv", ERAS))
    return json.loads(module_cli.ok("completeness", "--json"))


@pytest.fixture
def small(cli, tmp_path):
    cli.ok("load", write_table(tmp_path / "small.csv", [(2000, 2001, 150, 4.5)]))


def test_the_defaults_are_the_papers_and_are_stored(run):
    paper = {"window_events": 100, "step_events": 10, "time_bootstraps": 200, "map_bootstraps": 100}
    paper |= {"spacing_deg": 1, "radius_km": 400, "min_events": 20, "mc_method": "maxc", "seed": 0}
    assert paper.items() <= run["parameters"].items()
    assert (run["n_events"], run["n_windows"], run["is_stale"]) == (1200, 111, False)


def test_no_argument_goes_unrecorded(run, module_db):
    [(names,)] = rows(
        module_db, "SELECT proargnames FROM pg_proc WHERE oid = 'wadati.run_completeness'::regproc"
    )
    assert set(run["parameters"]) == set(names) - {"progress"}


def test_the_known_completeness_is_found(run):
    assert [period["period"] for period in run["map"]] == ["1965-1979", "1980-1994", "1995-2008"]
    assert [period["median_mc"] for period in run["map"]] == pytest.approx([5.2, 4.6, 4.0], abs=0.1)
    assert [period["median_b"] for period in run["map"]] == pytest.approx([1, 1, 1], abs=0.15)
    suggested = run["suggested_periods"]
    assert [period["first_year"] for period in suggested] == pytest.approx([1967, 1980, 1995], abs=2)
    assert [period["mc"] for period in suggested] == pytest.approx([5.2, 4.6, 4.0], abs=0.15)


def test_each_node_is_gr_fit_of_what_postgis_finds_around_it(run, module_db):
    stored = rows(
        module_db,
        f"""SELECT longitude, latitude, {FIT} FROM wadati.completeness_map
            WHERE period = '1980-1994' ORDER BY 1, 2""",
    )
    expected = rows(
        module_db,
        f"""
        SELECT x, y, {FIT} FROM (
            SELECT x::float8, y::float8, array_agg(mw) AS magnitudes
            FROM generate_series(-179.5, 179.5) x, generate_series(-26.5, -15.5) y, wadati.deep_catalog
            WHERE abs(x) > 173 AND time >= '1980-01-01' AND time < '1995-01-01'
                AND ST_DWithin(geom::geography, ST_Point(x, y, 4326)::geography, 400000, false)
            GROUP BY x, y HAVING count(*) >= 20
        ) AS circles, wadati.gr_fit(magnitudes, bootstraps => 100) ORDER BY 1, 2
        """,
    )
    assert stored[0][0] < -179 < 179 < stored[-1][0]
    assert stored == expected


def test_a_window_is_gr_fit_of_its_events(run, module_db):
    [stored] = rows(module_db, f"SELECT {FIT} FROM wadati.completeness_windows WHERE window_number = 3")
    events = "SELECT mw FROM wadati.deep_catalog ORDER BY time OFFSET 20 LIMIT 100"
    assert [stored] == rows(module_db, f"SELECT * FROM wadati.gr_fit(ARRAY({events}), bootstraps => 200)")


def test_the_functions_that_store_nothing_agree_with_the_run(run, module_db):
    with module_db.transaction():
        module_db.execute("SET TRANSACTION READ ONLY")
        for function, view, columns in [
            ("mc_map()", "map", f"period, longitude, latitude, {FIT}, b_unbiased, b_unbiased_sigma"),
            ("mc_in_time('tonga-kermadec')", "windows", f"window_number, start_time, time, end_time, {FIT}"),
            ("mc_periods()", "periods", "first_year, last_year, mc, b, b_sigma, n"),
        ]:
            stored = rows(module_db, f"SELECT {columns} FROM wadati.completeness_{view} ORDER BY 1, 2, 3")
            assert rows(module_db, f"SELECT * FROM wadati.{function} ORDER BY 1, 2, 3") == stored


def test_the_map_is_a_polygon_layer_with_a_key(run, module_db):
    declared = "SELECT type, srid FROM geometry_columns WHERE f_table_name = 'completeness_map'"
    assert rows(module_db, declared) == [("POLYGON", 4326)]
    assert rows(
        module_db,
        """SELECT count(DISTINCT node_id) = count(*), min(ST_XMin(geom)), max(ST_XMax(geom)),
                  bool_and(ST_Area(geom) = 1 AND ST_Centroid(geom) = ST_Point(longitude, latitude, 4326))
           FROM wadati.completeness_map""",
    ) == [(True, -180, 180, True)]


def test_a_period_includes_both_its_ends(run, module_db):
    [(first, last)] = rows(module_db, "SELECT min(time)::date, max(time)::date FROM wadati.deep_catalog")
    whole = "SELECT period, max(n_total) FROM wadati.mc_map(periods => %s, bootstraps => 0) GROUP BY 1"
    counts = dict(rows(module_db, whole, [f"{first}/{last}", "1965–1994"]))
    assert counts == {f"{first}/{last}": 1200, "1965-1994": 700}


def test_region_summary(run, module_db):
    summary = rows(module_db, "SELECT * FROM wadati.region_summary()")
    assert len(summary) == 27
    [tonga] = [row for row in summary if row[1]]
    facts = (
        "SELECT region, count(*), min(depth_km), max(depth_km), max(mw) FROM wadati.deep_catalog GROUP BY 1"
    )
    assert [tonga[:5]] == rows(module_db, facts)
    assert [tonga[5:9]] == rows(module_db, "SELECT mc, b, b_sigma, n FROM wadati.activity_rates()")


def test_a_timeout_ends_a_long_call_and_stores_nothing(run, module_db):
    for call in (
        "run_completeness(map_bootstraps => 100000, spacing_deg => 0.25)",
        "mc_in_time(step_events => 1, bootstraps => 100000)",
    ):
        with pytest.raises(psycopg.errors.QueryCanceled), module_db.transaction():
            module_db.execute("SET LOCAL statement_timeout = 200")
            module_db.execute(f"SELECT wadati.{call}")
    assert rows(module_db, "SELECT run_id FROM wadati.completeness_runs") == [(run["run_id"],)]


def test_ctrl_c_stops_the_server_too(run, module_db, module_cli):
    busy = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND backend_xid IS NOT NULL"
    with module_cli.start("completeness", "--bootstraps", 100_000, "--spacing", 0.25) as process:
        wait_until(lambda: module_db.execute(busy).rowcount)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 1
    wait_until(lambda: not module_db.execute(busy).rowcount)
    assert rows(module_db, "SELECT run_id FROM wadati.completeness_runs") == [(run["run_id"],)]


def test_progress_is_reported(run, module_db):
    messages = []

    def collect(notice):
        messages.append(notice.message_primary)

    module_db.add_notice_handler(collect)
    with module_db.transaction(force_rollback=True):
        module_db.execute(
            "SELECT wadati.run_completeness(map_bootstraps => 0, time_bootstraps => 0, progress => true)"
        )
    module_db.remove_notice_handler(collect)
    assert messages[0].startswith("map ")
    assert messages[-1] == "time 83 %"  # window 101 of 111 starts at event 1,000 of 1,200


def test_a_run_goes_stale_when_the_catalogue_changes(small, db, cli, tmp_path):
    def state():
        return rows(db, "SELECT DISTINCT run_id, is_stale, is_latest FROM wadati.completeness_map ORDER BY 1")

    assert "Suggested completeness periods" in cli.ok("completeness", *QUICK)
    cli.ok("load", tmp_path / "small.csv")
    assert state() == [(1, False, True)]
    cli.ok("load", write_table(tmp_path / "later.csv", [(2015, 2016, 40, 4.5)]))
    assert "2015-2016" in cli.ok("completeness", *QUICK)
    assert state() == [(1, True, False), (2, False, True)]
    db.execute("UPDATE wadati.recipe SET direct_sigma = 0.2 WHERE name = 'tsampas2016'")
    assert state() == [(1, True, False), (2, True, True)]
    assert [run["run_id"] for run in json.loads(cli.ok("completeness", "--delete", 2, "--json"))] == [1]
    assert state() == [(1, True, True)]
    assert "yes" in cli.ok("completeness", "--list")


def test_main_shocks_filter_the_statistics_only_while_current(small, db, cli, tmp_path):
    assert "wadati decluster" in cli("completeness", "--mainshocks").stderr
    epicentral = json.loads(cli.ok("decluster", "--json"))["n_mainshocks"]
    assert 1 < epicentral < 150
    assert rows(db, "SELECT count(*) FROM wadati.mainshocks") == [(epicentral,)]
    assert rows(db, "SELECT sum(n_events) FROM wadati.region_summary(mainshocks_only => true)") == [
        (epicentral,)
    ]
    assert rows(
        db,
        """SELECT count(*), bool_and(main.mw >= member.mw) FROM wadati.clusters c
           JOIN wadati.catalog member USING (event_id)
           JOIN wadati.mainshocks main ON main.event_id = c.cluster_id""",
    ) == [(150, True)]
    assert json.loads(cli.ok("completeness", "--mainshocks", "--json", *QUICK))["n_events"] == epicentral

    assert "Main shocks" in cli.ok("decluster", "--distance", "hypocentral")
    assert rows(db, "SELECT count(*) FROM wadati.mainshocks")[0][0] > epicentral
    assert rows(db, "SELECT is_stale FROM wadati.completeness_runs") == [(True,)]

    cli.ok("load", write_table(tmp_path / "later.csv", [(2002, 2002, 5, 4.5)]))
    assert rows(db, "SELECT is_stale FROM wadati.declustering") == [(True,)]
    for source in ("clusters", "mainshocks", "mc_map(mainshocks_only => true)"):
        with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="declustering is stale"):
            db.execute(f"SELECT * FROM wadati.{source}")


def test_refusals_give_the_remedy_and_shallow_events_can_be_studied(db, cli, tmp_path):
    cli.ok(
        "load", write_table(tmp_path / "crust.csv", [(2000, 2000, 60, 3)], centre=(10, 60), depth_km=(1, 20))
    )
    for arguments, message in [
        (["completeness"], "--all"),
        (["decluster"], "--all"),
        (["completeness", "--region", "Atlantis"], "Known: Aleutians"),
        (["completeness", "--all", "--period", "soon"], "1965-1979"),
        (["completeness", "--delete", 7], "no completeness run 7"),
    ]:
        result = cli(*arguments)
        assert (result.returncode, result.stdout) == (1, "")
        assert message in result.stderr
    assert rows(db, "SELECT * FROM wadati.completeness_runs") == []
    assert json.loads(cli.ok("decluster", "--all", "--json"))["n_events"] == 60
    summary = cli.ok("completeness", "--all", *QUICK)
    assert "all events; n = 60" in summary
    assert "Try a smaller --window" in summary
