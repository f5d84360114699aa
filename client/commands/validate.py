"""wadati validate"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option, json_option, plot_option
from wadati.connection import connect
from wadati.schema.errors import WadatiError
from wadati.selection import EVERY_EVENT, Selection
from wadati.terminal import note, print_json, print_table, say

Row = Mapping[str, Any]
_SCORES = ["n", "bias", "RMS", "within 1.96σ"]
_CHOSEN_RECIPE = "SELECT name FROM wadati.recipe WHERE recipe_id = wadati._recipe_id(%s)"


@click.command()
@click.option("--recipe", metavar="NAME", help="Check this recipe alone. It need not be built.")
@selection_options(deep_by_default=False)
@plot_option
@json_option
@db_option
def command(
    recipe: str | None,
    selection: Selection,
    plot: Path | None,
    as_json: bool,
    db: str | None,
) -> None:
    """Check each scale's votes against the other scales', and each recipe's proxy against the direct Mw.

    The details are those of the active recipe, or of --recipe. --json gives them for every recipe.
    """
    with connect(db) as connection:
        ((chosen,),) = connection.execute(_CHOSEN_RECIPE, (recipe,))
        cursor = connection.cursor(row_factory=dict_row)
        scales = cursor.execute(
            "SELECT * FROM wadati.validate_scales(%s, selection => %s)", (chosen, selection.json)
        ).fetchall()
        scores = cursor.execute(
            """
            SELECT r.name AS recipe, r.model -> 'base' IS NOT NULL AS is_calibrated, v.grouped_by,
                   lower(v.bin)::float8 AS bin_start, upper(v.bin)::float8 AS bin_end,
                   v.n, v.bias, v.rms, v.coverage
            FROM (SELECT * FROM wadati.recipe WHERE name = coalesce(%s, name) OFFSET 0) r,
                 wadati.validate_recipe(r.name, selection => %s) WITH ORDINALITY v
            ORDER BY r.recipe_id, v.ordinality
            """,
            (recipe, selection.json),
        ).fetchall()
        if not scales and not scores:
            remedy = "Load" if selection == EVERY_EVENT else "Widen the selection, or load"
            raise WadatiError(
                "Nothing to check: no earthquake has two votes, or a vote and a direct Mw. "
                f"{remedy} a bulletin that lists several agencies' magnitudes, such as ISC's."
            )
        if as_json:
            print_json({"recipe": chosen, "scales": scales, "recipes": scores})
        else:
            _print_scales(scales, chosen)
            _print_recipes(scores, chosen)
        selection.note_if_deep()
        if plot:
            from wadati.drawing.plotting import save_figure
            from wadati.fits.plots import validation_figure

            save_figure(validation_figure(connection, chosen, selection), plot)
            note(f"Wrote {plot}")


def _print_scales(scales: Sequence[Row], recipe: str) -> None:
    if not scales:
        say(f"Under {recipe}, no earthquake has two votes, or a vote and a direct Mw.")
        return
    say(f"Each scale less the mean of the event's other votes, under {recipe} (Tsampas 2016, Eq. 3)\n")
    print_table(
        ["scale", "n", "bias", "sd", "RMS"],
        [
            (
                row["scale"],
                f"{row['n']:,}",
                f"{row['bias']:+z.3f}",
                None if row["sd"] is None else f"{row['sd']:.3f}",
                f"{row['rms']:.3f}",
            )
            for row in scales
        ],
    )


def _print_recipes(scores: Sequence[Row], chosen: str) -> None:
    if not scores:
        say("\nNo earthquake has both a proxy and a direct Mw.")
        return
    say("\nProxy less direct Mw, each recipe on the events to which it gives both\n")
    labels = {"all": "{recipe}", "loaded since": "{recipe}, events loaded since"}
    totals = [
        (labels[row["grouped_by"]].format(**row), *_cells(row))
        for row in scores
        if row["grouped_by"] in labels
    ]
    print_table(["recipe", *_SCORES], totals)
    if any(row["is_calibrated"] for row in scores):
        say("\nA calibrated recipe is flattered by its training events; calibrate scores it without them.")
    for grouped_by, title, layout in (("depth", "depth, km", "g"), ("magnitude", "direct Mw", ".1f")):
        rows = [row for row in scores if (row["recipe"], row["grouped_by"]) == (chosen, grouped_by)]
        if rows:
            say(f"\n{chosen} by {grouped_by}\n")
            print_table([title, *_SCORES], [(_span(row, layout), *_cells(row)) for row in rows])


def _cells(row: Row) -> tuple[str, ...]:
    return f"{row['n']:,}", f"{row['bias']:+z.3f}", f"{row['rms']:.3f}", f"{100 * row['coverage']:.0f} %"


def _span(row: Row, layout: str) -> str:
    start, end = row["bin_start"], row["bin_end"]
    if start is None:
        return f"under {end:{layout}}"
    return f"{start:{layout}} and over" if end is None else f"{start:{layout}}–{end:{layout}}"
