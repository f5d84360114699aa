"""Declustering by nearest neighbours.

Zaliapin and Ben-Zion (2013), Earthquake clusters in southern California I, J. Geophys. Res. 118, 2847–2864.
Each event is tied to its nearest earlier neighbour if their proximity η is below a threshold. The events
that are tied together form a cluster, and its largest is the main shock.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.declustering.events import Events
from wadati.sqlfuncs.declustering.proximity import NO_PARENT, Proximity, nearest_earlier

USUAL_LOG_THRESHOLD = -5.0  # the paper's, for southern California
FEWEST_FOR_A_THRESHOLD = 100
_SHUFFLED_EVENTS = 3000
_MOST_SHUFFLES = 5
_ROUNDS = 2


def nearest_neighbour(
    events: Events,
    proximity: Proximity,
    log_threshold: float | None = None,
    max_days: float = np.inf,
    checkpoint: Callable[[], None] = lambda: None,
) -> tuple[Ints, dict[int, float]]:
    """The index of each event's main shock, and the log10 of η that parted the clusters in each class."""
    everyone = np.arange(len(events))
    link, thresholds = everyone.copy(), {}
    for tectonic_class in np.unique(events.classes).tolist():
        children = everyone[events.classes == tectonic_class]
        candidates = everyone[events.go_with(tectonic_class, everyone)]
        parent, eta = nearest_earlier(events, children, candidates, proximity, checkpoint)
        thresholds[tectonic_class] = (
            _find_threshold(events, children, np.log10(eta), proximity, checkpoint)
            if log_threshold is None
            else log_threshold
        )
        tied = (parent != NO_PARENT) & (np.log10(eta) < thresholds[tectonic_class])
        tied &= events.days[children] - events.days[parent] <= max_days
        link[children[tied]] = parent[tied]
    return _largest_of_each_tree(link, events.magnitude), thresholds


def _find_threshold(
    events: Events, members: Ints, log_eta: Floats, proximity: Proximity, checkpoint: Callable[[], None]
) -> float:
    """The log10 η below which an event is more likely clustered than not.

    The paper fits two Gaussians, which also splits a catalogue that has no clusters, as deep ones nearly do.
    We learn what chance gives by shuffling the times of the background. With F the distributions of η and k
    the background's share, the fewest events are misjudged where F_observed − 2·k·F_shuffled is greatest.
    """
    observed = np.sort(log_eta[np.isfinite(log_eta)])
    if len(observed) < FEWEST_FOR_A_THRESHOLD:
        return USUAL_LOG_THRESHOLD
    share_below = np.arange(len(observed)) / len(observed)
    threshold = -np.inf
    for _ in range(_ROUNDS):  # the first takes every event for background
        chance = _shuffled_log_eta(events, members[log_eta >= threshold], proximity, checkpoint)
        if not chance.size:
            return USUAL_LOG_THRESHOLD
        background = min(2 * float(np.mean(observed > np.median(chance))), 1)
        gain = share_below - 2 * background * np.searchsorted(chance, observed) / len(chance)
        threshold = float(observed[gain.argmax()])
    return float(np.floor(100 * threshold) / 100)


def _shuffled_log_eta(
    events: Events, members: Ints, proximity: Proximity, checkpoint: Callable[[], None]
) -> Floats:
    """Sorted, for a sample of `members` after they have swapped their times at random."""
    random = np.random.default_rng(0)
    everyone = np.arange(len(members))
    samples = []
    for _ in range(min(-(-_SHUFFLED_EVENTS // len(members)), _MOST_SHUFFLES)):
        shuffled = replace(events.take(random.permutation(members)), days=events.days[members])
        sample = random.permutation(everyone)[:_SHUFFLED_EVENTS]
        samples.append(nearest_earlier(shuffled, sample, everyone, proximity, checkpoint)[1])
    eta = np.concatenate(samples)
    return np.sort(np.log10(eta[np.isfinite(eta)]))


def _largest_of_each_tree(link: Ints, magnitude: Floats) -> Ints:
    root = link
    while (root != root[root]).any():
        root = root[root]
    by_size = np.argsort(-magnitude, kind="stable")  # of two equal magnitudes, the earlier
    roots, first = np.unique(root[by_size], return_index=True)
    return by_size[first][np.searchsorted(roots, root)]
