-- The cases that deserve a look.
-- after: merging/sql/windows.sql

CREATE OR REPLACE FUNCTION wadati._doubtful_pairs(seeds bigint[] DEFAULT NULL)
RETURNS TABLE (kind text, rank integer, report_id bigint, other_report_id bigint, event_id bigint,
               other_event_id bigint, seconds float8, km float8, log_odds float8)
LANGUAGE sql STABLE SET search_path FROM CURRENT SET jit = off AS $$
WITH period AS (
    SELECT coalesce(w.since, '-infinity') AS since, coalesce(w.until, 'infinity') AS until, w.is_builtin,
           CASE WHEN w.is_builtin THEN b.usual_seconds ELSE w.seconds END AS seconds,
           CASE WHEN w.is_builtin THEN b.usual_km ELSE w.km END AS km
    FROM wadati.merge_windows w LEFT JOIN wadati._builtin_windows() b ON b.since = coalesce(w.since, '-infinity')
), seed AS MATERIALIZED (
    SELECT r.report_id, r.source_id, r.catalogue, r.time, r.time_precision, r.latitude, m.event_id, m.linked_to
    FROM (SELECT report_id FROM wadati.report WHERE seeds IS NULL UNION ALL SELECT unnest(seeds)) AS wanted (id),
    LATERAL (SELECT * FROM wadati.report WHERE report_id = id OFFSET 0) r,
    LATERAL (SELECT * FROM wadati.membership WHERE report_id = id OFFSET 0) m
    WHERE m.replaced_by IS NULL
), candidate AS (
    -- Among all reports it is enough to look forward in time.
    SELECT a.report_id AS a, b.report_id AS b, false AS shares_id
    FROM seed a JOIN period w ON a.time >= w.since AND a.time < w.until,
    LATERAL (SELECT 2 * greatest(w.seconds, 30) * interval '1 second') AS near (reach),
    LATERAL (SELECT b.report_id FROM wadati.report b
             WHERE b.time BETWEEN CASE WHEN seeds IS NULL THEN a.time ELSE a.time - reach END
                              AND a.time + greatest(reach, ('1 ' || a.time_precision)::interval)
               AND b.report_id <> a.report_id AND abs(b.latitude - a.latitude) <= greatest(w.km / 50, 6)
               AND (b.catalogue <> a.catalogue OR b.time BETWEEN a.time - reach / 2 AND a.time + reach / 2
                    AND a.time_precision IN ('second', 'minute')) OFFSET 0) b
    UNION ALL
    SELECT s.report_id, b.report_id, true
    FROM seed s, LATERAL (SELECT * FROM wadati.identifier WHERE report_id = s.report_id OFFSET 0) a,
    LATERAL (SELECT b.report_id FROM wadati.identifier b
             WHERE (b.agency_event_id, b.issuer) = (a.agency_event_id, a.issuer) AND b.report_id <> a.report_id
               AND b.time BETWEEN a.time - interval '1 day' AND a.time + interval '1 day'
               AND NOT EXISTS (SELECT FROM wadati.membership m
                               WHERE m.report_id = b.report_id AND m.replaced_by IS NOT NULL)
             ORDER BY abs(date_part('epoch', b.time - a.time)), b.report_id LIMIT 10) b  -- a placeholder has many
    UNION ALL
    SELECT report_id, linked_to, false FROM seed WHERE linked_to IS NOT NULL
), current_report AS NOT MATERIALIZED (
    SELECT r.report_id, m.event_id, m.catalogue, m.linked_to, m.link_odds, r.time, r.event_type, r.is_earthquake,
           r.time_precision IN ('second', 'minute') AS has_clock,
           ST_SetSRID(ST_MakePoint(r.longitude, r.latitude), 4326) AS point
    FROM wadati.report r JOIN wadati.membership m USING (report_id)
    WHERE m.replaced_by IS NULL
), pair AS MATERIALIZED (
    SELECT a.report_id AS a, b.report_id AS b, a.event_id, b.event_id AS other_event_id, a.catalogue,
           b.catalogue AS other_catalogue, a.time > b.time AS is_reversed, c.shares_id, w.is_builtin, gap.*,
           a.is_earthquake <> b.is_earthquake AS types_differ,
           a.event_type IS NOT NULL AND b.event_type IS NOT NULL AS both_typed,
           CASE WHEN a.linked_to = b.report_id THEN a.link_odds WHEN b.linked_to = a.report_id THEN b.link_odds END
               AS link_odds,
           greatest(gap.seconds / nullif(w.seconds, 0), gap.km / nullif(w.km, 0)) AS windows
    FROM (SELECT least(a, b) AS a, greatest(a, b) AS b, bool_or(shares_id) AS shares_id FROM candidate GROUP BY 1, 2) c,
    LATERAL (SELECT * FROM current_report WHERE report_id = c.a OFFSET 0) a,
    LATERAL (SELECT * FROM current_report WHERE report_id = c.b OFFSET 0) b,
    LATERAL (SELECT * FROM period w WHERE w.since <= least(a.time, b.time) ORDER BY w.since DESC LIMIT 1) w,
    LATERAL (SELECT CASE WHEN a.has_clock AND b.has_clock THEN abs(date_part('epoch', b.time - a.time)) END AS seconds,
                    ST_DistanceSphere(a.point, b.point) / 1000 AS km OFFSET 0) gap
), odds AS MATERIALIZED (
    SELECT o.* FROM (SELECT array_agg(a) AS a, array_agg(b) AS b FROM pair
                     WHERE event_id <> other_event_id AND catalogue <> other_catalogue) apart,
    wadati._link_odds(apart.a, apart.b) o
    WHERE o.log_odds > -2
), judged AS (
    SELECT p.*, coalesce(p.link_odds, o.log_odds) AS log_odds, CASE
        WHEN p.event_id = p.other_event_id THEN CASE
            WHEN p.shares_id AND p.windows > 2 THEN 'far apart'
            WHEN abs((SELECT max(value) FROM wadati.magnitude WHERE report_id = p.a AND NOT is_rejected
                        AND NOT starts_with(mag_type, wadati._energy_class()))
                     - (SELECT max(value) FROM wadati.magnitude WHERE report_id = p.b AND NOT is_rejected
                          AND NOT starts_with(mag_type, wadati._energy_class()))) >= 2
                THEN 'sizes differ'
            WHEN p.types_differ AND (p.both_typed OR (SELECT depth_km >= wadati._deep_km() FROM wadati.event e
                                                      WHERE e.event_id = p.event_id)) THEN 'types differ'
            WHEN p.link_odds < 0.5 THEN 'weak link' END
        WHEN p.seconds <= 60 AND p.km <= 150 AND wadati._share_a_moment(p.event_id, p.other_event_id)
            THEN 'same moment'
        WHEN p.shares_id THEN 'same id'
        WHEN p.catalogue = p.other_catalogue THEN CASE
            WHEN p.windows <= 1 AND (p.seconds <= 10 OR p.seconds <= 30 AND (  -- a large rupture lasts longer
                SELECT least(a.magnitude, b.magnitude) >= 6
                FROM wadati._event_size(p.event_id) a, wadati._event_size(p.other_event_id) b)) THEN 'doublet' END
        WHEN o.log_odds > -1 OR p.windows <= 2 AND (o.log_odds IS NOT NULL OR NOT p.is_builtin) THEN (
            -- Against the partners that the two have in each other's catalogue. A link by id has no rival.
            SELECT CASE WHEN count(*) = 0 THEN 'near miss'
                        WHEN o.log_odds > greatest(max(coalesce(m.link_odds, own.link_odds, 'infinity')) - 1, 0)
                            THEN 'close candidate' END
            FROM (VALUES (p.a, p.event_id, p.other_catalogue), (p.b, p.other_event_id, p.catalogue))
                AS side (report_id, event_id, catalogue)
            JOIN wadati.membership own ON own.report_id = side.report_id
            JOIN wadati.membership m ON (m.event_id, m.catalogue) = (side.event_id, side.catalogue)
            WHERE m.replaced_by IS NULL)
    END AS kind
    FROM pair p LEFT JOIN odds o USING (a, b) OFFSET 0
), ruled AS MATERIALIZED (
    SELECT d.decision_id, d.kind, d.report_id, m.event_id
    FROM wadati._decided_reports() d,
    LATERAL (SELECT event_id FROM wadati.membership WHERE report_id = d.report_id OFFSET 0) m
    WHERE d.undone_at IS NULL AND d.kind IN ('merge', 'split')
)
SELECT j.kind, array_position(wadati._doubtful_kinds(), j.kind), o.*, j.seconds, j.km, j.log_odds
FROM judged j, LATERAL (SELECT a, b, j.event_id, j.other_event_id WHERE NOT is_reversed
                        UNION ALL SELECT b, a, j.other_event_id, j.event_id WHERE is_reversed) o
