"""wadati completeness"""

import re
from typing import Any

import click
import psycopg
from psycopg.rows import dict_row

from wadati.calls import named_call
from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import Decorator, db_option, json_option, parsed_by
from wadati.connection import connect
from wadati.deep import LACKS_ONLY_MW
from wadati.selection import Selection
from wadati.sqlfuncs.seismicity.defaults import DEFAULTS
from wadati.terminal import note, print_json, print_table, progress, say

Cursor = psycopg.Cursor[dict[str, Any]]

# Where each stage of run_completeness starts on the progress bar, and how much of it the stage takes.
_STAGES = {"map": (0, 0.5), "time": (50, 0.5)}
_LARGEST_SQL_INTEGER = 2**31 - 1

_MAP_SUMMARY = """
    SELECT period, count(*) AS n_nodes,
        percentile_cont(0.5) WITHIN GROUP (ORDER BY mc) AS median_mc,
        percentile_cont(0.5) WITHIN GROUP (ORDER BY b) AS median_b,
        percentile_cont(0.5) WITHIN GROUP (ORDER BY b_unbiased) AS median_b_unbiased
    FROM wadati.completeness_map WHERE run_id = %s GROUP BY period ORDER BY min(node_id)
"""
_WITHOUT_MW = f"SELECT count(*) AS n_without_mw FROM wadati.select_events(%(wider)s) WHERE {LACKS_ONLY_MW}"


def _read_count(text: str) -> int:
    if not text.isdecimal() or int(text) > _LARGEST_SQL_INTEGER:
        raise ValueError(f"it must be a whole number from 0 to {_LARGEST_SQL_INTEGER:,}")
    return int(text)


def _count_option(flag: str, name: str, text: str) -> Decorator:
    return click.option(flag, name, callback=parsed_by(_read_count), metavar="N", help=text)


@click.command()
@selection_options()
@_count_option("--window", "window_events", f"Events in a window of time. Default: {DEFAULTS.window_events}.")
@_count_option(
    "--step", "step_events", f"Events from one window to the next. Default: {DEFAULTS.step_events}."
)
@click.option(
    "--period",
    "periods",
    multiple=True,
    metavar="SPAN",
    help="A period to map, as 2011, 1965-1979 or 2011-03-11/2011-06-30. Repeatable. Default: the paper's.",
)
@click.option(
    "--spacing",
    "spacing_deg",
    type=float,
    metavar="DEG",
    help=f"Between nodes. Default: {DEFAULTS.spacing_deg:g}.",
)
@click.option(
    "--radius", "radius_km", type=float, metavar="KM", help=f"Around a node. Default: {DEFAULTS.radius_km:g}."
)
@_count_option(
    "--min-events", "min_events", f"The fewest events around a node. Default: {DEFAULTS.min_events}."
)
@_count_option(
    "--bootstraps",
    "bootstraps",
    "Replicates; 0 for none. "
    f"Default: {DEFAULTS.time_bootstraps} in time, {DEFAULTS.map_bootstraps} on the map.",
)
@_count_option("--seed", "seed", f"Of the bootstraps. Default: {DEFAULTS.seed}.")
@click.option(
    "--mc-method",
    type=click.Choice(["maxc", "gft", "mbs"]),
    help=f"Maximum curvature, goodness of fit or b-value stability. Default: {DEFAULTS.mc_method}.",
)
@click.option("--b-method", type=click.Choice(["aki_utsu", "exact"]), help=f"Default: {DEFAULTS.b_method}.")
@click.option(
    "--bin-width", type=float, metavar="M", help=f"Of the magnitude bins. Default: {DEFAULTS.bin_width}."
)
@click.option("--correction", type=float, metavar="M", help=f"Added to Mc. Default: {DEFAULTS.correction:g}.")
@click.option("--list", "list_runs", is_flag=True, help="List the stored runs instead.")
@_count_option("--delete", "delete_run", "Delete stored run N instead.")
@json_option
@db_option
def command(list_runs: bool, delete_run: int | None, db: str | None, as_json: bool, **options: Any) -> None:
    """Estimate Mc and b through time and on the map, and store them as a run.

    The defaults are those of Tsampas et al. (2016). Ctrl-C cancels, and stores nothing.
    """
    with connect(db) as connection:
        cursor = connection.cursor(row_factory=dict_row)
        if delete_run is not None:
            cursor.execute("SELECT wadati.delete_completeness_run(%s)", [delete_run])
            note(f"Deleted run {delete_run}.")
        if list_runs or delete_run is not None:
            runs = cursor.execute("SELECT * FROM wadati.completeness_runs ORDER BY run_id").fetchall()
            (print_json if as_json else _print_runs)(runs)
        else:
            run = _describe(cursor, _run(cursor, _sql_arguments(**options)))
            (print_json if as_json else _print_run)(run)
            options["selection"].note_if_deep()


