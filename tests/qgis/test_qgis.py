"""The project, opened and drawn by a real QGIS."""

import json
import os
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
from wadati.qgis import styles, write_project

from support.places import load_synthetic

PYTHON = "/usr/bin/python3"
PROBE = Path(__file__).parents[1] / "support/qgis_probe.py"


def project_xml(path):
    with zipfile.ZipFile(path) as archive:
        return archive.read("wadati.qgs").decode()


@pytest.fixture(scope="module")
def folder(module_cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("qgis")
    load_synthetic(module_cli, folder, 1500, density="lean")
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


def test_the_map_tip_describes_the_event(module_db, seen):
    time, region = module_db.execute(
        "SELECT time, region FROM wadati.deep_catalog ORDER BY event_id"
    ).fetchone()
    assert f"{time:%Y-%m-%d %H:%M:%S} UTC<br>{region}" in seen["map_tips"]["Deep catalogue"]
    assert not any("[%" in tip for tip in seen["map_tips"].values())


def test_the_picture_has_land_sea_and_every_depth_colour(folder, seen):
    pixels = (matplotlib.image.imread(folder / "world.png")[:, 240:, :3] * 255).reshape(-1, 3)

    def share(colour, tolerance):
        return (np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=1) <= tolerance).mean()

    assert 0.15 < share(basemap.LAND_COLOUR, 1) < 0.35
    assert share(basemap.SEA_COLOUR, 1) > 0.5
    assert all(share(depths.colour, 30) > 0 for depths in styles.DEEP_EVENTS.classes)


def test_dragged_layers_arrive_styled(seen):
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
