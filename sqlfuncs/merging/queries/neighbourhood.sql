-- Ids come as runs, as in reported_batches.sql.

-- name: reports
SELECT r.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, source_id, line, catalogue, product, agency_event_id, time, latitude, longitude, updated,
           place, event_type, is_earthquake
    FROM wadati.report WHERE report_id BETWEEN first AND last OFFSET 0) r;

-- name: memberships
-- The events that some reports are in now.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id, event_id, home_event_id FROM wadati.membership
    WHERE report_id BETWEEN first AND last OFFSET 0) m;

-- name: event_mates
-- Every report of some events.
SELECT m.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT report_id FROM wadati.membership WHERE event_id BETWEEN first AND last OFFSET 0) m;

-- name: close_in_time
-- For some reports, the other files' reports within $3 seconds.
SELECT p.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT a.report_id AS a, a.time AS a_time, a.latitude AS a_latitude, a.longitude AS a_longitude, b.*
    FROM wadati.report a, LATERAL (
        SELECT report_id AS b, time AS b_time, latitude AS b_latitude, longitude AS b_longitude,
               catalogue = a.catalogue AND product = a.product AS same_product
        FROM wadati.report
        WHERE time BETWEEN a.time - (SELECT $3::interval) AND a.time + (SELECT $3::interval)
          AND (source_id <> a.source_id OR catalogue <> a.catalogue) OFFSET 0) b
    WHERE a.report_id BETWEEN first AND last OFFSET 0) p;

-- name: same_id
-- For some reports, the others within $3 seconds that carry one of their ids.
SELECT p.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT a.report_id AS a, b.report_id AS b
    FROM wadati.identifier a, LATERAL (
        SELECT report_id FROM wadati.identifier
        WHERE agency_event_id = a.agency_event_id AND issuer = a.issuer AND report_id <> a.report_id
          AND time BETWEEN a.time - (SELECT $3::interval) AND a.time + (SELECT $3::interval) OFFSET 0) b
    WHERE a.report_id BETWEEN first AND last OFFSET 0) p;

-- name: issuers
SELECT issuer FROM wadati.identifier WHERE report_id = $1::bigint;

-- name: windows
SELECT since, seconds, km FROM wadati.merge_window ORDER BY since;

-- name: decisions
-- The decisions that hold, with the loaded reports that they are about.
SELECT decision_id, kind, side, report_id FROM wadati._decided_reports() WHERE undone_at IS NULL;
