-- The functions' signatures take their defaults from defaults.py, as the Python code does.

CREATE OR REPLACE FUNCTION wadati._paper_default(argument text) RETURNS text
LANGUAGE plpython3u IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.seismicity.defaults import DEFAULTS
return getattr(DEFAULTS, argument)
$$;
COMMENT ON FUNCTION wadati._paper_default IS 'Internal: the default of an argument of the completeness functions.';
