"""The checks that every report passes, whatever its format, so that the database never refuses a row.

An impossible time, place or size makes a bad record. An impossible error or count is only left out.
Nearly every row is sound, so it meets only a quick test. The others go to a function that mends or refuses.
"""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from wadati.loader import input_limits, ranges
from wadati.loader.errors import FieldError
from wadati.loader.parsing.event_types import means_withdrawn
from wadati.loader.ranges import Range
from wadati.loader.records import (
    TENSOR_ELEMENTS,
    UNKNOWN_AGENCY,
    Identifier,
    Magnitude,
    Mechanism,
    Moment,
    Origin,
    Report,
)

Warn = Callable[[str, int], None]

_MAX_ID = input_limits.ID_CHARACTERS
_NO_DEPTH = {-99.0, -99.9, -999.0, -999.9, -9999.0, 9999.0, 9999.9, 99999.0}
_NO_MAGNITUDE = {-9.0, -9.9, -9.99, 9.99, 99.0, -99.0, 99.9, -99.9, 99.99, 999.0, -999.0, -999.9, -9999.0}
# Where a location cannot resolve the depth, agencies fix it at one of these.
DEFAULT_DEPTHS_KM = (0.0, 5.0, 10.0, 15.0, 33.0, 35.0)
_INFERENCE = Origin._fields.index("depth_fixed_inferred")
_inference = attrgetter("depth_fixed_inferred")
_tensor = attrgetter(*TENSOR_ELEMENTS)
_origin_id = attrgetter("agency_origin_id")
_is_preferred = attrgetter("is_preferred")

# Those that have passed their rule once.
_sound_agencies: set[str] = set()
_sound_codes: set[str | None] = {None}
_origins_are_sound = ranges.quick_test(
    Origin._fields,
    ranges.ORIGIN_PLACE | ranges.ORIGIN_STATISTICS,
    among={"agency": _sound_agencies, "mode": _sound_codes},
    required=("latitude", "longitude"),
)
_magnitudes_are_sound = ranges.quick_test(
    Magnitude._fields,
    ranges.MAGNITUDE_STATISTICS | {"value": Range(ranges.MAGNITUDE.least, 9.9)},  # 9.99 means none
    among={"agency": _sound_agencies, "mag_type": _sound_codes},
    required=("value",),
)


def check(report: Report, warn: Warn) -> Report:
    """Mend the report in place and return it, or raise FieldError."""
    origins, magnitudes = report.origins, report.magnitudes
    if not origins:
        raise FieldError("origin", "", "the event has none, so it has no time or place")
    size = len(origins) + len(magnitudes) + len(report.identifiers)
    size += len(report.moments) + len(report.mechanisms)
    if size > input_limits.RECORDS_PER_EVENT:
        limit = input_limits.RECORDS_PER_EVENT
        raise FieldError(
            "event", f"{size} records", f"more origins and magnitudes than the limit of {limit:,}"
        )
    ids_are_sound = _ids_are_sound(origins + magnitudes)
    if not (ids_are_sound and _origins_are_sound(origins) and sum(map(_is_preferred, origins)) == 1):
        report.origins = _with_one_preferred([_mend_origin(origin, warn) for origin in origins])
    if not (ids_are_sound and _magnitudes_are_sound(magnitudes)):
        report.magnitudes = [mended for each in magnitudes if (mended := _mend_magnitude(each, warn))]
    if None in map(_inference, report.origins):
        report.origins = list(map(_with_default_depth_flagged, report.origins))
    if report.mechanisms:
        report.mechanisms = [sound for each in report.mechanisms if (sound := _mend_mechanism(each, warn))]
    if report.moments:
        report.moments = [_mend_moment(moment) for moment in report.moments]
    report.catalogue = _code(report.catalogue, "catalogue")
    report.identifiers = _mend_identifiers(report.identifiers)
    if report.place is not None:
        report.place = _printable(report.place)[: input_limits.PLACE_CHARACTERS] or None
    if report.event_type is not None:
        report.event_type = _printable(report.event_type)[: input_limits.CODE_CHARACTERS] or None
    if not report.is_earthquake and means_withdrawn(report.event_type or ""):
        report.is_withdrawn = True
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


def _mend_origin(origin: Origin, warn: Warn) -> Origin:
    line, latitude, longitude = origin.line, origin.latitude, origin.longitude
    if latitude is None and longitude is None:
        warn("an origin has no position", line)
    elif latitude is None or longitude is None:
        missing, other = ("latitude", "longitude") if latitude is None else ("longitude", "latitude")
        raise FieldError(missing, "", f"is missing, though the {other} is given", line)
    elif not ranges.LATITUDE.holds(latitude):
        reason = f"is outside {ranges.LATITUDE}; are latitude and longitude swapped?"
        raise FieldError("latitude", latitude, reason, line)
    elif not ranges.LONGITUDE.holds(longitude):
        if not 0 < longitude <= 360:
            raise FieldError("longitude", longitude, "is outside -180 to 360", line)
        longitude = round(longitude - 360, 10)
    return origin._replace(
        agency=_agency(origin.agency, line),
        longitude=longitude,
        depth_km=_depth(origin.depth_km, "depth", line, warn),
        pp_depth_km=_depth(origin.pp_depth_km, "depth-phase depth", line, warn),
        agency_origin_id=_id(origin.agency_origin_id, "origin id", line),
        mode=origin.mode and _code(origin.mode, "mode", line),
        **_statistics(origin, ranges.ORIGIN_STATISTICS),
    )


