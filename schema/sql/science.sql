-- Looking at the science, and choosing among it.

CREATE OR REPLACE VIEW wadati.scales AS
SELECT m.scale, m.rank, m.agency, m.mag_type, m.catalogue, s.description
FROM wadati.scale_member m JOIN wadati.scale s ON s.name = m.scale;
COMMENT ON VIEW wadati.scales IS 'Which agencies and magnitude types make up each scale, the preferred first.';

CREATE OR REPLACE VIEW wadati.relations AS
SELECT r.name, r.from_scale, r.to_scale, r.form, r.coefficients, r.inverted, r.sigma, r.magnitude_range,
       r.depth_range, r.citation, r.flag, r.sample,
       ARRAY(SELECT c.name FROM wadati.recipe c
             WHERE c.recipe_id IN (SELECT recipe_id FROM wadati.recipe_relation WHERE relation = r.name)
             ORDER BY c.recipe_id) AS recipes
FROM wadati.relation r;
COMMENT ON VIEW wadati.relations IS 'Every stored conversion, with its range and citation.';
COMMENT ON COLUMN wadati.relations.name IS 'Such as tsampas2016/mbIN.';
COMMENT ON COLUMN wadati.relations.recipes IS 'The recipes that apply it.';

CREATE OR REPLACE VIEW wadati.recipes AS
SELECT c.name, c.description, c.recipe_id = s.recipe_id AS is_active, b.recipe_id IS NOT NULL AS is_built,
       coalesce(b.is_stale OR s.is_stale AND b.recipe_id IS NOT NULL, false) AS is_stale, c.is_builtin,
       c.model -> 'base' IS NOT NULL AS is_calibrated, c.weighting, c.rejection, c.extrapolate, c.depth_order
FROM wadati.recipe c LEFT JOIN wadati.recipe_build b USING (recipe_id), wadati.catalog_state s;
COMMENT ON VIEW wadati.recipes IS 'The recipes and their state.';
COMMENT ON COLUMN wadati.recipes.is_active IS 'It is the one that catalog and deep_catalog show.';
COMMENT ON COLUMN wadati.recipes.is_built IS 'Its results are stored, and each load keeps them up to date.';
COMMENT ON COLUMN wadati.recipes.is_stale IS 'It was edited in SQL since it was built; refresh() mends that.';
COMMENT ON COLUMN wadati.recipes.is_calibrated IS 'It was learnt from loaded events.';

CREATE OR REPLACE FUNCTION wadati.build_recipe(recipe text) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    wanted integer := wadati._recipe_id(recipe);
    was_stale boolean := (SELECT is_stale FROM wadati.recipe_build WHERE recipe_id = wanted);
BEGIN
    PERFORM wadati._begin_change();
    IF was_stale IS NOT TRUE THEN  -- else that call has just rebuilt it
        PERFORM wadati._store_all_results(wanted);
    END IF;
END $$;
COMMENT ON FUNCTION wadati.build_recipe IS 'Stores a recipe''s results for every event. Loads keep them up to date.';

CREATE OR REPLACE FUNCTION wadati.use_recipe(recipe text) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    wanted integer := wadati._recipe_id(recipe);
BEGIN
    PERFORM wadati._begin_change();
    IF NOT EXISTS (SELECT FROM wadati.recipe_build WHERE recipe_id = wanted) THEN
        PERFORM wadati._store_all_results(wanted);
    END IF;
    UPDATE wadati.catalog_state SET recipe_id = wanted, version = version + 1 WHERE recipe_id <> wanted;
    PERFORM wadati._classes_follow_recipe();
END $$;
COMMENT ON FUNCTION wadati.use_recipe IS 'Builds a recipe if need be, and makes it the one that catalog shows.';

CREATE OR REPLACE FUNCTION wadati._cut_at_date_line(outline geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
    SELECT ST_Multi(ST_Union(ST_CollectionExtract(
        ST_Intersection(ST_Translate(ST_SetSRID(outline, 4326), shift, 0), ST_MakeEnvelope(-180, -90, 180, 90, 4326)),
        3)))
    FROM unnest(ARRAY[-360, 0, 360]) AS shift
$$;
COMMENT ON FUNCTION wadati._cut_at_date_line IS 'Internal: moves the parts of a polygon beyond 180 degrees back.';

-- It has no SET clause, so that the planner can inline it. Its callers have pinned the path.
CREATE OR REPLACE FUNCTION wadati._region_at(epicentre geometry, in_set text) RETURNS TABLE (region text)
LANGUAGE sql STABLE AS $$
    SELECT name FROM (SELECT * FROM wadati.region WHERE geom && epicentre OFFSET 0) AS by_spatial_index
    WHERE region_set = in_set AND ST_Intersects(geom, epicentre)
    ORDER BY region_id LIMIT 1
$$;
COMMENT ON FUNCTION wadati._region_at IS 'Internal: the one region of a set that holds a point.';

CREATE OR REPLACE FUNCTION wadati.use_region_set(name text) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    wanted text := name;
BEGIN
    IF NOT EXISTS (SELECT FROM wadati.region_set s WHERE s.name = wanted) THEN
        RAISE undefined_object USING
            MESSAGE = format('There is no region set %L.', wanted),
            HINT = (SELECT 'Known: ' || string_agg(s.name, ', ' ORDER BY s.name) || '.' FROM wadati.region_set s);
    END IF;
    PERFORM wadati._begin_change();
    UPDATE wadati.catalog_state
    SET region_set = wanted, settings_digest = wadati._settings_digest(wanted), version = version + 1
    WHERE region_set <> wanted;
    UPDATE wadati.event e SET region = (SELECT * FROM wadati._region_at(e.geom, wanted))
    WHERE region IS DISTINCT FROM (SELECT * FROM wadati._region_at(e.geom, wanted));
END $$;
COMMENT ON FUNCTION wadati.use_region_set IS 'Makes a region set the active one, and sorts the events into it.';
