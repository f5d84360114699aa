"""wadati load"""

import click

from wadati.commands.shared.loading import load_files, tell_outcomes
from wadati.commands.shared.options import db_option, json_option
from wadati.commands.shared.read_options import read_options
from wadati.commands.shared.rereading import reread_files
from wadati.connection import connect
from wadati.loader.options import ReadOptions


@click.command("load")
@click.argument("files", metavar="FILE...", nargs=-1)
@click.option(
    "--skip-bad", is_flag=True, help="Set bad records aside in wadati.refused_records, and load the rest."
)
@click.option("--dry-run", is_flag=True, help="Check the files and store nothing.")
@click.option(
    "--reread", is_flag=True, help="Read loaded files again with today's readers: those named, or else all."
)
@read_options
@json_option
@db_option
def command(
    files: tuple[str, ...],
    skip_bad: bool,
    dry_run: bool,
    reread: bool,
    options: ReadOptions,
    as_json: bool,
    db: str | None,
) -> None:
    """Load bulletins and bring the catalogue up to date.

    FILE is a file, a folder or - for standard input, plain or compressed. Each file loads whole or not at
    all, and loading it again changes nothing. With --reread a source keeps its options, its place in the
    order of loading, its event ids and the decisions about it.
    """
    if not files and not reread:
        raise click.UsageError("Missing argument 'FILE...'.")
    if not files and options != ReadOptions():
        raise click.UsageError("Each source keeps its own options. To add one to a source, name its file.")
    if reread:
        with connect(db, prepare=True) as connection:
            outcomes = reread_files(connection, files, options, skip_bad=skip_bad, dry_run=dry_run)
            accepted = tell_outcomes(connection, outcomes, as_json=as_json)
    elif dry_run:
        accepted = load_files(None, files, options, skip_bad=skip_bad, as_json=as_json)
    else:
        with connect(db, prepare=True) as connection:
            accepted = load_files(connection, files, options, skip_bad=skip_bad, as_json=as_json)
    if not accepted:
        raise click.exceptions.Exit(1)
