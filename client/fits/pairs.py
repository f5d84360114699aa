"""Pairs of magnitudes from the database."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from wadati.connection import Connection
from wadati.schema.errors import WadatiError
from wadati.selection import Selection
from wadati.sqlfuncs.constants import DEEP_KM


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


def _limits(selection: Selection) -> dict[str, Any]:
    """As a saved fit records them. The depths become the range in which it holds."""
    limits = dict(vars(selection))
    if len(selection.regions) == 1:
        (limits["region"],) = limits.pop("regions")
    if selection.deep_only:
        limits["min_depth_km"] = max(selection.min_depth_km or 0, DEEP_KM)
    return limits


def fetch_pairs(connection: Connection, x_scale: str, y_scale: str, filters: Mapping[str, Any]) -> Pairs:
    """Refuses where there are none."""
    selection: Selection = filters["selection"]
    rows = connection.execute(
        """
        SELECT x, y, time, depth_km
        FROM wadati.magnitude_pairs(%(x)s, %(y)s, min_x => %(min_x)s, max_x => %(max_x)s,
                                    composite => %(composite)s, recipe => %(recipe)s,
                                    selection => %(selection)s)
        ORDER BY time, x, y
        """,
        {"x": x_scale, "y": y_scale, "composite": False, **filters, "selection": selection.json},
    ).fetchall()
    limits = _limits(selection) | {name: value for name, value in filters.items() if name != "selection"}
    given = {name: value for name, value in limits.items() if value not in (None, ()) and value is not False}
    if not rows:
        remedy = "Widen the filters, or load" if given else "Load"
        raise WadatiError(
            f"Too few points: no earthquake has both {x_scale} and {y_scale}. {remedy} a bulletin that lists "
            "both. An agency alone means its Mw; case matters in a type, as in BJI:mB."
        )
    selection.note_if_deep()
    x, y, times, depths = map(list, zip(*rows, strict=True))
    return Pairs(x_scale, y_scale, given, x, y, times, [depth for depth in depths if depth is not None])
