"""The recipe `global` in the database, and local scales added to it."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from wadati.sqlfuncs.calibration.model import Model
from wadati.sqlfuncs.magnitudes.lone import as_a_batch, lone_mw
from wadati.sqlfuncs.magnitudes.recipes import Label, Recipe

from support.bulletins import at, event, origin
from support.loader import reports

CASES = {
    "usual": (30, [("ISC", "mb", 5.0), ("IDC", "mb", 4.7), ("ISC", "MS", 4.6), ("XYZ", "MD", 4.0)]),
    "saturated": (550, [("NEIC", "mb", 7.0)]),
    "unknown agency": (10, [("XYZ", "Ms", 6.0)]),
    "no depth": (None, [("ISC", "mb", 5.0)]),
    "echo": (30, [("GCMT", "MW", 6.0), ("XYZ", "Mw", 6.0), ("ISC", "mb", 5.5)]),
    "too few": (10, [("XYZ", "MD", 7.1)]),
}
N_SHARED, N_LOCAL = 120, 15
ISCGEM = """\
# date, lat, lon, smajax, sminax, strike, q, depth, unc, q, mw, unc, q, s, mo, fac, mo_auth, eventid
1931-04-14 03:12:40.10, 36.4, 70.7, 18, 12, 40, B, 210, 12, B, 7.20, 0.30, B, d, 7.94, 19, bibliog, 9001
1933-05-16 11:40:05.30, 36.2, 27.3, 20, 14, 70, B, 105, 15, B, 7.10, 0.45, C, p, , , , 9002
"""


@pytest.fixture(scope="module")
def loaded(module_bench):
    """LOC's ML is Mw + 0.5, and its M merely repeats GCMT."""
    random = np.random.default_rng(1)
    sizes = [
        [("GCMT", "MW", mw), ("LOC", "ML", mw + 0.5 + random.normal(0, 0.1)), ("LOC", "M", mw)]
        for mw in 4 + random.exponential(0.43, N_SHARED)
    ]
    events = [*CASES.values(), *((15, each) for each in sizes), *[(15, [("LOC", "ml", 5.5)])] * N_LOCAL]
    module_bench.isf(
        *(event(n, origin("ISC", depth, time=at(n * 3e6)), each) for n, (depth, each) in enumerate(events, 1))
    )
    module_bench.store(module_bench.write("csv", ISCGEM))
    return module_bench


@pytest.fixture(scope="module")
def advice(loaded):
    return json.loads(loaded.cli.ok("status", "--json"))["summary"]["lacking_mw"], loaded.cli.ok("status")


@pytest.fixture(scope="module")
def calibration(loaded, advice):
    loaded.db.execute("SELECT wadati.build_recipe('global')")
    return loaded.cli.ok("calibrate", "local", "--base", "global")


@pytest.fixture
def under(loaded, calibration):
    def entry(recipe, case):
        number = list(CASES).index(case) + 1 if case in CASES else case
        query = "SELECT * FROM wadati.recipe_catalogs WHERE recipe = %s AND event_id = %s"
        return loaded.rows(query, recipe, loaded.event_id(number))[0]

    return entry


def test_an_mw_says_where_it_came_from(under):
    usual, echo = under("global", "usual"), under("global", "echo")
    assert (usual.mw_source, usual.mw_is_expected, usual.mw_note) == ("ISC mb, IDC mb, ISC MS", True, None)
    assert (echo.mw_source, echo.mw_is_expected) == ("GCMT MW", False)
    assert under("global", "too few").mw_source is under("global", "too few").mw_is_expected is None


@pytest.mark.parametrize(
    ("case", "note", "lowest", "highest"),
    [
        ("saturated", "likely low", 7, 8.3),
        ("unknown agency", "other agencies", 5.9, 6.3),
        ("no depth", "20 km", 4.9, 5.3),
    ],
)
def test_a_doubtful_mw_is_given_with_a_note(under, case, note, lowest, highest):
    assert note in under("global", case).mw_note
    assert lowest < under("global", case).mw < highest


def test_a_copy_of_the_direct_mw_is_no_proxy(loaded, under):
    from_mb = loaded.value("SELECT mw FROM wadati.to_mw(5.5, 'mb', 'ISC', 30, 'global')")
    assert under("global", "echo").mw_proxy == approx(from_mb, abs=2e-4)
    assert under("global", 9001).mw_proxy is None


def test_a_sources_larger_sigma_is_kept(under):
    assert under("tsampas2016", 9001).mw_sigma == under("global", 9001).mw_sigma == 0.3
    assert (under("global", 9002).mw, under("global", 9002).mw_sigma) == (7.1, 0.45)


