"""Which events an export holds, and the stream of them."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager

from psycopg import sql
from psycopg.rows import args_row

from wadati.connection import Connection
from wadati.export.rows import Event
from wadati.schema.errors import WadatiError
from wadati.selection import Selection

_EVENTS = sql.SQL(
    """
    SELECT {columns}
    FROM wadati.recipe_catalogs c JOIN (SELECT event_id, geom FROM wadati.event) AS place USING (event_id)
    LEFT JOIN (SELECT event_id, tectonic_class FROM wadati.event_class) AS class USING (event_id)
    -- The error that was reported with the preferred depth. A fixed depth has none that means anything.
    LEFT JOIN LATERAL (
        SELECT CASE WHEN depth_source = 'pP' THEN o.pp_depth_error_km ELSE o.depth_error_km END
        FROM wadati.membership m JOIN wadati.origin o USING (report_id)
        WHERE m.event_id = c.event_id AND m.replaced_by IS NULL AND NOT c.depth_fixed
          AND c.depth_km = CASE WHEN depth_source = 'pP' THEN o.pp_depth_km ELSE o.depth_km END
        ORDER BY upper(o.agency) = depth_source DESC, m.precedence, o.is_preferred DESC, o.position LIMIT 1
    ) AS reported (depth_error_km) ON true
    WHERE recipe = {recipe} AND {condition} ORDER BY time, event_id
    """
)


def events_query(recipe: str, condition: sql.Composable) -> sql.Composed:
    """The fields of Event, for the rows that meet a condition on the columns of catalog."""
    columns = sql.SQL(", ").join(map(sql.Identifier, Event._fields))
    return _EVENTS.format(columns=columns, recipe=recipe, condition=condition)


def _built_recipe(connection: Connection, asked: str | None) -> str:
    ((name, is_built),) = connection.execute(
        """
        SELECT name, recipe_id IN (SELECT recipe_id FROM wadati.recipe_build)
        FROM wadati.recipe WHERE recipe_id = (SELECT wadati._recipe_id(%s))
        """,
        [asked],
    )
    if not is_built:
        raise WadatiError(f"The recipe {name} is not built. Run: wadati recipe build {shlex.quote(name)}")
    return str(name)


@contextmanager
def selected_events(
    connection: Connection, selection: Selection, recipe: str | None = None
) -> Iterator[Iterator[Event]]:
    """The events in order of time, from one snapshot of the catalogue, fetched as they are consumed."""
    with connection.transaction():
        connection.execute(
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL cursor_tuple_fraction = 1"
        )
        query = events_query(_built_recipe(connection, recipe), selection.condition(connection))
        with connection.cursor("export", row_factory=args_row(Event), binary=True) as cursor:
            cursor.itersize = 5000
            yield iter(cursor.execute(query))
