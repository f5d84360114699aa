"""Rows that repeat one above them, whole or in part. No event may be doubled or lost unsaid."""

import re
from collections.abc import Iterator

from wadati.loader.checks import Warn
from wadati.loader.tables import cells
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row

_REMEMBERED_IDS = 5000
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


def with_copies_named(rows: Iterator[Row], warn: Warn) -> Iterator[Row]:
    """Without ids, nothing later can tell a copied row from a second earthquake."""
    above: list[str] = []
    for row in rows:
        if row.cells == above:
            warn("a row is a copy of the row above, and counts as another event; remove it", row.line)
        above = row.cells
        yield row


def with_shared_ids_settled(rows: Iterator[Row], columns: dict[str, Column], warn: Warn) -> Iterator[Row]:
    """Rows with one id are versions of one event, unless the id is only the day or the minute."""
    at = columns["id"].position
    telling = [columns[field].position for field in ("latitude", "longitude", "mag") if field in columns]
    seen: dict[str, list[str]] = {}
    for row in rows:
        if not row.problem and (event_id := cells.text(row.cells[at])):
            if len(seen) >= _REMEMBERED_IDS:
                seen = dict(list(seen.items())[_REMEMBERED_IDS // 2 :])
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
