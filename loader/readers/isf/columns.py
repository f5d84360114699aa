"""The origin, magnitude and comment lines of ISF, by column.

Bulletins have millions of these lines, but few distinct errors, counts and magnitudes. So each
column's text is parsed once and remembered, and rows are built without keyword arguments.
"""

import re
from collections.abc import Callable
from datetime import datetime
from struct import Struct
from typing import Any, TypeVar

from wadati.loader.errors import FieldError
from wadati.loader.parsing import fields
from wadati.loader.records import Magnitude, Mechanism, Moment, Origin
from wadati.schema import limits

_MODES = {"a": "automatic", "m": "manual", "g": "guess"}
_PP_DEPTH = re.compile(r"\bpP_DEPTH= *([^\s+)=]*)(?![^\s+)])(?:\+([^\s)]*))?", re.IGNORECASE)
_PP_TEXT = re.compile(r"\(\s*Depth fixed to (the )?depth[ -]phase depth", re.IGNORECASE)
_PLANE_COLUMNS = ((18, 25), (25, 31), (31, 39))
_MISALIGNED = "the columns are out of line; ISF must keep its spacing"
_new: Callable[..., Any] = tuple.__new__
_Value = TypeVar("_Value")


def _defaults_after(record: type[Origin] | type[Magnitude], last: str) -> tuple[Any, ...]:
    """The values of the fields that follow the last one that ISF fills."""
    return tuple(record._field_defaults[name] for name in record._fields[record._fields.index(last) + 1 :])


_AFTER_INFERENCE = _defaults_after(Origin, "depth_fixed_inferred")
_AFTER_BOUND = _defaults_after(Magnitude, "bound")


class _Remembered(dict[str | bytes, _Value]):
    """A function of a column's text, looked up by subscript, which costs half as much as a cached call."""

    def __init__(self, parse: Callable[[str], _Value]) -> None:
        self._parse = parse

    def __missing__(self, text: str | bytes) -> _Value:
        if len(self) > 100_000:
            self.clear()
        value = self[text] = self._parse(text if isinstance(text, str) else text.decode())
        return value


def _statistic(field: str) -> _Remembered[float | None]:
    return _Remembered(lambda text: fields.statistic(text, field))


_time_error = _statistic("time error")
_rms = _statistic("RMS")
_semi_major = _statistic("semi-major axis")
_semi_minor = _statistic("semi-minor axis")
_strike = _statistic("ellipse strike")
_depth_error = _statistic("depth error")
_gap = _statistic("gap")
_n_phases = _Remembered(lambda text: fields.count(text, "number of phases"))
_n_stations = _Remembered(lambda text: fields.count(text, "number of stations"))
# Columns 24 to 128, each with the blank before it. Unpacking bytes is much faster than slicing text.
_origin_columns = Struct("23x 6s 6s 9s 10s 1s 5s 6s 4s 7s 5s 5s 5s 4s 14x 18s").unpack_from
_BLANK = ord(" ")


@_Remembered
def _depth(text: str) -> tuple[float | None, bool, float | None]:
    """Depth, whether it is fixed, and depth-phase depth, from columns 71 to 77."""
    depth, flag = fields.optional_number(text[:6], "depth"), text[6:].strip().lower()
    if flag not in ("", "f", "d"):
        raise FieldError("depth", text, f"its flag is not f, d or blank, or {_MISALIGNED}")
    return depth, bool(flag) and depth is not None, depth if flag == "d" else None


@_Remembered
def _authorship(text: str) -> tuple[str, str | None]:
    """Author and mode, from columns 111 to 128."""
    author = text[8:].strip()
    if text[7:8] != " " or re.search(r"\s\d+$", author):
        raise FieldError("author", text[7:], _MISALIGNED if author else "is missing")
    if not author:
        raise FieldError("author", "", "is missing")
    return author, _MODES.get(text[1])


def aligned(line: str) -> str:
    """The line without a third decimal of its seconds, which ISCloc prints at the cost of a column."""
    return line[:22] + line[23:] if line[22:23].isdigit() and not line[23:24].isdigit() else line


