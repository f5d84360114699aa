"""The checks that every report passes, whatever its format, so that the database never refuses a row.

An impossible time, place or size makes a bad record. An impossible error or count is only left out.
Nearly every row is sound, so each kind has one quick test, and a slower function that mends or refuses.
The quick tests slice a row before unpacking it, because a plain tuple unpacks faster than a named one.
"""

import math
from collections.abc import Callable
from typing import Any

from wadati.loader import input_limits
from wadati.loader.errors import FieldError
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Magnitude, Moment, Origin, Report
from wadati.schema import limits

Warn = Callable[[str, int], None]

_LARGEST = 2**31 - 1  # of an integer column, and far above any real error
_SMALLEST = 1e-30  # anything nearer to zero is a misread exponent
_MIN_DEPTH, _MAX_DEPTH = limits.DEPTH_KM
_MIN_MAGNITUDE, _MAX_MAGNITUDE = limits.MAGNITUDE
_MAX_ID = input_limits.ID_CHARACTERS
_NO_DEPTH = {-99.0, -99.9, -999.0, -999.9, -9999.0, 9999.0, 9999.9, 99999.0}
_NO_MAGNITUDE = {-9.0, -9.9, -9.99, 9.99, 99.0, -99.0, 99.9, -99.9, 99.99, 999.0, -999.0, -999.9, -9999.0}


def check(report: Report, warn: Warn) -> Report:
    """Mend the report in place and return it, or raise FieldError."""
    origins, magnitudes = report.origins, report.magnitudes
    if not origins:
        raise FieldError("origin", "", "the event has none, so it has no time or place")
    size = len(origins) + len(magnitudes) + len(report.moments) + len(report.identifiers)
    if size > input_limits.RECORDS_PER_EVENT:
        limit = input_limits.RECORDS_PER_EVENT
        raise FieldError(
            "event", f"{size} records", f"more origins and magnitudes than the limit of {limit:,}"
        )
    if not _origins_are_sound(origins):
        report.origins = _with_one_preferred([_mend_origin(origin, warn) for origin in origins])
    if not _magnitudes_are_sound(magnitudes):
        report.magnitudes = [mended for each in magnitudes if (mended := _mend_magnitude(each, warn))]
    if report.moments:
        report.moments = [_mend_moment(moment) for moment in report.moments]
    report.catalogue = _code(report.catalogue, "catalogue")
    report.identifiers = _mend_identifiers(report.identifiers)
    if report.place is not None:
        report.place = _printable(report.place)[: input_limits.PLACE_CHARACTERS] or None
    if report.event_type is not None:
        report.event_type = _printable(report.event_type)[: input_limits.CODE_CHARACTERS] or None
    return report


def without_placeholders(magnitudes: list[Magnitude], warn: Warn) -> list[Magnitude]:
    """Drop a 0.0 that means "none": on a teleseismic scale, or beside a magnitude far above it."""
    kept = []
    for magnitude in magnitudes:
        if magnitude.value == 0 and (
            magnitude.mag_type.lower().startswith(("mb", "ms")) or any(m.value >= 2 for m in magnitudes)
        ):
            warn("a magnitude of 0.0 was taken to mean none", magnitude.line)
        else:
            kept.append(magnitude)
    return kept


_sound_codes: set[str | None] = {None}  # agencies, types and modes that have passed once


def _origins_are_sound(origins: list[Origin]) -> bool:
    n_preferred = 0
    for origin in origins:
        (
            _, agency, _, latitude, longitude, depth, _, depth_error, pp_depth, pp_error, _, is_preferred,
            origin_id, time_error, rms, semi_major, semi_minor, strike, n_phases, n_stations, gap, mode,
        ) = origin[:]  # fmt: skip
        if not (
            latitude is not None
            and longitude is not None
            and -90.0 <= latitude <= 90.0
            and -180.0 <= longitude <= 180.0
            and (not depth or 1e-30 < depth <= _MAX_DEPTH or _MIN_DEPTH <= depth < -1e-30)
            and (not pp_depth or 1e-30 < pp_depth <= _MAX_DEPTH)
            and (not depth_error or 1e-30 < depth_error < 1e9)
            and (not pp_error or 1e-30 < pp_error < 1e9)
            and (not time_error or 1e-30 < time_error < 1e9)
            and (not rms or 1e-30 < rms < 1e9)
            and (not semi_major or 1e-30 < semi_major < 1e9)
            and (not semi_minor or 1e-30 < semi_minor < 1e9)
            and (not strike or 1e-30 < strike <= 360.0)
            and (not gap or 1e-30 < gap <= 360.0)
            and (not n_phases or 0 < n_phases < 1_000_000)
            and (not n_stations or 0 < n_stations < 1_000_000)
            and agency
            and agency in _sound_codes
            and mode in _sound_codes
            and (origin_id is None or (len(origin_id) <= _MAX_ID and origin_id.isprintable()))
        ):
            return False
        n_preferred += is_preferred
    return n_preferred == 1


def _magnitudes_are_sound(magnitudes: list[Magnitude]) -> bool:
    for magnitude in magnitudes:
        _, agency, mag_type, value, error, n_stations, origin_id, _ = magnitude[:]
        if not (
            (1e-30 < value < 9.99 or value == 0.0 or _MIN_MAGNITUDE <= value < -1e-30)
            and agency
            and agency in _sound_codes
            and mag_type in _sound_codes
            and (not error or 1e-30 < error < 1e9)
            and (not n_stations or 0 < n_stations < 1_000_000)
            and (origin_id is None or (len(origin_id) <= _MAX_ID and origin_id.isprintable()))
        ):
            return False
    return True


