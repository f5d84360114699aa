"""wadati fetch"""

import re
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import click

from wadati.box import Box
from wadati.commands.shared.filter_options import depth_options, magnitude_options, read_period
from wadati.commands.shared.options import db_option, json_option, parsed_by
from wadati.connection import connect
from wadati.fetching.filters import Filters, Span
from wadati.fetching.services import ANY_FDSN, SERVICES, Service
from wadati.loader.options import ReadOptions, option_checks
from wadati.server.cluster import default_home
from wadati.terminal import note, print_json, say


def _span(text: str) -> Span:
    first, last = read_period(text)
    if not 1000 <= first.year <= 2999:
        raise ValueError("the year must lie within 1000 to 2999")
    return Span(first, last + timedelta.resolution)


def _base_url(text: str) -> str:
    import httpx

    try:
        has_host = bool(httpx.URL(text).host)
    except httpx.InvalidURL:
        has_host = False
    if not (has_host and re.fullmatch(r"https?://[^?#]+", text)):
        raise ValueError("write it as https://HOST")
    return re.sub(r"/fdsnws(/.*)?$", "", text.rstrip("/"))


def _agency(text: str) -> str:
    option_checks["agency"](text)
    return text


@click.command()
@click.argument("name", metavar="SERVICE", type=click.Choice([*SERVICES, ANY_FDSN], case_sensitive=False))
@click.option(
    "--start",
    required=True,
    metavar="DATE",
    callback=parsed_by(_span),
    help="From this year, month or day: 1965, 1965-03, 1965-03-28.",
)
@click.option(
    "--end",
    metavar="DATE",
    callback=parsed_by(_span),
    help="Up to and including this one. Default: this month.",
)
@depth_options
@magnitude_options("mag", "magnitude", "magnitude")
@click.option(
    "--box",
    metavar="W,S,E,N",
    callback=parsed_by(Box.parse),
    help="Only events in this box. It may cross the date line.",
)
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the files are kept. Default: downloads in WADATI_HOME.",
)
@click.option("--no-load", is_flag=True, help="Only download, and print the files' names.")
@click.option("--again", is_flag=True, help="Download kept pieces again, for the agency's revisions.")
@click.option(
    "--skip-bad", is_flag=True, help="Set bad records aside in wadati.refused_records, and load the rest."
)
@click.option(
    "--pause",
    type=click.FloatRange(0, 600),
    default=2.0,
    show_default=True,
    metavar="SECONDS",
    help="Between requests. A retry waits 5, 10, 20, ... times as long.",
)
@click.option(
    "--tries", type=click.IntRange(1, 100), default=7, show_default=True, metavar="N", help="For each piece."
)
@click.option(
    "--base-url",
    metavar="URL",
    callback=parsed_by(_base_url),
    help="For fdsn, the service's address before /fdsnws. For the others, a mirror.",
)
@click.option(
    "--agency", metavar="CODE", callback=parsed_by(_agency), help="Whose catalogue an FDSN service offers."
)
@json_option
@db_option
def command(
    name: str,
    start: Span,
    end: Span | None,
    folder: Path | None,
    no_load: bool,
    again: bool,
    skip_bad: bool,
    pause: float,
    tries: int,
    base_url: str | None,
    agency: str | None,
    as_json: bool,
    db: str | None,
    **limits: Any,
) -> None:
    """Download from ISC, USGS, GCMT or any FDSN event service, and load the result.

    SERVICE is isc, usgs, gcmt, emsc, geofon, geonet, ingv, ipgp, knmi, ncedc, niep, noa, scedc, sed or usp,
    or fdsn with --base-url. The files are kept, so the same command goes on where it was interrupted.

    \b
        wadati fetch isc --start 1965 --end 2012 --min-depth 40
        wadati fetch fdsn --base-url https://example.org --start 2020 --min-mag 4
    """
    from wadati.commands.shared.loading import load_files
    from wadati.fetching.plan import Request, fetch_files

    now = datetime.now(UTC)
    span = Span(start.start, (end or _span(f"{now:%Y-%m}")).end)
    if span.start >= min(span.end, now):
        raise click.UsageError("--start lies beyond --end, or in the future.")
    filters = Filters(**limits)
    if name == "gcmt" and filters != Filters():
        raise click.UsageError("GCMT publishes whole files and has no filters. Give only --start and --end.")
    if name == ANY_FDSN and base_url is None:
        raise click.UsageError("fdsn needs --base-url, the part of the service's address before /fdsnws.")
    service = SERVICES.get(name, Service(""))
    service = service._replace(base_url=base_url or service.base_url, agency=agency or service.agency)
    if not no_load:
        connect(db, prepare=True).close()  # better to learn now than after hours of downloading

    request = Request(name, service, span, filters)
    paths = fetch_files(request, folder or default_home() / "downloads", pause, tries, again)
    if not paths:
        note("The service has no events for this request.")
    if no_load:
        if as_json:
            print_json({"files": [{"file": path, "status": "downloaded"} for path in paths], "summary": None})
        else:
            for path in paths:
                say(str(path))
        return
    with connect(db) as connection:
        options = ReadOptions(agency=service.agency)
        accepted = load_files(
            connection, [str(path) for path in paths], options, skip_bad=skip_bad, as_json=as_json
        )
    if not accepted:
        raise click.exceptions.Exit(1)
