-- name: reports
-- Every report of an event, the leading one first.
SELECT m.report_id, m.replaced_by, m.linked_by, m.linked_to, m.link_odds, m.catalogue, r.product, r.agency_event_id,
       r.line, s.name AS source
FROM wadati.membership m JOIN wadati.report r USING (report_id) JOIN wadati.source s USING (source_id)
WHERE m.event_id = $1::bigint ORDER BY m.precedence;

-- name: origins
SELECT position, line, agency, depth_km, depth_fixed, depth_error_km, pp_depth_km, pp_depth_error_km, is_centroid
FROM wadati.origin WHERE report_id = $1::bigint ORDER BY position;

-- name: magnitudes
-- A report's magnitudes, then its moments.
SELECT position, line, agency, mag_type, value, bound, 1 AS part FROM wadati.magnitude WHERE report_id = $1::bigint
UNION ALL
SELECT position, line, agency, '(moment)', m0_nm, NULL, 2 FROM wadati.moment WHERE report_id = $1::bigint
ORDER BY part, position;

-- name: class
-- The stored class, which is that of the active recipe's depth.
SELECT tectonic_class AS type, slab_distance_km AS value, slab AS relation,
       CASE WHEN is_doubtful THEN 'doubtful: ' ELSE '' END || reason AS reason
FROM wadati.event_class WHERE event_id = $1::bigint;

-- name: decisions
SELECT decision_id, kind, note, decided_by FROM wadati.decisions
WHERE undone_at IS NULL AND $1::bigint = ANY (event_ids) ORDER BY decision_id;
