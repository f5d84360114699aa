"""Recomputes the catalogue with the new code, carries the analyses over, and tells what changed."""

from typing import NamedTuple

import psycopg

from wadati.schema import reference
from wadati.schema.connection import Connection
from wadati.schema.upgrade.failures import describe

# SQLSTATEs of a deadlock, a full disk, a lock, a cancel and a fault of the system.
_NOT_THE_DATAS_FAULT = ("40", "53", "55P03", "57", "58")

_RUN_DIGEST = "SELECT wadati._run_events_digest(%s)"
# Release 1 lacks that function. This gives what it would.
_RUN_DIGEST_OF_RELEASE_1 = """
    SELECT md5(string_agg(event, ',' ORDER BY event))
    FROM wadati.completeness_run,
         wadati._selected_events(parameters ->> 'region', (parameters -> 'deep_only')::boolean,
                                 (parameters -> 'mainshocks_only')::boolean),
         concat_ws(' ', extract(epoch FROM time), longitude, latitude, round(mw::numeric, 6)) AS event
    WHERE run_id = %s
"""
_EVENT_CHANGES = """
    SELECT count(old.event_id), count(new.event_id),
           count(*) FILTER (WHERE new.event_id IS NULL), count(*) FILTER (WHERE old.event_id IS NULL),
           count(*) FILTER (WHERE old.event_id = new.event_id AND
               (old.time, old.longitude, old.latitude, old.depth_km)
               IS DISTINCT FROM (new.time, new.longitude, new.latitude, new.depth_km))
    FROM pg_temp.event_before old
    FULL JOIN (SELECT * FROM wadati.event WHERE NOT is_false) new USING (event_id)
"""
_MW_CHANGES = """
    SELECT c.name, count(*) FILTER (WHERE abs(old.mw - new.mw) > 1e-6),
           count(*) FILTER (WHERE old.mw IS NULL AND new.mw IS NOT NULL),
           count(*) FILTER (WHERE old.mw IS NOT NULL AND new.mw IS NULL),
           count(*) FILTER (WHERE abs(old.mw_sigma - new.mw_sigma) > 1e-6)
    FROM pg_temp.mw_before old JOIN wadati.rating new USING (recipe_id, event_id)
    JOIN wadati.recipe c USING (recipe_id)
    GROUP BY c.recipe_id ORDER BY c.recipe_id
"""


class Before(NamedTuple):
    release: int
    run_digests: dict[int, str]  # of the events of each completeness run that is current


def remember(connection: Connection) -> Before:
    """Runs on the last release's tables and functions."""
    connection.execute(
        """
        CREATE TEMPORARY TABLE event_before ON COMMIT DROP AS
        SELECT event_id, time, longitude, latitude, depth_km FROM wadati.event WHERE NOT is_false;
        CREATE TEMPORARY TABLE mw_before ON COMMIT DROP AS
        SELECT recipe_id, event_id, mw, mw_sigma FROM wadati.rating;
        ANALYZE pg_temp.event_before, pg_temp.mw_before
        """
    )
    (release,) = connection.execute("SELECT release FROM wadati.catalog_state").fetchall()[0]
    query = _RUN_DIGEST_OF_RELEASE_1 if release == 1 else _RUN_DIGEST
    current = connection.execute("SELECT run_id FROM wadati.completeness_runs WHERE NOT is_stale").fetchall()
    return Before(release, {run_id: _digest(connection, query, run_id) for (run_id,) in current})


def recompute(connection: Connection, before: Before) -> list[str]:
    notes = _refresh(connection)
    connection.execute("SELECT wadati._mark_changed()")
    return [
        *notes,
        *_changes(connection),
        *_redo_declustering(connection),
        *_carry_runs_over(connection, before.run_digests),
    ]


def _attempt(connection: Connection, statement: str, *arguments: object) -> str | None:
    """Run a statement that may fail without harm to the upgrade. Returns why it did."""
    try:
        with connection.transaction():
            connection.execute(statement, arguments or None)
    except psycopg.DatabaseError as error:
        if error.sqlstate is None or error.sqlstate.startswith(_NOT_THE_DATAS_FAULT):
            raise
        return describe(error)
    return None


