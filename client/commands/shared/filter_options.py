"""Options that choose events by place, time, depth, size and kind. Every limit includes its end."""

import math
import re
from calendar import monthrange
from collections.abc import Callable
from dataclasses import fields
from datetime import UTC, date, datetime, time
from functools import partial, wraps
from typing import Any

import click

from wadati.box import Box
from wadati.commands.shared.options import Decorator, parsed_by, together
from wadati.selection import Selection


def read_period(text: str) -> tuple[datetime, datetime]:
    """The first and last instant of a year (2012), a month (2012-03) or a day (2012-03-20)."""
    period = re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?", text)
    if not period:
        raise ValueError("not a date like 2012, 2012-03 or 2012-03-20")
    year, last_month = int(period[1]), int(period[2] or 12)
    first = date(year, int(period[2] or 1), int(period[3] or 1))
    last = date(year, last_month, int(period[3] or monthrange(year, last_month)[1]))
    return datetime.combine(first, time.min, UTC), datetime.combine(last, time.max, UTC)


def _read_time(text: str, is_end: bool) -> datetime:
    try:
        if ":" not in text:
            first, last = read_period(text)
            return last if is_end else first
        instant = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("not a time like 2012, 2012-03, 2012-03-20 or 2012-03-20T18:02") from None
    return instant if instant.tzinfo else instant.replace(tzinfo=UTC)


def _read_number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ValueError("it must be a number")


def _range(metavar: str, *ends: tuple[str, str, Any, str]) -> Decorator:
    """Two options, each as (flag, name, parser, help), of which the first may not exceed the second."""
    (low_flag, low_name, *_), (high_flag, high_name, *_) = ends

    def callback(parse: Any, ctx: click.Context, option: click.Parameter, text: str | None) -> object:
        value = parsed_by(parse)(ctx, option, text)
        # Whichever of the two is read second finds the other here.
        read = ctx.meta.setdefault(__name__, {})
        read[option.name] = value
        low, high = read.get(low_name), read.get(high_name)
        if low is not None and high is not None and low > high:
            raise click.UsageError(f"{low_flag} lies beyond {high_flag}, which leaves no events.")
        return value

    return together(
        *(
            click.option(flag, name, metavar=metavar, callback=partial(callback, parse), help=text)
            for flag, name, parse, text in ends
        )
    )


def magnitude_options(flag: str, name: str, what: str) -> Decorator:
    """--min-FLAG and --max-FLAG, passed as min_NAME and max_NAME."""
    return _range(
        "M",
        (f"--min-{flag}", f"min_{name}", _read_number, f"At least this {what}."),
        (f"--max-{flag}", f"max_{name}", _read_number, f"At most this {what}."),
    )


time_options = _range(
    "TIME",
    ("--start", "start_time", partial(_read_time, is_end=False), "From this year, month, day or UTC time."),
    ("--end", "end_time", partial(_read_time, is_end=True), "Up to and including this one."),
)
depth_options = _range(
    "KM",
    ("--min-depth", "min_depth_km", _read_number, "At least this deep."),
    ("--max-depth", "max_depth_km", _read_number, "At most this deep."),
)


def selection_options(deep_by_default: bool = True) -> Decorator:
    """The options that choose events. The command gets them as one argument, `selection`."""
    default = "--deep, unless --class is given" if deep_by_default else "--all"
    options = together(
        click.option(
            "--all/--deep",
            "all_events",
            default=None,
            help=f"Events at any depth and place, or only the deep catalogue. Default: {default}.",
        ),
        click.option(
            "--region",
            "regions",
            metavar="NAME",
            multiple=True,
            help="Only this region of the active set. Repeatable.",
        ),
        click.option(
            "--box",
            metavar="W,S,E,N",
            callback=parsed_by(Box.parse),
            help="Only this box, in degrees. It may cross the date line.",
        ),
        time_options,
        depth_options,
        magnitude_options("mw", "mw", "Mw"),
        click.option(
            "--class",
            "classes",
            metavar="CLASS",
            multiple=True,
            help="Only this tectonic class, such as crustal, interface or in_slab. Repeatable.",
        ),
        click.option(
            "--mainshocks",
            "mainshocks_only",
            is_flag=True,
            help="Only the main shocks of `wadati decluster`.",
        ),
    )

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def with_selection(all_events: bool | None, **given: Any) -> Any:
            by_default = deep_by_default and not given["classes"]
            given["deep_only"] = by_default if all_events is None else not all_events
            limits = {field.name: given.pop(field.name) for field in fields(Selection)}
            return command(selection=Selection(**limits), **given)

        return options(with_selection)

    return decorate


def pair_options(limited: str) -> Decorator:
    """The arguments of wadati.magnitude_pairs. `limited` is the side to which the magnitude limits apply."""
    return together(
        selection_options(deep_by_default=False),
        magnitude_options("mag", "x", f"value of {limited}"),
        click.option(
            "--recipe", metavar="NAME", help="Depth and direct Mw by this recipe. Default: the active one."
        ),
    )
