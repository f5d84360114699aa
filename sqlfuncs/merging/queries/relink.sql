-- name: remember
-- Keep the event ids of reports that are about to be unloaded.
INSERT INTO wadati.unloaded_report (catalogue, product, agency_event_id, time, latitude, longitude, line, home_event_id)
SELECT r.catalogue, r.product, r.agency_event_id, r.time, r.latitude, r.longitude, r.line, m.home_event_id
FROM unnest($1::bigint[]) AS report_id JOIN wadati.report r USING (report_id) JOIN wadati.membership m USING (report_id);

-- name: delete_reports
WITH leaving AS (SELECT ARRAY(SELECT unnest($1::bigint[])) AS ids),
     identifiers AS (DELETE FROM wadati.identifier USING leaving WHERE report_id = ANY (ids)),
     memberships AS (DELETE FROM wadati.membership USING leaving WHERE report_id = ANY (ids)),
     origins AS (DELETE FROM wadati.origin USING leaving WHERE report_id = ANY (ids)),
     magnitudes AS (DELETE FROM wadati.magnitude USING leaving WHERE report_id = ANY (ids)),
     mechanisms AS (DELETE FROM wadati.mechanism USING leaving WHERE report_id = ANY (ids)),
     moments AS (DELETE FROM wadati.moment USING leaving WHERE report_id = ANY (ids))
DELETE FROM wadati.report USING leaving WHERE report_id = ANY (ids);

-- name: recall
-- The event ids that these new reports had when they were loaded before.
WITH found AS (
    SELECT r.report_id, u.unloaded_id, u.home_event_id
    FROM unnest($1::bigint[]) AS report_id JOIN wadati.report r USING (report_id), LATERAL (
        SELECT * FROM wadati.unloaded_report u
        WHERE (u.catalogue = r.catalogue OR wadati._agency_code(u.catalogue) = wadati._agency_code(r.catalogue))
          AND u.product = r.product
          AND (u.time = r.time AND (u.latitude, u.longitude) IS NOT DISTINCT FROM (r.latitude, r.longitude)
               OR u.agency_event_id = r.agency_event_id
                  AND u.time BETWEEN r.time - $2::interval AND r.time + $2::interval)
        ORDER BY abs(date_part('epoch', u.time - r.time)), abs(u.line - r.line), u.unloaded_id DESC LIMIT 1) u
), used AS (
    DELETE FROM wadati.unloaded_report WHERE unloaded_id = ANY (ARRAY(SELECT unloaded_id FROM found))
)
SELECT report_id, home_event_id FROM found;

-- name: delete_events
-- Take out the events of a neighbourhood, with their results.
WITH old AS (SELECT ARRAY(SELECT unnest($1::bigint[])) AS ids),
     results AS (DELETE FROM wadati.rating USING old
                 WHERE recipe_id = ANY (ARRAY(SELECT recipe_id FROM wadati.recipe_build)) AND event_id = ANY (ids))
DELETE FROM wadati.event USING old WHERE event_id = ANY (ids);

-- name: ids_in_use
SELECT event_id FROM wadati.event WHERE event_id = ANY (ARRAY(SELECT unnest($1::bigint[])));

-- name: retire
-- Note the ids that went out of use, and forget those ($3) that came back.
WITH revived AS (DELETE FROM wadati.retired_event WHERE event_id = ANY (ARRAY(SELECT unnest($3::bigint[]))))
INSERT INTO wadati.retired_event SELECT * FROM unnest($1::bigint[], $2::bigint[]);

-- name: insert_memberships
INSERT INTO wadati.membership AS m (report_id, event_id, home_event_id, replaced_by, precedence, catalogue,
                                    linked_by, linked_to, link_odds)
SELECT unnest($1::bigint[]), unnest($2::bigint[]), unnest($3::bigint[]), nullif(unnest($4::bigint[]), 0),
       unnest($5::integer[]), unnest($6::text[]), unnest($7::text[]), nullif(unnest($8::bigint[]), 0),
       unnest($9::float8[]);

-- name: update_memberships
-- What to do instead, for reports that have a row. Most rows stay as they are, above all a feed's past.
ON CONFLICT (report_id) DO UPDATE
SET (event_id, home_event_id, replaced_by, precedence, catalogue, linked_by, linked_to, link_odds)
  = (excluded.event_id, excluded.home_event_id, excluded.replaced_by, excluded.precedence, excluded.catalogue,
     excluded.linked_by, excluded.linked_to, excluded.link_odds)
WHERE m IS DISTINCT FROM excluded;

-- name: insert_events
INSERT INTO wadati.event (event_id, time, longitude, latitude, origin_agency, geom, hypocentre, region, depth_km,
                          depth_source, depth_fixed, agency_event_id, place, event_type, is_earthquake, is_false,
                          is_withdrawn, time_precision, depth_fixed_inferred, packed_magnitudes)
SELECT e.event_id, o.time, o.longitude, o.latitude, o.agency, o.geom,
       CASE WHEN e.depth_km >= wadati._deep_km() THEN ST_Force3DZ(o.geom, -1000 * e.depth_km) END,
       (SELECT * FROM wadati._region_at(o.geom, $13)),
       e.depth_km, e.depth_source, CASE WHEN e.depth_km IS NOT NULL THEN e.depth_fixed END,
       e.agency_event_id, e.place, e.event_type, e.is_earthquake, e.is_false OR e.is_withdrawn,
       e.is_withdrawn, o.time_precision, e.is_inferred,
       substr((SELECT decode($14, 'hex')), e.first_byte + 1, e.n_bytes)
FROM (SELECT unnest($1::bigint[]) AS event_id, unnest($2::bigint[]) AS report_id, unnest($3::integer[]) AS position,
             unnest($4::float8[]) AS depth_km, unnest($5::text[]) AS depth_source,
             unnest($6::boolean[]) AS depth_fixed, unnest($7::boolean[]) AS is_inferred,
             unnest($8::text[]) AS agency_event_id,
             unnest($9::text[]) AS place, unnest($10::text[]) AS event_type,
             unnest($11::boolean[]) AS is_earthquake, unnest($12::boolean[]) AS is_false,
             unnest($15::integer[]) AS first_byte, unnest($16::integer[]) AS n_bytes,
             unnest($17::boolean[]) AS is_withdrawn) AS e,
LATERAL (SELECT time, time_precision, longitude, latitude, agency,
                ST_SetSRID(ST_MakePoint(longitude, latitude), 4326) AS geom
         FROM wadati.origin WHERE report_id = e.report_id AND position = e.position OFFSET 0) o;
