"""wadati rates and activity_rates(), on a made-up subduction zone under the date line."""

import json
import os
import subprocess

import numpy as np
import psycopg
import pytest
from lxml import etree

from support.commands import Cli
from support.gutenberg_richter import write_table
from support.slabs import load_plane, ndk

ERAS = [(1970, 1989, 100, 5.5), (1990, 2009, 1000, 4.5)]  # 50 a year of Mw 4.45 and more
TONGA = "Tonga–Kermadec"
NAMESPACES = {"n": "http://openquake.org/xmlns/nrml/0.5", "gml": "http://www.opengis.net/gml"}


@pytest.fixture(scope="module")
def cli(module_cli, module_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rates")
    (folder / "normal.ndk").write_text(ndk(0, -178.0, 10, (30, 60, -90)))
    module_cli.ok(
        "load",
        write_table(folder / "slab.csv", ERAS, depth_km=(180, 200)),
        write_table(folder / "crust.csv", [(1990, 2009, 200, 4.5)], depth_km=(5, 25), seed=1),
        write_table(
            folder / "few.csv", [(1990, 2009, 8, 4.5)], centre=(168, -16), depth_km=(180, 200), seed=2
        ),
        folder / "normal.ndk",
    )
    load_plane(module_db)
    return module_cli


def zones(cli, *options):
    return json.loads(cli.ok("rates", "--json", *options))["zones"]


def test_each_region_and_class_has_its_table_and_line(cli):
    small, crustal, in_slab = zones(cli, "--all", "--end", 2009)
    assert [(zone["region"], zone["tectonic_class"]) for zone in (crustal, in_slab)] == [
        (TONGA, "crustal"),
        (TONGA, "in_slab"),
    ]
    table = [value for period in in_slab["completeness"] for value in (period["first_year"], period["mw"])]
    assert table == pytest.approx([1970, 5.6, 1990, 4.5], abs=0.11)
    assert in_slab["b"] == pytest.approx(1, abs=2 * in_slab["b_sigma"])
    assert 10 ** (in_slab["a"] - in_slab["b"] * 4.45) == pytest.approx(50, rel=0.07)
    assert in_slab["yearly_rate_low"] < 50 * 10**-1.55 < in_slab["yearly_rate_high"]
    assert (small["region"], small["completeness_basis"], small["b"]) == ("Vanuatu", "borrowed", None)
    assert "nearest" in small["notes"][0]
    assert all((zone["mmax"] is None) == bool(zone["mmax_note"]) for zone in (small, crustal, in_slab))


def test_the_selection_sets_the_years_and_the_lowest_magnitude(cli, module_db):
    [zone] = zones(cli, "--pooled", "--start", "1995-07-02T12:00", "--end", 2004, "--min-mw", 4.8)
    [(n,)] = module_db.execute(
        "SELECT count(*) FROM wadati.deep_catalog"
        " WHERE mw >= 4.8 AND time BETWEEN '1995-07-02 12:00Z' AND '2005-01-01Z'"
    )
    assert zone["completeness"] == [{"first_year": 1995, "last_year": 2004, "mw": 4.8, "years": 9.5, "n": n}]
    assert zone["n_events"] == zone["n"] == n


def test_another_agencys_mw_is_corrected_for_its_scatter_and_not_for_its_unknown_bias(db_url, tmp_path):
    # The same magnitudes in two places, with and without a stated error. `global` gives σ = 0.2 to both.
    cli = Cli(db_url)
    cli.ok("recipe", "use", "global")
    for centre, heading, error in (((168, -16), "", ""), ((180, -21), ",mag_error", ",0.2")):
        table = write_table(tmp_path / f"{centre[0]}.csv", [(1990, 2009, 200, 4.5)], centre)
        table.write_text(
            table.read_text().replace("GCMT", "XYZ" + error).replace("agency", "agency" + heading)
        )
        cli.ok("load", table)
    plain, stated = zones(cli, "--complete", "1990:4.5", "--b-prior", 1, "--b-prior-sigma", 0.001)
    surplus = np.exp(np.log(10) ** 2 * (0.2**2 - 0.1**2) / 2)
    assert plain["yearly_rate"] / stated["yearly_rate"] == pytest.approx(surplus, abs=0.01)
    assert plain["max_mw_sigma"] == pytest.approx(0.2)


def test_a_table_can_be_given_in_three_ways(cli, module_db, tmp_path):
    (tmp_path / "table.csv").write_text("zone,year,mw\ntonga-kermadec,1975,5.6\ntonga-kermadec,1992,4.7\n")
    [typed] = zones(cli, "--region", TONGA, "--complete", "1992:4.7", "--complete", "1975:5.6")
    other, from_file = zones(cli, "--complete-file", tmp_path / "table.csv")
    [(b,)] = module_db.execute(
        "SELECT b FROM wadati.activity_rates(%s, complete => '{1975:5.6,1992:4.7}')", [TONGA]
    )
    assert typed == from_file
    assert (typed["b"], typed["completeness_basis"], other["completeness_basis"]) == (b, "given", "borrowed")


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--complete", "5.5:1964"], 2, "is not YEAR:MW"),
        (["--b-prior-sigma", 0.1], 2, "needs --b-prior"),
        (["--pooled", "--nrml", "x.xml"], 2, "drop --pooled"),
        (["--nrml", "bulletin.isf"], 1, "must end in .xml"),
        (["--b-prior", "nan"], 1, "b_prior must be from"),
        (["--region", "Japan"], 1, "give --all"),
    ],
)
def test_a_refusal_gives_the_remedy(cli, options, status, message):
    result = cli("rates", *options)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr


