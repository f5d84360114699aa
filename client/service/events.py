"""From a query to its events, a batch at a time. The caller holds one snapshot throughout."""

from collections import defaultdict
from collections.abc import AsyncIterator, Iterator
from typing import Any, NamedTuple

import psycopg
from psycopg import sql
from psycopg.rows import args_row, namedtuple_row

from wadati.box import Box
from wadati.export.quakeml import EVENT_TYPES, ID_PREFIX
from wadati.export.rows import AGENCY, Event
from wadati.export.stored_events import events_query
from wadati.selection import Selection
from wadati.service.parameters import Query, RequestError
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM

Connection = psycopg.AsyncConnection[Any]

_BATCH = 250
_ORDERS = {
    "time": "time DESC, event_id DESC",
    "time-asc": "time, event_id",
    "magnitude": "mw DESC NULLS LAST, time DESC, event_id DESC",
    "magnitude-asc": "mw, time, event_id",
}
# OFFSET 0 keeps these look-ups by index, also while a load has outdated the planner's statistics.
_REPORTED = """
    SELECT part.* FROM unnest(%s::bigint[]) AS wanted (id),
    LATERAL (SELECT * FROM wadati.{view} WHERE event_id = wanted.id ORDER BY report_id, line OFFSET 0) AS part
"""
_BY_ID = """
    event_id = ANY (COALESCE((SELECT array_agg(event_id) FROM wadati.find_event('wadati:' || {0})),
                             (SELECT array_agg(event_id) FROM wadati.find_event({0}))))
"""
_IN_RING = f"""
    event_id IN (SELECT event_id FROM wadati.events_within({{}}, {{}}, radians({{}}) * {EARTH_RADIUS_KM})
                 WHERE distance_km >= radians({{}}) * {EARTH_RADIUS_KM})
"""
_BY_REPORTED_MAGNITUDE = """
    EXISTS (SELECT FROM wadati.magnitudes m WHERE m.event_id = catalog.event_id
            AND {type} IN (mag_type, 'all')
            AND value BETWEEN coalesce({low}, value) AND coalesce({high}, value))
    OR {type} = 'all' AND mw BETWEEN coalesce({low}, mw) AND coalesce({high}, mw)
"""
# As export.quakeml.type_of gives it.
_BY_TYPE = """
    CASE WHEN replace(lower(event_type), '_', ' ') = ANY ({}) THEN replace(lower(event_type), '_', ' ')
         WHEN is_earthquake THEN 'earthquake' ELSE 'other event' END = ANY ({})
"""
_BY_CONTRIBUTOR = """
    event_id IN (SELECT event_id FROM wadati.membership WHERE upper(catalogue) = wadati._agency_code({}))
"""


class Found(NamedTuple):
    """An event, with the rows of the views `origins` and `magnitudes` that were asked for."""

    event: Event
    origins: list[Any]
    magnitudes: list[Any]


async def matching_ids(connection: Connection, query: Query, max_events: int) -> list[int]:
    selected = await connection.execute("SELECT wadati._selection_condition(%s)", [_selection(query).json])
    ((condition,),) = await selected.fetchall()
    conditions = (sql.SQL("({})").format(one) for one in (sql.SQL(condition), *_other_conditions(query)))
    cursor = await connection.execute(
        sql.SQL("SELECT event_id FROM wadati.catalog WHERE {} ORDER BY {} LIMIT {} OFFSET {}").format(
            sql.SQL(" AND ").join(conditions),
            sql.SQL(_ORDERS[query.orderby]),
            min(query.limit or max_events + 1, max_events + 1),
            query.offset - 1,
        )
    )
    ids = [event_id for (event_id,) in await cursor.fetchall()]
    if len(ids) > max_events:
        raise RequestError(
            413, f"More than {max_events} events match. Ask for a shorter time, or use limit and offset."
        )
    return ids


async def batches(connection: Connection, query: Query, ids: list[int]) -> AsyncIterator[list[Found]]:
    ((recipe,),) = await (
        await connection.execute("SELECT name FROM wadati.recipes WHERE is_active")
    ).fetchall()
    is_xml = query.format == "xml"
    for start in range(0, len(ids), _BATCH):
        batch = ids[start : start + _BATCH]
        cursor = connection.cursor(row_factory=args_row(Event), binary=True)
        await cursor.execute(events_query(recipe, sql.SQL("event_id = ANY ({}::bigint[])").format(batch)))
        events = {event.event_id: event for event in await cursor.fetchall()}
        origins = await _reported(connection, "origins", batch if is_xml and query.includeallorigins else [])
        sizes = await _reported(
            connection, "magnitudes", batch if is_xml and query.includeallmagnitudes else []
        )
        yield [Found(events[event_id], origins[event_id], sizes[event_id]) for event_id in batch]


async def _reported(connection: Connection, view: str, ids: list[int]) -> dict[int, list[Any]]:
    by_event = defaultdict(list)
    if ids:
        cursor: psycopg.AsyncCursor[Any] = connection.cursor(row_factory=namedtuple_row, binary=True)
        await cursor.execute(sql.SQL(_REPORTED).format(view=sql.Identifier(view)), [ids])
        for row in await cursor.fetchall():
            by_event[row.event_id].append(row)
    return by_event


def _limits_our_mw(query: Query) -> bool:
    return query.magnitudetype.lower() in ("mw", "preferred")


def _selection(query: Query) -> Selection:
    box = Box(query.minlongitude, query.minlatitude, query.maxlongitude, query.maxlatitude)
    return Selection(
        box=None if box == (-180, -90, 180, 90) else box,
        start_time=query.starttime,
        end_time=query.endtime,
        min_depth_km=query.mindepth,
        max_depth_km=query.maxdepth,
        min_mw=query.minmagnitude if _limits_our_mw(query) else None,
        max_mw=query.maxmagnitude if _limits_our_mw(query) else None,
        mainshocks_only=query.catalog == "mainshocks",
        deep_only=query.catalog == "deep_catalog",
    )


def _other_conditions(query: Query) -> Iterator[sql.Composable]:
    yield sql.SQL("latitude IS NOT NULL")  # the standard's origin must have a position
    if (query.minradius, query.maxradius) != (0, 180):
        yield sql.SQL(_IN_RING).format(query.longitude, query.latitude, query.maxradius, query.minradius)
    if not _limits_our_mw(query):
        limits = {"low": query.minmagnitude, "high": query.maxmagnitude}
        yield sql.SQL(_BY_REPORTED_MAGNITUDE).format(type=query.magnitudetype, **limits)
    if query.eventtype and query.eventtype != "*":
        wanted = [word.strip().lower() for word in query.eventtype.split(",")]
        yield sql.SQL(_BY_TYPE).format(sorted(EVENT_TYPES), wanted)
    if query.eventid:
        yield sql.SQL(_BY_ID).format(query.eventid.removeprefix(f"{ID_PREFIX}/event/"))
    if query.contributor and query.contributor.upper() != AGENCY:
        yield sql.SQL(_BY_CONTRIBUTOR).format(query.contributor)
