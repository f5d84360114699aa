-- name: events
-- Ties in time are broken by what was measured, not by event_id, which depends on the order of loading.
SELECT c.time, c.longitude, c.latitude, c.depth_km, c.mw, coalesce(c.mw_sigma, 0) AS mw_sigma,
    c.mw_basis <> 'direct' AND NOT lone.is_other_mw AS is_converted,
    -- Such an Mw's σ allows for its agency's unknown bias, which is no scatter and brings no surplus of events.
    coalesce(CASE WHEN lone.is_other_mw THEN (
        SELECT least(c.mw_sigma, greatest(max(m.error), 0.1)) FROM wadati.magnitudes AS m
        WHERE m.event_id = c.event_id AND m.mag_type ILIKE 'mw%' AND abs(m.value - c.mw) < 0.001
        HAVING count(*) > 0
    ) END, c.mw_sigma, 0) AS scatter,
    c.mw_is_expected, c.region, k.tectonic_class
FROM wadati._selected_events(NULL, false, false, $1::jsonb) AS chosen
JOIN wadati.catalog AS c USING (event_id)
LEFT JOIN wadati.event_class AS k USING (event_id)
-- A lone Mw of any agency keeps its value and its rounding.
CROSS JOIN LATERAL (
    SELECT c.mw_basis <> 'direct' AND NOT c.mw_is_expected AND c.mw_source ~* '^[^,]* mw[a-z]*$' AS is_other_mw
) AS lone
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
