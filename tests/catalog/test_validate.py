"""Eq. 3 and the proxy's errors, on three events that can be worked out on paper."""

import json
import math

import pytest

from wadati.fits.plots import eq3_figure
from wadati.selection import Selection

from support.bulletins import Bench, at, event, origin

# Tsampas 2016, Table 1: Mw* and σ of mbIN 5.0, MsIN 4.5 and MJMA 5.2.
VOTES = {"mbIN": (5.081, 0.214), "MsIN": (5.106, 0.199), "MJMA": (5.1696, 0.233)}


def mean_without(left_out):
    votes = [vote for scale, vote in VOTES.items() if scale != left_out]
    return sum(mw / sigma for mw, sigma in votes) / sum(1 / sigma for _, sigma in votes)


@pytest.fixture(scope="module")
def loaded(module_db, module_cli, tmp_path_factory):
    bench = Bench(module_db, module_cli, tmp_path_factory.mktemp("validate"))
    bench.isf(
        event(1, origin(), [("ISC", "mb", 5.0), ("ISC", "MS", 4.5), ("JMA", "M", 5.2), ("GCMT", "MW", 5.0)]),
        event(2, origin(depth=550, time=at(9000)), [("ISC", "mb", 5.0), ("GCMT", "MW", 5.6)]),
        event(3, origin(depth=10, time=at(18000)), [("ISC", "MS", 5.0), ("GCMT", "MW", 5.5)]),
    )
    return bench


def test_each_vote_meets_the_mean_of_the_others_and_a_direct_mw_the_mean_of_all(loaded):
    rows = loaded.rows("SELECT * FROM wadati.vote_checks(max_depth_km => 300)")
    expected = {scale: (mw, mean_without(scale)) for scale, (mw, _) in VOTES.items()}
    expected["MwGCMT"] = (5.0, mean_without(None))
    assert {row.scale: (row.mw_vote, row.mw_others) for row in rows} == {
        scale: pytest.approx(pair) for scale, pair in expected.items()
    }


def test_a_lone_vote_has_no_others(loaded):
    scales = {row.scale: row for row in loaded.rows("SELECT * FROM wadati.validate_scales()")}
    assert (scales["mbIN"].n, scales["MwGCMT"].n) == (1, 2)
    assert scales["mbIN"].bias == pytest.approx(5.081 - mean_without("mbIN"))


def test_bias_rms_and_coverage_in_all_and_by_bin(loaded):
    total, *bins = loaded.rows("SELECT * FROM wadati.validate_recipe()")
    first, second = mean_without(None) - 5.0, 5.081 - 5.6  # the second lies beyond 1.96 × 0.214
    assert total[2:] == pytest.approx(
        (2, (first + second) / 2, math.hypot(first, second) / math.sqrt(2), 0.5)
    )
    assert [(row.grouped_by, row.bin.lower, row.bin.upper, row.coverage) for row in bins] == [
        ("depth", 100, 150, 1),
        ("depth", 500, None, 0),
        ("magnitude", 5, 5.5, 1),
        ("magnitude", 5.5, 6, 0),
    ]


def test_a_recipe_need_not_be_built(loaded):
    (total, *_) = loaded.rows("SELECT * FROM wadati.validate_recipe('das2011', max_depth_km => 50)")
    assert total.bias == pytest.approx(0.67 * 5.0 + 2.12 - 5.5)
    assert loaded.value("SELECT is_built FROM wadati.recipes WHERE name = 'das2011'") is False


def test_the_command_scores_every_recipe_and_plots(loaded, tmp_path):
    printed = loaded.cli.ok("validate", "--plot", tmp_path / "checks.pdf")
    assert all(
        part in printed for part in ("Eq. 3", "das2011", "tsampas2016 by depth", "500 and over", "50 %")
    )
    assert (tmp_path / "checks.pdf").read_bytes().startswith(b"%PDF")
    alone = json.loads(loaded.cli.ok("validate", "--recipe", "global", "--json"))
    assert {row["recipe"] for row in alone["recipes"]} == {"global"}
    assert alone["recipes"][0]["n"] == 3


def test_the_eq3_figure_has_a_panel_for_each_scale(loaded):
    titles = [axes.get_title(loc="left") for axes in eq3_figure(loaded.db).axes]
    assert sorted(title.partition(":")[0] for title in titles) == sorted([*VOTES, "MwGCMT"])
    assert eq3_figure(loaded.db, selection=Selection(min_depth_km=600)) is None


def test_nothing_to_check_is_a_refusal(loaded):
    result = loaded.cli("validate", "--min-depth", "600")
    assert result.returncode == 1
    assert "Nothing to check" in result.stderr
