"""Which events an export holds, and the stream of them."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime

from psycopg.rows import args_row

from wadati.connection import Connection
from wadati.deep import IN_DEEP_CATALOG
from wadati.export.rows import Event
from wadati.schema.errors import WadatiError

_LIMITS = {
    "start_time": "time >= %(start_time)s",
    "end_time": "time <= %(end_time)s",
    "min_depth_km": "depth_km >= %(min_depth_km)s",
    "max_depth_km": "depth_km <= %(max_depth_km)s",
    # An Mw that is computed to be 5.0 can come out a last digit short of it.
    "min_mw": "mw >= %(min_mw)s - 1e-9",
    "max_mw": "mw <= %(max_mw)s + 1e-9",
    "regions": "region = ANY (%(regions)s)",
}


@dataclass(frozen=True)
class Selection:
    """Every limit includes its end."""

    all_events: bool = False
    start_time: datetime | None = None
    end_time: datetime | None = None
    min_depth_km: float | None = None
    max_depth_km: float | None = None
    min_mw: float | None = None
    max_mw: float | None = None
    regions: tuple[str, ...] = ()
    recipe: str | None = None


def _region_names(connection: Connection, asked: tuple[str, ...]) -> list[str]:
    named = connection.execute(
        "SELECT wadati._region_called(name) FROM unnest(%s::text[]) AS name", [list(asked)]
    )
    return [name for (name,) in named]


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
def selected_events(connection: Connection, selection: Selection) -> Iterator[Iterator[Event]]:
    """The events in order of time, from one snapshot of the catalogue, fetched as they are consumed."""
    with connection.transaction():
        connection.execute(
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL cursor_tuple_fraction = 1"
        )
        values = asdict(selection) | {
            "regions": _region_names(connection, selection.regions) or None,
            "recipe": _built_recipe(connection, selection.recipe),
        }
        conditions = [condition for name, condition in _LIMITS.items() if values[name] is not None]
        if selection.recipe is None:
            view = "catalog" if selection.all_events else "deep_catalog"
        else:
            view = "recipe_catalogs"
            conditions += ["recipe = %(recipe)s", "true" if selection.all_events else IN_DEEP_CATALOG]
        query = (
            f"SELECT {', '.join(Event._fields[:-1])}, %(recipe)s::text FROM wadati.{view}"
            f" WHERE {' AND '.join(conditions) or 'true'} ORDER BY time, event_id"
        )
        with connection.cursor("export", row_factory=args_row(Event), binary=True) as cursor:
            cursor.itersize = 5000
            yield iter(cursor.execute(query, values))