def test_isc_gem_saved_again_by_a_gis_keeps_its_proxies():
    text = """\
OID,year,month,day,hour,minute,second,latitude,longitude,magnitude,depth,eventid,smajax,sminax,unc,unc_1,s
-1,1953,4,18,19,2,34,9.4,126.2,6.62,120,900001,19.6,11.8,17.1,0.39,p
"""
    ((magnitude,),) = (report.magnitudes for report in reports(text))
    assert (magnitude.mag_type, magnitude.value, magnitude.error) == ("Mw_proxy", 6.62, 0.39)


def test_explain_shows_each_magnitudes_share(loaded, under):
    usual = under("global", "usual")
    steps = loaded.rows("SELECT * FROM wadati.explain(%s, 'global') WHERE weight IS NOT NULL", usual.event_id)
    assert [step.scale for step in steps] == ["ISC mb", "IDC mb", "ISC Ms"]
    for step in steps:
        slope, intercept = map(
            float, step.formula.split(",")[0].replace("−", "-").replace(" ", "").split("·M")
        )
        assert slope * step.value + intercept == approx(step.mw, abs=0.005)
    assert sum(step.weight for step in steps) == approx(1)
    assert sum(step.weight * step.mw for step in steps) == approx(usual.mw)
    assert "learned, from 3 scales" in loaded.cli.ok("explain", usual.event_id, "--recipe", "global")


def test_the_advice_counts_what_it_would_mend(loaded, advice, calibration):
    lacking, text = advice
    count = "SELECT count(*) - count(mw) FROM wadati.recipe_catalogs WHERE recipe = %s"
    by_default, by_global, by_local = (
        loaded.value(count, name) for name in ("tsampas2016", "global", "local")
    )
    assert (lacking["events"], by_global, by_local) == (by_default, N_LOCAL + 1, 1)
    assert lacking["large"] == {"6": 4, "7": 3}
    assert next(iter(lacking["scales"].items())) == ("LOC ml", N_LOCAL)
    assert [(remedy["action"], remedy["events"]) for remedy in lacking["remedies"]] == [
        ("use", by_default - by_global),
        ("calibrate", N_LOCAL),
    ]
    assert "wadati calibrate local --base global" in text


def test_a_local_scale_is_found_and_a_copy_is_not(under, calibration):
    local = under("local", len(CASES) + N_SHARED + 1)
    assert (local.mw, local.mw_sigma) == approx((5.0, 0.1), abs=0.06)
    assert "LOC M: it mostly copies the direct Mw" in calibration
    assert "XYZ MD: too few events" in calibration
    assert under("local", "usual").mw == under("global", "usual").mw


def test_a_calibration_of_global_has_the_numbers_of_a_deep_one(loaded, calibration):
    stored = loaded.value("SELECT model FROM wadati.recipe WHERE name = 'local'")
    model = Model.from_json(stored | {"format": 1})
    local = model.scales.index("LOC ML")
    assert model.at_centre[local] - model.mw_mean == approx(0.5, abs=0.05)
    assert (model.per_mw[local], model.per_log_depth[local]) == approx((1, 0), abs=0.1)
    assert math.sqrt(model.scatter[local][local] * 8 / 6) == approx(0.1, abs=0.05)


def test_a_calibration_moves_to_another_database(loaded, calibration, bench):
    text = loaded.cli.ok("recipe", "show", "local")
    bench.cli.ok("recipe", "add", bench.write("toml", text))
    query = "SELECT * FROM wadati.to_mw(4.8, 'ML', 'LOC', 12, 'local')"
    assert bench.rows(query) == loaded.rows(query)
    refused = bench.cli("recipe", "add", bench.write("toml", text.replace("own_sigma = ", "own_sigma = -")))
    assert refused.returncode == 1
    assert "own_sigma" in refused.stderr
    assert "too little data" in bench.cli("calibrate", "empty", "--base", "global").stderr


@pytest.mark.parametrize("extrapolate", [False, True])
def test_the_short_way_of_to_mw_agrees_with_the_catalogues(loaded, extrapolate):
    random = np.random.default_rng(2)
    labels = ["ISC mb", "NEIC mb", "IDC mb", "ISC MS", "ATH Mw", "NIED Mw", "JMA M", "XYZ Mw", "XYZ mb"]
    for (definition,) in loaded.rows("SELECT wadati._recipe_definition(recipe_id) FROM wadati.recipe"):
        recipe = Recipe.from_definition(definition | {"extrapolate": extrapolate})
        for agency, mag_type in map(str.split, labels):
            columns = list(recipe.scales.ranks(Label("", agency, mag_type)))
            for depth_km in (math.nan, 10, 59.9, 60, 70, 100, 300, 500) if columns else ():
                value = round(random.uniform(2.5, 8.5), 1)
                short = lone_mw(recipe, agency, mag_type, value, depth_km)
                assert short == approx(as_a_batch(recipe, columns, value, depth_km, math.nan), abs=2e-4)
