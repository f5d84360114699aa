"""Merging, measured on real catalogues."""

import gzip
import json

import pytest


def rows_near(source, times, column=1):
    """The header and the rows in the same hours as `times`. The others could match nothing."""
    header, *rows = gzip.decompress(source.read_bytes()).decode().splitlines()
    return [header, *(row for row in rows if row.split(",")[column][:13] in times)]


def hours_around_reports(bench):
    query = """
        SELECT DISTINCT to_char(time + shift * interval '5 minutes', 'YYYY-MM-DD HH24')
        FROM wadati.reports, unnest(ARRAY[-1, 1]) AS shift
    """
    return {hour for (hour,) in bench.rows(query)}


def test_precision_and_recall_with_the_ids_hidden(bench, shared_data):
    bench.load(shared_data / "iscgem/main_1900_2009.csv.gz")
    header, *rows = rows_near(shared_data / "table/isc_deep_1965_2012.csv.gz", hours_around_reports(bench))
    bench.load(
        bench.write("csv", "\n".join([header, *(f"x{row}" for row in rows), ""])), "--agency", "HIDDEN"
    )
    query = "SELECT event_id, ltrim(agency_event_id, 'x') FROM wadati.reports WHERE catalogue = %s"
    gem, hidden = (dict(bench.rows(query, catalogue)) for catalogue in ("ISC-GEM", "HIDDEN"))
    linked = gem.keys() & hidden.keys()
    n_right = sum(gem[event_id] == hidden[event_id] for event_id in linked)
    n_true = len(set(gem.values()) & set(hidden.values()))
    assert n_true == 3756
    assert n_right == n_true
    assert len(linked) - n_right <= 4


@pytest.mark.parametrize("order", [(21, 31), (31, 21)])
def test_overlapping_comcat_months(bench, shared_data, order):
    newest = {}
    for day in order:
        path = bench.load(shared_data / f"comcat/month_2014_03_{day}.geojson")
        for feature in json.loads(path.read_text())["features"]:
            versions = [
                newest.get(alias, feature) for alias in feature["properties"]["ids"].strip(",").split(",")
            ]
            latest = max(feature, *versions, key=lambda version: version["properties"]["updated"])
            for version in (feature, *versions):
                newest.update(dict.fromkeys(version["properties"]["ids"].strip(",").split(","), latest))
    expected = {feature["id"]: feature["properties"]["mag"] for feature in newest.values()}
    query = "SELECT agency_event_id, value FROM wadati.catalog JOIN wadati.magnitudes USING (event_id)"
    assert sorted(bench.rows(query)) == sorted(expected.items())


def test_one_bulletin_in_two_formats_is_one_catalogue(bench, shared_data):
    bench.load(shared_data / "isf/italy_2012_12.isf")
    before = bench.snapshot()
    bench.load(shared_data / "isc_csv/italy_2012_12.csv")
    assert bench.snapshot() == before
