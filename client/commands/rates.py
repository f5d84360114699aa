"""wadati rates"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option, json_option, plot_option
from wadati.connection import Connection, connect
from wadati.deep import LACKS_ONLY_MW
from wadati.files import replacing
from wadati.rates import Zone, read_zones
from wadati.rates.wording import rate_text, remark_numbers, remarks_of, with_sigma, zone_name
from wadati.schema.errors import WadatiError
from wadati.selection import Selection
from wadati.sqlfuncs.rates.given import Entry, parse_entry
from wadati.terminal import note, print_json, print_table, progress, say

_CONTEXT = f"""
    SELECT (SELECT name FROM wadati.recipes WHERE is_active), wadati._has_slabs(), count(*)
    FROM wadati.select_events(%(wider)s) WHERE {LACKS_ONLY_MW}"""


def _read_entries(_ctx: click.Context, _param: click.Parameter, texts: tuple[str, ...]) -> list[Entry]:
    try:
        return [parse_entry(text) for text in texts]
    except ValueError as error:
        raise click.BadParameter(f"{error}. For a file, use --complete-file.") from None


@click.command()
@selection_options()
@click.option("--pooled", is_flag=True, help="One row for the whole selection.")
@click.option(
    "--by-class/--no-by-class", default=True, help="A row for each tectonic class, once slabs are loaded."
)
@click.option(
    "--complete",
    "entries",
    multiple=True,
    callback=_read_entries,
    metavar="YEAR:MW",
    help="Complete from this year for this Mw and more. Repeatable. Default: found from the events.",
)
@click.option(
    "--complete-file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The same from a table with year, mw and optionally region and tectonic_class.",
)
@click.option("--b-prior", type=float, metavar="B", help="Draw b toward this value where events are few.")
@click.option("--b-prior-sigma", type=float, metavar="SIGMA", help="The prior's standard deviation.")
@click.option(
    "--corrections/--no-corrections",
    default=True,
    help="Allow for each magnitude's error, or use Weichert's method as other programs do.",
)
@click.option("--reference-mw", type=float, metavar="M", help="Give the yearly rate at or above this Mw.")
@click.option(
    "--nrml",
    metavar="FILE.xml",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write an OpenQuake source model of the crustal and in-slab events. Implies --all.",
)
@plot_option
@json_option
@db_option
def command(
    selection: Selection,
    entries: list[Entry],
    complete_file: Path | None,
    nrml: Path | None,
    plot: Path | None,
    as_json: bool,
    db: str | None,
    **options: Any,
) -> None:
    """Estimate each zone's completeness, yearly rates (a and b) and largest magnitude.

    log10 of the yearly number of events at or above Mw is a − b·Mw. The zones are the active regions.
    """
    pooled, by_class = options["pooled"], options["by_class"]
    if options["b_prior_sigma"] is not None and options["b_prior"] is None:
        raise click.UsageError("--b-prior-sigma needs --b-prior.")
    if nrml:
        if pooled or not by_class:
            raise click.UsageError(
                "--nrml needs a row for each region and class: drop --pooled and --no-by-class."
            )
        if nrml.suffix.lower() not in (".xml", ".nrml"):
            raise WadatiError(f"{nrml}: the source model's name must end in .xml.")
        selection = replace(selection, deep_only=False)
    if complete_file:
        from wadati.rates.table_file import read_entries

        entries = entries + read_entries(complete_file)
    with connect(db) as connection, connection.transaction():
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        if nrml:
            connection.execute("SELECT wadati._require_slabs()")
        selection = selection.checked(connection)
        with progress("Estimating rates", None):
            zones = read_zones(connection, selection, entries, **options)
        if not zones:
            hint = " For shallow events too, give --all." if selection.deep_only else ""
            hint += " `wadati status` tells which events lack an Mw, and why."
            raise WadatiError(f"The selection ({selection.describe()}) has no earthquake with an Mw.{hint}")
        limits = {"wider": selection.before_the_filter().json, "deep_only": selection.deep_only}
        [(recipe, has_slabs, without_mw)] = connection.execute(_CONTEXT, limits)
        heading = f"Rates of {selection.describe()}; recipe {recipe}"
        if plot:
            _write_plot(connection, selection, zones, plot, pooled=pooled, by_class=by_class)
        if nrml:
            _write_source_model(connection, selection, zones, nrml, heading)
    if as_json:
        print_json(
            {
                "selection": selection.describe(),
                "recipe": recipe,
                "n_without_mw": without_mw,
                "zones": zones,
            }
        )
    else:
        _print_zones(heading, zones, pooled)
    if without_mw:
        note(f"Left out for want of an Mw: {without_mw:,}. Any large one lowers rates and Mmax.")
    selection.note_if_deep()
    if by_class and not (pooled or has_slabs or selection.deep_only):
        note("No slabs are loaded, so the zones are not split by tectonic class.")


def _print_zones(heading: str, zones: list[Zone], pooled: bool) -> None:
    names = [zone_name(zone, pooled) for zone in zones]
    zones = [
        zone | {"notes": [*zone["notes"], f"No Mmax: {zone['mmax_note']}."]}
        if zone["b"] and not zone["mmax"]
        else zone
        for zone in zones
    ]
    remarks = remarks_of(zones)
    say(f"{heading}\n")
    print_table(
        [
            "zone",
            "counted",
            "a",
            "b",
            f"Mw ≥ {zones[0]['reference_mw']:g} a year (95 %)",
            "largest",
            "Mmax",
            "notes",
        ],
        (
            [
                name,
                zone["n"],
                *(with_sigma(zone, key, 2) for key in ("a", "b")),
                rate_text(zone),
                *(with_sigma(zone, key, 1) for key in ("max_mw", "mmax")),
                remark_numbers(zone, remarks),
            ]
            for name, zone in zip(names, zones, strict=True)
        ),
    )
    say()
    print_table(
        ["zone", "table", "complete from YEAR:MW", "to"],
        (
            [
                name,
                zone["completeness_basis"],
                "  ".join(f"{period['first_year']}:{period['mw']}" for period in zone["completeness"]),
                str(zone["completeness"][-1]["last_year"]) if zone["completeness"] else "",
            ]
            for name, zone in zip(names, zones, strict=True)
        ),
    )
    say()
    for number, text in enumerate(remarks, 1):
        say(f"{number}. {text}")


def _write_plot(
    connection: Connection, selection: Selection, zones: list[Zone], path: Path, **zoning: bool
) -> None:
    from wadati.drawing.plotting import save_figure
    from wadati.rates.plots import MOST_ZONES, zones_figure

    save_figure(zones_figure(connection, selection, zones, **zoning), path)
    some = f", with the {MOST_ZONES} zones that have the most events" if len(zones) > MOST_ZONES else ""
    note(f"Wrote {path}{some}")


def _write_source_model(
    connection: Connection, selection: Selection, zones: list[Zone], path: Path, heading: str
) -> None:
    from wadati.rates.nrml import CAUTION, source_model
    from wadati.rates.sources import area_sources

    sources, left_out = area_sources(connection, selection, zones)
    remarks = [f"No source for {reason}." for reason in left_out]
    if not selection.mainshocks_only:
        remarks.append("Its rates include aftershocks. Most hazard models count main shocks only.")
    for remark in remarks:
        note(remark)
    if not sources:
        raise WadatiError(f"{path} was not written: no region has rates of crustal or in-slab events.")
    with replacing(path) as partial:
        partial.write_text(source_model(heading, sources, remarks), encoding="utf-8")
    note(f"Wrote {path}; area sources: {len(sources)}. {CAUTION}")
