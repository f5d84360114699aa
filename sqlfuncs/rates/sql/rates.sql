-- Yearly rates for each zone.

CREATE OR REPLACE FUNCTION wadati.activity_rates(
    region text DEFAULT NULL,
    deep_only boolean DEFAULT true,
    mainshocks_only boolean DEFAULT false,
    selection jsonb DEFAULT NULL,
    pooled boolean DEFAULT false,
    by_class boolean DEFAULT true,
    complete text[] DEFAULT NULL,
    completeness jsonb DEFAULT NULL,
    b_prior float8 DEFAULT NULL,
    b_prior_sigma float8 DEFAULT 0.15,
    corrections boolean DEFAULT true,
    reference_mw float8 DEFAULT 6
) RETURNS TABLE (
    region text, tectonic_class text, n_events integer, n integer, mc float8,
    a float8, a_sigma float8, b float8, b_sigma float8, ab_covariance float8,
    reference_mw float8, yearly_rate float8, yearly_rate_low float8, yearly_rate_high float8,
    max_mw float8, max_mw_sigma float8, mmax float8, mmax_sigma float8, mmax_note text,
    is_straight boolean, dispersion float8, min_depth_km float8, max_depth_km float8,
    completeness_basis text, notes text[], completeness jsonb, bins jsonb
) LANGUAGE plpython3u STABLE ROWS 30 SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.rates import db
return db.activity_rates(
    region, deep_only, mainshocks_only, selection, pooled=pooled, by_class=by_class, complete=complete,
    completeness=completeness, b_prior=b_prior, b_prior_sigma=b_prior_sigma, corrections=corrections,
    reference_mw=reference_mw,
)
$$;
COMMENT ON FUNCTION wadati.activity_rates IS
    'For each region and tectonic class, or pooled: the completeness table, Weichert''s a and b (log10 of the yearly '
    'number at or above Mw is a - b Mw), and Mmax. complete takes a table such as ''{1964:5.5,1995:4.8}'', and '
    'completeness takes rows of first_year, mw and optionally region and tectonic_class. Stores nothing.';
