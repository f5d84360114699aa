"""QuakeML 1.2: for each event, the preferred origin and the catalogue's Mw."""

import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from wadati.export.rows import AGENCY, Event
from wadati.markup import xml_text

_ID = "smi:local/wadati"
_CREATION = f"<creationInfo><agencyID>{AGENCY}</agencyID></creationInfo>"
# The standard's event types that bulletins use. Any other word is kept in a comment.
_EVENT_TYPES = {
    *("earthquake", "induced or triggered event", "not existing", "anthropogenic event", "other event"),
    *("explosion", "chemical explosion", "experimental explosion", "mining explosion", "nuclear explosion"),
    *("quarry blast", "rock burst", "collapse", "mine collapse", "landslide", "meteorite", "sonic boom"),
    *("ice quake", "volcanic eruption"),
}


def _quantity(tag: str, value: object, uncertainty: float | None = None) -> str:
    error = "" if uncertainty is None else f"<uncertainty>{uncertainty}</uncertainty>"
    return f"<{tag}><value>{value}</value>{error}</{tag}>"


def _comments(event: Event, *columns: str) -> Iterator[str]:
    """What QuakeML has no element for, as "column: value"."""
    for column in columns:
        if (value := getattr(event, column)) is not None:
            yield f"<comment><text>{column}: {xml_text(value)}</text></comment>"


def _origin(event: Event) -> Iterator[str]:
    origin_id = f"{_ID}/origin/{event.event_id}"
    yield f'<preferredOriginID>{origin_id}</preferredOriginID><origin publicID="{origin_id}">'
    yield _quantity("time", event.iso_time)
    yield _quantity("latitude", event.latitude) + _quantity("longitude", event.longitude)
    if event.depth_km is not None:
        yield _quantity("depth", round(event.depth_km * 1000, 3))
    if event.depth_source == "pP":
        yield "<depthType>constrained by depth phases</depthType>"
    elif event.depth_fixed:
        yield "<depthType>operator assigned</depthType>"
    yield from _comments(event, "depth_source")
    yield f"{_CREATION}</origin>"


def _magnitude(event: Event) -> Iterator[str]:
    magnitude_id = f"{_ID}/magnitude/{event.event_id}"
    recipe = re.sub(r"[^A-Za-z0-9_.-]", "_", event.recipe)
    yield f'<preferredMagnitudeID>{magnitude_id}</preferredMagnitudeID><magnitude publicID="{magnitude_id}">'
    yield _quantity("mag", event.mw, event.mw_sigma)
    yield f"<type>Mw</type><originID>{_ID}/origin/{event.event_id}</originID>"
    yield f"<methodID>{_ID}/recipe/{recipe}/{event.mw_basis}</methodID>{_CREATION}</magnitude>"


def _event(event: Event) -> Iterator[str]:
    yield f'<event publicID="{_ID}/event/{event.event_id}">'
    word = (event.event_type or "").lower().replace("_", " ")
    if word in _EVENT_TYPES:
        yield f"<type>{word}</type>"
    else:
        yield f"<type>{'earthquake' if event.is_earthquake else 'other event'}</type>"
        yield from _comments(event, "event_type")
    if event.place:
        yield f"<description><text>{xml_text(event.place)}</text><type>region name</type></description>"
    yield from _comments(event, "agency_event_id", "region", "mw_note")
    yield from _origin(event)
    if event.mw is not None:
        yield from _magnitude(event)
    yield f"{_CREATION}</event>\n"


def write_quakeml(file: TextIO, events: Iterable[Event]) -> None:
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">\n'
        f'<eventParameters publicID="{_ID}/catalog">\n'
    )
    for event in events:
        file.write("".join(_event(event)))
    file.write("</eventParameters>\n</q:quakeml>\n")
