"""A database that a released commit made, with everything in it that a user can add, is upgraded whole."""

import json
from types import SimpleNamespace

import pytest

from wadati.connection import open_connection

from support.commands import Cli
from support.databases import temporary_database
from support.releases import RELEASED_COMMITS, run_commands, run_python, unpack

RECIPE = """
name = "mine"
[[scale]]
name = "mbChina"
candidates = [{ agency = "BJI", types = ["mb"] }]
[[set]]
use = ["tsampas2016/mbIN", "my-fit"]
[[set.relation]]
scale = "mbChina"
coefficients = [0.4, 0.9]
sigma = 0.25
range = [3.5, 6.5]
"""
BOX = {"type": "Polygon", "coordinates": [[[100, -40], [180, -40], [180, 60], [100, 60], [100, -40]]]}
REGIONS = {
    "type": "FeatureCollection",
    "features": [{"type": "Feature", "properties": {"name": "West"}, "geometry": BOX}],
}
BULLETINS = """
from wadati.synthetic import write_bulletin
for name, format in (("a.isf", "isf"), ("b.ndk", "ndk")):
    write_bulletin(name, 500, format=format, start_year=2005)
"""
VIEWS = {
    "on_catalog": "SELECT * FROM wadati.catalog",
    "on_mainshocks": "SELECT * FROM wadati.mainshocks",
    "on_gr_fit": "SELECT * FROM wadati.gr_fit((SELECT array_agg(mw) FROM wadati.deep_catalog))",
    "on_explain": "SELECT * FROM wadati.explain(5)",
    "on_region_summary": "SELECT * FROM wadati.region_summary()",
    "on_to_mw": "SELECT (wadati.to_mw(5.5, 'mb', 'ISC', 100)).*",
    "on_box": "SELECT * FROM wadati.events_in_box(100, -40, 180, 60)",
    "on_mw_mean": "SELECT (wadati.mw_mean(mw, mw_sigma)).* FROM wadati.catalog",
}
COARSE = "spacing_deg => 20, radius_km => 2000, time_bootstraps => 5, map_bootstraps => 5"
COMMANDS = [
    ["load", "a.isf", "b.ndk"],
    ["event", "merge", "wadati:1", "wadati:2", "--note", "one earthquake"],
    ["event", "false", "wadati:3"],
    ["fit", "mbIDC", "Mw", "--save", "my-fit"],
    ["recipe", "add", "mine.toml"],
    ["recipe", "build", "mine"],
    ["recipe", "build", "global"],
    ["calibrate", "learned"],
    ["regions", "load", "west.geojson", "--no-use"],
    ["sql", "INSERT INTO wadati.agency_alias VALUES ('MINE', 'ISC'); SELECT wadati.refresh()"],
    ["decluster", "--distance", "hypocentral"],
    ["sql", f"SELECT wadati.run_completeness({COARSE})"],
    *(["sql", f"CREATE VIEW public.{name} AS {query}"] for name, query in VIEWS.items()),
]
# What a file said and what a user made. The rest is derived from these.
KEPT = {
    **dict.fromkeys(["source", "report", "identifier", "origin", "magnitude", "moment"], "true"),
    **dict.fromkeys(["decision", "decision_report", "completeness_window", "completeness_node"], "true"),
    "recipe": "NOT is_builtin",
    "relation": "name IN ('my-fit', 'mine/mbChina')",
    "scale_member": "scale = 'mbChina'",
    "region": "region_set = 'west'",
    "agency_alias": "alias = 'MINE'",
}
OBJECTS = """
    SELECT oid::regprocedure::text, CASE WHEN prokind = 'f' THEN pg_get_functiondef(oid) END,
           obj_description(oid, 'pg_proc'), proacl::text
    FROM pg_proc WHERE pronamespace = 'wadati'::regnamespace
    UNION ALL
    SELECT relname, CASE relkind WHEN 'v' THEN pg_get_viewdef(oid) WHEN 'i' THEN pg_get_indexdef(oid) END,
           obj_description(oid, 'pg_class'), relkind::text
    FROM pg_class WHERE relnamespace = 'wadati'::regnamespace
    UNION ALL
    SELECT relname || '.' || attname, format_type(atttypid, atttypmod), col_description(c.oid, attnum),
           attnum::text
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    WHERE relnamespace = 'wadati'::regnamespace AND relkind IN ('r', 'v')
    UNION ALL
    SELECT conname, pg_get_constraintdef(oid), NULL, NULL
    FROM pg_constraint WHERE connamespace = 'wadati'::regnamespace
    UNION ALL SELECT tgname, pg_get_triggerdef(oid), NULL, NULL FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL SELECT signature, kind, NULL, NULL FROM wadati.installed_object
    UNION ALL SELECT name, description, NULL, NULL FROM wadati.scale WHERE is_builtin
    UNION ALL SELECT alias, agency, NULL, NULL FROM wadati.agency_alias WHERE agency = builtin_agency
"""


