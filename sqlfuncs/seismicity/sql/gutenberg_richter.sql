-- Statistics of any array of magnitudes or depths.
-- after: seismicity/sql/defaults.sql

CREATE OR REPLACE FUNCTION wadati.gr_fit(
    magnitudes float8[],
    bin_width float8 DEFAULT wadati._paper_default('bin_width')::float8,
    mc_method text DEFAULT wadati._paper_default('mc_method'),
    b_method text DEFAULT wadati._paper_default('b_method'),
    fixed_mc float8 DEFAULT NULL,
    correction float8 DEFAULT wadati._paper_default('correction')::float8,
    tie text DEFAULT wadati._paper_default('tie'),
    min_events integer DEFAULT wadati._paper_default('min_events')::integer,
    bootstraps integer DEFAULT 0,
    seed bigint DEFAULT wadati._paper_default('seed')::bigint,
    OUT mc float8, OUT mc_sigma float8, OUT b float8, OUT b_sigma float8, OUT a float8, OUT n integer,
    OUT a_sigma float8, OUT n_total integer
) LANGUAGE plpython3u STABLE SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs import spi
from wadati.sqlfuncs.seismicity.gutenberg_richter import FitOptions, gr_fit
with spi.refusing_bad_values():
    options = FitOptions(bin_width, mc_method, b_method, fixed_mc, correction, tie, min_events, bootstraps, seed)
    return gr_fit(magnitudes or [], options, spi.notice_cancel)
$$;
COMMENT ON FUNCTION wadati.gr_fit IS
    'Mc and the Gutenberg-Richter a and b of a sample, with their errors; nulls if it is too small. '
    'mc_method: maxc, gft or mbs. b_method: aki_utsu, exact, or positive, which needs the array in order of time.';

CREATE OR REPLACE FUNCTION wadati.magnitude_histogram(
    magnitudes float8[], bin_width float8 DEFAULT wadati._paper_default('bin_width')::float8
) RETURNS TABLE (magnitude float8, n integer, n_cumulative integer)
LANGUAGE plpython3u STABLE STRICT ROWS 50 SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.seismicity import db
return db.magnitude_histogram(magnitudes, bin_width)
$$;
COMMENT ON FUNCTION wadati.magnitude_histogram IS
    'Events in each magnitude bin, and in it or above. magnitude is the centre of the bin; empty bins are listed.';

CREATE OR REPLACE FUNCTION wadati.depth_histogram(depths_km float8[], bin_km float8 DEFAULT 10)
RETURNS TABLE (from_km float8, to_km float8, n integer)
LANGUAGE plpgsql IMMUTABLE STRICT ROWS 70 SET search_path FROM CURRENT AS $$
DECLARE
    absurd float8 := (SELECT min(depth) FROM unnest(depths_km) AS depth WHERE abs(depth) > 6371 AND depth <> 'NaN');
BEGIN
    IF bin_km NOT BETWEEN 0.1 AND 1000 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('bin_km must be from 0.1 to 1000, not %s', bin_km);
    ELSIF absurd IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s is not a depth in km', absurd);
    END IF;
    RETURN QUERY
    WITH counts AS (
        SELECT floor(depth / bin_km + 1e-9)::integer AS bin, count(*)::integer AS events
        FROM unnest(depths_km) AS depth WHERE depth <> 'NaN' GROUP BY 1
    )
    SELECT (bin * bin_km::numeric)::float8, ((bin + 1) * bin_km::numeric)::float8, coalesce(events, 0)
    FROM generate_series((SELECT min(bin) FROM counts), (SELECT max(bin) FROM counts)) AS bin
    LEFT JOIN counts USING (bin)
    ORDER BY bin;
END
$$;
COMMENT ON FUNCTION wadati.depth_histogram IS
    'Events in each depth bin, from_km included and to_km not. Empty bins are listed.';
