"""The tables agree with the models, refuse nonsense, and are documented."""

import psycopg
import pytest
import sqlalchemy
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

import wadati
from wadati.migrations.scope import OPTIONS
from wadati.schema.install import install
from wadati.schema.models import Base

from support.bulletins import event

DEFINITIONS = """
    SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = 'wadati'::regnamespace
    UNION ALL SELECT tablename, indexname, indexdef FROM pg_indexes WHERE schemaname = 'wadati'
    UNION ALL SELECT table_name, column_name,
                     concat_ws(' ', udt_name, is_nullable, column_default, is_identity)
    FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_schema = 'wadati' AND table_type = 'BASE TABLE'
"""


def test_the_revisions_build_what_the_models_describe(db, db_url, empty_db_url):
    with wadati.engine(db_url).connect() as migrated:
        assert compare_metadata(MigrationContext.configure(migrated, opts=OPTIONS), Base.metadata) == []
    # Alembic does not compare checks, defaults or partial indexes, so also build from the models and compare.
    with psycopg.connect(empty_db_url, autocommit=True) as fresh:
        fresh.execute("CREATE EXTENSION postgis; CREATE SCHEMA wadati")
        Base.metadata.create_all(sqlalchemy.create_engine("postgresql+psycopg://", creator=lambda: fresh))
        from_models = set(fresh.execute(DEFINITIONS))
    from_revisions = {row for row in db.execute(DEFINITIONS) if "alembic_version" not in row[0]}
    assert from_revisions == from_models


@pytest.mark.parametrize(
    "change",
    [
        "origin SET latitude = 91",
        "origin SET longitude = 181",
        "origin SET longitude = NULL",
        "origin SET depth_km = 5000",
        "origin SET pp_depth_km = 'NaN'",
        "origin SET depth_error_km = -1",
        "origin SET rms_s = 'NaN'",
        "magnitude SET value = 12",
        "magnitude SET n_stations = -1",
        "relation SET sigma = 0",
        "relation SET coefficients = '{1,NULL}'",
        "relation SET magnitude_range = 'empty'",
        "recipe SET rejection = 'some'",
        "merge_window SET km = -1",
    ],
)
def test_impossible_values_are_refused(module_bench, change):
    module_bench.isf(event(101, None, [("ISC", "mb", 5.0)]))
    with pytest.raises(psycopg.errors.CheckViolation):
        module_bench.db.execute(f"UPDATE wadati.{change}")


def test_everything_has_a_comment(module_db):
    bare = module_db.execute(
        """
        SELECT c.relname, a.attname FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0
        WHERE relnamespace = 'wadati'::regnamespace AND relkind IN ('r', 'v') AND NOT attisdropped
          AND (obj_description(c.oid, 'pg_class') IS NULL OR col_description(c.oid, a.attnum) IS NULL)
        UNION ALL
        SELECT proname, NULL FROM pg_proc
        WHERE pronamespace = 'wadati'::regnamespace AND obj_description(oid, 'pg_proc') IS NULL
        """
    )
    assert bare.fetchall() == []


def test_functions_pin_their_search_path(module_db):
    loose = module_db.execute(
        """
        SELECT proname FROM pg_proc p JOIN pg_language l ON l.oid = prolang
        WHERE pronamespace = 'wadati'::regnamespace AND lanname IN ('plpython3u', 'plpgsql')
          AND coalesce(proconfig::text, '') NOT LIKE '%search_path=pg_catalog%'
        """
    )
    assert loose.fetchall() == []


def test_an_upgrade_keeps_the_data_and_the_users_own_things(bench, db_url):
    bench.isf(event(101, None, [("ISC", "mb", 5.0)]))
    bench.db.execute(
        """
        CREATE VIEW public.mine AS SELECT event_id, mw, wadati.moment_to_mw(1e18) FROM wadati.deep_catalog;
        SELECT wadati.use_recipe('global'), wadati.set_merge_window('2000-01-01Z', 30, 50);
        """
    )
    state = "SELECT * FROM public.mine, wadati.merge_windows, wadati.regions ORDER BY since, region_id"
    before = bench.snapshot(), bench.rows(state)
    bench.db.execute("UPDATE wadati.catalog_state SET fingerprint = 'older'; UPDATE wadati.rating SET mw = 9")
    install(db_url)
    assert (bench.snapshot(), bench.rows(state)) == before
    assert bench.value("SELECT name FROM wadati.recipes WHERE is_active") == "global"
