"""Every request here goes to a server on this machine's loopback address."""

import csv
import gzip
import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from wadati.box import Box
from wadati.fetching import download, search
from wadati.synthetic import write_bulletin

from support.agencies import ISC_BUSY, STANDARD, Reply, serving, text_of
from support.commands import Cli

# None in February, and one on the boundary between two pieces.
TIMES = [datetime(2001, 1, day, 12) for day in range(1, 32)] + [
    datetime(2001, 3, 31, 23, 59, 59),
    datetime(2001, 4, 1),
    datetime(2001, 4, 30, 23, 59, 59),
]
PERIOD = ["--start", "2001", "--end", "2001-04"]
EVENT_NUMBER = re.compile(r'(?:Event +|"id": "us|/xyz)(\d+)')


@pytest.fixture
def agencies():
    with serving() as server:
        server.times = TIMES
        yield server


@pytest.fixture
def fetch(agencies, tmp_path):
    def run(*arguments, db=None):
        options = ["--base-url", agencies.url, "--folder", tmp_path / "kept", "--pause", "0"]
        return Cli(db, no_proxy="*")("fetch", *options, *arguments, *([] if db else ["--no-load"]))

    return run


def fetched_text(result):
    assert result.returncode == 0, result.stderr
    return "".join(map(text_of, result.stdout.splitlines()))


def has_every_event(result):
    return set(map(int, EVENT_NUMBER.findall(fetched_text(result)))) == set(range(1, len(TIMES) + 1))


@pytest.mark.parametrize("service", ["isc", "usgs", "fdsn"])
@pytest.mark.parametrize("limit", [20_000, 5])
def test_every_event_arrives_and_a_second_run_asks_nothing(fetch, agencies, service, limit):
    agencies.limit = limit
    first = fetch(service, *PERIOD)
    assert has_every_event(first)
    assert (len(agencies.requests) == {"isc": 4, "usgs": 7, "fdsn": 5}[service]) == (limit == 20_000)
    agencies.requests.clear()
    assert fetch(service, *PERIOD).stdout == first.stdout
    assert not agencies.requests
    assert fetch(service, *PERIOD, "--again").stdout == first.stdout
    assert agencies.requests


@pytest.mark.parametrize("service", ["isc", "usgs"])
def test_a_reply_of_just_the_largest_size_is_not_trusted(fetch, monkeypatch, service):
    monkeypatch.setattr(search, "MOST_EVENTS", 31)
    result = fetch(service, *PERIOD)
    assert has_every_event(result)
    assert "2001-01-01_2001-01-16T120000" in result.stdout


@pytest.mark.parametrize(("service", "request_number"), [("isc", 1), ("usgs", 1), ("usgs", 2), ("fdsn", 2)])
@pytest.mark.parametrize(
    "fault",
    [
        lambda _: Reply(ISC_BUSY),
        lambda _: Reply(b""),
        lambda _: Reply(b"Service Unavailable", 503),
        lambda reply: Reply(reply.body[:1000]),
        lambda reply: Reply(reply.body, headers=[("Content-Length", "999999")]),
        lambda reply: Reply(gzip.compress(reply.body)[:-20]),
    ],
    ids=["busy page", "blank", "503", "cut off", "connection lost", "cut-off gzip"],
)
def test_a_spoilt_reply_is_asked_for_again(fetch, agencies, service, request_number, fault):
    agencies.faults = {request_number: fault}
    result = fetch(service, *PERIOD)
    assert has_every_event(result)
    assert result.stderr.count("Trying again") == 1


def test_waits_double_and_respect_retry_after(fetch, agencies, monkeypatch):
    waits = []
    monkeypatch.setattr(download.time, "sleep", waits.append)
    agencies.faults = dict.fromkeys([1, 2, 3], lambda _: Reply(ISC_BUSY))
    agencies.faults[4] = lambda _: Reply(b"", 429, [("Retry-After", "300")])
    assert fetch("isc", "--start", "2001", "--end", "2001-02", "--pause", "2").returncode == 0
    assert waits == [10, 20, 40, 300, 2]


def test_an_interrupted_fetch_goes_on_where_it_stopped(fetch, agencies):
    agencies.faults = dict.fromkeys([3, 4], lambda _: Reply(ISC_BUSY))
    result = fetch("isc", *PERIOD, "--tries", "2")
    assert result.returncode == 1
    assert "ISC is busy" in result.stderr
    assert has_every_event(fetch("isc", *PERIOD))
    assert [query["start_month"] for _, query in agencies.requests] == list("123334")


