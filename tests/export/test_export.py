"""Each export, read back by a program that is not ours."""

import csv
import io
import json
import os
import resource
import sqlite3
import subprocess
from contextlib import closing

import geopandas
import obspy
import pandas as pd
import pytest
from obspy.io.quakeml.core import _validate

from support.places import load_places, load_synthetic
from support.programs import needs_gdal

pytestmark = pytest.mark.filterwarnings("ignore:More than one layer found")  # the other holds the style
AWKWARD = '=HYPERLINK("x"), <b>&amp; Île\'s]]>'
MEASURES = "time, longitude, latitude, depth_km, mw"
NAMES = ["x.csv", "x.geojson", "x.gpkg", "x.xml", "x.hmtk.csv", "x.zmap"]


@pytest.fixture(scope="module", autouse=True)
def events(module_cli, module_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    load_synthetic(module_cli, folder, 150)
    load_places(module_cli, folder, [(-179.5, -20)], place=AWKWARD, type="quarry_blast", id="-1+2")
    module_db.execute("SELECT wadati.build_recipe('das2011')")


@pytest.fixture
def export(module_cli, tmp_path):
    def run(name, *options):
        module_cli.ok("export", tmp_path / name, *options)
        return tmp_path / name

    return run


def read_with_obspy(path):
    for event in obspy.read_events(str(path)):
        origin, magnitude = event.preferred_origin(), event.preferred_magnitude()
        time = pd.Timestamp(origin.time.datetime, tz="UTC")
        yield time, origin.longitude, origin.latitude, origin.depth / 1000, magnitude and magnitude.mag


def read_measures(path):
    if path.suffix in (".xml", ".zmap"):
        return pd.DataFrame(read_with_obspy(path), columns=MEASURES.split(", "))
    if path.name.endswith(".hmtk.csv"):
        table = pd.read_csv(path).rename(columns={"depth": "depth_km", "magnitude": "mw"})
        return table.assign(time=pd.to_datetime(table.loc[:, "year":"second"], utc=True))
    if path.suffix == ".csv":
        return pd.read_csv(path, parse_dates=["time"])
    table = geopandas.read_file(path)
    assert table.crs == "EPSG:4326"
    return table.assign(longitude=table.geometry.x, latitude=table.geometry.y)


def assert_same(table, db, view):
    expected = pd.DataFrame(db.execute(f"SELECT {MEASURES} FROM wadati.{view} ORDER BY time").fetchall())
    assert len(table) == len(expected) > 100
    assert (table.time - expected[0]).abs().max() < pd.Timedelta("1ms")
    numbers = table[MEASURES.split(", ")[1:]].to_numpy(float)
    assert numbers == pytest.approx(expected.iloc[:, 1:].to_numpy(float), abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("name", NAMES)
def test_every_format_holds_all_events(module_db, export, name):
    source = "catalog WHERE mw IS NOT NULL" if "hmtk" in name else "catalog"
    assert_same(read_measures(export(name, "--all")), module_db, source)


def test_our_loader_reads_our_quakeml(module_db, export, cli, tmp_path):
    cli.ok("load", export("deep.xml"))
    loaded = cli.ok(
        "sql",
        "SELECT time, longitude, latitude, depth_km, value AS mw"
        " FROM wadati.catalog JOIN wadati.magnitudes USING (event_id) ORDER BY time",
    )
    table = pd.read_csv(io.StringIO(loaded), parse_dates=["time"], date_format="ISO8601")
    assert_same(table, module_db, "deep_catalog")


def test_text_stays_text(export):
    only = ("--all", "--start", "2020")
    with export("x.csv", *only).open(encoding="utf-8", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["place"], row["agency_event_id"], row["longitude"]) == (f"'{AWKWARD}", "'-1+2", "-179.5")
    for name in ("x.geojson", "x.gpkg"):
        assert geopandas.read_file(export(name, *only)).place.tolist() == [AWKWARD]
    (event,) = obspy.read_events(str(export("x.xml", *only)))
    assert (event.event_descriptions[0].text, event.event_type) == (AWKWARD, "quarry blast")


def test_a_query_is_safe_in_a_spreadsheet(export):
    query = """SELECT place, longitude, -1e-20::float8 AS "=tiny", agency_event_id,
                      NULL AS nothing, e'a\\rb' AS cr
               FROM wadati.catalog WHERE time >= '2020-01-01'"""
    with export("x.csv", "--query", query).open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["place", "longitude", "'=tiny", "agency_event_id", "nothing", "cr"],
            [f"'{AWKWARD}", "-179.5", "-1e-20", "'-1+2", "", "a\rb"],
        ]
    assert export("x.csv", "--query", "SELECT 1 AS one WHERE false").read_text() == "one\n"


@pytest.mark.parametrize("query", ["SELECT 1 / 0", "SELECT 1; SELECT 2", "DELETE FROM wadati.source"])
def test_a_refused_query_leaves_no_file_and_no_noise(module_cli, tmp_path, caplog, query):
    assert module_cli("export", tmp_path / "x.csv", "--query", query).returncode == 1
    assert not list(tmp_path.iterdir())
    assert not caplog.records  # psycopg would print them beside our message


def test_exports_tell_how_well_each_value_is_known(cli, db, tmp_path):
    (tmp_path / "own.csv").write_text(
        "time,latitude,longitude,depth,depthError,Mw\n1990-05-01T00:00:00Z,10,125,77,,7\n"
        "2000-01-01T01:02:03Z,10,125,120,4.5,6\n2001-01-01T01:02:03Z,10,125,33,,6\n"
    )
    cli.ok("load", tmp_path / "own.csv", "--agency", "GCMT")
    db.execute("UPDATE wadati.event SET time_precision = 'day' WHERE time < '1991-01-01'")
    plain = pd.read_csv(io.StringIO(cli.ok("export", "-", "--all")))
    assert plain.time_precision.tolist() == ["day", "second", "second"]
    assert plain.depth_error_km.fillna(-1).tolist() == [-1, 4.5, -1]
    assert set(plain.mw_source) == {"GCMT Mw"}

    result = cli("export", "-", "--all", "--format", "hmtk")
    hmtk = pd.read_csv(io.StringIO(result.stdout))
    assert hmtk.depthError.tolist() == [10, 4.5, 25]
    assert hmtk.comment[0] == "direct Mw from GCMT Mw | time known to the day | depthError assumed"
    assert "without a reported error: 2" in result.stderr

    dated, measured, _ = obspy.read_events(
        io.BytesIO(cli.ok("export", "-", "--all", "--format", "quakeml").encode())
    )
    assert "time_precision: day" in [comment.text for comment in dated.origins[0].comments]
    assert measured.origins[0].depth_errors.uncertainty == 4500
    assert measured.magnitudes[0].comments[0].text == "mw_source: GCMT Mw"


def test_odd_events_are_written_or_counted(cli, db, tmp_path):
    load_places(cli, tmp_path, [(1, 1), (2, 2)])
    db.execute(
        """
        UPDATE wadati.event SET place = e'bell\\007', event_type = 'strange', time = '0856-12-22Z'
        WHERE longitude = 1;
        UPDATE wadati.event SET longitude = NULL, latitude = NULL, geom = NULL WHERE longitude = 2;
        UPDATE wadati.rating SET depth_km = NULL, mw = NULL, mw_sigma = NULL
        """
    )
    for name in NAMES:
        result = cli("export", tmp_path / name, "--all")
        assert f"Wrote { {'x.xml': 1, 'x.hmtk.csv': 0}.get(name, 2) } event" in result.stdout
        assert ("Left out 1 without an epicentre" in result.stderr) == (name in ("x.xml", "x.hmtk.csv"))
        assert ("Left out 1 without an Mw" in result.stderr) == (name == "x.hmtk.csv")
    assert _validate(str(tmp_path / "x.xml"))
    first, second = json.loads((tmp_path / "x.geojson").read_text())["features"]
    assert (first["properties"]["time"], second["geometry"]) == ("0856-12-22T00:00:00.000Z", None)


@pytest.mark.parametrize("options", [("--all",), ("--start", "2100")], ids=["full", "empty"])
@needs_gdal
def test_quakeml_and_geopackage_meet_their_standards(export, options):
    assert _validate(str(export("x.xml", *options)))
    package = export("x.gpkg", *options)
    subprocess.run(["/usr/bin/python3", "-m", "osgeo_utils.samples.validate_gpkg", package], check=True)
    summary = subprocess.run(["ogrinfo", "-so", package, "events"], capture_output=True, text=True)
    assert summary.stderr == ""
    assert "Geometry: Point" in summary.stdout


@needs_gdal
def test_the_geopackage_index_finds_events_and_follows_edits(module_db, export):
    package = export("x.gpkg")
    (expected,) = module_db.execute("SELECT count(*) FROM wadati.deep_catalog WHERE longitude < 0").fetchone()
    assert len(geopandas.read_file(package, layer="events", bbox=(-180, -90, 0, 90))) == expected
    subprocess.run(["ogrinfo", "-q", package, "-sql", "DELETE FROM events WHERE longitude > 0"], check=True)
    with closing(sqlite3.connect(package)) as file:
        assert file.execute("SELECT count(*) FROM rtree_events_geom").fetchone() == (expected,)


@pytest.mark.parametrize(
    ("options", "source"),
    [
        ("", "deep_catalog"),
        ("--recipe tsampas2016", "deep_catalog"),
        ("--all --recipe das2011", "recipe_catalogs WHERE recipe = 'das2011'"),
        ("--start 1990 --end 2005", "deep_catalog WHERE time >= '1990-01-01' AND time < '2006-01-01'"),
        ("--start 1990-07 --end 2004-02", "deep_catalog WHERE time >= '1990-07-01' AND time < '2004-03-01'"),
        ("--all --start 2020-01-01T09:00+09:00 --end 2020-01-01", "catalog WHERE time >= '2020-01-01'"),
        ("--all --min-depth 30 --max-depth 100", "catalog WHERE depth_km BETWEEN 30 AND 100"),
        ("--all --min-mw 5 --max-mw 6", "catalog WHERE mw BETWEEN 5 AND 6"),
        (
            "--region tonga-kermadec --region Japan",
            "deep_catalog WHERE region IN ('Japan', 'Tonga–Kermadec')",
        ),
    ],
)
def test_filters(module_db, module_cli, options, source):
    features = json.loads(module_cli.ok("export", "-", "--format", "geojson", *options.split()))["features"]
    expected = module_db.execute(f"SELECT event_id, mw FROM wadati.{source} ORDER BY time").fetchall()
    assert expected
    assert [(feature["id"], feature["properties"]["mw"]) for feature in features] == expected


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("x.txt", 2, "--format"),
        ("x.csv --start 03/04/2010", 2, "not a time like"),
        ("x.csv --end 2010-13", 2, "not a time like"),
        ("x.csv --min-mw 7 --max-mw 6", 2, "--min-mw lies beyond --max-mw"),
        ("x.csv --max-depth nan", 2, "must be a number"),
        ("- --format gpkg", 2, "standard output"),
        ("x.gpkg --query SELECT", 2, "CSV only"),
        ("x.csv --query SELECT --min-mw 5", 2, "its own rows"),
        ("x.csv --query SELECT(1);SELECT(2)", 1, "one statement"),
        ("x.csv --query ;", 1, "one statement"),
        ("x.csv --query SELECT(1/0)", 1, "division by zero"),
        ("x.csv --query SELECT(wadati.refresh())", 1, "read-only"),
        ("x.csv --region Atlantis", 1, "Tonga–Kermadec"),
        ("x.csv --recipe nope", 1, "tsampas2016"),
        ("x.csv --recipe global", 1, "wadati recipe build global"),
        ("missing/x.csv", 1, "does not exist"),
    ],
)
def test_refusals(module_cli, tmp_path, monkeypatch, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    result = module_cli("export", *arguments.split())
    assert (result.returncode, list(tmp_path.iterdir())) == (status, [])
    assert message in result.stderr


@pytest.mark.parametrize("name", ["x.csv", "x.gpkg"])
def test_a_failed_export_leaves_the_old_file_and_nothing_else(module_cli, tmp_path, name):
    (tmp_path / name).write_text("old")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))

    result = module_cli.run("export", tmp_path / name, preexec_fn=limit_file_size)
    assert result.returncode == 1
    assert f"Cannot write {tmp_path / name}" in result.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_only_a_regular_file_is_replaced(module_cli, tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    assert "not a regular file" in module_cli("export", tmp_path / "pipe.csv").stderr
    (tmp_path / "link.csv").symlink_to("real.csv")
    module_cli.ok("export", tmp_path / "link.csv")
    assert (tmp_path / "link.csv").is_symlink()
    assert (tmp_path / "real.csv").read_text().startswith("event_id,")
