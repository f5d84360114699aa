"""Building recipes, writing one's own, and never passing stale results off as current."""

import json
from datetime import UTC, datetime

import psycopg
import pytest
from pytest import approx

from support.bulletins import at, event, origin

MINE = """\
name = "mine"
depth_order = ["NEIC", "other"]

[[scale]]
name = "MLWEL"
candidates = [{ agency = "wel", types = ["ML"] }]

[[set]]
use = ["tsampas2016/mbIN"]

[[set.relation]]
scale = "MLWEL"
coefficients = [0.5, 0.9]
sigma = 0.25
range = [3, 7]
"""


@pytest.fixture
def loaded(bench):
    bench.isf(
        event(101, [origin("NEIC", 120), origin("ISC", 100)], [("ISC", "mb", 5.0)]),
        event(102, origin(depth=10, time=at(9000)), [("ISC", "mb", 5.0), ("WEL", "ML", 4.0)]),
        event(103, origin(time=at(18000)), [("ISC", "mb", 6.8)]),
    )
    return bench


def add(bench, text):
    return bench.cli("recipe", "add", bench.write("toml", text))


def test_recipes_side_by_side_follow_each_load(loaded):
    loaded.cli.ok("recipe", "build", "das2011")
    loaded.isf(event(104, origin(time=at(27000)), [("ISC", "mb", 4.0)]))
    query = "SELECT recipe, mw FROM wadati.recipe_catalogs WHERE agency_event_id = '104'"
    assert dict(loaded.rows(query)) == approx({"tsampas2016": 3.968, "das2011": (4.0 - 1.65) / 0.65})
    states = {row["name"]: row["state"] for row in json.loads(loaded.cli.ok("recipe", "list", "--json"))}
    assert (states["tsampas2016"], states["das2011"], states["global"]) == ("active", "built", "not built")


def test_use_builds_and_switches(loaded):
    assert loaded.entry(103).mw is None
    loaded.cli.ok("recipe", "use", "tsampas2013")
    assert loaded.entry(103).mw == approx(1.331 * 6.8 - 1.669)
    assert loaded.value("SELECT mw FROM wadati.to_mw(6.8, 'mb', 'ISC', 100)") == approx(loaded.entry(103).mw)


def test_a_recipe_of_ones_own(loaded):
    assert add(loaded, MINE).returncode == 0
    loaded.cli.ok("recipe", "use", "mine")
    assert (loaded.entry(102).mw, loaded.entry(102).mw_sigma) == approx((0.5 + 0.9 * 4.0, 0.25))
    assert (loaded.entry(101).depth_km, loaded.entry(101).depth_source) == (120, "NEIC")
    assert loaded.rows("SELECT ST_Z(geom) FROM wadati.deep_catalog_3d") == [(-120_000,)]

    version = loaded.value("SELECT version FROM wadati.catalog_state")
    assert "Rebuilt: mine" in add(loaded, MINE.replace("0.5, 0.9", "0.6, 0.9")).stdout
    assert loaded.entry(102).mw == approx(0.6 + 0.9 * 4.0)
    assert loaded.value("SELECT version FROM wadati.catalog_state") > version


def test_a_relation_outside_any_set_is_pointed_out(bench):
    assert "stored but not applied" in add(bench, MINE.replace("[[set.relation]]", "[[relation]]")).stderr


def test_a_candidates_catalogue_matches_in_any_case(loaded):
    add(loaded, MINE.replace('["ML"] }', '["ML"], catalogue = "isc" }'))
    assert "Mw* = 0.9·M + 0.5" in loaded.cli.ok("explain", 102, "--recipe", "mine")


def test_extrapolation_is_asked_for_and_marked(loaded):
    add(loaded, 'name = "bold"\nextrapolate = true\n[[set]]\nuse = ["tsampas2016/mbIN"]\n')
    loaded.cli.ok("recipe", "use", "bold")
    assert loaded.entry(103).mw == approx(0.165 * 6.8**2 - 0.372 * 6.8 + 2.816)
    assert loaded.entry(103).mw_note.startswith("extrapolated")


