"""Declustering by windows, against worked cases, an all-pairs search and SeismoStats."""

import numpy as np
import pytest

from wadati.sqlfuncs.declustering import windows as module
from wadati.sqlfuncs.declustering.events import NO_CLASS, Events
from wadati.sqlfuncs.declustering.settings import METHODS
from wadati.sqlfuncs.declustering.windows import WINDOWS, claim_windows
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM, distance_km


def mainshocks(days, longitude, latitude, depth, magnitude, distance="epicentral", classes=None, **options):
    events = Events.at(
        days, longitude, latitude, magnitude, depth if distance == "hypocentral" else None, classes
    )
    return claim_windows(events, **options)


def mainshocks_of(*events, **options):
    """Each event is (day, longitude, latitude, depth, magnitude)."""
    return mainshocks(*np.array(events, dtype=float).reshape(-1, 5).T, **options).tolist()


def scatter(size, longitude=180, latitude=-20, years=10):
    random = np.random.default_rng(4)
    return (
        np.sort(random.uniform(0, 365 * years, size)),
        (random.normal(longitude, 1.5, size) + 180) % 360 - 180,
        np.minimum(random.normal(latitude, 1.5, size), 90),
        random.uniform(550, 700, size),
        3.5 + random.exponential(0.5, size),
    )


@pytest.mark.parametrize(
    ("method", "km", "days"),
    [
        # 10^1.602, 10^1.8496; 10^2.1575, 10^2.9629
        ("gardner_knopoff", [39.99, 70.73], [143.71, 918.12]),
        # e^2.996, e^4.604; e^3.305, e^5.775
        ("uhrhammer", [20.01, 99.88], [27.25, 322.14]),
        # e^(1.77 + √5.137), e^(1.77 + √7.177); e^(√87.22 − 3.95), 10^2.968
        ("gruenthal", [56.63, 85.54], [219.02, 928.97]),
    ],
)
def test_windows_at_5_and_7(method, km, days):
    assert method in METHODS
    assert np.concatenate(WINDOWS[method](np.array([5.0, 7.0]))) == pytest.approx(km + days, abs=0.01)


def test_a_window_claims_up_to_its_edges():
    # M 5 reaches 40 km, which is 0.3597°, and 143.7 days.
    main = (0, 179.9, 0, 100, 5)
    assert mainshocks_of(
        main, (1, -179.73, 0, 100, 3), (143, -179.75, 0, 100, 4), (144, 179.9, 0, 100, 3)
    ) == [0, 1, 0, 3]
    foreshock = (-100, 179.9, 0, 100, 4.9)
    assert mainshocks_of(foreshock, main) == [1, 1]
    assert mainshocks_of(foreshock, main, foreshock_fraction=0.5) == [0, 1]


def test_of_two_equal_events_the_earlier_is_the_main_shock():
    assert mainshocks_of((0, 1, 0, 100, 5), (1, 0.9, 0, 100, 5)) == [0, 0]
    assert mainshocks_of((1, 0, 0, 100, 5)) == [0]
    assert mainshocks_of() == []


def test_a_class_claims_only_its_own_and_those_without_one():
    events = [(day, 0, 0, 100, 6 - day / 2) for day in range(4)]
    assert mainshocks_of(*events, classes=np.array([0, 1, NO_CLASS, 1])) == [0, 1, 0, 1]


def test_an_event_without_a_magnitude_claims_none():
    assert mainshocks_of((0, 0, 0, 9, np.nan), (1, 0, 0, 9, -1), (2, 5, 0, 9, 5), (3, 5, 0, 9, np.nan)) == [
        0,
        1,
        2,
        2,
    ]


def test_hypocentral_distance_separates_depths():
    events = (0, 0, 0, 600, 5), (1, 0, 0, 100, 4), (1, 0.39, 0, 600, 4), (1, 0.1, 0, np.nan, 3)
    assert mainshocks_of(*events) == [0, 0, 2, 0]
    # 0.39° is 43 km at the surface, but 39 km at a depth of 600 km.
    assert mainshocks_of(*events, distance="hypocentral") == [0, 1, 0, 0]


@pytest.mark.parametrize("latitude", [-20, 88])
@pytest.mark.parametrize(
    ("distance", "fraction"), [("epicentral", 1), ("epicentral", 0), ("hypocentral", 0.3)]
)
def test_the_tree_finds_what_an_all_pairs_search_finds(latitude, distance, fraction):
    days, longitudes, latitudes, depths, magnitudes = events = scatter(1200, latitude=latitude)
    reach_km, reach_days = WINDOWS["gardner_knopoff"](magnitudes)
    radii = EARTH_RADIUS_KM - depths
    expected = np.full(len(days), -1)
    for event in np.argsort(-magnitudes):
        if expected[event] < 0:
            km = distance_km(latitudes[event], longitudes[event], latitudes, longitudes)
            if distance == "hypocentral":
                cosine = np.cos(km / EARTH_RADIUS_KM)
                km = np.sqrt(np.abs(radii**2 + radii[event] ** 2 - 2 * radii * radii[event] * cosine))
            delay = (days - days[event]) / reach_days[event]
            inside = (km <= reach_km[event]) & (delay <= 1) & (delay >= -fraction)
            expected[inside & (expected < 0)] = event
    assert 50 < len(set(expected)) < 1150
    assert mainshocks(*events, distance, foreshock_fraction=fraction).tolist() == expected.tolist()


def test_the_pairs_examined_stay_few_in_a_dense_catalogue(monkeypatch):
    examined = []
    inside = module._Windows.inside
    monkeypatch.setattr(
        module._Windows, "inside", lambda *call: examined.append(len(call[2])) or inside(*call)
    )
    mainshocks(*scatter(20_000, years=1))
    assert 0 < sum(examined) < 10 * 20_000


@pytest.mark.parametrize(
    ("method", "max_days"), [("gardner_knopoff", None), ("uhrhammer", None), ("gruenthal", 30)]
)
def test_main_shocks_agree_with_seismostats(shared_data, method, max_days):
    import pandas as pd
    from seismostats import analysis

    table = pd.read_csv(shared_data / "table/gcmt_deep_1965_2012.csv.gz").head(700)
    table["time"] = pd.to_datetime(table["time"], format="ISO8601").dt.tz_localize(None)
    table = table.assign(magnitude=table["mag"]).sort_values("time", ignore_index=True)
    days = (table["time"] - table["time"].min()).dt.total_seconds() / 86400
    columns = (
        column.to_numpy() for column in [days, *map(table.get, ("longitude", "latitude", "depth", "mag"))]
    )
    ours = mainshocks(*columns, window=WINDOWS[method], max_days=max_days or np.inf) == np.arange(len(table))
    theirs = getattr(analysis, f"{method.title().replace('_', '')}Window")(time_cutoff=max_days)
    assert 0 < (~ours).sum() < len(table) / 2
    assert ours.tolist() == list(analysis.GardnerKnopoffType1(theirs, fs_time_prop=1.0)(table))
