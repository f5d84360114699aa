"""Rows that repeat one above them, whole or in part. No event may be doubled or lost unsaid."""

import re
from collections.abc import Iterator
from typing import Any

from wadati.loader.checks import Warn
from wadati.loader.tables import cells
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row
from wadati.loader.tables.times import TIME_FIELDS

_REMEMBERED = 5000  # ids or times
_REMEMBERED_AT_ONE_TIME = 10
_SPARE_ZEROS = re.compile(r"(?<=\.\d)0+(?= |$)")  # 15.70 s
_DAY_OR_MINUTE = re.compile(r"(1\d|20)\d\d[01]\d[0-3]\d(\d{4})?")


def with_scales_joined(rows: Iterator[Row], columns: dict[str, Column]) -> Iterator[Row]:
    """Some lists, such as Canada's, repeat an event's row for each scale. It must not become two events."""
    if not {"latitude", "mag", "mag_type"} <= columns.keys():
        yield from rows
        return
    latitude = slice(columns["latitude"].position, columns["latitude"].position + 1)
    held = next(rows, None)
    if held is None:
        return
    for row in rows:
        if row.cells[latitude] == held.cells[latitude] and _only_adds_a_scale(held, row, columns):
            held = held._replace(repeats=(*held.repeats, row))
        else:
            yield held
            held = row
    yield held


def _only_adds_a_scale(above: Row, row: Row, columns: dict[str, Column]) -> bool:
    if above.problem or row.problem or len(above.cells) != len(row.cells) or len(above.repeats) > 20:
        return False
    differing = {i for i, cell in enumerate(row.cells) if cell != above.cells[i]}
    own = {column.position for field, column in columns.items() if field.startswith("mag")}
    # Without seconds, they may be two shocks of one day.
    has_seconds = ("second" in columns and cells.text(row.cells[columns["second"].position])) or re.search(
        r"\d:\d\d:\d\d", row.text
    )
    return columns["mag_type"].position in differing and differing <= own and bool(has_seconds)


def with_copies_named(rows: Iterator[Row], columns: dict[str, Column], warn: Warn) -> Iterator[Row]:
    """Without ids, nothing later can tell a copied row from a second earthquake."""
    when = [column.position for field, column in columns.items() if field in TIME_FIELDS]
    where = [column.position for field, column in columns.items() if field.startswith(("lat", "lon"))]
    who = [columns[field].position for field in ("agency", "origin_agency") if field in columns]
    seen: dict[str, list[list[str]]] = {}
    for row in rows:
        if not row.problem and len(row.cells) > max(when + where + who, default=0):
            _forget_the_oldest(seen)
            time = _SPARE_ZEROS.sub("", " ".join([row.cells[i] for i in when]))
            if earlier := seen.setdefault(time, []):
                # Without a time of day, they may be two shocks of one day in one town.
                timed = earlier if _has_clock(row, columns, time) else []
                if row.cells in earlier or any(_is_alike(row, each, where) for each in timed):
                    warn(
                        "a row is a copy of an earlier row, and counts as another event; remove it", row.line
                    )
                elif not all(_is_alike(row, each, who) for each in timed):
                    warn(
                        "a row has the time of another agency's row, and counts as another event; "
                        "if they are one earthquake, remove one",
                        row.line,
                    )
            earlier[:] = [*earlier[-_REMEMBERED_AT_ONE_TIME:], row.cells]
        yield row


def _forget_the_oldest(seen: dict[str, Any]) -> None:
    if len(seen) >= _REMEMBERED:
        for key in list(seen)[: _REMEMBERED // 2]:
            del seen[key]


def _has_clock(row: Row, columns: dict[str, Column], time: str) -> bool:
    column = columns.get("minute") or (columns.get("time") if columns.keys() & {"date", "day"} else None)
    if column is None:
        return bool(re.search(r"[1-9]\d?:\d|:\d?[1-9]", time))
    text = row.cells[column.position]
    return bool(text.strip("0:. ")) and text[0].isdigit() and text != "99"


def _is_alike(row: Row, other: list[str], positions: list[int]) -> bool:
    return all(row.cells[i] == other[i] for i in positions)


def with_shared_ids_settled(rows: Iterator[Row], columns: dict[str, Column], warn: Warn) -> Iterator[Row]:
    """Rows with one id are versions of one event, unless the id is only the day or the minute."""
    at = columns["id"].position
    telling = [columns[field].position for field in ("latitude", "longitude", "mag") if field in columns]
    seen: dict[str, list[str]] = {}
    for row in rows:
        if not row.problem and (event_id := cells.text(row.cells[at])) and not cells.is_rounded(event_id):
            _forget_the_oldest(seen)
            earlier = seen.setdefault(event_id, row.cells)
            if earlier is not row.cells and any(earlier[i] != row.cells[i] for i in telling):
                if _DAY_OR_MINUTE.fullmatch(event_id):
                    warn("an id is the day or minute of two events, so the second has no id", row.line)
                    yield row._replace(cells=[*row.cells[:at], "", *row.cells[at + 1 :]])
                    continue
                warn(
                    "rows that share an id may be merged; if they are different events, give --column id=",
                    row.line,
                )
        yield row
