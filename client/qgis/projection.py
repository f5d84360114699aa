"""The project's map: equirectangular, with its edge in the Atlantic.

Each layer arrives already projected. Left to reproject a wide window that holds the date line, QGIS 3.22
asks the database for a box that stops some degrees short of it, and silently omits most of Tonga.
"""

import json
import math

from wadati.drawing.basemap import WEST_EDGE, land_polygons

_METRES_PER_DEGREE = 6378137 * math.pi / 180
_CENTRE = WEST_EDGE + 180

PROJ = f"+proj=eqc +lat_ts=0 +lat_0=0 +lon_0={_CENTRE:g} +x_0=0 +y_0=0 +datum=WGS84 +units=m +no_defs"
EXTENT = {
    name: degrees * _METRES_PER_DEGREE
    for name, degrees in {"xmin": -180, "ymin": -70, "xmax": 180, "ymax": 75}.items()
}


def projected_sql(kind: str) -> str:
    """The column `geom`, a Point or a MultiPolygon, in the map's metres."""
    geometry = f"ST_WrapX(geom, {WEST_EDGE:g}, 360)"
    if kind == "MultiPolygon":
        geometry = f"ST_Multi(ST_UnaryUnion({geometry}))"  # which heals the cut at 180
    scaled = f"ST_TransScale({geometry}, {-_CENTRE:g}, 0, {_METRES_PER_DEGREE}, {_METRES_PER_DEGREE})"
    return f"ST_SetSRID({scaled}, 0)::geometry({kind})"


def projected_land() -> str:
    """The base map as GeoJSON, in the map's metres."""
    features = []
    for polygon in land_polygons():
        centre = _CENTRE - 360 * (polygon[0][0, 0] < WEST_EDGE)
        rings = [((ring - (centre, 0)) * _METRES_PER_DEGREE).round().tolist() for ring in polygon]
        geometry = {"type": "Polygon", "coordinates": rings}
        features.append({"type": "Feature", "properties": {}, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": features})
