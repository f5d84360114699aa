"""What a column's cells could be, whatever its header says."""

import re
import statistics
from collections.abc import Callable
from datetime import UTC
from functools import cached_property

from wadati.loader import ranges
from wadati.loader.errors import FieldError
from wadati.loader.parsing import agencies
from wadati.loader.tables import cells, dates, vocabulary
from wadati.loader.tables.rows import Row

_SCALE = re.compile(r"m[\w()]{0,7}", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"-?9+(\.9*0*)?")


class Profile:
    def __init__(self, column: list[str]) -> None:
        self.cells = [cells.text(cell) for cell in column]
        self.values = [cell for cell in self.cells if cell]
        self.fill = len(self.values) / max(1, len(column))

    def mostly(self, fits: Callable[[str], object]) -> bool:
        """Whether more than half of the filled cells fit. A bad cell must not hide what its column is."""
        n_fitting = 0
        for value in self.values:
            try:
                n_fitting += bool(fits(value))
            except FieldError:
                continue
        return n_fitting > len(self.values) / 2

    @cached_property
    def numbers(self) -> list[float]:
        """Without placeholders such as -999. Empty unless most cells are plain numbers."""
        found, n_placeholders = [], 0
        for value in self.values:
            try:
                number = cells.number(value, "")
            except FieldError:
                continue
            if number is not None and _PLACEHOLDER.fullmatch(value) and not -9 < number < 99:
                n_placeholders += 1
            elif number is not None:
                found.append(number)
        return found if len(found) + n_placeholders > 0.8 * len(self.values) else []

    @cached_property
    def decimals(self) -> float:
        """How many decimals a cell usually has."""
        counts = [len(match[1]) if (match := re.search(r"[.,](\d+)", v)) else 0 for v in self.values]
        return statistics.median(counts) if counts else 0

    def within(self, least: float, most: float) -> bool:
        return bool(self.numbers) and least <= min(self.numbers) and max(self.numbers) <= most

    def counts_within(self, least: int, most: int) -> bool:
        return self.within(least, most) and all(number.is_integer() for number in self.numbers)

    def could_be(self, field: str) -> bool:
        """Whether the cells allow what a header claims. An empty column allows anything."""
        fits = _FITS.get(field)
        return fits is None or not self.values or self.mostly(fits)

    @cached_property
    def has_digits(self) -> bool:
        return self.mostly(_has_digits)

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(_is_date)

    @cached_property
    def holds_clocks(self) -> bool:
        """Times of day with nothing before them."""
        return self.mostly(
            lambda text: (":" in text or dates.IN_UNITS.fullmatch(text)) and dates.clock(text, UTC).hour <= 24
        )

    @cached_property
    def holds_dates_with_clocks(self) -> bool:
        return self.holds_dates and self.mostly(
            lambda text: (date := dates.written_date(text)) and re.search("[1-9]", date.rest)
        )

    @cached_property
    def holds_scales(self) -> bool:
        return self.mostly(
            lambda text: _SCALE.fullmatch(text) and not text.lower().startswith(("man", "min"))
        )

    @cached_property
    def holds_scale_letters(self) -> bool:
        return self.mostly(lambda text: text.lower() in (*vocabulary.SCALE_LETTERS, "h", "lr", "un"))


def profiles(sample: list[Row], width: int) -> list[Profile]:
    return [Profile([row.cells[position] for row in sample]) for position in range(width)]


def _is_date(text: str) -> bool:
    date = dates.written_date(text)
    # 12.30.45 and 5 46 18 may as well be times of day.
    is_like_a_clock = re.fullmatch(r"\d\d?[. ]+\d\d?[. ]+\d\d?([.,]\d+)?", text)
    return bool(date and date.orders() and not is_like_a_clock)


def _is_magnitude(text: str) -> bool:
    value = cells.magnitude(text)[0]
    return value is None or ranges.MAGNITUDE.holds(value) or bool(_PLACEHOLDER.fullmatch(text))


def _is_number(text: str) -> bool:
    return cells.number(text, "") is not None


def _has_digits(text: str) -> bool:
    return bool(re.search(r"\d", text))


_FITS: dict[str, Callable[[str], object]] = {
    "latitude": lambda text: abs(cells.coordinate(text, "", "NS") or 0) <= 90,
    "longitude": lambda text: abs(cells.coordinate(text, "", "EW") or 0) <= 360,
    "depth": lambda text: cells.depth_km(text, 1) is not None or cells.says_unknown(text),
    "mag": _is_magnitude,
    "scale": _is_magnitude,
    "agency": lambda text: agencies.is_agency(text, may_be_login=False),
    "place": lambda text: re.search(r"[^\W\d_]{2}|^[^\W\d_]\D*$", text),
    **dict.fromkeys(("time", "date", "updated"), _has_digits),
    **dict.fromkeys(("day", "hour"), lambda text: abs(cells.number(text, "") or 0) < 100),
    **dict.fromkeys(("year", "day_of_year", "minute", "second", "millisecond"), _is_number),
    **dict.fromkeys(("depth_error", "mag_error", "scale_error", "time_error", "rms", "gap"), _is_number),
    **dict.fromkeys(("stations", "phases", "mag_stations", "moment", "exponent"), _is_number),
    **dict.fromkeys(("strike", "dip", "rake", "strike2", "dip2", "rake2"), _has_digits),
}
