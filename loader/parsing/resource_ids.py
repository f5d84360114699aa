"""QuakeML's resource identifiers, which some services also write in their text format."""

import re

_NAMED_ID = re.compile(r"(?:event_?id|evid|orig(?:in)?_?id)=([^&;]+)", re.IGNORECASE)
_SLASHED_ID = re.compile(r"/event/((\d[^/]*)(?:/[-\d.]+)+)/?$", re.IGNORECASE)


def short_id(public_id: str) -> str:
    """The agency's own id within a resource identifier."""
    if named := _NAMED_ID.search(public_id):
        return named[1]
    segments = [part for part in public_id.split("/") if part and part.lower() != "event"]
    if not segments:
        return ""
    own = segments[-1]
    # An id may have slashes of its own, as in event/20200102/0007, whose end other events share.
    if (whole := _SLASHED_ID.search(public_id)) and len(whole[2]) > len(own):
        own = whole[1]
    return re.sub(r"\.(quakeml|xml)$", "", own)
