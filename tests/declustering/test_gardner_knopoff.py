"""Declustering, against worked cases, an all-pairs search and SeismoStats."""

import numpy as np
import pytest

from wadati.sqlfuncs.declustering import gardner_knopoff as module
from wadati.sqlfuncs.declustering.gardner_knopoff import gardner_knopoff, window_days, window_km
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM, distance_km


def mainshocks_of(*events, **options):
    """Each event is (day, longitude, latitude, depth, magnitude)."""
    return gardner_knopoff(*np.array(events, dtype=float).reshape(-1, 5).T, **options).tolist()


def scatter(size, longitude=180, latitude=-20, years=10):
    random = np.random.default_rng(4)
    return (
        random.uniform(0, 365 * years, size),
        (random.normal(longitude, 1.5, size) + 180) % 360 - 180,
        np.minimum(random.normal(latitude, 1.5, size), 90),
        random.uniform(550, 700, size),
        3.5 + random.exponential(0.5, size),
    )


def test_windows():
    # 10^1.602, 10^1.8496; 10^2.1575, 10^2.9469, 10^2.9629
    assert window_km(np.array([5.0, 7.0])) == pytest.approx([39.99, 70.73], abs=0.01)
    assert window_days(np.array([5.0, 6.5, 7.0])) == pytest.approx([143.71, 884.91, 918.12], abs=0.01)


def test_a_window_claims_up_to_its_edges():
    # M 5 reaches 40 km, which is 0.3597°, and 143.7 days.
    main = (0, 179.9, 0, 100, 5)
    assert mainshocks_of(
        main, (143, -179.75, 0, 100, 4), (1, -179.73, 0, 100, 3), (144, 179.9, 0, 100, 3)
    ) == [0, 0, 2, 3]
    foreshock = (-100, 179.9, 0, 100, 4.9)
    assert mainshocks_of(main, foreshock) == [0, 0]
    assert mainshocks_of(main, foreshock, foreshock_fraction=0.5) == [0, 1]


def test_of_two_equal_events_the_earlier_is_the_main_shock():
    assert mainshocks_of((1, 0, 0, 100, 5), (0, 0, 0, 100, 5)) == [1, 1]
    assert mainshocks_of((1, 0, 0, 100, 5)) == [0]
    assert mainshocks_of() == []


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
    radii = EARTH_RADIUS_KM - depths
    expected = np.full(len(days), -1)
    for event in np.argsort(-magnitudes):
        if expected[event] < 0:
            km = distance_km(latitudes[event], longitudes[event], latitudes, longitudes)
            if distance == "hypocentral":
                cosine = np.cos(km / EARTH_RADIUS_KM)
                km = np.sqrt(np.abs(radii**2 + radii[event] ** 2 - 2 * radii * radii[event] * cosine))
            delay = (days - days[event]) / window_days(magnitudes[event])
            inside = (km <= window_km(magnitudes[event])) & (delay <= 1) & (delay >= -fraction)
            expected[inside & (expected < 0)] = event
    assert 50 < len(set(expected)) < 1150
    assert gardner_knopoff(*events, distance, fraction).tolist() == expected.tolist()


def test_the_pairs_examined_stay_few_in_a_dense_catalogue(monkeypatch):
    examined = []
    inside = module._Windows.inside
    monkeypatch.setattr(
        module._Windows, "inside", lambda *call: examined.append(len(call[2])) or inside(*call)
    )
    gardner_knopoff(*scatter(20_000, years=1))
    assert 0 < sum(examined) < 10 * 20_000


def test_main_shocks_agree_with_seismostats(shared_data):
    import pandas as pd
    from seismostats.analysis import GardnerKnopoffType1, GardnerKnopoffWindow

    table = pd.read_csv(shared_data / "table/gcmt_deep_1965_2012.csv.gz").head(1500)
    table["time"] = pd.to_datetime(table["time"], format="ISO8601").dt.tz_localize(None)
    table["magnitude"] = table["mag"]
    days = (table["time"] - table["time"].min()).dt.total_seconds() / 86400
    columns = [days, *(table[name] for name in ("longitude", "latitude", "depth", "mag"))]
    ours = gardner_knopoff(*(column.to_numpy() for column in columns)) == np.arange(len(table))
    assert 0 < (~ours).sum() < len(table) / 2
    assert ours.tolist() == list(GardnerKnopoffType1(GardnerKnopoffWindow(), fs_time_prop=1.0)(table))
