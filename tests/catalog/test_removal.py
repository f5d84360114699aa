"""Removing recipes, saved fits and region sets."""

import json

import pytest

from support.bulletins import at, event, origin

TABLES = (
    "recipe relation recipe_relation recipe_direct recipe_build rating scale scale_member region_set region"
)
RECIPE = """
name = "local"
[[scale]]
name = "MLWEL"
candidates = [{ agency = "WEL", types = ["ML"] }]
[[set]]
use = ["alaska"]
[[set.relation]]
scale = "MLWEL"
coefficients = [0.4, 0.9]
sigma = 0.25
range = [3.5, 6.5]
"""
ZONE = {
    "type": "Feature",
    "properties": {"name": "A"},
    "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [5, 0], [5, 5], [0, 0]]]},
}


@pytest.fixture(scope="module")
def bench(module_bench):
    def magnitudes(i):
        mw = 5 + i % 15 / 10
        return [("AEIC", "ML", mw + i % 3 / 10), ("ISC", "mb", mw - i % 4 / 10), ("GCMT", "MW", mw)]

    module_bench.isf(*(event(i, origin(time=at(i * 9000)), magnitudes(i)) for i in range(1, 151)))
    return module_bench


def counts(bench):
    return {table: bench.value(f"SELECT count(*) FROM wadati.{table}") for table in TABLES.split()}


def refusal(bench, *arguments):
    before, result = counts(bench), bench.cli(*arguments)
    assert (result.returncode, counts(bench)) == (1, before)
    return result.stderr


def test_what_was_added_goes_without_a_trace_once_nothing_uses_it(bench):
    cli, before, catalogue = bench.cli, counts(bench), bench.snapshot()
    cli.ok("fit", "AEIC:ML", "--save", "alaska")
    cli.ok("fit", "AEIC:ML", "mbIN", "--save", "second")
    cli.ok("recipe", "add", bench.write("toml", RECIPE))
    cli.ok("recipe", "use", "local")
    assert "is the active one" in refusal(bench, "recipe", "remove", "local")
    cli.ok("recipe", "use", "tsampas2016")
    cli.ok("calibrate", "learned", "--base", "local")
    assert "used by: learned" in refusal(bench, "recipe", "remove", "local")
    assert "used by: local, learned" in refusal(bench, "fit", "remove", "alaska")

    assert cli.ok("recipe", "remove", "learned") == "Removed the recipe learned.\n"
    assert "the scale MLWEL" in cli.ok("recipe", "remove", "local")
    assert cli.ok("fit", "remove", "alaska") == "Removed the fit alaska.\n"
    assert bench.value("SELECT wadati.remove_fit('second')") == ["AEIC:ML"]
    assert (counts(bench), bench.snapshot()) == (before, catalogue)


def test_an_unbuilt_recipe_stays_and_has_no_results(bench):
    before = counts(bench)
    bench.cli.ok("recipe", "build", "das2011")
    assert "Deleted" in bench.cli.ok("recipe", "unbuild", "das2011")
    assert "nothing changed" in bench.cli.ok("recipe", "unbuild", "das2011")
    bench.value("SELECT wadati.refresh()")
    assert counts(bench) == before


def test_a_region_set_goes_once_it_is_not_active(bench):
    before = counts(bench)
    file = bench.write("geojson", json.dumps({"type": "FeatureCollection", "features": [ZONE]}))
    bench.cli.ok("regions", "load", file, "--name", "zones")
    assert "is the active one" in refusal(bench, "regions", "remove", "zones")
    bench.cli.ok("regions", "use", "tsampas2016")
    bench.cli.ok("regions", "remove", "zones")
    assert counts(bench) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("recipe remove das2011", "is built in"),
        ("recipe remove nothing", "There is no recipe"),
        ("recipe unbuild tsampas2016", "is the active one"),
        ("regions remove tsampas2016", "is built in"),
        ("regions remove nothing", "There is no region set"),
        ("fit remove tsampas2016/mbIN", "built-in recipe tsampas2016"),
        ("fit remove nothing", "There is no saved fit"),
    ],
)
def test_refusals(bench, arguments, message):
    assert message in refusal(bench, *arguments.split())
