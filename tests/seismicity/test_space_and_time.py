"""Windows, periods and the map's neighbour search, against plain calculations."""

import numpy as np
import pytest

from wadati.sqlfuncs.seismicity.gutenberg_richter import FitOptions, gr_fit
from wadati.sqlfuncs.seismicity.mc_in_time import Period, fit_windows, suggest_periods
from wadati.sqlfuncs.seismicity.mc_map import Grid, fit_nodes
from wadati.sqlfuncs.sphere import distance_km

OPTIONS = FitOptions(bootstraps=10, seed=5)


def swarm(longitude, latitude, size=300, seed=0):
    random = np.random.default_rng(seed)
    return (
        (random.normal(longitude, 3 if abs(latitude) < 80 else 100, size) + 180) % 360 - 180,
        np.clip(random.normal(latitude, 2, size), -90, 90),
        4 + random.exponential(0.43, size),
    )


def test_windows_step_through_the_events():
    magnitudes = swarm(0, 0, size=125)[2]
    expected = [(first, gr_fit(magnitudes[first : first + 100], OPTIONS)) for first in (0, 10, 20)]
    assert list(fit_windows(magnitudes, 100, 10, OPTIONS)) == expected
    assert list(fit_windows(magnitudes[:99], 100, 10, OPTIONS)) == []


def test_periods_follow_the_steps_and_not_the_noise():
    random = np.random.default_rng(2)
    years = np.repeat(np.arange(1965, 2013), 9)
    mc = np.select([years < 1980, years < 1995], [5.2, 4.8], 4.2) + random.normal(0, 0.08, len(years))
    assert suggest_periods(years, mc, 0.1) == [
        Period(1965, 1979, 5.2),
        Period(1980, 1994, 4.8),
        Period(1995, 2012, 4.2),
    ]
    steady = random.normal(4.5, 0.08, len(years))
    assert suggest_periods(years, steady, 0.1) == [Period(1965, 2012, 4.5)]
    assert suggest_periods(years[:1], np.array([4.5]), 0.1) == [Period(1965, 1965, 4.5)]
    assert suggest_periods(years[:1], np.array([np.nan]), 0.1) == []


def test_a_periods_mc_is_the_upper_quartile_of_its_years():
    # Five years are too few to cut. Their quartiles are 4.2, 4.4 and 4.6.
    mc = np.array([4.4, 4.0, 4.8, 4.2, 4.6])
    assert suggest_periods(np.arange(2000, 2005), mc, 0.1) == [Period(2000, 2004, 4.6)]


def test_no_period_claims_years_that_have_no_windows():
    years = np.array([*range(1970, 1980), *range(2000, 2010)])
    assert suggest_periods(years, np.full(20, 4.5), 0.1) == [Period(1970, 1979, 4.5), Period(2000, 2009, 4.5)]
    sparse = np.arange(1970, 2011, 5)
    assert suggest_periods(sparse, np.full(9, 4.5), 0.1) == [Period(1970, 2010, 4.5)]


@pytest.mark.parametrize(
    ("longitude", "latitude", "grid"),
    [
        (180, -20, Grid()),
        (-179, 72, Grid()),
        (0, 88, Grid(2, 400)),
        (30, -89, Grid(2, 150)),
        (140, 35, Grid(30, 15_000)),
    ],
    ids=["date line", "arctic date line", "north pole", "south pole", "more than a hemisphere"],
)
def test_each_node_is_the_fit_of_its_circle(longitude, latitude, grid):
    longitudes, latitudes, magnitudes = swarm(longitude, latitude)
    options = FitOptions()
    expected = {}
    xs = np.arange(-180 + grid.spacing_deg / 2, 180, grid.spacing_deg)
    for y in np.arange(-90 + grid.spacing_deg / 2, 90, grid.spacing_deg):
        if abs(y - latitude) < 12 + grid.radius_km / 111:
            inside = distance_km(y, xs[:, None], latitudes, longitudes) <= grid.radius_km
            circles = zip(xs, inside, strict=True)
            expected |= {(x, y): gr_fit(magnitudes[row], options) for x, row in circles if row.sum() >= 20}
    nodes = fit_nodes(longitudes, latitudes, magnitudes, grid, options)
    assert len(expected) > 20
    assert {(node.longitude, node.latitude): node.fit for node in nodes} == expected


def test_a_node_owes_nothing_to_the_order_of_events_or_to_other_nodes():
    tonga, andes = np.array(swarm(180, -20)), np.array(swarm(-70, -21, seed=1))
    andes[2] -= 1
    alone = set(fit_nodes(*tonga, Grid(), OPTIONS))
    together = set(fit_nodes(*np.hstack([andes, tonga])[:, ::-1], Grid(), OPTIONS))
    assert alone
    assert alone == {node for node in together if abs(node.longitude) > 120}
