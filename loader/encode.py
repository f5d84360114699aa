"""Records as the rows of binary COPYs. It needs no connection, so a worker process can do it.

A row is made without its report's id, which is known only once the file's turn has come.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import chain, repeat
from struct import Struct
from typing import Any, NamedTuple, get_args, get_type_hints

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

# PostgreSQL's binary format: each value follows its length, and a time counts microseconds from 2000.
_HEADER, _TRAILER, _NULL = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff", b"\xff\xff\xff\xff"
_EPOCH, _MICROSECOND = datetime(2000, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
_length, _row_start = Struct(">i").pack, Struct(">hiq").pack
_bool, _int4, _int8, _float8 = (Struct(f">i{code}").pack for code in "?iqd")
_WRITERS: dict[type, Callable[[Iterable[Any]], list[bytes]]] = {
    bool: lambda values: [_bool(1, x) for x in values],
    int: lambda values: [_NULL if x is None else _int4(4, x) for x in values],
    float: lambda values: [_NULL if x is None else _float8(8, x) for x in values],
    str: lambda values: [_NULL if x is None else _length(len(text := x.encode())) + text for x in values],
    datetime: lambda values: [_NULL if x is None else _int8(8, (x - _EPOCH) // _MICROSECOND) for x in values],
}
_SELDOM_REPEATED = {"line", "time", "latitude", "longitude"}
_TYPES = {
    table: {name: (*get_args(hint), hint)[0] for name, hint in get_type_hints(row).items()}
    for table, row in {"report": _ReportRow, **_PARTS}.items()
}


class Rows(NamedTuple):
    """One table's rows for some reports."""

    per_report: list[int]
    tails: list[bytes]  # each row after its report_id, and for a report after its source_id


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
    encoded = {"report": Rows([1] * len(own), _tails("report", own, repeat(b"")))}
    for table, lists in parts.items():
        sizes = list(map(len, lists))
        numbers = _WRITERS[int](range(max(sizes, default=0)))
        positions = chain.from_iterable([numbers[:size] for size in sizes])
        encoded[table] = Rows(sizes, _tails(table, list(chain.from_iterable(lists)), positions))
    return encoded


def copy_data(table: str, blocks: Sequence[Rows], report_ids: range, source_id: int) -> bytes:
    """What COPY reads, for consecutive blocks of reports."""
    n_columns, source = len(COLUMNS[table]), _int4(4, source_id) if table == "report" else b""
    starts = [_row_start(n_columns, 8, report_id) + source for report_id in report_ids]
    sizes = chain.from_iterable(block.per_report for block in blocks)
    tails = list(chain.from_iterable(block.tails for block in blocks))
    pieces = [_HEADER] * (2 * len(tails) + 1)
    pieces[1::2], pieces[2::2] = chain.from_iterable(map(repeat, starts, sizes)), tails
    pieces.append(_TRAILER)
    return b"".join(pieces)


def _tails(table: str, rows: list[Any], first_column: Iterable[bytes]) -> list[bytes]:
    """A column at a time, since most columns hold few distinct values, or only one."""
    if not rows:
        return []
    columns, constant = [first_column], b""
    for (name, kind), values in zip(_TYPES[table].items(), zip(*rows, strict=True), strict=True):
        write = _WRITERS[kind]
        if name in _SELDOM_REPEATED:
            written: Iterable[bytes] = write(values)
        elif values[0] == values[-1] and values.count(values[0]) == len(values):
            constant += write(values[:1])[0]
            continue
        else:
            distinct = set(values)
            written = map(dict(zip(distinct, write(distinct), strict=True)).__getitem__, values)
        columns += [repeat(constant), written] if constant else [written]
        constant = b""
    return list(map(b"".join, zip(*columns, repeat(constant), strict=False)))


def _matching_origin(origins: list[Origin]) -> Origin:
    """The origin that is matched: a hypocentre if there is one, as a centroid can be a minute late."""
    last = origins[-1]
    if last.is_preferred and not (last.is_centroid or last.is_rejected) and last.latitude is not None:
        return last
    return min(
        reversed(origins),
        key=lambda one: (one.latitude is None, one.is_rejected, one.is_centroid, not one.is_preferred),
    )
