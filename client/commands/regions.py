"""wadati regions"""

import shlex
from collections import Counter
from pathlib import Path

import click
from psycopg.rows import dict_row

from wadati.commands.shared.options import db_option, json_option
from wadati.connection import Connection, connect
from wadati.regions.geojson_file import read_region_file
from wadati.regions.sets import active_region_set, store_region_set
from wadati.terminal import counted, note, print_json, print_table, say


@click.group()
def command() -> None:
    """List, load, choose and remove region sets. The active set decides which events deep_catalog keeps."""


@command.command("load")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--name", metavar="NAME", help="The set's name. It replaces a set of that name. Default: the file's name."
)
@click.option("--name-field", metavar="PROPERTY", help="The property that names each region. Default: name.")
@click.option("--allow-overlap", is_flag=True, help="Where regions overlap, let the earlier in the file win.")
@click.option("--use/--no-use", default=True, help="Make it the active set, which is the default.")
@db_option
def load(
    file: Path, name: str | None, name_field: str | None, allow_overlap: bool, use: bool, db: str | None
) -> None:
    """Load GeoJSON polygons as a region set. Longitudes may run from -180 to 180 or from 0 to 360."""
    name = (file.stem if name is None else name).strip()
    if not name or not name.isprintable():
        raise click.BadParameter("a set needs a name of printable characters.", param_hint="--name")
    regions = read_region_file(file, name_field)
    with connect(db, prepare=True) as connection:
        before = active_region_set(connection)
        for overlap in store_region_set(
            connection, file, regions, name, allow_overlap=allow_overlap, use=use
        ):
            note(f"{overlap}; the first of them wins.")
        for feature in regions.features:
            if feature.has_jump:
                note(
                    f"{feature.name}: an edge spans over 180 degrees as written, and was taken the short way."
                )
        features = Counter(feature.name for feature in regions.features)
        for region, count in features.items():
            if count > 1:
                note(f"{region}: {count} features have this name, and became one region.")
        say(f"Loaded the region set {name}, with {counted(len(features), 'region')}.")
        if use or name == before:
            _show_active(connection, before)


@command.command("use")
@click.argument("name")
@db_option
def use_set(name: str, db: str | None) -> None:
    """Make a set the active one, and sort the events into its regions."""
    with connect(db) as connection:
        before = active_region_set(connection)
        connection.execute("SELECT wadati.use_region_set(%s)", [name])
        _show_active(connection, before)


@command.command("remove")
@click.argument("name")
@db_option
def remove_set(name: str, db: str | None) -> None:
    """Remove a set of your own that is not the active one."""
    with connect(db) as connection:
        connection.execute("SELECT wadati.remove_region_set(%s)", [name])
    say(f"Removed the region set {name}.")


@command.command("list")
@json_option
@db_option
def list_sets(as_json: bool, db: str | None) -> None:
    """List the region sets."""
    with connect(db) as connection, connection.cursor(row_factory=dict_row) as cursor:
        sets = cursor.execute(
            """
            SELECT s.name, s.name = c.region_set AS is_active,
                   (SELECT count(*) FROM wadati.region r WHERE r.region_set = s.name) AS n_regions,
                   s.description
            FROM wadati.region_set s, wadati.catalog_state c ORDER BY s.is_builtin DESC, s.name
            """
        ).fetchall()
    if as_json:
        print_json(sets)
    else:
        print_table(["name", "active", "regions", "description"], [list(row.values()) for row in sets])


def _show_active(connection: Connection, before: str) -> None:
    counts = connection.execute(
        """
        SELECT r.name, count(d.event_id)
        FROM wadati.regions r LEFT JOIN wadati.deep_catalog d ON d.region = r.name
        GROUP BY r.region_id, r.name ORDER BY r.region_id
        """
    ).fetchall()
    active = active_region_set(connection)
    print_table(["region", "deep events"], counts)
    total = sum(count for _, count in counts)
    say(f"The active set is {active}, and deep_catalog has {counted(total, 'event')}.")
    if active != before:
        say(f"To go back: wadati regions use {shlex.quote(before)}")
