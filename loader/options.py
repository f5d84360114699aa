"""What the user says about files, where their content does not."""

import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from wadati.loader import input_limits, readers

DATE_ORDERS = ("dmy", "mdy", "ymd")
NM_PER_DYNE_CM = 1e-7
KM_PER_DEPTH_UNIT = {"km": 1.0, "m": 1e-3}


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None  # told from the content when None
    agency: str | None = None
    columns: tuple[str, ...] = ()  # each "FIELD=HEADER"
    mag_type: str | None = None  # of magnitudes whose table gives none
    date_order: str | None = None
    first_year: int | None = None  # two-digit years are this one or the 99 after it
    time_zone: str | None = None  # "+09:00" or "Asia/Tokyo", for a table's times that state none
    depth_unit: str | None = None
    moment_unit: str | None = None  # "nm" or "dyne-cm", perhaps after a factor: "1e20 dyne-cm"
    encoding: str | None = None
    sheet: str | None = None
    # Of a table's "latitude", "longitude" or "depth"; several are joined by commas.
    flip_sign: str | None = None


def format_names() -> list[str]:
    """Each module of `wadati.loader.readers` is a format."""
    return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(readers.__path__))


def parse_column(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals or not field.strip():
        raise ValueError(f"'{text}' is not of the form FIELD=HEADER, such as latitude=Breite")
    return field.strip(), header.strip()


def parse_time_zone(text: str) -> tzinfo:
    offset = re.fullmatch(r"(?:UTC?|GMT)? ?(?:([-+])([01]?\d)(?::?([0-5]\d))?)?|Z", text.strip().upper())
    if offset:
        span = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return timezone(-span if offset[1] == "-" else span)
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"'{text}' is not a time zone such as +09:00 or Asia/Tokyo") from None


def parse_moment_unit(text: str) -> float:
    """The unit's size in N·m."""
    plain = re.sub(r"[\s_*·.-]+(?=[a-z])", "", text.lower())
    unit = re.fullmatch(r"(?:[x*×]? ?(?:1(?:\.0)?e\+?|10 ?\^ ?|10\*\*|e\+?)(\d\d?))?(nm|dyne?s?cm)", plain)
    if not unit:
        raise ValueError(f"'{text}' is not nm, dyne-cm, or a multiple such as '1e20 dyne-cm'")
    return 10.0 ** (int(unit[1] or 0) - (0 if unit[2] == "nm" else 7))


def parse_flips(text: str) -> list[str]:
    fields = [field.strip().lower() for field in text.split(",") if field.strip()]
    if not {*fields} <= {"latitude", "longitude", "depth"}:
        raise ValueError(f"'{text}' is not latitude, longitude or depth, or several of them with commas")
    return fields


def _check_agency(text: str) -> None:
    if not (text.strip() and text.isprintable() and len(text) <= input_limits.CODE_CHARACTERS):
        raise ValueError(f"an agency's code has 1 to {input_limits.CODE_CHARACTERS} printable characters")


def check_encoding(text: str) -> None:
    try:
        "a".encode(text)
    except (LookupError, ValueError):
        raise ValueError(f"'{text}' is not an encoding such as cp1253 or shift_jis") from None


# Each raises ValueError for a malformed value of its option.
option_checks: dict[str, Callable[[str], object]] = {
    "agency": _check_agency,
    "columns": parse_column,
    "time_zone": parse_time_zone,
    "moment_unit": parse_moment_unit,
    "encoding": check_encoding,
    "flip_sign": parse_flips,
}
