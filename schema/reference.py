"""Puts the reference data of schema/data into the tables."""

import tomllib
from typing import Any

from psycopg.types.json import Jsonb

from wadati.schema.connection import Connection
from wadati.schema.recipe_spec import RecipeSpec, ScaleSpec
from wadati.schema.recipe_store import store_recipe, store_scale
from wadati.schema.version import package_folder

# The first is the default, and `global` borrows from the others.
RECIPES = ("tsampas2016", "tsampas2013", "das2011", "scordilis2006", "konstantinou2015", "global")
REGION_SET = "tsampas2016"


def store_reference_data(connection: Connection) -> None:
    """Built-in rows are restored. The user's own rows, windows and choices stay."""
    _store_aliases(connection)
    for scale in built_in_scales():
        store_scale(connection, scale, builtin=True)
    for recipe in built_in_recipes():
        store_recipe(connection, recipe, builtin=True)
    _store_regions(connection)
    _store_tectonic_thresholds(connection)
    if not connection.execute("SELECT FROM wadati.catalog_state").rowcount:
        _store_first_state(connection)


def built_in_scales() -> list[ScaleSpec]:
    return [ScaleSpec.model_validate(scale) for scale in _read_toml("scales")["scale"]]


def built_in_recipes() -> list[RecipeSpec]:
    return [RecipeSpec.model_validate(_read_toml(f"recipes/{name}")) for name in RECIPES]


def _store_aliases(connection: Connection) -> None:
    shipped = {alias: agency for agency, aliases in _read_toml("agencies").items() for alias in aliases}
    connection.execute("DELETE FROM wadati.agency_alias WHERE agency = builtin_agency")
    connection.execute(
        """
        INSERT INTO wadati.agency_alias
        SELECT *, agency FROM unnest(%s::text[], %s::text[]) AS a (alias, agency)
        ON CONFLICT (alias) DO UPDATE SET builtin_agency = excluded.agency
        """,
        (list(shipped), list(shipped.values())),
    )


def _read(name: str) -> str:
    return (package_folder("schema") / "data" / name).read_text("utf-8")


def _read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads(_read(f"{name}.toml"))


def _store_regions(connection: Connection) -> None:
    given = {"name": REGION_SET, "geojson": _read("regions.geojson")}
    connection.execute(
        """
        INSERT INTO wadati.region_set VALUES (%(name)s, %(geojson)s::jsonb ->> 'description', true)
        ON CONFLICT (name) DO UPDATE SET description = excluded.description
        """,
        given,
    )
    connection.execute(
        """
        INSERT INTO wadati.region (region_set, name, geom)
        SELECT %(name)s, feature #>> '{properties,name}',
               wadati._cut_at_date_line(ST_GeomFromGeoJSON(feature -> 'geometry'))
        FROM jsonb_array_elements(%(geojson)s::jsonb -> 'features') AS feature
        ON CONFLICT (region_set, name) DO UPDATE SET geom = excluded.geom
        """,
        given,
    )


def _store_tectonic_thresholds(connection: Connection) -> None:
    """A value that the user has changed stays."""
    connection.execute(
        """
        INSERT INTO wadati.tectonic_threshold AS t
        SELECT key, (value -> 0)::float8, (value -> 0)::float8, value ->> 1 FROM jsonb_each(%s)
        ON CONFLICT (name) DO UPDATE
        SET value = CASE t.value WHEN t.default_value THEN excluded.value ELSE t.value END,
            default_value = excluded.default_value, description = excluded.description
        """,
        [Jsonb(_read_toml("tectonic_thresholds"))],
    )


def _store_first_state(connection: Connection) -> None:
    connection.execute(
        "INSERT INTO wadati.merge_window SELECT since, seconds, km FROM wadati._builtin_windows()"
    )
    connection.execute(
        """
        INSERT INTO wadati.catalog_state (recipe_id, region_set, settings_digest)
        VALUES (wadati._recipe_id(%s), %s, wadati._settings_digest(%s))
        """,
        (RECIPES[0], REGION_SET, REGION_SET),
    )
    connection.execute("SELECT wadati.build_recipe(%s)", (RECIPES[0],))
