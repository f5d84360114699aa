"""Synthetic earthquake sequences whose parents are known: an ETAS model (Ogata 1998)."""

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints

KM_PER_DEGREE = 111.2


def etas(
    n_background: int, branching: float = 0.5, years: float = 30, seed: int = 0, side_deg: float = 10
) -> tuple[Floats, Floats, Floats, Floats, Ints]:
    """Days, longitude, latitude, magnitude and each event's parent (-1 for none), in order of time.

    The background lies along faults across the date line. Events have `branching` offspring on average.
    b is 1 from M 4 to 8; an event has
    10^(0.9 (M - 4)) times the offspring of an M 4; Omori's p is 1.2, and distance scales with rupture length.
    """
    random = np.random.default_rng(seed)

    def magnitudes(n: int) -> Floats:
        return 4 - np.log10(1 - random.random(n) * (1 - 1e-4))

    ends = random.uniform(-side_deg / 2, side_deg / 2, (2, 12, 2))[:, random.integers(12, size=n_background)]
    place = ends[0] + (ends[1] - ends[0]) * random.random((n_background, 1))
    place += random.normal(0, 0.2, place.shape)
    days = random.uniform(0, 365.25 * years, n_background)
    generation = np.column_stack([days, place, magnitudes(n_background), np.full(n_background, -1)])
    mean_productivity = 10 * (1 - 10**-0.4)  # of 10^(0.9 (M - 4)), over the magnitudes
    events = np.empty((0, 5))
    while len(generation):
        offspring = random.poisson(branching / mean_productivity * 10 ** (0.9 * (generation[:, 3] - 4)))
        parent = len(events) + np.repeat(np.arange(len(generation)), offspring)
        events = np.vstack([events, generation])
        n = len(parent)
        days = events[parent, 0] + 0.01 * (random.random(n) ** (-1 / 0.2) - 1)
        km = 10 ** (0.5 * events[parent, 3] - 1.8) * np.sqrt(1 / random.random(n) - 1)
        angle = random.uniform(0, 2 * np.pi, n)
        step = np.minimum(km, 1000)[:, None] / KM_PER_DEGREE * np.column_stack([np.cos(angle), np.sin(angle)])
        generation = np.column_stack([days, events[parent, 1:3] + step, magnitudes(n), parent])
        generation = generation[days < 365.25 * years]
    order = np.argsort(events[:, 0])
    days, east, latitude, magnitude, _ = events[order].T
    parent = events[order, 4].astype(np.int64)
    parent = np.where(parent < 0, -1, np.argsort(order)[parent])
    return days, east % 360 - 180, latitude, magnitude, parent


def true_mainshocks(magnitude: Floats, parent: Ints) -> Flags:
    """Whether each event is the largest of its family."""
    root = np.arange(len(parent))
    for event in np.flatnonzero(parent >= 0):
        root[event] = root[parent[event]]
    largest = np.zeros(len(parent))
    np.maximum.at(largest, root, magnitude)
    return np.asarray(magnitude == largest[root])
