"""How each magnitude scale responds to an earthquake's Mw and depth, and how the scales err together.

    M = level(h) + Σ slope_j(h)·ramp_j(Mw) + spread(h)·(loadings·z + own_sigma·ε)

The ramps make a smooth curve with one slope for each unit of Mw, so a scale can saturate. Every slope is
positive. z holds a few standard normal errors that an event's scales share, such as a high stress drop that
lifts every mb; ε is the scale's own. The level and the upper slopes were different in the early years.
"""

import math
from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs.arrays import Flags, Floats
from wadati.sqlfuncs.units import SECONDS_PER_YEAR

# Stored models depend on every constant here: changing one takes a new format.
FORMAT = 2
DEPTH_KNOTS_KM = (10.0, 30.0, 70.0, 150.0, 300.0, 600.0)
SIZE_KNOTS = np.array([3.5, 4.5, 5.5, 6.5, 7.5])
REFERENCE_MW = 5.5
# The slopes that were different in the early years.
UPPER_SLOPES = np.append(0.0, SIZE_KNOTS >= REFERENCE_MW)
N_SHARED_ERRORS = 5
# Most earthquakes are about this shallow.
UNKNOWN_DEPTH_KM = 20.0
_LOG_DEPTH_KNOTS = np.log(DEPTH_KNOTS_KM)
# Slopes and spread have a shallow and a deep value. This is the deep one's share at each knot.
_DEEPNESS = np.array([0.0, 0.0, 0.6, 1.0, 1.0, 1.0])
_BEND_WIDTH = 0.2
# Over these years networks went digital and broadband, and mb came to saturate later.
_YEARS_OF_CHANGE = (1980.0, 2000.0)


@dataclass(frozen=True)
class Response:
    """One scale. `candidates` are as in a recipe file: each an agency, or *, with its types."""

    name: str
    candidates: list[dict[str, Any]]
    n: int  # training events
    magnitude_range: list[float]  # from the smallest that it was trained on, to where it saturates
    level: list[float]  # its value at REFERENCE_MW, at each depth knot
    slopes: list[list[float]]  # shallow, then deep: below, between and above the size knots
    spread: list[float]  # shallow, then deep
    loadings: list[float]
    own_sigma: float
    detection: list[float]  # the slopes of `detection_ramps`
    # In the early years: what is added to the level, and to the logarithm of the upper slopes.
    early: list[float]

    @cached_property
    def takes_any_agency(self) -> bool:
        return bool(self.candidates[0]["agency"] == "*")

    @cached_property
    def at_knots(self) -> Floats:
        """A row for each depth knot: level, spread, then the slopes. Between knots, rows are interpolated."""
        shallow, deep = np.column_stack([self.spread, self.slopes])
        return np.column_stack([self.level, shallow + np.outer(_DEEPNESS, deep - shallow)])

    @cached_property
    def steps(self) -> Floats:
        return np.diff(self.at_knots, axis=0)

    @cached_property
    def sigma(self) -> float:
        """Of the magnitude about its curve, where the spread is 1."""
        return float(np.sqrt(self.own_sigma**2 + np.sum(np.square(self.loadings))))


@dataclass(frozen=True)
class Responses:
    """A whole model. Users' databases hold these fields, so a further one needs a default."""

    scales: list[Response]

    def to_json(self) -> dict[str, Any]:
        responses = [asdict(scale) for scale in self.scales]
        return {"format": FORMAT, "responses": responses}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        try:
            return cls([Response(**scale) for scale in stored["responses"]])
        except (KeyError, TypeError) as error:
            raise ValueError(f"a stored model is damaged ({error}): restore wadati.recipe.model") from None

    @cached_property
    def names(self) -> list[str]:
        return [scale.name for scale in self.scales]

    @cached_property
    def at_knots(self) -> Floats:
        return np.array([scale.at_knots for scale in self.scales])

    @cached_property
    def loadings(self) -> Floats:
        return np.array([scale.loadings for scale in self.scales])

    @cached_property
    def detections(self) -> Floats:
        return np.array([scale.detection for scale in self.scales])

    @cached_property
    def takes_any_agency(self) -> Flags:
        return np.array([scale.takes_any_agency for scale in self.scales])

    @cached_property
    def early(self) -> Floats:
        return np.array([scale.early for scale in self.scales])

    @cached_property
    def own_sigmas(self) -> Floats:
        return np.array([scale.own_sigma for scale in self.scales])

    @cached_property
    def ranges(self) -> Floats:
        return np.array([scale.magnitude_range for scale in self.scales])


