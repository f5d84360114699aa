-- The merge windows: how far apart two reports of one earthquake may be.

-- A built-in window only limits the search, and would be far too wide for a user's window, which joins what
-- it holds. So where a user gives only the seconds or only the km, the other is the usual one.
CREATE OR REPLACE FUNCTION wadati._builtin_windows()
RETURNS TABLE (since timestamptz, seconds float8, km float8, usual_seconds float8, usual_km float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
    VALUES ('-infinity'::timestamptz, 300::float8, 1500::float8, 180::float8, 600::float8),
           ('1930-01-01Z', 240, 1500, 90, 300),
           ('1964-01-01Z', 180, 1500, 60, 100)
$$;
COMMENT ON FUNCTION wadati._builtin_windows IS 'Internal: the windows of a new database.';

CREATE OR REPLACE VIEW wadati.merge_windows AS
SELECT nullif(since, '-infinity') AS since, lead(since) OVER (ORDER BY since) AS until, seconds, km,
       (since, seconds, km) IN (SELECT b.since, b.seconds, b.km FROM wadati._builtin_windows() b) AS is_builtin
FROM wadati.merge_window;
COMMENT ON VIEW wadati.merge_windows IS 'How close two catalogues'' reports must be to count as one earthquake.';
COMMENT ON COLUMN wadati.merge_windows.until IS 'End of the period; null for the last.';
COMMENT ON COLUMN wadati.merge_windows.since IS 'Start of the period; null for the first.';
COMMENT ON COLUMN wadati.merge_windows.is_builtin IS
    'Within a built-in window the evidence decides. Within a user''s, reports are joined unless their sizes conflict.';

CREATE OR REPLACE FUNCTION wadati.set_merge_window(since timestamptz, seconds float8, km float8) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF (seconds IS NULL) <> (km IS NULL) THEN
        RAISE invalid_parameter_value USING MESSAGE = 'Give both seconds and km, or neither to remove the period.';
    ELSIF seconds NOT BETWEEN 0 AND 86400 OR km NOT BETWEEN 0 AND 5000 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('A window takes 0 to 86400 seconds and 0 to 5000 km, not %s and %s.', seconds, km);
    END IF;
    since := coalesce(since, '-infinity');  -- as merge_windows shows the first period
    PERFORM FROM wadati.catalog_state FOR UPDATE;
    DELETE FROM wadati.merge_window w WHERE w.since = set_merge_window.since;
    IF seconds IS NOT NULL THEN
        INSERT INTO wadati.merge_window VALUES (set_merge_window.since, set_merge_window.seconds, set_merge_window.km);
    END IF;
    PERFORM wadati._begin_change();
END $$;
COMMENT ON FUNCTION wadati.set_merge_window IS
    'Sets the window of the period that starts at a time, and links all reports anew. Two nulls remove the period.';

CREATE OR REPLACE FUNCTION wadati.reset_merge_windows() RETURNS void
LANGUAGE sql SET search_path FROM CURRENT AS $$
    SELECT FROM wadati.catalog_state FOR UPDATE;
    DELETE FROM wadati.merge_window;
    INSERT INTO wadati.merge_window SELECT since, seconds, km FROM wadati._builtin_windows();
    SELECT wadati._begin_change();
$$;
COMMENT ON FUNCTION wadati.reset_merge_windows IS 'Brings back the built-in windows, and links all reports anew.';
