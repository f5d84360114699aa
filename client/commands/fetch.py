"""wadati fetch"""

import math
import re
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from wadati.commands.options import db_option, json_option
from wadati.fetching.selection import Box, Filters, Span
from wadati.terminal import note, print_json, say

BASE_URLS = {
    "isc": "https://www.isc.ac.uk",
    "usgs": "https://earthquake.usgs.gov",
    "gcmt": "https://www.ldeo.columbia.edu",
}


def _parsed_by(parse: Callable[[str], object]) -> Callable[[click.Context, click.Parameter, Any], object]:
    def callback(_ctx: click.Context, _param: click.Parameter, text: str | None) -> object:
        try:
            return None if text is None else parse(text)
        except ValueError as error:
            raise click.BadParameter(f"{text}: {error}") from None

    return callback


def _base_url(text: str) -> str:
    import httpx

    try:
        has_host = bool(httpx.URL(text).host)
    except httpx.InvalidURL:
        has_host = False
    if not (has_host and re.fullmatch(r"https?://[^?#]+", text)):
        raise ValueError("write it as https://HOST")
    return text.rstrip("/")


def _check_filters(service: str, filters: Filters) -> None:
    if service == "gcmt" and filters != Filters():
        raise click.UsageError("GCMT publishes whole files and has no filters. Give only --start and --end.")
    for name, low, high in (
        ("depth", filters.min_depth, filters.max_depth),
        ("mag", filters.min_magnitude, filters.max_magnitude),
    ):
        given = [limit for limit in (low, high) if limit is not None]
        if given != sorted(given) or not all(map(math.isfinite, given)):
            raise click.UsageError(f"--min-{name} and --max-{name} must be numbers, the smaller first.")


@click.command()
@click.argument("service", type=click.Choice(list(BASE_URLS), case_sensitive=False))
@click.option(
    "--start",
    required=True,
    metavar="DATE",
    callback=_parsed_by(Span.parse),
    help="The first year, month or day: 1965, 1965-03, 1965-03-28.",
)
@click.option(
    "--end",
    metavar="DATE",
    callback=_parsed_by(Span.parse),
    help="The last one, included. Default: this month.",
)
@click.option("--min-depth", type=float, metavar="KM", help="Only events at least this deep.")
@click.option("--max-depth", type=float, metavar="KM", help="Only events at most this deep.")
@click.option("--min-mag", "min_magnitude", type=float, metavar="M", help="Only events at least this large.")
@click.option("--max-mag", "max_magnitude", type=float, metavar="M", help="Only events at most this large.")
@click.option(
    "--box",
    metavar="W,S,E,N",
    callback=_parsed_by(Box.parse),
    help="Only events in this box. It may cross the date line.",
)
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the files are kept. Default: downloads in WADATI_HOME.",
)
@click.option("--no-load", is_flag=True, help="Only download, and print the files' names.")
@click.option("--again", is_flag=True, help="Download kept pieces again, for the agency's revisions.")
@click.option("--skip-bad", is_flag=True, help="Set bad records aside and load the rest.")
@click.option(
    "--pause",
    type=click.FloatRange(0, 600),
    default=2.0,
    show_default=True,
    metavar="SECONDS",
    help="Between requests. A retry waits 5, 10, 20, ... times as long.",
)
@click.option("--tries", type=click.IntRange(1, 100), default=7, show_default=True, help="For each piece.")
@click.option("--base-url", metavar="URL", callback=_parsed_by(_base_url), help="A mirror of the service.")
@json_option
@db_option
def command(
    service: str,
    start: Span,
    end: Span | None,
    folder: Path | None,
    no_load: bool,
    again: bool,
    skip_bad: bool,
    pause: float,
    tries: int,
    base_url: str | None,
    as_json: bool,
    db: str | None,
    **limits: Any,
) -> None:
    """Download from ISC, USGS or GCMT, and load the result.

    The files are kept, so the same command goes on where it was interrupted.

    \b
    wadati fetch isc --start 1965 --end 2012 --min-depth 40
    """
    from wadati.connection import connect
    from wadati.fetching.plan import Request, fetch_files
    from wadati.loading import load_files
    from wadati.server.cluster import default_home

    now = datetime.now(UTC)
    span = Span(start.start, (end or Span.parse(f"{now:%Y-%m}")).end)
    if span.start >= min(span.end, now):
        raise click.UsageError("--start lies after --end, or in the future.")
    filters = Filters(**limits)
    _check_filters(service, filters)
    if not no_load:
        connect(db, prepare=True).close()  # better to learn now than after hours of downloading

    request = Request(service, base_url or BASE_URLS[service], span, filters)
    paths = fetch_files(request, folder or default_home() / "downloads", pause, tries, again)
    if not paths:
        note("The service has no events for this request.")
    if no_load:
        if as_json:
            print_json({"files": paths})
        else:
            for path in paths:
                say(str(path))
        return
    with connect(db) as connection:
        accepted = load_files(connection, [str(path) for path in paths], skip_bad=skip_bad, as_json=as_json)
    if not accepted:
        raise click.exceptions.Exit(1)
