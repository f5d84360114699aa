"""Numbers and coordinates as people type them."""

import re
import unicodedata

from wadati.loader.errors import FieldError
from wadati.loader.parsing import fields
from wadati.loader.tables.names import Column

_BLANKS = {"", "-", "--", "---", "–", "—", ".", "-.-", "?", "*", "/", "\\n"}
_BLANKS |= {
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "nat",
    "null",
    "none",
    "nil",
    "<na>",
    "unknown",
    "n/d",
    "s/d",
    "nd",
}
_STARTS_OF_BLANKS = {start for blank in _BLANKS for start in (blank[:1], blank[:1].upper())} | {"'"}
_SAYS_UNKNOWN = re.compile(
    r"no calculable|en revisi.n|sin (datos?|determinar)|menos de 1|not? (available|determined)"
    r"|undetermined|shallow|superficial|不明|ごく浅い",
    re.IGNORECASE,
)
# Other ways to write N, S, E and W. O is left out: it is east in German and west in Spanish.
_HEMISPHERE_WORDS = {
    "LU": "N", "LS": "S", "BT": "E", "BB": "W", "北緯": "N", "北纬": "N", "南緯": "S", "南纬": "S",
    "東経": "E", "東經": "E", "东经": "E", "西経": "W", "西經": "W", "西经": "W",
    "с.ш.": "N", "ю.ш.": "S", "в.д.": "E", "з.д.": "W",
}  # fmt: skip
_DEPTH = re.compile(r"[(~]?(.*\d\.?)\)? ?(?:(km\.?|kms|км|公里|千米)|(m)|\(?([fgrnd*])\)?)?", re.IGNORECASE)
_LOST_DEGREE_SIGN = re.compile(r"Â[°º]|[?\ufffd](?= ?[NSEW]$)")  # by a wrong code page
_PLUS_OR_MINUS = re.compile(r" ?(±|\+/?-) ?\d+([.,]\d+)?")
_TYPE = r"[mM][A-Za-z_]*\??(?:\([A-Za-z]+\))?"
_MAGNITUDE = re.compile(
    rf"({_TYPE})? ?[=:]? ?([<>])? ?(-?\d\d?(?:[.,]\d+)?)[ -]*[(\[]?({_TYPE})?[)\]]?"
    r"(?:(?<![\d ]) [A-Z]{2,8})?"  # its author
    r"(?:(?<=\.\d)(?:([A-LN-Za-ln-z])|/\d{1,3}))?"  # its scale's letter, or its count of stations
)
# Only where the decimal mark, or a mark that is never one, shows which is which: 1,234.5 and 1 234.
_GROUPED = re.compile(r"-?\d{1,3}((,\d{3})+\.\d+|(\.\d{3})+,\d+|([ ']\d{3})+([.,]\d+)?)")
_DEGREES = re.compile(
    r"(?P<before>[NSEW])? ?(?P<sign>[-+])?(?P<degrees>\d{1,3}(?:[.,]\d*)?) ?[°º˚]?"
    r"(?:(?<=[°º˚ ])(?: ?)(?P<minutes>\d\d?(?:[.,]\d*)?) ?['′’]?"
    r"(?:(?<=['′’ ])(?: ?)(?P<seconds>\d\d?(?:[.,]\d*)?) ?(?:[\"″”]|'')?)?)? ?(?P<after>[NSEW])?",
    re.IGNORECASE | re.ASCII,
)


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def says_unknown(cell: str) -> bool:
    """Whether it is words that a list has in place of a number."""
    return not cell[:1].isdigit() and bool(_SAYS_UNKNOWN.fullmatch(cell))


def text(cell: str) -> str:
    if cell[:1] not in _STARTS_OF_BLANKS:
        return cell
    if cell.startswith(("'=", "'+", "'-", "'@")):  # quoted, so that a spreadsheet would not run it
        return cell[1:]
    return "" if cell.lower() in _BLANKS else cell


def is_rounded(cell: str) -> bool:
    """Whether a spreadsheet has cut a long number to a few digits."""
    return bool(re.fullmatch(r"\d[.,]\d+E\+\d\d", cell))


def plain_id(cell: str) -> str:
    """An id without the thousands marks or the ".0" that a spreadsheet gives a number."""
    if re.fullmatch(r"\d{1,3}(([ ,']\d{3})+|(\.\d{3}){2,})|\d+\.0", cell):
        return re.sub(r"\.0$|\D", "", cell)
    return cell


