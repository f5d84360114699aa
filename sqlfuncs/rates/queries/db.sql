-- name: events
-- Ties in time are broken by what was measured, not by event_id, which depends on the order of loading.
SELECT c.time, c.longitude, c.latitude, c.depth_km, c.mw, coalesce(c.mw_sigma, 0) AS mw_sigma,
    -- A lone Mw of any agency keeps its value and its rounding.
    c.mw_basis <> 'direct' AND (c.mw_is_expected OR c.mw_source !~* '^[^,]* mw[a-z]*$') AS is_converted,
    c.mw_is_expected, c.region, k.tectonic_class
FROM wadati._selected_events(NULL, false, false, $1::jsonb) AS chosen
JOIN wadati.catalog AS c USING (event_id)
LEFT JOIN wadati.event_class AS k USING (event_id)
ORDER BY c.time, c.mw, c.latitude, c.longitude;

-- name: days
-- The days since 1970 on which the catalogue has an earthquake with an Mw, selected or not.
SELECT DISTINCT floor(date_part('epoch', time) / 86400) AS day
FROM wadati.catalog WHERE mw IS NOT NULL AND is_earthquake ORDER BY 1;

-- name: regions
-- The active set's names, in its order.
SELECT name FROM wadati.regions ORDER BY region_id;

-- name: region_called
-- A region's own name. An unknown one is refused, so that a misspelt table is not passed over.
SELECT wadati._region_called($1);

-- name: whole_selection
-- The function's arguments as one selection.
SELECT wadati._whole_selection($1, $2::boolean, $3::boolean, $4::jsonb);
