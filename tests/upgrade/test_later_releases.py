"""What a later release may change, and what may stand in an upgrade's way.

The database is edited to look as if an earlier release had made it differently, then upgraded.
"""

import psycopg
import pytest

from wadati.connection import Target, connect_despite_failed_upgrade, open_connection
from wadati.schema import install as installer
from wadati.schema.install import install

from support.bulletins import event
from support.databases import run_program

OUTDATE = "UPDATE wadati.catalog_state SET fingerprint = 'older';"
OLDER_FUNCTIONS = """
    DROP FUNCTION wadati.weighted_mw, wadati.moment_to_mw, wadati.convert_magnitude;
    CREATE FUNCTION wadati.weighted_mw(mw float8[], sigma float8[], OUT mw float8, OUT sigma float8)
        LANGUAGE plpython3u AS 'import gone';
    CREATE FUNCTION wadati.moment_to_mw(m0_nm float8) RETURNS float8 LANGUAGE plpython3u AS 'import gone';
    CREATE FUNCTION wadati.convert_magnitude(value float8, relation text, inverse boolean DEFAULT false)
        RETURNS float8 LANGUAGE plpython3u AS 'import gone';
    CREATE FUNCTION wadati._unused() RETURNS integer LANGUAGE plpython3u AS 'import gone';
    CREATE FUNCTION wadati._used() RETURNS integer LANGUAGE plpython3u AS 'import gone';
    CREATE VIEW wadati._old_view AS SELECT wadati._unused();
    INSERT INTO wadati.installed_object VALUES
        ('routine', 'weighted_mw(double precision[], double precision[])'), ('view', '_old_view'),
        ('routine', 'moment_to_mw(double precision)'), ('routine', '_unused()'), ('routine', '_used()');
    CREATE VIEW public.gained AS
        SELECT *, wadati.moment_to_mw(1e18), wadati.convert_magnitude(5, 'scordilis2006/mbIN')
        FROM wadati.weighted_mw('{5}', '{0.2}');
    CREATE VIEW public.orphan AS SELECT wadati._used();
    CREATE FUNCTION wadati.my_own() RETURNS integer RETURN 1;
    DROP VIEW wadati.greek_catalog;
    DELETE FROM wadati.installed_object WHERE signature = 'greek_catalog';
    CREATE VIEW wadati.greek_catalog AS SELECT 'mine' AS whose;
"""
USERS_RECIPE = """
name = "mine"
[[scale]]
name = "mbFree"
candidates = [{ agency = "XYZ", types = ["mb"] }]
[[set]]
use = ["scordilis2006/mbIN"]
[[set.relation]]
scale = "mbFree"
coefficients = [1.0, 1.0]
sigma = 0.2
range = [3, 7]
"""


def test_functions_gain_arguments_and_columns_or_go(db, db_url):
    db.execute(OLDER_FUNCTIONS + OUTDATE)
    for _ in range(2):  # what was retired keeps working through the next upgrade
        said = "\n".join(install(db_url))
        # (18 - 9.1) * 2/3, and 0.85 * 5 + 1.03
        assert db.execute("TABLE gained").fetchall() == [pytest.approx((5, 0.2, 8.9 * 2 / 3, 5.28))]
        assert "wadati._used is gone, so define anew what calls it: orphan" in said
        db.execute(OUTDATE)
    with pytest.raises(psycopg.errors.UndefinedFunction, match="no longer part of Wadati"):
        db.execute("TABLE orphan")
    assert db.execute("SELECT FROM pg_proc WHERE prosrc = 'import gone'").rowcount == 0
    assert db.execute("SELECT n FROM wadati.weighted_mw('{5}', '{0.2}')").fetchall() == [(1,)]
    assert db.execute("SELECT wadati.my_own(), * FROM wadati.greek_catalog_user").fetchall() == [(1, "mine")]

    db.execute("DROP VIEW gained, orphan")
    install(db_url)
    assert db.execute("SELECT to_regnamespace('wadati_retired')").fetchall() == [(None,)]


