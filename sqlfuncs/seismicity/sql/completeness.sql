-- Mc and b through time and on the map.
-- after: seismicity/sql/defaults.sql

CREATE OR REPLACE FUNCTION wadati.mc_in_time(
    region text DEFAULT NULL,
    deep_only boolean DEFAULT true,
    mainshocks_only boolean DEFAULT false,
    window_events integer DEFAULT wadati._paper_default('window_events')::integer,
    step_events integer DEFAULT wadati._paper_default('step_events')::integer,
    bootstraps integer DEFAULT wadati._paper_default('time_bootstraps')::integer,
    seed bigint DEFAULT wadati._paper_default('seed')::bigint,
    mc_method text DEFAULT wadati._paper_default('mc_method'),
    b_method text DEFAULT wadati._paper_default('b_method'),
    bin_width float8 DEFAULT wadati._paper_default('bin_width')::float8,
    correction float8 DEFAULT wadati._paper_default('correction')::float8,
    selection jsonb DEFAULT NULL
) RETURNS TABLE (
    window_number integer, start_time timestamptz, "time" timestamptz, end_time timestamptz,
    mc float8, mc_sigma float8, b float8, b_sigma float8, a float8, n integer, a_sigma float8, n_total integer
) LANGUAGE plpython3u STABLE SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.seismicity import db
method = db.Method(bin_width, mc_method, b_method, correction, seed)
study = db.Study(db.Selection(region, deep_only, mainshocks_only, selection), method)
return study.windows(db.Windows(window_events, step_events, bootstraps))
$$;
COMMENT ON FUNCTION wadati.mc_in_time IS
    'Mc and b in moving windows of events, for the globe or a selection. Stores nothing.';

CREATE OR REPLACE FUNCTION wadati.mc_periods(
    region text DEFAULT NULL,
    deep_only boolean DEFAULT true,
    mainshocks_only boolean DEFAULT false,
    window_events integer DEFAULT wadati._paper_default('window_events')::integer,
    step_events integer DEFAULT wadati._paper_default('step_events')::integer,
    bootstraps integer DEFAULT wadati._paper_default('time_bootstraps')::integer,
    seed bigint DEFAULT wadati._paper_default('seed')::bigint,
    mc_method text DEFAULT wadati._paper_default('mc_method'),
    b_method text DEFAULT wadati._paper_default('b_method'),
    bin_width float8 DEFAULT wadati._paper_default('bin_width')::float8,
    correction float8 DEFAULT wadati._paper_default('correction')::float8,
    selection jsonb DEFAULT NULL
) RETURNS TABLE (first_year integer, last_year integer, mc float8, b float8, b_sigma float8, n integer)
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.seismicity import db
method = db.Method(bin_width, mc_method, b_method, correction, seed)
study = db.Study(db.Selection(region, deep_only, mainshocks_only, selection), method)
return study.periods(study.windows(db.Windows(window_events, step_events, bootstraps)))
$$;
COMMENT ON FUNCTION wadati.mc_periods IS
    'A suggested completeness table: the periods in which mc_in_time is nearly constant. Stores nothing.';

CREATE OR REPLACE FUNCTION wadati.mc_map(
    region text DEFAULT NULL,
    deep_only boolean DEFAULT true,
    mainshocks_only boolean DEFAULT false,
    periods text[] DEFAULT NULL,
    spacing_deg float8 DEFAULT wadati._paper_default('spacing_deg')::float8,
    radius_km float8 DEFAULT wadati._paper_default('radius_km')::float8,
    min_events integer DEFAULT wadati._paper_default('min_events')::integer,
    bootstraps integer DEFAULT wadati._paper_default('map_bootstraps')::integer,
    seed bigint DEFAULT wadati._paper_default('seed')::bigint,
    mc_method text DEFAULT wadati._paper_default('mc_method'),
    b_method text DEFAULT wadati._paper_default('b_method'),
    bin_width float8 DEFAULT wadati._paper_default('bin_width')::float8,
    correction float8 DEFAULT wadati._paper_default('correction')::float8,
    selection jsonb DEFAULT NULL
) RETURNS TABLE (
    period text, longitude float8, latitude float8,
    mc float8, mc_sigma float8, b float8, b_sigma float8, a float8, n integer, a_sigma float8, n_total integer,
    b_unbiased float8, b_unbiased_sigma float8
) LANGUAGE plpython3u STABLE SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.seismicity import db
method = db.Method(bin_width, mc_method, b_method, correction, seed)
study = db.Study(db.Selection(region, deep_only, mainshocks_only, selection), method)
return study.nodes(db.Map(periods, spacing_deg, radius_km, min_events, bootstraps))
$$;
COMMENT ON FUNCTION wadati.mc_map IS
    'Mc and b at each grid node with enough events within the radius, period by period. Stores nothing.';

CREATE OR REPLACE FUNCTION wadati.run_completeness(
    region text DEFAULT NULL,
    deep_only boolean DEFAULT true,
    mainshocks_only boolean DEFAULT false,
    window_events integer DEFAULT wadati._paper_default('window_events')::integer,
    step_events integer DEFAULT wadati._paper_default('step_events')::integer,
    time_bootstraps integer DEFAULT wadati._paper_default('time_bootstraps')::integer,
    periods text[] DEFAULT NULL,
    spacing_deg float8 DEFAULT wadati._paper_default('spacing_deg')::float8,
    radius_km float8 DEFAULT wadati._paper_default('radius_km')::float8,
    min_events integer DEFAULT wadati._paper_default('min_events')::integer,
    map_bootstraps integer DEFAULT wadati._paper_default('map_bootstraps')::integer,
    seed bigint DEFAULT wadati._paper_default('seed')::bigint,
    mc_method text DEFAULT wadati._paper_default('mc_method'),
    b_method text DEFAULT wadati._paper_default('b_method'),
    bin_width float8 DEFAULT wadati._paper_default('bin_width')::float8,
    correction float8 DEFAULT wadati._paper_default('correction')::float8,
    progress boolean DEFAULT false,
    selection jsonb DEFAULT NULL
) RETURNS integer LANGUAGE plpython3u SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.seismicity import db
return db.run_completeness(
    db.Selection(region, deep_only, mainshocks_only, selection),
    db.Method(bin_width, mc_method, b_method, correction, seed),
    db.Windows(window_events, step_events, time_bootstraps),
    db.Map(periods, spacing_deg, radius_km, min_events, map_bootstraps),
    progress,
)
$$;
COMMENT ON FUNCTION wadati.run_completeness IS
    'Stores mc_map, mc_in_time and mc_periods as one run, and returns its run_id. Read the completeness_ views.';

CREATE OR REPLACE FUNCTION wadati.delete_completeness_run(run_id integer) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM wadati.completeness_run AS run WHERE run.run_id = delete_completeness_run.run_id;
    IF NOT FOUND THEN
        RAISE undefined_object USING
            MESSAGE = format('There is no completeness run %s.', run_id),
            HINT = '`wadati completeness --list` and the view completeness_runs list the runs.';
    END IF;
END
$$;
COMMENT ON FUNCTION wadati.delete_completeness_run IS 'Deletes a stored run with its map, windows and periods.';
