"""Text from files and users, made fit to stand in XML."""

import re
from xml.sax.saxutils import escape

# XML 1.0 cannot hold these, not even as character references.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REFERENCES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}


def xml_text(value: object) -> str:
    """For an element's content or an attribute in double quotes."""
    return escape(_FORBIDDEN.sub("\N{REPLACEMENT CHARACTER}", str(value)), _REFERENCES)
