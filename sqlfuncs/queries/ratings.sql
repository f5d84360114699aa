-- name: insert
INSERT INTO wadati.rating (recipe_id, event_id, depth_km, depth_source, depth_fixed, mw, mw_sigma, mw_direct, mw_proxy,
                           mw_proxy_sigma, n_proxies, mw_basis, mw_direct_scale, mw_note)
SELECT (SELECT $1::integer), event_id, depth_km, depth_source, CASE WHEN depth_km IS NOT NULL THEN depth_fixed END,
       mw, mw_sigma, mw_direct, mw_proxy, mw_proxy_sigma, n_proxies, mw_basis, mw_direct_scale, mw_note
FROM (SELECT unnest($2::bigint[]) AS event_id, unnest($3::float8[]) AS depth_km, unnest($4::text[]) AS depth_source,
             unnest($5::boolean[]) AS depth_fixed, unnest($6::float8[]) AS mw, unnest($7::float8[]) AS mw_sigma,
             unnest($8::float8[]) AS mw_direct, unnest($9::float8[]) AS mw_proxy,
             unnest($10::float8[]) AS mw_proxy_sigma, unnest($11::integer[]) AS n_proxies,
             unnest($12::text[]) AS mw_basis, unnest($13::text[]) AS mw_direct_scale,
             unnest($14::text[]) AS mw_note) AS given;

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
