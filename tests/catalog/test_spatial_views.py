"""Every view with a geometry, whoever adds it, must open in QGIS and GDAL without questions."""

import subprocess

import pytest

from support.places import load_synthetic
from support.programs import needs_gdal


@pytest.fixture(scope="module")
def views(module_db, module_cli, tmp_path_factory):
    load_synthetic(module_cli, tmp_path_factory.mktemp("views"), 3000, density="lean")
    module_cli.ok("completeness", "--bootstraps", "0")
    module_cli.ok("decluster")
    module_db.execute("SELECT wadati.build_recipe('konstantinou2015'); ANALYZE")
    found = module_db.execute(
        """
        SELECT f_table_name, f_geometry_column, type, srid FROM geometry_columns
        JOIN pg_views ON (schemaname, viewname) = (f_table_schema, f_table_name) WHERE schemaname = 'wadati'
        """
    ).fetchall()
    assert {"catalog", "deep_catalog", "regions", "completeness_map"} <= {view for view, *_ in found}
    return {view: declared for view, *declared in found}


def test_geometry_has_a_declared_type_and_srid(views):
    for view, (column, kind, srid) in views.items():
        assert (column, srid) == ("geom", 4326), view
        assert kind != "GEOMETRY", view


def test_the_first_column_is_a_unique_integer_and_all_have_comments(module_db, views):
    for view in views:
        columns = module_db.execute(
            """
            SELECT attname, atttypid::regtype::text, col_description(attrelid, attnum),
                   obj_description(attrelid, 'pg_class')
            FROM pg_attribute WHERE attrelid = %s::regclass ORDER BY attnum
            """,
            [f"wadati.{view}"],
        ).fetchall()
        key, kind, *_ = columns[0]
        assert kind in ("integer", "bigint"), view
        assert module_db.execute(f"SELECT count(DISTINCT {key}) = count(*) FROM wadati.{view}").fetchone()[
            0
        ], view
        assert all(all(column) for column in columns), view


def nodes(plan):
    yield plan
    for child in plan.get("Plans", []):
        yield from nodes(child)


def test_a_map_window_uses_the_spatial_index(module_db, views):
    for view in views:
        with module_db.transaction():
            if view in ("regions", "slab_contours"):  # a page or none, which is rightly read whole
                module_db.execute("SET LOCAL enable_seqscan = off")
            ((plan,),) = module_db.execute(
                f"EXPLAIN (FORMAT JSON) SELECT * FROM wadati.{view}"
                " WHERE geom && ST_MakeEnvelope(25, 35, 26, 36, 4326)"
            ).fetchone()
        assert any(" && " in node.get("Index Cond", "") for node in nodes(plan["Plan"])), (view, plan)


@needs_gdal
def test_gdal_reads_every_row(module_db, module_db_url, views):
    command = ["ogrinfo", "-so", "-ro", module_db_url, *(f"wadati.{view}" for view in views)]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stderr == ""
    for view, summary in zip(views, result.stdout.split("Layer name: ")[1:], strict=True):
        (count,) = module_db.execute(f"SELECT count(*) FROM wadati.{view}").fetchone()
        assert f"Feature Count: {count}\n" in summary, view
        assert 'ID["EPSG",4326]' in summary, view
        assert "Geometry: Unknown" not in summary, view
