"""wadati recipe"""

from pathlib import Path

import click

from wadati.commands.shared.listing import print_query
from wadati.commands.shared.options import db_option, json_option
from wadati.commands.shared.removal import say_removed
from wadati.connection import connect
from wadati.schema.errors import WadatiError
from wadati.terminal import note, say


@click.group("recipe")
def command() -> None:
    """List, show, add, build, choose and remove recipes: the ways to give each event one depth and one Mw."""


@command.command("list")
@json_option
@db_option
def list_recipes(as_json: bool, db: str | None) -> None:
    """List the recipes."""
    query = """
        SELECT name, CASE WHEN is_stale THEN 'stale' WHEN is_active THEN 'active' WHEN is_built THEN 'built'
                          ELSE 'not built' END AS state, description
        FROM wadati.recipes ORDER BY NOT is_active, name
    """
    with connect(db) as connection:
        print_query(connection, query, as_json)


@command.command()
@click.argument("name", required=False)
@db_option
def show(name: str | None, db: str | None) -> None:
    """Print a recipe as a TOML file to start from, or to add to another database. Default: the active one."""
    from wadati.recipe_file import write_recipe
    from wadati.schema.recipe_store import fetch_recipe

    with connect(db) as connection:
        recipe = fetch_recipe(connection, name)
    say(write_recipe(recipe).rstrip())


@command.command()
@click.argument("file", type=click.Path(path_type=Path))
@db_option
def add(file: Path, db: str | None) -> None:
    """Add a recipe from a TOML file, or replace your own of that name.

    Stored results that it affects are rebuilt.
    """
    from wadati.recipe_file import read_recipe
    from wadati.schema.recipe_store import store_recipe

    recipe = read_recipe(file)
    with connect(db, prepare=True) as connection, connection.transaction():
        connection.execute("SELECT wadati._begin_change()")
        try:
            store_recipe(connection, recipe)
        except WadatiError as error:
            raise WadatiError(f"{file}: {error}") from None
        rebuilt = [name for (name,) in connection.execute("SELECT name FROM wadati.recipes WHERE is_stale")]
        connection.execute("SELECT wadati._begin_change()")
    say(f"Stored the recipe {recipe.name}.")
    used = {name for group in recipe.set for name in group.use}
    for relation in recipe.relation:
        if relation.to_scale == "Mw" and f"{recipe.name}/{relation.name}" not in used:
            note(f"{relation.name} is stored but not applied. To apply it, make it a [[set.relation]].")
    say(
        f"Rebuilt: {', '.join(rebuilt)}."
        if rebuilt
        else f"To make it the active one: wadati recipe use {recipe.name}"
    )


@command.command()
@click.argument("name")
@db_option
def build(name: str, db: str | None) -> None:
    """Store a recipe's results beside the active one's. See wadati.recipe_catalogs."""
    with connect(db) as connection:
        connection.execute("SELECT wadati.build_recipe(%s)", (name,))
        ((n_events, n_with_mw),) = connection.execute(
            "SELECT count(*), count(mw) FROM wadati.recipe_catalogs WHERE recipe = %s", (name,)
        )
    say(f"Built {name}: {n_with_mw:,} of {n_events:,} events have an Mw. See wadati.recipe_catalogs.")


@command.command()
@click.argument("name")
@db_option
def use(name: str, db: str | None) -> None:
    """Make a recipe the active one. It is built if need be, and catalog and deep_catalog show it."""
    from wadati.commands.shared.summary import print_summary, summarise

    with connect(db) as connection:
        connection.execute("SELECT wadati.use_recipe(%s)", (name,))
        print_summary(summarise(connection), "The catalogue")


@command.command()
@click.argument("name")
@db_option
def unbuild(name: str, db: str | None) -> None:
    """Delete a recipe's stored results, so that loads no longer spend time on it. The recipe stays."""
    with connect(db) as connection:
        ((was_built,),) = connection.execute("SELECT wadati.unbuild_recipe(%s)", (name,))
    say(f"Deleted the results of {name}." if was_built else f"{name} is not built: nothing changed.")


@command.command()
@click.argument("name")
@db_option
def remove(name: str, db: str | None) -> None:
    """Remove a recipe of your own, written or calibrated, with its relations and results."""
    with connect(db) as connection:
        ((scales,),) = connection.execute("SELECT wadati.remove_recipe(%s)", (name,))
    say_removed(f"the recipe {name}", scales)
