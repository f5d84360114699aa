"""Functions and views that a release changes or drops, while a user's view still needs them.

A view is tied to the very function that it was made with. So that function moves to a schema of its own,
and calls its successor from there. Whatever nothing depends on is dropped.
"""

import re
from typing import Any

import psycopg
from psycopg import sql
from psycopg.rows import namedtuple_row

from wadati.schema.connection import Connection

SCHEMA = "wadati_retired"
_SUFFIX = re.compile(r"_r\d+_*$")
_VOLATILITY = {"i": "IMMUTABLE", "s": "STABLE", "v": "VOLATILE"}

_CONTENTS = """
    SELECT 'VIEW' AS kind, oid::regclass::text AS reference, relname::text AS name
    FROM pg_class WHERE relnamespace = to_regnamespace(%(schema)s) AND relkind = 'v'
    UNION ALL
    SELECT 'ROUTINE', oid::regprocedure::text, proname
    FROM pg_proc WHERE pronamespace = to_regnamespace(%(schema)s)
"""
_FUNCTIONS = """
    SELECT proname AS name, pronargs AS n_arguments, provolatile AS volatility,
           pg_get_function_arguments(p.oid) AS arguments, pg_get_function_result(p.oid) AS result,
           format_type(prorettype, NULL) AS type, t.typtype AS type_kind,
           ARRAY(SELECT format('%%I::%%s', name, format_type(type, NULL))
                 FROM unnest(proargnames, proallargtypes, proargmodes) AS a (name, type, mode)
                 WHERE mode IN ('o', 'b', 't')) AS columns,
           ARRAY(SELECT DISTINCT coalesce(r.ev_class::regclass::text, pg_describe_object(classid, objid, 0))
                 FROM pg_depend LEFT JOIN pg_rewrite r ON r.oid = objid AND classid = 'pg_rewrite'::regclass
                 WHERE refclassid = 'pg_proc'::regclass AND refobjid = p.oid) AS users
    FROM pg_proc p JOIN pg_type t ON t.oid = prorettype
    WHERE pronamespace = to_regnamespace(%s) AND prokind = 'f' ORDER BY 1
"""


def retire(connection: Connection, kind: str, name: str, reference: str, release: int) -> None:
    """Take a view or routine out of our schema, so that another can have its name."""
    connection.execute(f"CREATE SCHEMA IF NOT EXISTS {SCHEMA}")
    connection.execute(
        f"COMMENT ON SCHEMA {SCHEMA} IS 'Earlier forms of Wadati''s functions that views use.'"
    )
    taken = {row[2] for row in connection.execute(_CONTENTS, {"schema": SCHEMA})}
    new_name = f"{name}_r{release}"
    while new_name in taken:
        new_name += "_"
    arguments = sql.SQL("".join(reference.partition("(")[1:]))
    connection.execute(
        sql.SQL(
            "ALTER {kind} {old} RENAME TO {name}; ALTER {kind} wadati.{name}{arguments} SET SCHEMA {schema}"
        ).format(
            kind=sql.SQL(kind),
            old=sql.SQL(reference),
            name=sql.Identifier(new_name),
            arguments=arguments,
            schema=sql.Identifier(SCHEMA),
        )
    )


def drop_or_forward(connection: Connection) -> list[str]:
    while _drop_unused(connection):
        pass  # what one of them used may be free now
    _dropped(connection, "SCHEMA IF EXISTS", SCHEMA)
    functions = connection.cursor(row_factory=namedtuple_row).execute(_FUNCTIONS, (SCHEMA,)).fetchall()
    return [note for function in functions if (note := _forward(connection, function))]


def _drop_unused(connection: Connection) -> int:
    contents = connection.execute(_CONTENTS, {"schema": SCHEMA}).fetchall()
    return sum(_dropped(connection, kind, reference) for kind, reference, _ in contents)


def _dropped(connection: Connection, kind: str, reference: str) -> bool:
    try:
        with connection.transaction():
            connection.execute(sql.SQL("DROP {} {}").format(sql.SQL(kind), sql.SQL(reference)))
    except psycopg.errors.DependentObjectsStillExist:
        return False
    return True


def _forward(connection: Connection, function: Any) -> str | None:
    """Replace the body, whose modules may be gone, with a call of the successor or with a clear error."""
    name = _SUFFIX.sub("", function.name)
    try:
        with connection.transaction():
            connection.execute("SET LOCAL check_function_bodies = on")
            _replace_body(connection, function, "sql", _call_of(name, function).as_string(connection))
            connection.execute("SET LOCAL check_function_bodies = off")
    except (psycopg.ProgrammingError, psycopg.NotSupportedError):
        message = f"wadati.{name} is no longer part of Wadati. Define the view that calls it anew."
        body = sql.SQL("BEGIN RAISE undefined_function USING MESSAGE = {}; END").format(message)
        _replace_body(connection, function, "plpgsql", body.as_string(connection))
        return f"wadati.{name} is gone, so define anew what calls it: {', '.join(function.users)}."
    return None


def _call_of(successor: str, function: Any) -> sql.Composed:
    """Arguments and result columns are only ever appended, so the old ones keep their places and names."""
    arguments = sql.SQL(", ".join(f"${number + 1}" for number in range(function.n_arguments)))
    call = sql.SQL("{}({})").format(sql.Identifier("wadati", successor), arguments)
    if len(function.columns) > 1:
        return sql.SQL("SELECT {} FROM {}").format(sql.SQL(", ".join(function.columns)), call)
    if function.type_kind in "cp":  # a whole row, or void
        return sql.SQL("SELECT * FROM {}").format(call)
    return sql.SQL("SELECT first::{} FROM {} AS result (first)").format(sql.SQL(function.type), call)


def _replace_body(connection: Connection, function: Any, language: str, body: str) -> None:
    connection.execute(
        sql.SQL(
            "CREATE OR REPLACE FUNCTION {}({}) RETURNS {} LANGUAGE {} {} SET search_path FROM CURRENT AS {}"
        ).format(
            sql.Identifier(SCHEMA, function.name),
            *map(sql.SQL, (function.arguments, function.result, language, _VOLATILITY[function.volatility])),
            body,
        )
    )
