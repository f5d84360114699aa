"""The fields that no header names, found by their cells where these leave no doubt."""

import re
import statistics
from itertools import pairwise

from wadati.loader.tables import cells, names
from wadati.loader.tables.choosing.evidence import Evidence
from wadati.loader.tables.layout import Layout, doubt
from wadati.loader.tables.names import Column
from wadati.loader.tables.profiles import Profile


def complete(evidence: Evidence, found: Layout) -> None:
    if not found.has_position():
        _position(evidence)
    if found.has_position():
        _depth_and_magnitude(evidence, found)
    _types(evidence, found)


def degrees_and_minutes(evidence: Evidence) -> None:
    """Whole degrees with their minutes in the next column, under whatever header, on both axes."""
    axes = ("latitude", "longitude")
    found = [_sexagesimal(evidence, axis) for axis in axes]
    count = min(map(len, found))
    if count > 1 and all(evidence.cells(run[1]).within(0, 5) for run in found):  # as errors are
        options = (evidence.option(f"{axis}_minutes", run[1]) for axis, run in zip(axes, found, strict=True))
        raise evidence.refusal(
            f"if {found[0][1]} and {found[1][1]} are minutes of arc, give {' '.join(options)}, "
            "and if not, --column latitude_minutes="
        )
    for axis, run in zip(axes, found, strict=True) if count > 1 else ():
        evidence.fields[axis] = run[0]
        for part, column in zip(("minutes", "seconds"), run[1:count], strict=False):
            evidence.take_by_cells(f"{axis}_{part}", column)


def _sexagesimal(evidence: Evidence, axis: str) -> list[Column]:
    named = [each.column for each in evidence.candidates[axis]]
    if not named or evidence.candidates[f"{axis}_minutes"] or evidence.is_declined(f"{axis}_minutes"):
        return []
    alike = [each.column for each in evidence.candidates[names.UNREAD] if each.meaning.field == axis]
    free = {column.position: column for column in (*evidence.unknown_columns(), *named, *alike)}
    run = named[:1]
    while len(run) < 3 and evidence.cells(run[-1]).counts_within(-360, 360):
        after = free.get(run[-1].position + 1)
        if after is None or not evidence.cells(after).within(0, 60):
            break
        run.append(after)
    if len(run) > 1:
        pairs = zip(evidence.cells(run[0]).numbers, evidence.cells(run[1]).numbers, strict=False)
        if all(abs(abs(degrees) - other) <= 1 for degrees, other in pairs):  # the same position, finer
            return []
    return run


def coordinate_pairs(evidence: Evidence) -> list[tuple[Column, Column]]:
    """Each latitude and longitude that the cells allow: neighbours with decimals, the finest pair first."""
    known = {axis: evidence.fields.get(axis) for axis in ("latitude", "longitude")}
    columns = sorted([*evidence.unknown_columns(), *filter(None, known.values())])
    columns = [column for column in columns if evidence.cells(column).mostly(_has_fraction)]
    neighbours = [pair for pair in pairwise(columns) if pair[1].position == _after(evidence, pair[0])]
    pairs = [
        (latitude, longitude)
        for pair in neighbours
        for latitude, longitude in (pair, pair[::-1])
        if _is_axis(evidence.cells(latitude), "latitude", 90)
        and _is_axis(evidence.cells(longitude), "longitude", 360)
        and known["latitude"] in (None, latitude)
        and known["longitude"] in (None, longitude)
    ]
    return sorted(pairs, key=lambda pair: -_fineness(evidence, pair))


def _after(evidence: Evidence, column: Column) -> int:
    """The position of the next column, passing over one of hemispheres' letters."""
    position = column.position + 1
    letters = evidence.cells(Column(position, "")).values if position < len(evidence.grid.header) else []
    return position + (bool(letters) and {*letters} <= {*"NSEW"})


def _has_fraction(text: str) -> bool:
    return bool(re.search(r"\d[.,°]\d", text))


def _fineness(evidence: Evidence, pair: tuple[Column, Column]) -> float:
    return min(evidence.cells(column).decimals for column in pair)


def _is_axis(column: Profile, axis: str, most: float) -> bool:
    return column.within(-most, most) if column.numbers else column.could_be(axis)