def origin(number: int, line: str) -> Origin:
    (
        time_error, rms, north, east, flag, semi_major, semi_minor, strike, depth_text, depth_error,
        n_phases, n_stations, gap, authorship,
    ) = _origin_columns(line.encode("ascii", "replace").ljust(128))  # fmt: skip
    try:
        time = datetime.fromisoformat(line[:22].replace("/", "-").rstrip() + "Z")
        latitude: float | None = float(north)
        longitude: float | None = float(east)
        is_plain = (
            line[22] in " f"
            and line[13] == line[16] == ":"
            and north[0] == east[0] == _BLANK
            and flag in b" f"
        )
    except (ValueError, IndexError):
        is_plain = False
    precision = "second" if line[17:19].strip() else "minute"
    if not is_plain:
        time = fields.slashed_time(line[:10], line[11:23].rstrip("f"))
        if line != aligned(line):
            return origin(number, aligned(line))._replace(time=time)
        latitude = fields.optional_number(line[35:44], "latitude")
        longitude = fields.optional_number(line[44:54], "longitude")
        if (north[:1] + east[:1]).strip() or flag not in b" f":
            raise FieldError("position", line[35:55], _MISALIGNED)
    depth, fixed, pp_depth = _depth[depth_text]
    author, mode = _authorship[authorship]
    row = (
        number, author, time, latitude, longitude, depth, fixed, _depth_error[depth_error], pp_depth,
        None, False, False, line[128:139].strip() or None, _time_error[time_error], _rms[rms],
        _semi_major[semi_major], _semi_minor[semi_minor], _strike[strike], _n_phases[n_phases],
        _n_stations[n_stations], _gap[gap], mode, precision, False, False,
    )  # fmt: skip
    parsed: Origin = _new(Origin, row + _AFTER_INFERENCE)
    return parsed


@_Remembered
def _size(text: str) -> tuple[str, float, str | None]:
    """Type, value and bound, from columns 1 to 11."""
    bound = text[5] if text[5:6] in ("<", ">") else None
    mag_type = text[: 5 if bound else 6].strip()
    if re.search(r"(^|\s)[-\d]", mag_type) or text[10:].strip():
        raise FieldError("magnitude", text, _MISALIGNED)
    return mag_type, fields.number(text[6:10], "magnitude"), bound


@_Remembered
def _support(text: str) -> tuple[float | None, int | None]:
    """Error and number of stations, from columns 12 to 20."""
    if text[8:].strip():
        raise FieldError("magnitude's stations", text, _MISALIGNED)
    return fields.statistic(text[:3], "magnitude error"), fields.count(text[3:8], "magnitude's stations")


@_Remembered
def _author(text: str) -> str:
    if not text.strip():
        raise FieldError("magnitude's author", "", "is missing")
    return text.strip()


def magnitude(number: int, line: str) -> Magnitude:
    mag_type, value, bound = _size[line[:11]]
    author = _author[line[20:30]]
    error, n_stations = _support[line[11:20]]
    row = (number, author, mag_type, value, error, n_stations, line[30:41].strip() or None, bound)
    parsed: Magnitude = _new(Magnitude, row + _AFTER_BOUND)
    return parsed


def with_comment(origin: Origin, comment: str) -> Origin:
    """The origin with what a comment below it says about its kind or its depth-phase depth."""
    keyword = comment[:10].upper()
    if keyword == "(#CENTROID":
        return origin._replace(is_centroid=True)
    if keyword.startswith(("(#PARAM", "(# ", "(+")) and (given := _PP_DEPTH.search(comment)):
        # Depth phases cannot give a depth of zero, so that is a placeholder.
        if depth := fields.optional_number(given[1], "pP_DEPTH"):
            error = fields.statistic(given[2] or "", "pP_DEPTH error")
            return origin._replace(pp_depth_km=depth, pp_depth_error_km=error)
        return origin
    if origin.pp_depth_km is None and _PP_TEXT.match(comment):
        return origin._replace(pp_depth_km=origin.depth_km, depth_fixed=origin.depth_km is not None)
    return origin


def moment(number: int, line: str, origin_author: str) -> Moment | None:
    """A line of a #MOMTENS comment. Only a line of values, not of headings or errors, has a power of ten."""
    if not line[10:13].strip().isdecimal():
        return None
    power = int(line[10:13])
    starts = (13, 25, 32, 39, 46, 60, 53)  # the file has TP before PR
    values = [
        fields.optional_number(line[at : at + (6 if at == 13 else 7)], "moment tensor") for at in starts
    ]
    if any(abs(value or 0) > 1e5 for value in values):
        raise FieldError("moment tensor", line[13:67], "is not possible")
    m0, *tensor = (None if value is None else float(f"{value:f}e{power}") for value in values)
    if not m0:
        return None
    if not limits.MOMENT_NM[0] <= m0 <= limits.MOMENT_NM[1]:
        raise FieldError("moment", m0, "is not possible")
    return Moment(number, line[78:87].strip(" )") or origin_author, m0, *tensor)


def with_plane(above: Mechanism | None, number: int, line: str, origin_author: str) -> Mechanism | None:
    """A line of a #FAULT_PLANE comment: a mechanism's first plane, or the second of the one `above`."""
    strike, dip, rake = (fields.optional_number(line[a:b], "fault plane") for a, b in _PLANE_COLUMNS)
    if strike is None or dip is None:
        return None
    if above:
        return above._replace(strike2_deg=strike, dip2_deg=dip, rake2_deg=rake)
    return Mechanism(number, line[54:63].strip(" )") or origin_author, strike, dip, rake)
