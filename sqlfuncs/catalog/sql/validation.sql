-- Checking a recipe against the loaded events. It need be neither built nor active.

CREATE OR REPLACE FUNCTION wadati.vote_checks(
    recipe text DEFAULT NULL, min_depth_km float8 DEFAULT NULL, max_depth_km float8 DEFAULT NULL,
    selection jsonb DEFAULT NULL)
RETURNS TABLE (event_id bigint, scale text, mw_vote float8, mw_others float8)
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import samples, validation
return validation.vote_checks(recipe, samples.Selection(min_depth_km, max_depth_km, more=selection))
$$;
COMMENT ON FUNCTION wadati.vote_checks IS
    'Eq. 3 of Tsampas et al. (2016): each vote beside the weighted mean of its event''s other votes.';

CREATE OR REPLACE FUNCTION wadati.validate_scales(
    recipe text DEFAULT NULL, min_depth_km float8 DEFAULT NULL, max_depth_km float8 DEFAULT NULL,
    selection jsonb DEFAULT NULL)
RETURNS TABLE (scale text, n bigint, bias float8, sd float8, rms float8)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT scale, count(*), avg(error), stddev_samp(error), sqrt(avg(error ^ 2))
    FROM wadati.vote_checks(recipe, min_depth_km, max_depth_km, selection), LATERAL (SELECT mw_vote - mw_others) AS d (error)
    GROUP BY scale ORDER BY count(*) DESC, scale
$$;
COMMENT ON FUNCTION wadati.validate_scales IS 'For each scale, its votes less the mean of the others (Eq. 3).';

CREATE OR REPLACE FUNCTION wadati.proxy_checks(
    recipe text DEFAULT NULL, min_depth_km float8 DEFAULT NULL, max_depth_km float8 DEFAULT NULL,
    selection jsonb DEFAULT NULL)
RETURNS TABLE (event_id bigint, depth_km float8, mw_direct float8, mw_proxy float8, mw_proxy_sigma float8)
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import samples, validation
return validation.proxy_checks(recipe, samples.Selection(min_depth_km, max_depth_km, more=selection))
$$;
COMMENT ON FUNCTION wadati.proxy_checks IS 'The earthquakes to which a recipe gives both a direct Mw and a proxy.';

CREATE OR REPLACE FUNCTION wadati.validate_recipe(
    recipe text DEFAULT NULL, min_depth_km float8 DEFAULT NULL, max_depth_km float8 DEFAULT NULL,
    selection jsonb DEFAULT NULL)
RETURNS TABLE (grouped_by text, bin numrange, n bigint, bias float8, rms float8, coverage float8)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    WITH binned AS (
        SELECT g.kind, g.bin, c.mw_proxy - c.mw_direct AS error, c.mw_proxy_sigma AS sigma
        FROM wadati.proxy_checks(recipe, min_depth_km, max_depth_km, selection) c,
        LATERAL (SELECT ARRAY[wadati._deep_km(), 100, 150, 300, 500]::numeric[]) AS depths (edges),
        LATERAL width_bucket(c.depth_km::numeric, edges) AS layer,
        LATERAL (SELECT floor(2 * round(c.mw_direct::numeric, 6)) * 0.5) AS size (half),
        LATERAL (
            SELECT 'all', NULL::numrange
            UNION ALL SELECT 'depth', numrange(edges[layer], edges[layer + 1]) WHERE layer IS NOT NULL
            UNION ALL SELECT 'magnitude', numrange(half, half + 0.5)
            -- Ids only rise, so a calibration cannot have seen these.
            UNION ALL SELECT 'loaded since', NULL
            WHERE c.event_id > (SELECT (model ->> 'last_event_id')::bigint FROM wadati.recipe r
                                WHERE r.recipe_id = wadati._recipe_id(validate_recipe.recipe))
        ) AS g (kind, bin)
    )
    SELECT kind, bin, count(*), avg(error), sqrt(avg(error ^ 2)), avg((abs(error) <= 1.96 * sigma)::integer)::float8
    FROM binned GROUP BY kind, bin ORDER BY bin IS NOT NULL, kind, bin
$$;
COMMENT ON FUNCTION wadati.validate_recipe IS
    'Proxy less direct Mw: bias, RMS and the share within 1.96 sigma; for all events, by depth, by direct Mw, '
    'and for those loaded since a calibration.';
