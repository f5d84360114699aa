"""Which earthquakes to ask for."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from wadati.box import Box


class Span(NamedTuple):
    start: datetime
    end: datetime

    def months(self) -> Iterator["Span"]:
        """Its part in each calendar month that has begun."""
        start = self.start
        while start < min(self.end, datetime.now(UTC)):
            end = min(_next_month(start), self.end)
            yield Span(start, end)
            start = end

    def halves(self) -> tuple["Span", "Span"]:
        middle = (self.start + (self.end - self.start) / 2).replace(microsecond=0)
        return Span(self.start, middle), Span(middle, self.end)

    def overlap(self, other: "Span") -> "Span | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Span(start, end) if start < end else None

    @property
    def label(self) -> str:
        return "_".join(f"{time:%Y-%m-%dT%H%M%S}".removesuffix("T000000") for time in self)


def _next_month(time: datetime) -> datetime:
    return datetime(time.year + time.month // 12, time.month % 12 + 1, 1, tzinfo=UTC)


class Filters(NamedTuple):
    min_depth_km: float | None = None
    max_depth_km: float | None = None
    min_magnitude: float | None = None
    max_magnitude: float | None = None
    box: Box | None = None

    def sides(self) -> list["Filters"]:
        return [self._replace(box=side) for side in self.box.sides()] if self.box else [self]

    def widened(self) -> "Filters":
        """By less than any catalogue's last digit, for a service that leaves out the bounds themselves."""
        signs = (-1, 1, -1, 1)
        least_depth, most_depth, least_size, most_size = (
            None if bound is None else round(bound + sign * 1e-6, 9)
            for bound, sign in zip(self[:4], signs, strict=True)
        )
        return Filters(least_depth, most_depth, least_size, most_size, self.box)

    @property
    def label(self) -> str:
        """Different filters get different labels, so that one's files never pass for another's."""
        parts = []
        for name, value in self._asdict().items():
            if value is not None:
                numbers = value if isinstance(value, Box) else [value]
                parts.append(f"{name}={','.join(f'{number:.12g}' for number in numbers)}")
        return "+".join(parts) or "all"
