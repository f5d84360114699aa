-- Declustering, and the guard that keeps a stale one from being used.

CREATE OR REPLACE FUNCTION wadati.decluster(
    distance text DEFAULT 'epicentral',
    foreshock_fraction float8 DEFAULT 1,
    deep_only boolean DEFAULT true,
    method text DEFAULT 'gardner_knopoff',
    max_days float8 DEFAULT NULL,
    by_class boolean DEFAULT NULL,
    together text[] DEFAULT NULL,
    log_threshold float8 DEFAULT NULL,
    b_value float8 DEFAULT NULL,
    fractal_dimension float8 DEFAULT NULL,
    OUT n_events integer, OUT n_mainshocks integer
) LANGUAGE plpython3u SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs import spi
from wadati.sqlfuncs.declustering import db
from wadati.sqlfuncs.declustering.settings import Settings
with spi.refusing_bad_values():
    return db.decluster(Settings(distance, foreshock_fraction, deep_only, method, max_days, by_class, together,
                                 log_threshold, b_value, fractal_dimension))
$$;
COMMENT ON FUNCTION wadati.decluster IS
    'Groups every located earthquake into clusters, by tectonic class if slabs are loaded, and replaces the stored '
    'ones. method: gardner_knopoff, uhrhammer, gruenthal or nearest_neighbour. distance: epicentral or hypocentral. '
    'deep_only chooses the events that are counted, and listed in the views clusters and mainshocks.';

CREATE OR REPLACE FUNCTION wadati._redo_declustering() RETURNS void
LANGUAGE sql SET search_path FROM CURRENT AS $$
    SELECT wadati.decluster(distance, foreshock_fraction, deep_only, method, max_days, by_class, together,
                            log_threshold, b_value, fractal_dimension)
    FROM wadati.declustering_run
$$;
COMMENT ON FUNCTION wadati._redo_declustering IS 'Internal: declusters again with the stored settings, for an upgrade.';

CREATE OR REPLACE FUNCTION wadati._current_version() RETURNS bigint
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT version FROM wadati.catalog_state WHERE NOT (SELECT is_stale FROM wadati.recipes WHERE is_active)
$$;
COMMENT ON FUNCTION wadati._current_version IS
    'Internal: the catalogue''s version; null while an edit to its recipe or settings awaits refresh().';

CREATE OR REPLACE VIEW wadati.declustering AS
SELECT declustering_id, created_at, recipe, distance, foreshock_fraction, deep_only, n_events, n_mainshocks,
    catalog_version IS DISTINCT FROM (SELECT wadati._current_version()) AS is_stale,
    method, max_days, by_class, together, log_threshold, b_value, fractal_dimension, log_thresholds,
    n_examined, n_without_mw
FROM wadati.declustering_run;
COMMENT ON VIEW wadati.declustering IS 'How the stored clusters were made: one row, or none before decluster().';
COMMENT ON COLUMN wadati.declustering.is_stale IS 'The catalogue has changed since.';

CREATE OR REPLACE FUNCTION wadati._require_current_clusters() RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF EXISTS (SELECT FROM wadati.declustering WHERE is_stale) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'The declustering is stale: the catalogue has changed since it was made.',
            HINT = 'Run `wadati decluster` again, or SELECT wadati.decluster().';
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION wadati._require_current_clusters IS 'Internal: true, or an error if the clusters are stale.';

CREATE OR REPLACE FUNCTION wadati._mainshock_condition() RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM wadati.declustering_run) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'The catalogue has not been declustered.',
            HINT = 'Run `wadati decluster` first, or SELECT wadati.decluster().';
    END IF;
    PERFORM wadati._require_current_clusters();
    RETURN 'event_id IN (SELECT event_id FROM wadati.cluster_member WHERE event_id = cluster_id)';
END
$$;
COMMENT ON FUNCTION wadati._mainshock_condition IS 'Internal: a condition on event_id that keeps the main shocks.';

CREATE OR REPLACE VIEW wadati.clusters AS
SELECT event_id, cluster_id, event_id = cluster_id AS is_mainshock
FROM wadati.cluster_member
WHERE wadati._require_current_clusters() AND is_listed;
COMMENT ON VIEW wadati.clusters IS
    'Each listed event and its cluster, whose main shock need not be listed. '
    'Reading it is an error while the declustering is stale.';
COMMENT ON COLUMN wadati.clusters.is_mainshock IS 'The largest event of its cluster, or a lone event.';

CREATE OR REPLACE VIEW wadati.mainshocks AS
SELECT catalog.* FROM wadati.catalog JOIN wadati.clusters USING (event_id) WHERE is_mainshock;
COMMENT ON VIEW wadati.mainshocks IS
    'The declustered catalogue, with the columns of catalog. Reading it is an error while the declustering is stale.';
