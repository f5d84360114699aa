"""wadati export"""

from pathlib import Path

import click

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option
from wadati.connection import connect
from wadati.export import FORMATS, export, format_of
from wadati.selection import Selection
from wadati.terminal import note, say


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, readable=False, path_type=Path))
@click.option(
    "--format",
    "file_format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="Default: by FILE's ending.",
)
@selection_options()
@click.option("--recipe", metavar="NAME", help="Depth and Mw by this built recipe. Default: the active one.")
@db_option
def command(
    file: Path, file_format: str | None, selection: Selection, recipe: str | None, db: str | None
) -> None:
    """Write the deep catalogue to FILE, or to standard output for -.

    \b
    .csv       CSV            .xml       QuakeML 1.2
    .geojson   GeoJSON        .hmtk.csv  OpenQuake hmtk CSV
    .gpkg      GeoPackage     .zmap      ZMAP
    """
    path = None if str(file) == "-" else file
    file_format = file_format or (format_of(path) if path else "csv")
    if file_format is None:
        raise click.UsageError(
            f"The name {file.name} does not tell the format. Give --format: {', '.join(FORMATS)}."
        )
    if file_format == "gpkg" and path is None:
        raise click.UsageError("A GeoPackage cannot go to standard output. Give a file name.")

    with connect(db) as connection:
        counts = export(connection, path, file_format, selection, recipe)
    if path:
        say(f"Wrote {counts.written:,} event{'s' * (counts.written != 1)} to {path} ({file_format}).")
    if counts.without_epicentre:
        note(f"Left out {counts.without_epicentre:,} without an epicentre, which QuakeML needs. Try CSV.")
    selection.note_if_deep()
