"""The columns that could be each field, by their headers and the options alone."""

from collections import defaultdict
from typing import NamedTuple

from wadati.loader.options import ReadOptions, parse_column
from wadati.loader.tables import names
from wadati.loader.tables.names import SCALE, SCALE_ERROR, Column, Meaning, Rank, key

# Short names that mean a part of the time or position only where they follow the part before it.
_MONTH = ("month", ("mo", "mm", "m", "mn", "me", "ay"))
_DAY = ("day", ("da", "dd", "d", "gi"))
_HOUR = ("hour", ("h", "ho", "hora", "ora", "heure", "saat", "jam", "час", "std"))
_MINUTE = ("minute", ("mi", "mm", "mn", "m"))
_FOLLOWERS = {
    "year": (_MONTH, _HOUR),
    "month": (("day", (*_DAY[1], "date")),),
    "day": (_HOUR, _MONTH),
    "day_of_year": (_HOUR,),
    "date": (_HOUR,),
    "hour": (_MINUTE,),
    "minute": (("second", ("se", "s", "sc", "sg")),),
    **{axis: ((f"{axis}_minutes", ("min", "minutes")),) for axis in ("latitude", "longitude")},
    **{f"{axis}_minutes": ((f"{axis}_seconds", ("sec", "seconds")),) for axis in ("latitude", "longitude")},
}
_ABBREVIATED = {"mo": "month", "da": "day", "ho": "hour", "mi": "minute", "se": "second"}
_TELLS_THE_DAY = {"time", "date", "year", "decimal_year"}
POSITIONS = {"lat_lon", "lon_lat"}


class Candidate(NamedTuple):
    column: Column
    meaning: Meaning


Candidates = defaultdict[str, list[Candidate]]  # by field, from left to right


class MagnitudeColumn(NamedTuple):
    column: Column
    mag_type: str
    agency: str = ""
    error: Column | None = None
    type_column: Column | None = None


class Layout(NamedTuple):
    fields: dict[str, Column]
    scales: list[MagnitudeColumn]  # magnitudes beside the one in the field `mag`

    def has_position(self) -> bool:
        return {"latitude", "longitude"} <= self.fields.keys() or bool(POSITIONS & self.fields.keys())

    def has_time(self) -> bool:
        return bool(self.fields.keys() & _TELLS_THE_DAY)

    def is_catalogue(self) -> bool:
        return self.has_time() and self.has_position()

    def positions(self) -> set[int]:
        """Of the columns that are read."""
        of_scales = [column for s in self.scales for column in (s.column, s.error, s.type_column) if column]
        return {column.position for column in (*self.fields.values(), *of_scales)}


def lay_out(header: list[str], options: ReadOptions) -> Layout:
    """Give each field the column with the surest name. This finds the header, and serves known formats."""
    found = candidates(header, options)
    fields = {}
    for field, rivals in found.items():
        if rivals and field in names.FIELDS:
            column, meaning = surest(rivals)
            is_essential = field in ("time", "date", "latitude", "longitude")
            if meaning.rank > Rank.QUALIFIED or is_essential or not meaning.qualifier:
                fields[field] = column
    with_centroid_as_position(fields)
    return Layout(fields, scale_columns([c for c in found[SCALE] if c.meaning.rank > Rank.QUALIFIED], found))


def given_fields(options: ReadOptions) -> set[str | None]:
    """Those that --column names or leaves out."""
    return {names.field_named(left) for left, _ in map(parse_column, options.columns)}


def surest(rivals: list[Candidate]) -> Candidate:
    return min(rivals, key=doubt)


def doubt(candidate: Candidate) -> tuple[int, int, bool]:
    """Sorts the surest first: by rank, then by the order of the names, then "time" before "time_local"."""
    column, meaning = candidate
    return -meaning.rank, meaning.order, names.field_named(column.header) is None


def with_centroid_as_position(fields: dict[str, Column]) -> None:
    for field in ("latitude", "longitude", "depth"):
        if field not in fields and f"centroid_{field}" in fields:
            fields[field] = fields[f"centroid_{field}"]


