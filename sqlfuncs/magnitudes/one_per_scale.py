"""One magnitude per scale and event (our choice), out of all that were reported."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.arrays import Flags, Floats, Ints, best_in_group, take
from wadati.sqlfuncs.magnitudes.moment import IASPEI_CONSTANT, moment_to_mw
from wadati.sqlfuncs.magnitudes.recipes import MOMENT_TYPE, Label, Scales

# No rounding or choice of inversion moves an agency's Mw this far. A wrong unit or exponent does.
MISPRINT_GAP = 0.6


@dataclass(frozen=True)
class Magnitudes:
    """The magnitudes and moments of a batch of events. Each array has one element per magnitude.

    They stand in the order of their events, and those of one report in the order in which it lists them.
    """

    n_events: int
    labels: list[Label]
    event: Ints  # index of its event in the batch
    label: Ints  # index into `labels`
    value: Floats  # for a moment, M0 in N·m
    n_stations: Ints  # -1 where not reported
    precedence: Ints  # of its report within the event

    @property
    def is_moment(self) -> Flags:
        return np.array([label.mag_type == MOMENT_TYPE for label in self.labels], bool)[self.label]

    def as_magnitudes(self, moment_constant: float) -> Floats:
        """The values, with each moment turned into Mw."""
        is_moment, values = self.is_moment, self.value.copy()
        values[is_moment] = [moment_to_mw(m0, moment_constant) for m0 in values[is_moment].tolist()]
        return values


class OnScales(NamedTuple):
    values: Floats  # events × scales; NaN where the event has none
    rows: Ints  # events × scales: where each value stands in Magnitudes, or -1
    any_reported: Flags  # the event has some magnitude, on whatever scale


def pick_one_per_scale(
    magnitudes: Magnitudes, scales: Scales, moment_constant: float = IASPEI_CONSTANT
) -> OnScales:
    """The scale's first candidate that is present. Among repeats: most stations, then the agency's own
    catalogue over a copy in another, then the leading report, then the one listed last.

    Of a report's several moments, the one behind the scale's first stated Mw is taken: the nearest to it.
    """
    ranks = np.full((len(magnitudes.labels), len(scales.names)), np.nan)
    for index, label in enumerate(magnitudes.labels):
        for scale, rank in scales.ranks(label).items():
            ranks[index, scale] = rank
    is_copy = np.array(
        [canonical_agency(label.agency, scales.aliases) != label.catalogue for label in magnitudes.labels],
        bool,
    )
    on_a_scale = np.flatnonzero((~np.isnan(ranks)).any(axis=1)[magnitudes.label])
    found, scale_of = np.nonzero((~np.isnan(ranks))[magnitudes.label[on_a_scale]])
    candidate = on_a_scale[found]
    label_of = magnitudes.label[candidate]
    shape = (magnitudes.n_events, len(scales.names))
    cell = magnitudes.event[candidate] * shape[1] + scale_of
    keys = (
        ranks[label_of, scale_of],
        -magnitudes.n_stations[candidate],
        is_copy[label_of],
        magnitudes.precedence[candidate],
    )
    values, is_moment = magnitudes.as_magnitudes(moment_constant), magnitudes.is_moment[candidate]
    if is_moment.any():
        gap = _gaps_to_stated_mw(values[candidate], is_moment, cell, (*keys, -candidate))
        best = best_in_group(cell, shape[0] * shape[1], gap > MISPRINT_GAP, *keys, gap, -candidate)
    else:
        best = best_in_group(cell, shape[0] * shape[1], *keys, -candidate)
    rows = take(candidate, best, -1).reshape(shape)
    return OnScales(take(values, rows, np.nan), rows, np.bincount(magnitudes.event, minlength=shape[0]) > 0)


def _gaps_to_stated_mw(values: Floats, is_moment: Flags, cell: Ints, keys: Sequence[NDArray[Any]]) -> Floats:
    """How far each moment's Mw is from the first stated Mw of its event and scale; else 0."""
    cells, group = np.unique(cell[is_moment], return_inverse=True)
    stated = np.flatnonzero(~is_moment & np.isin(cell, cells))
    first = best_in_group(np.searchsorted(cells, cell[stated]), len(cells), *(key[stated] for key in keys))
    gaps = np.zeros(len(values))
    gaps[is_moment] = np.nan_to_num(np.abs(values[is_moment] - take(values[stated], first, np.nan)[group]))
    return gaps
