"""wadati qgis"""

from pathlib import Path

import click

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option
from wadati.connection import connect
from wadati.qgis import write_project
from wadati.selection import Selection
from wadati.terminal import say


@click.command()
@click.argument("file", metavar="FILE.qgz", type=click.Path(dir_okay=False, path_type=Path))
@selection_options(deep_by_default=False)
@db_option
def command(file: Path, selection: Selection, db: str | None) -> None:
    """Write a QGIS project that shows the catalogue, and store its styles in the database.

    The layers read from the database, so they follow later loads. The base map is inside the file.
    No password is: QGIS asks for it, or finds it in ~/.pgpass. A selection limits every layer of events,
    and the map opens on it.
    """
    with connect(db) as connection:
        layers = write_project(connection, file, selection)
    say(f"Wrote {file}, with these layers:")
    for layer in layers:
        say(f"  {layer.name}")
    selection.note_if_deep()
