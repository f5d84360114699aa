-- Converting and combining magnitudes.

CREATE OR REPLACE FUNCTION wadati.moment_to_mw(m0_nm float8, constant float8 DEFAULT 9.1) RETURNS float8
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.magnitudes import moment
from wadati.sqlfuncs import spi
with spi.refusing_bad_values():
    return moment.moment_to_mw(m0_nm, constant)
$$;
COMMENT ON FUNCTION wadati.moment_to_mw IS
    'Mw = (2/3)(log10 M0 - 9.1), M0 in N m. The constant 9.05 gives Eq. 2 of Das et al. (2011).';

CREATE OR REPLACE FUNCTION wadati.to_mw(value float8, mag_type text, agency text, depth_km float8,
                                        recipe text DEFAULT NULL, year float8 DEFAULT NULL,
                                        OUT mw float8, OUT sigma float8, OUT note text)
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import to_mw
return to_mw.to_mw(value, mag_type, agency, depth_km, recipe, year)
$$;
COMMENT ON FUNCTION wadati.to_mw IS
    'One magnitude as Mw, by the active recipe or the named one. Where mw is null, note says why. '
    'A learned recipe also heeds the year, such as 1984.5; null is today.';

CREATE OR REPLACE FUNCTION wadati.convert_magnitude(value float8, relation text, inverse boolean DEFAULT false,
                                                    OUT magnitude float8, OUT sigma float8, OUT note text)
LANGUAGE plpython3u STABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import to_mw
return to_mw.convert_magnitude(value, relation, inverse)
$$;
COMMENT ON FUNCTION wadati.convert_magnitude IS
    'One magnitude through one of wadati.relations, or back through it. Depth limits are not checked.';

CREATE OR REPLACE FUNCTION wadati.weighted_mw(mw float8[], sigma float8[], rejection text DEFAULT '2sigma',
                                              weighting text DEFAULT '1/sigma',
                                              OUT mw float8, OUT sigma float8, OUT n integer)
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.magnitudes import weighted_mean
from wadati.sqlfuncs import spi
with spi.refusing_bad_values():
    return weighted_mean.combine_one(mw, sigma, weighting, rejection)
$$;
COMMENT ON FUNCTION wadati.weighted_mw IS
    'Eqs. 1 and 2 of Tsampas et al. (2016), after one rejection pass: 2sigma, 2sigma_mean or none.';

DO $$ BEGIN
    CREATE TYPE wadati.mw_estimate AS (mw float8, sigma float8, n integer);
EXCEPTION WHEN duplicate_object THEN NULL;
END $$;
COMMENT ON TYPE wadati.mw_estimate IS 'What mw_mean returns.';

CREATE OR REPLACE FUNCTION wadati._mw_mean_step(votes float8[], mw float8, sigma float8) RETURNS float8[]
LANGUAGE plpgsql IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
BEGIN
    votes[cardinality(votes) + 1] := mw;
    votes[cardinality(votes) + 1] := sigma;
    RETURN votes;
END $$;
COMMENT ON FUNCTION wadati._mw_mean_step IS 'Internal: gathers the votes of mw_mean, each followed by its sigma.';

CREATE OR REPLACE FUNCTION wadati._mw_mean_result(votes float8[]) RETURNS wadati.mw_estimate
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.magnitudes import weighted_mean
from wadati.sqlfuncs import spi
with spi.refusing_bad_values():
    return weighted_mean.combine_one(votes[::2], votes[1::2], "1/sigma", "2sigma")
$$;
COMMENT ON FUNCTION wadati._mw_mean_result IS 'Internal: finishes mw_mean.';

CREATE OR REPLACE AGGREGATE wadati.mw_mean(mw float8, sigma float8) (
    SFUNC = wadati._mw_mean_step, STYPE = float8[], INITCOND = '{}', FINALFUNC = wadati._mw_mean_result
);
COMMENT ON AGGREGATE wadati.mw_mean(float8, float8) IS 'weighted_mw as an aggregate: (mw_mean(mw, sigma)).mw, .sigma, .n';
