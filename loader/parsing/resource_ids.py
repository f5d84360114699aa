"""QuakeML's resource identifiers, which some services also write in their text format."""

import re

_NAMED_ID = re.compile(r"(?:event_?id|evid|orig(?:in)?_?id)=([^&;]+)", re.IGNORECASE)


def short_id(public_id: str) -> str:
    """The agency's own id within a resource identifier."""
    if named := _NAMED_ID.search(public_id):
        return named[1]
    segments = [part for part in public_id.split("/") if part and part.lower() != "event"]
    return re.sub(r"\.(quakeml|xml)$", "", segments[-1]) if segments else ""