def _with_one_preferred(origins: list[Origin]) -> list[Origin]:
    """The last one marked; failing that, the last hypocentre that has a position."""
    best = max(
        range(len(origins)),
        key=lambda i: (
            origins[i].is_preferred,
            not origins[i].is_rejected,
            origins[i].latitude is not None,
            not origins[i].is_centroid,
            i,
        ),
    )
    return [origin._replace(is_preferred=i == best) for i, origin in enumerate(origins)]


def _with_default_depth_flagged(origin: Origin) -> Origin:
    if origin.depth_fixed_inferred is not None:
        return origin
    is_default = origin.depth_km in DEFAULT_DEPTHS_KM and origin.pp_depth_km != origin.depth_km
    row = [*origin[:]]
    row[_INFERENCE] = is_default and not origin.depth_fixed
    return tuple.__new__(Origin, row)  # three times as fast as _replace


def _mend_mechanism(mechanism: Mechanism, warn: Warn) -> Mechanism | None:
    """Strikes from 0 to 360 and rakes from -180 to 180. A plane that cannot be is left out."""
    line, agency, *angles = mechanism
    planes: list[Any] = []
    given: Any
    for given in (angles[:3], angles[3:]):
        strike, dip, rake = given
        if not any(given):  # blanks or zeros stand for none
            continue
        if None in (strike, dip) or not (abs(strike) <= 360 and 0 <= dip <= 90 and abs(rake or 0) <= 360):
            warn("a nodal plane with a missing or impossible angle was left out", line)
            continue
        if rake is not None and abs(rake) > 180:
            rake = round(rake - math.copysign(360, rake), 6)
        planes += (round(strike % 360, 6), dip, rake)
    return Mechanism(line, _agency(agency, line), *planes) if planes else None


def _mend_magnitude(magnitude: Magnitude, warn: Warn) -> Magnitude | None:
    line, value = magnitude.line, magnitude.value
    if value in _NO_MAGNITUDE:
        warn(f"a magnitude of {value:g} was taken to mean none", line)
        return None
    if not ranges.MAGNITUDE.holds(value):
        if magnitude.mag_type.startswith("K") and 0 < value < 20:
            warn("an energy class (K) above the range of magnitudes was left out", line)
            return None
        raise FieldError("magnitude", value, f"is outside {ranges.MAGNITUDE}", line)
    return magnitude._replace(
        agency=_agency(magnitude.agency, line),
        mag_type=_code(magnitude.mag_type, "magnitude type", line),
        value=_flushed(value),
        agency_origin_id=_id(magnitude.agency_origin_id, "origin id", line),
        **_statistics(magnitude, ranges.MAGNITUDE_STATISTICS),
    )


def _mend_moment(moment: Moment) -> Moment:
    if not ranges.MOMENT_NM.holds(moment.m0_nm):
        reason = f"is outside {ranges.MOMENT_NM} N·m; is its unit right?"
        raise FieldError("moment", f"{moment.m0_nm:g}", reason, moment.line)
    for element in _tensor(moment):
        if element is not None and not abs(element) <= 10 * ranges.MOMENT_NM.most:
            raise FieldError("moment tensor", element, "is too large; is its unit right?", moment.line)
    agency = _agency(moment.agency, moment.line)
    return moment if agency == moment.agency else moment._replace(agency=agency)


def _mend_identifiers(identifiers: list[Identifier]) -> list[Identifier]:
    if len(identifiers) == 1:
        issuer, given = identifiers[0]
        if issuer and issuer in _sound_codes and given.isalnum() and _is_sound_id(given):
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
    if not ranges.DEPTH_KM.holds(depth):
        hint = (
            "; for a table in metres, give --depth-unit m" if depth > 0 else "; depth is positive downwards"
        )
        raise FieldError(field, depth, f"is outside {ranges.DEPTH_KM} km{hint}", line)
    return _flushed(depth)


def _statistics(record: Origin | Magnitude, possible: dict[str, Range]) -> dict[str, Any]:
    given = {name: getattr(record, name) for name in possible}
    return {
        name: _flushed(x) if x is not None and possible[name].holds(x) else None for name, x in given.items()
    }


def _flushed(value: float) -> float:
    return math.copysign(0, value) if 0 < abs(value) < ranges.SMALLEST else value


def _code(text: str, field: str, line: int | None = None) -> str:
    if text in _sound_codes:
        return text
    code = _printable(text)
    if len(code) > input_limits.CODE_CHARACTERS:
        raise FieldError(field, code, f"is longer than {input_limits.CODE_CHARACTERS} characters", line)
    return _remembered(code, _sound_codes)


def _agency(text: str, line: int) -> str:
    return _remembered(_code(text, "agency", line) or UNKNOWN_AGENCY, _sound_agencies)


def _remembered(value: str, sound: set[Any]) -> str:
    if len(sound) < 10_000:
        sound.add(value)
    return value


def _ids_are_sound(parts: list[Any]) -> bool:
    ids = set(map(_origin_id, parts)) - {None}
    return "" not in ids and "".join(ids).isprintable() and max(map(len, ids), default=0) <= _MAX_ID


def _is_sound_id(text: str) -> bool:
    return 0 < len(text) <= _MAX_ID and text.isprintable()


def _id(text: str | None, field: str, line: int | None) -> str | None:
    plain = _printable(text or "")
    if plain and not _is_sound_id(plain):
        raise FieldError(field, text, f"is longer than {_MAX_ID} characters", line)
    return plain or None


def _printable(text: str) -> str:
    if text.isprintable():
        return text.strip()
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
