"""Completeness tables that the user gives."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from wadati.sqlfuncs.rates.sample import Period, Table, raised
from wadati.sqlfuncs.tectonics import CLASSES


class Entry(NamedTuple):
    """Complete from `first_year` for `mw` and more. Without a region or a class, it holds for all."""

    first_year: int
    mw: float
    region: str | None = None
    tectonic_class: str | None = None


def parse_entry(text: str) -> Entry:
    """
    >>> parse_entry("1964:5.5")[:2]
    (1964, 5.5)
    """
    match = re.fullmatch(r"\s*(\d{2,4})(?:\.0*)?\s*:\s*(-?\d{1,2}(?:\.\d*)?)\s*", text, flags=re.ASCII)
    if not match or not -3 <= float(match[2]) <= 10:
        raise ValueError(f"{text!r} is not YEAR:MW, such as 1964:5.5")
    return Entry(int(match[1]), float(match[2]))


def entry_of_row(row: object) -> Entry:
    """Further columns are passed over, so that a table that was found can be edited and given back."""
    if (
        not isinstance(row, Mapping)
        or row.get("first_year", row.get("year")) is None
        or row.get("mw") is None
    ):
        raise ValueError("each row of a completeness table needs first_year and mw")
    tectonic_class, region = row.get("tectonic_class") or None, row.get("region") or None
    if tectonic_class not in (None, *CLASSES):
        raise ValueError(f"tectonic_class must be one of {', '.join(CLASSES)}, not {tectonic_class!r}")
    entry = parse_entry(f"{row.get('first_year', row.get('year'))}:{row['mw']}")
    return entry._replace(region=region and str(region), tectonic_class=tectonic_class)


def given_table(
    entries: Sequence[Entry], region: str | None, tectonic_class: str | None, last_year: int
) -> Table | None:
    """The table of the entries that name the zone most closely, or None if none is meant for it.

    Each magnitude holds until the next entry's year. Of two entries for one year, the lower holds.
    """
    for scope in ((region, tectonic_class), (region, None), (None, tectonic_class), (None, None)):
        if own := [entry[:2] for entry in entries if entry[2:] == scope]:
            levels = {year: mw for year, mw in sorted(own, reverse=True) if year <= last_year}
            starts = sorted(levels)
            ends = [*(year - 1 for year in starts[1:]), last_year]
            return raised(
                [Period(first, last, levels[first]) for first, last in zip(starts, ends, strict=False)]
            )
    return None
