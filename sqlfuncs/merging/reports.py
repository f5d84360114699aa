"""A report as linking sees it, and the order among the reports of one event."""

import math
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Texts

# The product whose ids may be anybody's.
TABLE = "table"
# The longest that the period of each precision can be. A time with seconds is taken as an instant.
PERIOD_S = {"minute": 60.0, "hour": 3600.0, "day": 86400.0, "month": 31 * 86400.0, "year": 366 * 86400.0}

_LEADING_CATALOGUES = {name: rank for rank, name in enumerate(("ISC", "ISC-EHB", "EHB", "ISC-GEM", "NEIC"))}
_BULLETINS = ("isf", "ndk")
_FULLEST_PRODUCTS = {name: rank for rank, name in enumerate((*_BULLETINS, "quakeml", "comcat", "isc-csv"))}


class Report(NamedTuple):
    report_id: int
    source_id: int
    line: int
    catalogue: str  # with today's aliases applied, as are the issuers
    product: str
    agency_event_id: str | None
    time: float  # the start of its period
    span_s: float
    latitude: float  # NaN where it has no position
    longitude: float
    updated: float  # NaN where the agency gives none
    is_provisional: bool
    is_withdrawn: bool
    ids: tuple[tuple[str, str], ...]  # issuer and id, its own first

    @property
    def network(self) -> str:
        """Which of ComCat's networks gave the id. Each of them has its own for the same earthquake."""
        code = (self.agency_event_id or "")[:2]
        return code if self.catalogue == "NEIC" and self.product != TABLE and code.isalpha() else ""

    @property
    def place(self) -> tuple[float, float]:
        """The position in a form that sorts and compares, which NaN does not."""
        return (-999.0, -999.0) if math.isnan(self.latitude) else (self.latitude, self.longitude)


def precedence(report: Report) -> tuple[object, ...]:
    """Sorts the most authoritative, newest and fullest report first, and is the same in any load order."""
    return (
        _LEADING_CATALOGUES.get(report.catalogue, 9),
        report.product == TABLE,
        report.catalogue,
        report.is_provisional,
        report.product not in _BULLETINS,
        math.inf if math.isnan(report.updated) else -report.updated,
        _FULLEST_PRODUCTS.get(report.product, 9),
        report.product,
        report.time,
        report.agency_event_id or "",
        report.place,
        -report.line,
    )


def period_lengths(start: Floats, precision: Texts) -> Floats:
    """In seconds, by the calendar.

    >>> period_lengths(np.array([31 * 86400.0] * 2), np.array(["month", "second"], object)) / 86400
    array([28.,  0.])
    """
    lengths = np.zeros(len(start))
    for name in PERIOD_S.keys() & set(precision.tolist()):
        rows = precision == name
        lengths[rows] = PERIOD_S[name]
        if unit := {"month": "M8[M]", "year": "M8[Y]"}.get(name):
            # A day later, since a local month may start on the last day of a month in UTC.
            period = (start[rows] + 86400).astype("i8").astype("M8[s]").astype(unit)
            lengths[rows] = ((period + 1).astype("M8[s]") - period.astype("M8[s]")).astype("i8")
    return lengths
