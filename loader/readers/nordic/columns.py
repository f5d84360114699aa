"""The lines of the Nordic format, by column (SEISAN's manual, appendix A)."""

import math
import re

from wadati.loader.errors import FieldError
from wadati.loader.parsing import fields, partial_times
from wadati.loader.records import Magnitude, Mechanism, Moment, Origin
from wadati.sqlfuncs.magnitudes.moment import scalar_moment

_MAGNITUDE_TYPES = {
    **{"L": "ML", "l": "Ml", "b": "mb", "B": "mB", "s": "Ms", "S": "MS", "W": "Mw", "w": "Mw"},
    **{"G": "MbLg", "C": "Mc", "N": "MN", "n": "Mn"},
}
_TIME_COLUMNS = ((1, 5, "year"), (6, 8, "month"), (8, 10, "day"), (11, 13, "hour"), (13, 15, "minute"))
_NO_ERROR = 999.9
_MISALIGNED = "the columns are out of line; the Nordic format must keep its spacing"


def _decimal(text: str, field: str) -> float | None:
    value = fields.optional_number(text, field)
    if value and "." not in text:  # Fortran would supply a point, but a slipped line is likelier
        raise FieldError(field, text, f"has no decimal point, so perhaps {_MISALIGNED}")
    return value


def _error(text: str, field: str) -> float | None:
    value = fields.statistic(text.strip(), field)
    return value if value and value != _NO_ERROR else None


def origin(number: int, line: str, first_year: int, seconds_end: int = 20) -> Origin:
    """The time and place with which lines of type 1 and M begin."""
    year, *later = (fields.optional_number(line[start:end], name) for start, end, name in _TIME_COLUMNS)
    if year is not None and line[1:3] == "  ":  # before SEISAN 7
        year = first_year + (year - first_year) % 100
    time, precision = partial_times.from_parts(year, *later, _decimal(line[16:seconds_end], "second"))
    return Origin(number, line[45:48].strip(), time, None, None, time_precision=precision)


def located(bare: Origin, line: str) -> Origin:
    return bare._replace(
        latitude=_decimal(line[23:30], "latitude"),
        longitude=_decimal(line[30:38], "longitude"),
        depth_km=_decimal(line[38:43], "depth"),
    )


def hypocentre(number: int, line: str, first_year: int) -> Origin:
    """A line of type 1."""
    if re.search(r"[\d.]", line[22] + line[43:45]):
        raise FieldError("position", line[21:45], _MISALIGNED)
    found = located(origin(number, line, first_year), line)
    return found._replace(
        depth_fixed=found.depth_km is not None and line[43] in "FNG",  # N and G are the PDE's flags
        pp_depth_km=found.depth_km if line[43] == "D" else None,
        n_stations=fields.count(line[48:51].strip(), "number of stations"),
        rms_s=fields.statistic(line[51:55].strip(), "RMS"),
        # Solutions that were copied from another agency have lost their flag, and their RMS with it.
        depth_fixed_inferred=False if line[51:55].strip() else None,
    )


def magnitudes(number: int, line: str, starts: tuple[int, ...] = (55, 63, 71)) -> list[Magnitude]:
    found = []
    for at in starts:
        if (value := _decimal(line[at : at + 4].strip("*"), "magnitude")) is not None:
            letter, agency = line[at + 4].strip(), line[at + 5 : at + 8].strip() or line[45:48].strip()
            if letter.isdigit():
                raise FieldError("magnitude", line[at : at + 8], _MISALIGNED)
            found.append(Magnitude(number, agency, _MAGNITUDE_TYPES.get(letter, letter), value))
    return found


def with_more_digits(coarse: Origin, line: str, first_year: int) -> Origin:
    """A line of type H, unless it is left over from an earlier location."""
    time = origin(coarse.line, line, first_year, seconds_end=22).time
    latitude, longitude = _decimal(line[23:32], "latitude"), _decimal(line[33:43], "longitude")
    if latitude is None or longitude is None or coarse.latitude is None or coarse.longitude is None:
        return coarse
    misfit_deg = max(abs(latitude - coarse.latitude), abs(longitude - coarse.longitude))
    if misfit_deg > 0.002 or abs((time - coarse.time).total_seconds()) > 0.2:
        return coarse
    depth = _decimal(line[44:52], "depth")
    return coarse._replace(
        time=time,
        latitude=latitude,
        longitude=longitude,
        depth_km=coarse.depth_km if depth is None else depth,
        rms_s=fields.statistic(line[53:59].strip(), "RMS") or coarse.rms_s,
    )


def with_errors(solution: Origin, line: str) -> Origin:
    """A line of type E. The ellipse's axes are the square roots of the covariance matrix's eigenvalues."""
    solution = solution._replace(
        gap_deg=fields.statistic(line[5:8].strip(), "gap"),
        time_error_s=_error(line[14:20], "time error"),
        depth_error_km=_error(line[38:43], "depth error"),
    )
    north, east = _error(line[23:30], "latitude error"), _error(line[30:38], "longitude error")
    if not (north and east and max(north, east) < _NO_ERROR):
        return solution
    covariance = fields.optional_number(line[43:55].strip("* "), "covariance") or 0
    mean, spread = (north**2 + east**2) / 2, math.hypot((north**2 - east**2) / 2, covariance)
    if spread > mean:  # the errors are printed with fewer digits than the covariance
        return solution._replace(semi_major_km=round(math.hypot(north, east), 2))
    strike = math.degrees(math.atan2(2 * covariance, north**2 - east**2)) / 2
    return solution._replace(
        semi_major_km=round(math.sqrt(mean + spread), 2),
        semi_minor_km=round(math.sqrt(mean - spread), 2),
        ellipse_strike_deg=round(strike % 180, 1),
    )


def mechanism(number: int, line: str, default_agency: str) -> Mechanism | None:
    """A line of type F."""
    strike, dip, rake = (fields.optional_number(line[at : at + 10], "fault plane") for at in (0, 10, 20))
    if strike is None or dip is None:
        return None
    return Mechanism(number, line[66:69].strip() or default_agency, strike, dip, rake)


def moment(number: int, line: str, default_agency: str) -> Moment | None:
    """The second of a pair of lines of type M."""
    agency = line[45:48].strip() or default_agency
    m0 = fields.optional_number(line[52:62], "scalar moment")
    given = [fields.optional_number(line[at : at + 6], "moment tensor") for at in range(3, 39, 7)]
    power = fields.count(line[49:51].strip(), "exponent")
    if power is None or None in given:
        return Moment(number, agency, m0) if m0 else None
    signs = (1, 1, 1, 1, -1, -1) if line[48] == "C" else (1,) * 6  # zz, xx, yy, zx, zy, xy
    tensor = [
        float(f"{sign * (value or 0) * 10.0**power:.12g}") for sign, value in zip(signs, given, strict=True)
    ]
    m0 = m0 or scalar_moment(tensor[:3], tensor[3:])
    return Moment(number, agency, m0, *tensor) if m0 else None
