"""`wadati serve` as a process of its own on the loopback address, with other people's clients."""

import io
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
import pytest
from obspy.clients.fdsn import Client
from obspy.io.quakeml.core import _validate
from seismostats import FDSNWSEventClient

from wadati.connection import open_connection
from wadati.synthetic import write_bulletin

from support.databases import wait_until

N_EVENTS = 300
ODD_TABLE = """time,latitude,longitude,depth,mw,place,type
2015-01-01T00:00:00Z,10,179.9,10,5.0,"a|b <c> & d",quarry blast
"""


@contextmanager
def serving(cli, *options):
    with cli.start("serve", "--port", 0, *options) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            said = process.communicate(timeout=30)[1]
    assert (process.returncode, "Traceback" in said) == (0, False), said


@pytest.fixture(scope="module")
def url(module_cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    write_bulletin(folder / "a.isf", N_EVENTS - 1, start_year=2005)
    (folder / "odd.csv").write_text(ODD_TABLE)
    module_cli.ok("load", folder)
    with serving(module_cli, "--max-events", N_EVENTS) as url:
        yield url


@pytest.fixture(scope="module")
def get(url):
    with httpx.Client(base_url=f"{url}/fdsnws/event/1/", trust_env=False, timeout=60) as client:
        yield client.get


def ids(reply):
    assert reply.status_code == 200, reply.text
    return [int(line.split("|")[0]) for line in reply.text.splitlines()[1:]]


def test_obspy_gets_what_sql_gives(url, module_db):
    assert urlsplit(url).hostname == "127.0.0.1"
    client = Client(url)
    assert client.services["available_event_catalogs"] == {"catalog", "deep_catalog", "mainshocks"}
    got = [
        (origin.time.timestamp, origin.longitude, origin.depth / 1000, event.preferred_magnitude().mag)
        for event in client.get_events(mindepth=60, minmagnitude=5)
        for origin in [event.preferred_origin()]
    ]
    expected = module_db.execute(
        """SELECT date_part('epoch', time), longitude, depth_km, mw FROM wadati.catalog
           WHERE depth_km >= 60 AND mw >= 5 ORDER BY time DESC"""
    ).fetchall()
    assert len(expected) > 10
    assert got == [pytest.approx(row, abs=1e-6) for row in expected]

    (event,) = client.get_events(eventid="5", includeallorigins=True, includeallmagnitudes=True)
    reported = module_db.execute(
        "SELECT agency, coalesce(nullif(mag_type, ''), 'M'), value FROM wadati.magnitudes WHERE event_id = 5"
    )
    theirs = [one for one in event.magnitudes if one is not event.preferred_magnitude()]
    assert {(one.creation_info.agency_id, one.magnitude_type, one.mag) for one in theirs} == set(reported)
    assert (
        len(event.origins) == 1 + module_db.execute("SELECT FROM wadati.origins WHERE event_id = 5").rowcount
    )


def test_seismostats_gets_our_mw_page_by_page(url, module_db):
    client = FDSNWSEventClient(f"{url}/fdsnws/event/1/query")
    events = client.get_events(min_magnitude=5, delta_m=None, include_all_magnitudes=True, batch_size=20)
    expected = module_db.execute("SELECT mw FROM wadati.catalog WHERE mw >= 5 ORDER BY time DESC")
    assert list(events.magnitude) == pytest.approx([mw for (mw,) in expected])


@pytest.mark.parametrize(
    ("query", "condition"),
    [
        ("minlon=170&maxlon=-170", "abs(longitude) >= 170"),
        ("minlongitude=170&maxlongitude=190&maxlat=0", "abs(longitude) >= 170 AND latitude <= 0"),
        (
            "lat=-20&lon=179&minradius=3&maxradius=25",
            "ST_DistanceSphere(geom, ST_Point(179, -20, 4326)) / 111195.08 BETWEEN 3 AND 25",
        ),
        (
            "start=2008-01-01&end=2010-06-30T12:00:00.5",
            "time BETWEEN '2008-01-01' AND '2010-06-30 12:00:00.5'",
        ),
        (
            "catalog=deep_catalog&maxdepth=300",
            "event_id IN (SELECT event_id FROM wadati.deep_catalog) AND depth_km <= 300",
        ),
        (
            "magnitudetype=mB&minmag=5",
            "event_id IN (SELECT event_id FROM wadati.magnitudes WHERE mag_type = 'mB' AND value >= 5)",
        ),
        ("eventtype=quarry blast,explosion", "NOT is_earthquake"),
        ("contributor=isc", "is_earthquake"),
        ("eventid=ISC:90000007", "agency_event_id = '90000007'"),
        ("eventid=smi:local/wadati/event/7", "event_id = 7"),
    ],
)
def test_each_limit_means_what_it_does_in_sql(get, module_db, query, condition):
    expected = module_db.execute(f"SELECT event_id FROM wadati.catalog WHERE {condition} ORDER BY time")
    assert ids(get(f"query?format=text&orderby=time-asc&{query}")) == [event_id for (event_id,) in expected]


def test_everything_is_streamed_as_valid_quakeml(get):
    reply = get("query?includeallorigins=true&includeallmagnitudes=TRUE")
    assert reply.headers["transfer-encoding"] == "chunked"
    assert reply.text.count("<event ") == N_EVENTS
    assert _validate(io.BytesIO(reply.content))
    assert get("query?format=text&start=2015-01-01").text.endswith("|a b <c> & d|quarry blast\n")


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("query?minmag=11&nodata=404", 404, "No events match"),
        ("query?colour=red", 400, "no parameter 'colour'"),
        ("query?minmag=nan", 400, "minmagnitude='nan'"),
        ("query?minmag=4&minmagnitude=5", 400, "twice"),
        ("query?start=yesterday", 400, "write a time as"),
        ("query?mindepth=9&maxdepth=1", 400, "mindepth lies beyond maxdepth"),
        ("query?eventid=%00", 400, "eventid"),
        ("query?catalog=mine", 400, "deep_catalog"),
        ("query?eventid='%25s&contributor=x');--&magtype={}&nodata=404", 404, "No events match"),
        ("../../station/1/application.wadl", 404, "no such address"),
    ],
)
def test_errors_have_the_standards_form(get, path, status, cause):
    reply = get(path)
    assert (reply.status_code, reply.text[:10], cause in reply.text) == (status, f"Error {status}:", True)
    assert "Usage details are available from" in reply.text


