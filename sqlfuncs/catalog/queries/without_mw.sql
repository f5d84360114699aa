-- name: other_recipes
-- Damaged numbers would fail the survey, so a user's recipe with a model takes part only once it is built.
SELECT recipe_id FROM wadati.recipe
WHERE recipe_id <> wadati._recipe_id(NULL)
  AND (is_builtin OR model IS NULL OR recipe_id IN (SELECT recipe_id FROM wadati.recipe_build))
ORDER BY recipe_id;

-- name: events
-- Every event, and how it fares under the active recipe.
SELECT event_id, is_earthquake, mw IS NULL AS lacks_mw, miss = 'above_range' AS is_above_range
FROM wadati.event JOIN wadati.rating USING (event_id)
WHERE recipe_id = (SELECT recipe_id FROM wadati.catalog_state) AND NOT is_false;

-- name: of_sources
-- A further condition for that query.
AND event_id IN (SELECT event_id FROM wadati.membership JOIN wadati.report USING (report_id)
                 WHERE source_id = ANY (ARRAY[{source_ids}]::integer[]));

-- name: free_name
-- A name for a calibration that replaces nothing, or only an earlier one of its kind.
SELECT 'local' || coalesce(nullif(n, 1)::text, '') AS wanted FROM generate_series(1, 1000) n
WHERE NOT EXISTS (SELECT FROM wadati.recipe
                  WHERE name = 'local' || coalesce(nullif(n, 1)::text, '') AND model -> 'added' IS NULL)
ORDER BY n LIMIT 1;
