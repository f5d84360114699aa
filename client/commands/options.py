"""Options that several commands share."""

import click


def _inherit_db(ctx: click.Context, _param: click.Parameter, value: str | None) -> str | None:
    before_the_command: str | None = ctx.find_root().obj
    return value or before_the_command


db_option = click.option(
    "--db",
    metavar="URL",
    callback=_inherit_db,
    help="An existing PostgreSQL, by URL or service name. Default: WADATI_DB, else the private server.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
