"""The `wadati` command: finds the subcommand, and turns failures into messages."""

import codecs
import importlib
import io
import os
import sys
from typing import Any

import click

from wadati.commands.shared.options import DB_HELP
from wadati.schema.errors import REFUSAL_PREFIX, WadatiError

# Each name is a module in wadati.commands with a `command` in it. The summaries stand here so
# that --help imports none of them.
COMMANDS = {
    "demo": "Run a synthetic bulletin through the whole chain.",
    "load": "Load bulletins and bring the catalogue up to date.",
    "unload": "Take a source out again.",
    "fetch": "Download from ISC, USGS or GCMT, and load the result.",
    "status": "List the sources and sum up the catalogue.",
    "explain": "Show why an event has its depth and Mw.",
    "sql": "Run a query.",
    "url": "Print the connection URL for psql, QGIS and GDAL.",
    "event": "Review doubtful cases; merge, split or mark events as false.",
    "recipe": "List, show, add, build and choose recipes.",
    "regions": "List, load and choose region sets.",
    "slabs": "Load Slab2, which gives each event a tectonic class.",
    "fit": "Fit a relation between two scales.",
    "compare": "Compare two agencies' magnitudes.",
    "validate": "Check proxy Mw against direct Mw.",
    "calibrate": "Learn a recipe from the loaded events.",
    "completeness": "Estimate Mc and b through time and on the map.",
    "decluster": "Find main shocks, by windows or nearest neighbours.",
    "rates": "Estimate each zone's completeness, yearly rates and Mmax.",
    "section": "Draw a cross-section through a slab.",
    "histogram": "Count earthquakes by depth or mechanism.",
    "export": "Write the catalogue to a file.",
    "qgis": "Write a QGIS project.",
    "report": "Write an HTML report.",
    "serve": "Offer the catalogue as an FDSN event service.",
    "db": "Set up, start, stop, check and share the server.",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"wadati.commands.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def main(self, *args: Any, **options: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and codecs.lookup(stream.encoding).name != "utf-8":
                # A code page such as Windows's cp1252 lacks ≥, σ and most place names.
                stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
        return super().main(*args, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader (head, less) has seen enough. Keep Python from complaining at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except Exception as error:
            message = describe_failure(error)
            if message is None:
                raise
            raise click.ClickException(message) from error


def describe_failure(error: Exception) -> str | None:
    """The message for a failure that is not a bug of ours, else None."""
    import psycopg

    error = getattr(error, "orig", None) or error  # SQLAlchemy wraps the driver's error
    if isinstance(error, WadatiError):
        return str(error)
    if isinstance(error, psycopg.OperationalError) and error.sqlstate is None:
        return (
            f"The connection to the server was lost ({str(error).strip().splitlines()[0]}).\n"
            "The last change was stored whole or not at all, and it is not known which. Look at the server's "
            "log and its free disk space. A load can simply be run again; check any other change first."
        )
    if isinstance(error, psycopg.Error):
        diag = error.diag
        primary = REFUSAL_PREFIX.sub("", diag.message_primary or str(error).strip())
        hint = diag.message_hint
        if isinstance(error, psycopg.errors.DiskFull):
            hint = "The server's disk is full. Free some space, then run the command again."
        parts = (primary, diag.message_detail, hint)
        return "\n".join(part for part in parts if part)
    if isinstance(error, UnicodeEncodeError):
        shown = ascii(error.object[max(error.start - 20, 0) : error.end + 20])
        return f"{shown} cannot be written as {error.encoding}. Use a UTF-8 locale, such as C.UTF-8."
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    return None


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="wadati")
@click.option("--db", metavar="URL", help=DB_HELP)
@click.pass_context
def main(ctx: click.Context, db: str | None) -> None:
    """Turn seismic bulletins into one homogeneous earthquake catalogue in PostGIS."""
    ctx.obj = db
