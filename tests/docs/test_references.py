"""What the manual points at exists: pages, headings, commands, options, and objects of the database."""

import re
import shlex
from pathlib import Path

import click
import pytest

from wadati.cli import COMMANDS, main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
# At the start of a line or of a code span, up to whatever ends a command.
COMMAND_LINE = re.compile(r"(?:^ *|`|&& )(?:wadati|\./run) ([^`|#<>&\n\\]+)", re.MULTILINE)
RUN_SCRIPT_WORDS = {"ARGS", "test", "benchmark"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def options_of(command):
    return {"--help"} | {flag for each in command.params for flag in (*each.opts, *each.secondary_opts)}


@each_page
def test_links_resolve(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = target.partition("#")
        linked = page.parent / file if file else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


@each_page
def test_commands_and_their_options_exist(page):
    for line in COMMAND_LINE.findall(page.read_text("utf-8")):
        words = shlex.split(re.sub(r"--db \S+", "", line))
        if not words or words[0] in RUN_SCRIPT_WORDS:
            continue
        command = main
        while isinstance(command, click.Group) and words and not words[0].startswith("-"):
            command = command.get_command(click.Context(command), words.pop(0))
            assert command, line
        assert {word for word in words if word.startswith("--")} <= options_of(command), line


def test_the_manual_names_every_command():
    manual = "\n".join(page.read_text("utf-8") for page in PAGES)
    assert {line.split()[0] for line in COMMAND_LINE.findall(manual)} >= set(COMMANDS)


def test_objects_of_the_database_exist(module_db):
    names = """SELECT relname FROM pg_class WHERE relnamespace = 'wadati'::regnamespace
               UNION SELECT proname FROM pg_proc WHERE pronamespace = 'wadati'::regnamespace"""
    python_names = {"connect", "engine", "loader", "migrations", "schema", "sqlfuncs"}
    known = {name for (name,) in module_db.execute(names)} | python_names
    for page in PAGES:
        assert set(re.findall(r"`wadati\.(\w+)", prose(page))) <= known, page.name


def test_the_list_of_what_is_public_is_complete(module_db):
    section = (ROOT / "docs/sql.md").read_text("utf-8").partition("## What is public")[2]
    listed = set(re.findall(r"`([a-z]\w+)`", section))
    views = "SELECT viewname FROM pg_views WHERE schemaname = 'wadati'"
    functions = "SELECT proname FROM pg_proc WHERE pronamespace = 'wadati'::regnamespace"
    names = {name for (name,) in module_db.execute(f"{views} UNION {functions}")}
    assert listed == {name for name in names if not name.startswith("_")}


def test_the_readme_leads_to_every_page():
    linked = re.findall(r"\]\(docs/([\w-]+\.md)\)", prose(ROOT / "README.md"))
    assert set(linked) == {page.name for page in PAGES[1:]}
