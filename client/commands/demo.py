"""wadati demo"""

import os
import shlex
from importlib.util import find_spec
from pathlib import Path

import click
import psycopg

from wadati.commands.shared.loading import load_files
from wadati.commands.shared.options import db_option
from wadati.connection import (
    DEMO,
    DEMO_DATABASE,
    Connection,
    as_url,
    connect,
    create_database,
    demo_beside,
    named_database,
)
from wadati.files import replacing
from wadati.qgis import write_project
from wadati.schema.errors import WadatiError
from wadati.terminal import note, progress, say

_BY_REGION = "select region, count(*), max(mw) from wadati.deep_catalog group by 1 order by 2 desc"
_WELL_REPORTED = "SELECT agency_event_id FROM wadati.deep_catalog ORDER BY n_proxies DESC, mw DESC, 1 LIMIT 1"


@click.command()
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="wadati-demo",
    show_default=True,
    help="Where the bulletin, the report and the QGIS project go.",
)
@click.option(
    "--events",
    type=click.IntRange(100, 1_000_000),
    default=10_000,
    show_default=True,
    metavar="N",
    help="How many earthquakes to make up.",
)
@db_option
def command(folder: Path, events: int, db: str | None) -> None:
    """Run a synthetic bulletin through the whole chain.

    It has a database of its own, wadati_demo, which other commands reach with --db demo.
    """
    say("This demo's earthquakes are synthetic. They have a database of their own, apart from your data.\n")
    folder.mkdir(parents=True, exist_ok=True)
    name = _demo_database(db)
    with connect(name, prepare=True) as connection:
        _load(connection, _bulletin(folder, events))
        _load_slabs(connection, folder / "synthetic-slabs")
        is_fresh = _analyse(connection)
        written = {"Report, for a browser": _report(connection, folder / "report.html", is_fresh)}
        write_project(connection, folder / "map.qgz")
        written["Map, for QGIS"] = str(folder / "map.qgz")
        examples = [["explain", event] for (event,) in connection.execute(_WELL_REPORTED)]
    say()
    for label, result in written.items():
        say(f"{label + ':':<23}{result}")
    _suggest([*examples, ["sql", _BY_REGION], ["validate"], ["export", str(folder / "deep.csv")]], name)


def _demo_database(db: str | None) -> str:
    """Create it on an existing server, and return the shortest --db that reaches it."""
    conninfo = named_database(db)
    if conninfo is None:
        return DEMO
    demo = demo_beside(conninfo)
    try:
        create_database(conninfo, DEMO_DATABASE)
    except psycopg.errors.InsufficientPrivilege:
        raise WadatiError(
            "The demo needs a database of its own, which this login may not create. "
            "Run it as a superuser, or on the private server: without --db and WADATI_DB."
        ) from None
    return DEMO if db in (None, DEMO) else demo


def _bulletin(folder: Path, n_events: int) -> Path:
    path = folder / f"synthetic-{n_events}.isf"
    if not path.exists():
        from wadati.synthetic import write_bulletin

        note(f"Making up {n_events:,} earthquakes")
        with replacing(path) as partial:
            write_bulletin(partial, n_events, seed=1)
    return path


def _load(connection: Connection, bulletin: Path) -> None:
    # A bulletin of another size gives the same ids to other earthquakes.
    connection.execute(
        r"""SELECT wadati.unload(source_id) FROM wadati.source, substring(name, 'synthetic-\d+\.isf$') AS file
            WHERE file <> %s""",
        [bulletin.name],
    )
    if not load_files(connection, [str(bulletin)]):
        raise WadatiError(f"Delete {bulletin}, and the demo will write it anew.")


def _load_slabs(connection: Connection, folder: Path) -> None:
    if not connection.execute("SELECT FROM wadati.slabs").rowcount:
        from wadati.slabs.store import load_slabs
        from wadati.synthetic import write_slabs

        with progress("Making up slabs, and classing the events", 1) as advance:
            load_slabs(connection, write_slabs(folder), advance)


def _analyse(connection: Connection) -> bool:
    """Decluster, and estimate Mc and b. False if that was already done for this catalogue."""
    if connection.execute("SELECT FROM wadati.completeness_runs WHERE NOT is_stale").rowcount:
        return False
    with progress("Declustering, and estimating Mc and b", None):
        connection.execute("SELECT wadati.decluster(); SELECT wadati.run_completeness()")
    return True


def _report(connection: Connection, path: Path, is_fresh: bool) -> str:
    if not find_spec("matplotlib"):
        return "not written; it needs: pip install matplotlib"
    if is_fresh or not path.exists():
        from wadati.report import write_report

        with progress("Writing the report", None):
            write_report(connection, path, title="Synthetic deep earthquakes: the Wadati demo")
    return str(path)


def _suggest(commands: list[list[str]], name: str) -> None:
    program = os.environ.get("WADATI_COMMAND", "wadati")  # `run` sets it to its own path
    shown = name if name == DEMO else as_url(name)
    say("\nTry next:")
    for arguments in commands:
        say(f"  {shlex.join([program, '--db', shown, *arguments])}")
    if name != DEMO and shown != as_url(name, with_password=True):
        say("These leave out your password. Put it in PGPASSWORD or ~/.pgpass.")
    say(f"\nFor real bulletins, see: {shlex.quote(program)} load --help")
