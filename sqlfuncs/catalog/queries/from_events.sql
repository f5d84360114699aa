-- name: event_ids
-- The next events after an id.
SELECT event_id FROM wadati.event WHERE event_id > $1::bigint ORDER BY event_id LIMIT $2::integer;

-- name: events
-- What some runs of events keep for their recipes, in the order of their ids.
SELECT e.* FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
    SELECT depth_km, depth_source, depth_fixed, depth_fixed_inferred, packed_magnitudes,
           length(packed_magnitudes) AS n_bytes
    FROM wadati.event WHERE event_id BETWEEN first AND last ORDER BY event_id) e;

-- name: labels
-- Some labels, in the order given.
SELECT l.* FROM unnest($1::integer[]) AS wanted, LATERAL (
    SELECT catalogue, agency, mag_type FROM wadati.magnitude_label WHERE label_id = wanted OFFSET 0) l;

-- name: add_labels
INSERT INTO wadati.magnitude_label (catalogue, agency, mag_type)
SELECT * FROM unnest($1::text[], $2::text[], $3::text[]) AS given (catalogue, agency, mag_type)
WHERE NOT EXISTS (SELECT FROM wadati.magnitude_label
                  WHERE (catalogue, agency, mag_type) = (given.catalogue, given.agency, given.mag_type) OFFSET 0);

-- name: label_ids
-- The ids of some labels, in the order given.
SELECT l.* FROM unnest($1::text[], $2::text[], $3::text[]) AS given (catalogue, agency, mag_type), LATERAL (
    SELECT label_id FROM wadati.magnitude_label
    WHERE (catalogue, agency, mag_type) = (given.catalogue, given.agency, given.mag_type) OFFSET 0) l;
