"""The catalogue out, in the formats of other tools."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

from wadati.connection import Connection
from wadati.export import hmtk, quakeml, text
from wadati.export.cautions import CAUTIONS
from wadati.export.query import write_query
from wadati.export.rows import Event
from wadati.export.stored_events import selected_events
from wadati.files import replacing
from wadati.selection import Selection

_TEXT_WRITERS = {
    "csv": text.write_csv,
    "geojson": text.write_geojson,
    "quakeml": quakeml.write_quakeml,
    "hmtk": hmtk.write_hmtk,
    "zmap": text.write_zmap,
}
FORMATS = (*_TEXT_WRITERS, "gpkg")
# The first that fits decides.
ENDINGS = {
    ".hmtk.csv": "hmtk",
    ".hmtk": "hmtk",
    ".csv": "csv",
    ".geojson": "geojson",
    ".json": "geojson",
    ".gpkg": "gpkg",
    ".xml": "quakeml",
    ".quakeml": "quakeml",
    ".qml": "quakeml",
    ".zmap": "zmap",
}


class Written(NamedTuple):
    n_events: int
    cautions: list[str]


def format_of(path: Path) -> str | None:
    return next((name for ending, name in ENDINGS.items() if path.name.lower().endswith(ending)), None)


def export(
    connection: Connection,
    path: Path | None,
    file_format: str,
    selection: Selection,
    recipe: str | None = None,
) -> Written:
    """Write the file whole or not at all. Without a path, a text format goes to standard output."""
    counts = dict.fromkeys(CAUTIONS.get(file_format, []), 0)
    n_written = 0

    def writable(events: Iterable[Event]) -> Iterator[Event]:
        nonlocal n_written
        for event in events:
            for caution in counts:
                if caution.applies(event):
                    counts[caution] += 1
                    if caution.leaves_out:
                        break
            else:
                n_written += 1
                yield event

    with selected_events(connection, selection, recipe) as events:
        if file_format == "gpkg" and path:
            from wadati.export.geopackage import write_geopackage  # its style brings in Jinja and NumPy

            with replacing(path) as partial:
                write_geopackage(partial, writable(events))
        else:
            with _text_output(path) as file:
                _TEXT_WRITERS[file_format](file, writable(events))
    return Written(n_written, [caution.message.format(f"{n:,}") for caution, n in counts.items() if n])


def export_query(connection: Connection, path: Path | None, query: str) -> int:
    """Write the query's rows as CSV, and return their number. The connection is left read-only."""
    with _text_output(path) as file:
        return write_query(file, connection, query)


@contextmanager
def _text_output(path: Path | None) -> Iterator[TextIO]:
    if path is None:
        output = io.TextIOWrapper(sys.stdout.buffer, "utf-8", newline="")
        try:
            yield output
        finally:
            output.detach()  # flushes, and leaves standard output open
    else:
        with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
            yield file
