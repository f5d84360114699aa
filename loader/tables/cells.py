"""Numbers and coordinates as people type them."""

import re
import unicodedata

from wadati.loader.errors import FieldError
from wadati.loader.parsing import fields

_BLANKS = {"", "-", "--", "---", "–", "—", ".", "-.-", "?", "*", "\\n"}
_BLANKS |= {"na", "n/a", "n.a.", "#n/a", "nan", "nat", "null", "none", "nil", "<na>", "unknown"}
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


def text(cell: str) -> str:
    if cell.startswith(("'=", "'+", "'-", "'@")):  # quoted, so that a spreadsheet would not run it
        return cell[1:]
    return "" if cell.lower() in _BLANKS else cell


def plain_id(cell: str) -> str:
    """An id without the thousands marks or the ".0" that a spreadsheet gives a number."""
    if re.fullmatch(r"\d{1,3}(([ ,']\d{3})+|(\.\d{3}){2,})|\d+\.0", cell):
        return re.sub(r"\.0$|\D", "", cell)
    return cell


def number(cell: str, field: str) -> float | None:
    """A number with a decimal point or a decimal comma, or None for any of the usual blanks."""
    if cell.isascii() and cell.removeprefix("-").replace(".", "", 1).isdigit():
        return float(cell)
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


def coordinate(cell: str, field: str, hemispheres: str, header_unit: str = "") -> float | None:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW"."""
    try:
        value = number(cell, field)
    except FieldError:
        return _spelled_out(cell, field, hemispheres)
    if value and header_unit and re.fullmatch(rf"(deg\w*|[°º])? ?{hemispheres[1].lower()}", header_unit):
        if value < 0:
            reason = (
                f"is negative under a header that says {hemispheres[1]}; take the letter out of the header"
            )
            raise FieldError(field, cell, reason)
        return -value
    return value


def _spelled_out(cell: str, field: str, hemispheres: str) -> float:
    parts = _DEGREES.fullmatch(cell)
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
    if cell[-1:] in ("m", "M") and (with_unit := re.fullmatch(r"(.*\d) ?(k?m)", cell.lower())):
        cell, km_per_unit = with_unit[1], 1 if with_unit[2] == "km" else 1e-3
    if km_per_unit == 1:
        return number(cell, "depth")
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
        raise FieldError("depth", cell, "its comma may mark decimals or thousands; save it without the comma")
    value = number(cell, "depth")
    return None if value is None else round(value * km_per_unit, 9)


def magnitude(cell: str) -> tuple[float | None, str, str | None]:
    """Value, type and bound, from 4.5, ML 4.5, 4.5 Mw or <3."""
    try:
        return number(cell, "magnitude"), "", None
    except FieldError:
        parts = re.fullmatch(
            r"([mM][A-Za-z_]*)? ?=? ?([<>])? ?(-?\d\d?(?:[.,]\d+)?) ?\(?([mM][A-Za-z_]*)?\)?", cell
        )
        if not parts:
            raise
    return number(parts[3], "magnitude"), parts[1] or parts[4] or "", parts[2]
