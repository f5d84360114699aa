"""wadati export"""

import math
from pathlib import Path
from typing import Any

import click

from wadati.commands.options import db_option, read_instant
from wadati.connection import connect
from wadati.export import FORMATS, export, format_of
from wadati.export.selection import Selection
from wadati.terminal import note, say


def _check_limits(selection: Selection) -> None:
    for low, high in (("start", "end"), ("min_depth", "max_depth"), ("min_mw", "max_mw")):
        limits = {f"--{name.replace('_', '-')}": getattr(selection, name) for name in (low, high)}
        for option, value in limits.items():
            if isinstance(value, float) and math.isnan(value):
                raise click.BadParameter("it must be a number.", param_hint=option)
        first, last = limits.values()
        if first is not None and last is not None and first > last:
            raise click.UsageError(f"{' lies beyond '.join(limits)}, which leaves no events.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, readable=False, path_type=Path))
@click.option(
    "--format",
    "file_format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="Default: by FILE's ending.",
)
@click.option("--all", "all_events", is_flag=True, help="Every event, not only the deep catalogue.")
@click.option(
    "--start", metavar="TIME", callback=read_instant, help="From this year, month, day or UTC time."
)
@click.option("--end", metavar="TIME", callback=read_instant, help="Up to and including this one.")
@click.option("--min-depth", type=float, metavar="KM", help="At least this deep. Under 60 needs --all.")
@click.option("--max-depth", type=float, metavar="KM", help="At most this deep.")
@click.option("--min-mw", type=float, metavar="MW", help="At least this Mw.")
@click.option("--max-mw", type=float, metavar="MW", help="At most this Mw.")
@click.option("--region", "regions", metavar="NAME", multiple=True, help="Only this region. May be repeated.")
@click.option("--recipe", metavar="NAME", help="Depth and Mw by this built recipe. Default: the active one.")
@db_option
def command(file: Path, file_format: str | None, db: str | None, **limits: Any) -> None:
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
    selection = Selection(**limits)
    _check_limits(selection)

    with connect(db) as connection:
        counts = export(connection, path, file_format, selection)
    if path:
        say(f"Wrote {counts.written:,} event{'s' * (counts.written != 1)} to {path} ({file_format}).")
    if counts.without_epicentre:
        note(f"Left out {counts.without_epicentre:,} without an epicentre, which QuakeML needs. Try CSV.")
    asks_for_shallow = any(
        depth is not None and depth < 60 for depth in (selection.min_depth, selection.max_depth)
    )
    if not selection.all_events and (asks_for_shallow or not counts.written):
        note("The deep catalogue has only earthquakes from 60 km down, in a region, with an Mw. Try --all.")
