"""Which of a general table's columns make up the origin time."""

import re
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from wadati.loader.errors import FieldError, InputError
from wadati.loader.records import TIME_PRECISIONS
from wadati.loader.tables.choosing.evidence import Evidence
from wadati.loader.tables.choosing.time_sources import TimeSource, add_small_parts, time_sources
from wadati.loader.tables.names import Rank
from wadati.loader.tables.times import Times
from wadati.loader.tables.zones import Zoning

_COMPARED_ROWS = 60
_IN_THE_FIRST_HOUR = re.compile(r"0?0:[\d:.]+|12:[\d:.]+ ?AM", re.IGNORECASE)
_SECONDS_IN = dict(zip(TIME_PRECISIONS, (366 * 86400, 31 * 86400, 86400, 3600, 60, 60), strict=True))


class _Tried(NamedTuple):
    source: TimeSource
    times: list[tuple[datetime, str] | None]  # of the compared rows

    @property
    def fineness(self) -> float:
        known = filter(None, self.times)
        return sum(TIME_PRECISIONS.index(step) + 1 + (time.microsecond > 0) for time, step in known)

    @property
    def has_clock(self) -> bool:
        if not any(self.times):
            return self.source.columns.keys() != {"date"}
        return any(each and _SECONDS_IN[each[1]] <= 3600 for each in self.times)

    def agrees(self, other: "_Tried") -> bool:
        pairs = [(a, b) for a, b in zip(self.times, other.times, strict=True) if a and b]
        close = [
            abs((a[0] - b[0]).total_seconds()) < max(_SECONDS_IN[a[1]], _SECONDS_IN[b[1]]) for a, b in pairs
        ]
        return sum(close) >= 0.9 * len(pairs)


def choose_time(evidence: Evidence) -> None:
    """Put the time's columns among the evidence's fields. Leaves them out if there are none."""
    sources = time_sources(evidence)
    if not sources:
        return
    if len(sources) > 1:
        chosen = _best(evidence, sources)
    else:
        (chosen,) = sources
    if chosen.rank is Rank.UNNAMED:
        evidence.notes.append(
            f"the time was found by its cells alone, in {chosen}; --column names other columns"
        )
    _refuse_lost_hours(evidence, chosen)
    evidence.fields |= chosen.columns
    add_small_parts(evidence, chosen)


def _refuse_lost_hours(evidence: Evidence, chosen: TimeSource) -> None:
    """A spreadsheet saves 14:17:44.3 as 17:44.3, and reads that back as 17 minutes past midnight."""
    date, clock = chosen.columns.get("date"), chosen.columns.get("time")
    if not (date and clock) or any(each.meaning.rank is Rank.GIVEN for each in evidence.candidates["time"]):
        return
    clocks = set(evidence.cells(clock).values)
    n_days = len(set(evidence.cells(date).values))
    if min(len(clocks), n_days) >= 10 and all(map(_IN_THE_FIRST_HOUR.fullmatch, clocks)):
        raise evidence.refusal(
            f"every time under {clock} is in the hour after midnight, so a spreadsheet seems to have lost "
            f"the hours; get the original file. --column time= loads the dates alone, and "
            f"{evidence.option('time', clock)} the times as they stand"
        )


def _best(evidence: Evidence, sources: list[TimeSource]) -> TimeSource:
    tried = [_Tried(source, _times(evidence, source)) for source in sources]
    most_read = max(sum(map(bool, each.times)) for each in tried)
    is_zone_given = bool(evidence.document.options.time_zone)

    def merits(each: _Tried) -> tuple[bool, bool, int, int]:
        zoning = each.source.zoning
        # --time-zone is meant for the columns that state none.
        is_filled = sum(map(bool, each.times)) > most_read / 2 or not any(each.times)
        return (
            is_filled,
            each.has_clock,
            zoning is not Zoning.STATED if is_zone_given else zoning,
            each.source.rank,
        )

    best = max(tried, key=lambda each: (merits(each), each.fineness))
    rivals = [each for each in tried if each is not best]
    if tied := [each for each in rivals if merits(each) == merits(best) and not best.agrees(each)]:
        choices = [
            " ".join(evidence.option(*pair) for pair in each.source.columns.items()) for each in (best, *tied)
        ]
        raise evidence.undecided("origin time", choices)
    _refuse_date_of_another_zone(evidence, best, rivals)
    finer = max(
        (each for each in rivals if any(each.times) and best.agrees(each)),
        key=lambda each: each.fineness,
        default=best,
    )
    if finer.fineness > best.fineness > 0:
        best, rivals = finer, [each for each in tried if each is not finer]
    other = max(rivals, key=merits)
    reasons = ("is better filled", "has the time of day", "states its zone", "has the surer name")
    if is_zone_given or best.source.zoning is not Zoning.STATED:
        reasons = (*reasons[:2], "suits --time-zone" if is_zone_given else "is not local", reasons[3])
    reason = next((why for why, a, b in zip(reasons, merits(best), merits(other), strict=True) if a > b), "")
    evidence.notes.append(
        f"the time was taken from {best.source}, not from {other.source}, because it "
        + (reason or "agrees and is at least as fine")
    )
    return best.source


def _refuse_date_of_another_zone(evidence: Evidence, best: _Tried, rivals: list[_Tried]) -> None:
    """One date may serve a local and a UTC clock. In a sorted list, the order shows whose it is."""
    date = best.source.columns.get("date")
    for rival in rivals:
        if date and rival.source.columns.get("date") == date and best.source.zoning > rival.source.zoning:
            own, other = (_disorder(evidence, each.source) for each in (best, rival))
            if own > 2 * other + 1:
                options = " ".join(evidence.option(*pair) for pair in rival.source.columns.items())
                raise evidence.refusal(
                    f"by the order of the rows, {date} goes with the local time and not with UTC; "
                    f"give {options} and the zone, as in --time-zone America/Lima"
                )


def _disorder(evidence: Evidence, source: TimeSource) -> int:
    times = [each[0] for each in _times(evidence, source, step=1) if each]
    return min(sum(a < b for a, b in pairwise(times)), sum(a > b for a, b in pairwise(times)))


def _times(evidence: Evidence, source: TimeSource, step: int = 0) -> list[tuple[datetime, str] | None]:
    rows = evidence.sample[:: step or 1 + len(evidence.sample) // _COMPARED_ROWS]
    found: list[tuple[datetime, str] | None] = [None] * len(rows)
    columns = source.columns
    if source.zoning is Zoning.LOCAL:  # to be compared as they stand, not refused for want of a zone
        columns = {field: column._replace(header="") for field, column in columns.items()}
    with evidence.document.warnings.paused():
        try:
            times = Times(evidence.document, evidence.grid, columns, evidence.sample)
            for index, row in enumerate(rows):
                try:
                    found[index] = times.of(row)
                except FieldError:
                    continue
        except InputError:
            pass  # if these columns are chosen, the same refusal follows
    return found
