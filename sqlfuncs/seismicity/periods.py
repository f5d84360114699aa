"""The spans of time that a map is drawn for."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.units import SECONDS_PER_DAY

PAPER_YEARS = ((1965, 1979), (1980, 1994), (1995, 2008), (2009, 2012))  # Tsampas et al. (2016), section 4.3


class Span(NamedTuple):
    label: str
    start: float  # seconds since 1970
    end: float  # the first instant after it


def years_of(seconds: Floats) -> Ints:
    return np.floor(seconds).astype("datetime64[s]").astype("datetime64[Y]").astype(np.int64) + 1970


def span_of_years(first: int, last: int) -> Span:
    return _span(str(first) if first == last else f"{first}-{last}", date(first, 1, 1), date(last, 12, 31))


def default_spans(years: Ints) -> list[Span]:
    """The paper's periods, and one more on either side for any events that lie outside them."""
    before, after = years[years < PAPER_YEARS[0][0]], years[years > PAPER_YEARS[-1][1]]
    return [
        *([span_of_years(int(before.min()), int(before.max()))] if before.size else []),
        *(span_of_years(first, last) for first, last in PAPER_YEARS),
        *([span_of_years(int(after.min()), int(after.max()))] if after.size else []),
    ]


def parse_spans(texts: Sequence[str | None]) -> list[Span]:
    """Read periods such as 2011, 1965-1979 and 2011-03-11/2011-06-30. Both ends are included."""
    if not texts:
        raise ValueError("periods is empty; leave it out to get the paper's periods")
    return list(dict.fromkeys(_parse(str(text)) for text in texts))


def _parse(text: str) -> Span:
    try:
        if years := re.fullmatch(r"\s*(\d{1,4})(?:\s*[-–/]\s*(\d{1,4}))?\s*", text):
            return span_of_years(int(years[1]), int(years[2] or years[1]))
        first, last = (date.fromisoformat(day.strip()) for day in text.split("/"))
        return _span(f"{first}/{last}", first, last)
    except ValueError:
        raise ValueError(
            f"{text!r} is not a period such as 2011, 1965-1979 or 2011-03-11/2011-06-30 (earlier end first)"
        ) from None


def _span(label: str, first: date, last: date) -> Span:
    if last < first:
        raise ValueError(f"period {label} ends before it starts")
    start, end = (datetime.combine(day, time(), UTC).timestamp() for day in (first, last))
    return Span(label, start, end + SECONDS_PER_DAY)
