"""Options that several commands share."""

import re
from calendar import monthrange
from datetime import UTC, date, datetime, time

import click


def _inherit_db(ctx: click.Context, _param: click.Parameter, value: str | None) -> str | None:
    before_the_command: str | None = ctx.find_root().obj
    return value or before_the_command


def read_instant(_ctx: click.Context, option: click.Parameter, text: str | None) -> datetime | None:
    """A year, month or day stands for its first instant in --start, and for its last in --end."""
    if text is None:
        return None
    is_end = option.name == "end"
    try:
        if period := re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?", text):
            year, month = int(period[1]), int(period[2] or (12 if is_end else 1))
            day = int(period[3] or (monthrange(year, month)[1] if is_end else 1))
            return datetime.combine(date(year, month, day), time.max if is_end else time.min, UTC)
        if ":" in text:
            instant = datetime.fromisoformat(text)
            return instant if instant.tzinfo else instant.replace(tzinfo=UTC)
    except ValueError:
        pass
    raise click.BadParameter(f"{text!r} is not a time like 2012, 2012-03, 2012-03-20 or 2012-03-20T18:02.")


db_option = click.option(
    "--db",
    metavar="URL",
    callback=_inherit_db,
    help="An existing PostgreSQL, by URL or service name. Default: WADATI_DB, else the private server.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