def test_main_shocks_are_refused_until_there_are_some(get, module_db):
    assert (get("query?minmag=11").status_code, get("version").text) == (204, "1.2.0")
    refused = get("query?catalog=mainshocks")
    assert (refused.status_code, "not been declustered" in refused.text) == (503, True)
    module_db.execute("SELECT wadati.decluster()")
    expected = module_db.execute(
        "SELECT event_id FROM wadati.mainshocks ORDER BY mw DESC, time DESC LIMIT 5 OFFSET 2"
    )
    got = ids(get("query?catalog=mainshocks&format=text&orderby=magnitude&limit=5&offset=3"))
    assert got == [event_id for (event_id,) in expected]


def test_the_limits_hold_and_a_taken_port_is_named(url, module_cli, module_db_url):
    assert "Choose another --port" in module_cli("serve", "--port", urlsplit(url).port).stderr
    with (
        serving(module_cli, "--max-events", 10, "--timeout", 1.5) as small,
        httpx.Client(trust_env=False) as client,
    ):
        query = f"{small}/fdsnws/event/1/query?format=text"
        wait_until(lambda: client.get(query).status_code == 413)
        with open_connection(module_db_url) as other, other.transaction():
            other.execute("LOCK wadati.event")
            assert "No answer within 1.5 s" in client.get(query).text
        with socket.create_connection(("127.0.0.1", urlsplit(small).port)) as leaving:
            leaving.sendall(b"GET /fdsnws/event/1/query?limit=10 HTTP/1.1\r\nHost: here\r\n\r\n")
        assert len(ids(client.get(f"{query}&limit=10"))) == 10


def test_a_second_wadati_fetches_the_same_events(url, cli, db, module_db, tmp_path):
    span = ["--start", "2005-01", "--end", "2005-04", "--pause", 0, "--folder", tmp_path]
    cli.ok("fetch", "fdsn", "--base-url", url, *span)
    events = (
        "SELECT time, longitude, latitude, depth_km FROM wadati.catalog WHERE time < '2005-05-01' ORDER BY 1"
    )
    assert db.execute(events).fetchall() == module_db.execute(events).fetchall() != []


def test_fifty_clients_during_a_load_see_it_whole_or_not_at_all(get, module_cli, tmp_path):
    later = write_bulletin(
        tmp_path / "b.isf", 200, first_id=1, start_year=2020, end_year=2021, density="lean"
    )
    query = "query?format=text&start=2015-01-01"
    with module_cli.start("load", later) as load, ThreadPoolExecutor(50) as clients:
        counts = set()
        for _ in range(100):
            has_ended = load.poll() is not None
            counts |= set(clients.map(lambda _: len(ids(get(query))), range(50)))
            if has_ended:
                break
        assert load.wait() == 0
    assert counts == {1, 201}
