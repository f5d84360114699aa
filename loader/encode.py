"""Records as the rows of binary COPYs. It needs no connection, so a worker process can do it.

A report's id is known only once its file's turn has come, so it is written into the finished rows.
"""

from array import array
from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import accumulate, chain, count, repeat
from operator import add
from struct import Struct
from typing import Any, NamedTuple, get_args, get_type_hints

from wadati.loader.binary_rows import binary_rows
from wadati.loader.records import Magnitude, Mechanism, Moment, Origin, Report


class _ReportRow(NamedTuple):
    line: int
    catalogue: str
    product: str
    agency_event_id: str | None
    time: datetime
    latitude: float | None
    longitude: float | None
    place: str | None
    event_type: str | None
    is_earthquake: bool
    updated: datetime | None
    time_precision: str
    is_provisional: bool
    is_withdrawn: bool


class _IdentifierRow(NamedTuple):
    time: datetime
    issuer: str
    agency_event_id: str


_PARTS: dict[str, Any] = {
    "identifier": _IdentifierRow,
    "origin": Origin,
    "magnitude": Magnitude,
    "moment": Moment,
    "mechanism": Mechanism,
}
# Each table's columns, in the order in which its rows are made.
COLUMNS: dict[str, tuple[str, ...]] = {
    "report": ("report_id", "source_id", *_ReportRow._fields),
    **{table: ("report_id", "position", *row._fields) for table, row in _PARTS.items()},
}

_TYPES = {
    table: [(*get_args(hint), hint)[0] for hint in get_type_hints(row).values()]
    for table, row in {"report": _ReportRow, **_PARTS}.items()
}
HEADER, TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
_row_start = Struct(">hiqii").pack  # the number of values, the report's id, and a position or the source
_write_id, _ID_AT = Struct(">q").pack_into, 6
_write_id_and_source = Struct(">qii").pack_into


class Rows(NamedTuple):
    """One table's rows for some reports."""

    per_report: list[int]
    data: bytearray
    ends: "array[int]"  # of each row


def encode(reports: Sequence[Report], canonical: Callable[[str], str]) -> dict[str, Rows]:
    """`canonical` spells a catalogue or an issuer, so that --agency USGS and ComCat's files name one."""
    matched = [_matching_origin(report.origins) for report in reports]
    own = [
        (
            report.line, canonical(report.catalogue), report.product,
            report.identifiers[0].agency_event_id if report.identifiers else None,
            origin.time, origin.latitude, origin.longitude, report.place, report.event_type,
            report.is_earthquake, report.updated, origin.time_precision, report.is_provisional,
            report.is_withdrawn,
        )
        for report, origin in zip(reports, matched, strict=True)
    ]  # fmt: skip
    parts: dict[str, list[list[Any]]] = {
        "identifier": [
            [(origin.time, canonical(issuer), given) for issuer, given in report.identifiers]
            for report, origin in zip(reports, matched, strict=True)
        ],
        "origin": [report.origins for report in reports],
        "magnitude": [report.magnitudes for report in reports],
        "moment": [report.moments for report in reports],
        "mechanism": [report.mechanisms for report in reports],
    }
    encoded = {"report": _rows("report", [[row] for row in own])}
    return encoded | {table: _rows(table, lists) for table, lists in parts.items()}


def numbered(table: str, rows: Rows, first_id: int, source_id: int) -> bytearray:
    """The rows' data, with the ids of their reports."""
    places = map(add, chain([0], rows.ends), repeat(_ID_AT))
    report_ids = chain.from_iterable(map(repeat, count(first_id), rows.per_report))
    if table == "report":
        written = map(
            _write_id_and_source, repeat(rows.data), places, report_ids, repeat(4), repeat(source_id)
        )
    else:
        written = map(_write_id, repeat(rows.data), places, report_ids)
    deque(written, maxlen=0)
    return rows.data


def _rows(table: str, by_report: list[list[Any]]) -> Rows:
    sizes = list(map(len, by_report))
    starts = [_row_start(len(COLUMNS[table]), 8, 0, 4, position) for position in range(max(sizes, default=0))]
    rows = binary_rows(
        chain.from_iterable([starts[:size] for size in sizes]), _TYPES[table], chain.from_iterable(by_report)
    )
    return Rows(sizes, bytearray().join(rows), array("q", accumulate(map(len, rows))))


def _matching_origin(origins: list[Origin]) -> Origin:
    """The origin that is matched: a hypocentre if there is one, as a centroid can be a minute late."""
    last = origins[-1]
    if last.is_preferred and not (last.is_centroid or last.is_rejected) and last.latitude is not None:
        return last
    return min(
        reversed(origins),
        key=lambda one: (one.latitude is None, one.is_rejected, one.is_centroid, not one.is_preferred),
    )