def test_a_users_rows_make_way_and_keep_working(bench, db_url, tmp_path):
    bench.isf(event(101, None, [("ISC", "mb", 5.0), ("XYZ", "mb", 4.4)]))
    (tmp_path / "mine.toml").write_text(USERS_RECIPE)
    bench.cli.ok("recipe", "add", tmp_path / "mine.toml")
    bench.cli.ok("recipe", "use", "mine")
    mw = bench.value("SELECT mw FROM wadati.catalog")
    bench.db.execute(
        """
        UPDATE wadati.scale SET is_builtin = false WHERE name = 'mbDJA';
        DELETE FROM wadati.scale_member WHERE scale = 'mbDJA';
        UPDATE wadati.scale_member SET scale = 'mbDJA' WHERE scale = 'mbFree';
        UPDATE wadati.relation SET from_scale = 'mbDJA' WHERE from_scale = 'mbFree';
        UPDATE wadati.recipe SET name = 'dropped' WHERE name = 'das2011';
        UPDATE wadati.recipe SET name = 'das2011' WHERE name = 'mine';
        UPDATE wadati.relation SET name = 'scordilis2006/old' WHERE name = 'scordilis2006/mbIN';
        UPDATE wadati.recipe_relation SET relation = 'scordilis2006/old'
            WHERE relation = 'scordilis2006/mbIN';
        UPDATE wadati.region_set SET is_builtin = false;
        UPDATE wadati.agency_alias SET agency = 'WRONG', builtin_agency = 'WRONG' WHERE alias = 'HRV';
        UPDATE wadati.agency_alias SET agency = 'MINE' WHERE alias = 'PEK';
        INSERT INTO wadati.agency_alias VALUES ('WITHDRAWN', 'ISC', 'ISC');
        """
        + OUTDATE
    )
    said = "\n".join(install(db_url))
    for change in (
        "scale mbDJA is now called mbDJA_user",
        "recipe das2011 is now called das2011_user",
        "scordilis2006/old is no longer built in",
        "region set tsampas2016 is now called",
    ):
        assert change in said
    assert bench.value("SELECT name FROM wadati.recipes WHERE is_active") == "das2011_user"
    assert bench.rows("SELECT mw, n_proxies FROM wadati.catalog") == [(mw, 2)]
    aliases = (
        "SELECT alias, agency FROM wadati.agency_alias WHERE alias IN ('HRV', 'PEK', 'WITHDRAWN') ORDER BY 1"
    )
    assert bench.rows(aliases) == [("HRV", "GCMT"), ("PEK", "MINE")]


def test_a_recipe_that_cannot_be_built_is_set_aside_and_a_changed_run_is_stale(bench, db_url, tmp_path):
    bench.isf(event(101, None, [("ISC", "mb", 5.0)]))
    (tmp_path / "mine.toml").write_text(USERS_RECIPE)
    bench.cli.ok("recipe", "add", tmp_path / "mine.toml")
    bench.cli.ok("recipe", "use", "mine")
    bench.db.execute(
        """
        INSERT INTO wadati.completeness_run (catalog_version, recipe, n_events, parameters)
        SELECT version, 'mine', 1, '{"deep_only": false, "mainshocks_only": false}' FROM wadati.catalog_state;
        ALTER TABLE wadati.recipe DISABLE TRIGGER USER;
        UPDATE wadati.recipe SET model = '{"unreadable": 1}' WHERE name = 'mine';
        """
        + OUTDATE
    )
    said = "\n".join(install(db_url))
    assert "your recipe mine is kept, but cannot be built" in said
    assert "now shows tsampas2016 in place of mine" in said
    assert "Completeness run 1 is stale" in said
    assert bench.rows("SELECT is_stale FROM wadati.completeness_runs") == [(True,)]


def test_an_open_reader_is_named_and_holds_nobody_up(db, db_url, cli, monkeypatch):
    monkeypatch.setattr(installer, "LOCK_PATIENCE", "100ms")
    db.execute(OUTDATE)
    with open_connection(db_url) as reader, reader.transaction():
        reader.execute("SET application_name = 'QGIS'; SELECT count(*) FROM wadati.catalog")
        refused = cli("db", "upgrade")
        assert refused.returncode == 1
        assert f"process {reader.info.backend_pid} (QGIS" in refused.stderr
        with connect_despite_failed_upgrade(Target(db_url, is_private=True)) as connection:
            assert connection.execute("SELECT fingerprint FROM wadati.catalog_state").fetchall() == [
                ("older",)
            ]
    cli.ok("db", "upgrade")
    cli.ok("db", "check")


def test_after_a_failed_upgrade_the_data_can_be_reached(bench, db_url, cli):
    bench.isf(event(101, None, [("ISC", "mb", 5.0)]))
    before = bench.snapshot()
    bench.db.execute("ALTER TABLE wadati.event ADD CONSTRAINT in_the_way CHECK (false) NOT VALID;" + OUTDATE)
    failed = cli("db", "upgrade")
    assert (failed.returncode, "in_the_way" in failed.stderr) == (1, True)
    assert bench.snapshot() == before

    checked = cli("db", "check")
    assert (checked.returncode, "the upgrade failed" in checked.stdout) == (1, True)
    assert cli.ok("sql", "SELECT count(*) FROM wadati.catalog") == "count\n1\n"
    assert b"COPY wadati.report" in run_program("pg_dump", cli.ok("url").strip())

    cli.ok("sql", "ALTER TABLE wadati.event DROP CONSTRAINT in_the_way")
    cli.ok("db", "upgrade")
    assert cli("sql", "SELECT 1").stderr == ""
