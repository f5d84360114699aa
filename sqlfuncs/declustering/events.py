"""The events that are declustered, and how far apart they lie."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM, unit_vectors

NO_CLASS = -1


@dataclass(frozen=True)
class Events:
    """One element for each event, in order of time."""

    days: Floats
    direction: Floats  # unit vectors from the Earth's centre, a row each
    depth_km: Floats | None  # None measures every pair between epicentres; NaN, that event's pairs
    magnitude: Floats  # NaN where there is none: such an event can be claimed, but claims no other
    classes: Ints  # two classes never share a cluster; NO_CLASS goes with any

    @classmethod
    def at(
        cls,
        days: Floats,
        longitude: Floats,
        latitude: Floats,
        magnitude: Floats,
        depth_km: Floats | None = None,
        classes: Ints | None = None,
    ) -> Self:
        if (np.diff(days) < 0).any():
            raise ValueError("the events must be in order of time")
        classes = np.full(len(days), NO_CLASS) if classes is None else classes
        return cls(days, unit_vectors(longitude, latitude), depth_km, magnitude, classes)

    def __len__(self) -> int:
        return len(self.days)

    def take(self, chosen: Ints) -> Self:
        return type(self)(*(None if column is None else column[chosen] for column in vars(self).values()))  # type: ignore[arg-type]

    @property
    def least_radius_km(self) -> float:
        """No pair lies closer than this times the chord between its directions."""
        return EARTH_RADIUS_KM - (0 if self.depth_km is None else float(np.nanmax(self.depth_km, initial=0)))

    def km_between(self, these: Ints | int, those: Ints) -> Floats:
        """Along the great circle between epicentres, or straight between hypocentres."""
        step = self.direction[those] - self.direction[these]
        chord = np.sqrt(np.einsum("ij,ij->i", step, step))
        km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
        if self.depth_km is None:
            return km
        here, there = EARTH_RADIUS_KM - self.depth_km[these], EARTH_RADIUS_KM - self.depth_km[those]
        straight = np.sqrt((here - there) ** 2 + here * there * chord**2)
        return np.where(np.isnan(straight), km, straight)

    def go_with(self, tectonic_class: int, those: Ints) -> Flags:
        classes = self.classes[those]
        return np.asarray((classes == tectonic_class) | (classes == NO_CLASS) | (tectonic_class == NO_CLASS))