def test_what_show_prints_can_be_added_and_gives_the_same(loaded):
    add(loaded, MINE)
    for name in [name for (name,) in loaded.rows("SELECT name FROM wadati.recipes")]:
        shown = loaded.cli.ok("recipe", "show", name).replace(f'name = "{name}"', 'name = "copy"', 1)
        path = loaded.folder / "copy.toml"
        path.write_text(shown, "utf-16", newline="\r\n")  # as PowerShell saves it
        loaded.cli.ok("recipe", "add", path)
        assert loaded.cli.ok("recipe", "show", "copy") == shown
        loaded.db.execute("SELECT wadati.build_recipe('copy'), wadati.build_recipe(%s)", (name,))
        query = (
            "SELECT event_id, depth_km, mw, mw_sigma FROM wadati.recipe_catalogs WHERE recipe = %s ORDER BY 1"
        )
        assert loaded.rows(query, "copy") == loaded.rows(query, name)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sigma = 0.25", "sigma = -1", "line 14: set 1 relation 1 sigma"),
        ("sigma = 0.25", "sigam = 0.25", "line 14: set 1 relation 1 sigam: no such key"),
        ("sigma = 0.25", "sigma = 0,25", "line 14"),
        ("sigma = 0.25\n", "", "line 11: set 1 relation 1 sigma: is missing"),
        ("[3, 7]", "[7, 3]", "line 15: set 1 relation 1 range: the first end must be below"),
        ("[0.5, 0.9]", '"__import__(1)"', "line 13: set 1 relation 1 coefficients"),
        ("[0.5, 0.9]", "[0.165, -0.372, 2.816]", "the constant comes first"),
        ("[[set]]", '[[set]]\ndepth_km = "(,50)"', "none of which is in its set's"),
        ("[0.5, 0.9]", "[nan, 0.9]", "line 13"),
        ('scale = "MLWEL"', 'scale = "MLWELL"', "There is no scale 'MLWELL'"),
        ('scale = "MLWEL"', 'scale = "mbIN"', "both hold for mbIN"),
        ('scale = "MLWEL"', 'scale = "MwGCMT"', "A direct Mw never votes"),
        ("tsampas2016/mbIN", "nonesuch", "There is no relation 'nonesuch'"),
        ("tsampas2016/mbIN", "das2011/mbNEIC-to-mbISC", "not to Mw"),
        ('"mine"', '"tsampas2016"', "built in"),
        ('name = "MLWEL"', 'name = "mbIN"', "built in"),
        ('"NEIC", ', '"deepest", ', "the kinds are pP"),
    ],
)
def test_a_wrong_recipe_gets_a_message_and_stores_nothing(module_bench, old, new, message):
    result = add(module_bench, MINE.replace(old, new))
    assert result.returncode == 1
    assert message in result.stderr
    assert ".toml" in result.stderr
    assert module_bench.value("SELECT count(*) FROM wadati.recipes WHERE NOT is_builtin") == 0


@pytest.mark.parametrize(
    ("edit", "mw"),
    [
        ("UPDATE wadati.relation SET coefficients = '{0,1}' WHERE name = 'tsampas2016/mbIN'", 5.0),
        ("DELETE FROM wadati.scale_member WHERE scale = 'mbIN'", None),
        ("INSERT INTO wadati.agency_alias VALUES ('NEIS2', 'NEIC')", 5.081),
    ],
)
def test_an_edit_in_sql_stops_the_views_until_a_refresh(loaded, edit, mw):
    loaded.db.execute(edit)
    for view in ("catalog", "deep_catalog", "recipe_catalogs"):
        with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="refresh"):
            loaded.rows(f"SELECT * FROM wadati.{view}")
    assert loaded.value("SELECT wadati.refresh()") == 3
    assert loaded.entry(101).mw == approx(mw)


def test_an_edit_elsewhere_leaves_the_catalogue_open(loaded):
    loaded.db.execute("UPDATE wadati.relation SET sigma = 1 WHERE name = 'das2011/mbISC'")
    assert loaded.entry(101).mw == approx(5.081)


def test_the_composite_greek_catalogue(bench):
    def greek(number, year, magnitudes, lat=38.0):
        return event(
            number, origin(depth=10, time=datetime(year, 1, number, tzinfo=UTC), lat=lat, lon=22), magnitudes
        )

    bench.isf(
        greek(1, 1990, [("HRVD", "MW", 6.0), ("ATH", "Mw", 5.5)]),
        greek(2, 1999, [("MED_RCMT", "Mw", 4.6)]),
        greek(3, 2010, [("GCMT", "MW", 5.3), ("ATH", "Mw", 5.0)]),
        greek(4, 2010, [("GCMT", "MW", 5.3)]),
        greek(5, 2016, [("ATH", "Mw", 5.0)]),
        greek(6, 1990, [("HRVD", "MW", 6.0)], lat=46),
    )
    bench.cli.ok("recipe", "build", "konstantinou2015")
    query = "SELECT agency_event_id, mw_source, mw FROM wadati.greek_catalog ORDER BY 1"
    assert bench.rows(query) == [("1", "GCMT", 6.0), ("2", "RCMT", 4.6), ("3", "NOA", 5.17)]
