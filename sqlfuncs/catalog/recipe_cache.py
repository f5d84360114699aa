"""Recipes and aliases from the tables, kept for as long as the tables stay the same."""

import json
from functools import lru_cache
from typing import Any

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.magnitudes.recipes import Recipe


def recipe(name: str | None = None) -> Recipe:
    """The named recipe, or the active one."""
    (state,) = spi.execute("SELECT recipe_id, science_stamp FROM wadati.catalog_state")
    stamp = state["science_stamp"]
    return _recipe(state["recipe_id"] if name is None else _recipe_id(name, stamp), stamp)


def recipe_by_id(recipe_id: int) -> Recipe:
    return _recipe(recipe_id, _stamp())


def built_recipes() -> list[Recipe]:
    return [
        recipe_by_id(row["recipe_id"]) for row in spi.execute("SELECT recipe_id FROM wadati.recipe_build")
    ]


def definition(recipe_id: int) -> dict[str, Any]:
    return dict(json.loads(spi.value("SELECT wadati._recipe_definition($1::integer)", recipe_id)))


def aliases() -> dict[str, str]:
    return _aliases(_stamp())


def _stamp() -> str:
    return str(spi.value("SELECT science_stamp FROM wadati.catalog_state"))


@lru_cache(maxsize=32)
def _recipe_id(name: str, _stamp: str) -> int:
    return int(spi.value("SELECT wadati._recipe_id($1)", name))


@lru_cache(maxsize=32)
def _recipe(recipe_id: int, _stamp: str) -> Recipe:
    return Recipe.from_definition(definition(recipe_id))


@lru_cache(maxsize=1)
def _aliases(_stamp: str) -> dict[str, str]:
    return {
        row["alias"]: row["agency"] for row in spi.execute("SELECT alias, agency FROM wadati.agency_alias")
    }
