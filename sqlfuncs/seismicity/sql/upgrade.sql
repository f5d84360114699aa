-- What an upgrade needs in order to carry the completeness runs over.

-- An upgrade compares this with the last release's answer, so the text of an event must not change.
CREATE OR REPLACE FUNCTION wadati._run_events_digest(run integer) RETURNS text
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT md5(string_agg(event, ',' ORDER BY event))
    FROM wadati.completeness_run,
         wadati._selected_events(parameters ->> 'region', (parameters -> 'deep_only')::boolean,
                                 (parameters -> 'mainshocks_only')::boolean, parameters -> 'selection'),
         concat_ws(' ', extract(epoch FROM time), longitude, latitude, round(mw::numeric, 6)) AS event
    WHERE run_id = run
$$;
COMMENT ON FUNCTION wadati._run_events_digest IS 'Internal: a digest of the events that a completeness run would use now.';
