-- The catalogue. A view's column takes its comment from the table it comes from (comments.sql).

CREATE OR REPLACE VIEW wadati.catalog AS
SELECT e.event_id, e.agency_event_id, e.time, e.longitude, e.latitude, r.depth_km, r.depth_source, r.depth_fixed,
       r.mw, r.mw_sigma, r.mw_basis, r.mw_direct, r.mw_proxy, r.mw_proxy_sigma, r.n_proxies, r.mw_note,
       e.region, e.geom, e.origin_agency, e.place, e.event_type, e.is_earthquake, r.mw_source, r.mw_is_expected,
       e.time_precision, r.depth_fixed_inferred
FROM wadati.event e JOIN wadati.rating r USING (event_id)
WHERE r.recipe_id = (SELECT (wadati._current_recipe_ids(NULL))[1]) AND NOT e.is_false;
COMMENT ON VIEW wadati.catalog IS 'Every event, with its depth and Mw under the active recipe.';

CREATE OR REPLACE VIEW wadati.deep_catalog AS
SELECT * FROM wadati.catalog
WHERE depth_km >= wadati._deep_km() AND region IS NOT NULL AND mw IS NOT NULL AND is_earthquake;
COMMENT ON VIEW wadati.deep_catalog IS
    'The catalogue of Tsampas et al. (2016): earthquakes at 60 km or deeper, inside a region, with an Mw.';

CREATE OR REPLACE VIEW wadati.recipe_catalogs AS
SELECT c.name AS recipe, r.event_id, r.depth_km, r.depth_source, r.depth_fixed, r.mw, r.mw_sigma, r.mw_basis,
       r.mw_direct, r.mw_direct_scale, r.mw_proxy, r.mw_proxy_sigma, r.n_proxies, r.mw_note,
       e.agency_event_id, e.time, e.longitude, e.latitude, e.region, e.origin_agency, e.place, e.event_type,
       e.is_earthquake, r.mw_source, r.mw_is_expected, e.time_precision, r.depth_fixed_inferred
FROM wadati.rating r JOIN wadati.recipe c USING (recipe_id) JOIN wadati.event e USING (event_id)
WHERE (SELECT wadati._current_recipe_ids(NULL, every => true)) IS NOT NULL AND NOT e.is_false;
COMMENT ON VIEW wadati.recipe_catalogs IS 'Every event under every built recipe, for comparing recipes.';
COMMENT ON COLUMN wadati.recipe_catalogs.recipe IS 'The recipe''s name.';

-- The paper's text gives no outline of the Greek region; the box is our choice.
CREATE OR REPLACE VIEW wadati.greek_catalog AS
SELECT e.event_id, e.agency_event_id, e.time, e.longitude, e.latitude, r.depth_km,
       CASE chosen.source WHEN 'NOA' THEN r.mw_proxy ELSE r.mw_direct END AS mw,
       CASE chosen.source WHEN 'NOA' THEN r.mw_proxy_sigma ELSE r.mw_sigma END AS mw_sigma,
       chosen.source AS mw_source, CASE chosen.source WHEN 'NOA' THEN r.mw_note END AS mw_note, e.geom
FROM wadati.event e
JOIN wadati.rating r USING (event_id),
LATERAL date_part('year', e.time AT TIME ZONE 'UTC') AS year,
LATERAL (SELECT CASE WHEN r.mw_direct_scale = 'MwGCMT' AND year BETWEEN 1976 AND 2001 THEN 'GCMT'
                     WHEN r.mw_direct_scale = 'MwRCMT' AND year BETWEEN 1997 AND 2001 THEN 'RCMT'
                     WHEN r.mw_proxy IS NOT NULL AND year BETWEEN 2001 AND 2014 THEN 'NOA' END) AS chosen (source)
WHERE r.recipe_id = (SELECT (wadati._current_recipe_ids('konstantinou2015'))[1])
  AND chosen.source IS NOT NULL AND e.is_earthquake AND NOT e.is_false
  AND e.longitude BETWEEN 19 AND 30 AND e.latitude BETWEEN 33 AND 43;
COMMENT ON VIEW wadati.greek_catalog IS
    'The composite catalogue of Konstantinou (2015). It has rows once the recipe konstantinou2015 is built.';
COMMENT ON COLUMN wadati.greek_catalog.mw IS 'GCMT''s or RCMT''s Mw as it is, or NOA''s with the offset.';
COMMENT ON COLUMN wadati.greek_catalog.mw_source IS 'GCMT (1976-2001), RCMT (1997-2001) or NOA (2001-2014).';

CREATE OR REPLACE VIEW wadati.regions AS
SELECT r.region_id, r.name, r.geom, s.name AS region_set, s.description
FROM wadati.region r JOIN wadati.region_set s ON s.name = r.region_set
WHERE s.name = (SELECT region_set FROM wadati.catalog_state);
COMMENT ON VIEW wadati.regions IS
    'The active region set. The 27 built-in polygons are a reconstruction: Tsampas et al. print no coordinates.';
COMMENT ON COLUMN wadati.regions.name IS 'The region''s name.';
COMMENT ON COLUMN wadati.regions.region_set IS 'The set''s name.';
