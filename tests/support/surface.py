"""Everything that a user's program can rely on, read from whichever Wadati is imported.

To record a release, run from the project's folder:

    python -P tests/support/surface.py COMMIT

That commit's own code describes itself, on a server of its own, into tests/upgrade/released/COMMIT.toml.
So this module uses only what is public in every release.
"""

import csv
import inspect
import io
import json
import os
import pkgutil
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
import textwrap
import threading
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from xml.etree import ElementTree

import click
import sqlalchemy
from click.testing import CliRunner

import wadati
from wadati.cli import main
from wadati.schema import models
from wadati.synthetic import write_bulletin

RELEASED = Path(__file__).parents[1] / "upgrade" / "released"
FUNCTIONS_IN_PYTHON = ("wadati:connect", "wadati:engine", "wadati.synthetic:write_bulletin")
# The keys of these JSON objects are data, such as the names of regions.
KEYED_BY_DATA = {"by_region", "fell_back", "rated_by", "without_mw_by_reason"}
# Two rows close enough to be a doubtful pair, and one that draws a warning.
SMALL_TABLE = """id,time,latitude,longitude,depth,mb
a,2001-02-03T04:05:06,10.0,20.0,100,5.0
b,2001-02-03T04:05:07,10.0,20.01,100,5.0
c,2002-02-03T04:05:06,10.0,20.0,100,99
"""

_VIEWS = """
    SELECT relname, array_agg(attname || ' ' || format_type(atttypid, atttypmod) ORDER BY attnum)
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = 'wadati'::regnamespace AND relkind IN ('v', 'm') AND relname !~ '^_' AND attnum > 0
    GROUP BY 1 ORDER BY 1
"""
_FUNCTIONS = """
    SELECT proname,
           array(SELECT concat_ws(' ', name, format_type(type, NULL),
                                  '= ' || pg_get_function_arg_default(p.oid, position::int))
                 FROM parameters WHERE function = p.oid AND mode IN ('i', 'b', 'v') ORDER BY position),
           CASE WHEN proretset THEN 'rows' ELSE 'one' END || coalesce(
               (SELECT array_agg(name || ' ' || format_type(type, NULL) ORDER BY position)
                FROM parameters WHERE function = p.oid AND mode IN ('o', 'b', 't')),
               (SELECT array_agg(attname || ' ' || format_type(atttypid, NULL) ORDER BY attnum)
                FROM pg_type t JOIN pg_attribute ON attrelid = typrelid
                WHERE t.oid = prorettype AND attnum > 0 AND NOT attisdropped),
               ARRAY[format_type(prorettype, NULL)])
    FROM pg_proc p WHERE pronamespace = 'wadati'::regnamespace AND proname !~ '^_'
    ORDER BY 1, pronargs, proargtypes[0] <> 'text'::regtype
"""
_PARAMETERS = """
    WITH parameters AS (
        SELECT oid AS function, name, type, coalesce(mode, 'i') AS mode, position
        FROM pg_proc, unnest(proargnames, coalesce(proallargtypes, proargtypes::oid[]), proargmodes)
            WITH ORDINALITY AS a (name, type, mode, position)
        WHERE pronamespace = 'wadati'::regnamespace)
"""


def command_line():
    """Each command's options, and its arguments in order."""
    options, arguments, choices = {}, {}, {}
    for name, command in _commands(main, "wadati"):
        options[name], arguments[name] = [], []
        for parameter in command.params:
            if isinstance(parameter, click.Option):
                label = parameter.opts[-1]
                value = "" if parameter.is_flag else " VALUE" * parameter.nargs
                options[name] += [flag + value for flag in (*parameter.opts, *parameter.secondary_opts)]
            else:
                label = f"argument {len(arguments[name]) + 1}"
                arguments[name].append("VALUE..." if parameter.nargs == -1 else "VALUE")
            if isinstance(parameter.type, click.Choice):
                choices[f"{name} {label}"] = list(parameter.type.choices)
    arguments = {name: each for name, each in arguments.items() if each}
    return {"options": options, "command_arguments": arguments, "choices": choices}


