"""QuakeML 1.2: for each event, the preferred origin and the catalogue's Mw."""

import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from wadati.export.rows import AGENCY, Event
from wadati.markup import xml_text

ID_PREFIX = "smi:local/wadati"
HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">\n'
    f'<eventParameters publicID="{ID_PREFIX}/catalog">\n'
)
TAIL = "</eventParameters>\n</q:quakeml>\n"
_CREATION = f"<creationInfo><agencyID>{AGENCY}</agencyID></creationInfo>"
# The standard's event types that bulletins use. Any other word is kept in a comment.
EVENT_TYPES = {
    *("earthquake", "induced or triggered event", "not existing", "anthropogenic event", "other event"),
    *("explosion", "chemical explosion", "experimental explosion", "mining explosion", "nuclear explosion"),
    *("quarry blast", "rock burst", "collapse", "mine collapse", "landslide", "meteorite", "sonic boom"),
    *("ice quake", "volcanic eruption"),
}


def quantity(tag: str, value: object, uncertainty: float | None = None) -> str:
    error = "" if uncertainty is None else f"<uncertainty>{uncertainty}</uncertainty>"
    return f"<{tag}><value>{value}</value>{error}</{tag}>"


def _comments(event: Event, *columns: str) -> Iterator[str]:
    """What QuakeML has no element for, as "column: value"."""
    for column in columns:
        if (value := getattr(event, column)) is not None:
            yield f"<comment><text>{column}: {xml_text(value)}</text></comment>"


def _origin(event: Event) -> Iterator[str]:
    origin_id = f"{ID_PREFIX}/origin/{event.event_id}"
    yield f'<preferredOriginID>{origin_id}</preferredOriginID><origin publicID="{origin_id}">'
    yield quantity("time", event.iso_time)
    yield quantity("latitude", event.latitude) + quantity("longitude", event.longitude)
    if event.depth_km is not None:
        error_m = round(event.depth_error_km * 1000, 3) if event.depth_error_km else None
        yield quantity("depth", round(event.depth_km * 1000, 3), error_m)
    if event.depth_source == "pP":
        yield "<depthType>constrained by depth phases</depthType>"
    elif event.depth_fixed_inferred:
        yield "<comment><text>depth_fixed_inferred: true</text></comment>"
    elif event.depth_fixed:
        yield "<depthType>operator assigned</depthType>"
    yield from _comments(event, "depth_source")
    if event.time_precision != "second":
        yield from _comments(event, "time_precision")
    yield f"{_CREATION}</origin>"


def _magnitude(event: Event) -> Iterator[str]:
    magnitude_id = f"{ID_PREFIX}/magnitude/{event.event_id}"
    recipe = re.sub(r"[^A-Za-z0-9_.-]", "_", event.recipe)
    yield f'<preferredMagnitudeID>{magnitude_id}</preferredMagnitudeID><magnitude publicID="{magnitude_id}">'
    yield quantity("mag", event.mw, event.mw_sigma)
    yield f"<type>Mw</type><originID>{ID_PREFIX}/origin/{event.event_id}</originID>"
    yield from _comments(event, "mw_source")
    yield f"<methodID>{ID_PREFIX}/recipe/{recipe}/{event.mw_basis}</methodID>{_CREATION}</magnitude>"


def _reported_type(event: Event) -> str:
    return (event.event_type or "").lower().replace("_", " ")


def type_of(event: Event) -> str:
    """The event's type, in the standard's words."""
    if (word := _reported_type(event)) in EVENT_TYPES:
        return word
    return "earthquake" if event.is_earthquake else "other event"


def _event(event: Event) -> Iterator[str]:
    yield f"<type>{type_of(event)}</type>"
    if _reported_type(event) not in EVENT_TYPES:
        yield from _comments(event, "event_type")
    if event.place:
        yield f"<description><text>{xml_text(event.place)}</text><type>region name</type></description>"
    yield from _comments(event, "agency_event_id", "region", "tectonic_class", "mw_note")
    yield from _origin(event)
    if event.mw is not None:
        yield from _magnitude(event)


def event_xml(event: Event, more: Iterable[str] = ()) -> str:
    """`more` holds further elements of the event, as XML."""
    inside = "".join([*_event(event), *more])
    return f'<event publicID="{ID_PREFIX}/event/{event.event_id}">{inside}{_CREATION}</event>\n'


def write_quakeml(file: TextIO, events: Iterable[Event]) -> None:
    file.write(HEAD)
    file.writelines(map(event_xml, events))
    file.write(TAIL)
