-- A view's column that has no comment of its own takes that of the column it is named after.

DO $$
DECLARE
    bare record;
    inherited text;
BEGIN
    FOR bare IN
        SELECT v.oid::regclass AS view, a.attname
        FROM pg_class v JOIN pg_attribute a ON a.attrelid = v.oid
        WHERE v.relnamespace = 'wadati'::regnamespace AND v.relkind = 'v' AND col_description(v.oid, a.attnum) IS NULL
        ORDER BY v.oid  -- a view is created after those it reads
    LOOP
        SELECT col_description(a.attrelid, a.attnum) INTO inherited
        FROM pg_rewrite rule
        JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = rule.oid
        JOIN pg_attribute a ON (a.attrelid, a.attnum) = (d.refobjid, d.refobjsubid)
        WHERE rule.ev_class = bare.view AND a.attname = bare.attname AND a.attrelid <> bare.view
        ORDER BY a.attrelid LIMIT 1;
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', bare.view, bare.attname, inherited);
    END LOOP;
END $$;

COMMENT ON TABLE wadati.alembic_version IS 'The revision that the tables are at.';
COMMENT ON COLUMN wadati.alembic_version.version_num IS 'The revision''s id.';
