-- Removing what a user added. Each function takes the writers' lock first and brings stale results up to date
-- last, so that it never rebuilds what is about to go.

CREATE OR REPLACE FUNCTION wadati._remove_unused_scales(candidates text[]) RETURNS text[]
LANGUAGE sql SET search_path FROM CURRENT AS $$
    WITH removed AS (
        DELETE FROM wadati.scale s
        WHERE s.name = ANY (candidates) AND NOT s.is_builtin
          AND NOT EXISTS (SELECT FROM wadati.relation r WHERE s.name IN (r.from_scale, r.to_scale))
          AND NOT EXISTS (SELECT FROM wadati.recipe_direct d WHERE d.scale = s.name)
        RETURNING s.name
    )
    SELECT ARRAY(SELECT name FROM removed ORDER BY name)
$$;
COMMENT ON FUNCTION wadati._remove_unused_scales IS
    'Internal: removes those of these scales that are the user''s and that nothing uses. Returns their names.';

CREATE OR REPLACE FUNCTION wadati._discard_results(recipe text) RETURNS boolean
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
DECLARE
    wanted integer := wadati._recipe_id(recipe);
BEGIN
    IF wanted = (SELECT recipe_id FROM wadati.catalog_state) THEN
        RAISE object_in_use USING MESSAGE = format('The recipe %s is the active one.', recipe),
                                  HINT = 'Choose another first: wadati recipe use NAME';
    END IF;
    DELETE FROM wadati.rating WHERE recipe_id = wanted;
    DELETE FROM wadati.recipe_build WHERE recipe_id = wanted;
    RETURN FOUND;
END $$;
COMMENT ON FUNCTION wadati._discard_results IS
    'Internal: deletes the stored results of a recipe that is not active. Returns whether it was built.';

CREATE OR REPLACE FUNCTION wadati.unbuild_recipe(recipe text) RETURNS boolean
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
DECLARE
    was_built boolean;
BEGIN
    PERFORM FROM wadati.catalog_state FOR UPDATE;
    was_built := wadati._discard_results(recipe);
    PERFORM wadati._begin_change();
    RETURN was_built;
END $$;
COMMENT ON FUNCTION wadati.unbuild_recipe IS
    'Deletes a recipe''s stored results, so that loads no longer spend time on it. Returns whether it was built.';

CREATE OR REPLACE FUNCTION wadati.remove_recipe(recipe text) RETURNS text[]
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
DECLARE
    wanted integer;
    borrowers text;
    scales text[];
BEGIN
    PERFORM FROM wadati.catalog_state FOR UPDATE;
    wanted := wadati._recipe_id(recipe);
    IF (SELECT is_builtin FROM wadati.recipe WHERE recipe_id = wanted) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('The recipe %s is built in, and cannot be removed.', recipe),
            HINT = format('To delete only its stored results: wadati recipe unbuild %s', recipe);
    END IF;
    SELECT string_agg(DISTINCT c.name, ', ') INTO borrowers
    FROM wadati.relation r JOIN wadati.recipe_relation a ON a.relation = r.name
    JOIN wadati.recipe c ON c.recipe_id = a.recipe_id
    WHERE r.recipe_id = wanted AND c.recipe_id <> wanted;
    IF borrowers IS NOT NULL THEN
        RAISE dependent_objects_still_exist USING
            MESSAGE = format('The relations of the recipe %s are used by: %s.', recipe, borrowers),
            HINT = 'Remove or change those recipes first.';
    END IF;
    PERFORM wadati._discard_results(recipe);

    scales := ARRAY(SELECT unnest(ARRAY[from_scale, to_scale]) FROM wadati.relation WHERE recipe_id = wanted
                    UNION SELECT scale FROM wadati.recipe_direct WHERE recipe_id = wanted);
    DELETE FROM wadati.recipe_relation WHERE recipe_id = wanted;
    DELETE FROM wadati.relation WHERE recipe_id = wanted;
    DELETE FROM wadati.recipe WHERE recipe_id = wanted;
    scales := wadati._remove_unused_scales(scales);
    PERFORM wadati._begin_change();
    RETURN scales;
END $$;
COMMENT ON FUNCTION wadati.remove_recipe IS
    'Removes a recipe of your own, written or calibrated, with its relations and results. Its scales go too if '
    'nothing else uses them; their names are returned.';

CREATE OR REPLACE FUNCTION wadati.remove_fit(name text) RETURNS text[]
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
DECLARE
    wanted text := name;
    fit record;
    scales text[];
BEGIN
    PERFORM FROM wadati.catalog_state FOR UPDATE;
    SELECT v.from_scale, v.to_scale, v.recipes, c.name AS owner, c.is_builtin INTO fit
    FROM wadati.relation r JOIN wadati.relations v ON v.name = r.name LEFT JOIN wadati.recipe c USING (recipe_id)
    WHERE r.name = wanted;
    IF NOT FOUND THEN
        RAISE undefined_object USING
            MESSAGE = format('There is no saved fit %L.', wanted),
            HINT = (SELECT coalesce('Known: ' || string_agg(r.name, ', ' ORDER BY r.name) || '.', 'None is saved.')
                    FROM wadati.relation r WHERE r.recipe_id IS NULL);
    ELSIF fit.owner IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('%s is not a saved fit, but a part of the %srecipe %s.',
                             wanted, CASE WHEN fit.is_builtin THEN 'built-in ' END, fit.owner);
    ELSIF fit.recipes <> '{}' THEN
        RAISE dependent_objects_still_exist USING
            MESSAGE = format('The fit %s is used by: %s.', wanted, array_to_string(fit.recipes, ', ')),
            HINT = 'Remove or change those recipes first.';
    END IF;
    DELETE FROM wadati.relation r WHERE r.name = wanted;
    scales := wadati._remove_unused_scales(ARRAY[fit.from_scale, fit.to_scale]);
    PERFORM wadati._begin_change();
    RETURN scales;
END $$;
COMMENT ON FUNCTION wadati.remove_fit IS
    'Removes a saved fit that no recipe uses. Its scales go too if they are not built in and nothing else uses '
    'them; their names are returned.';

CREATE OR REPLACE FUNCTION wadati.remove_region_set(name text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
DECLARE
    wanted text := name;
    active text := (SELECT region_set FROM wadati.catalog_state FOR UPDATE);
    builtin boolean := (SELECT is_builtin FROM wadati.region_set s WHERE s.name = wanted);
BEGIN
    IF builtin IS NULL THEN
        RAISE undefined_object USING
            MESSAGE = format('There is no region set %L.', wanted),
            HINT = (SELECT 'Known: ' || string_agg(s.name, ', ' ORDER BY s.name) || '.' FROM wadati.region_set s);
    ELSIF builtin THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('The region set %s is built in, and cannot be removed.', wanted);
    ELSIF wanted = active THEN
        RAISE object_in_use USING MESSAGE = format('The region set %s is the active one.', wanted),
                                  HINT = 'Choose another first: wadati regions use NAME';
    END IF;
    DELETE FROM wadati.region_set s WHERE s.name = wanted;
    PERFORM wadati._begin_change();
END $$;
COMMENT ON FUNCTION wadati.remove_region_set IS 'Removes a region set of your own that is not the active one.';
