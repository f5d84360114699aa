-- name: insert
-- Magnitudes come in billionths, since integers are written and read much faster than fractions.
-- mw and mw_basis follow the rule of choose_mw, to save sending them; the test of explain compares the two.
INSERT INTO wadati.rating (recipe_id, event_id, depth_km, depth_source, depth_fixed, mw, mw_sigma, mw_basis, mw_direct,
                           mw_direct_scale, mw_proxy, mw_proxy_sigma, n_proxies, mw_note, miss, mw_source,
                           mw_is_expected, depth_fixed_inferred)
SELECT (SELECT $1::integer), event_id, depth_km, depth_source, CASE WHEN depth_km IS NOT NULL THEN depth_fixed END,
       coalesce(direct, proxy), sigma,
       CASE WHEN direct IS NOT NULL THEN 'direct' WHEN proxy IS NOT NULL THEN 'proxy' END,
       direct, direct_scale, proxy, proxy_sigma, n_proxies, note, miss, source,
       CASE WHEN miss IS NULL THEN is_expected END, is_inferred
FROM (SELECT unnest($2::bigint[]) AS event_id, unnest($3::float8[]) AS depth_km, unnest($4::text[]) AS depth_source,
             unnest($5::boolean[]) AS depth_fixed, unnest($6::bigint[]) / 1e9::float8 AS direct,
             unnest($7::bigint[]) / 1e9::float8 AS sigma,
             unnest($8::bigint[]) / 1e9::float8 AS proxy, unnest($9::bigint[]) / 1e9::float8 AS proxy_sigma,
             unnest($10::integer[]) AS n_proxies, unnest($11::text[]) AS direct_scale, unnest($12::text[]) AS note,
             unnest($13::text[]) AS miss, unnest($14::text[]) AS source,
             unnest($15::boolean[]) AS is_expected, unnest($16::boolean[]) AS is_inferred) AS given;

-- name: delete
DELETE FROM wadati.rating WHERE recipe_id = (SELECT $1::integer);

-- name: mark_built
-- Record what the results were made from. New results under the active recipe are a new catalogue.
WITH changed AS (
    UPDATE wadati.catalog_state s SET version = version + 1
    FROM wadati.recipe_build b WHERE s.recipe_id = $1::integer AND b.recipe_id = s.recipe_id AND b.is_stale
)
INSERT INTO wadati.recipe_build VALUES ($1::integer, wadati._recipe_definition($1::integer), false)
ON CONFLICT (recipe_id) DO UPDATE SET definition = excluded.definition, is_stale = false;
