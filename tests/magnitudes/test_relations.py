"""Every relation against its paper, at both ends of its range."""

import psycopg
import pytest
from pytest import approx

# agency, type, b2, b1, a0, σ, lowest, highest: Table 1 of Tsampas et al. (2016)
TSAMPAS_2016 = [
    ("ISC", "mb", 0.165, -0.372, 2.816, 0.214, 3.6, 6.3),
    ("MOS", "mb", 0.143, -0.288, 2.716, 0.257, 4.3, 6.5),
    ("BJI", "mb", -0.204, 3.515, -7.418, 0.239, 4.5, 6.4),
    ("BJI", "mB", -0.207, 3.617, -7.984, 0.215, 4.6, 7.9),
    ("IDC", "mb", 0.045, 0.837, 0.382, 0.226, 3.3, 6.1),
    ("ISC", "MS", 0, 0.790, 1.551, 0.199, 3.1, 7.9),
    ("IDC", "MS", -0.140, 2.105, -1.120, 0.229, 2.9, 6.5),
    ("BJI", "Ms", 0.004, 0.792, 1.300, 0.224, 4.2, 7.3),
    ("MOS", "MS", -0.006, 0.850, 1.540, 0.219, 4.4, 7.7),
    ("JMA", "", 0, 0.923, 0.370, 0.233, 3.5, 7.4),
]
# recipe, depth, agency, type, slope, intercept, σ, lowest, highest
LINES = [
    ("tsampas2013", 80, "ISC", "mb", 1.331, -1.669, 0.33, 4.5, 7.0),
    ("tsampas2013", 80, "MOS", "mb", 1.178, -1.110, 0.38, 4.5, 7.1),
    ("tsampas2013", 80, "BJI", "mb", 1.303, -1.625, 0.33, 4.5, 6.7),
    ("tsampas2013", 80, "BJI", "mB", 1.213, -1.224, 0.31, 4.5, 7.6),
    ("tsampas2013", 300, "IDC", "mb", 1.177, -0.557, 0.32, 4.0, 6.3),
    ("tsampas2013", 300.1, "IDC", "mb", 1.052, 0.158, 0.49, 4.2, 7.0),
    ("tsampas2013", 80, "DJA", "mb", 0.826, 0.865, 0.42, 4.9, 6.8),
    ("tsampas2013", 40, "ISC", "MS", 0.810, 1.384, 0.20, 3.4, 7.6),
    ("tsampas2013", 80, "IDC", "MS", 0.786, 1.977, 0.26, 2.8, 6.5),
    ("tsampas2013", 80, "BJI", "Ms", 0.881, 0.844, 0.30, 4.0, 7.2),
    ("tsampas2013", 299.9, "MOS", "MS", 0.728, 2.030, 0.27, 4.2, 7.9),
    ("tsampas2013", 80, "JMA", "MV", 0.945, 0.170, 0.28, 4.2, 7.6),
    ("das2011", 70, "ISC", "MS", 0.67, 2.33, 0.15, 3.3, 7.2),
    ("das2011", 10, "ISC", "mb", 1 / 0.65, -1.65 / 0.65, 0.27 / 0.65, 2.9, 6.5),
    ("das2011", 10, "NEIC", "mb", 1 / 0.61, -1.94 / 0.61, 0.29 / 0.61, 3.8, 6.5),
    ("scordilis2006", 10, "NEIC", "mb", 0.85, 1.03, 0.29, 3.5, 6.2),
]
RELATIONS = [("tsampas2016", 60, *row) for row in TSAMPAS_2016] + [(*row[:4], 0, *row[4:]) for row in LINES]


@pytest.fixture
def to_mw(module_db):
    def call(value, mag_type, agency, depth_km=100, recipe=None):
        query = "SELECT * FROM wadati.to_mw(%s, %s, %s, %s, %s)"
        return module_db.execute(query, (value, mag_type, agency, depth_km, recipe)).fetchone()

    return call


@pytest.mark.parametrize("relation", RELATIONS, ids=lambda relation: "-".join(map(str, relation[:4])))
def test_a_relation_holds_to_its_ends_and_no_further(to_mw, relation):
    recipe, depth, agency, mag_type, b2, b1, a0, sigma, lowest, highest = relation
    for value in (lowest, highest):
        expected = (b2 * value**2 + b1 * value + a0, sigma, None)
        assert to_mw(value, mag_type, agency, depth, recipe) == approx(expected)
    for value, side in ((lowest - 0.01, "below"), (highest + 0.01, "above")):
        mw, _, note = to_mw(value, mag_type, agency, depth, recipe)
        assert mw is None
        assert side in note


