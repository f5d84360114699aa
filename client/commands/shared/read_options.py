"""The options of the commands that read bulletins."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import click

from wadati.commands.shared.options import together
from wadati.loader.options import DATE_ORDERS, KM_PER_DEPTH_UNIT, ReadOptions, format_names, option_checks


def _checked(_ctx: click.Context, param: click.Parameter, value: Any) -> Any:
    """Refuse a malformed value as wrong usage, before any file is opened."""
    try:
        for each in value if isinstance(value, tuple) else [value]:
            if each is not None:
                option_checks[str(param.name)](each)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return value


_OPTIONS = together(
    click.option(
        "--format",
        type=click.Choice(format_names(), case_sensitive=False),
        metavar="FORMAT",
        help=f"One of {', '.join(format_names())}. Default: told from each file's content.",
    ),
    click.option(
        "--agency", metavar="CODE", callback=_checked, help="Whose list this is, where the file does not say."
    ),
    click.option(
        "--column",
        "columns",
        metavar="FIELD=HEADER",
        multiple=True,
        callback=_checked,
        help="A table's column for a field, by header or number: latitude=Breite, mag:ML=5. Repeatable.",
    ),
    click.option("--mag-type", metavar="TYPE", help="The type of a table's magnitudes, where it gives none."),
    click.option(
        "--date-order",
        type=click.Choice(DATE_ORDERS, case_sensitive=False),
        help="The order of day, month and year, where a table's dates leave it open.",
    ),
    click.option(
        "--first-year",
        metavar="YEAR",
        type=click.IntRange(1, 9900),
        help="Two-digit years mean this year or one of the next 99.",
    ),
    click.option(
        "--time-zone",
        metavar="ZONE",
        callback=_checked,
        help="The zone of a table's times that state none: +09:00 or Asia/Tokyo. Default: UTC.",
    ),
    click.option(
        "--depth-unit",
        type=click.Choice(list(KM_PER_DEPTH_UNIT), case_sensitive=False),
        help="The unit of a table's depths. Default: as its header says, else km.",
    ),
    click.option(
        "--flip-sign",
        metavar="FIELDS",
        callback=_checked,
        help="For a table that counts south, west or up as positive: latitude, "
        "longitude or depth, with commas.",
    ),
    click.option(
        "--moment-unit",
        metavar="UNIT",
        callback=_checked,
        help="The unit of a table's moments: nm or dyne-cm, or a multiple such as '1e20 dyne-cm'.",
    ),
    click.option(
        "--encoding", metavar="NAME", callback=_checked, help="The code page of a file that is not Unicode."
    ),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook to read."),
)


def read_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options, and pass them to the command as one argument, `options`."""

    @functools.wraps(command)
    def with_options(*args: Any, **kwargs: Any) -> Any:
        given = {field.name: kwargs.pop(field.name) for field in dataclasses.fields(ReadOptions)}
        return command(*args, options=ReadOptions(**given), **kwargs)

    return _OPTIONS(with_options)
