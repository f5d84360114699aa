"""Every ```sql block of the README and the docs runs, in its page's order, on the synthetic bulletin."""

import re
from pathlib import Path

import psycopg
import pytest

from support.places import load_synthetic

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^ *```sql *\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if BLOCK.search(page.read_text("utf-8"))
]
# These pages promise results on the synthetic bulletin.
WITH_ROWS = {"gis.md", "selection.md", "sql.md", "tutorial.md"}


@pytest.fixture(scope="module")
def db(module_db, module_cli, tmp_path_factory):
    load_synthetic(module_cli, tmp_path_factory.mktemp("docs"), 3000)
    return module_db


def test_the_pages_are_found():
    assert {page.name for page in PAGES} >= WITH_ROWS


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_sql_runs(db, page):
    text = page.read_text("utf-8")
    with db.transaction(force_rollback=True):
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            try:
                cursor = db.execute(block[1])
            except psycopg.Error as error:
                pytest.fail(f"{page.name}, line {line}: {error}", pytrace=False)
            if page.name in WITH_ROWS:
                empty = [result for result in cursor.results() if result.description and not result.rowcount]
                assert not empty, f"{page.name}, line {line}: no rows"
