-- The stored completeness runs.
-- after: declustering/sql/decluster.sql

CREATE OR REPLACE VIEW wadati.completeness_runs AS
SELECT run_id, created_at, recipe, n_events, (parameters ->> 'seed')::bigint AS seed, parameters,
    catalog_version IS DISTINCT FROM (SELECT wadati._current_version())
        OR declustering_id IS NOT NULL AND declustering_id NOT IN (SELECT declustering_id FROM wadati.declustering_run)
        AS is_stale,
    run_id = (SELECT max(run_id) FROM wadati.completeness_run) AS is_latest
FROM wadati.completeness_run;
COMMENT ON VIEW wadati.completeness_runs IS 'The stored estimates of Mc and b, each with its parameters.';
COMMENT ON COLUMN wadati.completeness_runs.is_stale IS 'The catalogue, or the declustering used, has changed since.';
COMMENT ON COLUMN wadati.completeness_runs.is_latest IS 'It is the newest run.';
COMMENT ON COLUMN wadati.completeness_runs.seed IS 'The seed of the bootstraps.';

CREATE OR REPLACE VIEW wadati.completeness_map AS
SELECT node_id, run_id, period, longitude, latitude, mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total,
    is_stale, is_latest, geom, b_unbiased, b_unbiased_sigma
FROM wadati.completeness_node JOIN wadati.completeness_runs USING (run_id);
COMMENT ON VIEW wadati.completeness_map IS
    'Mc and b as grid cells. Runs and periods lie on top of each other: filter by is_latest and period.';

CREATE OR REPLACE VIEW wadati.completeness_windows AS
SELECT run_id, window_number, start_time, time, end_time, mc, mc_sigma, b, b_sigma, a, n, a_sigma, n_total,
    is_stale, is_latest
FROM wadati.completeness_window JOIN wadati.completeness_runs USING (run_id);
COMMENT ON VIEW wadati.completeness_windows IS 'Mc and b through time, in moving windows of events.';

CREATE OR REPLACE VIEW wadati.completeness_periods AS
SELECT run_id, first_year, last_year, mc, b, b_sigma, n, is_stale, is_latest
FROM wadati.completeness_period JOIN wadati.completeness_runs USING (run_id);
COMMENT ON VIEW wadati.completeness_periods IS 'The suggested completeness table of each run.';
