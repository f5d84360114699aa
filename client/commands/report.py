"""wadati report"""

from pathlib import Path

import click

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option
from wadati.connection import connect
from wadati.schema.errors import WadatiError
from wadati.selection import Selection
from wadati.terminal import progress, say


@click.command()
@click.argument("file", metavar="FILE.html", type=click.Path(dir_okay=False, path_type=Path))
@selection_options()
@click.option("--title", metavar="TEXT", help="The page's heading.")
@db_option
def command(file: Path, selection: Selection, title: str | None, db: str | None) -> None:
    """Write one self-contained HTML page with the catalogue's maps, statistics, sources and citations.

    It shows the newest current run of `wadati completeness` on the same selection, and without one
    estimates Mc and b afresh.
    """
    from wadati.report import write_report

    # A slip such as `wadati report bulletin.isf` must not overwrite the bulletin.
    if file.suffix.lower() not in (".html", ".htm"):
        raise WadatiError(f"{file}: the report's name must end in .html.")
    with connect(db) as connection, progress("Writing the report", None):
        write_report(connection, file, selection=selection, title=title)
    say(f"Wrote {file}")
    selection.note_if_deep()
