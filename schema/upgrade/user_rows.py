"""Keeps a user's scales, relations, recipes and regions working when the built-in ones change."""

from collections.abc import Callable, Collection
from typing import Any

from psycopg import sql
from psycopg.types.json import Jsonb

from wadati.schema import reference
from wadati.schema.connection import Connection
from wadati.schema.upgrade.objects import free_name


def make_room_for_built_ins(connection: Connection) -> list[str]:
    recipes = reference.built_in_recipes()
    scales = [scale.name for scale in reference.built_in_scales()]
    names = [recipe.name for recipe in recipes]
    relations = [f"{recipe.name}/{one.name}" for recipe in recipes for one in recipe.own_relations]
    # What this release no longer ships is the user's from now on.
    for table, shipped in (("scale", scales), ("recipe", names)):
        statement = sql.SQL("UPDATE {} SET is_builtin = false WHERE is_builtin AND name <> ALL (%s)")
        connection.execute(statement.format(sql.Identifier("wadati", table)), (shipped,))
    built_in_relation = "recipe_id IN (SELECT recipe_id FROM wadati.recipe WHERE is_builtin)"
    return [
        *_rename_clashes(connection, "scale", scales, _rename_scale),
        *_rename_clashes(connection, "recipe", names, _rename_recipe),
        *_rename_clashes(connection, "relation", relations, _rename_relation, built_in_relation),
        *_rename_clashes(connection, "region_set", [reference.REGION_SET], _rename_region_set),
        *_keep_borrowed_relations(connection, relations),
    ]


def _rename_clashes(
    connection: Connection,
    table: str,
    shipped: Collection[str],
    rename: Callable[[Connection, dict[str, str]], None],
    is_built_in: str = "is_builtin",
) -> list[str]:
    query = sql.SQL("SELECT name, {} FROM {}").format(sql.SQL(is_built_in), sql.Identifier("wadati", table))
    stored = dict(connection.execute(query).fetchall())
    notes = []
    for name in shipped:
        if name in stored and not stored[name]:
            new = free_name(name, {*stored, *shipped})
            rename(connection, {"old": name, "new": new})
            notes.append(
                f"Your {table.replace('_', ' ')} {name} is now called {new}, because a built-in one has its "
                "name. It works as before."
            )
    return notes


def _repoint(connection: Connection, names: dict[str, str], *columns: str) -> None:
    for table, column in (each.split(".") for each in columns):
        statement = sql.SQL("UPDATE {0} SET {1} = %(new)s WHERE {1} = %(old)s")
        connection.execute(statement.format(sql.Identifier("wadati", table), sql.Identifier(column)), names)


def _rename_scale(connection: Connection, names: dict[str, str]) -> None:
    connection.execute(
        "INSERT INTO wadati.scale SELECT %(new)s, description FROM wadati.scale WHERE name = %(old)s", names
    )
    _repoint(
        connection,
        names,
        "scale_member.scale",
        "relation.from_scale",
        "relation.to_scale",
        "recipe_direct.scale",
    )
    models = connection.execute("SELECT recipe_id, model FROM wadati.recipe WHERE model IS NOT NULL")
    for recipe_id, model in models.fetchall():
        connection.execute(
            "UPDATE wadati.recipe SET model = %s WHERE recipe_id = %s",
            (Jsonb(_renamed(model, **names)), recipe_id),
        )
    connection.execute("DELETE FROM wadati.scale WHERE name = %(old)s", names)


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, dict):
        return {_renamed(key, old, new): _renamed(item, old, new) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, old, new) for item in value]
    return new if value == old else value


def _rename_relation(connection: Connection, names: dict[str, str]) -> None:
    _repoint(connection, names, "relation.name", "recipe_relation.relation")


def _rename_recipe(connection: Connection, names: dict[str, str]) -> None:
    own = "SELECT r.name FROM wadati.relation r JOIN wadati.recipe c USING (recipe_id) WHERE c.name = %(old)s"
    for (relation,) in connection.execute(own, names).fetchall():
        _rename_relation(connection, {"old": relation, "new": f"{names['new']}/{relation.split('/', 1)[-1]}"})
    _repoint(connection, names, "recipe.name", "completeness_run.recipe", "declustering_run.recipe")


def _rename_region_set(connection: Connection, names: dict[str, str]) -> None:
    connection.execute(
        "INSERT INTO wadati.region_set SELECT %(new)s, description "
        "FROM wadati.region_set WHERE name = %(old)s",
        names,
    )
    _repoint(connection, names, "region.region_set", "catalog_state.region_set")
    connection.execute("DELETE FROM wadati.region_set WHERE name = %(old)s", names)


def _keep_borrowed_relations(connection: Connection, shipped: list[str]) -> list[str]:
    """A renamed or dropped built-in relation stays, as the user's, if a recipe of theirs applies it."""
    built_in = "(SELECT recipe_id FROM wadati.recipe WHERE is_builtin)"
    connection.execute(f"DELETE FROM wadati.recipe_relation WHERE recipe_id IN {built_in}")
    kept = connection.execute(
        f"""
        UPDATE wadati.relation r SET recipe_id = NULL FROM wadati.relations used
        WHERE used.name = r.name AND used.recipes <> '{{}}'
          AND r.recipe_id IN {built_in} AND r.name <> ALL (%s)
        RETURNING r.name, array_to_string(used.recipes, ', ')
        """,
        (shipped,),
    )
    return [
        f"The relation {name} is no longer built in. It is kept as it was, for {users}."
        for name, users in kept
    ]
