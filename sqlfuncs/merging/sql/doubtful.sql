-- The cases that deserve a look.
-- after: merging/sql/windows.sql

CREATE OR REPLACE VIEW wadati.doubtful AS
WITH period AS (
    SELECT coalesce(since, '-infinity') AS since, coalesce(until, 'infinity') AS until,
           CASE WHEN is_builtin THEN b.usual_seconds ELSE w.seconds END AS seconds,
           CASE WHEN is_builtin THEN b.usual_km ELSE w.km END AS km
    FROM wadati.merge_windows w
    LEFT JOIN (SELECT since AS start, usual_seconds, usual_km FROM wadati._builtin_windows()) b
           ON b.start = coalesce(w.since, '-infinity')
), current_report AS NOT MATERIALIZED (
    SELECT r.report_id, m.event_id, r.catalogue, r.agency_event_id, r.time, r.event_type, r.is_earthquake,
           ST_MakePoint(r.longitude, r.latitude) AS point
    FROM wadati.report r JOIN wadati.membership m USING (report_id)
    WHERE m.replaced_by IS NULL
), candidate AS (
    SELECT a.report_id AS a, b.report_id AS b, false AS shares_id
    FROM period w
    JOIN wadati.report a ON a.time >= w.since AND a.time < w.until,
    LATERAL (SELECT report_id FROM wadati.report b
             WHERE b.time BETWEEN a.time AND a.time + 2 * w.seconds * interval '1 second'
               AND (b.time, b.report_id) > (a.time, a.report_id)
               AND (b.catalogue <> a.catalogue OR b.time <= a.time + interval '10 seconds') OFFSET 0) b
    UNION ALL
    SELECT a.report_id, b.report_id, true
    FROM wadati.identifier a,
    LATERAL (SELECT report_id FROM wadati.identifier b
             WHERE (b.agency_event_id, b.issuer) = (a.agency_event_id, a.issuer)
               AND b.time BETWEEN a.time AND a.time + interval '1 day'
               AND (b.time, b.report_id) > (a.time, a.report_id) OFFSET 0) b
), pair AS MATERIALIZED (
    SELECT a.report_id, a.event_id, a.catalogue, a.agency_event_id, a.time, b.report_id AS other_report_id,
           b.event_id AS other_event_id, b.catalogue AS other_catalogue, b.agency_event_id AS other_agency_event_id,
           a.is_earthquake <> b.is_earthquake AS types_differ,
           a.event_type IS NOT NULL AND b.event_type IS NOT NULL AS both_typed,
           c.shares_id, gap.*, greatest(gap.seconds / nullif(w.seconds, 0), gap.km / nullif(w.km, 0)) AS windows,
           sqrt(gap.seconds ^ 2 + (gap.km / 8) ^ 2) AS mismatch  -- as linking ranks pairs
    FROM (SELECT a, b, bool_or(shares_id) AS shares_id FROM candidate GROUP BY a, b) c
    JOIN current_report a ON a.report_id = c.a
    JOIN current_report b ON b.report_id = c.b
    JOIN period w ON a.time >= w.since AND a.time < w.until,
    LATERAL (SELECT date_part('epoch', b.time - a.time) AS seconds,
                    ST_DistanceSphere(ST_SetSRID(a.point, 4326), ST_SetSRID(b.point, 4326)) / 1000 AS km OFFSET 0) gap
    WHERE c.shares_id OR gap.km <= 2 * w.km
), matched AS (
    -- How well each report fits the partner that it has in another catalogue.
    SELECT one.report_id, one.catalogue, min(p.mismatch) AS mismatch
    FROM pair p, LATERAL (VALUES (p.report_id, p.other_catalogue), (p.other_report_id, p.catalogue)) AS one (report_id, catalogue)
    WHERE p.event_id = p.other_event_id GROUP BY 1, 2
), judged AS (
    SELECT p.*, CASE
        WHEN p.event_id = p.other_event_id THEN CASE
            WHEN p.shares_id AND p.windows > 2 THEN 'far apart'
            WHEN abs((SELECT max(value) FROM wadati.magnitude WHERE report_id = p.report_id)
                     - (SELECT max(value) FROM wadati.magnitude WHERE report_id = p.other_report_id)) >= 2
                THEN 'sizes differ'
            WHEN p.types_differ AND (p.both_typed OR (SELECT depth_km >= wadati._deep_km() FROM wadati.event WHERE event_id = p.event_id))
                THEN 'types differ' END
        WHEN p.shares_id THEN 'same id'
        WHEN p.catalogue = p.other_catalogue THEN CASE WHEN p.windows <= 1 THEN 'doublet' END
        WHEN p.windows > 1 THEN CASE WHEN coalesce(ours.mismatch, theirs.mismatch) IS NULL THEN 'near miss' END
        WHEN p.mismatch <= coalesce(least(ours.mismatch, theirs.mismatch) + 10, 'infinity') THEN 'close candidate'
    END AS kind
    FROM pair p
    LEFT JOIN matched ours ON (ours.report_id, ours.catalogue) = (p.report_id, p.other_catalogue)
    LEFT JOIN matched theirs ON (theirs.report_id, theirs.catalogue) = (p.other_report_id, p.catalogue)
), ruled AS (
    SELECT decision_id, report_id FROM wadati._decided_reports() WHERE undone_at IS NULL AND kind <> 'false'
)
SELECT DISTINCT ON (least(event_id, other_event_id), greatest(event_id, other_event_id))
       kind, event_id, other_event_id, time, seconds, km, catalogue, agency_event_id, other_catalogue,
       other_agency_event_id
FROM judged j
WHERE kind IS NOT NULL
  AND NOT EXISTS (SELECT FROM wadati.event WHERE event_id IN (j.event_id, j.other_event_id) AND is_false)
  AND (report_id, other_report_id) NOT IN (SELECT a.report_id, b.report_id FROM ruled a JOIN ruled b USING (decision_id))
ORDER BY least(event_id, other_event_id), greatest(event_id, other_event_id), kind <> 'doublet', mismatch;
COMMENT ON VIEW wadati.doubtful IS 'Pairs of reports that linking may have got wrong. A decision takes a pair off the list.';
COMMENT ON COLUMN wadati.doubtful.kind IS
    'Kept apart: near miss, close candidate, doublet, same id. Joined: far apart, sizes differ, types differ.';
COMMENT ON COLUMN wadati.doubtful.event_id IS 'The event of the earlier report.';
COMMENT ON COLUMN wadati.doubtful.other_event_id IS 'The event of the later report; the same where they were joined.';
COMMENT ON COLUMN wadati.doubtful.seconds IS 'Time between the two reports.';
COMMENT ON COLUMN wadati.doubtful.km IS 'Great-circle distance between them.';
COMMENT ON COLUMN wadati.doubtful.other_catalogue IS 'The later report''s catalogue.';
COMMENT ON COLUMN wadati.doubtful.other_agency_event_id IS 'The later report''s own event id.';