def required_on_command_line():
    """What each command cannot run without: options by their flag, arguments by their place."""
    required = {}
    for name, command in _commands(main, "wadati"):
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        required[name] = [
            f"argument {arguments.index(each) + 1}" if each in arguments else each.opts[-1]
            for each in command.params
            if each.required
        ]
    return {"required": {name: each for name, each in required.items() if each}}


def _commands(command, name):
    yield name, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for child in command.list_commands(context):
            yield from _commands(command.get_command(context, child), f"{name} {child}")


def python_names():
    attributes = {
        name: sorted(sqlalchemy.inspect(model).attrs.keys()) if hasattr(model, "__table__") else []
        for name in models.__all__
        for model in [getattr(models, name)]
    }
    positional, keywords = {}, {}
    for name in FUNCTIONS_IN_PYTHON:
        positional[name], keywords[name] = [], []
        for each in inspect.signature(pkgutil.resolve_name(name)).parameters.values():
            text = each.name if each.default is each.empty else f"{each.name} = {each.default!r}"
            if each.kind is each.VAR_KEYWORD:  # annotated as Unpack[a TypedDict]
                keywords[name] += list(each.annotation.__args__[0].__annotations__)
            else:
                (keywords if each.kind is each.KEYWORD_ONLY else positional)[name].append(text)
    error = "wadati.schema.errors:WadatiError"
    return {
        "models": attributes,
        "python_arguments": positional,
        "python_keywords": keywords,
        "exceptions": {error: [base.__name__ for base in pkgutil.resolve_name(error).__mro__]},
    }


def _with_default_value(connection, argument):
    """What a default comes to is public; how it is spelt is not."""
    declared, has_default, default = argument.partition(" = ")
    if not has_default:
        return argument
    return f"{declared} = {connection.execute(f'SELECT quote_nullable(({default})::text)').fetchone()[0]}"


def sql_objects(url):
    with wadati.connect(url) as connection:
        views = dict(connection.execute(_VIEWS).fetchall())
        functions = connection.execute(_PARAMETERS + _FUNCTIONS).fetchall()
        functions = [
            (name, [_with_default_value(connection, one) for one in takes], gives)
            for name, takes, gives in functions
        ]
    arguments, results = {}, {}
    for name, takes, gives in functions:
        while name in arguments:  # an overload
            name += "'"
        arguments[name], results[name] = takes, gives
    return {"views": views, "function_arguments": arguments, "function_results": results}


