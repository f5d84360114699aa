"""wadati export"""

from contextlib import closing
from pathlib import Path

import click

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option
from wadati.connection import connect
from wadati.export import FORMATS, export, export_query, format_of
from wadati.selection import DEEP_CATALOG, Selection
from wadati.terminal import counted, note, say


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
@click.option(
    "--query", metavar="SQL", help="Write this query's rows instead, as CSV that is safe in a spreadsheet."
)
@db_option
def command(
    file: Path,
    file_format: str | None,
    selection: Selection,
    recipe: str | None,
    query: str | None,
    db: str | None,
) -> None:
    """Write the deep catalogue, or another selection, to FILE, or to standard output for -.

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

    if query is not None:
        _check_query(query, file_format, is_limited=selection != DEEP_CATALOG or bool(recipe))
        # A query that is broken off leaves the connection busy, so it cannot roll back.
        with closing(connect(db)) as connection:
            n_rows = export_query(connection, path, query)
        if path:
            say(f"Wrote {counted(n_rows, 'row')} to {path} (csv).")
        return

    with connect(db) as connection:
        n_events, cautions = export(connection, path, file_format, selection, recipe)
    if path:
        say(f"Wrote {counted(n_events, 'event')} to {path} ({file_format}).")
    for caution in cautions:
        note(caution)
    selection.note_if_deep()


def _check_query(query: str, file_format: str, is_limited: bool) -> None:
    if file_format != "csv":
        raise click.UsageError("--query writes CSV only. Give a name that ends in .csv, or --format csv.")
    if is_limited:
        raise click.UsageError("--query chooses its own rows, so it takes no selection and no --recipe.")
    try:
        query.encode()
    except UnicodeError:
        raise click.UsageError("The query is not UTF-8 text.") from None
