"""Nearest neighbours, against an all-pairs search and sequences whose parents are known."""

import numpy as np
import pytest

from wadati.sqlfuncs.declustering import proximity
from wadati.sqlfuncs.declustering.events import NO_CLASS, Events
from wadati.sqlfuncs.declustering.nearest_neighbour import nearest_neighbour
from wadati.sqlfuncs.declustering.proximity import NO_PARENT, Proximity, nearest_earlier
from wadati.sqlfuncs.sphere import distance_km
from wadati.synthetic.sequences import etas, true_mainshocks


def parents(events, weights):
    everyone = np.arange(len(events))
    return nearest_earlier(events, everyone, everyone, weights, lambda: None)


@pytest.mark.parametrize(("b", "d"), [(1, 1.6), (0, 1.3)])
def test_the_tree_finds_what_an_all_pairs_search_finds(b, d):
    days, longitude, latitude, magnitude, _ = etas(400)
    # Rounded as in old bulletins, so that many share a day or an epicentre.
    days, longitude, latitude = days.round(), longitude.round(1), latitude.round(1)
    magnitude[5::17] = np.nan
    km = np.maximum(distance_km(latitude[:, None], longitude[:, None], latitude, longitude), 1)
    years = np.maximum(days[:, None] - days, 1 / 86400) / 365.25
    eta = np.where(
        np.tri(len(days), k=-1) * np.isfinite(magnitude), years * km**d * 10 ** (-b * magnitude), np.inf
    )
    parent, found = parents(Events.at(days, longitude, latitude, magnitude), Proximity(b, d))
    assert found == pytest.approx(eta.min(axis=1), rel=1e-9, abs=0)
    assert eta[np.arange(len(days)), parent] == pytest.approx(found, rel=1e-9, abs=0)
    assert parent[0] == NO_PARENT


def test_the_search_is_exact_between_hypocentres_too():
    days, longitude, latitude, magnitude, _ = etas(200)
    depth_km = np.random.default_rng(0).choice([np.nan, 30, 650, 660], len(days))
    events = Events.at(days, longitude, latitude, magnitude, depth_km)
    expected = [
        np.argmin(
            (days[j] - days[:j]) * events.km_between(j, np.arange(j)).clip(1) ** 1.6 / 10 ** magnitude[:j]
        )
        for j in range(1, len(days))
    ]
    assert parents(events, Proximity())[0][1:].tolist() == expected


def test_ties_form_clusters_whose_largest_event_is_the_main_shock():
    # 0.09° is 10 km. From the M 5 to the M 6, η = 0.001 · 10^1.6 · 10^-5 = 10^-6.4; on to the M 4, 10^-5.4.
    columns = np.array([(0, 179.95, 0, 5), (0.365, -179.96, 0, 6), (36.9, -179.87, 0, 4)]).T

    def found(classes=None, **options):
        return nearest_neighbour(Events.at(*columns, classes=classes), Proximity(), **options)[0].tolist()

    assert found() == [1, 1, 1]
    assert found(log_threshold=-5.5) == found(max_days=30) == [1, 1, 2]
    assert found(log_threshold=-6.5) == [0, 1, 2]
    assert found(np.array([0, 1, NO_CLASS])) == [0, 1, 1]


@pytest.mark.parametrize("side_deg", [5, 60])
def test_known_sequences_are_recovered_in_dense_and_sparse_catalogues(side_deg):
    *columns, parent = etas(1500, seed=7, side_deg=side_deg)
    mainshock, _ = nearest_neighbour(Events.at(*columns), Proximity())
    found, true = mainshock == np.arange(len(parent)), true_mainshocks(columns[3], parent)
    assert true.mean() < 0.7
    assert found.sum() == pytest.approx(true.sum(), rel=0.15)
    assert (found == true).mean() > 0.87


def test_a_catalogue_without_sequences_is_left_nearly_whole():
    *columns, _ = etas(2000, branching=0, side_deg=3)
    mainshock, _ = nearest_neighbour(Events.at(*columns), Proximity())
    assert (mainshock == np.arange(2000)).mean() > 0.98


def test_the_pairs_examined_do_not_grow_with_the_square(monkeypatch):
    examined = []
    to_box = proximity._Tree._km_to_box
    monkeypatch.setattr(
        proximity._Tree, "_km_to_box", lambda *call: examined.append(len(call[2])) or to_box(*call)
    )

    def work(size):
        examined.clear()
        parents(Events.at(*etas(size, branching=0)[:4]), Proximity())
        return sum(examined)

    assert work(8000) < 8**1.5 * work(1000)
