"""Recipes and scales between their specification and the tables. The caller holds a transaction."""

from collections.abc import Iterable
from typing import Any

import psycopg
from psycopg.rows import dict_row
from psycopg.types.json import Jsonb

from wadati.schema.connection import Connection
from wadati.schema.errors import WadatiError
from wadati.schema.recipe_spec import RecipeSpec, ScaleSpec


def store_scale(connection: Connection, scale: ScaleSpec, *, builtin: bool = False) -> None:
    stored = connection.execute(
        """
        INSERT INTO wadati.scale VALUES (%s, %s, %s)
        ON CONFLICT (name) DO UPDATE SET description = excluded.description
        WHERE scale.is_builtin = excluded.is_builtin
        """,
        (scale.name, scale.description, builtin),
    )
    if not stored.rowcount:
        raise WadatiError(f"The scale {scale.name} is built in. Give yours another name.")
    members = [(one.agency, mag_type, one.catalogue) for one in scale.candidates for mag_type in one.types]
    connection.execute("DELETE FROM wadati.scale_member WHERE scale = %s", (scale.name,))
    connection.cursor().executemany(
        "INSERT INTO wadati.scale_member VALUES (%s, %s, %s, %s, %s)",
        [(scale.name, rank, *member) for rank, member in enumerate(members, 1)],
    )


def store_recipe(connection: Connection, recipe: RecipeSpec, *, builtin: bool = False) -> None:
    """Add the recipe, or replace the one of that name."""
    for scale in recipe.scale:
        store_scale(connection, scale)
    scales = [direct.scale for direct in recipe.direct] + [one.scale for one in recipe.own_relations]
    _require(connection, "scale", scales, "Define it in a [[scale]] table.")
    recipe_id = _store_settings(connection, recipe, builtin)
    cursor = connection.cursor()
    cursor.execute("DELETE FROM wadati.recipe_direct WHERE recipe_id = %s", (recipe_id,))
    cursor.executemany(
        "INSERT INTO wadati.recipe_direct VALUES (%s, %s, %s, %s)",
        [(recipe_id, rank, direct.scale, direct.below) for rank, direct in enumerate(recipe.direct, 1)],
    )
    _store_relations(connection, recipe, recipe_id)
    _store_sets(connection, recipe, recipe_id)
    _check_sets(connection, recipe_id)


def _store_settings(connection: Connection, recipe: RecipeSpec, builtin: bool) -> int:
    row = connection.execute(
        """
        INSERT INTO wadati.recipe (name, description, is_builtin, weighting, rejection, extrapolate,
                                   direct_sigma, moment_constant, depth_order, model)
        VALUES (%(name)s, %(description)s, %(builtin)s, %(weighting)s, %(rejection)s, %(extrapolate)s,
                %(direct_sigma)s, %(moment_constant)s, %(depth_order)s, %(model)s)
        ON CONFLICT (name) DO UPDATE
        SET (description, weighting, rejection, extrapolate, direct_sigma, moment_constant, depth_order,
             model)
          = (excluded.description, excluded.weighting, excluded.rejection, excluded.extrapolate,
             excluded.direct_sigma, excluded.moment_constant, excluded.depth_order, excluded.model)
        WHERE recipe.is_builtin = excluded.is_builtin
          AND (recipe.model -> 'base' IS NULL OR excluded.model -> 'base' IS NOT NULL)
        RETURNING recipe_id
        """,
        {**dict(recipe), "builtin": builtin, "model": Jsonb(recipe.model) if recipe.model else None},
    ).fetchone()
    if row is None:
        raise WadatiError(f"The recipe {recipe.name} is built in or calibrated. Give yours another `name`.")
    return int(row[0])


def _store_relations(connection: Connection, recipe: RecipeSpec, recipe_id: int) -> None:
    cursor = connection.cursor()
    cursor.execute("DELETE FROM wadati.relation WHERE recipe_id = %s", (recipe_id,))
    cursor.executemany(
        """
        INSERT INTO wadati.relation (name, recipe_id, from_scale, to_scale, form, coefficients, inverted,
                                     sigma, magnitude_range, depth_range, citation, flag)
        VALUES (%(name)s, %(recipe_id)s, %(scale)s, %(to_scale)s, %(form)s, %(coefficients)s, %(inverted)s,
                %(sigma)s, %(range)s, %(depth_km)s, %(citation)s, %(flag)s)
        """,
        [
            {**dict(relation), "name": f"{recipe.name}/{relation.name}", "recipe_id": recipe_id}
            for relation in recipe.own_relations
        ],
    )


def _store_sets(connection: Connection, recipe: RecipeSpec, recipe_id: int) -> None:
    borrowed = [name for group in recipe.set for name in group.use]
    _require(connection, "relation", borrowed, "Save one with `wadati fit --save`, or write it out.")
    cursor = connection.cursor()
    cursor.execute("DELETE FROM wadati.recipe_relation WHERE recipe_id = %s", (recipe_id,))
    cursor.executemany(
        "INSERT INTO wadati.recipe_relation VALUES (%s, %s, %s, %s, %s)",
        [
            (recipe_id, set_number, position, name, group.depth_km)
            for set_number, group in enumerate(recipe.set, 1)
            for position, name in enumerate(
                [*group.use, *(f"{recipe.name}/{r.name}" for r in group.relation)]
            )
        ],
    )


