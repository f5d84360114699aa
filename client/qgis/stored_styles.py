"""The table in which QGIS looks for a layer's default style. Its name and columns are QGIS's."""

import psycopg

from wadati.connection import Connection
from wadati.qgis import styles

_STYLES = {
    "catalog": styles.EVENTS,
    "deep_catalog": styles.DEEP_EVENTS,
    "deep_catalog_3d": styles.DEEP_EVENTS,
    "mainshocks": styles.EVENTS,
    "tectonics": styles.CLASSES,
    "slab_contours": styles.CONTOURS,
    "regions": styles.REGIONS,
    "completeness_map": styles.MC,
}
_CREATE = """
    CREATE TABLE public.layer_styles (
        id serial PRIMARY KEY,
        f_table_catalog varchar,
        f_table_schema varchar,
        f_table_name varchar,
        f_geometry_column varchar,
        stylename text,
        styleqml xml,
        stylesld xml,
        useasdefault boolean,
        description text,
        owner varchar(63) DEFAULT current_user,
        ui xml,
        update_time timestamp DEFAULT current_timestamp,
        type varchar
    );
    COMMENT ON TABLE public.layer_styles IS
        'Styles that QGIS gives to layers. wadati qgis writes those named Wadati.';
    GRANT SELECT ON public.layer_styles TO PUBLIC
"""
_OF_THE_VIEW = (
    "f_table_catalog = current_database() AND f_table_schema = 'wadati' AND f_table_name = %(view)s"
)
_DELETE = f"DELETE FROM public.layer_styles WHERE {_OF_THE_VIEW} AND stylename = 'Wadati'"
# A default that the user has saved stays the default.
_INSERT = f"""
    INSERT INTO public.layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column,
                                     stylename, styleqml, useasdefault, description)
    SELECT current_database(), 'wadati', %(view)s::text, 'geom', 'Wadati', %(qml)s::xml,
           NOT EXISTS (SELECT FROM public.layer_styles WHERE {_OF_THE_VIEW} AND useasdefault),
           'Replaced by each wadati qgis. Save your changes under another name.'
"""


def store_styles(connection: Connection) -> bool:
    """False if this role or server may not write there."""
    try:
        with connection.transaction():
            connection.execute("SELECT pg_advisory_xact_lock(hashtext('wadati layer_styles'))")
            if connection.execute("SELECT WHERE to_regclass('public.layer_styles') IS NULL").rowcount:
                connection.execute(_CREATE)
            for view, style in _STYLES.items():
                values = {"view": view, "qml": styles.qml(style)}
                connection.execute(_DELETE, values)
                connection.execute(_INSERT, values)
    except (psycopg.errors.InsufficientPrivilege, psycopg.errors.ReadOnlySqlTransaction):
        return False
    return True
