"""wadati report"""

from pathlib import Path

import click

from wadati.commands.shared.options import all_option, db_option
from wadati.connection import connect
from wadati.schema.errors import WadatiError
from wadati.terminal import progress, say


@click.command()
@click.argument("file", metavar="FILE.html", type=click.Path(dir_okay=False, path_type=Path))
@all_option
@click.option("--title", metavar="TEXT", help="The page's heading.")
@db_option
def command(file: Path, all_events: bool, title: str | None, db: str | None) -> None:
    """Write one self-contained HTML page with the catalogue's maps, statistics, sources and citations.

    It shows the newest current run of `wadati completeness`, and without one estimates Mc and b afresh.
    """
    from wadati.report import write_report

    # A slip such as `wadati report bulletin.isf` must not overwrite the bulletin.
    if file.suffix.lower() not in (".html", ".htm"):
        raise WadatiError(f"{file}: the report's name must end in .html.")
    with connect(db) as connection, progress("Writing the report", None):
        write_report(connection, file, deep_only=not all_events, title=title)
    say(f"Wrote {file}")