def scale_columns(scales: list[Candidate], found: Candidates) -> list[MagnitudeColumn]:
    errors = {_kind(meaning): column for column, meaning in found[SCALE_ERROR]}
    return [
        MagnitudeColumn(column, meaning.mag_type, meaning.agency, errors.get(_kind(meaning)))
        for column, meaning in scales
    ]


def _kind(meaning: Meaning) -> tuple[str, str, str]:
    return meaning.mag_type, meaning.agency, meaning.qualifier


def candidates(header: list[str], options: ReadOptions) -> Candidates:
    """A field that --column names has no other candidate."""
    found: Candidates = defaultdict(list)
    settled, taken = set(), set()
    for left, name in map(parse_column, options.columns):
        column = locate(name, header) if name else None
        mag_type = names.scale_named(left)
        field = SCALE if mag_type is not None else names.field_named(left) or names.UNREAD
        if field not in (SCALE, names.UNREAD) and (column or not name):
            settled.add(field)
            found[field] = []
        if column:
            taken.add(column.position)
            qualifier = named.qualifier if (named := names.meaning(column.header)) else ""
            found[field].append(
                Candidate(column, Meaning(field, Rank.GIVEN, 0, "", qualifier, mag_type or ""))
            )
    for position, meaning in enumerate(_meanings(header)):
        if meaning and position not in taken:
            field = names.UNREAD if meaning.field in settled else meaning.field
            found[field].append(Candidate(Column(position, header[position], meaning.unit), meaning))
    _set_near_misses_aside(found)
    return found


def _set_near_misses_aside(found: Candidates) -> None:
    """Beside "type", a column "types" is about something else."""
    for field in [field for field in names.FIELDS if len(found.get(field, ())) > 1]:
        near = [each for each in found[field] if names.is_near_miss(each.column.header)]
        others = [each for each in found[field] if each not in near]
        if any(each.meaning.rank > Rank.QUALIFIED for each in others):
            found[field] = others
            found[names.UNREAD] += near


def locate(name: str, header: list[str]) -> Column | None:
    """The column that the right side of --column means."""
    matches = [i for i, text in enumerate(header) if text == name]
    matches = matches or [i for i, text in enumerate(header) if key(name) and key(text) == key(name)]
    if not matches and name.isdecimal() and 1 <= int(name[:9]) <= len(header):
        matches = [int(name[:9]) - 1]
    if not matches:
        return None
    text = header[matches[0]]
    meaning = names.meaning(text)
    return Column(matches[0], text, (meaning and meaning.unit) or names.unit_of(text))


def _meanings(header: list[str]) -> list[Meaning | None]:
    """Each header's meaning, heard together with its neighbours'."""
    keys = [*map(names.bare_key, header), ""]
    meanings: list[Meaning | None] = []
    seen: set[str] = set()
    field = ""
    for text, name, following in zip(header, keys, keys[1:], strict=False):
        fits = [part for part, short in _FOLLOWERS.get(field, ()) if name in short and part not in seen]
        # Without minutes after it, "hora" is the whole time and "h" a depth.
        if fits and (
            fits[0] != "hour" or following in _MINUTE[1] or names.field_named(following) == "minute"
        ):
            meaning: Meaning | None = Meaning(fits[0])
        elif (
            name in ("mo", "mm")
            and "month" not in seen
            and (following in _DAY[1] or names.field_named(following) == "day")
        ):
            meaning = Meaning("month")
        elif name in ("y", "dd", "da", "d") and (
            following in _MONTH[1] or names.field_named(following) == "month"
        ):
            meaning = Meaning("year" if name == "y" else "day")
        elif name in _ABBREVIATED and {*_ABBREVIATED} <= {*keys}:  # all of them, so their order is no matter
            meaning = Meaning(_ABBREVIATED[name])
        elif name == "strike":  # or that of an error ellipse
            is_of_a_plane = following == "dip" or (following == "rake" and field == "dip")
            meaning = Meaning("strike" if is_of_a_plane else names.UNREAD)
        else:
            meaning = names.meaning(text)
        meanings.append(meaning)
        seen.add(field := meaning.field if meaning else "")
    return meanings
