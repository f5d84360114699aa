-- A view's column that has no comment of its own takes that of the column it is named after.

DO $$
DECLARE
    bare record;
BEGIN
    -- One round for each layer of views.
    LOOP
        FOR bare IN
            SELECT DISTINCT ON (v.oid, own.attnum) v.oid::regclass AS view, own.attname, inherited
            FROM pg_class v
            JOIN pg_attribute own ON own.attrelid = v.oid AND col_description(v.oid, own.attnum) IS NULL
            JOIN pg_rewrite rule ON rule.ev_class = v.oid
            JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = rule.oid AND d.refobjid <> v.oid
            JOIN pg_attribute a ON (a.attrelid, a.attnum, a.attname) = (d.refobjid, d.refobjsubid, own.attname)
            JOIN pg_class source ON source.oid = a.attrelid,
            col_description(a.attrelid, a.attnum) AS inherited
            WHERE v.relnamespace = 'wadati'::regnamespace AND v.relkind = 'v' AND inherited IS NOT NULL
            ORDER BY v.oid, own.attnum, CASE WHEN source.relkind <> 'v' THEN source.oid END, source.relname
        LOOP
            EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', bare.view, bare.attname, bare.inherited);
        END LOOP;
        EXIT WHEN NOT FOUND;
    END LOOP;
END $$;

COMMENT ON TABLE wadati.alembic_version IS 'The revision that the tables are at.';
COMMENT ON COLUMN wadati.alembic_version.version_num IS 'The revision''s id.';