def number(cell: str, field: str) -> float | None:
    """A number with a decimal point or a decimal comma, or None for any of the usual blanks."""
    if not cell:
        return None
    if not cell.strip("-.0123456789"):
        try:
            return float(cell)
        except ValueError:
            pass
    if is_blank(cell):
        return None
    try:
        # NFKC turns the full-width digits of East Asian keyboards into plain ones.
        plain = unicodedata.normalize("NFKC", cell) if min(cell) > "\uff00" else cell
        if _GROUPED.fullmatch(plain):
            plain = plain.replace(next(c for c in plain if c in " ,.'"), "")
        return fields.number(plain.replace(",", ".").replace("–", "-").replace("D+", "e+"), field)
    except FieldError as error:
        raise FieldError(field, cell, error.reason) from None


def count(cell: str, field: str) -> int | None:
    value = number(cell, field)
    if value is not None and not value.is_integer():
        raise FieldError(field, cell, "is not a whole number")
    return None if value is None else int(value)


def statistic(row: list[str], column: Column | None) -> float | None:
    return number(row[column.position], column.header) if column else None


def tally(row: list[str], column: Column | None) -> int | None:
    return count(row[column.position], column.header) if column else None


def coordinate(cell: str, field: str, hemispheres: str) -> float | None:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW"."""
    try:
        return number(cell, field)
    except FieldError:
        return _spelled_out(cell, field, hemispheres)


def pair(cell: str) -> tuple[str, str] | None:
    """Two coordinates in one cell, as in "38.3, 142.4" or "POINT (142.4 38.3)"."""
    one = r"([-+]?\d{1,3}(?:\.\d+)?°? ?(?:[NSEW]|L[US]|B[TB])?)"
    parts = re.fullmatch(
        rf"(?:POINT ?Z? ?)?[(\[]? ?{one}(?: ?[,;/] ?| +| - ){one}(?: -?[\d.]+)? ?[)\]]?", cell, re.IGNORECASE
    )
    return (parts[1].strip(), parts[2].strip()) if parts and "." in cell else None


def _spelled_out(cell: str, field: str, hemispheres: str) -> float:
    plain = _LOST_DEGREE_SIGN.sub("°", cell).replace("度", "°").replace("分", "′")
    for word, letter in _HEMISPHERE_WORDS.items():
        plain = plain.replace(word, letter)
    parts = _DEGREES.fullmatch(plain)
    if not parts:
        raise FieldError(field, cell, "is not a number of degrees")
    letter = ((parts["before"] or "") + (parts["after"] or "")).upper()
    if letter not in ("", *hemispheres) or (letter and parts["sign"] == "-"):
        raise FieldError(
            field, cell, f"needs either a sign or one of the letters {' and '.join(hemispheres)}"
        )
    degrees, minutes, seconds = (
        number(parts[n] or "", field) or 0 for n in ("degrees", "minutes", "seconds")
    )
    if minutes > 60 or seconds > 60 or (parts["minutes"] and degrees % 1):
        raise FieldError(field, cell, "is not degrees, minutes and seconds")
    value = round(degrees + minutes / 60 + seconds / 3600, 9)
    return -value if parts["sign"] == "-" or letter == hemispheres[1] else value


def depth_km(cell: str, km_per_unit: float) -> float | None:
    if not cell[-1:].isdigit():
        if says_unknown(cell):
            return None
        if parts := _DEPTH.fullmatch(cell):
            cell, km_per_unit = parts[1], 1 if parts[2] else 1e-3 if parts[3] else km_per_unit
    if km_per_unit == 1:
        return number(cell, "depth")
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
        raise FieldError("depth", cell, "its comma may mark decimals or thousands; save it without the comma")
    value = number(cell, "depth")
    return None if value is None else round(value * km_per_unit, 9)


def is_fixed_depth(cell: str) -> bool:
    """Whether a depth is marked as set by hand: 10f, 18.0g, 33N or 5.0*. D stands for depth phases."""
    parts = None if cell[-1:].isdigit() else _DEPTH.fullmatch(cell)
    return bool(parts and parts[4] and parts[4] not in "dD")


def magnitude(cell: str) -> tuple[float | None, str, str | None]:
    """Value, type and bound, from 4.5, ML 4.5, 4.5 Mw, 4.5[ML], 4.5V, 4.5/12, 4.5±0.2 or <3."""
    try:
        return number(cell, "magnitude"), "", None
    except FieldError:
        if says_unknown(cell):
            return None, "", None
        plain = _PLUS_OR_MINUS.sub("", re.sub(r"^\((.*)\)$", r"\1", cell)).strip("~*?")
        if not (parts := _MAGNITUDE.fullmatch(plain)):
            raise
    mag_type = parts[4] or parts[1] or parts[5] or ""
    return number(parts[3], "magnitude"), "" if mag_type in ("M", "M?") else mag_type, parts[2]
