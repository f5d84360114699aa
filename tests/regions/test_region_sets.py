"""wadati regions, with users' own polygons."""

import json

import pytest

from support.places import load_places

PLACES = [(179, -20), (-179, -20), (180, -20), (0, -20), (-100, 10), (5, 85)]


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(name, *rings, kind="Polygon"):
    return {"type": "Feature", "properties": {"name": name}, "geometry": {"type": kind, "coordinates": rings}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


@pytest.fixture(scope="module", autouse=True)
def events(module_cli, tmp_path_factory):
    load_places(module_cli, tmp_path_factory.mktemp("places"), PLACES)


@pytest.fixture
def load(module_cli, tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "mine.geojson").write_text(text, encoding)
        return module_cli("regions", "load", tmp_path / "mine.geojson", *options)

    return run


def assigned(db):
    return [region for (region,) in db.execute("SELECT region FROM wadati.catalog ORDER BY time")]


@pytest.mark.parametrize(
    ("features", "inside"),
    [
        ([feature("A", box(175, -25, 185, -15))], {0, 1, 2}),
        ([feature("A", box(175, -25, -175, -15))], {0, 1, 2}),
        ([feature("A", box(-185, -25, -175, -15)[::-1])], {0, 1, 2}),
        ([feature("A", box(175, -25, 185, -15)[:-1])], {0, 1, 2}),
        (
            [feature("A", [box(175, -25, 180, -15)], [box(-180, -25, -175, -15)], kind="MultiPolygon")],
            {0, 1, 2},
        ),
        ([feature("A", box(175, -25, 180, -15)), feature("A", box(180, -25, 185, -15))], {0, 1, 2}),
        (
            [feature("A", [[175, -25], [180, -25], [-180, -25], [-175, -25], [-175, -15], [175, -15]])],
            {0, 1, 2},
        ),
        ([feature("A", box(175, -25, -175, -15), box(-179.5, -21, -178, -19))], {0, 2}),
        ([feature("A", box(255, 5, 265, 15))], {4}),
        ([feature("A", box(355, -25, 5, -15))], {3}),
        ([feature("A", box(-180, -90, 180, 90))], {0, 1, 2, 3, 4, 5}),
        ([feature("A", box(0, -30, 360, 0))], {0, 1, 2, 3}),
        ([feature("A", [[-180, 80], [-60, 80], [60, 80], [180, 80], [180, 90], [-180, 90]])], {5}),
    ],
)
def test_any_way_of_writing_longitudes(module_db, load, features, inside):
    result = load(collection(*features))
    assert result.returncode == 0, result.stderr
    assert assigned(module_db) == ["A" if number in inside else None for number in range(len(PLACES))]
    assert module_db.execute(
        "SELECT ST_IsValid(geom) AND ST_XMin(geom) >= -180 AND ST_XMax(geom) <= 180 FROM wadati.regions"
    ).fetchall() == [(True,)]


def test_sets_are_kept_listed_and_chosen(module_db, module_cli, load):
    module_cli.ok("regions", "use", "tsampas2016")
    builtin = assigned(module_db)
    name = "it's; mine"
    assert load(collection(feature(name, box(-5, -25, 5, -15))), "--name", name, "--no-use").returncode == 0
    assert assigned(module_db) == builtin == ["Tonga–Kermadec"] * 3 + [None] * 3
    assert "regions use tsampas2016" in module_cli.ok("regions", "use", name)
    assert module_db.execute("SELECT longitude, region FROM wadati.deep_catalog").fetchall() == [(0, name)]
    listed = json.loads(module_cli.ok("regions", "list", "--json"))
    assert [(row["name"], row["n_regions"]) for row in listed if row["is_active"]] == [(name, 1)]
    unknown = module_cli("regions", "use", "nope")
    assert unknown.returncode == 1
    assert "tsampas2016" in unknown.stderr


def test_the_earlier_region_wins_a_shared_edge_or_an_allowed_overlap(module_db, load):
    assert (
        load(collection(feature("Z", box(0, -25, 5, -15)), feature("A", box(-5, -25, 0, -15)))).stderr == ""
    )
    assert assigned(module_db)[3] == "Z"
    overlapping = collection(feature("Y", box(-1, -25, 5, -15)), feature("B", box(-5, -25, 1, -15)))
    assert "Y and B overlap" in load(overlapping, "--allow-overlap").stderr
    assert assigned(module_db)[3] == "Y"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_with_its_own_name_field(module_db, load, encoding):
    zone = feature("", box(-5, -25, 5, -15)) | {"properties": {"ZONA": "Île", "rate": 3}}
    assert load(json.dumps(zone, ensure_ascii=False), encoding=encoding).returncode == 0
    assert assigned(module_db)[3] == "Île"


GOOD = feature("A", box(0, 0, 1, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            collection(GOOD, feature("Bow", [[10, 0], [12, 2], [12, 0], [10, 2]])),
            "feature 2 (Bow): self-intersection at longitude 11, latitude 1",
        ),
        # One square degree at the equator is 111.32 km by 110.57 km.
        (
            collection(feature("W", box(170, 0, 182, 1)), feature("E", box(-179, 0, -170, 1))),
            "W and E overlap on 12,308 km² around longitude -178.5, latitude 0.5",
        ),
        (collection(feature("A", box(0, 0, 1, 1), box(5, 5, 6, 6))), "hole lies outside shell"),
        (collection(feature("A", box(30, 130, 40, 140))), "longitude first"),
        (collection(feature("A", box(5e5, 4e6, 6e5, 5e6))), "metres"),
        (collection(feature("A", box(0, 0, float("nan"), 1))), "not on the globe"),
        (collection(feature("A", box(0, 0, "1", 1))), "not a longitude and a latitude"),
        (collection(feature("A", [[0, 80], [120, 80], [-120, 80]])), "right round the Earth"),
        (collection(feature("A", [[0, 0], [1, 1], [0, 0]])), "fewer than three corners"),
        (collection(feature("A", 0, 0, kind="Point")), "it is a Point"),
        (collection(feature("A", *box(0, 0, 1, 1))), "not nested"),
        (collection(GOOD | {"geometry": None}), "no geometry"),
        (collection(GOOD, GOOD | {"properties": None}), 'feature 2: it has no "name"'),
        (collection(GOOD | {"properties": {"a": "x", "b": "y"}}), "--name-field: a, b"),
        (collection(GOOD, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}), "not in WGS 84"),
        (collection(), "no list of features"),
        (collection(GOOD)[:-9], "line 1, column"),
        ("[1]", "not GeoJSON"),
        ("", "is empty"),
    ],
    ids=lambda value: value[:30] if not value.startswith("{") else "",
)
def test_a_bad_file_is_explained_and_changes_nothing(module_db, load, text, message):
    stored = "SELECT region_set, name, geom FROM wadati.region ORDER BY region_id"
    before = module_db.execute(stored).fetchall(), assigned(module_db)
    result = load(text)
    assert result.returncode == 1
    assert message in result.stderr
    assert "mine.geojson" in result.stderr
    assert (module_db.execute(stored).fetchall(), assigned(module_db)) == before


def test_the_builtin_set_cannot_be_replaced(load):
    result = load(collection(GOOD), "--name", "tsampas2016")
    assert result.returncode == 1
    assert "ships with Wadati" in result.stderr