def _sql_arguments(
    selection: Selection, periods: tuple[str, ...], bootstraps: int | None, **rest: Any
) -> dict[str, Any]:
    """Only what the user gave, so that the SQL function's defaults hold for the rest."""
    arguments = rest | {
        "selection": selection.json,
        "periods": list(periods) or None,
        "time_bootstraps": bootstraps,
        "map_bootstraps": bootstraps,
        "progress": True,
    }
    return {name: value for name, value in arguments.items() if value is not None}


def _run(cursor: Cursor, arguments: dict[str, Any]) -> int:
    with progress("Estimating Mc and b", 100) as advance:

        def show(notice: psycopg.errors.Diagnostic) -> None:
            if step := re.fullmatch(r"(map|time) (\d+) %", notice.message_primary or ""):
                start, share = _STAGES[step[1]]
                advance(start + share * int(step[2]))

        cursor.connection.add_notice_handler(show)
        [row] = cursor.execute(named_call("run_completeness", arguments), arguments)
    return int(row["run_completeness"])


def _describe(cursor: Cursor, run_id: int) -> dict[str, Any]:
    def rows(query: str) -> list[dict[str, Any]]:
        return cursor.execute(query, [run_id]).fetchall()

    [run] = rows("SELECT * FROM wadati.completeness_runs WHERE run_id = %s")
    [windows] = rows("SELECT count(*) AS n_windows FROM wadati.completeness_windows WHERE run_id = %s")
    periods = rows(
        "SELECT first_year, last_year, mc, b, b_sigma, n FROM wadati.completeness_periods"
        " WHERE run_id = %s ORDER BY first_year"
    )
    selection = Selection.of_run(run["parameters"])
    limits = {"wider": selection.before_the_filter().json, "deep_only": selection.deep_only}
    [without_mw] = cursor.execute(_WITHOUT_MW, limits)
    return run | windows | without_mw | {"suggested_periods": periods, "map": rows(_MAP_SUMMARY)}


def _print_run(run: dict[str, Any]) -> None:
    parameters = run["parameters"]
    chosen = Selection.of_run(parameters).describe()
    say(f"Run {run['run_id']}: {chosen}; n = {run['n_events']:,}, recipe {run['recipe']}\n")
    if periods := run["suggested_periods"]:
        say(f"Suggested completeness periods, from {run['n_windows']:,} windows")
        print_table(
            ["from", "to", "Mc", "b", "±", "events ≥ Mc"],
            (
                [p["first_year"], p["last_year"], *map(_fixed, (p["mc"], p["b"], p["b_sigma"])), p["n"]]
                for p in periods
            ),
        )
        say("For a table without gaps, back to the oldest events, and its b, run `wadati rates`.")
    else:
        say(f"No window of {parameters['window_events']} events gives an Mc. Try a smaller --window.")
    say()
    if run["map"]:
        say("On the map")
        print_table(
            ["period", "nodes", "median Mc", "median b", "median unbiased b"],
            (
                [
                    p["period"],
                    p["n_nodes"],
                    *(_fixed(p[f"median_{name}"]) for name in ("mc", "b", "b_unbiased")),
                ]
                for p in run["map"]
            ),
        )
    else:
        say(
            f"No node has {parameters['min_events']} events within {parameters['radius_km']:g} km."
            " Try a longer --period or a larger --radius."
        )
    if run["n_without_mw"]:
        say(f"\nLeft out for want of an Mw: {run['n_without_mw']:,}. That can bias Mc and b.")
    note("\nSee the views wadati.completeness_map, completeness_windows and completeness_periods.")


def _print_runs(runs: list[dict[str, Any]]) -> None:
    if not runs:
        say("No runs are stored.")
        return
    print_table(
        ["run", "computed", "recipe", "selection", "events", "seed", "stale"],
        (
            [
                r["run_id"],
                r["created_at"],
                r["recipe"],
                Selection.of_run(r["parameters"]).describe(),
                r["n_events"],
                r["seed"],
                r["is_stale"],
            ]
            for r in runs
        ),
    )


def _fixed(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}"
