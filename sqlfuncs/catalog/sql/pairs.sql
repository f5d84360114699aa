-- Pairs of magnitudes from the loaded events.

CREATE OR REPLACE FUNCTION wadati._selected_members(selector text) RETURNS SETOF wadati.scale_member
LANGUAGE plpgsql STABLE STRICT SET search_path FROM CURRENT AS $$
DECLARE
    code text := upper(trim(split_part(selector, ':', 1)));
    author text := coalesce((SELECT agency FROM wadati.agency_alias WHERE alias = code), code);
    given_type text := substring(selector FROM ':(.*)');
    named text := coalesce(
        (SELECT name FROM wadati.scale WHERE name = selector),
        -- An agency's Mw may have a scale already.
        (SELECT min(m.scale) FROM wadati.scale_member m JOIN wadati.scale s ON s.name = m.scale
         WHERE given_type IS NULL AND s.is_builtin AND m.agency = author AND m.scale LIKE 'Mw%'));
BEGIN
    RETURN QUERY SELECT * FROM wadati.scale_member WHERE scale = named ORDER BY rank;
    IF FOUND THEN
        RETURN;
    ELSIF NOT EXISTS (SELECT FROM (SELECT agency FROM wadati.magnitude UNION ALL SELECT agency FROM wadati.moment) m
                      WHERE upper(trim(split_part(m.agency, ';', 1))) = ANY (
                          ARRAY(SELECT alias FROM wadati.agency_alias WHERE agency = author) || author)) THEN
        RAISE undefined_object USING
            MESSAGE = format('%L is neither a scale nor an agency with a loaded magnitude.', selector),
            HINT = (SELECT format('Give Mw (the direct Mw), an agency (its Mw), AGENCY:TYPE, or a scale: %s.',
                                  string_agg(name, ', ' ORDER BY name)) FROM wadati.scale);
    ELSIF given_type IS NOT NULL THEN
        RETURN QUERY SELECT author || ':' || given_type, 1, author, given_type, NULL::text;
    ELSE
        -- Every agency's types of Mw rank as GCMT's do.
        RETURN QUERY SELECT 'Mw' || author, rank, author, mag_type, NULL::text
                     FROM wadati.scale_member WHERE scale = 'MwGCMT' ORDER BY rank;
    END IF;
END $$;
COMMENT ON FUNCTION wadati._selected_members IS
    'Internal: the scale that a scale''s name, an agency (its Mw) or AGENCY:TYPE stands for, stored or not.';

CREATE OR REPLACE FUNCTION wadati.magnitude_pairs(
    x_scale text, y_scale text DEFAULT 'Mw', min_depth_km float8 DEFAULT NULL, max_depth_km float8 DEFAULT NULL,
    start_time timestamptz DEFAULT NULL, end_time timestamptz DEFAULT NULL, region text DEFAULT NULL,
    min_x float8 DEFAULT NULL, max_x float8 DEFAULT NULL, composite boolean DEFAULT false, recipe text DEFAULT NULL,
    selection jsonb DEFAULT NULL)
RETURNS TABLE (event_id bigint, "time" timestamptz, depth_km float8, region text, x float8, y float8, y_source text)
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import samples
if x_scale is None or y_scale is None:
    return []
chosen = samples.Selection(min_depth_km, max_depth_km, start_time, end_time, region, selection)
return samples.pairs(x_scale, y_scale, chosen, (min_x, max_x), bool(composite), recipe)
$$;
COMMENT ON FUNCTION wadati.magnitude_pairs IS
    'The earthquakes with a magnitude on both sides. A side is a scale, an agency (its Mw), AGENCY:TYPE, or Mw '
    '(the recipe''s direct Mw). Limits are included. composite takes the sample of Tsampas et al. (2013).';