@pytest.mark.parametrize(
    ("service", "reply"),
    [
        ("isc", Reply(b"<p>The search could not be run due to problems: bad depth</p>")),
        ("usgs", Reply(b"Error 400: bad depth", 400)),
    ],
)
def test_a_refusal_is_quoted_and_not_repeated(fetch, agencies, service, reply):
    agencies.faults = {1: lambda _: reply}
    result = fetch(service, *PERIOD)
    assert (result.returncode, len(agencies.requests)) == (1, 1)
    assert "bad depth" in result.stderr


def test_halving_has_an_end(fetch, agencies):
    agencies.limit = 0
    assert "does not give all events" in fetch("usgs", *PERIOD).stderr


def test_a_recent_piece_is_downloaded_again(fetch, agencies):
    yesterday = f"{datetime.now(UTC) - timedelta(days=1):%Y-%m-%d}"
    for _ in range(2):
        assert "no events" in fetch("usgs", "--start", yesterday, "--end", yesterday).stderr
    assert len(agencies.requests) == 2


@pytest.mark.parametrize(
    ("service", "names"),
    [
        ("isc", "min_dep max_dep min_mag max_mag left_lon bot_lat right_lon top_lat"),
        (
            "usgs",
            "mindepth maxdepth minmagnitude maxmagnitude minlongitude minlatitude maxlongitude maxlatitude",
        ),
    ],
)
def test_filters_reach_the_service_and_have_files_of_their_own(fetch, agencies, service, names):
    month = ["--start", "2001-01", "--end", "2001-01"]
    fetch(service, *month)
    agencies.requests.clear()
    limits = ["--min-depth", 0, "--max-depth", 700, "--min-mag", 4.5, "--max-mag", 9]
    fetch(service, *month, *limits, "--box", "170,-30,-170,-10")
    queries = [query for _, query in agencies.requests if query.get("format") != "csv"]
    assert [[float(query[name]) for name in names.split()] for query in queries] == [
        [0, 700, 4.5, 9, 170, -30, 180, -10],
        [0, 700, 4.5, 9, -180, -30, -170, -10],
    ]


@pytest.mark.parametrize(
    ("text", "longitudes"),
    [
        ("170,0,190,1", [(170, 180), (-180, -170)]),
        ("180,0,190,1", [(-180, -170)]),
        ("170,0,-180,1", [(170, 180)]),
        ("0,0,360,1", [(-180, 180)]),
        ("350,0,10,1", [(-10, 10)]),
    ],
)
def test_a_box_in_either_convention(text, longitudes):
    assert [(side.west, side.east) for side in Box.parse(text).sides()] == longitudes


@pytest.mark.parametrize(
    "arguments",
    [
        "isc --start 2001-13",
        "isc --start 11/03/2001",
        "isc --start 2002 --end 2001",
        "isc --start 2999",
        "isc --start 2001 --box 1,2,3",
        "isc --start 2001 --box 0,10,5,-10",
        "isc --start 2001 --box 180,0,-180,10",
        "isc --start 2001 --min-depth 100 --max-depth 50",
        "isc --start 2001 --min-mag nan",
        "isc --start 2001 --base-url 127.0.0.1",
        "gcmt --start 2001 --min-depth 0",
        "ingv --start 2001 --agency=",
    ],
)
def test_wrong_usage_asks_nothing(fetch, agencies, arguments):
    assert (fetch(*arguments.split()).returncode, agencies.requests) == (2, [])


@pytest.fixture
def ndk(tmp_path):
    def write(first, last):
        return write_bulletin(
            tmp_path / "x.ndk", 300, format="ndk", start_year=first, end_year=last
        ).read_bytes()

    return write


def dates(text):
    return [line[5:15] for line in text.splitlines()[::5]]


@pytest.mark.parametrize("name", ["jan76_dec20.ndk.gz", "jan76_dec25.ndk.gz", "jan76_dec24.ndk"])
def test_gcmt_archives_are_found_and_cut_to_the_period(fetch, agencies, ndk, name):
    archive = ndk(1976, 2020)
    agencies.files = {name: gzip.compress(archive)}
    agencies.faults = {1: lambda _: Reply(archive[: 81 * 7])}
    expected = [date for date in dates(archive.decode()) if "1990/06" < date < "2013"]
    assert 0 < len(expected) < len(dates(archive.decode()))
    assert dates(fetched_text(fetch("gcmt", "--start", "1990-06", "--end", "2012"))) == expected
    agencies.requests.clear()
    assert (fetch("gcmt", "--start", "1980", "--end", "2000").returncode, agencies.requests) == (0, [])


