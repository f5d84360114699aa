"""The catalogue out, in the formats of other tools."""

import io
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from wadati.connection import Connection
from wadati.export import quakeml, text
from wadati.export.rows import Event
from wadati.export.selection import selected_events
from wadati.files import replacing
from wadati.selection import Selection

_TEXT_WRITERS = {
    "csv": text.write_csv,
    "geojson": text.write_geojson,
    "quakeml": quakeml.write_quakeml,
    "hmtk": text.write_hmtk,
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


@dataclass
class Counts:
    written: int = 0
    without_epicentre: int = 0  # left out of QuakeML, whose origins must have one


def format_of(path: Path) -> str | None:
    return next((name for ending, name in ENDINGS.items() if path.name.lower().endswith(ending)), None)


def export(
    connection: Connection,
    path: Path | None,
    file_format: str,
    selection: Selection,
    recipe: str | None = None,
) -> Counts:
    """Write the file whole or not at all. Without a path, a text format goes to standard output."""
    counts = Counts()

    def counted(events: Iterable[Event]) -> Iterator[Event]:
        for event in events:
            if file_format == "quakeml" and not event.has_epicentre:
                counts.without_epicentre += 1
            else:
                counts.written += 1
                yield event

    with selected_events(connection, selection, recipe) as events:
        if path is None:
            output = io.TextIOWrapper(sys.stdout.buffer, "utf-8", newline="")
            try:
                _TEXT_WRITERS[file_format](output, counted(events))
            finally:
                output.detach()  # flushes, and leaves standard output open
        else:
            with replacing(path) as partial:
                _write_file(partial, file_format, counted(events))
    return counts


def _write_file(path: Path, file_format: str, events: Iterable[Event]) -> None:
    if file_format == "gpkg":
        from wadati.export.geopackage import write_geopackage  # its style brings in Jinja and NumPy

        write_geopackage(path, events)
    else:
        with path.open("w", encoding="utf-8", newline="") as file:
            _TEXT_WRITERS[file_format](file, events)
