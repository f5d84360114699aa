"""Pairs of magnitudes from the database."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from wadati.connection import Connection
from wadati.schema.errors import WadatiError


@dataclass(frozen=True)
class Pairs:
    x_scale: str
    y_scale: str
    filters: Mapping[str, Any]  # those that were given
    x: list[float]
    y: list[float]
    times: list[datetime]
    depths_km: list[float]  # of the events that have one

    def describe(self) -> str:
        depths = f", depths {min(self.depths_km):.0f}–{max(self.depths_km):.0f} km" if self.depths_km else ""
        return f"{len(self.x):,} pairs, {min(self.times):%Y-%m-%d} to {max(self.times):%Y-%m-%d}{depths}"


def fetch_pairs(connection: Connection, x_scale: str, y_scale: str, filters: Mapping[str, Any]) -> Pairs:
    """Refuses where there are none."""
    rows = connection.execute(
        """
        SELECT x, y, time, depth_km
        FROM wadati.magnitude_pairs(%(x)s, %(y)s, %(min_depth_km)s, %(max_depth_km)s, %(start_time)s,
                                    %(end_time)s, %(region)s, %(min_x)s, %(max_x)s, %(composite)s,
                                    %(recipe)s)
        ORDER BY time, x, y
        """,
        {"x": x_scale, "y": y_scale, "composite": False, **filters},
    ).fetchall()
    given = {name: value for name, value in filters.items() if value is not None and value is not False}
    if not rows:
        remedy = "Widen the filters, or load" if given else "Load"
        raise WadatiError(
            f"Too few points: no earthquake has both {x_scale} and {y_scale}. {remedy} a bulletin that lists "
            "both. An agency alone means its Mw; case matters in a type, as in BJI:mB."
        )
    x, y, times, depths = map(list, zip(*rows, strict=True))
    return Pairs(x_scale, y_scale, given, x, y, times, [depth for depth in depths if depth is not None])
