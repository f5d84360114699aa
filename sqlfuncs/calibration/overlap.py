"""Finds the agencies and types that a learned model could add: those that share events with a good Mw."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.arrays import Flags, Floats, Ints, encode
from wadati.sqlfuncs.calibration.posterior import posterior
from wadati.sqlfuncs.magnitudes.one_per_scale import Magnitudes, OnScales
from wadati.sqlfuncs.magnitudes.preferred_mw import choose_mw
from wadati.sqlfuncs.magnitudes.recipes import Label, Recipe

MIN_SHARED_EVENTS = 30
# An Mw that is not direct is well determined with this σ or less; if learned, from two scales or more.
WELL_DETERMINED_SIGMA = 0.25
_LEAST_CORRELATION = 0.3
# Of independent magnitudes, far fewer than this share round to the direct Mw.
_SHARE_OF_A_COPY, _ROUNDING = 0.6, 0.0501

ESTIMATED, CONVERTED = -2, -1


class Kind(NamedTuple):
    """An agency and a type. Spellings such as ML and ml are one type, but mb and mB are two."""

    agency: str
    mag_type: str


def kind_of(label: Label, recipe: Recipe) -> Kind | None:
    """None for a label that the recipe needs no new scale for: an Mw, or one on its agency's own scale."""
    assert recipe.responses
    vague = {scale.name for scale in recipe.responses.scales if scale.takes_any_agency}
    on_scales = {recipe.scales.names[column] for column in recipe.scales.ranks(label)}
    agency = canonical_agency(label.agency, recipe.scales.aliases)
    if on_scales - vague or label.mag_type in recipe.scales.mw_types or agency in ("", "*"):
        return None
    return Kind(agency, label.mag_type if label.mag_type == "mB" else label.mag_type.lower())


class Targets(NamedTuple):
    """The Mw that a new scale can be fitted to, for each event."""

    mw: Floats  # NaN where there is no good one
    origin: Ints  # the index of its direct scale, CONVERTED by a relation, or ESTIMATED by the model


def targets(recipe: Recipe, on_scales: OnScales, depth_km: Floats, wanted: Flags) -> Targets:
    """Only the model's scales of named agencies make an estimate, so no new scale is in its own target."""
    model = recipe.responses
    assert model
    stated = choose_mw(replace(recipe, responses=None), on_scales, depth_km)
    is_good = (stated.direct_scale >= 0) | (stated.mw_sigma <= WELL_DETERMINED_SIGMA)
    mw, origin = np.where(is_good & wanted, stated.mw, np.nan), stated.direct_scale
    values = np.where(model.takes_any_agency, np.nan, on_scales.values[:, -len(model.scales) :])
    rows = np.flatnonzero(wanted & ~is_good & (np.isfinite(values).sum(axis=1) > 1))
    found = posterior(model, values[rows], depth_km[rows], on_scales.seconds[rows])
    mw[rows], origin[rows] = np.where(found.sigma <= WELL_DETERMINED_SIGMA, found.mw, np.nan), ESTIMATED
    return Targets(mw, origin)


@dataclass
class Shared:
    """What one kind's events with a good Mw add up to."""

    labels: set[Label] = field(default_factory=set)
    n_estimated: int = 0
    n_like_direct: int = 0
    products: Floats = field(default_factory=lambda: np.zeros((3, 3)))  # of 1, the magnitude and Mw

    @property
    def n(self) -> int:
        return int(self.products[0, 0])

    @property
    def obstacle(self) -> str | None:
        """Why it cannot be learned."""
        if self.n < MIN_SHARED_EVENTS:
            return f"too few events with a good Mw: {self.n}, and it takes {MIN_SHARED_EVENTS}"
        if self.n_like_direct > _SHARE_OF_A_COPY * max(self.n - self.n_estimated, MIN_SHARED_EVENTS):
            return "it mostly copies the direct Mw"
        sums = self.products[0, 1:]
        (of_magnitude, joint), (_, of_mw) = self.products[1:, 1:] - np.outer(sums, sums) / self.n
        if joint <= _LEAST_CORRELATION * np.sqrt(max(of_magnitude, 1e-3) * max(of_mw, 1e-3)):
            return "it does not follow Mw"
        return None


class Overlap:
    """Adds up, batch by batch, how each kind of magnitude goes with Mw."""

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.kinds: dict[Kind, Shared] = {}

    def add(
        self,
        magnitudes: Magnitudes,
        on_scales: OnScales,
        depth_km: Floats,
        only: Collection[Kind] | None = None,
    ) -> None:
        of_label = [kind_of(label, self._recipe) for label in magnitudes.labels]
        of_label = [kind if only is None or kind in only else None for kind in of_label]
        for label, kind in zip(magnitudes.labels, of_label, strict=True):
            if kind:
                self.kinds.setdefault(kind, Shared()).labels.add(label)
        codes, kinds = encode(of_label)
        rows = np.flatnonzero(np.array([kind is not None for kind in of_label], bool)[magnitudes.label])
        wanted = np.bincount(magnitudes.event[rows], minlength=magnitudes.n_events) > 0
        found = targets(self._recipe, on_scales, depth_km, wanted)
        rows = rows[np.isfinite(found.mw[magnitudes.event[rows]])]
        code = codes[magnitudes.label[rows]]
        for index in np.unique(code):
            kind, own = kinds[index], rows[code == index]
            assert kind
            events, first = np.unique(magnitudes.event[own], return_index=True)
            shared, value, mw = self.kinds[kind], magnitudes.value[own[first]], found.mw[events]
            terms = np.array([np.ones(len(events)), value, mw])
            shared.products += terms @ terms.T
            shared.n_estimated += int((found.origin[events] == ESTIMATED).sum())
            shared.n_like_direct += int(((found.origin[events] >= 0) & (abs(value - mw) < _ROUNDING)).sum())
