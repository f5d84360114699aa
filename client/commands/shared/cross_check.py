"""A loaded table against the other catalogues: do its larger events fit them only when moved?

A table that is in local time, or counts west as positive, loads without a fault and doubles every earthquake.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import psycopg

from wadati.sqlfuncs.sphere import distance_km

_TRIED_EVENTS = 5_000
# Each tried event scans a day's reports, which in a swarm would grow with the square of its size.
_TRIED_PER_DAY = 20
_COMPARED_EVENTS = 300
_SECONDS = 70.0  # a list may give only the minute
_KM = 100.0
_MAGNITUDE_UNITS = 1.0
_LEAST_MATCHES = 3
_STEP_S = 900  # Nepal is 5 h 45 min from UTC
_REACH = timedelta(hours=14, minutes=2)
# Events are tried from the largest down, until enough have another source's report within reach.
_NEIGHBOURS = """
    WITH by_size AS MATERIALIZED (
        SELECT * FROM (
            SELECT *, row_number() OVER (PARTITION BY floor(date_part('epoch', time) / 86400)
                                         ORDER BY size DESC NULLS LAST, report_id) AS place_in_day
            FROM (SELECT report_id, time, latitude, longitude, max(value) AS size
                  FROM wadati.report LEFT JOIN (
                      SELECT report_id, value FROM wadati.magnitude
                      WHERE NOT starts_with(mag_type, wadati._energy_class())) m USING (report_id)
                  WHERE source_id = %(source_id)s AND latitude IS NOT NULL
                    AND EXISTS (SELECT FROM wadati.source WHERE source_id <> %(source_id)s)
                  GROUP BY report_id ORDER BY size DESC NULLS LAST, report_id LIMIT %(tried)s) largest) ranked
        WHERE place_in_day <= %(per_day)s ORDER BY size DESC NULLS LAST, report_id)
    SELECT report_id, latitude, longitude, near.pairs
    FROM by_size own, LATERAL (
        SELECT array_agg(ARRAY[extract(epoch FROM own.time - o.time)::float8, o.latitude, o.longitude])
        FROM wadati.report o
        WHERE o.time BETWEEN own.time - %(reach)s AND own.time + %(reach)s
          AND o.source_id <> %(source_id)s AND o.latitude IS NOT NULL
          AND coalesce((SELECT max(value) FROM wadati.magnitude m WHERE m.report_id = o.report_id)
                       >= own.size - %(units)s, true)) AS near (pairs)
    WHERE near.pairs IS NOT NULL LIMIT %(n)s"""


class Move(NamedTuple):
    """How a table's events differ from their partners."""

    late_hours: float = 0.0
    flips: tuple[str, ...] = ()
    is_swapped: bool = False


class Misfit(NamedTuple):
    move: Move
    n_moved: int  # events that match when moved
    n_unmoved: int
    has_summer_time: bool


_PLACINGS = (
    Move(),
    Move(flips=("longitude",)),
    Move(flips=("latitude",)),
    Move(flips=("latitude", "longitude")),
    Move(is_swapped=True),
)


def misfit_of(connection: psycopg.Connection[Any], source_id: int) -> Misfit | None:
    parameters = {
        "source_id": source_id,
        "tried": _TRIED_EVENTS,
        "per_day": _TRIED_PER_DAY,
        "n": _COMPARED_EVENTS,
        "reach": _REACH,
        "units": _MAGNITUDE_UNITS,
    }
    rows = connection.execute(_NEIGHBOURS, parameters)
    return best_move(
        (event, late, north, east, *other) for event, north, east, near in rows for late, *other in near
    )


def best_move(pairs: Iterable[tuple[float, ...]]) -> Misfit | None:
    """Each pair is an event's id, its lateness in seconds, its position, and the other report's position."""
    table = np.array(list(pairs), dtype=float).reshape(-1, 6)
    steps = np.round(table[:, 1] / _STEP_S)
    is_on_a_step = np.abs(table[:, 1] - steps * _STEP_S) <= _SECONDS
    (events, _, north, east, other_north, other_east), steps = table[is_on_a_step].T, steps[is_on_a_step]
    matched: defaultdict[Move, set[float]] = defaultdict(set)
    for placing in _PLACINGS:
        latitude, longitude = (east, north) if placing.is_swapped else (north, east)
        latitude = -latitude if "latitude" in placing.flips else latitude
        longitude = -longitude if "longitude" in placing.flips else longitude
        is_near = (distance_km(latitude, longitude, other_north, other_east) <= _KM) & (
            np.abs(latitude) <= 90
        )
        for event, step in zip(events[is_near], steps[is_near], strict=True):
            matched[placing._replace(late_hours=float(step) * _STEP_S / 3600)].add(event)
    unmoved = matched.pop(Move(), set())
    counts = {move: len(events - unmoved) for move, events in matched.items()}
    if not counts:
        return None
    best = max(counts, key=counts.__getitem__)  # of equals, the first is the least moved
    # In a swarm any shift finds partners. Summer time gives a second true shift, an hour from the first.
    same_place = {move: n for move, n in counts.items() if move[1:] == best[1:] and move != best}
    by_chance = max(
        (n for move, n in same_place.items() if abs(move.late_hours - best.late_hours) != 1), default=0
    )
    # Where winter time is UTC, only the summer's events are out.
    is_summer_only = best[1:] == Move()[1:] and abs(best.late_hours) == 1 and counts[best] > len(unmoved) / 4
    outnumbers = counts[best] > 2 * len(unmoved)
    if counts[best] < max(_LEAST_MATCHES, 2 * by_chance + 1) or not (outnumbers or is_summer_only):
        return None
    beside = max(
        (n for move, n in same_place.items() if abs(move.late_hours - best.late_hours) == 1), default=0
    )
    return Misfit(
        best, counts[best], len(unmoved), not outnumbers or beside >= max(_LEAST_MATCHES, 2 * by_chance + 1)
    )
