-- name: events
-- Some runs of events, with the active recipe's depth, the error reported with it, and the mechanism.
SELECT e.event_id, e.longitude, e.latitude, r.*, m.*,
       CASE WHEN NOT r.depth_fixed THEN (
           SELECT min(CASE r.depth_source WHEN 'pP' THEN o.pp_depth_error_km ELSE o.depth_error_km END)
           FROM wadati.membership b, LATERAL (SELECT * FROM wadati.origin WHERE report_id = b.report_id OFFSET 0) o
           WHERE b.event_id = e.event_id AND b.replaced_by IS NULL
             AND r.depth_km = CASE r.depth_source WHEN 'pP' THEN o.pp_depth_km ELSE o.depth_km END)
       END AS depth_error_km
FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last),
LATERAL (SELECT event_id, longitude, latitude FROM wadati.event WHERE event_id BETWEEN first AND last OFFSET 0) e,
LATERAL (SELECT depth_km, depth_source, depth_fixed FROM wadati.rating
         WHERE recipe_id = (SELECT recipe_id FROM wadati.catalog_state) AND event_id = e.event_id OFFSET 0) r
LEFT JOIN LATERAL (SELECT strike1_deg, dip1_deg, rake1_deg FROM wadati.event_mechanism
                   WHERE event_id = e.event_id OFFSET 0) m ON true;

-- name: decisions
-- The classes that operators have ruled, the latest last.
SELECT (SELECT event_id FROM wadati.membership WHERE report_id = r.report_id), c.tectonic_class,
       format('ruled by an operator, in decision %s', d.decision_id) || coalesce(': ' || d.note, '') AS reason
FROM wadati._decided_reports() r
JOIN wadati.class_decision c USING (decision_id) JOIN wadati.decision d USING (decision_id)
WHERE r.undone_at IS NULL AND EXISTS (SELECT FROM wadati.class_decision)
ORDER BY d.decision_id;

-- name: insert
-- Distances come in tenths of a km, and each reason as its place in the list $10.
INSERT INTO wadati.event_class (event_id, depth_km, depth_source, depth_fixed, tectonic_class, slab, slab_distance_km,
                                is_doubtful, reason)
SELECT event_id, depth_km, depth_source, CASE WHEN depth_km IS NOT NULL THEN depth_fixed END, class, slab,
       tenths / 10::float8, CASE WHEN class IS NOT NULL THEN is_doubtful END, (SELECT $10::text[])[reason]
FROM (SELECT unnest($1::bigint[]) AS event_id, unnest($2::float8[]) AS depth_km, unnest($3::text[]) AS depth_source,
             unnest($4::boolean[]) AS depth_fixed, unnest($5::text[]) AS class, unnest($6::text[]) AS slab,
             unnest($7::integer[]) AS tenths, unnest($8::boolean[]) AS is_doubtful,
             unnest($9::integer[]) AS reason) AS given;
