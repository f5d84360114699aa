"""The plain formats: CSV, GeoJSON and ZMAP."""

import csv
import json
from calendar import isleap
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import TextIO

from wadati.export.rows import Event

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def as_plain_text(text: str) -> str:
    """With an apostrophe in front, where a spreadsheet would run it as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return as_plain_text(value) if isinstance(value, str) else value


def write_csv(file: TextIO, events: Iterable[Event]) -> None:
    writer = csv.writer(file)
    writer.writerow(Event._fields)
    writer.writerows(map(_cell, (event._asdict() | {"time": event.iso_time}).values()) for event in events)


def write_geojson(file: TextIO, events: Iterable[Event]) -> None:
    """Points have no third coordinate: the standard reads it as height in metres, and USGS as depth in km."""
    file.write('{"type": "FeatureCollection", "features": [')
    for number, event in enumerate(events):
        point = {"type": "Point", "coordinates": [event.longitude, event.latitude]}
        feature = {
            "type": "Feature",
            "id": event.event_id,
            "geometry": point if event.has_epicentre else None,
            "properties": event._asdict() | {"time": event.iso_time},
        }
        file.write((",\n" if number else "\n") + json.dumps(feature, ensure_ascii=False, allow_nan=False))
    file.write("\n]}\n")


def _decimal_year(time: datetime) -> str:
    share = (time - datetime(time.year, 1, 1, tzinfo=UTC)) / timedelta(days=365 + isleap(time.year))
    # The last instants of a year must not round up into the next.
    return f"{time.year + min(share, 1 - 1e-12):.12f}"


def write_zmap(file: TextIO, events: Iterable[Event]) -> None:
    for event in events:
        time = event.time
        columns = (
            *(event.longitude, event.latitude, _decimal_year(time), time.month, time.day),
            *(event.mw, event.depth_km, time.hour, time.minute, event.seconds),
        )
        file.write("\t".join("NaN" if value is None else str(value) for value in columns) + "\n")
