"""wadati decluster"""

import click
from psycopg.rows import dict_row

from wadati.commands.shared.options import all_option, db_option, json_option
from wadati.connection import connect
from wadati.terminal import note, print_json, progress, say


@click.command()
@click.option(
    "--distance",
    type=click.Choice(["epicentral", "hypocentral"]),
    default="epicentral",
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
@all_option
@json_option
@db_option
def command(
    distance: str, foreshock_fraction: float, all_events: bool, db: str | None, as_json: bool
) -> None:
    """Find main shocks with Gardner–Knopoff windows.

    The result replaces the last one, and is in the views wadati.clusters and wadati.mainshocks.
    """
    with connect(db) as connection, connection.transaction(), progress("Declustering", None):
        cursor = connection.cursor(row_factory=dict_row)
        cursor.execute("SELECT wadati.decluster(%s, %s, %s)", [distance, foreshock_fraction, not all_events])
        [result] = cursor.execute("SELECT * FROM wadati.declustering")
    if as_json:
        print_json(result)
        return
    events, mainshocks = result["n_events"], result["n_mainshocks"]
    say(f"Events                      {events:>9,}")
    say(f"Main shocks                 {mainshocks:>9,}  ({100 * mainshocks / events:.1f} %)")
    say(f"Foreshocks and aftershocks  {events - mainshocks:>9,}")
    note("The main shocks are in wadati.mainshocks; `wadati completeness --mainshocks` keeps to them.")
    note("The windows were made for shallow events, and may remove too many deep ones.")
