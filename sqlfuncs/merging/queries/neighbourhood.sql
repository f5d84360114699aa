-- name: precisions
-- Those of some coarse precisions that any report has.
SELECT name FROM unnest($1::text[]) AS name, LATERAL (
    SELECT FROM wadati.report WHERE time_precision <> 'second' AND time_precision = name LIMIT 1) AS one;

-- name: has_one_source
SELECT min(source_id) = max(source_id) FROM wadati.report;

-- name: close_in_time
-- The reports whose time, or period, reaches into some stretches of time: those between two latitudes, and
-- not of one source. $6 and $7 are the coarse precisions in use, and the lengths of their periods.
WITH coarse AS MATERIALIZED (SELECT * FROM unnest($6::text[], $7::float8[]) AS p (name, seconds))
SELECT stretch, r.report_id
FROM unnest($1::float8[], $2::float8[], $3::float8[], $4::float8[], $5::integer[])
     WITH ORDINALITY AS s (first, last, south, north, own_source, stretch),
LATERAL (
    SELECT report_id, source_id, latitude FROM wadati.report
    WHERE time BETWEEN to_timestamp(first) AND to_timestamp(last)
    UNION ALL
    SELECT earlier.* FROM coarse, LATERAL (
        SELECT report_id, source_id, latitude FROM wadati.report
        WHERE time_precision <> 'second' AND time_precision = name
          AND time BETWEEN to_timestamp(first - seconds) AND to_timestamp(first) OFFSET 0) earlier
    OFFSET 0) r
WHERE r.source_id <> own_source AND (r.latitude BETWEEN south AND north) IS NOT FALSE;

-- name: same_id
-- Of some runs of reports, those with an id that another carries within $3 seconds; and those others.
-- An id is looked up once for all of a day's reports that carry it.
SELECT a.one, b.report_id
FROM (SELECT agency_event_id, min(time) AS earliest, max(time) AS latest, min(report_id) AS one, max(report_id) AS other
      FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
          SELECT * FROM wadati.identifier WHERE report_id BETWEEN first AND last OFFSET 0) i
      GROUP BY agency_event_id, floor(date_part('epoch', time) / 86400)) a,
LATERAL (SELECT report_id FROM wadati.identifier
         WHERE agency_event_id = a.agency_event_id AND (report_id <> a.one OR a.one <> a.other)
           AND time BETWEEN earliest - (SELECT $3::interval) AND latest + (SELECT $3::interval) OFFSET 0) b;
