"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

DB_HELP = (
    "An existing PostgreSQL, by URL or service name, or demo. Default: WADATI_DB, else the private server."
)


def together(*options: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def parsed_by(parse: Callable[[str], object]) -> Callable[[click.Context, click.Parameter, Any], object]:
    """A callback that turns the parser's ValueError into wrong usage."""

    def callback(_ctx: click.Context, _param: click.Parameter, text: str | None) -> object:
        try:
            return None if text is None else parse(text)
        except ValueError as error:
            raise click.BadParameter(f"{text}: {error}") from None

    return callback


def _inherit_db(ctx: click.Context, _param: click.Parameter, value: str | None) -> str | None:
    before_the_command: str | None = ctx.find_root().obj
    return value or before_the_command


def _check_plot(_ctx: click.Context, _param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None:
        from wadati.drawing.plotting import plot_format

        plot_format(path)
    return path


db_option = click.option("--db", metavar="URL", callback=_inherit_db, help=DB_HELP)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
plot_option = click.option(
    "--plot",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_check_plot,
    help="Draw the result in a .png, .svg or .pdf file.",
)