def members(name: str, candidates: Sequence[Mapping[str, Any]]) -> Iterator[dict[str, Any]]:
    """A scale's candidates in the shape of the rows of wadati.scale_member."""
    pairs = [(candidate, mag_type) for candidate in candidates for mag_type in candidate["types"]]
    for rank, (candidate, mag_type) in enumerate(pairs, 1):
        where = {"agency": candidate["agency"], "catalogue": candidate.get("catalogue")}
        yield {"scale": name, "rank": rank, "mag_type": mag_type, **where}


def depth_position(depth_km: Floats) -> Floats:
    """Where each depth lies among the knots, by its logarithm: 0 at or above the first, 1 at the second..."""
    known = np.where(np.isnan(depth_km), UNKNOWN_DEPTH_KM, np.maximum(depth_km, 1.0))
    return np.asarray(np.interp(np.log(known), _LOG_DEPTH_KNOTS, np.arange(len(DEPTH_KNOTS_KM))))


def between_knots(depth_km: float) -> tuple[int, float]:
    """`depth_position` of one depth, as the knot above it and the rest."""
    depth_km = min(
        max(UNKNOWN_DEPTH_KM if math.isnan(depth_km) else depth_km, DEPTH_KNOTS_KM[0]), DEPTH_KNOTS_KM[-1]
    )
    knot = bisect(DEPTH_KNOTS_KM[:-1], depth_km) - 1
    above, below = DEPTH_KNOTS_KM[knot : knot + 2]
    return knot, math.log(depth_km / above, below / above)


def depth_shares(depth_km: Floats) -> Floats:
    """Each knot's share in each depth."""
    return np.asarray(
        np.maximum(1 - np.abs(depth_position(depth_km)[:, None] - np.arange(len(_DEEPNESS))), 0)
    )


def deepness(depth_km: Floats) -> Floats:
    return np.asarray(depth_shares(depth_km) @ _DEEPNESS)


def earliness(seconds: Floats | float) -> Floats:
    """1 in the early years, 0 today and where the time (in seconds since 1970) is not known."""
    year = 1970 + np.fmin(seconds, np.inf) / SECONDS_PER_YEAR
    return np.asarray(np.interp(year, _YEARS_OF_CHANGE, (1.0, 0.0)))


def ramps(mw: ArrayLike) -> Floats:
    """How much of the way from REFERENCE_MW to `mw` lies in each stretch between size knots."""
    return _ramps_from_zero(np.asarray(mw, float)) - _ramps_from_zero(np.array(REFERENCE_MW))


def ramp_slopes(mw: ArrayLike) -> Floats:
    """The derivatives of `ramps`. They add up to 1."""
    beyond = (1 + np.tanh((np.asarray(mw, float)[..., None] - SIZE_KNOTS) / (2 * _BEND_WIDTH))) / 2
    return np.asarray(-np.diff(beyond, prepend=1.0, append=0.0))


def detection_ramps(mw: Floats) -> Floats:
    """The ramps below Mw 4.5 and from 4.5 to 5.5, where a network misses the smaller events."""
    parts = ramps(mw)
    return np.column_stack([parts[:, 0] + parts[:, 1], parts[:, 2]])


def _ramps_from_zero(mw: Floats) -> Floats:
    beyond = _BEND_WIDTH * np.logaddexp(0, (mw[..., None] - SIZE_KNOTS) / _BEND_WIDTH)
    return np.asarray(-np.diff(beyond, prepend=mw[..., None], append=0.0))
