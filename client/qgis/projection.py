"""The project's map: plain degrees, which run east from an edge in the Atlantic to 340.

Each layer arrives in those degrees. Left to reproject a wide window that holds the date line, QGIS 3.22
asks the database for a box that stops some degrees short of it, and silently omits most of Tonga.
"""

import json

from wadati.drawing.basemap import WEST_EDGE, land_polygons

# With +datum=WGS84, QGIS would take it for EPSG:4326 and drop the wrap.
PROJ = f"+proj=longlat +ellps=WGS84 +lon_wrap={WEST_EDGE + 180:g} +no_defs"
EXTENT = {"xmin": WEST_EDGE, "ymin": -70, "xmax": WEST_EDGE + 360, "ymax": 75}

# The epicentres in two parts, each a geometry and a condition. The table `event` has an index for each.
POINT_PARTS = (
    ("geom", f"longitude >= {WEST_EDGE:g}"),
    ("ST_ShiftLongitude(geom)", f"longitude < {WEST_EDGE:g}"),
)
WRAPPED = f"ST_WrapX(geom, {WEST_EDGE:g}, 360)"
SHAPES = {
    "MultiLineString": f"ST_Multi(ST_CollectionExtract({WRAPPED}, 2))",
    "MultiPolygon": f"ST_Multi(ST_UnaryUnion({WRAPPED}))",  # which heals the cut at 180
}


def wrapped_land() -> str:
    """The base map as GeoJSON, in the map's degrees."""
    features = []
    for polygon in land_polygons():
        shift = (360 * (polygon[0][0, 0] < WEST_EDGE), 0)
        geometry = {"type": "Polygon", "coordinates": [(ring + shift).round(4).tolist() for ring in polygon]}
        features.append({"type": "Feature", "properties": {}, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": features})
