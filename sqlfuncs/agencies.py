"""Agency codes."""

from collections.abc import Mapping


def canonical_agency(reported: str, aliases: Mapping[str, str]) -> str:
    """The code that scales and priorities use. A compound author is its first part.

    >>> canonical_agency("pek;NEIC", {"PEK": "BJI"})
    'BJI'
    """
    code = reported.partition(";")[0].strip().upper()
    return aliases.get(code, code)
