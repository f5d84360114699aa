-- name: earthquakes
-- The next earthquakes after an id that pass the filters. A null filter passes all.
SELECT event_id, time, region FROM wadati.event
WHERE event_id > $1::bigint AND is_earthquake AND NOT is_false
  AND ($3 IS NULL OR depth_km >= (SELECT $3::float8)) AND ($4 IS NULL OR depth_km <= (SELECT $4::float8))
  AND ($5 IS NULL OR time >= (SELECT $5::timestamptz)) AND ($6 IS NULL OR time <= (SELECT $6::timestamptz))
  AND ($7 IS NULL OR region = $7)
ORDER BY event_id LIMIT $2::integer;

-- name: checked_selection
SELECT wadati._checked_selection($1::jsonb);

-- name: selected_ids
SELECT event_id FROM wadati.select_events($1::jsonb);

-- name: members
-- What a scale's name, an agency or AGENCY:TYPE stands for.
SELECT * FROM wadati._selected_members($1);
