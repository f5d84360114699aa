"""The synthetic bulletin, as ObsPy reads it."""

import csv
import gzip
from importlib import resources

import numpy as np
import obspy
import pytest
import shapely
from obspy.geodetics import locations2degrees
from obspy.io.quakeml.core import _validate

from wadati.synthetic import write_bulletin
from wadati.synthetic.agencies import ISC, NEIC, solve
from wadati.synthetic.earthquakes import Scenario, earthquakes, year_of
from wadati.synthetic.slabs import RIDGES

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
N = 120


@pytest.fixture(scope="module")
def bulletin(tmp_path_factory):
    path = write_bulletin(tmp_path_factory.mktemp("synthetic") / "bulletin.isf", N, 7)
    return obspy.read_events(str(path), format="IMS10BULLETIN")


@pytest.fixture(scope="module")
def quakes():
    return next(earthquakes(Scenario(10_000, 3)))


def test_obspy_reads_the_prime_origins_that_were_drawn(bulletin):
    drawn = solve(ISC, next(earthquakes(Scenario(N, 7))))
    primes = [event.preferred_origin() for event in bulletin]
    assert "Synthetic" in bulletin.description
    assert {origin.creation_info.author for origin in primes} == {"ISC"}
    assert [origin.time.datetime for origin in primes] == drawn.time.tolist()
    assert [origin.longitude for origin in primes] == pytest.approx(drawn.longitude, abs=1e-4)
    assert [origin.depth / 1000 for origin in primes] == pytest.approx(drawn.depth_km, abs=0.051)
    comments = " ".join(c.text for event in bulletin for origin in event.origins for c in origin.comments)
    assert all(word in comments for word in ("pP_DEPTH=", "#CENTROID", "#MOMTENS"))


@pytest.mark.parametrize(("density", "origins", "magnitudes"), [("dense", 6, 12), ("lean", 2, 3)])
def test_density(tmp_path, density, origins, magnitudes):
    text = write_bulletin(tmp_path / "b.isf", 2000, density=density).read_text()
    assert text.count(" m i se ") / 2000 == pytest.approx(origins, rel=0.1)
    assert sum(line[10:15] == " 0.1 " for line in text.splitlines()) / 2000 == pytest.approx(
        magnitudes, rel=0.1
    )


def test_the_seed_decides_every_byte(tmp_path):
    first, again, other = (write_bulletin(tmp_path / "b.isf.gz", 50, seed).read_bytes() for seed in (1, 1, 2))
    assert first == again != other
    assert gzip.decompress(first).endswith(b"STOP\n")


def test_batches_keep_ids_and_times_in_order():
    batches = list(earthquakes(Scenario(25_000, 1, first_id=500, start_year=2001, end_year=2002)))
    times = np.concatenate([solve(ISC, batch).time for batch in batches])
    assert np.concatenate([batch.event_id for batch in batches]).tolist() == list(range(500, 25_500))
    assert (times[1:] >= times[:-1]).all()
    assert (str(times[0])[:10], str(times[-1])[:10]) == ("2001-01-01", "2002-12-31")


def test_slab_events_lie_in_the_regions_and_ridge_events_outside(quakes):
    regions = shapely.from_geojson((resources.files("wadati.schema") / "data/regions.geojson").read_bytes())
    inside = np.array(
        [shapely.contains_xy(region, quakes.longitude, quakes.latitude) for region in regions.geoms]
    )
    on_ridge = np.isin(quakes.place, list(RIDGES))
    assert inside.any(axis=1).all()
    assert (inside.any(axis=0) == ~on_ridge).all()
    assert (quakes.depth_km[on_ridge] > 60).all()
    assert (quakes.depth_km < 60).mean() == pytest.approx(0.2, abs=0.02)


def test_sizes_follow_gutenberg_richter_and_detection_improves(quakes):
    complete = quakes.mw[quakes.mw >= 5.2]
    assert np.log10(np.e) / (complete.mean() - 5.2) == pytest.approx(1, abs=0.07)  # Aki (1965)
    year = year_of(quakes.time_ms)
    assert np.median(quakes.mw[year < 1975]) - np.median(quakes.mw[year > 2003]) > 0.5


def test_agencies_errors_correlate(quakes):
    mb = [solve(agency, quakes).magnitudes["mb"] for agency in (ISC, NEIC)]
    errors = [values - np.polyval(np.polyfit(quakes.mw, values, 3), quakes.mw) for values in mb]
    assert 0.5 < np.corrcoef(errors)[0, 1] < 0.75


def test_comcat_lists_the_same_earthquakes_with_its_own_errors(tmp_path, bulletin):
    with write_bulletin(tmp_path / "b.csv", N, 7, format="comcat").open() as file:
        rows = list(csv.DictReader(file))
    for row, event in zip(rows, bulletin, strict=True):
        prime = event.preferred_origin()
        position = float(row["latitude"]), float(row["longitude"])
        assert abs(obspy.UTCDateTime(row["time"]) - prime.time) < 5
        assert 0 < locations2degrees(*position, prime.latitude, prime.longitude) < 0.5


def test_ndk_carries_the_moments_of_the_bulletin(tmp_path, bulletin):
    events = obspy.read_events(str(write_bulletin(tmp_path / "b.ndk", N, 7, format="ndk")))
    pairs = [
        (magnitude.mag, twin.preferred_magnitude().mag)
        for event, twin in zip(bulletin, events, strict=True)
        for magnitude in event.magnitudes
        if magnitude.creation_info.author == "GCMT"
    ]
    assert len(pairs) > 5
    assert np.abs(np.diff(pairs)).max() < 0.06


def test_quakeml_is_valid_and_holds_the_bulletin(tmp_path, bulletin):
    path = str(write_bulletin(tmp_path / "b.xml", N, 7, format="quakeml"))
    assert _validate(path)
    for event, twin in zip(bulletin, obspy.read_events(path), strict=True):
        assert twin.preferred_origin().time == event.preferred_origin().time
        assert [m.mag for m in twin.magnitudes] == [m.mag for m in event.magnitudes]
