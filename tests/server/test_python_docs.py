import re

import pytest

from wadati.synthetic import write_bulletin


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_the_examples_in_the_python_page_run(cli, db, db_url, pytestconfig, tmp_path, monkeypatch):
    cli.ok("load", write_bulletin(tmp_path / "bulletin.isf", 300))
    monkeypatch.setenv("WADATI_DB", db_url)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for example in re.findall(
        r"```python\n(.*?)```", (pytestconfig.rootpath / "docs/sql.md").read_text(), re.S
    ):
        exec(example, names)
    assert len(names["largest"]) == 5
    assert names["events"].crs.to_epsg() == 4326
    assert (len(names["events"]),) == db.execute("SELECT count(*) FROM wadati.deep_catalog").fetchone()
    assert dict(names["per_agency"]) == dict(
        db.execute("SELECT agency, count(*) FROM wadati.magnitude GROUP BY 1").fetchall()
    )
