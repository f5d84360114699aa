"""wadati histogram"""

from collections import Counter
from pathlib import Path
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option, json_option, plot_option
from wadati.connection import connect
from wadati.drawing.plotting import save_figure
from wadati.selection import Selection
from wadati.slabs.histograms import depth_figure, mechanism_figure
from wadati.terminal import note, print_json, print_table, say

_MOST_PLANES = 5


@click.group("histogram")
def command() -> None:
    """Count the selected earthquakes by depth or by mechanism, for each tectonic class."""


@command.command()
@click.option("--bin", "bin_km", metavar="KM", default=10.0, show_default=True, help="The width of a bin.")
@selection_options(deep_by_default=False)
@plot_option
@json_option
@db_option
def depth(bin_km: float, selection: Selection, plot: Path | None, as_json: bool, db: str | None) -> None:
    """Count earthquakes by depth. A bin includes its lower limit."""
    rows = _fetch(db, "SELECT * FROM wadati.depth_distribution(%s, %s)", selection, bin_km)
    if as_json:
        print_json(rows)
    elif rows:
        print_table(
            ["class", "from km", "to km", "events", "fixed depths", "share of the class"],
            ([*list(row.values())[:-1], f"{row['share']:.1%}"] for row in rows),
        )
    else:
        say("No selected earthquake has a depth.")
    if plot and rows:
        save_figure(depth_figure(rows, bin_km, selection.describe()), plot)
        note(f"Wrote {plot}")


@command.command()
@click.option(
    "--bin", "bin_deg", metavar="DEGREES", default=15, show_default=True, help="The width of a bin."
)
@selection_options(deep_by_default=False)
@plot_option
@json_option
@db_option
def mechanism(bin_deg: int, selection: Selection, plot: Path | None, as_json: bool, db: str | None) -> None:
    """Count earthquakes by style of faulting, and their nodal planes by strike, dip and rake."""
    rows = _fetch(db, "SELECT * FROM wadati.mechanism_distribution(%s, %s::integer)", selection, bin_deg)
    if as_json:
        print_json(rows)
    elif rows:
        _print_mechanisms(rows)
    else:
        say("No selected earthquake has a mechanism.")
    if plot and rows:
        save_figure(mechanism_figure(rows, bin_deg, selection.describe()), plot)
        note(f"Wrote {plot}")


def _fetch(db: str | None, query: str, selection: Selection, width: float) -> list[dict[str, Any]]:
    with connect(db) as connection:
        rows = connection.cursor(row_factory=dict_row).execute(query, (selection.json, width)).fetchall()
    selection.note_if_deep()
    return rows


def _print_mechanisms(rows: list[dict[str, Any]]) -> None:
    by_class: dict[str | None, list[dict[str, Any]]] = {}
    for row in rows:
        by_class.setdefault(row["tectonic_class"], []).append(row)
    counts = []
    for name, bins in by_class.items():
        styles = Counter[str]()
        for row in bins:
            styles[row["style"]] += round(2 * row["n"])
        counts += [(name, style, n // 2, f"{n / styles.total():.1%}") for style, n in styles.most_common()]
    print_table(["class", "style", "events", "share of the class"], counts)
    say("\nThe commonest nodal planes. Each of an event's two counts half, and --json gives every bin.")
    print_table(
        ["class", "style", "strike", "dip", "rake", "events", "share of the class"],
        (
            [*list(row.values())[:-1], f"{row['share']:.1%}"]
            for bins in by_class.values()
            for row in bins[:_MOST_PLANES]
        ),
    )
