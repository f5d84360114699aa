"""What Wadati exports as text or QuakeML, it reads back without options."""

import pytest

from support.loader import read_path
from support.places import load_synthetic

COLUMNS = (
    "time, latitude, longitude, depth_km, mw, mw_sigma, mw_basis, time_precision, depth_fixed, "
    "event_id::text, depth_fixed_inferred"
)
HISTORICAL = "year,month,day,latitude,longitude,Mw\n1856,10,,35.5,26.0,7.7\n1886,8,27,37.1,21.5,\n"


@pytest.fixture(scope="module")
def catalogue(module_cli, module_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    load_synthetic(module_cli, folder, 60)
    (folder / "old.csv").write_text(HISTORICAL)
    module_cli.ok("load", "--agency", "GCMT", folder / "old.csv")
    return module_db.execute(f"SELECT {COLUMNS} FROM wadati.catalog ORDER BY time").fetchall()


@pytest.mark.parametrize(
    ("name", "n_columns"), [("x.csv", 10), ("x.geojson", 10), ("x.xml", 10), ("x.hmtk.csv", 6), ("x.zmap", 5)]
)
def test_an_export_reads_back(catalogue, module_cli, tmp_path, name, n_columns):
    module_cli.ok("export", tmp_path / name, "--all")
    result = read_path(tmp_path / name)
    assert result.bad == []
    exported = [row for row in catalogue if row[4] is not None or "hmtk" not in name]  # hmtk needs an Mw
    for report, expected in zip(result.reports, exported, strict=True):
        (origin,) = report.origins
        assert len(report.magnitudes) == (expected[4] is not None)
        sizes = [
            (each.value, each.error, {"Mw": "direct", "Mw_proxy": "proxy"}.get(each.mag_type))
            for each in report.magnitudes
        ]
        found = (
            *(origin.time, origin.latitude, origin.longitude, origin.depth_km, *(sizes or [[None] * 3])[0]),
            *(origin.time_precision, origin.depth_fixed, report.identifiers and report.identifiers[0][1]),
        )
        assert n_columns < 10 or bool(origin.depth_fixed_inferred) == bool(expected[10])
        assert found[:n_columns] == (*expected[:8], bool(expected[8]), expected[9])[:n_columns]
