"""A query for every view and function that the database's own catalog lists, so that none is forgotten."""

import psycopg

# By the parameter's name, or else by its type.
ARGUMENTS = {
    "event_id": "(SELECT min(event_id) FROM wadati.deep_catalog)",
    "other_event_id": "(SELECT max(event_id) FROM wadati.deep_catalog)",
    "id": "(SELECT min(agency_event_id) FROM wadati.catalog)",
    "recipe": "'tsampas2016'",
    "relation": "'tsampas2016/mbIN'",
    "name": "(SELECT region_set FROM wadati.catalog_state)",
    "x_scale": "'mbIN'",
    "mag_type": "'mb'",
    "agency": "'ISC'",
    "lon2": "10",
    "y double precision[]": "'{4.2, 4.6, 5.2, 5.5, 6.3, 6.6, 7.4}'",
    "b double precision[]": "'{4.2, 4.6, 5.2, 5.5, 6.3, 6.6, 7.4}'",
    "double precision[]": "'{4, 4.5, 5, 5.5, 6, 6.5, 7}'",
    "double precision": "5",
    "integer": "1",
    "timestamp with time zone": "'1900-01-01'",
}

_RELATIONS = """SELECT oid::regclass::text FROM pg_class
                WHERE relnamespace = 'wadati'::regnamespace AND relkind::text = ANY (%s) ORDER BY 1"""
_FUNCTIONS = """
    SELECT proname, array(
        SELECT ARRAY[name, format_type(type, NULL)]
        FROM unnest(proargnames, proargtypes::oid[]) WITH ORDINALITY AS a (name, type, position)
        WHERE position <= pronargs - pronargdefaults)
    FROM pg_proc
    WHERE pronamespace = 'wadati'::regnamespace AND (provolatile = 'v') = %s AND proname !~ '^_' ORDER BY 1
"""


def tables(connection):
    return [name for (name,) in connection.execute(_RELATIONS, [["r", "p"]])]


def view_queries(connection):
    return [f"SELECT v::text FROM {name} v" for (name,) in connection.execute(_RELATIONS, [["v", "m"]])]


def function_queries(connection, writing):
    def argument(name, type_name):
        keys = (f"{name} {type_name}", name, type_name)
        return f"{next((ARGUMENTS[key] for key in keys if key in ARGUMENTS), 'NULL')}::{type_name}"

    return [
        f"SELECT wadati.{name}({', '.join(argument(*each) for each in parameters)})::text"
        for name, parameters in connection.execute(_FUNCTIONS, [writing]).fetchall()
    ]


def outcomes(connection, queries):
    """For each query its sorted rows, or the class of its error. Nothing is kept."""
    found = {}
    for query in queries:
        try:
            with connection.transaction(force_rollback=True):
                cursor = connection.execute(query)
                found[query] = sorted(map(str, cursor)) if cursor.description else []
        except psycopg.DatabaseError as error:
            found[query] = type(error)
    return found


def failures(found):
    return {query: outcome for query, outcome in found.items() if not isinstance(outcome, list)}
