"""The two forms of a reply: QuakeML, with what the agencies reported if asked, and the standard's table."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from wadati.export import quakeml
from wadati.export.quakeml import ID_PREFIX, quantity
from wadati.export.rows import AGENCY, iso_time
from wadati.markup import xml_text
from wadati.service.events import Found

_TEXT_HEAD = (
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude|"
    "MagAuthor|EventLocationName|EventType\n"
)
_BREAKS_A_ROW = re.compile(r"[|\x00-\x1f\x7f-\x9f\u2028\u2029]")
_REJECTED = "<evaluationStatus>rejected</evaluationStatus>"


class Format(NamedTuple):
    media_type: str
    head: str
    event: Callable[[Found, str], str]  # also given the catalogue's name
    tail: str


def _row(found: Found, catalog: str) -> str:
    event = found.event
    magnitude = ("", "", "") if event.mw is None else ("Mw", event.mw, AGENCY)
    cells = (
        *(event.event_id, event.iso_time.removesuffix("Z"), event.latitude, event.longitude, event.depth_km),
        *(AGENCY, catalog, AGENCY, event.event_id, *magnitude, event.place, quakeml.type_of(event)),
    )
    return "|".join("" if cell is None else _BREAKS_A_ROW.sub(" ", str(cell)) for cell in cells) + "\n"


def _element(tag: str, value: object) -> str:
    return "" if value is None else f"<{tag}>{value}</{tag}>"


def _metres(km: float | None) -> float | None:
    return None if km is None else round(km * 1000, 3)


def _by(agency: str) -> str:
    return f"<creationInfo><agencyID>{xml_text(agency[:64])}</agencyID></creationInfo>"


def _origin(origin: Any, public_id: str) -> Iterator[str]:
    yield f'<origin publicID="{public_id}">'
    yield quantity("time", iso_time(origin.time), origin.time_error_s)
    yield quantity("latitude", origin.latitude) + quantity("longitude", origin.longitude)
    if origin.depth_km is not None:
        yield quantity("depth", _metres(origin.depth_km), _metres(origin.depth_error_km))
    if origin.depth_fixed and not origin.depth_fixed_inferred:
        yield "<depthType>operator assigned</depthType>"
    yield _element("type", "centroid" if origin.is_centroid else "hypocenter")
    quality = (
        _element("usedPhaseCount", origin.n_phases)
        + _element("usedStationCount", origin.n_stations)
        + _element("standardError", origin.rms_s)
        + _element("azimuthalGap", origin.gap_deg)
    )
    ellipse = (
        _element("minHorizontalUncertainty", _metres(origin.semi_minor_km))
        + _element("maxHorizontalUncertainty", _metres(origin.semi_major_km))
        + _element("azimuthMaxHorizontalUncertainty", origin.ellipse_strike_deg)
    )
    yield _element("quality", quality or None) + _element("originUncertainty", ellipse or None)
    yield f"{_REJECTED * origin.is_rejected}{_by(origin.agency)}</origin>"


def _magnitude(magnitude: Any, public_id: str, origin_id: str | None) -> Iterator[str]:
    yield f'<magnitude publicID="{public_id}">{quantity("mag", magnitude.value, magnitude.error)}'
    yield _element("type", xml_text(magnitude.mag_type[:32]) or "M")  # the standard's word for no type
    yield _element("originID", origin_id) + _element("stationCount", magnitude.n_stations)
    yield f"{_REJECTED * magnitude.is_rejected}{_by(magnitude.agency)}</magnitude>"


def _reported(found: Found) -> Iterator[str]:
    """QuakeML can hold neither an origin without a position nor a magnitude that is only a limit."""
    event_id = found.event.event_id
    origin_ids = {}
    for number, origin in enumerate(found.origins, 1):
        if origin.latitude is not None:
            public_id = f"{ID_PREFIX}/origin/{event_id}/{number}"
            if origin.agency_origin_id:
                origin_ids[origin.report_id, origin.agency_origin_id] = public_id
            yield from _origin(origin, public_id)
    for number, magnitude in enumerate(found.magnitudes, 1):
        if magnitude.bound is None:
            origin_id = origin_ids.get((magnitude.report_id, magnitude.agency_origin_id))
            yield from _magnitude(magnitude, f"{ID_PREFIX}/magnitude/{event_id}/{number}", origin_id)


def _event(found: Found, _catalog: str) -> str:
    return quakeml.event_xml(found.event, _reported(found))


FORMATS = {
    "xml": Format("application/xml", quakeml.HEAD, _event, quakeml.TAIL),
    "text": Format("text/plain; charset=utf-8", _TEXT_HEAD, _row, ""),
}
