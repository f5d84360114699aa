-- Keeping events and results up to date. The engine's queries are all index look-ups, and the planner
-- settings hold them to that while a load fills tables that have no statistics yet.

CREATE OR REPLACE FUNCTION wadati._relink_range(first bigint, last bigint, leaving_source integer DEFAULT NULL)
RETURNS void LANGUAGE plpython3u SET search_path FROM CURRENT
SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off
SET max_parallel_workers_per_gather = 0 SET work_mem = '32MB' SET extra_float_digits = 1 AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.merging import refresh
refresh.relink_range(first, last, leaving_source)
$$;
COMMENT ON FUNCTION wadati._relink_range IS 'Internal: makes the events around a range of reports anew.';

CREATE OR REPLACE FUNCTION wadati._relink_reports(report_ids bigint[]) RETURNS void
LANGUAGE plpython3u STRICT SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.merging import refresh
refresh.relink_reports(report_ids)
$$;
COMMENT ON FUNCTION wadati._relink_reports IS 'Internal: makes the events around some reports anew.';

CREATE OR REPLACE FUNCTION wadati._store_all_results(recipe_id integer) RETURNS void
LANGUAGE plpython3u SET search_path FROM CURRENT SET jit = off SET max_parallel_workers_per_gather = 0 AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import build
build.store_all_results(recipe_id)
$$;
COMMENT ON FUNCTION wadati._store_all_results IS 'Internal: stores one recipe''s results for every event.';

CREATE OR REPLACE FUNCTION wadati.refresh() RETURNS bigint
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM FROM wadati.catalog_state FOR UPDATE;
    UPDATE wadati.catalog_state s
    SET settings_digest = wadati._settings_digest(region_set), is_stale = false,
        version = version + (is_stale OR (SELECT is_stale FROM wadati.recipe_build WHERE recipe_id = s.recipe_id))::integer;
    UPDATE wadati.recipe_build SET definition = wadati._recipe_definition(recipe_id), is_stale = false;
    PERFORM wadati._relink_range(min(report_id), max(report_id)) FROM wadati.report;
    RETURN (SELECT count(*) FROM wadati.catalog);
END $$;
COMMENT ON FUNCTION wadati.refresh IS
    'Makes every event and result anew from the reports, and returns the number of events. A load needs none.';

CREATE OR REPLACE FUNCTION wadati.unload(source_id integer) RETURNS void
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM wadati._begin_change();
    DELETE FROM wadati.source s WHERE s.source_id = unload.source_id;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('There is no source %s.', source_id), HINT = 'See wadati.sources.';
    END IF;
    PERFORM wadati._relink_range(min(report_id), max(report_id), unload.source_id)
    FROM (SELECT report_id FROM wadati.report r WHERE r.source_id = unload.source_id OFFSET 0) AS leaving;
    PERFORM wadati._mark_changed();
END $$;
COMMENT ON FUNCTION wadati.unload IS 'Takes a source out again, and brings back the reports that it replaced.';

CREATE OR REPLACE FUNCTION wadati._link_odds(one bigint[], other bigint[])
RETURNS TABLE (a bigint, b bigint, log_odds float8)
LANGUAGE plpython3u STABLE STRICT SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.merging import stored
return stored.log_odds(one, other)
$$;
COMMENT ON FUNCTION wadati._link_odds IS
    'Internal: for pairs of reports, log10 of the odds that they are one earthquake; null without a position.';
