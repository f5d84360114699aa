-- Ids come as runs, as in catalog/queries/from_reports.sql.

-- name: reports
SELECT r.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, source_id, line, catalogue, product, agency_event_id, time, latitude, longitude, updated,
           place, event_type, is_earthquake, time_precision, is_provisional, is_withdrawn
    FROM wadati.report WHERE report_id BETWEEN first AND last OFFSET 0) r;

-- name: event_ids
-- The events that some reports are in now.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT event_id FROM wadati.membership WHERE report_id BETWEEN first AND last OFFSET 0) m;

-- name: members
-- Every report of some events.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, event_id, home_event_id, replaced_by FROM wadati.membership
    WHERE event_id BETWEEN first AND last OFFSET 0) m;

-- name: identifiers
SELECT i.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, issuer, agency_event_id FROM wadati.identifier
    WHERE report_id BETWEEN first AND last ORDER BY report_id, position OFFSET 0) i;

-- name: measures
-- The depth and errors of the origin by which each report is matched, and its size.
-- Not every file marks its centroids, but GCMT publishes nothing else. Lists write 0 for no magnitude.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT r.report_id, o.*, size.*, (SELECT max(m0_nm) FROM wadati.moment WHERE report_id = r.report_id) AS m0_nm
    FROM wadati.report r LEFT JOIN LATERAL (
        SELECT coalesce(pp_depth_km, CASE WHEN NOT depth_fixed AND depth_fixed_inferred IS NOT TRUE THEN depth_km END)
                   AS depth_km,
               is_centroid OR upper(agency) = ANY (
                   ARRAY(SELECT alias FROM wadati.agency_alias a WHERE a.agency = 'GCMT' UNION SELECT 'GCMT'))
                   AS is_centroid,
               time_error_s, semi_major_km AS place_error_km, depth_error_km
        FROM wadati.origin o
        WHERE o.report_id = r.report_id AND o.time = r.time AND o.latitude IS NOT DISTINCT FROM r.latitude
        ORDER BY o.is_rejected, o.is_centroid, NOT o.is_preferred, o.position DESC LIMIT 1) o ON true,
    LATERAL (
        SELECT avg(value) FILTER (WHERE lower(left(mag_type, 2)) = 'mw') AS mw, avg(value) AS mean_magnitude
        FROM wadati.magnitude
        WHERE report_id = r.report_id AND bound IS NULL AND NOT is_rejected AND value <> 0
          AND NOT starts_with(mag_type, wadati._energy_class())) size
    WHERE r.report_id BETWEEN first AND last OFFSET 0) m;

-- name: windows
SELECT coalesce(since, '-infinity') AS since, seconds, km, NOT is_builtin AS is_set
FROM wadati.merge_windows ORDER BY 1;

-- name: decisions
-- The decisions that hold, with the loaded reports that they are about.
SELECT decision_id, kind, side, report_id FROM wadati._decided_reports() WHERE undone_at IS NULL AND kind <> 'class';
