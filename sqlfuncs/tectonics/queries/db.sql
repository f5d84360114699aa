-- name: forget
WITH old AS (SELECT ARRAY(SELECT unnest($1::bigint[])) AS ids),
     mechanisms AS (DELETE FROM wadati.event_mechanism USING old WHERE event_id = ANY (ids))
DELETE FROM wadati.event_class USING old WHERE event_id = ANY (ids);

-- name: delete_classes
DELETE FROM wadati.event_class WHERE ctid = ANY (ARRAY(
    SELECT k.ctid FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last), LATERAL (
        SELECT ctid FROM wadati.event_class WHERE event_id BETWEEN first AND last OFFSET 0) k));

-- name: digest
SELECT sum(hashtextextended(tectonic_class, event_id)) FROM wadati.event_class;
