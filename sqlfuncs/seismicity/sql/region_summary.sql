-- One row of statistics for each region.

CREATE OR REPLACE FUNCTION wadati.region_summary(
    deep_only boolean DEFAULT true, mainshocks_only boolean DEFAULT false, selection jsonb DEFAULT NULL
) RETURNS TABLE (
    region text, n_events integer, min_depth_km float8, max_depth_km float8, max_mw float8,
    mc float8, b float8, b_sigma float8, n integer
) LANGUAGE sql STABLE ROWS 30 SET search_path FROM CURRENT AS $$
    SELECT coalesce(r.name, e.region), coalesce(e.events, 0), e.shallowest, e.deepest, e.largest,
        fit.mc, fit.b, fit.b_sigma, fit.n
    FROM wadati.regions AS r
    FULL JOIN (
        SELECT region, count(*)::integer AS events, min(depth_km) AS shallowest, max(depth_km) AS deepest,
            max(mw) AS largest, array_agg(mw) AS magnitudes
        FROM wadati._selected_events(NULL, deep_only, mainshocks_only, selection)
        GROUP BY region
    ) AS e ON e.region = r.name
    CROSS JOIN wadati.gr_fit(e.magnitudes) AS fit
    ORDER BY r.region_id
$$;
COMMENT ON FUNCTION wadati.region_summary IS
    'Each region''s count, depth range, largest Mw, and Mc and b over all years. A null region is the events outside.';
