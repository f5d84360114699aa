"""Calls of Wadati's SQL functions with named arguments."""

from collections.abc import Iterable

from psycopg import sql


def named_call(function: str, arguments: Iterable[str]) -> sql.Composed:
    """A SELECT with a placeholder for each of these arguments. The others keep the function's defaults."""
    named = (sql.SQL("{} => {}").format(sql.Identifier(name), sql.Placeholder(name)) for name in arguments)
    return sql.SQL("SELECT * FROM {}({})").format(
        sql.Identifier("wadati", function), sql.SQL(", ").join(named)
    )
