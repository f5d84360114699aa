-- Fits and comparisons of any two columns. A pair with a null is passed over.

CREATE OR REPLACE FUNCTION wadati.fit_line(
    x float8[], y float8[], method text DEFAULT 'gor', eta float8 DEFAULT 1,
    OUT slope float8, OUT intercept float8, OUT slope_se float8, OUT intercept_se float8, OUT sigma float8,
    OUT r2 float8, OUT n integer, OUT method_used text, OUT advice text)
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.regression import lines
from wadati.sqlfuncs import spi
with spi.refusing_bad_values():
    return lines.fit_line(x, y, method, eta)
$$;
COMMENT ON FUNCTION wadati.fit_line IS
    'y = slope x + intercept, by standard (sr), inverted (isr) or general orthogonal (gor) regression, or by '
    'the one that eta advises (auto). eta is the variance of the error in y over that in x.';

CREATE OR REPLACE FUNCTION wadati.fit_curve(
    x float8[], y float8[], form text DEFAULT 'quadratic', method text DEFAULT 'gor', eta float8 DEFAULT 1,
    OUT form text, OUT terms text[], OUT coefficients float8[], OUT standard_errors float8[], OUT sigma float8,
    OUT r2 float8, OUT n integer, OUT x_min float8, OUT x_max float8, OUT method_used text, OUT advice text)
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.regression import curves
from wadati.sqlfuncs import spi
with spi.refusing_bad_values():
    return curves.fit_curve(x, y, form, method, eta)
$$;
COMMENT ON FUNCTION wadati.fit_curve IS
    'An orthogonal (gor) or standard (sr) fit of a line, quadratic, two_segment or exponential. '
    'form and coefficients are as in wadati.relations.';

CREATE OR REPLACE FUNCTION wadati.compare_magnitudes(
    a float8[], b float8[], significance float8 DEFAULT 0.01,
    OUT n integer, OUT verdict text, OUT mean_difference float8, OUT sd_difference float8,
    OUT t_difference float8, OUT p_difference float8, OUT slope float8, OUT intercept float8,
    OUT slope_se float8, OUT intercept_se float8, OUT t_slope float8, OUT p_slope float8, OUT sigma float8,
    OUT r2 float8, OUT sr_slope float8, OUT sr_intercept float8, OUT isr_slope float8, OUT isr_intercept float8,
    OUT angular_deviation_percent float8, OUT eta_is_one boolean)
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.regression import comparison
from wadati.sqlfuncs import spi
with spi.refusing_bad_values():
    return comparison.compare(a, b, significance)
$$;
COMMENT ON FUNCTION wadati.compare_magnitudes IS
    'The comparison of Konstantinou (2015), of a against the reference b: three lines, the angular check of '
    'eta = 1, two t-tests, and a verdict of same, offset or scaling.';

CREATE OR REPLACE FUNCTION wadati.magnitude_differences(
    a float8[], b float8[], times timestamptz[] DEFAULT NULL, bin_width float8 DEFAULT 0.2)
RETURNS TABLE (grouped_by text, bin_start float8, n bigint, mean_difference float8, sd_difference float8)
LANGUAGE plpgsql IMMUTABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF cardinality(a) <> cardinality(b) OR cardinality(a) <> cardinality(times) THEN
        RAISE invalid_parameter_value USING MESSAGE = 'a, b and times must have the same length';
    ELSIF (bin_width BETWEEN 0.01 AND 10) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING MESSAGE = format('bin_width must be from 0.01 to 10, not %s', bin_width);
    END IF;
    RETURN QUERY
    SELECT bin.kind, bin.start, count(*), avg(pair.a - pair.b), stddev_samp(pair.a - pair.b)
    FROM unnest(a, b, times) AS pair (a, b, time),
    -- The small term keeps 4.6 / 0.2 from falling short of 23.
    LATERAL (VALUES ('magnitude', round((floor(pair.b / bin_width + 1e-5) * bin_width)::numeric, 9)::float8),
                    ('year', date_part('year', pair.time AT TIME ZONE 'UTC'))) AS bin (kind, start)
    WHERE pair.a - pair.b <> 'NaN' AND bin.start IS NOT NULL
    GROUP BY 1, 2 ORDER BY 1, 2;
END $$;
COMMENT ON FUNCTION wadati.magnitude_differences IS
    'The mean and standard deviation of a - b, by the magnitude b and by year (Konstantinou 2015, Figs. 4 and 5).';
