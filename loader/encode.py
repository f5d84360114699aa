"""Reports as the bytes of a binary COPY."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from io import BytesIO
from typing import Any, NamedTuple

import psycopg
from psycopg.copy import Copy, FileWriter

from wadati.loader.records import Magnitude, Moment, Origin, Report

# Each table's columns, in the order in which its rows are made below.
COLUMNS = {
    "report": (
        *("report_id", "source_id", "line", "catalogue", "product", "agency_event_id", "time", "latitude"),
        *("longitude", "place", "event_type", "is_earthquake", "updated"),
    ),
    "identifier": ("report_id", "position", "time", "issuer", "agency_event_id"),
    "origin": ("report_id", "position", *Origin._fields),
    "magnitude": ("report_id", "position", *Magnitude._fields),
    "moment": ("report_id", "position", *Moment._fields),
}


class Rows(NamedTuple):
    table: str
    n: int
    data: bytes


class Encoder:
    def __init__(
        self, connection: psycopg.Connection[Any], source_id: int, canonical: Callable[[str], str]
    ) -> None:
        self._cursor = connection.cursor()
        self._source_id = source_id
        self._canonical = canonical
        self._types = {table: _column_types(connection, table) for table in COLUMNS}

    def encode(self, reports: Sequence[Report], first_id: int) -> list[Rows]:
        """Sends nothing, so the connection may be busy meanwhile."""
        numbered = [
            (report_id, report, _matching_origin(report))
            for report_id, report in enumerate(reports, first_id)
        ]
        canonical = self._canonical
        return [
            self._rows("report", self._report_rows(numbered)),
            self._rows(
                "identifier",
                (
                    (report_id, position, origin.time, canonical(issuer), agency_event_id)
                    for report_id, report, origin in numbered
                    for position, (issuer, agency_event_id) in enumerate(report.identifiers)
                ),
            ),
            self._rows("origin", _parts([report.origins for report in reports], first_id)),
            self._rows("magnitude", _parts([report.magnitudes for report in reports], first_id)),
            self._rows("moment", _parts([report.moments for report in reports], first_id)),
        ]

    def _report_rows(self, numbered: Iterable[tuple[int, Report, Origin]]) -> Iterator[tuple[object, ...]]:
        for report_id, report, origin in numbered:
            yield (
                report_id,
                self._source_id,
                report.line,
                self._canonical(report.catalogue),
                report.product,
                report.identifiers[0].agency_event_id if report.identifiers else None,
                origin.time,
                origin.latitude,
                origin.longitude,
                report.place,
                report.event_type,
                report.is_earthquake,
                report.updated,
            )

    def _rows(self, table: str, rows: Iterable[tuple[object, ...]]) -> Rows:
        buffer, n = BytesIO(), 0
        with Copy(self._cursor, binary=True, writer=FileWriter(buffer)) as copy:
            copy.set_types(self._types[table])
            for row in rows:
                copy.write_row(row)
                n += 1
        return Rows(table, n, buffer.getvalue())


def _parts(parts: Sequence[Sequence[tuple[object, ...]]], first_id: int) -> Iterator[tuple[object, ...]]:
    for report_id, records in enumerate(parts, first_id):
        for position, record in enumerate(records):
            yield (report_id, position, *record)


def _matching_origin(report: Report) -> Origin:
    """The origin that is matched: a hypocentre if there is one, as a centroid can be a minute late."""
    if len(report.origins) == 1:
        return report.origins[0]
    return min(
        reversed(report.origins),
        key=lambda origin: (origin.latitude is None, origin.is_centroid, not origin.is_preferred),
    )


def _column_types(connection: psycopg.Connection[Any], table: str) -> list[int]:
    query = "SELECT attname, atttypid FROM pg_attribute WHERE attrelid = ('wadati.' || %s)::regclass"
    types = dict(connection.execute(query, (table,)).fetchall())
    return [types[name] for name in COLUMNS[table]]