def outputs(url, folder):
    """The keys of every --json and the columns of every export. It fills the empty database at `url`."""
    keys = {}

    def run(*arguments, status=0):
        words = [str(each) for each in arguments]
        result = CliRunner().invoke(main, words, env={"WADATI_DB": url}, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result.stdout

    def note_keys(command, *arguments, status=0):
        printed = json.loads(run(*command.split(), *arguments, "--json", status=status))
        keys[command] = sorted({*keys.get(command, ()), *_key_paths(printed)})

    table = folder / "small.csv"
    table.write_text(SMALL_TABLE)
    bulletin = write_bulletin(folder / "bulletin.isf", 700, start_year=2000, end_year=2010)
    note_keys("load --dry-run", table, "--agency", "XX", "--skip-bad")
    note_keys("load", table, "--agency", "XX", "--skip-bad")
    note_keys("load", bulletin)
    (folder / "empty").touch()
    note_keys("load", folder / "empty", status=1)
    with _serving(
        write_bulletin(folder / "gcmt.ndk", 5, format="ndk", start_year=1990, end_year=1991)
    ) as base:
        place = ("--base-url", base, "--folder", folder / "fetched", "--pause", 0)
        note_keys("fetch", "gcmt", "--start", 1990, "--end", 1991, *place)
        note_keys("fetch --no-load", "gcmt", "--start", 1990, "--end", 1991, *place)
    note_keys("event doubtful")
    run("event", "false", "XX:a")
    note_keys("explain", "ISC:90000001")
    note_keys("fit", "mbIN")
    note_keys("compare", "NEIC:mb", "ISC:mb")
    note_keys("validate", "--recipe", "tsampas2016")
    note_keys("calibrate", "learned")
    note_keys("decluster")
    note_keys("completeness", "--bootstraps", 2, "--spacing", 10, "--step", 100, "--period", "2000-2010")
    for command in (
        "completeness --list",
        "status",
        "event decisions",
        "event windows",
        "recipe list",
        "regions list",
        "db check",
    ):
        note_keys(command)
    exports = _exports(run, folder)
    note_keys("unload", table)
    return {"json": keys, **exports}


def _key_paths(value, path=""):
    """The leaves, as "files[].warnings[].count"."""
    if isinstance(value, dict) and path.rpartition(".")[2] in KEYED_BY_DATA:
        yield path
        for child in value.values():
            yield from _key_paths(child, f"{path}.*") if isinstance(child, dict) else ()
    elif isinstance(value, dict) and value:
        for key, child in value.items():
            yield from _key_paths(child, f"{path}.{key}".lstrip("."))
    elif isinstance(value, list) and value:
        for child in value:
            yield from _key_paths(child, f"{path}[]")
    else:
        yield path


def _exports(run, folder):
    def exported(ending):
        run("export", folder / f"out.{ending}", "--min-mw", 5.5)
        return folder / f"out.{ending}"

    columns = {
        name: next(csv.reader([exported(name).read_text().splitlines()[0]])) for name in ("csv", "hmtk")
    }
    columns["zmap"] = ["number"] * len(exported("zmap").read_text().splitlines()[0].split("\t"))
    with closing(sqlite3.connect(exported("gpkg"))) as package:
        for (layer,) in package.execute("SELECT table_name FROM gpkg_contents").fetchall():
            fields = package.execute("SELECT name || ' ' || type FROM pragma_table_info(?)", [layer])
            columns[f"gpkg {layer}"] = [field for (field,) in fields]
    keys = {
        "geojson": sorted(set(_key_paths(json.loads(exported("geojson").read_text())))),
        "quakeml": sorted(set(_element_paths(ElementTree.parse(exported("xml")).find("*")))),
    }
    return {"export_columns": columns, "export_keys": keys}


def _element_paths(parent, path=""):
    for element in parent:
        name = path + element.tag.rpartition("}")[2]
        yield from _element_paths(element, f"{name}.") if len(element) else [name]


@contextmanager
def _serving(file):
    """The address of a server on this machine that answers every request with `file`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(file.read_bytes())

        def log_message(self, *_arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def describe(url, folder):
    return (
        command_line() | required_on_command_line() | python_names() | sql_objects(url) | outputs(url, folder)
    )


def _as_toml(surface):
    lines = ["# Recorded by tests/support/surface.py. Never edit it: it is what users were promised."]
    for part, entries in surface.items():
        lines.append(f"\n[{part}]")
        for name, items in entries.items():
            # Lines break between items only.
            words = " ".join(json.dumps(item).replace(" ", "\0") + "," for item in items).rstrip(",")
            text = f"{json.dumps(name)} = [{words}]"
            wrapped = textwrap.fill(
                text, 120, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
            )
            lines.append(wrapped.replace("\0", " "))
    return "\n".join(lines) + "\n"


def _record(commit):
    """Lay the commit out as it is installed, and run this file again with that code first on the path."""
    archive = subprocess.run(["git", "archive", commit], capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)  # under root, the server runs as another user
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        package = (folder / "client").rename(folder / "wadati")
        for part in ("loader", "schema", "migrations", "sqlfuncs"):
            (folder / part).rename(package / part)
        variables = {**os.environ, "PYTHONPATH": name, "WADATI_HOME": str(folder / "home"), "WADATI_DB": ""}
        described = subprocess.run(
            [sys.executable, "-P", __file__, "--in", name], env=variables, stdout=subprocess.PIPE, check=True
        )
    (RELEASED / f"{commit}.toml").write_bytes(described.stdout)


def _describe_on_private_server(folder):
    assert Path(wadati.__file__).is_relative_to(folder)
    try:
        wadati.connect(prepare=True).close()
        print(_as_toml(describe(None, folder)), end="")
    finally:
        CliRunner().invoke(main, ["db", "stop"])


if __name__ == "__main__":
    if sys.argv[1] == "--in":
        _describe_on_private_server(Path(sys.argv[2]))
    else:
        _record(sys.argv[1])
