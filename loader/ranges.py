"""The range of each number in a record, and the quick test that is made from them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from wadati.schema import limits

SMALLEST = 1e-30  # anything nearer to zero is a misread exponent


class Range(NamedTuple):
    least: float
    most: float

    def holds(self, value: float) -> bool:
        return self.least <= value <= self.most

    def __str__(self) -> str:
        return f"{self.least:g} to {self.most:g}"


LATITUDE = Range(-90.0, 90.0)
LONGITUDE = Range(-180.0, 180.0)
DEPTH_KM = Range(*limits.DEPTH_KM)
MAGNITUDE = Range(*limits.MAGNITUDE)
MOMENT_NM = Range(*limits.MOMENT_NM)
_STATISTIC = Range(0.0, 2.0**31 - 1)  # the most of an integer column, and far above any real error
_ANGLE = Range(0.0, 360.0)
# Errors, counts and angles. One that is out of range is left out, and its record is kept.
ORIGIN_STATISTICS = dict.fromkeys(limits.ORIGIN_STATISTICS, _STATISTIC) | {
    "ellipse_strike_deg": _ANGLE,
    "gap_deg": _ANGLE,
}
MAGNITUDE_STATISTICS = {"error": _STATISTIC, "n_stations": _STATISTIC}
ORIGIN_PLACE = {"latitude": LATITUDE, "longitude": LONGITUDE, "depth_km": DEPTH_KM, "pp_depth_km": DEPTH_KM}

# The slice makes a plain tuple, which unpacks faster than a named one.
_TEST = """
def test(records):
    for record in records:
        {fields} = record[:]
        if not ({tests}):
            return False
    return True
"""


def quick_test(
    fields: tuple[str, ...],
    ranges: dict[str, Range],
    among: dict[str, set[Any]],
    required: tuple[str, ...] = (),
) -> Callable[[list[Any]], bool]:
    """A test of records: each number is absent, zero or in its range, and each code is among those given.

    The comparisons are written out and compiled, as `dataclasses` does with its methods, because a loop over
    the ranges reads ISF 6 % slower. Nothing from a file goes into the source.
    """
    tests = [f"{name} is not None" for name in required] + [f"{name} in known_{name}" for name in among]
    tests += [
        f"(not {name} or {SMALLEST} <= {name} <= {most} or {least} <= {name} <= -{SMALLEST})"
        for name, (least, most) in ranges.items()
    ]
    scope: dict[str, Any] = {f"known_{name}": known for name, known in among.items()}
    exec(_TEST.format(fields=", ".join(fields), tests=" and ".join(tests)), scope)
    test: Callable[[list[Any]], bool] = scope["test"]
    return test
