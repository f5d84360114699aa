"""Searches by place, against brute force with PostGIS and PROJ."""

import json
import math
import subprocess

import numpy as np
import psycopg
import pytest
from pyproj import Geod

from support.places import load_places, load_synthetic
from support.programs import needs_gdal

SPHERE = Geod(a=6371008.8, f=0)
EDGES = [(180, -20), (-180, -20.5), (-169.9, -20), (175, -25), (10, 89.5), (-170, 89.5), (0, -90), (0, 0)]


@pytest.fixture(scope="module")
def db(module_db, module_cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gis")
    load_synthetic(module_cli, folder, 1500, density="lean")
    load_places(module_cli, folder, EDGES)
    return module_db


def ids(db, query, *values):
    return sorted(row[0] for row in db.execute(query, values))


@pytest.mark.parametrize(
    ("west", "east", "condition"),
    [
        (175, -175, "longitude >= 175 OR longitude <= -175"),
        (175, 190.1, "longitude >= 175 OR longitude <= -169.9"),
        (-185, -175, "longitude >= 175 OR longitude <= -175"),
        (170, 180, "longitude >= 170 OR longitude = -180"),
        (280, 300, "longitude BETWEEN -80 AND -60"),
        (350, 10, "longitude BETWEEN -10 AND 10"),
        (-180, 180, "true"),
        (0, 360, "true"),
    ],
)
def test_box(db, west, east, condition):
    for view, deep_only in (("catalog", False), ("deep_catalog", True)):
        expected = ids(
            db, f"SELECT event_id FROM wadati.{view} WHERE ({condition}) AND latitude BETWEEN -25 AND 50"
        )
        assert (
            ids(db, "SELECT event_id FROM wadati.events_in_box(%s, -25, %s, 50, %s)", west, east, deep_only)
            == expected
        )
        assert expected or deep_only


@pytest.mark.parametrize(
    "circle",
    [
        (180, -20, 400),
        (-179, -20, 300),
        (181, 52, 900),
        (100, 89, 200),
        (77, -90, 1),
        (0, 0, 0),
        (140, 35, 9000),
        (0, 0, 30000),
    ],
)
def test_within_agrees_with_postgis(db, circle):
    found = db.execute(
        "SELECT event_id, distance_km FROM wadati.events_within(%s, %s, %s)", circle
    ).fetchall()
    expected = db.execute(
        """
        SELECT event_id, km FROM wadati.catalog,
        LATERAL (SELECT ST_DistanceSphere(geom, ST_Point(%s, %s, 4326)) / 1000) AS d (km)
        WHERE km <= %s ORDER BY km
        """,
        circle,
    ).fetchall()
    assert expected
    assert dict(found) == pytest.approx(dict(expected), abs=1e-3)
    assert [km for _, km in found] == sorted(km for _, km in found)


@pytest.mark.parametrize(
    "ends", [(178, -19, -172, -22), (145, 38, 128, 42), (-70, -35, -70, 5), (175, -25, 180, -20)]
)
def test_cross_section_agrees_with_spherical_trigonometry(db, ends):
    events = np.array(db.execute("SELECT event_id, longitude, latitude FROM wadati.catalog").fetchall())
    heading, _, length = SPHERE.inv(*ends)
    bearing, _, distance = SPHERE.inv(*np.tile(ends[:2], (len(events), 1)).T, events[:, 1], events[:, 2])
    # Napier's rules for the right triangle of start, event and the event's foot on the line.
    angle, arc = np.radians(bearing - heading), distance / SPHERE.a
    across = np.arcsin(np.sin(arc) * np.sin(angle)) * SPHERE.a
    along = np.arctan2(np.sin(arc) * np.cos(angle), np.cos(arc)) * SPHERE.a
    inside = (along > -1e-3) & (along < length + 1e-3) & (np.abs(across) <= 150_000)
    expected = np.column_stack([events[:, 0], along / 1000, across / 1000])[inside]

    found = db.execute(
        "SELECT event_id, distance_km, offset_km FROM wadati.cross_section(%s, %s, %s, %s, 300)", ends
    ).fetchall()
    assert len(found) >= 5
    assert np.array(found) == pytest.approx(expected[expected[:, 1].argsort()], abs=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("events_within(35, 140, 100)", "lat must be between -90 and 90, not 140"),
        ("events_within(0, 0, -1)", "radius_km"),
        ("events_within('NaN', 0, 1)", "lon must be"),
        ("events_in_box(0, 10, 5, -10)", "north must be between 10 and 90"),
        ("cross_section(180, 1, -180, 1)", "same point"),
        ("cross_section(0, 0, 180, 0)", "opposite points"),
    ],
)
def test_bad_arguments_are_named(db, call, message):
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=message):
        db.execute(f"SELECT * FROM wadati.{call}")


def test_null_gives_no_rows(db):
    assert ids(db, "SELECT event_id FROM wadati.events_within(NULL, 0, 100)") == []


def test_3d_points_lie_below_their_epicentres(db):
    assert db.execute(
        """
        SELECT bool_and(ST_Z(h.geom) = -1000 * d.depth_km AND ST_Force2D(h.geom) = d.geom AND h.mw = d.mw),
               count(h) = count(*)
        FROM wadati.deep_catalog d LEFT JOIN wadati.deep_catalog_3d h USING (event_id)
        """
    ).fetchone() == (True, True)


def tile_features(db, folder, z, x, y):
    path = folder / f"{z}-{x}-{y}.pbf"  # GDAL takes the tile's place from its name
    path.write_bytes(db.execute("SELECT wadati.deep_catalog_tile(%s, %s, %s)", (z, x, y)).fetchone()[0])
    command = ["ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path, "deep_catalog", "-oo", "CLIP=NO"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["features"]


@needs_gdal
def test_gdal_finds_the_events_in_a_tile_and_in_its_margin_across_the_date_line(db, tmp_path):
    # Tile 3/0/4 runs from -180 to -135, and from the equator to 41 S. Its margin is 45 / 16 degrees.
    features = {f["properties"]["event_id"]: f for f in tile_features(db, tmp_path, 3, 0, 4)}
    expected = db.execute(
        """
        SELECT event_id, mw, longitude - 360 * (longitude > 0)::int, latitude FROM wadati.deep_catalog
        WHERE (longitude > 180 - 45 / 16.0 OR longitude < -135) AND latitude BETWEEN -43 AND 0
        """
    ).fetchall()
    assert set(features) == {row[0] for row in expected}
    for event_id, mw, longitude, latitude in expected:
        mercator = math.radians(longitude), math.asinh(math.tan(math.radians(latitude)))
        assert features[event_id]["properties"]["mw"] == pytest.approx(mw)
        assert features[event_id]["geometry"]["coordinates"] == pytest.approx(
            np.array(mercator) * 6378137, abs=1300
        )


@needs_gdal
def test_the_world_tile_has_every_deep_event_and_an_empty_tile_none(db, tmp_path):
    found = {f["properties"]["event_id"] for f in tile_features(db, tmp_path, 0, 0, 0)}
    assert sorted(found) == ids(db, "SELECT event_id FROM wadati.deep_catalog")
    assert db.execute("SELECT wadati.deep_catalog_tile(5, 16, 0)").fetchone() == (b"",)
