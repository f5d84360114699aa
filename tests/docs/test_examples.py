"""On the synthetic bulletin, the README shows real output, and every ```sql block of the docs runs."""

import re
from contextlib import chdir
from pathlib import Path

import psycopg
import pytest

from wadati.synthetic import write_bulletin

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
def readme_examples(module_cli, tmp_path_factory):
    """For each command of the README's excerpt: what the README shows, and what it prints."""
    (excerpt,) = re.findall(r"```console\n(.*?)\n```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    examples = [example.split("\n", 1) for example in excerpt.split("$ ./run ")[1:]]
    with chdir(tmp_path_factory.mktemp("docs")):
        write_bulletin("bulletin.isf", 500)
        return {line.split()[0]: (shown, module_cli.ok(*line.split())) for line, shown in examples}


@pytest.fixture(scope="module")
def db(module_db, readme_examples):
    return module_db


@pytest.mark.parametrize("command", ["load", "explain"])
def test_the_readme_shows_real_output(readme_examples, command):
    shown, printed = readme_examples[command]
    with_gaps = ".*".join(map(re.escape, shown.rstrip().split("…")))
    assert re.fullmatch(with_gaps, printed, re.DOTALL), printed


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
