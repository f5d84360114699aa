-- What the active recipe leaves without an Mw.

CREATE OR REPLACE FUNCTION wadati._without_mw(source_ids integer[]) RETURNS json
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import without_mw
return without_mw.survey(source_ids)
$$;
COMMENT ON FUNCTION wadati._without_mw IS
    'Internal: of the events of some sources, or of all for null, those without an Mw and what would give them one.';
