"""What the report says, read from the database."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from psycopg.rows import dict_row, tuple_row

from wadati.connection import Connection
from wadati.deep import IS_DEEP, LACKS_ONLY_MW, PASSES_FILTER
from wadati.rates import Zone, read_zones
from wadati.selection import Selection
from wadati.sqlfuncs.magnitudes.relations import Relation
from wadati.sqlfuncs.seismicity.defaults import DEFAULTS

Row = dict[str, Any]

EPICENTRE = np.dtype(
    {
        "names": ["longitude", "latitude", "depth_km", "mw", "kept", "outside"],
        "formats": ["f8", "f8", "f8", "f8", "?", "?"],
    }
)
MOST_WINDOWS = 1000  # about one to a pixel
_PAPER_SETTINGS: Row = {name: value for name, value in DEFAULTS._asdict().items() if name != "tie"}

_SELECTED = "wadati._selected_events(NULL, false, false, %(selection)s)"
_MARKED = f"""
    wadati.select_events(%(any_depth)s)
    LEFT JOIN (SELECT event_id, true AS is_selected FROM {_SELECTED}) s USING (event_id)"""
_QUERIES = {
    "counts": f"""
        SELECT count(*) AS events, count(*) FILTER (WHERE {IS_DEEP}) AS deep,
            count(*) FILTER (WHERE {PASSES_FILTER}) AS inside,
            (SELECT count(*) FROM wadati.select_events(%(any_mw)s) WHERE {LACKS_ONLY_MW}) AS without_mw,
            count(is_selected) AS selected, count(is_selected) FILTER (WHERE mw_basis = 'direct') AS direct,
            min(time) AS first_time, max(time) AS last_time,
            (SELECT count(*) FROM wadati.decision) AS decisions
        FROM {_MARKED}""",
    "epicentres": f"""
        SELECT longitude, latitude, coalesce(depth_km, 'NaN'), coalesce(mw, 'NaN'),
            is_selected IS NOT NULL, %(deep_only)s AND region IS NULL
        FROM {_MARKED}
        WHERE latitude IS NOT NULL AND (NOT %(deep_only)s OR {IS_DEEP})
        ORDER BY depth_km NULLS FIRST, time""",
    "outlines": "SELECT geom::json AS shape FROM wadati.regions WHERE %(deep_only)s ORDER BY region_id",
    "magnitude_bins": f"SELECT * FROM wadati.magnitude_histogram((SELECT array_agg(mw) FROM {_SELECTED}))",
    "depth_bins": f"SELECT * FROM wadati.depth_histogram((SELECT array_agg(depth_km) FROM {_SELECTED}))",
    "region_names": "SELECT name FROM wadati.regions ORDER BY region_id",
    "region_set": "SELECT s.* FROM wadati.region_set s JOIN wadati.catalog_state c ON c.region_set = s.name",
    "sources": "SELECT * FROM wadati.sources ORDER BY source_id",
    "recipe": """
        SELECT shown.*, model ? 'responses' AS is_learned
        FROM wadati.recipes AS shown JOIN wadati.recipe USING (name) WHERE is_active""",
    "relations": """
        SELECT applied, r.citation
        FROM wadati.catalog_state s,
            jsonb_array_elements(wadati._recipe_definition(s.recipe_id) -> 'relations') AS applied
            JOIN wadati.relation r ON r.name = applied ->> 'name'
        ORDER BY applied -> 'set_number', applied -> 'position'""",
    "runs": """
        SELECT * FROM wadati.completeness_runs AS run
        WHERE NOT is_stale AND (  -- a run of release 1 lacks the b that the maps show
            SELECT count(b_unbiased) > 0 OR count(b) = 0 FROM wadati.completeness_node
            WHERE run_id = run.run_id)
        ORDER BY run_id DESC""",
}
_NODE_COLUMNS = "period, longitude, latitude, mc, b_unbiased, b_unbiased_sigma"
_STORED = (
    "SELECT * FROM wadati.completeness_windows WHERE run_id = %(run_id)s ORDER BY window_number",
    f"SELECT {_NODE_COLUMNS} FROM wadati.completeness_map WHERE run_id = %(run_id)s ORDER BY node_id",
)
_AFRESH = (
    "SELECT * FROM wadati.mc_in_time(selection => %(selection)s, step_events => %(step_events)s)",
    f"SELECT {_NODE_COLUMNS} FROM wadati.mc_map(selection => %(selection)s)",
)


@dataclass
class Content:
    selection: Selection
    deep_only: bool
    counts: Row
    epicentres: NDArray[np.void]  # of EPICENTRE, the shallowest first
    outlines: list[Row]  # GeoJSON MultiPolygons
    magnitude_bins: list[Row]
    depth_bins: list[Row]
    run_id: int | None  # None where Mc and b were estimated for this report
    settings: Row
    windows: list[Row]
    nodes: list[Row]
    pooled: Zone | None
    regions: list[Zone]
    empty_regions: list[str]
    region_set: Row
    sources: list[Row]
    recipe: Row
    relations: list[tuple[Relation, str]]  # each with its citation


def _is_run_of(selection: Selection, parameters: Row) -> bool:
    """A run of main shocks serves a report on all events too, and the page says so."""
    return Selection.of_run(parameters) in (selection, replace(selection, mainshocks_only=True))


def read_content(connection: Connection, selection: Selection) -> Content:
    cursor = connection.cursor(row_factory=dict_row)
    limits = {
        "selection": selection.json,
        "any_depth": replace(selection, deep_only=False).json,
        "any_mw": selection.before_the_filter().json,
        "deep_only": selection.deep_only,
    }

    def rows(name: str) -> list[Row]:
        return cursor.execute(_QUERIES[name], limits).fetchall()

    [counts] = rows("counts")
    if run := next((run for run in rows("runs") if _is_run_of(selection, run["parameters"])), None):
        run_id, settings, queries = run["run_id"], run["parameters"], _STORED
    else:
        step = max(_PAPER_SETTINGS["step_events"], math.ceil(counts["selected"] / MOST_WINDOWS))
        run_id, settings, queries = None, _PAPER_SETTINGS | {"step_events": step}, _AFRESH
    windows, nodes = (
        cursor.execute(query, settings | limits | {"run_id": run_id}).fetchall() for query in queries
    )
    points = connection.cursor(row_factory=tuple_row).execute(_QUERIES["epicentres"], limits, binary=True)
    regions = read_zones(connection, selection, by_class=False)
    with_events = {zone["region"] for zone in regions}
    return Content(
        selection=selection,
        deep_only=selection.deep_only,
        counts=counts,
        epicentres=np.fromiter(points, EPICENTRE),
        outlines=[row["shape"] for row in rows("outlines")],
        magnitude_bins=rows("magnitude_bins"),
        depth_bins=rows("depth_bins"),
        run_id=run_id,
        settings=settings,
        windows=windows,
        nodes=nodes,
        pooled=next(iter(read_zones(connection, selection, pooled=True)), None),
        regions=regions,
        empty_regions=[row["name"] for row in rows("region_names") if row["name"] not in with_events],
        region_set=rows("region_set")[0],
        sources=rows("sources"),
        recipe=rows("recipe")[0],
        relations=[(Relation.from_row(row["applied"]), row["citation"]) for row in rows("relations")],
    )
