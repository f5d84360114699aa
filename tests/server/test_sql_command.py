import csv
import io
import signal
import subprocess
import sys

import pytest

from support.databases import wait_until

HEAVY = {"alembic", "geoalchemy2", "matplotlib", "numpy", "scipy", "sqlalchemy"}
SLEEPERS = (
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"
)


def test_values_are_as_postgresql_prints_them(module_cli):
    query = """SELECT 0.1::float8 + 0.2 AS f, 5.10 AS n, true AS b, NULL AS nothing, ARRAY[1, 2] AS a,
               timestamptz '2011-03-11 14:46:24.12+09' AS t, '100%s' LIKE '1%' AS percent"""
    assert module_cli.ok("sql", query, env={"PGTZ": "Asia/Tokyo"}) == (
        'f,n,b,nothing,a,t,percent\n0.30000000000000004,5.10,t,,"{1,2}",2011-03-11 05:46:24.12+00,t\n'
    )


def test_awkward_text_survives_csv(module_cli):
    output = module_cli.ok("sql", r"""SELECT unnest(ARRAY[E'a\rb', E'c\nd', 'e,"f"', 'Ελλάδα']) AS x""")
    rows = list(csv.reader(io.StringIO(output, newline="")))
    assert rows == [["x"], ["a\rb"], ["c\nd"], ['e,"f"'], ["Ελλάδα"]]


def test_a_long_result_has_one_header_and_an_empty_one_keeps_it(module_cli):
    output = module_cli.ok("sql", "SELECT generate_series(1, 2500) AS n")
    assert output.split() == ["n", *map(str, range(1, 2501))]
    assert module_cli.ok("sql", "SELECT 1 AS a, 2 AS b WHERE false") == "a,b\n"


def test_several_statements_with_notices_and_tags_on_stderr(module_cli):
    script = "-- two results\nSELECT 1 AS a; DO $$BEGIN RAISE NOTICE 'hello'; END$$; SELECT 2 AS b;"
    assert module_cli("sql", script) == (0, "a\n1\nb\n2\n", "NOTICE: hello\nDO\n")
    assert module_cli.ok("sql", input="\ufeff" + script) == "a\n1\nb\n2\n"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE t (); SELECT nonsense", 'column "nonsense" does not exist\nLINE 1'),
        ("BEGIN; CREATE TABLE t ()", "End it with COMMIT"),
        ("CREATE TABLE t (a int); COPY t FROM STDIN", "use psql"),
        ("CREATE TABLE t ()\0; more", "zero byte"),
    ],
)
def test_a_failed_script_changes_nothing(module_cli, module_db, script, message):
    result = module_cli("sql", "-", input=script)
    assert result.returncode == 1
    assert message in result.stderr
    assert module_db.execute("SELECT to_regclass('t')").fetchone() == (None,)


@pytest.mark.parametrize("argument", ["", "--jsno"])
def test_wrong_usage(module_cli, argument):
    assert module_cli("sql", argument).returncode == 2


def test_copy_to_stdout(module_cli):
    assert module_cli.ok("sql", "COPY (SELECT 1, 'a') TO STDOUT") == "1\ta\n"


def test_a_table_says_when_it_is_cut_short(module_cli):
    result = module_cli("sql", "--table", "SELECT generate_series(1, 1200) AS n")
    assert result.stdout.split()[-1] == "1000"
    assert "the first 1,000 of 1,200 rows" in result.stderr


def test_rows_stream_and_ctrl_c_cancels_the_query(module_cli, module_db):
    query = """SET client_connection_check_interval = 0;
               SELECT repeat('x', 99) AS x FROM generate_series(1, 2000)
               UNION ALL SELECT pg_sleep(90)::text"""
    with module_cli.start(
        "sql", query, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as run:
        assert run.stdout.readline() == "x\n"
        assert all(run.stdout.readline() for _ in range(1000))
        wait_until(lambda: module_db.execute(SLEEPERS).fetchone() == (1,))
        run.send_signal(signal.SIGINT)
        _, stderr = run.communicate()
    assert run.returncode == 1
    assert "Traceback" not in stderr
    wait_until(lambda: module_db.execute(SLEEPERS).fetchone() == (0,), timeout_s=20)


def test_a_reader_that_leaves_early_is_no_error(module_cli):
    with module_cli.start("sql", "SELECT generate_series(1, 1000000000)") as run:
        run.stdout.readline()
        run.stdout.close()
        assert (run.wait(), run.stderr.read()) == (0, "")


@pytest.mark.parametrize(
    ("arguments", "unwanted"), [(["--help"], HEAVY | {"psycopg"}), (["sql", "SELECT 1"], HEAVY)]
)
def test_light_commands_import_nothing_heavy(module_db_url, arguments, unwanted):
    script = "import sys; from wadati.cli import main; main(standalone_mode=False); print(*sys.modules)"
    output = subprocess.check_output(
        [sys.executable, "-c", script, "--db", module_db_url, *arguments], text=True
    )
    imported = set(output.splitlines()[-1].split())
    assert "click" in imported
    assert not imported & unwanted


def test_our_own_refusal_comes_without_a_traceback(module_cli):
    result = module_cli("sql", "SELECT wadati.moment_to_mw(0)")
    assert result.returncode == 1
    assert result.stderr == "Error: a seismic moment must be positive and finite, not 0.0\n"


def test_text_that_is_not_unicode_is_refused_with_a_remedy(module_cli):
    result = module_cli("explain", "caf\udce9")
    assert result.returncode == 1
    assert "Use a UTF-8 locale" in result.stderr