def test_gcmt_months_begin_where_its_archive_ends(fetch, agencies, ndk):
    assert "no archive" in fetch("gcmt", "--start", "1990", "--end", "1990").stderr
    agencies.files = {"jan76_dec23.ndk.gz": ndk(2022, 2023), "NEW_MONTHLY/2024/jan24.ndk": ndk(2024, 2025)}
    files = fetch("gcmt", "--start", "2022", "--end", "2024-01").stdout.splitlines()
    assert [file.rpartition("/")[2][:11] for file in files] == ["jan76_dec23", "jan24.ndk.g"]


def test_gcmt_before_1976_and_after_2020(fetch, agencies, ndk):
    early = ndk(1976, 1990).replace(b" 198", b" 196")
    names = ["PRE1976/deep_1962-1976.ndk", "PRE1976/intdep_1962-1975.ndk", "NEW_MONTHLY/2021/feb21.ndk"]
    agencies.files = dict.fromkeys(names, early)
    found = dates(fetched_text(fetch("gcmt", "--start", "1900", "--end", "1975")))
    assert found
    assert max(found) < "1976"
    assert fetch("gcmt", "--start", "2021-02", "--end", "2021-02").stdout.endswith("feb21.ndk.gz\n")


def test_a_missing_gcmt_month_is_an_error_unless_it_is_recent(fetch):
    assert fetch("gcmt", "--start", "2021-01", "--end", "2021-01").returncode == 1
    result = fetch("gcmt", "--start", f"{datetime.now(UTC):%Y-%m}")
    assert result.returncode == 0
    assert "not yet published" in result.stderr


def test_what_is_fetched_is_loaded_once(fetch, db, db_url, tmp_path):
    for service in ("isc", "usgs", "isc"):
        result = fetch(service, *PERIOD, "--json", db=db_url)
        assert result.returncode == 0, result.stderr
    assert {file["status"] for file in json.loads(result.stdout)["files"]} == {"unchanged"}
    Cli(db_url).ok("load", tmp_path / "kept")
    times = db.execute("SELECT time AT TIME ZONE 'UTC' FROM wadati.catalog ORDER BY 1").fetchall()
    assert times == [(time,) for time in TIMES]
    assert fetch("isc", "--start", "1999-01", "--end", "1999-01", db=db_url).returncode == 0


def test_usgs_magnitudes_have_their_authors_and_deleted_events_leave(fetch, agencies, db, db_url):
    days = ["--start", "2001-01-01", "--end", "2001-01-03"]
    assert fetch("usgs", *days, db=db_url).returncode == 0
    authors = db.execute("SELECT lower(agency) FROM wadati.magnitude ORDER BY report_id").fetchall()
    assert authors == [("us",), ("gcmt",), ("us",)]
    assert db.execute("SELECT FROM wadati.event_ids WHERE agency_event_id = 'ak2'").rowcount == 1
    agencies.deleted = {3}
    assert fetch("usgs", *days, "--again", db=db_url).returncode == 0
    assert db.execute("SELECT agency_event_id FROM wadati.catalog ORDER BY 1").fetchall() == [
        ("us1",),
        ("us2",),
    ]


def test_a_magnitude_that_changed_between_the_replies_gets_no_wrong_author(fetch, agencies):
    agencies.faults = {2: lambda reply: Reply(reply.body.replace(b"5,mb,us2,", b"5.4,mwc,us2,"))}
    result = fetch("usgs", "--start", "2001-01", "--end", "2001-01")
    assert "gcmt" not in fetched_text(result)
    assert "1 magnitudes changed" in result.stderr


ALL = {"includeallorigins": "false", "includeallmagnitudes": "false"}


