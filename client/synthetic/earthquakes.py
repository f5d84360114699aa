"""The earthquakes themselves, before any agency has measured them."""

from collections.abc import Iterator
from dataclasses import dataclass
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.synthetic.slabs import PLACES, RIDGES, SLABS, in_slab, on_ridge

B_VALUE = 1.0
LARGEST_MW = 8.3
# The magnitude at which half of the earthquakes are detected falls steadily between these years.
_DETECTION_YEARS, _DETECTION_MW = (1965, 2013), (4.9, 4.1)
_BATCH = 10_000
_YEAR_MS = 365.2425 * 86_400_000
# Agencies' times scatter; this keeps them inside the years asked for.
_MARGIN_MS = 120_000


@dataclass(frozen=True)
class Scenario:
    """Everything that decides which earthquakes happen. The same scenario gives the same in each format."""

    n_events: int
    seed: int
    first_id: int = 90_000_001  # eight digits, as IMS1.0 wants, and in a range that ISC's ids skip
    start_year: int = 1965
    end_year: int = 2012  # included
    shallow_share: float = 0.2
    ridge_share: float = 0.015

    def __post_init__(self) -> None:
        if self.n_events < 0 or self.seed < 0 or self.first_id < 1:
            raise ValueError("n_events and seed cannot be negative, and first_id starts at 1")
        if not 1000 <= self.start_year <= self.end_year <= 9998:
            raise ValueError(f"{self.start_year} to {self.end_year} is not a span of four-digit years")
        if not (0 <= self.shallow_share <= 1 and 0 <= self.ridge_share <= 1):
            raise ValueError("a share lies between 0 and 1")


@dataclass(frozen=True)
class Earthquakes:
    """A batch in order of time, one array element for each."""

    seed: tuple[int, int]
    event_id: Ints
    time_ms: Floats  # since 1970
    longitude: Floats  # may run past 180
    latitude: Floats
    depth_km: Floats
    mw: Floats
    place: NDArray[np.str_]
    # What the source and the path do to every agency's magnitude of that wave alike.
    shared_error: dict[str, Floats]

    def __len__(self) -> int:
        return len(self.event_id)

    def random(self, purpose: str) -> np.random.Generator:
        """A stream of its own, so that adding or leaving out one agency changes no other."""
        return np.random.default_rng([*self.seed, crc32(purpose.encode())])


def year_of(time_ms: Floats) -> Floats:
    return 1970 + time_ms / _YEAR_MS


def _detection_mw(time_ms: Floats) -> Floats:
    return np.asarray(np.interp(year_of(time_ms), _DETECTION_YEARS, _DETECTION_MW))


def _times_ms(scenario: Scenario, quantiles: Floats) -> Floats:
    """The Earth's rate is steady, so the bulletin's grows as smaller earthquakes are detected."""
    span = np.array([str(scenario.start_year), str(scenario.end_year + 1)], "datetime64[ms]")
    start, end = span.astype(np.int64)
    grid = np.linspace(start + _MARGIN_MS, end - _MARGIN_MS, 500)
    count = np.append(0, np.cumsum(10 ** (-B_VALUE * _detection_mw(grid[1:]))))
    return np.asarray(np.interp(quantiles, count / count[-1], grid))


def _magnitudes(time_ms: Floats, rng: np.random.Generator) -> Floats:
    """Gutenberg–Richter above a blurred threshold, which rounds off the histogram as real detection does."""
    threshold = rng.normal(_detection_mw(time_ms), 0.15)
    beyond_largest = 10 ** (-B_VALUE * (LARGEST_MW - threshold))
    return np.asarray(threshold - np.log10(rng.uniform(beyond_largest, 1)) / B_VALUE)


def _hypocentres(scenario: Scenario, count: int, rng: np.random.Generator) -> tuple[NDArray[np.str_], Floats]:
    weights = np.array([slab.weight for slab in SLABS.values()])
    shares = np.append(
        weights / weights.sum() * (1 - scenario.ridge_share),
        np.full(len(RIDGES), scenario.ridge_share / len(RIDGES)),
    )
    chosen = rng.choice(len(PLACES), count, p=shares)
    hypocentres = np.empty((count, 3))
    for index, name in enumerate(PLACES):
        here = np.flatnonzero(chosen == index)
        if name in SLABS:
            hypocentres[here] = in_slab(SLABS[name], len(here), scenario.shallow_share, rng)
        else:
            hypocentres[here] = on_ridge(name, len(here), rng)
    return np.array(PLACES)[chosen], hypocentres


def earthquakes(scenario: Scenario) -> Iterator[Earthquakes]:
    """Batches in order of time. Memory does not grow with the number of events."""
    for first in range(0, scenario.n_events, _BATCH):
        count = min(_BATCH, scenario.n_events - first)
        rng = np.random.default_rng([scenario.seed, first])
        time_ms = _times_ms(scenario, (first + count * np.sort(rng.random(count))) / scenario.n_events)
        place, hypocentres = _hypocentres(scenario, count, rng)
        longitude, latitude, depth_km = hypocentres.T
        mw = _magnitudes(time_ms, rng)
        # Only small ridge events are recorded poorly enough to be mislocated.
        mw = np.where(np.isin(place, list(RIDGES)), np.minimum(mw, _magnitudes(time_ms, rng)), mw)
        depth_effect = np.log(depth_km / 130)
        yield Earthquakes(
            seed=(scenario.seed, first),
            event_id=scenario.first_id + first + np.arange(count),
            time_ms=time_ms,
            longitude=longitude,
            latitude=latitude,
            depth_km=depth_km,
            mw=mw,
            place=place,
            shared_error={
                "body": rng.normal(-0.08 * depth_effect, 0.14),
                "surface": rng.normal(-0.12 * depth_effect, 0.14),
                "local": rng.normal(0, 0.15, count),
                "moment": rng.normal(0, 0.02, count),
            },
        )
