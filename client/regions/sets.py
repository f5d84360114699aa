"""Check a user's polygons in PostGIS, and store them as a region set."""

import json
from pathlib import Path

from wadati.connection import Connection
from wadati.regions.geojson_file import Feature, RegionFile, refusal
from wadati.schema.errors import WadatiError

# Rounding leaves slivers this small, in square degrees, along an edge that two regions share. It is 0.01 km².
_SLIVER = 1e-6

_PARTS = """
    SELECT number, name, ST_GeomFromGeoJSON(geometry) AS geom
    FROM json_to_recordset(%(parts)s::json) AS part (number integer, name text, geometry json)
"""
_INVALID = f"""
    SELECT number, name, reason, ST_X(location), ST_Y(location)
    FROM ({_PARTS}) part, ST_IsValidDetail(geom) WHERE NOT valid ORDER BY number
"""
_INSERT = f"""
    INSERT INTO wadati.region (region_set, name, geom)
    SELECT %(set)s, name, ST_Multi(ST_Union(wadati._cut_at_date_line(geom)))
    FROM ({_PARTS}) part GROUP BY name ORDER BY min(number)
"""
_OVERLAPS = """
    SELECT a.name, b.name, ST_Area(ST_Transform(ST_Segmentize(shared, 1), 6933)) / 1e6, ST_X(spot), ST_Y(spot)
    FROM wadati.region a
    JOIN wadati.region b ON b.region_set = a.region_set AND b.region_id > a.region_id AND a.geom && b.geom,
    ST_CollectionExtract(ST_Intersection(a.geom, b.geom), 3) AS shared, ST_PointOnSurface(shared) AS spot
    WHERE a.region_set = %s AND ST_Area(shared) > %s
    ORDER BY a.region_id, b.region_id
"""


def _parts(features: list[Feature]) -> str:
    return json.dumps(
        [
            {"number": number, "name": name, "geometry": {"type": "Polygon", "coordinates": polygon}}
            for number, name, polygons, _ in features
            for polygon in polygons
        ]
    )


def _place(longitude: float, latitude: float) -> str:
    return f"longitude {(longitude + 180) % 360 - 180:.6g}, latitude {latitude:.6g}"


def _require_valid(connection: Connection, path: Path, parts: str) -> None:
    problems = [
        f"feature {number} ({name}): {reason.lower()} at {_place(*spot)}"
        for number, name, reason, *spot in connection.execute(_INVALID, {"parts": parts})
    ]
    if problems:
        remedy = (
            "An outline may not cross itself or its holes. Move those corners, or use QGIS's Fix Geometries."
        )
        raise refusal(path, problems, remedy)


def _overlaps(connection: Connection, name: str) -> list[str]:
    return [
        f"{first} and {second} overlap on {km2:,.{0 if km2 >= 10 else 2}f} km² around {_place(*spot)}"
        for first, second, km2, *spot in connection.execute(_OVERLAPS, (name, _SLIVER))
    ]


def store_region_set(
    connection: Connection, path: Path, file: RegionFile, name: str, *, allow_overlap: bool, use: bool
) -> list[str]:
    """Store the set whole, in place of any earlier one of that name, and return the overlaps allowed."""
    parts = _parts(file.features)
    _require_valid(connection, path, parts)
    with connection.transaction():
        connection.execute("SELECT wadati._begin_change()")
        stored = connection.execute(
            """
            INSERT INTO wadati.region_set AS s (name, description) VALUES (%s, %s)
            ON CONFLICT (name) DO UPDATE SET description = excluded.description WHERE NOT s.is_builtin
            """,
            (name, file.description),
        )
        if not stored.rowcount:
            raise WadatiError(f"The region set {name} ships with Wadati. Give yours another --name.")
        connection.execute("DELETE FROM wadati.region WHERE region_set = %s", [name])
        connection.execute(_INSERT, {"set": name, "parts": parts})
        overlaps = _overlaps(connection, name)
        if overlaps and not allow_overlap:
            remedy = (
                "An event belongs to one region. Redraw them, or give --allow-overlap to let the earlier "
                "in the file win."
            )
            raise refusal(path, overlaps, remedy)
        if use or name == active_region_set(connection):
            connection.execute("SELECT wadati.use_region_set(%s)", [name])
    return overlaps


def active_region_set(connection: Connection) -> str:
    ((name,),) = connection.execute("SELECT region_set FROM wadati.catalog_state")
    return str(name)
