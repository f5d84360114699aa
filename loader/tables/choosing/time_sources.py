"""The sets of columns that could each give a general table's origin time."""

from collections.abc import Iterator
from typing import NamedTuple

from wadati.loader.tables import dates, zones
from wadati.loader.tables.choosing.evidence import Evidence
from wadati.loader.tables.names import Column, Rank
from wadati.loader.tables.zones import Zoning

Columns = dict[str, Column]
_GIVE_THE_DAY = {"date", "day", "day_of_year"}
_PART_RANGES = {"month": (0, 12), "day": (0, 31), "hour": (0, 24), "minute": (0, 60)}


class TimeSource(NamedTuple):
    """Columns that give the day, the time of day, or both."""

    columns: Columns
    rank: Rank
    zoning: Zoning

    def __str__(self) -> str:
        first, *others = map(str, self.columns.values())
        return f"{first} to {others[-1]}" if len(others) > 1 else " and ".join([first, *others])


def time_sources(evidence: Evidence) -> list[TimeSource]:
    whole: list[TimeSource] = []
    days = _from_parts(evidence, "year", "month", "day", "day_of_year")
    clocks = _from_parts(evidence, "hour", "minute")
    named = _named_columns(evidence)
    has_day = any(is_date for _, _, is_date in named) or any(len(day.columns) > 1 for day in days)
    has_day |= any(evidence.cells(column).holds_dates for column in evidence.unknown_columns())
    for column, rank, is_called_date in named:
        cells = evidence.cells(column)
        if cells.holds_dates_with_clocks:
            is_clock = cells.mostly(dates.SPREADSHEET_DAY_ZERO.match)
            (clocks if is_clock else whole).append(
                _source(evidence, "time" if is_clock else "date", column, rank)
            )
        elif not cells.holds_dates and max(map(abs, cells.numbers), default=0) >= 1e8:  # Unix time
            whole.append(TimeSource({"date": column}, rank, Zoning.STATED))
        elif is_called_date or cells.holds_dates or not (has_day or cells.holds_clocks):
            days.append(_source(evidence, "date", column, rank))
        else:
            clocks.append(_source(evidence, "time", column, rank))
    for column, meaning in evidence.fitting("decimal_year"):
        rank = Rank.GIVEN if meaning.rank is Rank.GIVEN else Rank.QUALIFIED  # programs differ by a day in it
        days.append(_source(evidence, "decimal_year", column, rank))
    if not whole and (evidence.grid.has_header or not days):
        _add_unnamed(evidence, whole, days, clocks)
    sources = whole + list(_paired(days, clocks))
    given = {
        c.column for rivals in evidence.candidates.values() for c in rivals if c.meaning.rank is Rank.GIVEN
    }
    most = max((len(given & {*source.columns.values()}) for source in sources), default=0)
    sources = [source for source in sources if len(given & {*source.columns.values()}) == most]
    # A year and a month beside a date are there for sorting.
    return [source for source in sources if source.columns.keys() & _GIVE_THE_DAY] or sources


def _named_columns(evidence: Evidence) -> list[tuple[Column, Rank, bool]]:
    """The columns that are called a date or a time, each with its rank and whether it is called a date."""
    named = evidence.fitting("time") + evidence.fitting("date")
    named += [
        each for each in evidence.fitting("millisecond") if evidence.cells(each.column).within(1e8, 1e19)
    ]
    # Translations head a whole time "Hour", and a whole date "Day".
    for part in ("day", "hour"):
        misfits = [each for each in evidence.candidates[part] if each not in evidence.fitting(part)]
        named += [each for each in misfits if evidence.cells(each.column).has_digits]
    return [(column, meaning.rank, meaning.field in ("date", "day")) for column, meaning in named]


def _source(evidence: Evidence, field: str, column: Column, rank: Rank) -> TimeSource:
    return TimeSource({field: column}, rank, zones.zoning(column.header, evidence.cells(column).values))


def _from_parts(evidence: Evidence, first: str, *others: str) -> list[TimeSource]:
    """A source for each column of the first part, with the nearest column of each other part."""
    sources = []
    for column, meaning in evidence.fitting(first):
        source = _source(evidence, first, column, meaning.rank)
        for part in others:
            if (near := _nearest(evidence, part, column)) and not (
                part == "day_of_year" and "day" in source.columns
            ):
                source.columns[part] = near
        sources.append(source)
    return sources


def _nearest(evidence: Evidence, field: str, start: Column) -> Column | None:
    columns = [each.column for each in evidence.fitting(field)]
    return min(
        columns, key=lambda c: (c.position < start.position, abs(c.position - start.position)), default=None
    )


def _paired(days: list[TimeSource], clocks: list[TimeSource]) -> Iterator[TimeSource]:
    """Each time of day with the days of its zone, then the days that are left."""
    whole_days = [day for day in days if day.columns.keys() & _GIVE_THE_DAY]
    paired = []
    for clock in clocks:
        alike = [day for day in whole_days if day.zoning is clock.zoning]
        unopposed = [day for day in whole_days if Zoning.UNSTATED in (day.zoning, clock.zoning)]
        if partners := alike or unopposed:
            day = max(partners, key=lambda day: (day.rank, -_distance(day, clock)))
            paired.append(day)
            zoning = clock.zoning if day.zoning is Zoning.UNSTATED else day.zoning
            yield TimeSource(day.columns | clock.columns, min(day.rank, clock.rank), zoning)
    yield from (day for day in days if day not in paired)