def _mend_origin(origin: Origin, warn: Warn) -> Origin:
    line, latitude, longitude = origin.line, origin.latitude, origin.longitude
    if latitude is None and longitude is None:
        warn("an origin has no position", line)
    elif latitude is None or longitude is None:
        missing, other = ("latitude", "longitude") if latitude is None else ("longitude", "latitude")
        raise FieldError(missing, "", f"is missing, though the {other} is given", line)
    elif not -90 <= latitude <= 90:
        reason = "is outside -90 to 90; are latitude and longitude swapped?"
        raise FieldError("latitude", latitude, reason, line)
    elif not -180 <= longitude <= 360:
        raise FieldError("longitude", longitude, "is outside -180 to 360", line)
    elif longitude > 180:
        longitude = round(longitude - 360, 10)
    statistics: dict[str, Any] = {
        name: _statistic(getattr(origin, name)) for name in limits.ORIGIN_STATISTICS
    }
    return origin._replace(
        agency=_code(origin.agency, "agency", line) or UNKNOWN_AGENCY,
        longitude=longitude,
        depth_km=_depth(origin.depth_km, "depth", line, warn),
        pp_depth_km=_depth(origin.pp_depth_km, "depth-phase depth", line, warn),
        agency_origin_id=_id(origin.agency_origin_id, "origin id", line),
        ellipse_strike_deg=_statistic(origin.ellipse_strike_deg, 360),
        gap_deg=_statistic(origin.gap_deg, 360),
        mode=origin.mode and _code(origin.mode, "mode", line),
        **statistics,
    )


def _with_one_preferred(origins: list[Origin]) -> list[Origin]:
    """The last one marked; failing that, the last hypocentre that has a position."""
    best = max(
        range(len(origins)),
        key=lambda i: (
            origins[i].is_preferred,
            origins[i].latitude is not None,
            not origins[i].is_centroid,
            i,
        ),
    )
    return [origin._replace(is_preferred=i == best) for i, origin in enumerate(origins)]


def _mend_magnitude(magnitude: Magnitude, warn: Warn) -> Magnitude | None:
    line, value = magnitude.line, magnitude.value
    if value in _NO_MAGNITUDE:
        warn(f"a magnitude of {value:g} was taken to mean none", line)
        return None
    if not _MIN_MAGNITUDE <= value <= _MAX_MAGNITUDE:
        if magnitude.mag_type.startswith("K") and 0 < value < 20:
            warn("an energy class (K) above the range of magnitudes was left out", line)
            return None
        raise FieldError("magnitude", value, f"is outside {_MIN_MAGNITUDE:g} to {_MAX_MAGNITUDE:g}", line)
    n_stations = magnitude.n_stations
    return magnitude._replace(
        agency=_code(magnitude.agency, "agency", line) or UNKNOWN_AGENCY,
        mag_type=_code(magnitude.mag_type, "magnitude type", line),
        value=_flushed(value),
        error=_statistic(magnitude.error),
        n_stations=None if _statistic(n_stations) is None else n_stations,
        agency_origin_id=_id(magnitude.agency_origin_id, "origin id", line),
    )


def _mend_moment(moment: Moment) -> Moment:
    least, most = limits.MOMENT_NM
    if not least <= moment.m0_nm <= most:
        reason = f"is outside {least:g} to {most:g} N·m; is its unit right?"
        raise FieldError("moment", f"{moment.m0_nm:g}", reason, moment.line)
    for element in moment[3:]:
        if element is not None and not abs(element) <= 10 * most:
            raise FieldError("moment tensor", element, "is too large; is its unit right?", moment.line)
    agency = _code(moment.agency, "agency", moment.line) or UNKNOWN_AGENCY
    return moment if agency == moment.agency else moment._replace(agency=agency)


def _mend_identifiers(identifiers: list[Identifier]) -> list[Identifier]:
    if len(identifiers) == 1:
        issuer, given = identifiers[0]
        if issuer and issuer in _sound_codes and given.isalnum() and len(given) <= _MAX_ID:
            return identifiers
    mended = []
    for issuer, given in identifiers:
        if event_id := _id(given, "event id", None):
            mended.append(Identifier(_code(issuer, "issuer of the event id") or UNKNOWN_AGENCY, event_id))
    return mended if len(mended) < 2 else list(dict.fromkeys(mended))


def _depth(depth: float | None, field: str, line: int, warn: Warn) -> float | None:
    if depth is None:
        return None
    if depth in _NO_DEPTH:
        warn(f"a depth of {depth:g} was taken to mean none", line)
        return None
    if not _MIN_DEPTH <= depth <= _MAX_DEPTH:
        hint = (
            "; for a table in metres, give --depth-unit m" if depth > 0 else "; depth is positive downwards"
        )
        raise FieldError(field, depth, f"is outside {_MIN_DEPTH:g} to {_MAX_DEPTH:g} km{hint}", line)
    return _flushed(depth)


def _statistic(value: float | None, most: float = _LARGEST) -> float | None:
    return _flushed(value) if value is not None and 0 <= value <= most else None


def _flushed(value: float) -> float:
    return math.copysign(0, value) if 0 < abs(value) < _SMALLEST else value


def _code(text: str, field: str, line: int | None = None) -> str:
    if text in _sound_codes:
        return text
    code = _printable(text)
    if len(code) > input_limits.CODE_CHARACTERS:
        raise FieldError(field, code, f"is longer than {input_limits.CODE_CHARACTERS} characters", line)
    if len(_sound_codes) < 10_000:
        _sound_codes.add(code)
    return code


def _id(text: str | None, field: str, line: int | None) -> str | None:
    if text and len(text) > _MAX_ID:
        raise FieldError(field, text, f"is longer than {_MAX_ID} characters", line)
    return _printable(text or "") or None


def _printable(text: str) -> str:
    if text.isprintable():
        return text.strip()
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
