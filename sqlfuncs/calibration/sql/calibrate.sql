-- Learning a recipe from the loaded events.

CREATE OR REPLACE FUNCTION wadati._train(base text) RETURNS jsonb
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.calibration import db
return db.train_on_loaded_events(base)
$$;
COMMENT ON FUNCTION wadati._train IS 'Internal: a model fitted to the loaded events, with its scores.';

CREATE OR REPLACE FUNCTION wadati.calibrate(recipe text, base text DEFAULT 'tsampas2016') RETURNS jsonb
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    new_name text := recipe;
    base_id integer := wadati._recipe_id(base);
    new_id integer;
    learned jsonb;
BEGIN
    IF (new_name ~ wadati._name_pattern()) IS NOT TRUE THEN
        RAISE invalid_name USING MESSAGE = format('%L cannot name a recipe.', new_name),
                                 HINT = wadati._name_rule();
    END IF;
    PERFORM wadati._begin_change();
    IF EXISTS (SELECT FROM wadati.recipe WHERE name = new_name AND model -> 'base' IS NULL) THEN
        RAISE duplicate_object USING MESSAGE = format('The recipe %s exists, and is not a calibrated one.', new_name),
                                     HINT = 'Choose another name.';
    END IF;
    learned := wadati._train(base) || (SELECT jsonb_build_object('last_event_id', last_event_id)
                                       FROM wadati.catalog_state);

    -- All but the model is the base's: that is what the recipe falls back on.
    INSERT INTO wadati.recipe (name, description, model, weighting, rejection, extrapolate, direct_sigma,
                               moment_constant, depth_order)
    SELECT new_name,
           CASE WHEN learned ? 'added'
                THEN format('Calibrated: %s, and further scales (%s) from %s events', name,
                            jsonb_array_length(learned -> 'added'), learned ->> 'n')
                ELSE format('Calibrated on %s deep events with a direct Mw; elsewhere %s', learned ->> 'n', name) END,
           learned, weighting, rejection, extrapolate, direct_sigma, moment_constant, depth_order
    FROM wadati.recipe WHERE recipe_id = base_id
    ON CONFLICT (name) DO UPDATE
    SET (description, model, weighting, rejection, extrapolate, direct_sigma, moment_constant, depth_order)
      = (excluded.description, excluded.model, excluded.weighting, excluded.rejection, excluded.extrapolate,
         excluded.direct_sigma, excluded.moment_constant, excluded.depth_order)
    RETURNING recipe_id INTO new_id;
    DELETE FROM wadati.recipe_direct WHERE recipe_id = new_id;
    INSERT INTO wadati.recipe_direct
    SELECT new_id, rank, scale, below FROM wadati.recipe_direct WHERE recipe_id = base_id;
    DELETE FROM wadati.recipe_relation WHERE recipe_id = new_id;
    INSERT INTO wadati.recipe_relation
    SELECT new_id, set_number, position, relation, depth_range FROM wadati.recipe_relation WHERE recipe_id = base_id;

    PERFORM wadati.build_recipe(new_name);
    RETURN learned;
END $$;
COMMENT ON FUNCTION wadati.calibrate IS
    'Learns a recipe, then stores and builds it: from the deep events with a direct Mw, or with the base global, '
    'further scales at every depth. Returns the fitted numbers and their scores. The active recipe stays active.';
