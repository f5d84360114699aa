"""A GeoPackage with a spatial index and a QGIS style. It is a SQLite file, so GDAL is not needed."""

import sqlite3
import struct
from collections.abc import Iterable
from contextlib import closing
from importlib import resources
from pathlib import Path

from wadati.export.rows import Event
from wadati.qgis.styles import EVENTS, qml

# GeoPackage's header (magic, version, little-endian flag, SRID), then a well-known-binary point.
_POINT = struct.Struct("<2sBBiBIdd")
_INSERT = f"INSERT INTO events (geom, {', '.join(Event._fields)}) VALUES (?{', ?' * len(Event._fields)})"
_INDEX = """
    INSERT INTO rtree_events_geom
    SELECT fid, longitude, longitude, latitude, latitude FROM events WHERE geom IS NOT NULL;
    UPDATE gpkg_contents SET (min_x, min_y, max_x, max_y) =
        (SELECT min(longitude), min(latitude), max(longitude), max(latitude) FROM events)
    WHERE table_name = 'events';
"""

# The standard's triggers keep the index right when a GIS edits the layer. That GIS supplies ST_MinX etc.
_PRESENT = "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))"
_ADD = (
    "INSERT OR REPLACE INTO rtree_events_geom"
    " VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom));"
)
_REMOVE = "DELETE FROM rtree_events_geom WHERE id = OLD.fid;"
_TRIGGERS = {
    "insert": ("INSERT", _PRESENT, _ADD),
    "update1": ("UPDATE OF geom", f"OLD.fid = NEW.fid AND {_PRESENT}", _ADD),
    "update2": ("UPDATE OF geom", f"OLD.fid = NEW.fid AND NOT {_PRESENT}", _REMOVE),
    "update3": ("UPDATE", f"OLD.fid != NEW.fid AND {_PRESENT}", _REMOVE + _ADD),
    "update4": ("UPDATE", f"OLD.fid != NEW.fid AND NOT {_PRESENT}", _REMOVE),
    "delete": ("DELETE", "OLD.geom NOT NULL", _REMOVE),
}


def _row(event: Event) -> tuple[object, ...]:
    point = None
    if event.has_epicentre:
        point = _POINT.pack(b"GP", 0, 1, 4326, 1, 1, event.longitude, event.latitude)
    time = event.iso_time[:23] + "Z"  # the standard has milliseconds
    return point, *(event._asdict() | {"time": time}).values()


def write_geopackage(path: Path, events: Iterable[Event]) -> None:
    try:
        with closing(sqlite3.connect(path)) as package:
            # The file is thrown away on failure, so it needs no journal.
            package.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
            package.executescript(
                (resources.files("wadati.export") / "data/geopackage.sql").read_text("utf-8")
            )
            package.executemany(_INSERT, map(_row, events))
            package.execute(
                "INSERT INTO layer_styles (styleName, styleQML, useAsDefault) VALUES ('Wadati', ?, 1)",
                [qml(EVENTS)],
            )
            package.executescript(_INDEX)
            for name, (change, condition, action) in _TRIGGERS.items():
                package.execute(
                    f"CREATE TRIGGER rtree_events_geom_{name} AFTER {change} ON events"
                    f" WHEN {condition} BEGIN {action} END"
                )
            package.commit()
    except sqlite3.OperationalError as error:  # such as a full disk
        raise OSError(str(error)) from error
