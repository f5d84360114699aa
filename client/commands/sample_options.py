"""Options that fit, compare and validate share."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from wadati.commands.options import read_instant

Command = Callable[..., Any]


def _check_plot(_ctx: click.Context, _param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None:
        from wadati.plotting import plot_format

        plot_format(path)
    return path


plot_option = click.option(
    "--plot",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_check_plot,
    help="Draw the result in a .png, .svg or .pdf file.",
)


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def _finite(_ctx: click.Context, _param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter("it must be a number.")
    return value


def _limit(flag: str, name: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, name, type=float, callback=_finite, metavar=metavar, help=text)


depth_options = _together(
    _limit("--min-depth", "min_depth_km", "KM", "At least this deep."),
    _limit("--max-depth", "max_depth_km", "KM", "At most this deep."),
)


def pair_options(limited: str) -> Callable[[Command], Command]:
    """`limited` is the argument to which the magnitude limits apply."""
    time: dict[str, Any] = {"metavar": "TIME", "callback": read_instant}
    return _together(
        depth_options,
        click.option("--start", help="From this year, month, day or UTC time.", **time),
        click.option("--end", help="Up to and including this one.", **time),
        click.option("--region", "in_region", metavar="NAME", help="Only this region."),
        _limit("--min-mag", "min_x", "M", f"The lowest {limited} to take."),
        _limit("--max-mag", "max_x", "M", f"The highest {limited} to take."),
        click.option(
            "--recipe", metavar="NAME", help="Depth and direct Mw by this recipe. Default: the active one."
        ),
    )
