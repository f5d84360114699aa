"""The zone of a table's times: from the option, the header, the cells or the title."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from enum import IntEnum
from typing import NamedTuple

from wadati.loader.files.document import Document
from wadati.loader.options import parse_time_zone
from wadati.loader.tables import dates, names, vocabulary
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import Column

_NAMED_ZONES = {
    "北京": 8,
    "臺灣時間": 8,
    "台灣時間": 8,
    "日本時間": 9,
    "한국시": 9,
    "世界时": 0,
    "世界時": 0,
    "zulu": 0,
    "universal": 0,
    "greenwich": 0,
}
_STATED = re.compile(
    rf"(?<![A-Z])((UTC?|GMT)( ?[-+] ?(1[0-4]|0?\d)([:.H]?[0-5]\d|[.,]75|[.,]5)?H?(?!\d))?"
    rf"|T\.?U\.?|{'|'.join(dates.ZONE_HOURS)})(?![A-Z])"
)
_LOCAL = re.compile(
    rf"{'|'.join(vocabulary.LOCAL.split())}|(?<![a-z])([a-z]{{1,2}}[sd]t|lt|hlv?)(?![a-z])", re.IGNORECASE
)
_ZONE_AFTER_CLOCK = re.compile(r":\d[\d:.,]* ?([AP]M ?)?\(?([-+]\d|(?![AP]M)[A-Z]{1,4}\b)")
_LOCAL_IN_TITLE = re.compile(
    r"local times?|times? (are|is) local|hora local|heure locale|ora locale|ortszeit", re.IGNORECASE
)
_ABOUT_TIME = re.compile(r"utc|gmt|time|hora|heure|zeit|waktu|saat|врем|時|时|시", re.IGNORECASE)
_NOT_A_ZONE = re.compile(
    r"yy|aa|dd|mm|hh|ss|iso|epoch|unix|decimal|orig|text|string|serial|excel|julian|gregor|^a[dm]$"
)


class Zoning(IntEnum):
    """How much a column says of its zone."""

    LOCAL = 0  # but not which
    UNSTATED = 1
    STATED = 2


class Zone(NamedTuple):
    """The zone of the times that carry none of their own."""

    tzinfo: tzinfo
    basis: str  # in words
    is_assumed: bool = False
    is_in_cells: bool = False


def in_header(header: str) -> tzinfo | None:
    for words, hours in _NAMED_ZONES.items():
        if words in header.lower():
            return timezone(timedelta(hours=hours))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?i:(?<=time|date)(?=utc)|(?<=utc)(?=time|date|hour))", " ", header)
    named = _STATED.search(parted.upper())
    return _named(named[1]) if named else None


def _named(text: str) -> tzinfo:
    if text.replace(".", "") == "TU":
        return UTC
    # No zone is 50 minutes off the hour, so these are decimal hours.
    text = re.sub(r"[.,]50?$", ":30", re.sub(r"[.,]75$", ":45", text.replace(" ", "").removesuffix("H")))
    return dates.zone(re.sub(r"(?<=\d)[.H]", ":", text))


def _in_title(lines: list[str]) -> tzinfo | None:
    """The one zone that a title names, unless that is UTC. A zone after a clock dates only the download."""
    title = " ".join(filter(_ABOUT_TIME.search, lines))  # elsewhere, MSK is a scale of intensity
    title = re.sub(r"\d:\d\d[\d:.]* ?([AP]M )?\(?[A-Z]+( ?[-+][\d:]+)?", "", title)
    named = {_named(each[1]) for each in _STATED.finditer(re.sub(r"MSK[- ]?64", "", title))}
    return named.pop() if len(named) == 1 and UTC not in named else None


def marks_local_times(values: list[str]) -> bool:
    return any(text.upper() in vocabulary.LOCAL_MARKS for text in values)


def holds_zones(header: str, cells: list[str]) -> bool:
    """Whether the column after the time can only hold zones, or marks of local time."""
    written = {text.upper() for text in cells}
    others = written - vocabulary.LOCAL_MARKS - {""}
    if not any(written) or not all(map(_STATED.fullmatch, others)):
        return False
    if _ABOUT_TIME.search(header) or names.key(header) in ("", "l", "lt", "tz", "zone", "zona", "local"):
        return True
    # An L in every row is as often a local event, or a local magnitude.
    found = names.meaning(header)
    is_free = found is None or names.key(header) in ("flag", "code", "remark")
    return is_free and not written <= {"L", "LOCAL"}


def _is_local(header: str) -> bool:
    """Whether it says so, or has in brackets a name that is neither a pattern nor a unit: "Ora (Italia)"."""
    remark = names.unit_of(header)
    is_a_name = re.fullmatch(r"[^\W\d_]{2,}( [^\W\d_]+)*", remark) and not _NOT_A_ZONE.search(remark)
    return bool(_LOCAL.search(header) or (is_a_name and names.meaning(remark) is None))


def in_cells(values: list[str]) -> bool:
    return sum(bool(_ZONE_AFTER_CLOCK.search(text)) for text in values) > len(values) / 2


def zoning(header: str, values: list[str]) -> Zoning:
    if in_header(header) or in_cells(values):
        return Zoning.STATED
    return Zoning.LOCAL if _is_local(header) else Zoning.UNSTATED


def find_zone(
    document: Document, grid: Grid, values: dict[Column, list[str]], column: Column | None, is_unix: bool
) -> Zone:
    """`values` holds the first cells of the time's columns, and `column` the zones, if a column does."""
    if is_unix:
        return Zone(UTC, "UTC, as Unix times are", is_in_cells=True)
    stated = next(((each, zone) for each in values if (zone := in_header(each.header))), None)
    is_in_cells = any(map(in_cells, values.values()))
    if given := document.options.time_zone:
        if stated and stated[1] != parse_time_zone(given):
            document.warn(f"--time-zone overrules the header {stated[0]}", grid.line)
        return Zone(parse_time_zone(given), "from --time-zone, where a cell states none", False, is_in_cells)
    if stated:
        return Zone(
            stated[1] if stated[1].utcoffset(None) else UTC, f"as {stated[0]} says", False, is_in_cells
        )
    if is_in_cells or column:
        return Zone(UTC, f"as {column} gives it" if column else "as each cell gives it", is_in_cells=True)
    remedy = "give their zone with --time-zone, as in --time-zone +08:00 or --time-zone Asia/Manila"
    if local := next((each for each in values if _is_local(each.header)), None):
        raise document.refusal(f"the column {local} seems to hold local times; {remedy}", grid.line)
    title = " ".join(grid.title)
    if _LOCAL_IN_TITLE.search(title) and not re.search(r"\b(UTC|GMT)\b(?! ?[-+]\d)", title):
        raise document.refusal(f"its title says that the times are local; {remedy}", grid.line)
    if zone := _in_title(grid.title):
        raise document.refusal(
            f"its title speaks of {zone}; if the times are in that zone, give "
            f"--time-zone {str(zone).removeprefix('UTC')}, and if not, --time-zone UTC",
            grid.line,
        )
    return Zone(UTC, "assumed, as the table states none", is_assumed=True)