@pytest.mark.parametrize(
    ("recipe", "agency", "mag_type", "value", "mw", "sigma"),
    [
        ("das2011", "ISC", "MS", 2.99, None, None),
        ("das2011", "ISC", "MS", 3.0, 0.67 * 3.0 + 2.12, 0.12),
        ("das2011", "ISC", "MS", 6.14, 0.67 * 6.14 + 2.12, 0.12),
        ("das2011", "ISC", "MS", 6.15, 1.06 * 6.15 - 0.38, 0.16),
        ("das2011", "ISC", "MS", 8.4, 1.06 * 8.4 - 0.38, 0.16),
        ("das2011", "ISC", "MS", 8.41, None, None),
        ("scordilis2006", "ISC", "MS", 2.99, None, None),
        ("scordilis2006", "ISC", "MS", 3.0, 0.67 * 3.0 + 2.07, 0.17),
        ("scordilis2006", "ISC", "MS", 6.1, 0.67 * 6.1 + 2.07, 0.17),
        ("scordilis2006", "ISC", "MS", 6.2, 0.99 * 6.2 + 0.08, 0.20),
        ("scordilis2006", "ISC", "MS", 8.2, 0.99 * 8.2 + 0.08, 0.20),
        ("scordilis2006", "ISC", "MS", 8.21, None, None),
        ("konstantinou2015", "ATH", "Mw", 4.49, 4.49, 0.13),
        ("konstantinou2015", "ATH", "Mw", 4.5, 4.67, 0.13),
        ("konstantinou2015", "NOA", "Mw", 6.2, 6.37, 0.13),
        ("konstantinou2015", "ATH", "Mw", 6.21, 6.46, 0.13),
        ("konstantinou2015", "MED_RCMT", "Mw", 5.0, 5.0, 0.09),
    ],
)
def test_relations_that_meet(to_mw, recipe, agency, mag_type, value, mw, sigma):
    assert to_mw(value, mag_type, agency, 69.9, recipe)[:2] == approx((mw, sigma))


def test_noa_below_the_papers_offsets_is_flagged(to_mw):
    assert "without an offset" in to_mw(4.0, "Mw", "ATH", 10, "konstantinou2015")[2]


@pytest.mark.parametrize(
    ("recipe", "agency", "mag_type", "depth"),
    [
        ("tsampas2016", "ISC", "mb", 59.9),
        ("tsampas2016", "ISC", "mb", None),
        ("tsampas2013", "ISC", "MS", 39.9),
        ("tsampas2013", "ISC", "MS", 100.1),
        ("tsampas2013", "MOS", "MS", 300),
        ("das2011", "ISC", "MS", 643.1),
        ("scordilis2006", "ISC", "MS", 70),
    ],
)
def test_depth_limits(to_mw, recipe, agency, mag_type, depth):
    mw, _, note = to_mw(5.0, mag_type, agency, depth, recipe)
    assert mw is None
    assert "only for" in note


def test_global_takes_any_mw_as_it_is(to_mw):
    assert to_mw(4.2, "Mw", "WEL", None, "global") == (4.2, 0.2, "another agency's Mw, taken as it is")
    assert to_mw(4.2, "Mw", "GCMT", None, "global") == (4.2, 0.09, "direct Mw")


def test_an_end_stored_in_single_precision_is_inside(module_db):
    (mw,) = module_db.execute("SELECT mw FROM wadati.to_mw(6.3::real, 'mb', 'ISC', 100)").fetchone()
    assert mw == approx(0.165 * 6.3**2 - 0.372 * 6.3 + 2.816, abs=1e-5)


@pytest.mark.parametrize(
    ("alias", "agency"),
    [
        ("neic", "NEIC"),
        ("us", "NEIC"),
        ("USCGS", "NEIC"),
        ("EIDC", "IDC"),
        ("PEK", "BJI"),
        ("BJI;NEIC", "BJI"),
    ],
)
def test_aliases_and_compound_authors(to_mw, alias, agency):
    assert to_mw(5.0, "mb", alias) == to_mw(5.0, "mb", agency)
    assert to_mw(5.0, "mb", alias)[0] is not None


@pytest.mark.parametrize(
    ("agency", "mag_type"), [("IDC", "mb1"), ("BJI", "Ms7"), ("BJI", "MB"), ("ATH", "MD")]
)
def test_look_alike_types_have_no_relation(to_mw, agency, mag_type):
    assert to_mw(5.0, mag_type, agency) == (None, None, f"no relation for {agency} {mag_type} in tsampas2016")


def test_nulls_and_bad_arguments(to_mw):
    assert to_mw(None, "mb", "ISC") == (None, None, None)
    assert to_mw(5.0, None, "JMA") == to_mw(5.0, "", "JMA")
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="finite"):
        to_mw(float("nan"), "mb", "ISC")
    with pytest.raises(psycopg.errors.UndefinedObject, match="no recipe 'nonesuch'"):
        to_mw(5.0, "mb", "ISC", recipe="nonesuch")


@pytest.mark.parametrize(
    ("name", "slope", "intercept", "ends"),
    [
        ("das2011/MsNEIC-to-MsISC", 0.99, 0.012, (2.8, 8.8)),
        ("das2011/mbNEIC-to-mbISC", 1.04, -0.29, (3.0, 7.0)),
        ("konstantinou2015/GCMT-to-NOA", 1.015, -0.261, (4.6, 6.8)),
        ("konstantinou2015/RCMT-to-NOA", 1.024, -0.246, (4.1, 6.7)),
        ("konstantinou2015/ETH-to-NOA", 0.980, -0.099, (4.0, 6.2)),
        ("konstantinou2015/AUTH-to-NOA", 0.991, 0.003, (3.3, 6.6)),
    ],
)
def test_relations_between_scales_go_both_ways(module_db, name, slope, intercept, ends):
    query = "SELECT magnitude FROM wadati.convert_magnitude(%s, %s, %s)"
    for value in ends:
        assert module_db.execute(query, (value, name, False)).fetchone() == approx(
            (slope * value + intercept,)
        )
        assert module_db.execute(query, (slope * value + intercept, name, True)).fetchone() == approx(
            (value,)
        )


def test_every_relation_is_cited(module_db):
    query = (
        "SELECT name FROM wadati.relations WHERE citation !~ 'Table|Eq\\.|Conclusions|Scordilis|Our choice'"
    )
    assert module_db.execute(query).fetchall() == []
