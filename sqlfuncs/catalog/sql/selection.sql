-- One way to choose events. selection() makes a jsonb value of the limits, and whatever works on events takes
-- that value as its argument `selection`.

CREATE OR REPLACE FUNCTION wadati._region_called(wanted text) RETURNS text
LANGUAGE plpython3u STABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs import region_names
return region_names.own_name(wanted)
$$;
COMMENT ON FUNCTION wadati._region_called IS 'Internal: a region''s own name, whatever the case and kind of dash.';

CREATE OR REPLACE FUNCTION wadati.selection(
    regions text[] DEFAULT NULL, box float8[] DEFAULT NULL,
    start_time timestamptz DEFAULT NULL, end_time timestamptz DEFAULT NULL,
    min_depth_km float8 DEFAULT NULL, max_depth_km float8 DEFAULT NULL,
    min_mw float8 DEFAULT NULL, max_mw float8 DEFAULT NULL,
    classes text[] DEFAULT NULL, mainshocks_only boolean DEFAULT NULL, deep_only boolean DEFAULT NULL
) RETURNS jsonb LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET timezone = 'UTC' AS $$
DECLARE
    fault text := CASE
        WHEN cardinality(box) <> 4 OR array_ndims(box) <> 1 OR true = ANY (SELECT x IS NULL FROM unnest(box) AS x)
            THEN 'box must be four numbers: west, south, east, north.'
        WHEN 'NaN' IN (min_depth_km, max_depth_km, min_mw, max_mw) THEN 'A limit cannot be NaN.'
        WHEN true = ANY (SELECT name IS NULL FROM unnest(regions || classes) AS name)
            THEN 'regions and classes cannot hold a null.'
        WHEN start_time > end_time THEN 'start_time lies beyond end_time, which leaves no events.'
        WHEN min_depth_km > max_depth_km THEN 'min_depth_km lies beyond max_depth_km, which leaves no events.'
        WHEN min_mw > max_mw THEN 'min_mw lies beyond max_mw, which leaves no events.'
    END;
BEGIN
    IF fault IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = fault;
    END IF;
    RETURN jsonb_strip_nulls(jsonb_build_object(
        'regions', CASE WHEN regions IS NOT NULL THEN ARRAY(SELECT wadati._region_called(unnest(regions))) END,
        'box', box, 'start_time', start_time, 'end_time', end_time,
        'min_depth_km', min_depth_km, 'max_depth_km', max_depth_km, 'min_mw', min_mw, 'max_mw', max_mw,
        'classes', classes, 'mainshocks_only', mainshocks_only,
        -- A class takes the place of the cut in depth.
        'deep_only', coalesce(deep_only, CASE WHEN classes IS NOT NULL THEN false END)));
END $$;
COMMENT ON FUNCTION wadati.selection IS
    'A choice of events, for select_events and for the argument `selection` of other functions. Limits are included. '
    'box is {west, south, east, north}, and may cross the date line. deep_only keeps to deep_catalog.';

CREATE OR REPLACE FUNCTION wadati._checked_selection(selection jsonb) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET timezone = 'UTC' AS $$
DECLARE
    known text[] := (SELECT proargnames FROM pg_proc WHERE oid = 'wadati.selection'::regproc);
    given jsonb := coalesce(nullif(selection, 'null'), '{}');
BEGIN
    -- A misspelt key must not pass as "no limit".
    IF (CASE WHEN jsonb_typeof(given) = 'object' THEN given - known ELSE given END) <> '{}' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s is not a selection.', given),
            HINT = format('Make one with wadati.selection(), which takes %s.', array_to_string(known, ', '));
    END IF;
    RETURN (
        SELECT wadati.selection(regions, box, start_time, end_time, min_depth_km, max_depth_km, min_mw, max_mw,
                                classes, mainshocks_only, deep_only)
        FROM jsonb_to_record(given) AS limits (
            regions text[], box float8[], start_time timestamptz, end_time timestamptz, min_depth_km float8,
            max_depth_km float8, min_mw float8, max_mw float8, classes text[], mainshocks_only boolean,
            deep_only boolean));
END $$;
COMMENT ON FUNCTION wadati._checked_selection IS 'Internal: JSON that was written by hand, as selection() would give it.';

