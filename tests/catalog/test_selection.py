"""One selection, in SQL and on the command line."""

import csv
import json
import re
import zipfile

import psycopg
import pytest
from lxml import etree

from wadati.report.content import read_content
from wadati.selection import Selection

# Days apart, so that none is merged. The second is an aftershock of the first, and the last has no Mw.
EVENTS = """id,time,latitude,longitude,depth,mag,magType
tonga,2010-01-01T00:00:00Z,-20,-179.9,550,7.0,mww
fiji,2010-01-09T00:00:00Z,-20,179.9,560,5.0,mww
japan,2011-06-01T00:00:00Z,38,141,80,6.0,mww
crust,2012-12-31T23:00:00Z,36,138,10,6.5,mww
ridge,2013-01-01T00:00:00Z,0,-25,10,5.5,mww
local,2014-01-01T00:00:00Z,36,138,100,3.0,md
"""


@pytest.fixture(scope="module")
def db(module_db, module_cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("selection") / "events.csv"
    path.write_text(EVENTS)
    module_cli.ok("load", path, "--agency", "NEIC")
    module_cli.ok("decluster", "--all")
    return module_db


def selected(db, selection):
    query = f"SELECT string_agg(agency_event_id, ' ' ORDER BY time) FROM wadati.select_events({selection})"
    return db.execute(query).fetchone()[0] or ""


@pytest.mark.parametrize(
    ("options", "arguments", "expected"),
    [
        ("--all", "", "tonga fiji japan crust ridge local"),
        ("", "deep_only => true", "tonga fiji japan"),
        ("--box 179,-21,-179,-19", "box => '{179,-21,181,-19}'", "tonga fiji"),
        ("--box 180.1,-20,190,0", "box => '{-179.9,-20,-170,0}'", "tonga"),
        ("--all --box -179,-90,179,90", "box => '{-179,-90,179,90}'", "japan crust ridge local"),
        (
            "--region japan --region tonga-kermadec",
            "'{JAPAN,Tonga–Kermadec}', deep_only => true",
            "tonga fiji japan",
        ),
        (
            "--all --start 2011 --end 2012",
            "start_time => '2011-06-01Z', end_time => '2012-12-31 23:00Z'",
            "japan crust",
        ),
        (
            "--all --min-depth 80 --max-depth 550",
            "min_depth_km => 80, max_depth_km => 550",
            "tonga japan local",
        ),
        ("--all --min-mw 5.5 --max-mw 6.5", "min_mw => 5.5, max_mw => 6.5", "japan crust ridge"),
        ("--mainshocks", "mainshocks_only => true, deep_only => true", "tonga japan"),
    ],
)
def test_the_command_line_and_sql_choose_alike(db, module_cli, options, arguments, expected):
    assert selected(db, f"wadati.selection({arguments})") == expected
    result = module_cli("export", "-", *options.split())
    assert [row["agency_event_id"] for row in csv.DictReader(result.stdout.splitlines())] == expected.split()
    assert ("Shallow events are left out" in result.stderr) == ("--all" not in options)


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ({"min_depth": 60}, "is not a selection"),
        (["min_mw"], "is not a selection"),
        ({"box": [0, 0, 10]}, "four numbers"),
        ({"box": [0, 100, 10, 120]}, "south must be between"),
        ({"min_mw": 6, "max_mw": 5}, "leaves no events"),
        ({"min_mw": "NaN"}, "NaN"),
        ({"min_mw": "5 OR true"}, "invalid input"),
        ({"regions": ["Japan') OR true --"]}, "no region"),
        ({"classes": ["crustal"]}, "slabs load"),
    ],
)
def test_a_faulty_selection_is_refused(db, selection, message):
    with pytest.raises(psycopg.Error, match=message):
        db.execute("SELECT wadati.select_events(%s)", [json.dumps(selection)])


def test_the_statistics_keep_to_deep_events_unless_the_selection_says_otherwise(db):
    query = "SELECT n_events FROM wadati.region_summary(selection => %s) WHERE region = 'Japan'"
    assert db.execute(query, ['{"min_mw": 6}']).fetchall() == [(1,)]
    assert db.execute(query, ['{"min_mw": 6, "deep_only": false}']).fetchall() == [(2,)]


@pytest.mark.parametrize(
    ("limit", "index"),
    [("box => '{179,-21,-179,-19}'", "event_geom"), ("start_time => '2014-01-01Z'", "event_time")],
)
def test_a_limit_can_use_an_index(db, limit, index):
    ((condition,),) = db.execute(f"SELECT wadati._selection_condition(wadati.selection({limit}))")
    with db.transaction():
        db.execute("SET LOCAL enable_seqscan = off")
        assert index in str(db.execute(f"EXPLAIN SELECT FROM wadati.event WHERE {condition}").fetchall())


def test_a_run_keeps_its_selection_and_a_report_finds_it(db, module_cli, tmp_path):
    limits = ["--all", "--region", "japan", "--end", "2014", "--min-mw", "6.2"]
    run = json.loads(module_cli.ok("completeness", *limits, "--json"))
    assert (run["n_events"], run["n_without_mw"], run["parameters"]["region"]) == (1, 1, "Japan")
    assert "all events in Japan, to 2014-12-31, Mw from 6.2" in module_cli.ok("completeness", "--list")
    digest = "SELECT wadati._run_events_digest(%s) = md5('1356994800.000000 138 36 6.500000')"
    assert db.execute(digest, [run["run_id"]]).fetchone() == (True,)

    module_cli.ok("report", tmp_path / "japan.html", *limits)
    page = (tmp_path / "japan.html").read_text()
    assert f"From stored run {run['run_id']}" in page
    assert "<b>1</b>events in all" in page
    assert read_content(db, Selection(regions=("Japan",))).run_id is None


def test_a_qgis_project_keeps_to_the_selection_and_opens_on_it(db, module_cli, tmp_path):
    module_cli.ok("qgis", tmp_path / "fiji.qgz", "--box", "179,-21,-179,-19", "--region", "tonga-kermadec")
    with zipfile.ZipFile(tmp_path / "fiji.qgz") as archive:
        project = etree.fromstring(archive.read("wadati.qgs"))
    [source] = project.xpath("//maplayer[layername='All events']/datasource/text()")
    query = re.sub(r"\\(.)", r"\1", re.search(r'table="(.*)" \(geom\)', source)[1])
    assert db.execute(f"SELECT count(*) FROM {query} AS layer").fetchone() == (2,)
    extent = project.find(".//DefaultViewExtent").attrib
    assert 0 < float(extent["xmax"]) - float(extent["xmin"]) < 500_000


def test_pairs_of_magnitudes_keep_to_the_selection(db):
    query = "SELECT x FROM wadati.magnitude_pairs('NEIC', max_depth_km => 555, selection => %s) ORDER BY x"
    limits = {"max_depth_km": 600, "min_depth_km": 50}
    assert db.execute(query, [json.dumps(limits)]).fetchall() == [(6.0,), (7.0,)]
    assert db.execute(query, [json.dumps(limits | {"box": [170, -30, 190, 0]})]).fetchall() == [(7.0,)]
