"""Options that fit, compare and validate share. They are named as the SQL functions' arguments are."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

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


depth_options = _together(
    click.option("--min-depth", "min_depth_km", type=float, metavar="KM", help="Events this deep or deeper."),
    click.option("--max-depth", "max_depth_km", type=float, metavar="KM", help="Events shallower than this."),
)


def pair_options(limited: str) -> Callable[[Command], Command]:
    """`limited` is the argument to which the magnitude limits apply."""
    time = click.DateTime(["%Y-%m-%d", "%Y-%m-%dT%H:%M:%S"])
    return _together(
        depth_options,
        click.option(
            "--start", "start_time", type=time, metavar="DATE", help="Events from this time on, UTC."
        ),
        click.option("--end", "end_time", type=time, metavar="DATE", help="Events before this time, UTC."),
        click.option("--region", "in_region", metavar="NAME", help="Events in this region."),
        click.option("--min-mag", "min_x", type=float, metavar="M", help=f"The lowest {limited} to take."),
        click.option("--max-mag", "max_x", type=float, metavar="M", help=f"The highest {limited} to take."),
        click.option(
            "--recipe", metavar="NAME", help="Whose depths and direct Mw. Default: the active one's."
        ),
    )