-- Text, so that the planner sees each limit as a constant and leaves out those that are not set.
CREATE OR REPLACE FUNCTION wadati._selection_condition(selection jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    chosen jsonb := wadati._checked_selection(selection);
    box float8[] := ARRAY(SELECT jsonb_array_elements_text(chosen -> 'box'));
    conditions text[] := ARRAY(
        SELECT format(condition, chosen ->> key) FROM (VALUES
            ('start_time', 'time >= %L::timestamptz'), ('end_time', 'time <= %L::timestamptz'),
            ('min_depth_km', 'depth_km >= %L::float8'), ('max_depth_km', 'depth_km <= %L::float8'),
            -- An Mw that is computed to be 5.0 can come out a last digit short of it.
            ('min_mw', 'mw >= %L::float8 - 1e-9'), ('max_mw', 'mw <= %L::float8 + 1e-9')
        ) AS limits (key, condition) WHERE chosen ? key);
BEGIN
    IF chosen ? 'regions' THEN
        conditions := conditions
            || format('region = ANY (%L::text[])', ARRAY(SELECT jsonb_array_elements_text(chosen -> 'regions')));
    END IF;
    IF chosen ? 'box' THEN
        conditions := conditions || wadati._box_condition(box[1], box[2], box[3], box[4]);
    END IF;
    IF chosen ? 'classes' THEN
        conditions := conditions
            || wadati._class_condition(ARRAY(SELECT jsonb_array_elements_text(chosen -> 'classes')));
    END IF;
    IF (chosen -> 'mainshocks_only')::boolean THEN
        conditions := conditions || wadati._mainshock_condition();
    END IF;
    IF (chosen -> 'deep_only')::boolean THEN
        conditions := conditions
            || 'depth_km >= wadati._deep_km() AND region IS NOT NULL AND mw IS NOT NULL AND is_earthquake'::text;
    END IF;
    RETURN array_to_string('{true}' || conditions, ' AND ');
END $$;
COMMENT ON FUNCTION wadati._selection_condition IS 'Internal: a selection as a condition on the columns of catalog.';

CREATE OR REPLACE FUNCTION wadati.select_events(selection jsonb DEFAULT NULL) RETURNS SETOF wadati.catalog
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY EXECUTE 'SELECT * FROM wadati.catalog WHERE ' || wadati._selection_condition(selection);
END $$;
COMMENT ON FUNCTION wadati.select_events IS 'The rows of catalog that a selection() keeps.';

CREATE OR REPLACE FUNCTION wadati._whole_selection(
    region text, deep_only boolean, mainshocks_only boolean, selection jsonb
) RETURNS jsonb LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    chosen jsonb := wadati._checked_selection(selection);
BEGIN
    IF deep_only IS NULL OR mainshocks_only IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = 'deep_only and mainshocks_only must not be null';
    ELSIF region IS NOT NULL AND chosen ? 'regions' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'Give either region or the selection''s regions, not both.';
    END IF;
    RETURN wadati.selection(CASE WHEN region IS NOT NULL THEN ARRAY[region] END,
                            deep_only => deep_only, mainshocks_only => mainshocks_only) || chosen;
END $$;
COMMENT ON FUNCTION wadati._whole_selection IS
    'Internal: a function''s own region, deep_only and mainshocks_only fill in what its selection leaves open.';

CREATE OR REPLACE FUNCTION wadati._selected_events(
    in_region text, deep_only boolean, mainshocks_only boolean, selection jsonb DEFAULT NULL
) RETURNS TABLE (
    event_id bigint, "time" timestamptz, longitude float8, latitude float8, depth_km float8, mw float8, region text,
    mw_sigma float8, mw_basis text
) LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY EXECUTE
        'SELECT event_id, time, longitude, latitude, depth_km, mw, region, mw_sigma, mw_basis FROM wadati.catalog
         WHERE mw IS NOT NULL AND latitude IS NOT NULL AND is_earthquake AND '
        || wadati._selection_condition(wadati._whole_selection(in_region, deep_only, mainshocks_only, selection));
END $$;
COMMENT ON FUNCTION wadati._selected_events IS
    'Internal: what the statistics work on: the selected earthquakes that have an epicentre and an Mw.';
