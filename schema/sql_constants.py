"""Gives SQL the constants that it shares with Python."""

from typing import Any

import psycopg
from psycopg import sql

from wadati.sqlfuncs.constants import DEEP_KM, ENERGY_CLASS, NAME_PATTERN, NAME_RULE
from wadati.sqlfuncs.tectonics import CLASSES

_CONSTANTS = (
    ("_deep_km", "float8", DEEP_KM, "Internal: the depth from which an event is deep."),
    ("_energy_class", "text", ENERGY_CLASS, "Internal: how the type of an energy class begins."),
    ("_tectonic_classes", "_text", list(CLASSES), "Internal: the names of the tectonic classes."),
    ("_name_pattern", "text", NAME_PATTERN, "Internal: the pattern of a name."),
    ("_name_rule", "text", NAME_RULE, "Internal: the pattern of a name, in words."),
)
# The planner puts the value in place of the call, so a condition on it can use an index.
_DECLARATION = sql.SQL(
    """
    CREATE OR REPLACE FUNCTION {name}() RETURNS {type} LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN {value}::{type};
    COMMENT ON FUNCTION {name} IS {comment}
    """
)


def declare_constants(connection: psycopg.Connection[Any]) -> None:
    for name, sql_type, value, comment in _CONSTANTS:
        connection.execute(
            _DECLARATION.format(
                name=sql.Identifier("wadati", name),
                type=sql.Identifier(sql_type),
                value=value,
                comment=comment,
            )
        )