def _digest(connection: Connection, query: str, run_id: int) -> str:
    """Empty where the run's selection can no longer be made."""
    try:
        with connection.transaction():
            return str(connection.execute(query, (run_id,)).fetchall()[0][0] or "")
    except psycopg.DatabaseError:
        return ""


def _refresh(connection: Connection) -> list[str]:
    if _attempt(connection, "SELECT wadati.refresh()") is None:
        return []
    # Perhaps a user's recipe is at fault. Go on without them, then build each one that can be built.
    (active,) = connection.execute("SELECT name FROM wadati.recipes WHERE is_active").fetchall()[0]
    own = connection.execute("SELECT name FROM wadati.recipes WHERE is_built AND NOT is_builtin").fetchall()
    default = reference.RECIPES[0]
    for (name,) in own:
        connection.execute("DELETE FROM wadati.recipe_build WHERE recipe_id = wadati._recipe_id(%s)", (name,))
        connection.execute("DELETE FROM wadati.rating WHERE recipe_id = wadati._recipe_id(%s)", (name,))
    if (active,) in own:
        connection.execute("SELECT wadati.use_recipe(%s)", (default,))
    connection.execute("SELECT wadati.refresh()")
    notes = []
    for (name,) in own:
        step = "use_recipe" if name == active else "build_recipe"
        if cause := _attempt(connection, f"SELECT wadati.{step}(%s)", name):
            notes.append(f"WARNING: your recipe {name} is kept, but cannot be built: {cause}")
            if name == active:
                notes.append(f"WARNING: the catalogue now shows {default} in place of {name}.")
    return notes


def _changes(connection: Connection) -> list[str]:
    n_before, n_after, gone, new, moved = connection.execute(_EVENT_CHANGES).fetchall()[0]
    if not n_before and not n_after:
        return []
    notes = [
        f"Events: {n_before:,} before and {n_after:,} now. {gone:,} joined another event, {new:,} are new, "
        f"and {moved:,} changed in time, epicentre or depth."
    ]
    n_changes = gone + new + moved
    for recipe, changed, gained, lost, sigmas in connection.execute(_MW_CHANGES):
        n_changes += changed + gained + lost + sigmas
        notes.append(
            f"Recipe {recipe}: {changed:,} Mw values {'were corrected' if changed else 'changed'}, "
            f"{gained:,} gained, {lost:,} lost, and {sigmas:,} with another σ."
        )
    if n_changes:
        notes.append("The manual's page on upgrading (docs/upgrading.md) says which results were corrected.")
    return notes


def _redo_declustering(connection: Connection) -> list[str]:
    count = "SELECT n_mainshocks FROM wadati.declustering_run"
    before = connection.execute(count).fetchone()
    if before is None:
        return []
    if cause := _attempt(connection, "SELECT wadati._redo_declustering()"):
        return [f"WARNING: the declustering could not be redone: {cause} Run `wadati decluster`."]
    (now,) = connection.execute(count).fetchall()[0]
    return [f"The declustering was redone with its settings: {before[0]:,} main shocks before, {now:,} now."]


def _carry_runs_over(connection: Connection, digests: dict[int, str]) -> list[str]:
    notes = []
    for run_id, digest in sorted(digests.items()):
        if digest and digest == _digest(connection, _RUN_DIGEST, run_id):
            connection.execute(
                """
                UPDATE wadati.completeness_run run
                SET catalog_version = (SELECT version FROM wadati.catalog_state),
                    declustering_id = (SELECT d.declustering_id FROM wadati.declustering_run d
                                       WHERE run.declustering_id IS NOT NULL)
                WHERE run_id = %s
                """,
                (run_id,),
            )
        else:
            notes.append(
                f"Completeness run {run_id} is stale, as its events changed. Run `wadati completeness`."
            )
    return notes
