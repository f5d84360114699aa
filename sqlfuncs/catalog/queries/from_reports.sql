-- Ids come as runs (first[], last[]). OFFSET 0 keeps each run an index scan of its own, whatever the
-- planner believes about tables that are growing inside this very transaction.

-- name: members
-- The current reports of some events.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, event_id, precedence, catalogue FROM wadati.membership
    WHERE event_id BETWEEN first AND last AND replaced_by IS NULL OFFSET 0) m;

-- name: withdrawn
-- Those of some reports that their agency has deleted.
SELECT r.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id FROM wadati.report WHERE report_id BETWEEN first AND last AND is_withdrawn OFFSET 0) r;

-- name: origins
-- The origins of some reports.
SELECT o.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, position, agency, latitude IS NOT NULL AS has_position, depth_km, depth_fixed, pp_depth_km,
           is_centroid, is_preferred, is_rejected, depth_fixed_inferred,
           time_precision IN ('second', 'minute') AS has_clock, time < '1964-01-01T00:00Z' AS before_1964
    FROM wadati.origin WHERE report_id BETWEEN first AND last OFFSET 0) o;

-- name: magnitudes
-- The magnitudes of some reports, but for limits and rejected ones. Agency and type travel as one 64-bit hash,
-- since making a Python string of each would take longer than all the arithmetic.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, position, hashtextextended(agency, hashtextextended(mag_type, 0)) AS label, value, error,
           n_stations, is_preferred
    FROM wadati.magnitude WHERE report_id BETWEEN first AND last AND bound IS NULL AND NOT is_rejected OFFSET 0) m;

-- name: labels
-- The agency and type of some magnitudes, in the order given.
SELECT m.* FROM unnest($1::bigint[], $2::integer[]) AS wanted (report_id, position), LATERAL (
    SELECT agency, mag_type FROM wadati.magnitude
    WHERE report_id = wanted.report_id AND position = wanted.position OFFSET 0) m;

-- name: moments
-- The moments of some reports, in the shape of their magnitudes.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, position, agency AS label, m0_nm AS value, NULL::float8 AS error, -1 AS n_stations,
           false AS is_preferred
    FROM wadati.moment WHERE report_id BETWEEN first AND last OFFSET 0) m;

-- name: times
-- The times of some events, in the order of their ids.
SELECT e.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT time FROM wadati.event WHERE event_id BETWEEN first AND last ORDER BY event_id) e;
