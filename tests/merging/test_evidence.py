"""What speaks for and against two reports being one earthquake."""

import random
from math import nan

import numpy as np
import pytest

from wadati.sqlfuncs.merging.evidence import weigh

from support.linked import DAY, YEAR, groups, linkage, said, solutions

ONE = {
    "poorly located": (said("a", 0, 0, 4.5, depth_km=420), said("b", 12, 200, 4.1, depth_km=310)),
    "far off, at a time that fits": (said("a", 0, 0, 4.0), said("b", 50, 550, 3.9)),
    "a great centroid": (said("a", 0, 0, 9.0), said("b", 140, 160, 9.0, is_centroid=True)),
    "a centroid that is not marked": (said("a", 0, 0, 9.0), said("b", 69, 103, 9.0)),
    "a saturated mb": (said("a", 0, 0, 6.4), said("b", 5, 40, 8.8, is_mw=True)),
    "tiny": (said("a", 0, 0, 0.9), said("b", 2, 20, 1.8)),
    "no magnitudes": (said("a", 0, 0, nan), said("b", 5, 60, nan)),
    "large, and no magnitude": (said("a", 0, 0, 7.5), said("b", 10, 100, nan)),
    "a great centroid without a size": (said("a", 0, 0, 9.0), said("b", 70, 100, nan, is_centroid=True)),
    "early": (said("a", 0, 0, 7.2, year=1905), said("b", 90, 500, 7.5, year=1905)),
    "a minute, cut off": (said("a", 0, 0, 2.0, span_s=60), said("b", 58, 10, 2.1)),
    "a minute, rounded up": (said("a", 60, 0, 4.0, span_s=60), said("b", 0, 10, 4.1, span_s=60)),
    "a date": (said("a", 0, 0, 6.0, span_s=DAY), said("b", 80000, 40, 6.2)),
    "a year": (said("a", 0, 0, 6.5, year=1450, span_s=YEAR), said("b", 200 * DAY, 25, 6.4, year=1450)),
}
TWO = {
    "large and tiny": (said("a", 0, 0, 6.5), said("b", 1, 5, 1.2)),
    "tiny, 40 s apart": (said("a", 0, 0, 1.5), said("b", 40, 10, 1.5)),
    "tiny, 200 km apart": (said("a", 0, 0, 1.2), said("b", 5, 200, 1.2)),
    "large, 1,000 km apart": (said("a", 0, 0, 6.0), said("b", 5, 1000, 6.0)),
    "late, but no centroid": (said("a", 0, 0, 5.5), said("b", 140, 160, 5.5)),
    "large, and far off without a magnitude": (said("a", 0, 0, 6.5), said("b", 50, 490, nan)),
    "no position": (said("a"), said("b", latitude=nan, longitude=nan)),
    "the next day": (said("a", 0, 0, 6.0, span_s=DAY), said("b", DAY, 0, 6.0, span_s=DAY)),
    "a date, far apart": (said("a", 0, 0, 6.0, span_s=DAY), said("b", 0, 300, 6.0, span_s=DAY)),
    "a date, an aftershock": (said("a", 0, 0, 7.2, span_s=DAY), said("b", 500, 10, 5.5)),
    "a date, small": (said("a", 0, 0, 2.0, span_s=DAY), said("b", 0, 30, 2.0, span_s=DAY)),
    "a year, far apart": (said("a", year=1450, span_s=YEAR), said("b", 0, 520, year=1450, span_s=YEAR)),
}


def log_odds(a, b):
    return weigh(solutions(a), solutions(b)).log_odds[0]


@pytest.mark.parametrize("case", ONE)
def test_one_earthquake(case):
    assert groups(*ONE[case]) == ["a b"]
    assert log_odds(*ONE[case]) == log_odds(*reversed(ONE[case]))


@pytest.mark.parametrize("case", TWO)
def test_two_earthquakes(case):
    assert groups(*TWO[case]) == ["a", "b"]


@pytest.mark.parametrize(
    ("likelier", "than"),
    [
        ({"place_error_km": 200}, {}),
        ({"time_error_s": 40}, {}),
        ({"depth_km": 500}, {"depth_km": 200}),
        ({"depth_km": 300, "depth_error_km": 200}, {"depth_km": 300}),
        ({"is_earthquake": 1}, {"is_earthquake": 0}),
    ],
)
def test_stated_errors_depth_and_type_count(likelier, than):
    a = said("a", depth_km=500, is_earthquake=1)
    seconds = 40 if "time_error_s" in likelier else 0
    assert log_odds(a, said("b", seconds, 200, **likelier)) > log_odds(a, said("b", seconds, 200, **than))


def test_an_assumed_midnight_is_no_evidence():
    dated = said("a", span_s=DAY)
    assert log_odds(dated, said("b", 0, 30)) == pytest.approx(log_odds(dated, said("b", 50000, 30)))


@pytest.mark.parametrize("window", [None, (60, 100)])
def test_a_large_shock_passes_over_a_nearer_tiny_one(window):
    large, tiny, twin = said("a", 0, 0, 6.5), said("b1", -2, 14, 1.2), said("b2", 2.5, 27, 6.4)
    assert groups(large, tiny, twin, window=window) == ["a b2", "b1"]
    assert groups(large, tiny, window=window) == ["a", "b1"]


def test_a_window_that_is_set_does_not_join_by_an_assumed_midnight():
    assert groups(*TWO["a date, far apart"], window=(180, 600)) == ["a", "b"]


def test_one_file_is_one_list_even_through_a_third_report():
    first, second = said("a1"), said("a2", 2, catalogue="OTHER")
    assert groups(first, second, said("b", 0.5)) == ["a1 b", "a2"]


def test_links_lead_from_each_report_to_the_leading_one():
    links = linkage(said("a"), said("b", 0.1), said("c", 3, 30), said("d", 3.1, 30)).links
    assert {number: link.partner for number, link in links.items()} == {0: 1, 1: 0, 2: 1, 3: 2}


def test_a_distant_network_finds_its_partners_in_a_dense_sequence():
    draw, seconds, reports = random.Random(1), 0, []
    for number in range(3000):
        seconds += draw.expovariate(0.1)
        km, east, size = draw.uniform(-33, 33), draw.uniform(-0.3, 0.3), 2.75 + draw.expovariate(2.3)
        reports.append(said(f"a{number}", seconds, km, size, longitude=east))
        if size >= 4:
            blurred = draw.gauss(seconds, 2), draw.gauss(km, 13), draw.gauss(size, 0.2)
            reports.append(said(f"b{number}", *blurred, longitude=draw.gauss(east, 0.12)))
    with_b = [names.split() for names in groups(*reports) if "b" in names]
    assert np.mean([names[0][1:] != names[-1][1:] or len(names) == 1 for names in with_b]) <= 0.02


def crowd(n):
    return [said(f"{file}{number}", 0, number / 50, 1.5, span_s=DAY) for file in "ab" for number in range(n)]


def test_long_work_pauses_so_that_it_can_be_cancelled():
    pauses = []
    assert len(groups(*crowd(400), pause=lambda: pauses.append(1))) == 400
    assert len(pauses) >= 400 * 400 / 50_000


def test_a_hopeless_crowd_is_refused_before_any_work():
    with pytest.raises(ValueError, match=r"5,290,000 pairs around 2005-01-01 .* times of day"):
        groups(*crowd(2300))
