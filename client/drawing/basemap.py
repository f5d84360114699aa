"""An offline base map: the land of Natural Earth, simplified. data/land.LICENSE gives its origin.

Maps run east from WEST_EDGE, in the Atlantic, where the edge cuts none of the 27 regions.
"""

import json
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CREDIT = "Land: Natural Earth (public domain)"
WEST_EDGE = -20.0
LAND_COLOUR = "#dedad0"
SEA_COLOUR = "#f4f8fb"


@cache
def land_polygons() -> list[list[NDArray[np.float64]]]:
    """Lists of rings, the shore first, from -180 to 180. None crosses WEST_EDGE."""
    feature = json.loads((resources.files("wadati.drawing") / "data" / "land.geojson").read_bytes())
    return [[np.array(ring) for ring in polygon] for polygon in feature["geometry"]["coordinates"]]


def draw_land(axes: "Axes", colour: str = LAND_COLOUR) -> None:
    """Fill the land from -180 to 540, so that any window of longitudes has it. The axes keep their limits."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rings = [
        Path(ring + np.array([turn, 0]), closed=True)
        for polygon in land_polygons()
        for ring in polygon
        for turn in (0, 360)
    ]
    axes.add_artist(PathPatch(Path.make_compound_path(*rings), facecolor=colour, linewidth=0, zorder=0))
