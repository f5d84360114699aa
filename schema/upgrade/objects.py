"""Replaces the last release's functions and views, around the objects that users have made."""

from collections.abc import Container
from itertools import count
from typing import Any, Literal, NamedTuple

from psycopg import sql

from wadati.schema.connection import Connection
from wadati.schema.definitions import define_functions_and_views
from wadati.schema.models import Base
from wadati.schema.upgrade import retired
from wadati.schema.version import package_folder


class SchemaObject(NamedTuple):
    kind: Literal["table", "view", "routine"]
    signature: str  # the name, with a routine's argument types

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0] if self.kind == "routine" else self.signature


class Found(NamedTuple):
    reference: str  # how a statement names it
    shape: str  # what CREATE OR REPLACE cannot change in a routine


def present(connection: Connection) -> dict[SchemaObject, Found]:
    """All that the schema holds, whoever made it."""
    rows = connection.execute(
        """
        SELECT CASE relkind WHEN 'v' THEN 'view' ELSE 'table' END, relname::text, oid::regclass::text, ''
        FROM pg_class WHERE relnamespace = 'wadati'::regnamespace AND relkind IN ('r', 'p', 'f', 'v', 'm')
        UNION ALL
        SELECT 'routine', proname || '(' || oidvectortypes(proargtypes) || ')', oid::regprocedure::text,
               concat_ws(' ', prokind, pronargdefaults, pg_get_function_identity_arguments(oid),
                         pg_get_function_result(oid))
        FROM pg_proc WHERE pronamespace = 'wadati'::regnamespace
        """
    )
    return {SchemaObject(kind, signature): Found(*found) for kind, signature, *found in rows}


def installed(connection: Connection) -> set[SchemaObject]:
    """What the last install made. Release 1 kept no list of its own."""
    if connection.execute("SELECT FROM wadati.catalog_state WHERE release = 1").rowcount:
        listed = (package_folder("schema") / "upgrade/data/release_1_objects.txt").read_text("utf-8")
        rows: list[Any] = [line.split(" ", 1) for line in listed.splitlines()]
    else:
        rows = connection.execute("SELECT kind, signature FROM wadati.installed_object").fetchall()
    return {SchemaObject(*row) for row in rows}


def record(connection: Connection, objects: dict[SchemaObject, Found]) -> None:
    connection.execute("DELETE FROM wadati.installed_object")
    connection.cursor().executemany("INSERT INTO wadati.installed_object VALUES (%s, %s)", objects)


def lock(connection: Connection, ours: set[SchemaObject]) -> None:
    """All at the start, so that an open reader ends the upgrade before its long work and not after."""
    relations = [one for one in present(connection) if one in ours and one.kind != "routine"]
    # Writers take catalog_state first.
    relations.sort(key=lambda one: (one.name != "catalog_state", one))
    names = (sql.Identifier("wadati", one.name) for one in relations)
    connection.execute(sql.SQL("LOCK TABLE {}").format(sql.SQL(", ").join(names)))


def prepare_for_migrations(connection: Connection, ours: set[SchemaObject]) -> list[str]:
    """Free the names of new tables, and drop our triggers, whose old code must not see new tables."""
    for trigger, table, function in connection.execute(
        """
        SELECT tgname, relname, proname FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
        JOIN pg_proc p ON p.oid = tgfoid AND pronamespace = relnamespace
        WHERE relnamespace = 'wadati'::regnamespace
        """
    ).fetchall():
        if {SchemaObject("table", table), SchemaObject("routine", f"{function}()")} <= ours:
            names = sql.Identifier(trigger), sql.Identifier("wadati", table)
            connection.execute(sql.SQL("DROP TRIGGER {} ON {}").format(*names))
    return _move_aside(connection, ours, _tables())


def reinstall(connection: Connection, ours: set[SchemaObject], last_release: int) -> list[str]:
    wanted = _rehearse(connection)
    notes = _move_aside(connection, ours | _tables(), set(wanted))
    leaving = {
        one: found
        for one, found in present(connection).items()
        if one in ours and one.kind != "table" and (one not in wanted or wanted[one].shape != found.shape)
    }
    for one, found in leaving.items():
        retired.retire(connection, one.kind, one.name, found.reference, last_release)
    _forget_column_comments(connection, [one.name for one in wanted if one.kind == "view"])
    define_functions_and_views(connection)
    now = present(connection)
    tables = _tables() | {one for one in ours if one.kind == "table"}
    record(connection, {one: found for one, found in now.items() if one in wanted or one in tables})
    return notes + retired.drop_or_forward(connection)


def free_name(name: str, taken: Container[str]) -> str:
    """A name for a user's own thing, whose name a release now needs."""
    candidates = (f"{name[:50]}_user{number if number > 1 else ''}" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)


def _forget_column_comments(connection: Connection, views: list[str]) -> None:
    """So that each column inherits its comment anew."""
    statements = connection.execute(
        """
        SELECT format('COMMENT ON COLUMN wadati.%%I.%%I IS NULL', relname, attname)
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
        WHERE relnamespace = 'wadati'::regnamespace AND relname = ANY (%s)
        """,
        (views,),
    )
    connection.execute(";".join(statement for (statement,) in statements))


def _tables() -> set[SchemaObject]:
    return {SchemaObject("table", table.name) for table in Base.metadata.tables.values()}


def _rehearse(connection: Connection) -> dict[SchemaObject, Found]:
    """This release's functions and views. PostgreSQL itself reads their signatures, in a trial install."""
    with connection.transaction(force_rollback=True):
        tables = _tables() | {SchemaObject("table", "alembic_version")}
        for number, (one, found) in enumerate(present(connection).items()):
            if one not in tables:
                _rename(connection, one, found, f"_rehearsal_{number}")
        others = present(connection)
        define_functions_and_views(connection)
        return {one: found for one, found in present(connection).items() if one not in others}


def _move_aside(connection: Connection, ours: set[SchemaObject], wanted: set[SchemaObject]) -> list[str]:
    """Rename what a user keeps in our schema under a name that this release needs."""
    needed = {(one.kind == "routine", one.name) for one in wanted}
    found = present(connection)
    notes = []
    for one in found.keys() - ours:
        if (one.kind == "routine", one.name) in needed:
            name = free_name(one.name, {other.name for other in found})
            _rename(connection, one, found[one], name)
            notes.append(
                f"Your {one.kind} wadati.{one.signature} is now wadati.{name}: Wadati needs the name."
            )
    return notes


def _rename(connection: Connection, one: SchemaObject, found: Found, name: str) -> None:
    kind = "ROUTINE" if one.kind == "routine" else "TABLE"  # which renames any relation
    statement = sql.SQL("ALTER {} {} RENAME TO {}")
    connection.execute(statement.format(sql.SQL(kind), sql.SQL(found.reference), sql.Identifier(name)))
