"""What was understood of a general table, in words for the person who loads it."""

from datetime import UTC, datetime
from typing import NamedTuple

from wadati.loader.records import Report
from wadati.loader.tables.date_order import ORDER_NAMES
from wadati.loader.tables.layout import MagnitudeColumn
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.times import TIME_FIELDS

_FIRST_FIELDS = ("latitude", "longitude", "lat_lon", "lon_lat", "depth", "mag", "mag_type")
_SHOWN_TO = {"year": 4, "month": 7, "day": 10, "hour": 13, "minute": 16}


class Understanding(NamedTuple):
    columns: dict[str, str]  # by field
    column_numbers: dict[str, int]  # from 1, as --column takes them
    time_zone: str
    units: dict[str, str]
    first_event: str | None
    utc_offset_hours: float | None  # of the zone that --time-zone would replace; None where it would not


def understanding(reader: TableReader, first: Report | None) -> Understanding:
    fields, zone = reader.columns, reader.times.zone
    columns = {
        "time": ", ".join(map(str, sorted({fields[field] for field in TIME_FIELDS if field in fields})))
    }
    columns |= {field: str(fields[field]) for field in _FIRST_FIELDS if field in fields}
    for scale in reader.scales:
        label = f"mag:{scale.mag_type}" if scale.mag_type else "mag"
        columns[label] = ", ".join(filter(None, [columns.get(label), _scale_in_words(scale)]))
    columns |= {field: str(fields[field]) for field in fields if field not in (*columns, *TIME_FIELDS)}
    units = {}
    if "depth" in fields:
        units["depth"] = reader.places.depth_unit
    if reader.moments.column:
        units["moment"] = f"{reader.moments.nm_per_unit:g} N·m"
    if reader.times.count or reader.times.order.used:
        units["dates"] = (
            reader.times.count.value if reader.times.count else ORDER_NAMES[reader.times.order.used or ""]
        )
    offset = None if zone.is_in_cells else zone.tzinfo.utcoffset(None)
    hours = None if offset is None else offset.total_seconds() / 3600
    return Understanding(
        columns,
        {field: column.position + 1 for field, column in fields.items()},
        zone.basis if zone.is_in_cells and zone.tzinfo is UTC else f"{zone.tzinfo}, {zone.basis}",
        units,
        _event_in_words(first) if first else None,
        hours,
    )


def _scale_in_words(scale: MagnitudeColumn) -> str:
    return f"{scale.column} ± {scale.error}" if scale.error else str(scale.column)


def _event_in_words(report: Report) -> str:
    origin = report.origins[0]
    parts = [_time_in_words(origin.time, origin.time_precision)]
    if origin.latitude is not None and origin.longitude is not None:
        north, east = "NS"[origin.latitude < 0], "EW"[origin.longitude < 0]
        parts.append(f"{abs(origin.latitude):.7g}°{north} {abs(origin.longitude):.7g}°{east}")
    parts.append("no depth" if origin.depth_km is None else f"{origin.depth_km:g} km deep")
    sizes = [f"{each.mag_type or 'magnitude'} {each.bound or ''}{each.value:g}" for each in report.magnitudes]
    return f"line {report.line}: {', '.join(parts + (sizes[:8] or ['no magnitude']))}"


def _time_in_words(time: datetime, precision: str) -> str:
    text = time.replace(tzinfo=None).isoformat(" ", "milliseconds").removesuffix(".000")
    return text[: _SHOWN_TO.get(precision)] + {"hour": "h UTC", "minute": " UTC", "second": " UTC"}.get(
        precision, ""
    )
