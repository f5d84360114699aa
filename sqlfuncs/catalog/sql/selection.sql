-- The events that the seismicity statistics work on.

CREATE OR REPLACE FUNCTION wadati._region_called(wanted text) RETURNS text
LANGUAGE plpython3u STABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs import region_names
return region_names.own_name(wanted)
$$;
COMMENT ON FUNCTION wadati._region_called IS 'Internal: a region''s own name, whatever the case and kind of dash.';

CREATE OR REPLACE FUNCTION wadati._selected_events(in_region text, deep_only boolean, mainshocks_only boolean)
RETURNS TABLE (
    event_id bigint, "time" timestamptz, longitude float8, latitude float8, depth_km float8, mw float8, region text
) LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    region_name text := wadati._region_called(in_region);
BEGIN
    IF deep_only IS NULL OR mainshocks_only IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = 'deep_only and mainshocks_only must not be null';
    ELSIF mainshocks_only AND NOT EXISTS (SELECT FROM wadati.declustering) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'The catalogue has not been declustered.',
            HINT = 'Run `wadati decluster` first, or SELECT wadati.decluster().';
    ELSIF mainshocks_only AND wadati._require_current_clusters()
        AND NOT deep_only AND (SELECT d.deep_only FROM wadati.declustering AS d) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'Only the deep catalogue has been declustered.',
            HINT = 'Run `wadati decluster --all`, or SELECT wadati.decluster(deep_only => false).';
    END IF;
    RETURN QUERY
    SELECT c.event_id, c.time, c.longitude, c.latitude, c.depth_km, c.mw, c.region
    FROM (
        SELECT * FROM wadati.deep_catalog WHERE deep_only
        UNION ALL
        SELECT * FROM wadati.catalog AS a
        WHERE NOT deep_only AND a.mw IS NOT NULL AND a.latitude IS NOT NULL AND a.is_earthquake
    ) AS c
    WHERE (region_name IS NULL OR c.region = region_name)
        AND (NOT mainshocks_only OR c.event_id IN (SELECT m.event_id FROM wadati.clusters AS m WHERE is_mainshock));
END
$$;
COMMENT ON FUNCTION wadati._selected_events IS
    'Internal: deep_catalog, or every located earthquake with an Mw; of one region or all; main shocks or all.';

CREATE OR REPLACE FUNCTION wadati.region_summary(deep_only boolean DEFAULT true, mainshocks_only boolean DEFAULT false)
RETURNS TABLE (
    region text, n_events integer, min_depth_km float8, max_depth_km float8, max_mw float8,
    mc float8, b float8, b_sigma float8, n integer
) LANGUAGE sql STABLE ROWS 30 SET search_path FROM CURRENT AS $$
    SELECT coalesce(r.name, e.region), coalesce(e.events, 0), e.shallowest, e.deepest, e.largest,
        fit.mc, fit.b, fit.b_sigma, fit.n
    FROM wadati.regions AS r
    FULL JOIN (
        SELECT region, count(*)::integer AS events, min(depth_km) AS shallowest, max(depth_km) AS deepest,
            max(mw) AS largest, array_agg(mw) AS magnitudes
        FROM wadati._selected_events(NULL, deep_only, mainshocks_only)
        GROUP BY region
    ) AS e ON e.region = r.name
    CROSS JOIN wadati.gr_fit(e.magnitudes) AS fit
    ORDER BY r.region_id
$$;
COMMENT ON FUNCTION wadati.region_summary IS
    'Each region''s count, depth range, largest Mw, and Mc and b over all years. A null region is the events outside.';
