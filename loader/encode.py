"""Records as the bytes of binary COPYs."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from io import BytesIO
from typing import Any, NamedTuple

import psycopg
from psycopg.copy import Copy, FileWriter

from wadati.loader.records import BadRecord, Magnitude, Mechanism, Moment, Origin, Report

# Each table's columns, in the order in which its rows are made below.
COLUMNS = {
    "report": (
        *("report_id", "source_id", "line", "catalogue", "product", "agency_event_id", "time", "latitude"),
        *("longitude", "place", "event_type", "is_earthquake", "updated"),
        *("time_precision", "is_provisional", "is_withdrawn"),
    ),
    "identifier": ("report_id", "position", "time", "issuer", "agency_event_id"),
    "origin": ("report_id", "position", *Origin._fields),
    "magnitude": ("report_id", "position", *Magnitude._fields),
    "moment": ("report_id", "position", *Moment._fields),
    "mechanism": ("report_id", "position", *Mechanism._fields),
    "refused_record": ("source_id", "position", "line", "field", "value", "reason", "record"),
}


class Chunk(NamedTuple):
    report_ids: range
    data: dict[str, bytes]  # by table


class Encoder:
    """Numbers one file's records, and counts them."""

    def __init__(
        self,
        connection: psycopg.Connection[Any],
        source_id: int,
        first_id: int,
        canonical: Callable[[str], str],
    ) -> None:
        self.counts: Counter[str] = Counter(dict.fromkeys(COLUMNS, 0))
        self._cursor = connection.cursor()
        self._source_id = source_id
        self._next_id = first_id
        self._canonical = canonical
        self._types = {table: _column_types(connection, table) for table in COLUMNS}

    def encode(self, records: Iterable[Report | BadRecord]) -> Chunk:
        """Sends nothing, so the connection may be busy meanwhile.

        Each record is written as it comes and then freed, which keeps the work in the processor's cache.
        """
        first_id, before = self._next_id, self.counts.copy()
        buffers = {table: BytesIO() for table in COLUMNS}
        with ExitStack() as stack:
            writers: dict[str, Callable[[Sequence[Any]], None]] = {}
            for table, buffer in buffers.items():
                copy = stack.enter_context(Copy(self._cursor, binary=True, writer=FileWriter(buffer)))
                copy.set_types(self._types[table])
                writers[table] = copy.write_row
            for record in records:
                if isinstance(record, Report):
                    self._write_report(record, writers)
                else:
                    writers["refused_record"]((self._source_id, self.counts["refused_record"], *record))
                    self.counts["refused_record"] += 1
        written = self.counts - before
        return Chunk(range(first_id, self._next_id), {table: buffers[table].getvalue() for table in written})

    def _write_report(self, report: Report, writers: dict[str, Callable[[Sequence[Any]], None]]) -> None:
        report_id, counts = self._next_id, self.counts
        self._next_id += 1
        origin = _matching_origin(report.origins)
        writers["report"](
            (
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
                origin.time_precision,
                report.is_provisional,
                report.is_withdrawn,
            )
        )
        counts["report"] += 1
        identifiers = [(origin.time, self._canonical(issuer), given) for issuer, given in report.identifiers]
        parts: dict[str, list[Any]] = {
            "identifier": identifiers,
            "origin": report.origins,
            "magnitude": report.magnitudes,
            "moment": report.moments,
            "mechanism": report.mechanisms,
        }
        for table, rows in parts.items():
            write = writers[table]
            for position, row in enumerate(rows):
                write((report_id, position) + row)  # noqa: RUF005  (faster than unpacking)
            counts[table] += len(rows)


def _matching_origin(origins: list[Origin]) -> Origin:
    """The origin that is matched: a hypocentre if there is one, as a centroid can be a minute late."""
    last = origins[-1]
    if last.is_preferred and not (last.is_centroid or last.is_rejected) and last.latitude is not None:
        return last
    return min(
        reversed(origins),
        key=lambda one: (one.latitude is None, one.is_rejected, one.is_centroid, not one.is_preferred),
    )


def _column_types(connection: psycopg.Connection[Any], table: str) -> list[int]:
    query = "SELECT attname, atttypid FROM pg_attribute WHERE attrelid = ('wadati.' || %s)::regclass"
    types = dict(connection.execute(query, (table,)).fetchall())
    return [types[name] for name in COLUMNS[table]]
