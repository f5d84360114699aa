-- name: catalog_state
-- What a stored result records about the catalogue that it came from.
SELECT version, name AS recipe FROM wadati.catalog_state JOIN wadati.recipe USING (recipe_id);

-- name: lock_declustering
-- One declustering at a time. Readers go on seeing the old one.
LOCK TABLE wadati.declustering_run IN EXCLUSIVE MODE;

-- name: forget_declustering
-- DELETE, because TRUNCATE would block the readers.
WITH members AS (DELETE FROM wadati.cluster_member) DELETE FROM wadati.declustering_run;

-- name: store_members
-- Stores each event's cluster.
INSERT INTO wadati.cluster_member (event_id, cluster_id) SELECT * FROM unnest($1::bigint[], $2::bigint[]);

-- name: store_declustering
-- Records how the clusters were made.
INSERT INTO wadati.declustering_run
    (catalog_version, recipe, distance, foreshock_fraction, deep_only, n_events, n_mainshocks)
VALUES ($1::bigint, $2, $3, $4::float8, $5::boolean, $6::integer, $7::integer);