WHERE j.kind IS NOT NULL
  AND NOT EXISTS (SELECT FROM wadati.event e
                  WHERE e.event_id IN (j.event_id, j.other_event_id) AND e.is_false OFFSET 0)
  AND (j.a, j.b) NOT IN (SELECT a.report_id, b.report_id FROM ruled a JOIN ruled b USING (decision_id))
  AND (j.event_id, j.other_event_id) NOT IN (SELECT a.event_id, b.event_id FROM ruled a JOIN ruled b USING (decision_id)
                                             WHERE a.event_id <> b.event_id)
$$;
COMMENT ON FUNCTION wadati._doubtful_pairs IS 'Internal: the doubtful pairs of reports around some reports, or all.';

CREATE OR REPLACE FUNCTION wadati._doubtful_kinds() RETURNS text[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
    SELECT ARRAY['same moment', 'doublet', 'same id', 'near miss', 'close candidate', 'far apart', 'sizes differ',
                 'types differ', 'weak link']
$$;
COMMENT ON FUNCTION wadati._doubtful_kinds IS 'Internal: the kinds of doubtful case. A case takes the first that fits.';

CREATE OR REPLACE FUNCTION wadati._event_size(event_id bigint)
RETURNS TABLE (magnitude float8, mw float8, measured_mw float8, depth_km float8)
LANGUAGE sql STABLE ROWS 1 SET search_path FROM CURRENT AS $$
    SELECT coalesce(r.mw, reported.largest), r.mw, coalesce(r.mw_direct, reported.mw), r.depth_km
    FROM wadati.rating r, LATERAL (
        SELECT max(g.value) AS largest,
               max(g.value) FILTER (WHERE g.mag_type ILIKE 'mw%' AND g.mag_type <> 'Mw_proxy') AS mw
        FROM wadati.membership m JOIN wadati.magnitude g USING (report_id)
        WHERE m.event_id = $1 AND m.replaced_by IS NULL AND NOT g.is_rejected
          AND NOT starts_with(mag_type, wadati._energy_class())) reported
    WHERE r.recipe_id = (SELECT recipe_id FROM wadati.catalog_state) AND r.event_id = $1
$$;
COMMENT ON FUNCTION wadati._event_size IS 'Internal: an event''s Mw, else its largest reported magnitude; and its depth.';

-- Below Mw 5 a rupture is over within seconds, and two alike within a minute are common in a swarm.
CREATE OR REPLACE FUNCTION wadati._share_a_moment(event_id bigint, other_event_id bigint) RETURNS boolean
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT (SELECT abs(a.measured_mw - b.measured_mw) < 0.11 FROM wadati._event_size($2) b)
    FROM wadati._event_size($1) a WHERE a.measured_mw >= 5
$$;
COMMENT ON FUNCTION wadati._share_a_moment IS 'Internal: whether two events have all but the same measured Mw.';

CREATE OR REPLACE VIEW wadati.doubtful AS
SELECT p.kind, p.event_id, p.other_event_id, a.time, p.seconds, p.km, a.catalogue, a.agency_event_id,
       b.catalogue AS other_catalogue, b.agency_event_id AS other_agency_event_id,
       greatest(one.magnitude, other.magnitude) AS magnitude, one.mw, other.mw AS other_mw,
       CASE WHEN p.event_id = p.other_event_id THEN own.depth_km ELSE one.depth_km END AS depth_km,
       CASE WHEN p.event_id = p.other_event_id THEN own.other_depth_km ELSE other.depth_km END AS other_depth_km,
       own.reported_magnitude, own.other_reported_magnitude, a.longitude, a.latitude, p.log_odds, p.report_id,
       p.other_report_id
FROM (SELECT DISTINCT ON (least(event_id, other_event_id), greatest(event_id, other_event_id)) *
      FROM wadati._doubtful_pairs()
      ORDER BY least(event_id, other_event_id), greatest(event_id, other_event_id), rank, seconds, km) p
JOIN wadati.report a ON a.report_id = p.report_id
JOIN wadati.report b ON b.report_id = p.other_report_id
LEFT JOIN LATERAL wadati._event_size(p.event_id) one ON true
LEFT JOIN LATERAL wadati._event_size(p.other_event_id) other ON true,
LATERAL (SELECT (SELECT depth_km FROM wadati.origin WHERE report_id = a.report_id AND is_preferred LIMIT 1),
                (SELECT depth_km FROM wadati.origin WHERE report_id = b.report_id AND is_preferred LIMIT 1),
                (SELECT max(value) FROM wadati.magnitude WHERE report_id = a.report_id AND NOT is_rejected),
                (SELECT max(value) FROM wadati.magnitude WHERE report_id = b.report_id AND NOT is_rejected))
    AS own (depth_km, other_depth_km, reported_magnitude, other_reported_magnitude)
ORDER BY magnitude DESC NULLS LAST, a.time, p.event_id, p.other_event_id;
COMMENT ON VIEW wadati.doubtful IS
    'Pairs of reports that linking may have got wrong, the largest first. A decision takes a pair off the list.';
COMMENT ON COLUMN wadati.doubtful.kind IS
    'Kept apart: same moment, doublet, same id, near miss, close candidate. '
    'Joined: far apart, sizes differ, types differ, weak link.';
COMMENT ON COLUMN wadati.doubtful.event_id IS 'The event of the earlier report.';
COMMENT ON COLUMN wadati.doubtful.other_event_id IS 'The event of the later report; the same where they were joined.';
COMMENT ON COLUMN wadati.doubtful.seconds IS 'Time between the two reports; null where one has no time of day.';
COMMENT ON COLUMN wadati.doubtful.km IS 'Great-circle distance between them.';
COMMENT ON COLUMN wadati.doubtful.other_catalogue IS 'The later report''s catalogue.';
COMMENT ON COLUMN wadati.doubtful.other_agency_event_id IS 'The later report''s own event id.';
COMMENT ON COLUMN wadati.doubtful.magnitude IS 'The larger event''s Mw, or without one its largest reported magnitude.';
COMMENT ON COLUMN wadati.doubtful.mw IS 'The first event''s Mw.';
COMMENT ON COLUMN wadati.doubtful.other_mw IS 'The other event''s Mw.';
COMMENT ON COLUMN wadati.doubtful.depth_km IS 'The first event''s depth; the earlier report''s where they were joined.';
COMMENT ON COLUMN wadati.doubtful.other_depth_km IS 'The other event''s depth, or the later report''s.';
COMMENT ON COLUMN wadati.doubtful.reported_magnitude IS 'The earlier report''s largest magnitude, on any scale.';
COMMENT ON COLUMN wadati.doubtful.other_reported_magnitude IS 'The later report''s.';
COMMENT ON COLUMN wadati.doubtful.log_odds IS 'log10 of the odds that the two are one earthquake, where they were weighed.';
COMMENT ON COLUMN wadati.doubtful.report_id IS 'The earlier report.';
COMMENT ON COLUMN wadati.doubtful.other_report_id IS 'The later report.';

-- A new version of a report, or one more report of two events that were in doubt before, adds no case.
CREATE OR REPLACE FUNCTION wadati._count_new_doubtful(source_ids integer[], least_mw float8) RETURNS bigint
LANGUAGE sql STABLE SET search_path FROM CURRENT SET jit = off AS $$
WITH large AS (
    -- Reported magnitudes can lie well below the Mw.
    SELECT DISTINCT g.report_id
    FROM (SELECT min(report_id), max(report_id) FROM (SELECT report_id FROM wadati.report
          WHERE source_id = ANY (source_ids) OFFSET 0) r) AS ids (first, last),
    LATERAL (SELECT report_id FROM wadati.magnitude
             WHERE report_id BETWEEN first AND last AND value >= least_mw - 0.7 OFFSET 0) g
), sized AS (
    SELECT DISTINCT m.event_id FROM large, LATERAL (
        SELECT event_id FROM wadati.membership WHERE report_id = large.report_id OFFSET 0) m
)
SELECT count(*) FROM (
    SELECT FROM wadati._doubtful_pairs(ARRAY(
        SELECT m.report_id FROM sized, LATERAL (
            SELECT report_id FROM wadati.membership WHERE event_id = sized.event_id OFFSET 0) m)) p
    WHERE greatest((SELECT magnitude FROM wadati._event_size(p.event_id)),
                   (SELECT magnitude FROM wadati._event_size(p.other_event_id))) >= least_mw
    GROUP BY least(p.event_id, p.other_event_id), greatest(p.event_id, p.other_event_id)
    HAVING bool_and(EXISTS (
        SELECT FROM wadati.report r
        WHERE r.report_id IN (p.report_id, p.other_report_id) AND r.source_id = ANY (source_ids)
          AND NOT EXISTS (SELECT FROM wadati.membership m JOIN wadati.report earlier USING (report_id)
                          WHERE m.event_id IN (p.event_id, p.other_event_id) AND m.replaced_by = r.report_id
                            AND earlier.source_id <> ALL (source_ids))))
) AS cases
$$;
COMMENT ON FUNCTION wadati._count_new_doubtful IS 'Internal: how many large doubtful cases some sources brought.';
