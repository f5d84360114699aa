"""The catalogue CSV of OpenQuake's Hazard Modeller's Toolkit."""

import csv
from collections.abc import Iterable, Iterator
from typing import TextIO

from wadati.export.rows import AGENCY, Event

# hmtk's depth bootstrap fails on an error that is empty or zero. These two are our choice.
ASSUMED_ERROR_KM = 10
ASSUMED_ERROR_IF_FIXED_KM = 25
_TIME_ERROR_S = {"year": 366 * 86400, "month": 31 * 86400, "day": 86400, "hour": 3600, "minute": 60}
_HEADER = (
    "eventID,Agency,year,month,day,hour,minute,second,timeError,longitude,latitude,"
    "SemiMajor90,SemiMinor90,ErrorStrike,depth,depthError,magnitude,sigmaMagnitude,magnitudeType,comment"
)


def assumed_depth_error(event: Event) -> int | None:
    if event.depth_km is None or event.depth_error_km:
        return None
    return ASSUMED_ERROR_IF_FIXED_KM if event.depth_fixed else ASSUMED_ERROR_KM


def _remarks(event: Event) -> Iterator[str]:
    """Our own words come first, so that no spreadsheet takes a file's text for a formula."""
    yield f"{event.mw_basis} Mw from {event.mw_source}"
    if event.tectonic_class:
        yield event.tectonic_class
    if event.time_precision != "second":
        yield f"time known to the {event.time_precision}"
    if assumed_depth_error(event):
        yield "depthError assumed"
    if not event.is_earthquake:
        yield "not an earthquake"


def write_hmtk(file: TextIO, events: Iterable[Event]) -> None:
    writer = csv.DictWriter(file, _HEADER.split(","), lineterminator="\n")
    writer.writeheader()
    for event in events:
        writer.writerow(
            {
                "eventID": event.event_id,
                "Agency": AGENCY,
                **{part: getattr(event.time, part) for part in ("year", "month", "day", "hour", "minute")},
                "second": event.seconds,
                "timeError": _TIME_ERROR_S.get(event.time_precision),
                "longitude": event.longitude,
                "latitude": event.latitude,
                "depth": event.depth_km,
                "depthError": assumed_depth_error(event) or event.depth_error_km,
                "magnitude": event.mw,
                "sigmaMagnitude": event.mw_sigma,
                "magnitudeType": "Mw",
                "comment": " | ".join(_remarks(event)),
            }
        )
