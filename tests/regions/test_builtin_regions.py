"""The 27 regions as the database holds them."""

import csv
import gzip

import pytest
import shapely

# Epicentres to 0.1 degree of well-known earthquakes, the isolated deep ones first.
LANDMARKS = {
    "Spain 1954": (-3.7, 37.0, "Spain–Alboran"),
    "Spain 2010": (-3.5, 37.0, "Spain–Alboran"),
    "Colombia 1970": (-72.6, -1.5, "South America"),
    "Bolivia 1994": (-67.6, -13.8, "South America"),
    "North-east China 2002": (130.7, 43.8, "Japan"),
    "Okhotsk 2013": (153.2, 54.9, "Kuril–Kamchatka"),
    "Bonin 2015": (140.5, 27.8, "Izu–Bonin"),
    "North Fiji Basin": (171.0, -14.0, "Vanuatu"),
    "Fiji 2018, east of 180": (-178.2, -18.1, "Tonga–Kermadec"),
    "Fiji 2018, west of 180": (179.4, -18.5, "Tonga–Kermadec"),
    "Rat Islands 2014": (178.7, 51.8, "Aleutians–Alaska"),
    "Iniskin 2016": (-153.4, 59.6, "Aleutians–Alaska"),
    "Kushiro 1993": (144.2, 43.0, "Japan"),
    "Vrancea 1977": (26.8, 45.8, "Vrancea"),
    "Saravan 2013": (62.0, 28.0, "Makran–Caspian"),
    "Hindu Kush 2015": (70.4, 36.5, "Hindu Kush–Himalaya"),
    "Puebla 2017": (-98.5, 18.6, "Middle America"),
    "Martinique 2007": (-61.3, 14.9, "Caribbean"),
    "Chauk 2016": (94.6, 20.9, "Burma–Andaman"),
    "Mid-Atlantic Ridge": (-45.0, 15.0, None),
}


def test_there_are_27_valid_regions_that_call_themselves_a_reconstruction(module_db):
    assert module_db.execute(
        """
        SELECT count(*), bool_and(ST_IsValid(geom)), bool_and(description LIKE '%reconstruction%'),
               min(ST_XMin(geom)), max(ST_XMax(geom))
        FROM wadati.regions
        """
    ).fetchone() == (27, True, True, -180, 180)


def test_neighbours_share_edges_without_overlap_or_gap(module_db):
    near = module_db.execute(
        """
        SELECT a.name, b.name, ST_Touches(a.geom, b.geom) FROM wadati.regions a JOIN wadati.regions b
        ON a.region_id < b.region_id AND ST_DWithin(a.geom, b.geom, 0.4)
        """
    ).fetchall()
    assert len(near) > 15
    assert [pair for *pair, touches in near if not touches] == []
    holes = "SELECT max(ST_NumInteriorRings(geom)) FROM ST_Dump((SELECT ST_Union(geom) FROM wadati.regions))"
    assert module_db.execute(holes).fetchone() == (0,)


def test_they_cover_at_most_11_percent_of_the_earth(module_db):
    (area_m2,) = module_db.execute(
        "SELECT sum(ST_Area(ST_Segmentize(geom, 0.5)::geography)) FROM wadati.regions"
    ).fetchone()
    assert 0.05 < area_m2 / 510.07e12 <= 0.11


def test_known_earthquakes_lie_in_the_region_named_for_them(module_db):
    query = "SELECT min(name) FROM wadati.regions WHERE ST_Intersects(geom, ST_Point(%s, %s, 4326))"
    found = {
        name: (x, y, *module_db.execute(query, (x, y)).fetchone()) for name, (x, y, _) in LANDMARKS.items()
    }
    assert found == LANDMARKS


def share_inside(db, epicentres):
    regions = shapely.from_wkb(db.execute("SELECT ST_Union(geom) FROM wadati.regions").fetchone()[0])
    return shapely.intersects_xy(regions, epicentres).mean()


@pytest.mark.parametrize("agency", ["isc", "comcat", "gcmt"])
def test_they_hold_the_deep_events_of_1965_to_2012(module_db, shared_data, agency):
    with gzip.open(shared_data / f"table/{agency}_deep_1965_2012.csv.gz", "rt") as file:
        epicentres = [(float(row["longitude"]), float(row["latitude"])) for row in csv.DictReader(file)]
    assert share_inside(module_db, epicentres) >= 0.995


def test_they_hold_the_deep_events_of_later_years(module_db, shared_data):
    with gzip.open(shared_data / "ndk/gcmt_2005_2023.ndk.gz", "rt") as file:
        lines = [line for line in file.readlines()[::5] if line[5:9] >= "2013" and float(line[42:47]) >= 60]
    assert share_inside(module_db, [(float(line[34:41]), float(line[27:33])) for line in lines]) >= 0.995
