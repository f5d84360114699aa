"""Conversions between magnitude scales."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs.arrays import Flags, Floats

# A value that has been through single precision, such as 6.3000002, is still at its range's end.
_END_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Interval:
    lower: float = -math.inf
    upper: float = math.inf
    includes_lower: bool = False
    includes_upper: bool = False

    @classmethod
    def parse(cls, text: str) -> Self:
        """From a PostgreSQL range, such as [3.6,6.3] or (300,)."""
        lower, upper = text[1:-1].split(",")
        return cls(float(lower or "-inf"), float(upper or "inf"), text[0] == "[", text[-1] == "]")

    @property
    def has_ends(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)

    def is_above(self, x: Floats | float) -> Any:
        """Whether x lies above the interval."""
        return x > self.upper + (_END_TOLERANCE if self.includes_upper else -_END_TOLERANCE)

    def is_below(self, x: Floats | float) -> Any:
        return x < self.lower + (-_END_TOLERANCE if self.includes_lower else _END_TOLERANCE)

    def holds(self, x: Floats) -> Flags:
        """An unknown x (NaN) lies only in the interval that has no ends."""
        return np.asarray(~(self.is_above(x) | self.is_below(x) | (self.has_ends & np.isnan(x))))

    def __str__(self) -> str:
        if math.isfinite(self.lower) and math.isfinite(self.upper):
            return f"{self.lower:g} to {self.upper:g}"
        if math.isfinite(self.lower):
            return f"{self.lower:g} and over" if self.includes_lower else f"over {self.lower:g}"
        if math.isfinite(self.upper):
            return f"up to {self.upper:g}" if self.includes_upper else f"under {self.upper:g}"
        return "any"


def evaluate(form: str, coefficients: Sequence[float], x: ArrayLike) -> Floats:
    """polynomial: a0 + b1·x + b2·x² + …; two_segment: two lines that meet; exponential: exp(a + b·x) + c."""
    x = np.asarray(x, float)
    if form == "two_segment":
        intercept, lower_slope, corner, upper_slope = coefficients
        return np.asarray(intercept + lower_slope * x + (upper_slope - lower_slope) * (x - corner).clip(0))
    if form == "exponential":
        a, b, c = coefficients
        return np.asarray(np.exp(a + b * x) + c)
    return np.asarray(reduce(lambda total, factor: total * x + factor, reversed(coefficients), 0.0))


@dataclass(frozen=True)
class Relation:
    name: str
    scale: str
    form: str
    coefficients: tuple[float, ...]
    sigma: float
    magnitudes: Interval
    depths: Interval
    flag: str | None = None
    set_number: int = 1
    is_expected: bool = False  # a standard regression of Mw on the magnitude: it gives a conditional mean

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """From a row of wadati.relation. A line printed as M = f(Mw) is turned round here, σ too."""
        coefficients, sigma = tuple(row["coefficients"]), row["sigma"]
        if row["inverted"]:
            coefficients, sigma = invert_line(coefficients, sigma)
        ranges = Interval.parse(row["magnitude_range"]), Interval.parse(row["depth_range"])
        return cls(
            row["name"], row["from_scale"], row["form"], coefficients, sigma, *ranges, row["flag"],
            row.get("set_number", 1), row.get("is_expected", False),
        )  # fmt: skip

    def convert(self, magnitudes: ArrayLike) -> Floats:
        return evaluate(self.form, self.coefficients, magnitudes)

    def formula(self) -> str:
        if self.form == "two_segment":
            intercept, lower_slope, corner, upper_slope = self.coefficients
            return (
                f"{lower_slope:.4g}·M {_signed(intercept)}, with slope {upper_slope:.4g} above {corner:.4g}"
            )
        if self.form == "exponential":
            a, b, c = self.coefficients
            return f"exp({a:.4g} {_signed(b)}·M) {_signed(c)}"
        powers = ["", "·M", "·M²", *(f"·M^{power}" for power in range(3, len(self.coefficients)))]
        terms = [
            f"{_signed(factor)}{power}" for factor, power in zip(self.coefficients, powers, strict=False)
        ]
        formula = " ".join(reversed(terms))
        return formula[2:] if formula[0] == "+" else formula[0] + formula[2:]


def invert_line(coefficients: Sequence[float], sigma: float) -> tuple[tuple[float, ...], float]:
    if len(coefficients) != 2 or coefficients[1] == 0:
        raise ValueError("only a sloping straight line can be inverted")
    intercept, slope = coefficients
    return (-intercept / slope, 1 / slope), sigma / abs(slope)


def _signed(number: float) -> str:
    return f"{'−' if number < 0 else '+'} {abs(number):.4g}"