def _require(connection: Connection, table: str, names: Iterable[str], remedy: str) -> None:
    query = psycopg.sql.SQL("SELECT name FROM {} ORDER BY name").format(
        psycopg.sql.Identifier("wadati", table)
    )
    known = [name for (name,) in connection.execute(query)]
    for name in names:
        if name not in known:
            raise WadatiError(f"There is no {table} {name!r}. {remedy} Known: {', '.join(known)}.")


def _check_sets(connection: Connection, recipe_id: int) -> None:
    problem = connection.execute(
        """
        WITH applied AS (
            SELECT r.*, a.set_number, a.position, a.depth_range * r.depth_range AS depths
            FROM wadati.recipe_relation a JOIN wadati.relation r ON r.name = a.relation
            WHERE a.recipe_id = %(id)s
        )
        SELECT format('%%s converts to %%s, not to Mw, so it cannot stand in a set.', name, to_scale)
        FROM applied WHERE to_scale <> 'Mw'
        UNION ALL
        SELECT format('%%s holds for depths of %%s km, none of which is in its set''s `depth_km`.',
                      name, depth_range)
        FROM applied WHERE isempty(depths)
        UNION ALL
        SELECT format('%%s converts %%s, which is also in `direct`. A direct Mw never votes: drop one.',
                      name, from_scale)
        FROM applied WHERE from_scale IN (SELECT scale FROM wadati.recipe_direct WHERE recipe_id = %(id)s)
        UNION ALL
        SELECT format('%%s and %%s both hold for %%s in %%s. Make their ranges or depths differ.',
                      a.name, b.name, a.from_scale, a.magnitude_range * b.magnitude_range)
        FROM applied a JOIN applied b USING (set_number, from_scale)
        WHERE a.position < b.position AND a.magnitude_range && b.magnitude_range AND a.depths && b.depths
        UNION ALL
        SELECT format('The recipe %%s uses the relation %%s, which this would remove.', c.name, a.relation)
        FROM wadati.recipe_relation a JOIN wadati.recipe c USING (recipe_id)
        WHERE a.relation NOT IN (SELECT name FROM wadati.relation)
        """,
        {"id": recipe_id},
    ).fetchone()
    if problem:
        raise WadatiError(problem[0])


def fetch_recipe(connection: Connection, name: str | None) -> RecipeSpec:
    """The stored recipe, with its own relations and any scales of the user's written out."""
    cursor = connection.cursor(row_factory=dict_row)
    settings = cursor.execute("SELECT * FROM wadati.recipe WHERE recipe_id = wadati._recipe_id(%s)", (name,))
    (recipe,) = settings.fetchall()
    recipe_id = recipe["recipe_id"]
    recipe["direct"] = cursor.execute(
        "SELECT scale, below FROM wadati.recipe_direct WHERE recipe_id = %s ORDER BY rank", (recipe_id,)
    ).fetchall()
    own = {
        row["name"]: {**row, "name": row["name"].partition("/")[2]}
        for row in cursor.execute(
            """
            SELECT name, from_scale AS scale, to_scale, form, coefficients, inverted, sigma,
                   magnitude_range AS range, depth_range AS depth_km, citation, flag
            FROM wadati.relation WHERE recipe_id = %s ORDER BY name
            """,
            (recipe_id,),
        )
    }
    recipe["scale"] = _fetch_user_scales(
        connection, [row["scale"] for row in (*own.values(), *recipe["direct"])]
    )
    sets: dict[int, dict[str, Any]] = {}
    for row in cursor.execute(
        "SELECT * FROM wadati.recipe_relation WHERE recipe_id = %s ORDER BY set_number, position",
        (recipe_id,),
    ):
        group = sets.setdefault(
            row["set_number"], {"depth_km": row["depth_range"], "use": [], "relation": []}
        )
        if row["relation"] in own:
            group["relation"].append(own.pop(row["relation"]))
        else:
            group["use"].append(row["relation"])
    recipe.update(set=list(sets.values()), relation=list(own.values()))
    return RecipeSpec.model_validate({field: recipe[field] for field in RecipeSpec.model_fields})


def _fetch_user_scales(connection: Connection, names: list[str]) -> list[dict[str, Any]]:
    rows = connection.cursor(row_factory=dict_row).execute(
        """
        SELECT s.name, s.description,
               jsonb_agg(jsonb_build_object('agency', agency, 'types', ARRAY[mag_type],
                                            'catalogue', catalogue) ORDER BY rank) AS candidates
        FROM wadati.scale s JOIN wadati.scale_member m ON m.scale = s.name
        WHERE NOT s.is_builtin AND s.name = ANY (%s) GROUP BY s.name ORDER BY s.name
        """,
        (names,),
    )
    return rows.fetchall()
