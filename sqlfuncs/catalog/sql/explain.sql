-- Finding an event, and accounting for it.

CREATE OR REPLACE FUNCTION wadati._living_event_id(event_id bigint) RETURNS bigint
LANGUAGE sql STABLE STRICT SET search_path FROM CURRENT AS $$
    WITH RECURSIVE succession (id) AS (
        SELECT _living_event_id.event_id
        UNION SELECT r.successor_id FROM succession s JOIN wadati.retired_event r ON r.event_id = s.id
    )
    SELECT id FROM succession WHERE EXISTS (SELECT FROM wadati.event e WHERE e.event_id = id OFFSET 0) LIMIT 1
$$;
COMMENT ON FUNCTION wadati._living_event_id IS 'Internal: the event that has this id, or took it over; else null.';

CREATE OR REPLACE FUNCTION wadati._require_event(event_id bigint) RETURNS bigint
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    living bigint := wadati._living_event_id(event_id);
BEGIN
    IF living IS NULL THEN
        RAISE no_data_found USING
            MESSAGE = format('There is no event %s.', coalesce(event_id::text, 'NULL')),
            HINT = 'This takes an event_id of wadati.catalog. wadati.find_event turns an agency''s id into one.';
    END IF;
    RETURN living;
END $$;
COMMENT ON FUNCTION wadati._require_event IS 'Internal: as _living_event_id, with an error in place of null.';

CREATE OR REPLACE FUNCTION wadati._agency_code(typed text) RETURNS text
LANGUAGE sql STABLE STRICT SET search_path FROM CURRENT AS $$
    SELECT coalesce((SELECT agency FROM wadati.agency_alias WHERE alias = upper(typed)), upper(typed))
$$;
COMMENT ON FUNCTION wadati._agency_code IS 'Internal: the code under which a catalogue or issuer is stored.';

CREATE OR REPLACE FUNCTION wadati.find_event(id text) RETURNS TABLE (event_id bigint, issuer text)
LANGUAGE sql STABLE STRICT SET search_path FROM CURRENT AS $$
    WITH wanted (issuer, id) AS (
        VALUES (NULL, id), (wadati._agency_code(split_part(id, ':', 1)), substring(id FROM ':(.*)'))
    ), found AS (
        SELECT m.event_id, coalesce((SELECT agency FROM wadati.agency_alias WHERE alias = i.issuer), i.issuer) AS issuer
        FROM wanted w
        JOIN wadati.identifier i ON i.agency_event_id = w.id AND (w.issuer IS NULL OR w.issuer = wadati._agency_code(i.issuer))
        JOIN wadati.membership m USING (report_id)
        UNION ALL
        SELECT CASE WHEN w.id ~ '^[0-9]{1,18}$' THEN wadati._living_event_id(w.id::bigint) END, 'wadati'
        FROM wanted w WHERE w.issuer IS NULL OR w.issuer = 'WADATI'
    )
    SELECT event_id, min(issuer COLLATE "C") FROM found WHERE event_id IS NOT NULL GROUP BY event_id ORDER BY 2, 1
$$;
COMMENT ON FUNCTION wadati.find_event(text) IS
    'The events that go by an id, an agency''s or ours. A prefix narrows it: ISC:14721049, wadati:12.';

CREATE OR REPLACE FUNCTION wadati.find_event(id bigint) RETURNS TABLE (event_id bigint, issuer text)
LANGUAGE sql STABLE STRICT SET search_path FROM CURRENT AS $$
    SELECT * FROM wadati.find_event(id::text)
$$;
COMMENT ON FUNCTION wadati.find_event(bigint) IS 'The same, for an id that is written as a number.';

CREATE OR REPLACE FUNCTION wadati.explain(event_id bigint, recipe text DEFAULT NULL)
RETURNS TABLE (kind text, agency text, type text, value float8, scale text, relation text, formula text,
               mw float8, sigma float8, weight float8, used boolean, reason text, source text, line integer)
LANGUAGE plpython3u STABLE SET search_path FROM CURRENT SET jit = off AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.catalog import explain
from wadati.sqlfuncs import spi
if event_id is None:
    return []
return explain.explain(spi.value("SELECT wadati._require_event($1::bigint)", event_id), recipe)
$$;
COMMENT ON FUNCTION wadati.explain IS
    'Every depth, magnitude and report of an event: what was used, with which relation and weight, and why not the rest.';
