"""What the readers yield reaches the database, and Wadati's own exports are read back."""

import re

import pytest

from wadati.loader import readers

from support.loader import read_path, reports, sizes
from support.samples import SAMPLES


@pytest.fixture(scope="module")
def loaded(module_cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    for name, text in SAMPLES.items():
        (folder / name).write_text(text, encoding="utf-8")
    result = module_cli("load", str(folder))
    assert result.returncode == 0, result.stderr


def test_a_folder_of_every_format_loads(loaded, module_db):
    stored = dict(module_db.execute("SELECT format, n_reports FROM wadati.source").fetchall())
    assert stored == {name: len(reports(text)) for name, text in SAMPLES.items()}


@pytest.mark.parametrize("export_format", ["csv", "hmtk", "quakeml", "geojson"])
def test_an_export_is_read_back(loaded, module_cli, module_db, tmp_path, export_format):
    result = module_cli("export", str(tmp_path / "out"), "--format", export_format)
    assert result.returncode == 0, result.stderr
    query = "SELECT event_id::text, time, latitude, longitude, depth_km, mw FROM wadati.deep_catalog"
    expected = {row[0]: row[1:] for row in module_db.execute(query)}
    found = read_path(tmp_path / "out")
    assert (found.bad, len(found.reports)) == ([], len(expected))
    assert len(expected) > 5
    for report in found.reports:
        time, *values = expected[report.identifiers[0].agency_event_id]
        (origin,), (magnitude,) = report.origins, report.magnitudes
        assert origin.time == time
        assert (*origin[3:6], magnitude.value) == pytest.approx(values, abs=1e-3)


def test_the_documented_reader_works_as_one_new_file(pytestconfig, tmp_path, monkeypatch):
    page = (pytestconfig.rootpath / "docs" / "architecture.md").read_text(encoding="utf-8")
    (tmp_path / "obs.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    monkeypatch.setattr(readers, "__path__", [*readers.__path__, str(tmp_path)])
    (report,) = reports("OBS 2020/01/02 03:04:05.6  38.100  21.500  70.0 4.5\n")
    assert (report.origins[0][3:6], sizes(report)) == ((38.1, 21.5, 70), [("OBS", "ML", 4.5)])
