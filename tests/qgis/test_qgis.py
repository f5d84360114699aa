"""The project, opened and drawn by a real QGIS."""

import json
import os
import re
import subprocess
import zipfile
from pathlib import Path

import matplotlib.image
import numpy as np
import psycopg
import pytest
from lxml import etree
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from wadati.drawing import basemap
from wadati.drawing.classes import CLASS_COLOURS
from wadati.qgis import styles, write_project
from wadati.qgis.layers import layer_groups
from wadati.selection import Selection

from support.places import load_synthetic
from support.slabs import load_plane

PYTHON = "/usr/bin/python3"
PROBE = Path(__file__).parents[1] / "support/qgis_probe.py"
NEW_YEAR = """time,lat,lon,depth,mw
2000-12-31T20:00:00Z,-20.0,179.9,550,5.0
2000-12-31T21:00:00Z,-21.0,179.9,550,5.0
1999-12-31T20:00:00Z,-20.0,179.9,550,5.0
"""


def project_xml(path):
    with zipfile.ZipFile(path) as archive:
        return archive.read("wadati.qgs").decode()


@pytest.fixture(scope="module")
def folder(module_db, module_cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("qgis")
    load_synthetic(module_cli, folder, 1500, density="lean")
    load_plane(module_db)
    # In Tokyo each of these falls in the next year.
    (folder / "new_year.csv").write_text(NEW_YEAR)
    module_cli.ok("load", folder / "new_year.csv", "--agency", "GCMT")
    module_db.execute(f"ALTER DATABASE {module_db.info.dbname} SET TimeZone = 'Asia/Tokyo'")
    module_cli.ok("completeness", "--bootstraps", "0")
    module_cli.ok("qgis", folder / "map.qgz")
    return folder


@pytest.fixture(scope="module")
def seen(folder):
    if subprocess.run([PYTHON, "-c", "import qgis"], capture_output=True).returncode:
        pytest.skip("no QGIS: install python3-qgis and qgis-providers")
    # A clock far from UTC shows whether times stay UTC.
    env = os.environ | {"QT_QPA_PLATFORM": "offscreen", "TZ": "Pacific/Auckland"}
    result = subprocess.run(
        [PYTHON, PROBE, folder / "map.qgz", folder], capture_output=True, text=True, env=env
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def count(db, source):
    return db.execute(f"SELECT count(*) FROM wadati.{source}").fetchone()[0]


def test_the_layers_hold_what_the_views_do(module_db, seen):
    cells = count(module_db, "completeness_map WHERE period LIKE '1995%'")
    features = seen["features"]
    assert features["Deep catalogue"] == count(module_db, "deep_catalog")
    assert (
        features["Removed by the region filter"] == count(module_db, "catalog WHERE place LIKE '%Ri_%e%'") > 0
    )
    assert features["Regions (a reconstruction)"] == 27
    assert [n for name, n in features.items() if "1995" in name] == [cells, cells]
    assert cells > 0


def test_no_event_goes_missing_at_any_zoom_and_tonga_is_in_one_piece(module_db, seen):
    drawn = seen["drawn"]
    assert {n for name, n in drawn.items() if name.startswith("world")} == {count(module_db, "deep_catalog")}
    assert drawn["tonga"] == count(module_db, "events_in_box(170, -40, -165, -10, true)")
    assert drawn["aleutians"] == count(module_db, "events_in_box(165, 45, -150, 65, true)")
    assert seen["tonga_share_of_width"] == pytest.approx(25 / 360)


def test_the_time_slider_shows_one_year(module_db, seen):
    assert seen["years"] == [1965, 2013]
    assert seen["drawn_in_2000"] == count(module_db, "deep_catalog WHERE date_part('year', time) = 2000") > 0
    in_box = "events_in_box(150, -30, 179.95, 0, true) WHERE date_part('year', time) = 2000"
    assert seen["dragged_in_2000"] == count(module_db, in_box) > 0


def test_the_map_tip_describes_the_event(module_db, seen):
    time, region = module_db.execute(
        "SELECT time, region FROM wadati.deep_catalog ORDER BY event_id"
    ).fetchone()
    for tip in (seen["map_tips"]["Deep catalogue"], seen["dragged"]["deep_catalog"]["tip"]):
        assert f"{time:%Y-%m-%d %H:%M:%S} UTC<br>{region}" in tip
    assert not any("[%" in tip for tip in seen["map_tips"].values())


def test_the_picture_has_land_sea_and_every_depth_colour(folder, seen):
    pixels = (matplotlib.image.imread(folder / "world.png")[:, 240:, :3] * 255).reshape(-1, 3)

    def share(colour, tolerance):
        return (np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=1) <= tolerance).mean()

    assert 0.15 < share(basemap.LAND_COLOUR, 1) < 0.35
    assert share(basemap.SEA_COLOUR, 1) > 0.5
    assert all(share(depths.colour, 30) > 0 for depths in styles.DEEP_EVENTS.classes)


def test_the_classes_and_contours_are_drawn(module_db, folder, seen):
    assert seen["features"]["Tectonic classes"] == count(module_db, "catalog")
    assert seen["features"]["Slab contours"] == count(module_db, "slab_contours") > 0
    pixels = matplotlib.image.imread(folder / "classes.png")[:, 240:, :3] * 255
    for name in ("crustal", "in_slab", "other_deep"):
        assert (np.abs(pixels - list(bytes.fromhex(CLASS_COLOURS[name][1:]))).max(axis=2) <= 30).any()


def test_no_colour_of_a_completeness_layer_is_close_to_the_sea_or_the_land():
    for each in (*styles.MC.classes, *styles.B_VALUE.classes):
        for ground in (basemap.SEA_COLOUR, basemap.LAND_COLOUR):
            assert (
                max(
                    abs(a - b)
                    for a, b in zip(*map(bytes.fromhex, (each.colour[1:], ground[1:])), strict=True)
                )
                > 60
            )


def test_a_pan_across_the_date_line_uses_the_spatial_indexes_in_any_date_style(module_db, folder):
    source = next(layer.source for layer in layer_groups(module_db)[0][1] if layer.name == "All events")
    table = re.search(r'table="(.*)" \(geom\)', source)[1]
    pan = f"SELECT time FROM {table} AS layer WHERE geom && ST_MakeEnvelope(179, -22, 181, -19, 4326)"
    with module_db.transaction(force_rollback=True):
        module_db.execute("ANALYZE wadati.event; SET DateStyle = 'German'")
        plan = "".join(line for (line,) in module_db.execute(f"EXPLAIN {pan}"))
        times = [time for (time,) in module_db.execute(pan)]
    assert "event_geom_idx" in plan
    assert "event_western_geom_idx" in plan
    assert "2000-12-31T20:00:00.000Z" in times
    assert len(times) == count(module_db, "events_in_box(179, -22, -179, -19)") > 3


def test_a_selection_of_shallow_events_opens_on_their_classes(module_db, folder):
    (_, layers), *_ = layer_groups(module_db, Selection(classes=("crustal",)))
    assert [layer.name for layer in layers if layer.visible and layer.style.is_events] == ["Tectonic classes"]


def test_dragged_layers_arrive_styled(seen):
    assert seen["dragged"]["tectonics"]["renderer"] == "categorizedSymbol"
    assert seen["dragged"]["deep_catalog"]["renderer"] == "graduatedSymbol"
    assert seen["dragged"]["regions"]["labelled"]


def test_no_password_is_written_and_names_stay_text(db, db_url, tmp_path):
    db.execute(
        """
        INSERT INTO wadati.region_set VALUES ('<a href="x">&', e'bell\\007');
        SELECT wadati.use_region_set('<a href="x">&')
        """
    )
    with psycopg.connect(db_url, password="s3cret", sslpassword="s3cret", autocommit=True) as connection:
        write_project(connection, tmp_path / "map.qgz")
    text = project_xml(tmp_path / "map.qgz")
    assert "s3cret" not in text
    assert "password" not in text
    assert 'Regions (<a href="x">&)' in etree.fromstring(text.encode()).xpath("//layername/text()")


def test_a_service_is_named_and_not_spelled_out(db_url, cli, tmp_path, monkeypatch):
    settings = "".join(f"{name}={value}\n" for name, value in conninfo_to_dict(db_url).items())
    (tmp_path / "services").write_text(f"[quakes]\n{settings}")
    monkeypatch.setenv("PGSERVICEFILE", str(tmp_path / "services"))
    cli.ok("qgis", tmp_path / "map.qgz", "--db", "quakes")
    assert "service='quakes'" in project_xml(tmp_path / "map.qgz")
    assert "host=" not in project_xml(tmp_path / "map.qgz")


def test_a_users_default_style_survives(db, cli, tmp_path):
    cli.ok("qgis", tmp_path / "map.qgz")
    db.execute("UPDATE public.layer_styles SET stylename = 'Mine' WHERE f_table_name = 'regions'")
    for _ in range(2):
        cli.ok("qgis", tmp_path / "map.qgz")
    assert db.execute(
        "SELECT stylename, useasdefault FROM public.layer_styles WHERE f_table_name = 'regions' ORDER BY 1"
    ).fetchall() == [("Mine", True), ("Wadati", False)]


def test_a_read_only_connection_still_gets_its_project(db_url, cli, tmp_path):
    read_only = make_conninfo(db_url, options="-c default_transaction_read_only=on")
    result = cli("qgis", tmp_path / "map.qgz", "--db", read_only)
    assert result.returncode == 0
    assert "layer_styles" in result.stderr
    assert "Deep catalogue" in project_xml(tmp_path / "map.qgz")


def test_another_ending_is_refused(module_cli, tmp_path):
    assert ".qgz" in module_cli("qgis", tmp_path / "map.qgs").stderr
    assert list(tmp_path.iterdir()) == []
