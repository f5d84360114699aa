"""wadati compare"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.commands.shared.filter_options import pair_options
from wadati.commands.shared.options import db_option, json_option, plot_option
from wadati.connection import connect
from wadati.fits.pairs import fetch_pairs
from wadati.terminal import note, print_json, print_table, say

Row = Mapping[str, Any]


@click.command()
@click.argument("a")
@click.argument("b")
@pair_options("B")
@click.option(
    "--significance",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=0.01,
    show_default=True,
    help="Level of the two t-tests.",
)
@plot_option
@json_option
@db_option
def command(
    a: str, b: str, significance: float, plot: Path | None, as_json: bool, db: str | None, **filters: Any
) -> None:
    """Compare A with the reference B, as Konstantinou (2015) did: the same, an offset, or a scaling?

    Each is an agency's Mw (NIED), AGENCY:TYPE (ISC:mb), a scale (mbIDC), or Mw, the direct Mw of whichever
    agency.

    \b
        wadati compare NIED GCMT --plot nied.png
    """
    with connect(db) as connection:
        pairs = fetch_pairs(connection, b, a, filters)
        cursor = connection.cursor(row_factory=dict_row)
        (result,) = cursor.execute(
            "SELECT * FROM wadati.compare_magnitudes(%s::float8[], %s::float8[], %s)",
            (pairs.y, pairs.x, significance),
        )
        differences = cursor.execute(
            "SELECT * FROM wadati.magnitude_differences(%s::float8[], %s::float8[], %s::timestamptz[])",
            (pairs.y, pairs.x, pairs.times),
        ).fetchall()

    if as_json:
        print_json({"a": a, "b": b, **result, "differences": differences})
    else:
        say(f"{a} against {b}: {pairs.describe()}\n")
        _print_lines(result)
        _print_tests(result, f"{a} − {b}", significance)
        _print_differences(differences, b)
        say(f"\nVerdict: {result['verdict']}. {_remedy(result, a, b)}")
    if plot:
        from wadati.drawing.plotting import save_figure
        from wadati.fits.plots import comparison_figure

        save_figure(comparison_figure(pairs, result, differences), plot)
        note(f"Wrote {plot}")


def _print_lines(result: Row) -> None:
    orthogonal = (f"{result[term]:.3f} ± {result[f'{term}_se']:.3f}" for term in ("slope", "intercept"))
    one_sided = [
        (name, f"{result[f'{method}_slope']:.3f}", f"{result[f'{method}_intercept']:.3f}")
        for name, method in (("standard", "sr"), ("inverted", "isr"))
    ]
    print_table(["line", "slope", "intercept"], [("orthogonal", *orthogonal), *one_sided])
    say(f"\nσ {result['sigma']:.3f}, R² {result['r2']:.3f}")
    say(
        f"The orthogonal line is {result['angular_deviation_percent']:.1f} % off the angular middle of "
        f"the other two: η = 1 is {'acceptable' if result['eta_is_one'] else 'doubtful'}.\n"
    )


def _print_tests(result: Row, difference: str, significance: float) -> None:
    tests = [
        ("slope = 1", f"{result['slope']:.3f}", result["t_slope"], result["p_slope"]),
        (
            f"mean of {difference} = 0",
            f"{result['mean_difference']:+.3f}",
            result["t_difference"],
            result["p_difference"],
        ),
    ]
    print_table(
        ["hypothesis", "found", "t", "p", f"at {significance:g}"],
        [
            (
                name,
                found,
                None if t is None else f"{t:.2f}",
                f"{p:.2g}",
                "rejected" if p < significance else "not rejected",
            )
            for name, found, t, p in tests
        ],
    )


def _print_differences(differences: Sequence[Row], b: str) -> None:
    for grouped_by, title, layout in (("magnitude", f"{b} from", ".1f"), ("year", "year", ".0f")):
        say()
        print_table(
            [title, "n", "mean difference", "sd"],
            [
                (
                    format(row["bin_start"], layout),
                    row["n"],
                    f"{row['mean_difference']:+z.3f}",
                    None if row["sd_difference"] is None else f"{row['sd_difference']:.3f}",
                )
                for row in differences
                if row["grouped_by"] == grouped_by
            ],
        )


def _remedy(result: Row, a: str, b: str) -> str:
    if result["verdict"] == "scaling":
        return f"The difference depends on size: convert {a} with a fitted relation (wadati fit)."
    if result["verdict"] == "offset":
        return f"Add {-result['mean_difference']:+.2f} to {a} to match {b}."
    return f"These {result['n']:,} pairs show no difference between {a} and {b}."