def kept_rows(db):
    return {
        table: [
            row for (row,) in db.execute(f"SELECT to_jsonb(t) FROM wadati.{table} t WHERE {which} ORDER BY t")
        ]
        for table, which in KEPT.items()
    }


def mw_by_recipe(db, recipe):
    query = "SELECT event_id, mw FROM wadati.recipe_catalogs WHERE recipe = %s"
    return dict(db.execute(query, [recipe]).fetchall())


@pytest.fixture(scope="module", params=RELEASED_COMMITS)
def upgraded(request, cluster, tmp_path_factory):
    code = unpack(request.param, tmp_path_factory.mktemp("release"))
    (code / "mine.toml").write_text(RECIPE)
    (code / "west.geojson").write_text(json.dumps(REGIONS))
    run_python(code, BULLETINS)
    with temporary_database(cluster, "template0") as url, open_connection(url) as db:
        run_commands(code, url, COMMANDS)
        before = SimpleNamespace(
            rows=kept_rows(db),
            ids=db.execute("SELECT report_id, event_id FROM wadati.membership").fetchall(),
            columns={name: db.execute(f"TABLE {name}").description for name in VIEWS},
            mw={name: mw_by_recipe(db, name) for name in ("tsampas2016", "mine", "learned", "global")},
        )
        result = Cli(url)("db", "upgrade")
        assert result.returncode == 0, result.stderr
        yield SimpleNamespace(db=db, url=url, before=before, said=result.stderr, code=code)


def test_nothing_stored_is_lost(upgraded):
    for table, rows in kept_rows(upgraded.db).items():
        old_rows = upgraded.before.rows[table]
        assert old_rows, table
        assert [{column: row[column] for column in old_rows[0]} for row in rows] == old_rows, table


def test_every_old_event_id_leads_to_its_reports(upgraded):
    reports, events = map(list, zip(*upgraded.before.ids, strict=True))
    astray = """
        SELECT old.event_id FROM unnest(%s::bigint[], %s::bigint[]) AS old (report_id, event_id)
        JOIN wadati.membership m USING (report_id) GROUP BY 1
        HAVING bool_or(m.event_id = wadati._living_event_id(old.event_id)) IS NOT TRUE
    """
    assert upgraded.db.execute(astray, (reports, events)).fetchall() == []
    assert "Mw" in Cli(upgraded.url).ok("explain", "wadati:2")  # retired by the merge


@pytest.mark.parametrize("view", VIEWS)
def test_the_users_views_still_answer(upgraded, view):
    cursor = upgraded.db.execute(f"TABLE {view}")
    columns = upgraded.before.columns[view]
    assert [(one.name, one.type_code) for one in cursor.description] == [
        (one.name, one.type_code) for one in columns
    ]
    rows = cursor.fetchall()
    assert rows
    afresh = upgraded.db.execute(VIEWS[view]).fetchall()
    assert sorted(map(repr, rows)) == sorted(repr(row[: len(columns)]) for row in afresh)


def test_our_objects_equal_a_fresh_installs(upgraded, db):
    assert set(upgraded.db.execute(OBJECTS)) ^ set(db.execute(OBJECTS)) == set()


def test_the_users_recipes_give_what_they_gave(upgraded):
    for recipe in ("tsampas2016", "mine", "learned"):
        now, before = mw_by_recipe(upgraded.db, recipe), upgraded.before.mw[recipe]
        same = now.keys() & before.keys()
        assert len(same) > 490
        assert {key: now[key] for key in same} == pytest.approx({key: before[key] for key in same}, abs=1e-6)


def test_it_says_how_many_values_changed(upgraded):
    now, before = mw_by_recipe(upgraded.db, "global"), upgraded.before.mw["global"]
    pairs = [(before[key], now[key]) for key in now.keys() & before.keys()]
    changed = sum(abs(old - new) > 1e-6 for old, new in pairs if None not in (old, new))
    assert f"Recipe global: {changed} Mw values" in upgraded.said
    assert f"Events: {len(before)} before and {len(now)} now" in upgraded.said


def test_the_analyses_are_current(upgraded):
    db = upgraded.db
    assert db.execute("SELECT distance, is_stale FROM wadati.declustering").fetchall() == [
        ("hypocentral", False)
    ]
    assert db.execute("SELECT is_stale FROM wadati.completeness_runs").fetchall() == [(False,)]


def test_the_old_client_does_not_put_its_functions_back(upgraded):
    with pytest.raises(AssertionError, match="a newer version of Wadati is installed"):
        run_commands(upgraded.code, upgraded.url, [["db", "upgrade"]])
