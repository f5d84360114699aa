-- Who may do what. It runs after every install and when a login is made, and finds its objects in the
-- catalog, so a new view or function needs no line here. The roles exist only where a login was asked for:
-- elsewhere a dump names no role, and restores into any cluster.

DO $$
DECLARE
    -- What a file said is stored and unloaded, but never edited.
    reported CONSTANT name[] := '{source, refused_record, report, identifier, origin, magnitude, moment, mechanism}';
    has_roles CONSTANT boolean := to_regrole('wadati_reader') IS NOT NULL
                              AND to_regrole('wadati_operator') IS NOT NULL;
    routine record;
    relation record;
BEGIN
    -- VOLATILE marks the functions that write.
    FOR routine IN
        SELECT oid::regprocedure AS signature, provolatile = 'v' AS writes
        FROM pg_proc WHERE pronamespace = 'wadati'::regnamespace
    LOOP
        IF routine.writes THEN
            EXECUTE format('REVOKE ALL ON ROUTINE %s FROM PUBLIC', routine.signature);
        END IF;
        IF has_roles THEN
            EXECUTE format('REVOKE ALL ON ROUTINE %s FROM wadati_reader, wadati_operator', routine.signature);
            EXECUTE format('GRANT EXECUTE ON ROUTINE %s TO %I', routine.signature,
                           CASE WHEN routine.writes THEN 'wadati_operator' ELSE 'wadati_reader' END);
        END IF;
    END LOOP;
    IF NOT has_roles THEN
        RETURN;
    END IF;

    EXECUTE format('GRANT CONNECT ON DATABASE %I TO wadati_reader', current_database());
    GRANT USAGE ON SCHEMA wadati TO wadati_reader;
    GRANT SELECT ON ALL TABLES IN SCHEMA wadati TO wadati_reader;

    -- An operator is a reader too.
    EXECUTE format('GRANT TEMPORARY ON DATABASE %I TO wadati_operator', current_database());
    GRANT USAGE ON ALL SEQUENCES IN SCHEMA wadati TO wadati_operator;
    FOR relation IN
        SELECT oid::regclass AS name, relname = ANY (reported) AS is_reported
        FROM pg_class
        WHERE relnamespace = 'wadati'::regnamespace AND relkind IN ('r', 'p')
          AND relname NOT IN ('alembic_version', 'installed_object', 'catalog_state')
    LOOP
        EXECUTE format('GRANT INSERT, DELETE%s ON %s TO wadati_operator',
                       CASE WHEN NOT relation.is_reported THEN ', UPDATE' END, relation.name);
    END LOOP;
    -- A file's totals are known only once it has been read, and it may be read again from another place.
    GRANT UPDATE (n_reports, n_origins, n_magnitudes, n_moments, n_refused, warnings, reader_version, name,
                  format, options)
        ON wadati.source TO wadati_operator;
    EXECUTE (SELECT format('GRANT UPDATE (%s) ON wadati.catalog_state TO wadati_operator',
                           string_agg(quote_ident(attname), ', '))
             FROM pg_attribute
             WHERE attrelid = 'wadati.catalog_state'::regclass AND attnum > 0 AND NOT attisdropped
               AND attname NOT IN ('release', 'fingerprint'));
END $$;
