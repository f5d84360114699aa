"""Pairs, fits and comparisons, in SQL and on the command line."""

import json
import sys
from decimal import Decimal

import psycopg
import pytest

from support.bulletins import Bench, at, event, origin

X = [4.1, 4.4, 4.6, 4.9, 5.0, 5.3, 5.7, 6.0, 6.4, 6.8]
Y = [4.0, 4.1, 4.5, 4.6, 4.9, 5.2, 5.4, 5.9, 6.1, 6.7]
YEAR = 365.25 * 86400
# Event i is i years after mid-2005, at 100 + 10·i km, in Tonga. WEL's Mw is GCMT's less 0.2.
TEN = [
    event(
        index + 1,
        origin(depth=100 + 10 * index, time=at(index * YEAR)),
        [("AEIC", "ML", x), ("HRVD", "MW", y), ("WEL", "Mw", y - 0.2)],
    )
    for index, (x, y) in enumerate(zip(X, Y, strict=True))
]


def in_japan(event_id, *magnitudes, kind="ke"):
    return event(event_id, origin(time=at(event_id * 3600), lat=38, lon=141, kind=kind), magnitudes)


OTHERS = [
    in_japan(11, ("NEIC", "mb", 4.3), ("ISC", "mb", 4.1), ("NIED", "Mw", 4.0), ("GCMT", "MW", 4.8)),
    in_japan(12, ("NEIC", "mb", 5.3), ("GCMT", "MW", 5.5), ("NEIC", "Mww", 5.7)),
    in_japan(13, ("ISC", "mb", 5.4), ("NEIC", "Mww", 5.6)),
    in_japan(14, ("ISC", "mb", 5.9), ("NIED", "Mw", 6.0), ("GCMT", "MW", 6.1)),
    in_japan(15, ("ISC", "mb", 5.0), ("NIED", "Mw", 4.0), kind="kn"),
]


@pytest.fixture(scope="module")
def loaded(module_db, module_cli, tmp_path_factory):
    bench = Bench(module_db, module_cli, tmp_path_factory.mktemp("pairs"))
    bench.isf(*TEN, *OTHERS)
    return bench


def pairs(bench, arguments):
    return [
        tuple(row)
        for row in bench.rows(f"SELECT x, y FROM wadati.magnitude_pairs({arguments}) ORDER BY x, y")
    ]


def test_fit_line_has_its_columns_defaults_and_check_values(loaded):
    (line,) = loaded.rows("SELECT * FROM wadati.fit_line(%s, %s)", X, Y)
    assert line._fields[:7] == ("slope", "intercept", "slope_se", "intercept_se", "sigma", "r2", "n")
    assert line[:4] == pytest.approx((1.003399, -0.198085, 0.041393, 0.222926), abs=1e-6)
    named = "SELECT slope FROM wadati.fit_line(%s::numeric[], %s::real[], method => 'gor', eta => 0.25)"
    assert loaded.value(named, [*X, None], [*Y, 5.0]) == pytest.approx(1.007477, abs=1e-6)
    assert loaded.value("SELECT slope FROM wadati.fit_line(NULL, NULL, 'sr', 1)") is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("fit_line('{}', '{}')", "too few points"),
        ("fit_line('{5,5,5}', '{4,5,6}')", "degenerate points"),
        ("fit_curve('{4,5,6}', '{4,5,7}')", "too few points"),
        ("compare_magnitudes('{4,5,6}', '{4,5,7}', 2)", "significance"),
        ("magnitude_differences('{4,5}', '{4}')", "same length"),
        ("magnitude_differences('{4}', '{4}', bin_width => 0)", "bin_width"),
        ("magnitude_pairs('mbIN', 'GCMT', composite => true)", "y must be Mw"),
    ],
)
def test_bad_arguments_are_sql_errors(loaded, call, message):
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=message):
        loaded.rows(f"SELECT * FROM wadati.{call}")


@pytest.mark.parametrize("gcmt", ["MwGCMT", "GCMT", "hrv", "gcmt:MW", "Mw"])
def test_a_side_is_a_scale_an_agency_or_an_agency_and_type(loaded, gcmt):
    assert pairs(loaded, f"'aeic:ML', '{gcmt}'") == list(zip(X, Y, strict=True))


def test_types_keep_their_case(loaded):
    assert pairs(loaded, "'AEIC:ml'") == []


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ("min_depth_km => 110, max_depth_km => 130", X[1:4]),
        ("start_time => '2007-01-01', end_time => '2008-12-31'", X[2:4]),
        ("min_x => 4.6, max_x => 5.0", X[2:5]),
        ("region => 'tonga–kermadec'", X),
        ("region => 'Tonga-Kermadec'", X),
        ("region => 'Japan'", []),
    ],
)
def test_filters(loaded, limits, expected):
    assert [x for x, _ in pairs(loaded, f"'AEIC:ML', {limits}")] == expected


def test_pairs_take_the_vote_and_the_direct_mw_that_the_catalogue_takes_and_no_explosion(loaded):
    assert pairs(loaded, "'mbIN'") == [(4.1, 4.0), (5.3, 5.5), (5.4, 5.6), (5.9, 6.1)]


def test_the_composite_sample_has_all_of_nied_and_the_others_from_5_6(loaded):
    assert pairs(loaded, "'mbIN', composite => true") == [(4.1, 4.0), (5.4, 5.6), (5.9, 6.0), (5.9, 6.1)]