@pytest.mark.parametrize(
    ("offered", "refused", "asked"),
    [
        (STANDARD | ALL, set(), {"minmagnitude", *ALL}),
        (STANDARD, set(), {"minmagnitude"}),
        (None, set(), {"minmagnitude"}),
        (STANDARD | ALL, {"includeallorigins"}, {"minmagnitude", "includeallmagnitudes"}),
        ({"starttime": "", "endtime": "", "minmag": ""}, set(), {"minmag"}),
        ({"starttime": "", "endtime": ""}, set(), set()),
    ],
)
def test_an_fdsn_service_is_asked_only_for_what_it_offers(fetch, agencies, offered, refused, asked):
    agencies.offered, agencies.refused = offered, refused
    result = fetch("fdsn", *PERIOD, "--min-mag", 4)
    assert has_every_event(result)
    assert agencies.requests[-1][1].keys() == {"starttime", "endtime", *asked}
    assert ("does not offer minmagnitude" in result.stderr) == (not asked)


def test_a_service_that_stops_at_its_limit_without_a_word(fetch, agencies):
    agencies.offered, agencies.limit, agencies.truncates = STANDARD | {"limit": "7"}, 7, True
    assert has_every_event(fetch("fdsn", *PERIOD))


def test_geonet_is_asked_for_the_bounds_themselves(fetch, agencies):
    fetch("geonet", *PERIOD, "--min-mag", 4, "--max-depth", 600)
    query = agencies.requests[-1][1]
    assert (query["minmagnitude"], query["maxdepth"]) == ("3.999999", "600.000001")


def test_each_fdsn_service_has_its_own_pieces(fetch, agencies):
    assert has_every_event(fetch("fdsn", *PERIOD, "--base-url", f"{agencies.url}/fdsnws/event/1/query"))
    assert "before /fdsnws" in fetch("fdsn", *PERIOD, "--base-url", f"{agencies.url}/other").stderr
    assert Cli(None)("fetch", "fdsn", *PERIOD, "--no-load").returncode == 2


def test_a_named_service_is_loaded_as_its_agency(fetch, agencies, db, db_url):
    agencies.offered = STANDARD | ALL
    assert fetch("noa", "--start", "2001-03", "--end", "2001-04", db=db_url).returncode == 0
    assert db.execute("SELECT DISTINCT catalogue FROM wadati.reports").fetchall() == [("ATH",)]  # its alias
    assert db.execute("SELECT FROM wadati.catalog").rowcount == 3
    assert db.execute("SELECT DISTINCT mag_type FROM wadati.magnitudes").rowcount == 2


def test_a_real_comcat_csv_gives_its_authors(fetch, agencies, shared_data):
    table = text_of(shared_data / "comcat/philippines_2000_2023.csv.gz").splitlines(keepends=True)
    table = table[:1] + table[1::20]
    rows = list(csv.DictReader(table))
    features = [
        {"id": row["id"], "properties": {name: row[name] for name in ("mag", "magType")}} for row in rows
    ]
    replies = [json.dumps({"features": features}), "".join(table)]
    agencies.faults = {1: lambda _: Reply(replies[0].encode()), 2: lambda _: Reply(replies[1].encode())}
    joined = json.loads(fetched_text(fetch("usgs", "--start", "2001-01", "--end", "2001-01")))["features"]
    assert [each["properties"]["magSource"] for each in joined] == [row["magSource"] for row in rows]


@pytest.mark.parametrize(
    ("service", "name", "n_requests"),
    [("isc", "isf/saved_page_2010.html", 1), ("fdsn", "quakeml/isc_2004_12_26.xml", 2)],
)
def test_a_real_reply_is_kept_as_it_came(fetch, agencies, shared_data, service, name, n_requests):
    agencies.faults = {n_requests: lambda _: Reply((shared_data / name).read_bytes())}
    result = fetch(service, "--start", "2010-02", "--end", "2010-02")
    assert (fetched_text(result), len(agencies.requests)) == ((shared_data / name).read_text(), n_requests)


def test_a_real_gcmt_archive_is_cut_to_the_period(fetch, agencies, shared_data):
    lines = text_of(shared_data / "ndk/gcmt_2005_2023.ndk.gz").splitlines(keepends=True)
    year = "".join("".join(lines[n : n + 5]) for n in range(0, len(lines), 5) if lines[n][5:9] == "2011")
    agencies.files = {"jan76_dec20.ndk.gz": gzip.compress(year.encode(), 1)}
    expected = re.findall(r"(?m)^.{5}(2011/03/\d\d)", year)
    assert len(expected) > 300
    assert dates(fetched_text(fetch("gcmt", "--start", "2011-03", "--end", "2011-03"))) == expected
