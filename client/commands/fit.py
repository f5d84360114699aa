"""wadati fit"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.commands.shared.filter_options import pair_options
from wadati.commands.shared.options import db_option, json_option, plot_option
from wadati.commands.shared.removal import say_removed
from wadati.connection import connect
from wadati.fits.pairs import fetch_pairs
from wadati.fits.saved import save_fit
from wadati.terminal import note, print_json, print_table, say

_FORMULAS = {
    "line": "a0 + b1·M",
    "quadratic": "a0 + b1·M + b2·M²",
    "two_segment": "a + b_low·M, with the slope b_high above the break",
    "exponential": "exp(a + b·M) + c",
}
_METHODS = {
    "gor": "general orthogonal regression",
    "sr": "standard regression",
    "isr": "inverted standard regression",
}


@click.command()
@click.argument("name")
@db_option
def remove(name: str, db: str | None) -> None:
    """Remove a saved fit that no recipe uses, and its scales if nothing else uses them."""
    with connect(db) as connection:
        ((scales,),) = connection.execute("SELECT wadati.remove_fit(%s)", (name,))
    say_removed(f"the fit {name}", scales)


class _FitOrRemove(click.Command):
    """Not a group, because any first word but `remove` is a scale."""

    def make_context(
        self, info_name: str | None, args: list[str], parent: click.Context | None = None, **extra: Any
    ) -> click.Context:
        if args[:1] == ["remove"]:
            return remove.make_context(f"{info_name} remove", args[1:], parent, **extra)
        return super().make_context(info_name, args, parent, **extra)


@click.command(cls=_FitOrRemove)
@click.argument("x")
@click.argument("y", default="Mw")
@click.option(
    "--form", type=click.Choice(list(_FORMULAS)), default="line", show_default=True, help="What to fit."
)
@click.option(
    "--method",
    type=click.Choice([*_METHODS, "auto"], case_sensitive=False),
    default="gor",
    show_default=True,
    help="Orthogonal, standard or inverted regression, or the one that --eta advises.",
)
@click.option("--eta", type=float, default=1.0, show_default=True, help="Error variance of Y over that of X.")
@pair_options("X")
@click.option(
    "--composite", is_flag=True, help="Tsampas's sample: NIED's Mw, and GCMT's or NEIC's from 5.6 up."
)
@click.option("--save", metavar="NAME", help="Store the fit as a relation that a recipe can use.")
@plot_option
@json_option
@db_option
def command(
    x: str,
    y: str,
    form: str,
    method: str,
    eta: float,
    save: str | None,
    plot: Path | None,
    as_json: bool,
    db: str | None,
    **filters: Any,
) -> None:
    """Fit a relation that converts X to Y.

    Each is a scale (mbIN), an agency's Mw (GCMT), or AGENCY:TYPE (AEIC:ML). Y defaults to Mw, the direct
    Mw of whichever agency.

    \b
        wadati fit mbIN --form quadratic --min-depth 60 --composite --save my_mb
        wadati fit ISC:MS GCMT --max-depth 70 --max-mag 6.1
        wadati fit remove my_mb
    """
    with connect(db) as connection:
        pairs = fetch_pairs(connection, x, y, filters)
        (fit,) = connection.cursor(row_factory=dict_row).execute(
            "SELECT * FROM wadati.fit_curve(%s::float8[], %s::float8[], %s, %s, %s)",
            (pairs.x, pairs.y, form, method, eta),
        )
        to_scale = None if save is None else save_fit(connection, save, pairs, fit, eta)

    if as_json:
        print_json({"x": x, "y": y, "eta": eta, **fit, "saved_as": save})
    else:
        say(f"{y} from {x}: {pairs.describe()}")
        _print_fit(fit, f"{y} = {_FORMULAS[form]}", x, eta)
        if to_scale == "Mw":
            say(f'\nSaved as {save}. To apply it, write in a recipe:\n\n    [[set]]\n    use = ["{save}"]')
        elif to_scale:
            say(f"\nSaved as {save}, for wadati.convert_magnitude. A recipe applies only relations to Mw.")
    if plot:
        from wadati.drawing.plotting import save_figure
        from wadati.fits.plots import fit_figure

        save_figure(fit_figure(pairs, fit), plot)
        note(f"Wrote {plot}")


def _print_fit(fit: Mapping[str, Any], formula: str, x: str, eta: float) -> None:
    method = _METHODS[fit["method_used"]] + (f", η = {eta:g}" if fit["method_used"] == "gor" else "")
    say(f"{formula}, by {method}\n")
    rows = zip(fit["terms"], fit["coefficients"], fit["standard_errors"], strict=True)
    print_table(
        ["term", "value", "standard error"], [(t, f"{value:.4f}", f"{error:.4f}") for t, value, error in rows]
    )
    span = f"{x} {fit['x_min']:.3g} to {fit['x_max']:.3g}"
    say(f"\nσ {fit['sigma']:.3f}, R² {fit['r2']:.3f}, n {fit['n']:,}, {span}")
    say(fit["advice"])
