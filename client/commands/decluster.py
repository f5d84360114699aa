"""wadati decluster"""

from collections.abc import Mapping
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.calls import named_call
from wadati.commands.shared.options import db_option, json_option
from wadati.connection import connect
from wadati.sqlfuncs.declustering.settings import DISTANCES, METHODS, NEAREST_NEIGHBOUR
from wadati.terminal import note, print_json, print_table, progress, say

Row = Mapping[str, Any]

_BY_CLASS = """
    SELECT tectonic_class, count(*) AS n_events, count(*) FILTER (WHERE is_mainshock) AS n_mainshocks
    FROM wadati.clusters JOIN wadati.event_class USING (event_id) GROUP BY 1 ORDER BY 2 DESC, 1
"""


@click.command()
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    show_default=True,
    help="Whose windows, or Zaliapin and Ben-Zion's nearest neighbours.",
)
@click.option(
    "--distance",
    type=click.Choice(DISTANCES),
    default=DISTANCES[0],
    show_default=True,
    help="Hypocentral keeps apart events that lie above one another.",
)
@click.option(
    "--foreshocks",
    "foreshock_fraction",
    type=click.FloatRange(0, 1),
    default=1.0,
    show_default=True,
    help="The window before a main shock, as a share of the window after it.",
)
@click.option("--max-days", type=float, metavar="DAYS", help="Cut every window off at this length.")
@click.option(
    "--by-class/--no-by-class",
    default=None,
    help="Keep each tectonic class to itself. Default: if slabs are loaded.",
)
@click.option(
    "--together",
    multiple=True,
    metavar="CLASS+CLASS",
    help="Count these classes as one, as in crustal+interface. Repeatable.",
)
@click.option(
    "--log-threshold",
    type=float,
    metavar="X",
    help="Nearest neighbours: tie events whose log10 proximity is below X. Default: found from the data.",
)
@click.option("--b-value", type=float, help="Nearest neighbours: the weight of magnitude. Default: 1.")
@click.option(
    "--fractal-dimension", type=float, help="Nearest neighbours: the power of distance. Default: 1.6."
)
@click.option(
    "--all", "all_events", is_flag=True, help="List every earthquake with an Mw, not only the deep catalogue."
)
@json_option
@db_option
def command(
    all_events: bool, together: tuple[str, ...], db: str | None, as_json: bool, **settings: Any
) -> None:
    """Find the main shocks, with their foreshocks and aftershocks.

    Every located earthquake takes part, at any depth and with or without an Mw. The result replaces the
    last one. Other commands take it with --mainshocks, and SQL from wadati.clusters and wadati.mainshocks.
    """
    settings |= {"deep_only": not all_events, "together": list(together) or None}
    with connect(db) as connection, connection.transaction(), progress("Declustering", None):
        cursor = connection.cursor(row_factory=dict_row)
        cursor.execute(named_call("decluster", settings), settings)
        [result] = cursor.execute("SELECT * FROM wadati.declustering")
        result["classes"] = cursor.execute(_BY_CLASS).fetchall()
    (print_json if as_json else _print_result)(result)
    if result["deep_only"]:
        note(
            "Shallow events took part, but are left out of these counts and of wadati.mainshocks. Try --all."
        )


def _print_result(result: Row) -> None:
    events, mainshocks = result["n_events"], result["n_mainshocks"]
    say(f"Events                      {events:>9,}")
    say(f"Main shocks                 {mainshocks:>9,}  ({100 * mainshocks / events:.1f} %)")
    say(f"Foreshocks and aftershocks  {events - mainshocks:>9,}")
    if result["classes"]:
        say()
        print_table(
            ["class", "events", "main shocks"],
            (
                [row["tectonic_class"] or "unclassed", row["n_events"], row["n_mainshocks"]]
                for row in result["classes"]
            ),
        )
    if thresholds := result["log_thresholds"]:
        say("\nlog10 of the threshold: " + ", ".join(f"{name} {x:g}" for name, x in thresholds.items()))
    note(f"{result['n_examined']:,} earthquakes took part{', each class on its own' * result['by_class']}.")
    if result["by_class"] and not result["together"]:
        note("A great earthquake's aftershocks in other classes may stay main shocks: see --together.")
    if result["n_without_mw"]:
        note(f"Of those, {result['n_without_mw']:,} without an Mw went by the magnitudes reported for them.")
    note("The main shocks are in wadati.mainshocks; --mainshocks makes another command keep to them.")
    if result["method"] != NEAREST_NEIGHBOUR:
        note("The windows were made for shallow events, and may remove too many deep ones.")
