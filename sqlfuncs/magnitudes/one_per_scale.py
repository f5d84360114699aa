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
# Rounding to one decimal and the choice of constant part an Mw from its own moment by at most this.
_SAME_MW = 0.09
# A larger error is a file's mark for "not known".
_LARGEST_ERROR = 2.0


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
    error: Floats  # as reported; NaN where it is not
    n_stations: Ints  # -1 where not reported
    is_preferred: Flags  # by its source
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
    values: Floats  # events × scales; NaN where the event has none, or only a possible copy of its direct Mw
    rows: Ints  # events × scales: where each value stands in Magnitudes, or -1
    any_reported: Flags  # the event has some magnitude, on whatever scale
    errors: Floats  # events × scales: the source's own σ of a moment magnitude; else NaN
    seconds: Floats  # the events' times, since 1970; NaN where the recipe does not ask

    @classmethod
    def of_values(cls, values: Floats) -> "OnScales":
        """For magnitudes whose reports are not at hand."""
        return cls(
            values,
            np.zeros(values.shape, np.int64),
            np.ones(len(values), bool),
            values * np.nan,
            np.full(len(values), np.nan),
        )


def pick_one_per_scale(
    magnitudes: Magnitudes, scales: Scales, moment_constant: float = IASPEI_CONSTANT
) -> OnScales:
    """The scale's first candidate that is present. Among repeats: the one that its source prefers, then most
    stations, then the agency's own catalogue over a copy in another, then the leading report, then the
    one listed last.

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
        ~magnitudes.is_preferred[candidate],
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
    picked = take(values, rows, np.nan)
    picked[_copies(magnitudes, scales, rows, picked)] = np.nan
    any_reported = np.bincount(magnitudes.event, minlength=shape[0]) > 0
    errors = take(_errors_of_mw(magnitudes, scales, values), rows, np.nan)
    return OnScales(picked, rows, any_reported, errors, seconds=np.full(shape[0], np.nan))


def _copies(magnitudes: Magnitudes, scales: Scales, rows: Ints, picked: Floats) -> Flags:
    """Which picks may repeat the event's direct Mw: the moment behind it, and an Mw of just any agency.

    Lists pass on GCMT's and NEIC's values under their own name, and nothing marks them as copies.
    """
    may_copy = np.zeros((len(magnitudes.labels) + 1, len(scales.names)), bool)
    for index, label in enumerate(magnitudes.labels):
        may_copy[index, scales.may_copy(label)] = True
    copies, is_moment = np.zeros(rows.shape, bool), magnitudes.is_moment
    for column, below in scales.direct.items():
        events = np.flatnonzero(picked[:, column] < below)
        theirs = rows[events]
        report = magnitudes.precedence[theirs]
        is_same = (report == report[:, [column]]) & (
            abs(picked[events] - picked[events][:, [column]]) <= _SAME_MW
        )
        copies[events] |= is_same & is_moment[theirs]
        copies[events] |= may_copy[take(magnitudes.label, theirs, -1), np.arange(rows.shape[1])]
    copies[:, list(scales.direct)] = False
    return copies


def _errors_of_mw(magnitudes: Magnitudes, scales: Scales, values: Floats) -> Floats:
    """The σ that each Mw's source states. A moment has that of the Mw which its report makes of it."""
    is_mw = np.array([label.mag_type in scales.mw_types for label in magnitudes.labels], bool)
    errors = np.where(is_mw[magnitudes.label] & (magnitudes.error < _LARGEST_ERROR), magnitudes.error, np.nan)
    stated, moments = np.flatnonzero(np.isfinite(errors)), np.flatnonzero(magnitudes.is_moment)
    if len(stated) and len(moments):
        key = magnitudes.event * (int(magnitudes.precedence.max()) + 1) + magnitudes.precedence
        reports, report = np.unique(key, return_inverse=True)
        widest = take(stated, best_in_group(report[stated], len(reports), -errors[stated]), -1)[
            report[moments]
        ]
        is_same = abs(take(values, widest, np.nan) - values[moments]) <= _SAME_MW
        errors[moments[is_same]] = errors[widest[is_same]]
    return errors


def _gaps_to_stated_mw(values: Floats, is_moment: Flags, cell: Ints, keys: Sequence[NDArray[Any]]) -> Floats:
    """How far each moment's Mw is from the first stated Mw of its event and scale; else 0."""
    cells, group = np.unique(cell[is_moment], return_inverse=True)
    stated = np.flatnonzero(~is_moment & np.isin(cell, cells))
    first = best_in_group(np.searchsorted(cells, cell[stated]), len(cells), *(key[stated] for key in keys))
    gaps = np.zeros(len(values))
    gaps[is_moment] = np.nan_to_num(np.abs(values[is_moment] - take(values[stated], first, np.nan)[group]))
    return gaps
