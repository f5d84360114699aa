"""Puts slabs into the database, with their contours, and has the events classed."""

import json
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
from contourpy import contour_generator

from wadati.connection import Connection
from wadati.slabs.slab2 import SlabFiles, find_slabs, read_interface_limits, read_slab
from wadati.sqlfuncs.tectonics.areas import slab2_areas
from wadati.sqlfuncs.tectonics.grid import Grid

_CONTOURS_KM = (20, 40, 60, 80, *range(100, 800, 50))
_INSERT_SLAB = """
    INSERT INTO wadati.slab (slab, name, interface_limit_km, max_depth_km, west, east, south, north, source,
                             checksum, grid)
    VALUES (%(slab)s, %(name)s, %(limit)s, %(deepest)s, %(west)s, %(east)s, %(south)s, %(north)s, %(source)s,
            %(checksum)s, %(grid)b)
"""
_INSERT_CONTOURS = """
    INSERT INTO wadati.slab_contour (slab, depth_km, geom)
    SELECT %(slab)s, key::float8, ST_Multi(ST_CollectionExtract(ST_WrapX(line, 180, -360), 2))
    FROM json_each(%(contours)s::json), ST_Simplify(ST_GeomFromGeoJSON(value), 0.005, true) AS line
"""


def load_slabs(connection: Connection, folder: Path, on_progress: Callable[[float], None]) -> list[str]:
    """Load the folder's slabs, all or none, in place of any with the same codes. Returns the codes."""
    found, limits = find_slabs(folder), read_interface_limits(folder)
    rows = []
    for files in found:
        rows.append(_row(files, read_slab(files), limits.get(files.code)))
        on_progress(len(rows) / (len(found) + 1))
    codes = [files.code for files in found]
    with connection.transaction():
        connection.execute("SELECT wadati._begin_change()")
        connection.execute("DELETE FROM wadati.slab WHERE slab = ANY (%s)", [codes])
        for statement in (_INSERT_SLAB, _INSERT_CONTOURS):
            connection.cursor().executemany(statement, rows)
        connection.execute("SELECT wadati._apply_tectonic_settings()")
    connection.execute("SELECT wadati._analyze()")
    return codes


def _row(files: SlabFiles, grid: Grid, interface_limit_km: float | None) -> dict[str, Any]:
    area, packed = slab2_areas().get(files.code), grid.packed()
    rows, columns = np.nonzero(np.isfinite(grid.depth_km))
    return {
        "slab": files.code,
        "name": area.name if area else files.code,
        "limit": interface_limit_km,
        "deepest": round(float(np.nanmax(grid.depth_km)), 1),
        "west": round(float(grid.longitudes[columns.min()]), 4),
        "east": round(float(grid.longitudes[columns.max()]), 4),
        "south": round(float(grid.latitudes[rows.min()]), 4),
        "north": round(float(grid.latitudes[rows.max()]), 4),
        "source": str(files.depth),
        "checksum": sha256(packed).hexdigest(),
        "grid": packed,
        "contours": json.dumps(_contours(grid)),
    }


def _contours(grid: Grid) -> dict[int, dict[str, Any]]:
    generator = contour_generator(grid.longitudes, grid.latitudes, grid.depth_km, line_type="Separate")
    lines = {
        depth: [np.asarray(line).round(4).tolist() for line in generator.lines(depth)]
        for depth in _CONTOURS_KM
    }
    return {
        depth: {"type": "MultiLineString", "coordinates": parts} for depth, parts in lines.items() if parts
    }
