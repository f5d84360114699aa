"""Formats in which a blank line ends an event."""

from collections.abc import Iterator
from itertools import pairwise

from wadati.loader.files.document import Document, Line


def line_spacing(document: Document) -> int:
    """1, or 2 where a transfer has put a blank line after every line."""
    return min((below[0] - above[0] for above, below in pairwise(document.head)), default=1) or 1


def lines_with_gaps(document: Document) -> Iterator[tuple[Line, int]]:
    """The lines that are not blank, each with its distance from the one before."""
    previous = 0
    for number, line in document.lines():
        if line.strip():
            yield (number, line.expandtabs()), number - previous
            previous = number