def test_a_misspelt_region_in_a_table_is_refused(cli, module_db):
    rows = json.dumps([{"region": "Tongo", "first_year": 1990, "mw": 5}])
    with pytest.raises(psycopg.Error, match="Tongo"):
        module_db.execute("SELECT * FROM wadati.activity_rates(completeness => %s)", [rows])


@pytest.fixture(scope="module")
def source_model(cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("nrml") / "sources.xml"
    result = cli("rates", "--region", TONGA, "--box", "178,-23,-177,-19", "--nrml", path, "--json")
    assert "no interface faults" in result.stderr
    return path, json.loads(result.stdout)["zones"]


def test_the_source_model_has_each_zones_outline_law_depths_and_planes(source_model):
    path, rates = source_model
    crustal, in_slab = etree.parse(path).xpath("//n:areaSource", namespaces=NAMESPACES)

    def numbers(source, query):
        return [float(text) for text in " ".join(source.xpath(query, namespaces=NAMESPACES)).split()]

    for source, zone, (top, bottom) in zip((crustal, in_slab), rates, ((5, 25), (180, 200)), strict=True):
        a, b, smallest, largest = numbers(source, "n:truncGutenbergRichterMFD/@*")
        assert (a, b, smallest) == pytest.approx((zone["a"], zone["b"], 5), abs=1e-4)
        assert largest >= round(zone["max_mw"], 1)
        longitude = np.array(numbers(source, ".//gml:posList/text()")[::2])
        assert (longitude[longitude > 0].min(), longitude[longitude < 0].max()) == (178, -177)
        assert all(top <= depth <= bottom for depth in numbers(source, ".//n:hypoDepth/@depth"))
        for kind in ("hypoDepth", "nodalPlane"):
            assert sum(numbers(source, f".//n:{kind}/@probability")) == pytest.approx(1, abs=1e-12)
    assert numbers(crustal, ".//n:nodalPlane/@*") == [0.5, 210, 30, -90, 0.5, 30, 60, -90]
    assert "placeholders" in path.read_text("utf-8")


def test_openquake_reads_the_source_model(source_model):
    python = os.environ.get("WADATI_TEST_OPENQUAKE")
    if not python:
        pytest.skip("WADATI_TEST_OPENQUAKE names no Python with openquake.engine")
    path, rates = source_model
    script = """if True:
        import json, sys
        from openquake.hazardlib import nrml, sourceconverter
        converter = sourceconverter.SourceConverter(1, width_of_mfd_bin=0.1, area_source_discretization=200)
        sources = [source for group in nrml.to_python(sys.argv[1], converter).src_groups for source in group]
        print(json.dumps({s.name: sum(r.occurrence_rate for r in s.iter_ruptures()) for s in sources}))"""
    read = json.loads(subprocess.run([python, "-c", script, path], capture_output=True, check=True).stdout)
    ours = {f"{TONGA}, {zone['tectonic_class']}": 10 ** (zone["a"] - 5 * zone["b"]) for zone in rates}
    assert read == pytest.approx(ours, rel=0.02)
