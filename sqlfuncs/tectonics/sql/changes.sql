-- What changes a tectonic class: the slabs, the thresholds, the active recipe, and an operator.

CREATE OR REPLACE FUNCTION wadati._reclassify(event_ids bigint[] DEFAULT NULL) RETURNS void
LANGUAGE plpython3u SET search_path FROM CURRENT SET jit = off SET max_parallel_workers_per_gather = 0 AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.tectonics import db
db.reclassify(event_ids)
$$;
COMMENT ON FUNCTION wadati._reclassify IS 'Internal: finds the tectonic class of these events anew, or of all.';

CREATE OR REPLACE FUNCTION wadati._classes_follow_recipe() RETURNS void
LANGUAGE sql SET search_path FROM CURRENT AS $$
    SELECT wadati._reclassify(array_agg(event_id))
    FROM wadati.rating r JOIN wadati.event_class k USING (event_id)
    WHERE r.recipe_id = (SELECT recipe_id FROM wadati.catalog_state)
      AND (r.depth_km, r.depth_source, r.depth_fixed) IS DISTINCT FROM (k.depth_km, k.depth_source, k.depth_fixed)
    HAVING count(*) > 0
$$;
COMMENT ON FUNCTION wadati._classes_follow_recipe IS
    'Internal: classes anew the events to which the active recipe now gives another depth.';

CREATE OR REPLACE FUNCTION wadati._apply_tectonic_settings() RETURNS void
LANGUAGE sql SET search_path FROM CURRENT AS $$
    SELECT wadati._reclassify() FROM wadati.catalog_state WHERE is_stale;
    UPDATE wadati.catalog_state SET settings_digest = wadati._settings_digest(region_set), is_stale = false
$$;
COMMENT ON FUNCTION wadati._apply_tectonic_settings IS
    'Internal: follows _begin_change() and an edit of slabs or thresholds, which spares a whole refresh().';

CREATE OR REPLACE FUNCTION wadati.remove_slabs(slabs text[] DEFAULT NULL) RETURNS integer
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    unknown text;
    n_removed integer;
BEGIN
    PERFORM wadati._begin_change();
    FOR unknown IN SELECT unnest(slabs) EXCEPT SELECT slab FROM wadati.slab LOOP
        RAISE undefined_object USING
            MESSAGE = format('There is no slab %L.', unknown),
            HINT = (SELECT coalesce('Loaded: ' || string_agg(slab, ', ' ORDER BY slab) || '.', 'None is loaded.')
                    FROM wadati.slab);
    END LOOP;
    DELETE FROM wadati.slab WHERE slabs IS NULL OR slab = ANY (slabs);
    GET DIAGNOSTICS n_removed = ROW_COUNT;
    PERFORM wadati._apply_tectonic_settings();
    RETURN n_removed;
END $$;
COMMENT ON FUNCTION wadati.remove_slabs IS 'Removes these slabs, or all, and classes the events anew. Returns how many.';

CREATE OR REPLACE FUNCTION wadati.set_tectonic_threshold(name text, value float8) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    wanted text := name;
    given float8 := value;
BEGIN
    IF NOT (given > 0 AND given <= 1000) THEN
        RAISE invalid_parameter_value USING MESSAGE = format('A threshold is above 0 and at most 1000, not %s.', given);
    END IF;
    PERFORM wadati._begin_change();
    UPDATE wadati.tectonic_threshold t SET value = coalesce(given, t.default_value) WHERE t.name = wanted;
    IF NOT FOUND THEN
        RAISE undefined_object USING
            MESSAGE = format('There is no threshold %L.', wanted),
            HINT = (SELECT 'Known: ' || string_agg(t.name, ', ' ORDER BY t.name) || '.' FROM wadati.tectonic_threshold t);
    END IF;
    PERFORM wadati._apply_tectonic_settings();
END $$;
COMMENT ON FUNCTION wadati.set_tectonic_threshold IS
    'Sets a threshold of the tectonic classes, and classes the events anew. A null value restores the default.';

CREATE OR REPLACE FUNCTION wadati.set_class(event_id bigint, tectonic_class text, note text DEFAULT NULL)
RETURNS integer LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    new_id integer;
BEGIN
    PERFORM wadati._begin_change();
    PERFORM wadati._require_slabs(), wadati._require_class(tectonic_class);
    new_id := wadati._decide('class', note, wadati._current_reports(event_id), '{}');
    INSERT INTO wadati.class_decision VALUES (new_id, set_class.tectonic_class);
    PERFORM wadati._reclassify(ARRAY[wadati._require_event(event_id)]);
    RETURN new_id;
END $$;
COMMENT ON FUNCTION wadati.set_class IS 'Overrules an event''s tectonic class. Returns the decision''s id.';
