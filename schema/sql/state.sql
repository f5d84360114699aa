-- What is active, what is stale, and the lock that every writer takes.

CREATE OR REPLACE FUNCTION wadati._recipe_id(recipe text) RETURNS integer
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    found_id integer := CASE WHEN recipe IS NULL THEN (SELECT recipe_id FROM wadati.catalog_state)
                             ELSE (SELECT r.recipe_id FROM wadati.recipe r WHERE r.name = _recipe_id.recipe) END;
BEGIN
    IF found_id IS NULL THEN
        RAISE undefined_object USING
            MESSAGE = format('There is no recipe %L.', recipe),
            HINT = (SELECT 'Known: ' || string_agg(r.name, ', ' ORDER BY r.recipe_id) || '.' FROM wadati.recipe r);
    END IF;
    RETURN found_id;
END $$;
COMMENT ON FUNCTION wadati._recipe_id IS 'Internal: the id of the named recipe, or of the active one for null.';

-- An error, because an empty or outdated answer could pass unnoticed into a hazard map.
CREATE OR REPLACE FUNCTION wadati._current_recipe_ids(recipe text, every boolean DEFAULT false) RETURNS integer[]
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    wanted integer := wadati._recipe_id(recipe);
    ids integer[];
    stale boolean;
BEGIN
    SELECT array_agg(b.recipe_id), bool_or(b.is_stale OR s.is_stale) INTO ids, stale
    FROM wadati.recipe_build b, wadati.catalog_state s
    WHERE every OR b.recipe_id = wanted;
    IF stale THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'The stored results are stale: a relation, recipe or setting was edited after they were made.',
            HINT = 'Run: SELECT wadati.refresh()';
    ELSIF ids IS NULL THEN
        RAISE WARNING 'The recipe % is not built, so it has no results.', recipe
            USING HINT = format('Run: wadati recipe build %s', recipe);
    END IF;
    RETURN ids;
END $$;
COMMENT ON FUNCTION wadati._current_recipe_ids IS
    'Internal: the id of one built recipe, or of every one. Refuses if the results are stale.';

CREATE OR REPLACE FUNCTION wadati._recipe_definition(id integer) RETURNS jsonb
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    WITH applied AS (
        SELECT r.name, r.from_scale, r.form, r.coefficients, r.inverted, r.sigma, r.magnitude_range, r.flag,
               r.depth_range * a.depth_range AS depth_range, a.set_number, a.position,
               coalesce(r.sample ->> 'method' = 'sr', false) AS is_expected
        FROM wadati.recipe_relation a JOIN wadati.relation r ON r.name = a.relation
        WHERE a.recipe_id = id AND r.to_scale = 'Mw' AND r.depth_range && a.depth_range
    ), direct AS (
        SELECT rank, scale, below FROM wadati.recipe_direct WHERE recipe_id = id
    )
    SELECT to_jsonb(c) - 'description' || jsonb_build_object(
        'relations', (SELECT coalesce(jsonb_agg(applied ORDER BY set_number, position), '[]') FROM applied),
        'direct', (SELECT coalesce(jsonb_agg(direct ORDER BY rank), '[]') FROM direct),
        'members', (SELECT coalesce(jsonb_agg(m ORDER BY scale COLLATE "C", rank), '[]') FROM wadati.scale_member m
                    WHERE scale IN (SELECT from_scale FROM applied UNION SELECT scale FROM direct)),
        'mw_types', (SELECT coalesce(jsonb_agg(mag_type ORDER BY rank), '[]') FROM wadati.scale_member
                     WHERE scale = 'MwOther'),
        'aliases', (SELECT coalesce(jsonb_object_agg(alias, agency), '{}') FROM wadati.agency_alias))
    FROM wadati.recipe c WHERE c.recipe_id = id
$$;
COMMENT ON FUNCTION wadati._recipe_definition IS 'Internal: everything that a recipe''s results depend on.';

CREATE OR REPLACE FUNCTION wadati._settings_digest(active_set text) RETURNS text
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT encode(sha256(convert_to(concat(
        (SELECT jsonb_object_agg(alias, agency) FROM wadati.agency_alias),
        (SELECT string_agg(concat_ws(' ', extract(epoch FROM since), seconds, km), ',' ORDER BY since)
         FROM wadati.merge_window),
        (SELECT string_agg(name || geom::text, ',' ORDER BY region_id)
         FROM wadati.region WHERE region_set = active_set),
        (SELECT string_agg(concat_ws(' ', slab, checksum, interface_limit_km), ',' ORDER BY slab COLLATE "C")
         FROM wadati.slab),
        (SELECT jsonb_object_agg(name, value) FROM wadati.tectonic_threshold)
    ), 'UTF8')), 'hex')
$$;
COMMENT ON FUNCTION wadati._settings_digest IS 'Internal: a digest of the settings that the events depend on.';

CREATE OR REPLACE FUNCTION wadati._mark_stale() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    -- First wait for other writers, so that what follows sees their work.
    UPDATE wadati.catalog_state SET science_stamp = gen_random_uuid();
    UPDATE wadati.catalog_state SET is_stale = NOT is_stale
    WHERE is_stale <> (settings_digest <> wadati._settings_digest(region_set));
    UPDATE wadati.recipe_build SET is_stale = NOT is_stale
    WHERE is_stale <> (definition <> wadati._recipe_definition(recipe_id));
    RETURN NULL;
END $$;
COMMENT ON FUNCTION wadati._mark_stale IS 'Internal: notes which stored results an edit has outdated.';

DO $$
DECLARE
    edited text;
BEGIN
    FOREACH edited IN ARRAY ARRAY['agency_alias', 'scale_member', 'relation', 'recipe', 'recipe_relation',
                                  'recipe_direct', 'region', 'merge_window', 'slab', 'tectonic_threshold'] LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER mark_stale AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE
                        ON wadati.%I FOR EACH STATEMENT EXECUTE FUNCTION wadati._mark_stale()', edited);
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION wadati._begin_change() RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM FROM wadati.catalog_state FOR UPDATE;
    IF (SELECT is_stale FROM wadati.catalog_state) THEN
        PERFORM wadati.refresh();
    END IF;
    PERFORM wadati._store_all_results(recipe_id) FROM wadati.recipe_build WHERE is_stale;
    IF FOUND THEN
        PERFORM wadati._classes_follow_recipe();
    END IF;
END $$;
COMMENT ON FUNCTION wadati._begin_change IS
    'Internal: waits for other writers, then brings whatever is stale up to date. Every writer calls it first.';

CREATE OR REPLACE FUNCTION wadati._mark_changed() RETURNS void
LANGUAGE sql SET search_path FROM CURRENT AS $$
    UPDATE wadati.catalog_state SET version = version + 1
$$;
COMMENT ON FUNCTION wadati._mark_changed IS 'Internal: outdates whatever was computed from the catalogue.';

-- Only a table's owner may analyse it, and an operator is not the owner.
CREATE OR REPLACE FUNCTION wadati._analyze() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT SET default_statistics_target = 20 AS $$
BEGIN
    ANALYZE (SKIP_LOCKED) wadati.report, wadati.membership, wadati.event, wadati.rating,
        wadati.event_class, wadati.event_mechanism;
END $$;
COMMENT ON FUNCTION wadati._analyze IS 'Internal: renews the planner''s statistics after a large change.';
REVOKE EXECUTE ON FUNCTION wadati._analyze FROM PUBLIC;
