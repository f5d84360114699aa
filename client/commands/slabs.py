"""wadati slabs"""

import math
from pathlib import Path

import click

from wadati.commands.shared.listing import print_query
from wadati.commands.shared.options import db_option, json_option
from wadati.connection import Connection, connect
from wadati.terminal import counted, note, print_table, progress, say


@click.group("slabs")
def command() -> None:
    """Load models of the slabs, which give each event a tectonic class in the view tectonics."""


@command.command()
@click.argument("folder", type=click.Path(path_type=Path))
@db_option
def load(folder: Path, db: str | None) -> None:
    """Load Slab2's grids, .grd or .xyz, of all slabs or a few, and class the events.

    Get Slab2Distribute_Mar2018.tar.gz from https://doi.org/10.5066/F7PV6JNV, unpack it, and name its folder.
    A slab that is loaded already is replaced, and the others stay.
    """
    from wadati.slabs.store import load_slabs
    from wadati.sqlfuncs.tectonics.areas import slab2_areas

    with connect(db, prepare=True) as connection:
        with progress("Loading the slabs and classing the events", 1) as advance:
            codes = load_slabs(connection, folder, advance)
        say(f"Loaded {counted(len(codes), 'slab')}: {', '.join(codes)}.")
        loaded = {code for (code,) in connection.execute("SELECT slab FROM wadati.slabs")}
        if loaded & slab2_areas().keys() and (missing := sorted(slab2_areas().keys() - loaded)):
            note(f"Slab2 also has {', '.join(missing)}. Events that may belong to those get no class.")
        _print_classes(connection)


@command.command("list")
@json_option
@db_option
def list_slabs(as_json: bool, db: str | None) -> None:
    """List the loaded slabs, and the events that belong to each."""
    query = """
        SELECT slab, name, interface_limit_km, max_depth_km,
               count(*) FILTER (WHERE tectonic_class = 'interface') AS n_interface,
               count(*) FILTER (WHERE tectonic_class = 'in_slab') AS n_in_slab,
               count(*) FILTER (WHERE tectonic_class = 'outer_rise') AS n_outer_rise
        FROM wadati.slabs LEFT JOIN wadati.tectonics USING (slab) GROUP BY 1, 2, 3, 4 ORDER BY 1
    """
    with connect(db) as connection:
        print_query(connection, query, as_json, "No slabs are loaded. See: wadati slabs load --help")


@command.command()
@click.argument("codes", metavar="SLAB...", nargs=-1)
@click.option("--all", "every", is_flag=True, help="Remove every slab.")
@db_option
def remove(codes: tuple[str, ...], every: bool, db: str | None) -> None:
    """Remove slabs by their codes, and class the events anew."""
    if bool(codes) == every:
        raise click.UsageError("Name some slabs, or give --all.")
    with connect(db) as connection:
        ((count,),) = connection.execute("SELECT wadati.remove_slabs(%s)", [list(codes) or None])
    say(f"Removed {counted(count, 'slab')}.")


@command.command()
@click.argument("name", required=False)
@click.argument("value", required=False, type=float)
@json_option
@db_option
def thresholds(name: str | None, value: float | None, as_json: bool, db: str | None) -> None:
    """Show the numbers in the rules of the classes, or set one and class the events anew."""
    if name and (value is None or math.isnan(value)):
        raise click.UsageError("Give the threshold's new value after its name.")
    with connect(db) as connection:
        if name:
            connection.execute("SELECT wadati.set_tectonic_threshold(%s, %s)", (name, value))
        print_query(connection, "SELECT * FROM wadati.tectonic_threshold ORDER BY name", as_json)


def _print_classes(connection: Connection) -> None:
    rows = connection.execute(
        """
        SELECT coalesce(tectonic_class, '(none)'), count(*), count(*) FILTER (WHERE is_doubtful)
        FROM wadati.tectonics GROUP BY tectonic_class ORDER BY tectonic_class
        """
    ).fetchall()
    if rows:
        print_table(
            ["class", "events", "doubtful"], [(name, f"{n:,}", f"{some:,}") for name, n, some in rows]
        )
    say("The view wadati.tectonics has each event's class and the reason. Loads keep it current.")