def test_differences_fall_in_bins_that_include_their_start(loaded):
    rows = loaded.rows(
        "SELECT * FROM wadati.magnitude_differences(%s, %s, %s)",
        [4.5, 4.4, 4.9, None],
        [4.6, 4.7, 4.8, 5.0],
        [at(), at(YEAR), at(YEAR), at()],
    )
    assert [row[:3] for row in rows] == [
        ("magnitude", 4.6, 2),
        ("magnitude", 4.8, 1),
        ("year", 2005, 1),
        ("year", 2006, 2),
    ]
    assert [row.mean_difference for row in rows] == pytest.approx([-0.2, 0.1, -0.1, -0.1])
    assert rows[0].sd_difference == pytest.approx(0.02**0.5)


def test_fit_prints_and_plots(loaded, tmp_path):
    printed = loaded.cli.ok("fit", "AEIC:ML", "GCMT", "--plot", tmp_path / "fit.png")
    assert all(figure in printed for figure in ("1.0034", "0.0414", "-0.1981", "n 10", "(gor) is advised"))
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    fit = json.loads(loaded.cli.ok("fit", "AEIC:ML", "--start", "2006", "--end", "2010", "--json"))
    assert (fit["n"], fit["x_min"], fit["x_max"]) == (5, 4.4, 5.3)


def test_compare_gives_the_offset_of_an_agency_that_has_no_scale(loaded, tmp_path):
    printed = loaded.cli.ok("compare", "WEL", "GCMT", "--plot", tmp_path / "compare.svg")
    assert "Verdict: offset. Add +0.20 to WEL to match GCMT." in printed
    assert "<svg" in (tmp_path / "compare.svg").read_text()
    result = json.loads(loaded.cli.ok("compare", "GCMT", "AEIC:ML", "--json"))
    assert (result["slope"], result["mean_difference"]) == pytest.approx((1.003399, -0.18), abs=1e-6)
    assert sum(row["n"] for row in result["differences"]) == 20


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("fit", "mbin"), 1, "neither a scale nor an agency"),
        (("fit", "mbIN", "--region", "Atlantis"), 1, "Known: Aleutians"),
        (("fit", "mbIN", "--recipe", "none"), 1, "There is no recipe"),
        (("fit", "MsIN"), 1, "no earthquake has both MsIN and Mw"),
        (("compare", "NIED", "GCMT"), 1, "at least 3 pairs, and there are 2"),
        (("fit", "mbIN", "--eta", "0"), 1, "eta"),
        (("fit", "mbIN", "--min-mag", "nan"), 2, "must be a number"),
        (("fit", "mbIN", "--plot", "fit.bmp"), 1, ".png, .svg, .pdf"),
        (("fit", "mbIN", "--save", "tsampas2016/mbIN"), 1, "cannot name a relation"),
        (("fit", "Mw", "mbIN", "--save", "back"), 1, "Mw stands for several"),
        (("fit", "WEL", "GCMT", "--save", "exact"), 1, "no σ"),
    ],
)
def test_refusals(loaded, arguments, status, message):
    result = loaded.cli(*arguments)
    assert result.returncode == status
    assert message in result.stderr


def test_a_plot_without_matplotlib_says_how_to_install_it(loaded, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = loaded.cli("fit", "mbIN", "--plot", tmp_path / "fit.png")
    assert (result.returncode, result.stdout) == (1, "")
    assert "pip install" in result.stderr


def test_a_saved_fit_gives_events_an_mw_and_a_new_fit_rebuilds_them(db, cli, tmp_path):
    bench = Bench(db, cli, tmp_path)
    bench.isf(*TEN, in_japan(20, ("AEIC", "ML", 5.5)), in_japan(21, ("AEIC", "ML", 6.9)))
    cli.ok("fit", "AEIC:ML", "GCMT", "--min-depth", "60", "--save", "alaska")
    (saved,) = bench.rows("SELECT * FROM wadati.relations WHERE name = 'alaska'")
    assert (saved.from_scale, saved.to_scale, saved.sample["n"]) == ("AEIC:ML", "Mw", 10)
    assert (saved.magnitude_range.lower, saved.magnitude_range.upper) == (Decimal("4.1"), Decimal("6.8"))
    assert (saved.depth_range.lower, saved.depth_range.upper) == (60, None)

    cli.ok("recipe", "add", bench.write("toml", 'name = "local"\n[[set]]\nuse = ["alaska"]\n'))
    cli.ok("recipe", "use", "local")
    assert bench.entry(20).mw == pytest.approx(1.003399 * 5.5 - 0.198085, abs=1e-5)
    assert bench.entry(21).mw is None

    curve = json.loads(cli.ok("fit", "AEIC:ML", "--form", "quadratic", "--save", "alaska", "--json"))
    a0, b1, b2 = curve["coefficients"]
    assert (bench.entry(20).mw, bench.entry(20).mw_sigma) == pytest.approx(
        (a0 + b1 * 5.5 + b2 * 5.5**2, curve["sigma"])
    )
    assert "in the recipe local" in cli("fit", "WEL", "AEIC:ML", "--save", "alaska").stderr

    cli.ok("fit", "WEL", "AEIC:ML", "--save", "between")
    assert bench.value("SELECT (from_scale, to_scale) FROM wadati.relations WHERE name = 'between'") == (
        "MwWEL",
        "AEIC:ML",
    )