def _distance(day: TimeSource, clock: TimeSource) -> float:
    """A date stands just before its own time of day, and another date further off."""
    start = min(column.position for column in clock.columns.values())
    return min(abs(column.position + 0.5 - start) for column in day.columns.values())


def _add_unnamed(
    evidence: Evidence, whole: list[TimeSource], days: list[TimeSource], clocks: list[TimeSource]
) -> None:
    """Look among the columns with unknown headers for what the named ones lack."""
    unknown = {column.position: column for column in evidence.unknown_columns()}
    lacks_day = not any(day.columns.keys() & {*_GIVE_THE_DAY, "decimal_year"} for day in days)
    lacks_clock = not clocks
    for column in unknown.values():
        cells = evidence.cells(column)
        if cells.holds_clocks:
            clocks += [_source(evidence, "time", column, Rank.UNNAMED)] * lacks_clock
        elif cells.holds_dates and (lacks_day or (lacks_clock and _has_the_days(evidence, column, days))):
            found = whole if cells.holds_dates_with_clocks else days
            found.append(_source(evidence, "date", column, Rank.UNNAMED))
    if lacks_day and not whole and not any("date" in day.columns for day in days):
        for column in [*(day.columns["year"] for day in days), *unknown.values()]:
            run = _run_of_parts(evidence, unknown, column, "month", "day")
            if len(run) == 2 and evidence.cells(column).counts_within(100, 2100):
                days[:] = [TimeSource({"year": column} | run, Rank.UNNAMED, Zoning.UNSTATED)]
                break
    if not clocks and len(days) == 1:
        last = max(days[0].columns.values())
        run = _run_of_parts(evidence, unknown, last, "hour", "minute")
        after = unknown.get(last.position + 1)
        if len(run) == 2:
            clocks.append(TimeSource(run, Rank.UNNAMED, Zoning.UNSTATED))
        elif after and evidence.cells(after).within(0, 240000) and evidence.cells(after).mostly(_is_hhmmss):
            clocks.append(_source(evidence, "time", after, Rank.UNNAMED))
    for clock in clocks:
        if clock.columns.keys() == {"hour"}:
            clock.columns.update(_run_of_parts(evidence, unknown, clock.columns["hour"], "minute"))


def _has_the_days(evidence: Evidence, column: Column, days: list[TimeSource]) -> bool:
    """Whether it adds the time of day to a named date. A time of revision would fall on later days."""
    named = [day.columns["date"] for day in days if "date" in day.columns]
    if not named or not evidence.cells(column).holds_dates_with_clocks:
        return False
    pairs = zip(evidence.cells(column).cells, evidence.cells(named[0]).cells, strict=True)
    return all(_readings(a) & _readings(b) for a, b in pairs if a and b)


def _readings(text: str) -> set[tuple[str, int, int]]:
    date = dates.written_date(text)
    return {date.in_order(order) for order in date.orders()} if date else set()


def _is_hhmmss(text: str) -> bool:
    whole = text.replace(",", ".").partition(".")[0]
    return len(whole) in (5, 6) and whole[-4] < "6" and whole[-2] < "6"


def _run_of_parts(evidence: Evidence, unknown: dict[int, Column], after: Column, *parts: str) -> Columns:
    run = {}
    for position, part in enumerate(parts, after.position + 1):
        named = [each.column for each in evidence.fitting(part) if each.column.position == position]
        column = named[0] if named else unknown.get(position)
        if column is None or not evidence.cells(column).counts_within(*_PART_RANGES[part]):
            break
        run[part] = column
    return run


def add_small_parts(evidence: Evidence, chosen: TimeSource) -> None:
    """Seconds, their decimals and AM or PM, where these have columns of their own."""
    fields = evidence.fields
    last = max(chosen.columns.values())
    for field in ("second", "millisecond", "microsecond", "am_pm", "time_zone"):
        if column := _nearest(evidence, field, last):
            fields[field] = column
    is_guess = evidence.grid.has_header or chosen.rank is Rank.UNNAMED
    for column in evidence.unknown_columns() if is_guess else ():
        cells = evidence.cells(column)
        if cells.mostly(lambda text: text.upper() in ("AM", "PM")):
            fields.setdefault("am_pm", column)
        elif (
            "minute" in fields and "second" not in fields and column.position == fields["minute"].position + 1
        ):
            # A latitude could stand there too, but would not range as seconds do.
            has_latitude = bool(evidence.fitting("latitude"))
            if cells.within(0, 61) and (
                has_latitude or (cells.decimals < 4 and min(cells.numbers) < 15 and max(cells.numbers) > 45)
            ):
                evidence.take_by_cells("second", column)
    after = fields.get("second", last).position + 1
    if after < len(evidence.grid.header) and not evidence.is_declined("time_zone"):
        column = Column(after, evidence.grid.header[after])
        if "time_zone" not in fields and zones.holds_zones(column.header, evidence.cells(column).cells):
            evidence.take_by_cells("time_zone", column)
    for column, _ in evidence.candidates["scale"]:  # "ms"
        if (
            column.position == after
            and evidence.cells(column).counts_within(0, 999)
            and not evidence.cells(column).could_be("scale")
        ):
            fields.setdefault("millisecond", column)
    if (
        (column := fields.get("millisecond"))
        and not evidence.cells(column).within(0, 999)
        and evidence.cells(column).values
    ):
        # SeisComP's "time_value_ms" counts microseconds.
        del fields["millisecond"]
        if evidence.cells(column).counts_within(0, 999_999):
            fields["microsecond"] = column