def _position(evidence: Evidence) -> None:
    for column in [*evidence.unknown_columns(), *(each.column for each in evidence.candidates["place"])]:
        written = evidence.cells(column)
        if written.mostly(cells.pair):
            found = list(filter(None, map(cells.pair, written.values)))
            first, second = (Profile([pair[i] for pair in found]) for i in (0, 1))
            orders = {"lat_lon": (first, second), "lon_lat": (second, first)}
            fitting = [
                field
                for field, (north, east) in orders.items()
                if _is_axis(north, "latitude", 90) and _is_axis(east, "longitude", 360)
            ]
            fitting = ["lon_lat"] if written.values[0].upper().startswith("POINT") else fitting
            if len(fitting) == 1:
                evidence.take_by_cells(fitting[0], column)
                if evidence.fields.get("place") == column:
                    del evidence.fields["place"]
                return
    pairs = coordinate_pairs(evidence)
    finest = [pair for pair in pairs if _fineness(evidence, pair) == _fineness(evidence, pairs[0])]
    if len(finest) == 1 and _fineness(evidence, finest[0]) >= 2:
        for axis, column in zip(("latitude", "longitude"), finest[0], strict=True):
            if axis not in evidence.fields:
                evidence.take_by_cells(axis, column)


def depth_columns(evidence: Evidence) -> list[Column]:
    """Unknown columns that are in km, or that stand by the position and range as depths do."""
    unknown = evidence.unknown_columns()
    if in_km := [
        c for c in unknown if names.unit_of(c.header) in ("km", "км") and evidence.cells(c).could_be("depth")
    ]:
        unknown = in_km
    fields = evidence.fields
    anchors = [
        _after(evidence, fields[f]) for f in ("longitude", "latitude", "lat_lon", "lon_lat") if f in fields
    ]
    if "mag" in fields and (in_km or not evidence.candidates["mag"]):
        anchors.append(fields["mag"].position + 1)
    return [
        column
        for column in unknown
        if column.position in anchors
        and evidence.cells(column).within(-5, 750)
        and not _counts_rows(evidence.cells(column))
    ]


def magnitude_columns(evidence: Evidence) -> list[Column]:
    """Unknown columns with a decimal or two, in the range of magnitudes, or with a scale in their cells."""
    return [column for column in evidence.unknown_columns() if _is_like_magnitudes(evidence.cells(column))]


def _is_like_magnitudes(column: Profile) -> bool:
    if not column.numbers:
        return column.mostly(lambda text: "." in text and cells.magnitude(text)[1])
    # As intensities are.
    is_in_halves = len(column.numbers) > 5 and all((2 * number).is_integer() for number in column.numbers)
    return (
        column.within(-2, 9.6)
        and 1 <= column.decimals <= 2
        and statistics.median(column.numbers) >= 1
        and not is_in_halves
    )


def _counts_rows(column: Profile) -> bool:
    return len(column.numbers) > 2 and all(b - a == 1 for a, b in pairwise(column.numbers[:100]))


def _depth_and_magnitude(evidence: Evidence, found: Layout) -> None:
    fields = evidence.fields
    lacks_depth = "depth" not in fields and not evidence.is_declined("depth")
    lacks_size = not (
        found.scales or fields.keys() & {"mag", "moment", "mrr", "mxx"} or evidence.is_declined("mag")
    )
    sizes = magnitude_columns(evidence) if lacks_size else []
    depths = depth_columns(evidence) if lacks_depth else []
    if len(sure := [column for column in depths if column not in sizes or names.unit_of(column.header)]) == 1:
        evidence.take_by_cells("depth", sure[0])
        sizes = [column for column in sizes if column != sure[0]]
    if len(sizes) > 1:
        choices = [evidence.option("mag", column) for column in sizes]
        raise evidence.undecided("magnitude", [*choices[:5], "--column mag= to load the list without"])
    if sizes:
        evidence.take_by_cells("mag", sizes[0])
        if "depth" not in fields and lacks_depth and len(depths := depth_columns(evidence)) == 1:
            evidence.take_by_cells("depth", depths[0])


def _types(evidence: Evidence, found: Layout) -> None:
    """A column called just "type" holds magnitude types or event types. Scales also show under any header."""
    fields = evidence.fields
    beside = [
        each.column for each in evidence.candidates["mag"] if each.column.position not in found.positions()
    ]
    called_type = [each.column for each in sorted(evidence.candidates["type"], key=doubt)]
    for column in [*called_type, *beside, *evidence.unknown_columns()]:
        written = evidence.cells(column)
        is_near = "mag" in fields and abs(column.position - fields["mag"].position) == 1
        has_letters = is_near and written.holds_scale_letters and column in (*called_type, *beside)
        if has_letters or (written.holds_scales and (is_near or column in called_type)):
            if "mag" in fields and not evidence.is_declined("mag_type"):
                fields.setdefault("mag_type", column)
        elif column in called_type and not evidence.is_declined("event_type"):
            fields.setdefault("event_type", column)
    fields.pop("type", None)
