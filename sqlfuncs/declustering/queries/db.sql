-- name: catalog_state
-- What a stored result records about the catalogue that it came from.
SELECT version, name AS recipe FROM wadati.catalog_state JOIN wadati.recipe USING (recipe_id);

-- name: lock_declustering
-- One declustering at a time. Readers go on seeing the old one.
LOCK TABLE wadati.declustering_run IN EXCLUSIVE MODE;

-- name: forget_declustering
-- DELETE, because TRUNCATE would block the readers.
WITH members AS (DELETE FROM wadati.cluster_member) DELETE FROM wadati.declustering_run;

-- name: has_slabs
SELECT wadati._has_slabs();

-- name: require_slabs
SELECT wadati._require_slabs();

-- name: earthquakes
-- Every located earthquake. One without an Mw is sized by the type of magnitude with the highest median: the
-- scales saturate, so the highest is nearest to Mw, and a median withstands one agency's slip.
-- Ties in time are broken by what was measured, not by event_id, which depends on the order of loading.
WITH unconverted AS MATERIALIZED (SELECT event_id FROM wadati.catalog WHERE mw IS NULL),
by_type AS (
    SELECT event_id, percentile_cont(0.5) WITHIN GROUP (ORDER BY value) AS value
    FROM wadati.magnitudes JOIN unconverted USING (event_id)
    WHERE NOT is_rejected AND bound IS DISTINCT FROM '<' AND NOT starts_with(mag_type, wadati._energy_class())
    GROUP BY event_id, mag_type COLLATE "C"
    UNION ALL
    SELECT event_id, wadati.moment_to_mw(m0_nm) FROM wadati.moments JOIN unconverted USING (event_id)
), reported AS (SELECT event_id, max(value) AS size FROM by_type GROUP BY event_id)
SELECT event_id, c.time, c.longitude, c.latitude, c.depth_km, coalesce(c.mw, size) AS magnitude, k.tectonic_class,
       c.mw IS NULL AS lacks_mw, c.time_precision NOT IN ('year', 'month') AS is_timed,
       c.mw IS NOT NULL AND (NOT $1::boolean OR c.depth_km >= wadati._deep_km() AND c.region IS NOT NULL) AS is_listed
FROM wadati.catalog c LEFT JOIN reported USING (event_id) LEFT JOIN wadati.event_class k USING (event_id)
WHERE c.is_earthquake AND c.latitude IS NOT NULL
ORDER BY c.time, magnitude DESC NULLS LAST, c.longitude, c.latitude, c.depth_km;

-- name: store_members
-- Stores each event's cluster.
INSERT INTO wadati.cluster_member (event_id, cluster_id, is_listed)
SELECT * FROM unnest($1::bigint[], $2::bigint[], $3::boolean[]);

-- name: store_declustering
-- Records how the clusters were made.
INSERT INTO wadati.declustering_run
    (catalog_version, recipe, distance, foreshock_fraction, deep_only, method, max_days, by_class, together,
     log_threshold, b_value, fractal_dimension, log_thresholds, n_events, n_mainshocks, n_examined, n_without_mw)
SELECT catalog_version, recipe, distance, foreshock_fraction, deep_only, method, max_days, by_class, together,
       log_threshold, b_value, fractal_dimension, log_thresholds, n_events, n_mainshocks, n_examined, n_without_mw
FROM jsonb_populate_record(NULL::wadati.declustering_run, $1::jsonb);
