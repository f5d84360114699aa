"""The origin, magnitude and comment lines of ISF, by column.

Bulletins have millions of these lines, but few distinct errors, counts and magnitudes. So runs of
neighbouring columns are parsed once and remembered, and rows are built without keyword arguments.
"""

import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import Any

from wadati.loader import fields
from wadati.loader.errors import FieldError
from wadati.loader.records import Magnitude, Moment, Origin
from wadati.schema import limits

_MODES = {"a": "automatic", "m": "manual", "g": "guess"}
_PP_DEPTH = re.compile(r"\bpP_DEPTH= *([^\s+)=]*)(?![^\s+)])(?:\+([^\s)]*))?", re.IGNORECASE)
_PP_TEXT = re.compile(r"\(\s*Depth fixed to (the )?depth[ -]phase depth", re.IGNORECASE)
_MISALIGNED = "the columns are out of line; ISF must keep its spacing"
_new: Callable[..., Any] = tuple.__new__
_remembered = lru_cache(maxsize=2**14)


def _column(parse: Callable[[str, str], Any], field: str) -> Callable[[str], Any]:
    return _remembered(lambda text: parse(text, field))


_time_error = _column(fields.statistic, "time error")
_rms = _column(fields.statistic, "RMS")
_semi_major = _column(fields.statistic, "semi-major axis")
_semi_minor = _column(fields.statistic, "semi-minor axis")
_strike = _column(fields.statistic, "ellipse strike")
_depth_error = _column(fields.statistic, "depth error")
_n_phases = _column(fields.count, "number of phases")
_n_stations = _column(fields.count, "number of stations")
_gap = _column(fields.statistic, "gap")


@_remembered
def _depth(text: str) -> tuple[float | None, bool, float | None]:
    """Depth, whether it is fixed, and depth-phase depth, from columns 71 to 77."""
    depth, flag = fields.optional_number(text[:6], "depth"), text[6:].strip().lower()
    if flag not in ("", "f", "d"):
        raise FieldError("depth", text, f"its flag is not f, d or blank, or {_MISALIGNED}")
    return depth, bool(flag) and depth is not None, depth if flag == "d" else None


@_remembered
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
    return line[:22] + line[23:] if line[22:23].isdigit() else line


def origin(number: int, line: str) -> Origin:
    try:
        time = datetime.fromisoformat(f"{line[:4]}-{line[5:7]}-{line[8:22]}Z")
        latitude: float | None = float(line[35:44])
        longitude: float | None = float(line[44:54])
        is_plain = line[22] in " f" and line[35] == line[44] == " " and line[54] in " f"
    except (ValueError, IndexError):
        is_plain = False
    if not is_plain:
        time = fields.slashed_time(line[:10], line[11:23].rstrip("f"))
        line = aligned(line).ljust(128)
        latitude = fields.optional_number(line[35:44], "latitude")
        longitude = fields.optional_number(line[44:54], "longitude")
        if (line[35] + line[44]).strip() or line[54] not in " f":
            raise FieldError("position", line[35:55], _MISALIGNED)
    depth, fixed, pp_depth = _depth(line[70:77])
    author, mode = _authorship(line[110:128])
    parsed: Origin = _new(
        Origin,
        (
            number, author, time, latitude, longitude, depth, fixed, _depth_error(line[77:82]), pp_depth,
            None, False, False, line[128:139].strip() or None, _time_error(line[23:29]), _rms(line[29:35]),
            _semi_major(line[55:60]), _semi_minor(line[60:66]), _strike(line[66:70]), _n_phases(line[82:87]),
            _n_stations(line[87:92]), _gap(line[92:96]), mode,
        ),
    )  # fmt: skip
    return parsed


@_remembered
def _size(text: str) -> tuple[str, float, str | None]:
    """Type, value and bound, from columns 1 to 11."""
    bound = text[5] if text[5:6] in ("<", ">") else None
    mag_type = text[: 5 if bound else 6].strip()
    if " " in mag_type or text[10:].strip() or (text[5:6].strip() and not bound and not text[:5].strip()):
        raise FieldError("magnitude", text, _MISALIGNED)
    return mag_type, fields.number(text[6:10], "magnitude"), bound


@_remembered
def _support(text: str) -> tuple[float | None, int | None]:
    """Error and number of stations, from columns 12 to 20."""
    if text[8:].strip():
        raise FieldError("magnitude's stations", text, _MISALIGNED)
    return fields.statistic(text[:3], "magnitude error"), fields.count(text[3:8], "magnitude's stations")


def magnitude(number: int, line: str) -> Magnitude:
    mag_type, value, bound = _size(line[:11])
    error, n_stations = _support(line[11:20])
    author = line[20:30].strip()
    if not author:
        raise FieldError("magnitude's author", "", "is missing")
    row = (number, author, mag_type, value, error, n_stations, line[30:41].strip() or None, bound)
    parsed: Magnitude = _new(Magnitude, row)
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
    m0, *tensor = (None if value is None else float(f"{value:f}e{power}") for value in values)
    if not m0:
        return None
    if not limits.MOMENT_NM[0] <= m0 <= limits.MOMENT_NM[1]:
        raise FieldError("moment", m0, "is not possible")
    return Moment(number, line[78:87].strip(" )") or origin_author, m0, *tensor)
