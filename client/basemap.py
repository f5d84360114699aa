"""An offline base map: the land of Natural Earth, simplified. data/land.LICENSE gives its origin.

Maps run east from WEST_EDGE, in the Atlantic, where the edge cuts none of the 27 regions.
"""

import json
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CREDIT = "Land: Natural Earth (public domain)"
WEST_EDGE = -20.0
LAND_COLOUR = "#dedad0"
SEA_COLOUR = "#f4f8fb"


def land_geojson() -> bytes:
    """One MultiPolygon feature from -180 to 180, with no part that crosses 180 or WEST_EDGE."""
    return (resources.files("wadati") / "data" / "land.geojson").read_bytes()


def map_longitude(longitude: ArrayLike) -> NDArray[np.float64]:
    """Longitudes as they lie on a map that runs east from WEST_EDGE."""
    return (np.asarray(longitude, dtype=np.float64) - WEST_EDGE) % 360 + WEST_EDGE


@cache
def land_rings() -> tuple[NDArray[np.float64], ...]:
    """Closed (longitude, latitude) rings from -180 to 180. Shores run anticlockwise, holes clockwise."""
    polygons = json.loads(land_geojson())["geometry"]["coordinates"]
    return tuple(np.array(ring) for polygon in polygons for ring in polygon)


def draw_land(axes: "Axes", colour: str = LAND_COLOUR) -> None:
    """Fill the land from -180 to 540, so that any window of longitudes has it. The axes keep their limits."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rings = [Path(ring + np.array([turn, 0]), closed=True) for ring in land_rings() for turn in (0, 360)]
    axes.add_artist(PathPatch(Path.make_compound_path(*rings), facecolor=colour, linewidth=0, zorder=0))
