"""Stores a fit as a relation that a recipe can use."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from psycopg.rows import dict_row
from psycopg.types.json import Jsonb
from psycopg.types.range import Range

from wadati.connection import Connection
from wadati.fits.pairs import Pairs
from wadati.schema.errors import WadatiError
from wadati.sqlfuncs.constants import DIRECT_MW, NAME_PATTERN, NAME_RULE

_SMALLEST_SIGMA = 0.001


def save_fit(connection: Connection, name: str, pairs: Pairs, fit: Mapping[str, Any], eta: float) -> str:
    """Store a row of wadati.fit_curve as a relation, or replace the saved fit of that name.

    Returns the scale that it converts to. Any agency's moment magnitude counts as Mw.
    """
    if not re.fullmatch(NAME_PATTERN, name):
        raise WadatiError(f"{name!r} cannot name a relation. {NAME_RULE}")
    if pairs.x_scale == DIRECT_MW:
        raise WadatiError(
            "A relation converts one scale, and Mw stands for several. Swap the two, or name one."
        )
    if fit["sigma"] < _SMALLEST_SIGMA:
        raise WadatiError("The points lie exactly on the curve, so there is no σ by which to weigh its vote.")
    sample = {
        "x": pairs.x_scale,
        "y": pairs.y_scale,
        "filters": {
            key: str(value) if isinstance(value, datetime) else value for key, value in pairs.filters.items()
        },
        "first_time": str(min(pairs.times)),
        "last_time": str(max(pairs.times)),
        "depths_km": [min(pairs.depths_km), max(pairs.depths_km)] if pairs.depths_km else None,
        "method": fit["method_used"],
        "eta": eta,
        **{key: fit[key] for key in ("n", "r2", "standard_errors")},
    }
    # Outward to two decimals, which an Mw from a moment exceeds.
    lowest, highest = math.floor(fit["x_min"] * 100 + 1e-6), math.ceil(fit["x_max"] * 100 - 1e-6)
    shallowest, deepest = (
        Decimal(str(pairs.filters[limit])) if limit in pairs.filters else None
        for limit in ("min_depth_km", "max_depth_km")
    )
    with connection.transaction():
        connection.execute("SELECT wadati._begin_change()")
        from_scale = _stored_scale(connection, pairs.x_scale)
        to_scale = (
            DIRECT_MW if _is_mw(connection, pairs.y_scale) else _stored_scale(connection, pairs.y_scale)
        )
        _require_replaceable(connection, name, from_scale, to_scale)
        connection.execute(
            """
            INSERT INTO wadati.relation (name, from_scale, to_scale, form, coefficients, sigma,
                                         magnitude_range, depth_range, citation, sample)
            VALUES (%(name)s, %(from_scale)s, %(to_scale)s, %(form)s, %(coefficients)s, %(sigma)s, %(range)s,
                    %(depths)s, %(citation)s, %(sample)s)
            ON CONFLICT (name) DO UPDATE
            SET (from_scale, to_scale, form, coefficients, inverted, sigma, magnitude_range, depth_range,
                 citation, sample)
              = (excluded.from_scale, excluded.to_scale, excluded.form, excluded.coefficients, false,
                 excluded.sigma, excluded.magnitude_range, excluded.depth_range, excluded.citation,
                 excluded.sample)
            """,
            {
                **fit,
                "name": name,
                "from_scale": from_scale,
                "to_scale": to_scale,
                "range": Range(Decimal(lowest) / 100, Decimal(highest) / 100, "[]"),
                "depths": Range(shallowest, deepest, "[]"),
                "citation": f"Fitted by {fit['method_used']} to {pairs.describe()}",
                "sample": Jsonb(sample),
            },
        )
        # Rebuilds the recipes that apply the relation.
        connection.execute("SELECT wadati._begin_change()")
    return to_scale


def _require_replaceable(connection: Connection, name: str, from_scale: str, to_scale: str) -> None:
    """Refuse where a recipe counts on a relation of this name between other scales."""
    used = connection.execute(
        """
        SELECT from_scale, array_to_string(recipes, ', ') FROM wadati.relations
        WHERE name = %s AND recipes <> '{}' AND (from_scale, to_scale) <> (%s, %s)
        """,
        (name, from_scale, to_scale),
    ).fetchone()
    if used:
        raise WadatiError(
            f"{name} converts {used[0]} to Mw in the recipe {used[1]}. Save under another name."
        )


def _is_mw(connection: Connection, selector: str) -> bool:
    other_types = """
        SELECT mag_type FROM wadati._selected_members(%s)
        EXCEPT SELECT mag_type FROM wadati.scale_member WHERE scale = 'MwOther'
    """
    return selector == DIRECT_MW or not connection.execute(other_types, (selector,)).rowcount


def _stored_scale(connection: Connection, selector: str) -> str:
    """The name of the scale that a selector stands for. It is stored first, if it is not yet."""
    cursor = connection.cursor(row_factory=dict_row)
    members = cursor.execute("SELECT * FROM wadati._selected_members(%s)", (selector,)).fetchall()
    name = re.sub(r"[^\w.:+-]", "_", members[0]["scale"])[:63]
    members = [{**member, "scale": name} for member in members]
    stored = cursor.execute(
        "SELECT * FROM wadati.scale_member WHERE scale = %s ORDER BY rank", (name,)
    ).fetchall()
    if not stored:
        cursor.execute(
            "INSERT INTO wadati.scale VALUES (%s, 'Made for a saved fit') ON CONFLICT DO NOTHING",
            (name,),
        )
        cursor.executemany(
            "INSERT INTO wadati.scale_member VALUES (%s, %s, %s, %s, %s)",
            [tuple(member.values()) for member in members],
        )
    elif stored != members:
        raise WadatiError(f"The scale {name} exists, and is not the same as {selector}. Fit {name} instead.")
    return name
