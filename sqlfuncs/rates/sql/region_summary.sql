-- One row of statistics for each region.
-- after: rates/sql/rates.sql

CREATE OR REPLACE FUNCTION wadati.region_summary(
    deep_only boolean DEFAULT true, mainshocks_only boolean DEFAULT false, selection jsonb DEFAULT NULL
) RETURNS TABLE (
    region text, n_events integer, min_depth_km float8, max_depth_km float8, max_mw float8,
    mc float8, b float8, b_sigma float8, n integer, a float8, a_sigma float8, is_straight boolean
) LANGUAGE sql STABLE ROWS 30 SET search_path FROM CURRENT AS $$
    SELECT coalesce(r.name, z.region), coalesce(z.n_events, 0), z.min_depth_km, z.max_depth_km, z.max_mw,
        z.mc, z.b, z.b_sigma, z.n, z.a, z.a_sigma, z.is_straight
    FROM wadati.regions AS r
    FULL JOIN wadati.activity_rates(NULL, deep_only, mainshocks_only, selection, by_class => false) AS z
        ON z.region = r.name
    ORDER BY r.region_id
$$;
COMMENT ON FUNCTION wadati.region_summary IS
    'Each region''s count, depth range and largest Mw, with the a and b of activity_rates. mc is the lowest '
    'magnitude of its completeness table. A null region is the events outside.';
