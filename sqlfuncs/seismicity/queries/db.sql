-- name: events
-- Ties in time are broken by what was measured, not by event_id, which depends on the order of loading.
SELECT event_id, time, longitude, latitude, depth_km, mw
FROM wadati._selected_events($1, $2::boolean, $3::boolean, $4::jsonb)
ORDER BY time, mw, latitude, longitude;

-- name: whole_selection
SELECT wadati._whole_selection($1, $2::boolean, $3::boolean, $4::jsonb);

-- name: start_run
-- Opens a run, noting the catalogue's version and, if it keeps to main shocks, the declustering.
INSERT INTO wadati.completeness_run (catalog_version, recipe, declustering_id, parameters, n_events)
SELECT version, name, (SELECT declustering_id FROM wadati.declustering_run WHERE $1::boolean), '{}', 0
FROM wadati.catalog_state JOIN wadati.recipe USING (recipe_id)
RETURNING run_id;

-- name: finish_run
-- Records the arguments, which are known to be good by now.
UPDATE wadati.completeness_run SET parameters = $2::jsonb, n_events = $3::integer WHERE run_id = $1::integer;

-- name: store_nodes
-- Stores each node with its grid cell.
INSERT INTO wadati.completeness_node
    (run_id, period, longitude, latitude, mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total,
     b_unbiased, b_unbiased_sigma, geom)
SELECT $1::integer, period, longitude, latitude, mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total,
    b_unbiased, b_unbiased_sigma,
    ST_SnapToGrid(ST_Expand(ST_Point(longitude, latitude, 4326), $3::float8 / 2), 1e-9)
FROM json_populate_recordset(NULL::wadati.completeness_node, $2::json);

-- name: store_windows
-- Stores Mc and b through time.
INSERT INTO wadati.completeness_window
    (run_id, window_number, start_time, time, end_time, mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total)
SELECT $1::integer, window_number, start_time, time, end_time, mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total
FROM json_populate_recordset(NULL::wadati.completeness_window, $2::json);

-- name: store_periods
-- Stores the suggested periods.
INSERT INTO wadati.completeness_period (run_id, first_year, last_year, mc, b, b_sigma, n)
SELECT $1::integer, first_year, last_year, mc, b, b_sigma, n
FROM json_populate_recordset(NULL::wadati.completeness_period, $2::json);
