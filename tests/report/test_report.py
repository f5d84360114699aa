"""The HTML report."""

import json
import shutil

import numpy as np
import pytest
from lxml import html

from wadati.report import write_report
from wadati.report.content import read_content
from wadati.report.maps import Frame
from wadati.selection import Selection
from wadati.synthetic import write_bulletin

from support.gutenberg_richter import write_table
from support.programs import page_in_browser
from support.slabs import load_plane

FIGURES = [
    "before",
    "after",
    "section",
    "histograms",
    "leave-one-out",
    "rates",
    "time",
    "mc",
    "b",
    "frequency",
]
MARKUP = """<img src=x onerror="alert(1)">&amp; {{ 1 + 1 }} $x^$ 東京"""


def figures(page):
    return page.xpath("//figure/@id")


def report(cli, folder, *options):
    cli.ok("report", folder / "report.html", *options)
    return html.parse(folder / "report.html").getroot()


@pytest.fixture(scope="module")
def full_report(module_cli, module_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    module_cli.ok("load", write_bulletin(folder / "synthetic.isf", 500, start_year=1996, end_year=2008))
    load_plane(module_db)
    with module_db.transaction():
        module_db.execute("SET TRANSACTION READ ONLY")
        write_report(module_db, folder / "report.html")
    return folder / "report.html"


def test_the_page_has_every_figure_and_the_databases_numbers(full_report, module_db):
    page = html.parse(full_report).getroot()
    assert figures(page) == FIGURES
    assert all(link.startswith(("#", "data:image/png;base64,")) for _, _, link, _ in page.iterlinks())
    table = {row[0].text: int(row[1].text) for row in page.xpath("//table[@id='region-table']/tr[td]")}
    assert table == dict(
        module_db.execute("SELECT region, count(*) FROM wadati.deep_catalog GROUP BY 1").fetchall()
    )
    b_values = {row[0].text: row[6].text for row in page.xpath("//table[@id='region-table']/tr[td]")}
    fitted = module_db.execute(
        "SELECT region, b, b_sigma FROM wadati.region_summary() WHERE b > 0"
    ).fetchall()
    assert fitted
    assert all(b_values[region] == f"{b:.2f} ± {sigma:.2f}" for region, b, sigma in fitted)
    [checksum] = module_db.execute("SELECT checksum FROM wadati.sources").fetchone()
    for fact in (checksum, "synthetic.isf", "reconstruction", "0.165·M² − 0.372·M + 2.816", "Table 1"):
        assert fact in page.text_content()


def test_a_browser_shows_every_figure(full_report, tmp_path):
    # The report allows no scripts, so a page around it does the looking.
    shutil.copy(full_report, tmp_path / "report.html")
    (tmp_path / "viewer.html").write_text(
        """<iframe src="report.html" width="400" onload="const page = this.contentDocument;
            document.title = JSON.stringify([[...page.images].map(image => image.naturalWidth),
                                             page.documentElement.scrollWidth])"></iframe>"""
    )
    shown = page_in_browser(tmp_path, "viewer.html")
    image_widths, page_width = json.loads(html.fromstring(shown).findtext(".//title"))
    assert len(image_widths) == len(FIGURES)
    assert min(image_widths) > 500
    assert page_width <= 400


def test_a_stored_run_is_shown_only_while_it_is_current(full_report, module_db):
    afresh = read_content(module_db, Selection(deep_only=True))
    with module_db.transaction(force_rollback=True):
        [run_id] = module_db.execute("SELECT wadati.run_completeness()").fetchone()
        stored = read_content(module_db, Selection(deep_only=True))
        assert (afresh.run_id, stored.run_id) == (None, run_id)
        assert afresh.nodes == stored.nodes
        assert afresh.settings.items() <= stored.settings.items()
        module_db.execute("SELECT wadati._mark_changed()")
        assert read_content(module_db, Selection(deep_only=True)).run_id is None


def test_an_empty_catalogue_says_so(cli, tmp_path):
    page = report(cli, tmp_path)
    assert figures(page) == []
    assert "The catalogue is empty" in page.text_content()


def test_one_event_and_names_that_look_like_markup(db, cli, tmp_path):
    cli.ok("load", write_table(tmp_path / f"{MARKUP}.csv", [(2000, 2000, 1, 5)]))
    db.execute("UPDATE wadati.region SET name = %s WHERE name LIKE 'Tonga%%'", [MARKUP])
    db.execute("UPDATE wadati.recipe SET description = %s", [MARKUP])
    db.execute("SELECT wadati.refresh()")
    page = report(cli, tmp_path, "--title", MARKUP)
    assert figures(page) == ["before", "after", "histograms", "rates"]
    assert page.xpath("//*[@onerror]") == []
    assert page.text_content().count(MARKUP) == 5  # title, heading, region, file and recipe


def test_a_shallow_catalogue_points_to_all(cli, tmp_path):
    cli.ok(
        "load", write_table(tmp_path / "crust.csv", [(2000, 2000, 5, 3)], centre=(10, 60), depth_km=(1, 20))
    )
    assert "wadati report --all" in report(cli, tmp_path).text_content()
    assert figures(report(cli, tmp_path, "--all")) == ["before", "after", "histograms", "rates"]


def test_a_bad_name_is_refused_and_nothing_is_overwritten(module_cli, tmp_path):
    bulletin = tmp_path / "bulletin.isf"
    bulletin.write_text("precious")
    for path, message in [(bulletin, "must end in .html"), (tmp_path / "no" / "x.html", "does not exist")]:
        result = module_cli("report", path)
        assert result.returncode == 1
        assert message in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_map_is_not_cut_at_the_date_line():
    frame = Frame.around(np.array([178.0, -176.0]), np.array([-20.0, -21.0]))
    assert frame.x(np.array([178.0, -176.0])).tolist() == [178, 184]
    assert frame.east - frame.west < 30
