-- The operator's decisions. They name reports by content, so they hold through reloads and refreshes.

CREATE OR REPLACE FUNCTION wadati._decided_reports()
RETURNS TABLE (decision_id integer, kind text, undone_at timestamptz, side integer, report_id bigint)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT d.decision_id, d.kind, d.undone_at, a.side, r.report_id
    FROM wadati.decision d JOIN wadati.decision_report a USING (decision_id),
    -- As in linking, an id names the same earthquake only close in time, and closer still in a general table.
    LATERAL (SELECT CASE a.product WHEN 'table' THEN interval '1 minute' ELSE interval '1 hour' END) AS t (reach),
    -- At most one report of each file, so that a decision on one of two look-alikes spares the other.
    LATERAL (
        SELECT DISTINCT ON (r.source_id) r.report_id
        FROM wadati.report r
        WHERE r.time BETWEEN a.time - t.reach AND a.time + t.reach
          AND r.product = a.product
          AND (r.catalogue = a.catalogue OR wadati._agency_code(r.catalogue) = wadati._agency_code(a.catalogue))
          AND (EXISTS (SELECT FROM wadati.identifier i
                       WHERE i.report_id = r.report_id AND i.agency_event_id = a.agency_event_id OFFSET 0)
               OR (a.product = 'table' OR a.agency_event_id IS NULL)
                  AND (r.time, r.latitude, r.longitude) IS NOT DISTINCT FROM (a.time, a.latitude, a.longitude))
        ORDER BY r.source_id, abs(date_part('epoch', r.time - a.time)),
                 r.agency_event_id IS DISTINCT FROM a.agency_event_id,
                 abs(r.latitude - a.latitude) + abs(r.longitude - a.longitude), abs(r.line - a.line)
    ) r
$$;
COMMENT ON FUNCTION wadati._decided_reports IS 'Internal: the loaded reports that each decision is about.';

CREATE OR REPLACE VIEW wadati.decisions AS
SELECT d.decision_id, d.kind, coalesce(about.event_ids, '{}') AS event_ids, d.note, d.decided_at, d.decided_by,
       d.undone_at, d.undo_note, c.tectonic_class
FROM wadati.decision d LEFT JOIN wadati.class_decision c USING (decision_id) LEFT JOIN (
    SELECT r.decision_id, array_agg(DISTINCT (SELECT event_id FROM wadati.membership WHERE report_id = r.report_id))
    FROM wadati._decided_reports() r WHERE (r.kind, r.side) <> ('false', 2) GROUP BY r.decision_id
) AS about (decision_id, event_ids) USING (decision_id);
COMMENT ON VIEW wadati.decisions IS
    'The merges, splits, false events and classes that operators have ruled, undone ones too.';
COMMENT ON COLUMN wadati.decisions.event_ids IS 'The events that it concerns now; empty while its reports are unloaded.';

CREATE OR REPLACE FUNCTION wadati._current_reports(event_id bigint) RETURNS bigint[]
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT array_agg(m.report_id ORDER BY m.precedence) FROM wadati.membership m
    WHERE m.event_id = (SELECT wadati._require_event(_current_reports.event_id)) AND m.replaced_by IS NULL
$$;
COMMENT ON FUNCTION wadati._current_reports IS 'Internal: an event''s reports, less the replaced ones.';

CREATE OR REPLACE FUNCTION wadati._record_decision(kind text, note text, one_side bigint[], other_side bigint[])
RETURNS integer LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    new_id integer;
BEGIN
    INSERT INTO wadati.decision (kind, note) VALUES ($1, $2) RETURNING decision_id INTO new_id;
    INSERT INTO wadati.decision_report (decision_id, position, side, catalogue, product, agency_event_id, time,
                                        latitude, longitude, line)
    SELECT new_id, about.position, CASE WHEN r.report_id = ANY (one_side) THEN 1 ELSE 2 END, r.catalogue, r.product,
           r.agency_event_id, r.time, r.latitude, r.longitude, r.line
    FROM unnest(one_side || other_side) WITH ORDINALITY AS about (report_id, position)
    JOIN wadati.report r USING (report_id);
    RETURN new_id;
END $$;
COMMENT ON FUNCTION wadati._record_decision IS 'Internal: records a decision. The caller relinks its reports.';

CREATE OR REPLACE FUNCTION wadati._decide(kind text, note text, one_side bigint[], other_side bigint[]) RETURNS integer
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    new_id integer := wadati._record_decision(kind, note, one_side, other_side);
BEGIN
    PERFORM wadati._relink_reports(one_side || other_side), wadati._mark_changed();
    RETURN new_id;
END $$;
COMMENT ON FUNCTION wadati._decide IS 'Internal: records a decision and applies it.';

CREATE OR REPLACE FUNCTION wadati.merge_events(event_id bigint, other_event_id bigint, note text DEFAULT NULL)
RETURNS integer LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM wadati._begin_change();
    IF wadati._require_event(event_id) = wadati._require_event(other_event_id) THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s and %s are one event already.', event_id, other_event_id);
    END IF;
    IF EXISTS (SELECT FROM wadati.event e WHERE e.is_false AND e.event_id IN (
                   wadati._require_event(merge_events.event_id), wadati._require_event(other_event_id))) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'One of these events is marked as false, and would take the other out of the catalogue.',
            HINT = 'Undo that decision first; see wadati.decisions.';
    END IF;
    RETURN wadati._decide('merge', note, wadati._current_reports(event_id), wadati._current_reports(other_event_id));
END $$;
COMMENT ON FUNCTION wadati.merge_events IS 'Rules that two events are one earthquake. Returns the decision''s id.';

CREATE OR REPLACE FUNCTION wadati.split_event(event_id bigint, report text, note text DEFAULT NULL)
RETURNS integer LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    leaving bigint[];
    staying bigint[];
    choices text;
BEGIN
    PERFORM wadati._begin_change();
    SELECT array_agg(r.report_id) FILTER (WHERE is_named), array_agg(r.report_id) FILTER (WHERE is_named IS NOT TRUE),
           string_agg(concat_ws(' ', r.catalogue, r.agency_event_id, '(report:' || r.report_id || ')'), ', ')
    INTO leaving, staying, choices
    FROM unnest(wadati._current_reports(event_id)) AS report_id JOIN wadati.report r USING (report_id),
    LATERAL (SELECT wadati._agency_code(split_event.report) = wadati._agency_code(r.catalogue)
                    OR split_event.report IN (r.agency_event_id, 'report:' || r.report_id)) AS named (is_named);
    IF leaving IS NULL OR staying IS NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%L names %s of the reports of event %s.', report,
                             CASE WHEN leaving IS NULL THEN 'none' ELSE 'all' END, event_id),
            HINT = format('Name some of them by catalogue, id or report:NUMBER. They are: %s.', choices);
    END IF;
    RETURN wadati._decide('split', note, leaving, staying);
END $$;
COMMENT ON FUNCTION wadati.split_event IS
    'Takes reports, named by catalogue, agency id or report:NUMBER, out of an event. Returns the decision''s id.';

CREATE OR REPLACE FUNCTION wadati.mark_false(event_id bigint, note text DEFAULT NULL)
RETURNS integer LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    ruled bigint[];
    spared bigint[];
BEGIN
    PERFORM wadati._begin_change();
    IF (SELECT is_false FROM wadati.event e WHERE e.event_id = wadati._require_event(mark_false.event_id)) THEN
        RAISE invalid_parameter_value USING MESSAGE = format('Event %s is marked as false already.', event_id);
    END IF;
    ruled := wadati._current_reports(event_id);
    -- An agency may later fold a phantom into the real earthquake beside it, which must then stay.
    spared := ARRAY(
        SELECT DISTINCT b.report_id
        FROM wadati.report a
        JOIN wadati.report b ON (b.catalogue, b.product) = (a.catalogue, a.product)
                            AND b.time BETWEEN a.time - interval '10 minutes' AND a.time + interval '10 minutes'
        JOIN wadati.membership m ON m.report_id = b.report_id AND m.replaced_by IS NULL
        JOIN wadati.event e ON e.event_id = m.event_id AND NOT e.is_false
        WHERE a.report_id = ANY (ruled) AND b.report_id <> ALL (ruled) AND b.agency_event_id <> a.agency_event_id
          AND a.product <> 'table');
    RETURN wadati._decide('false', note, ruled, spared);
END $$;
COMMENT ON FUNCTION wadati.mark_false IS
    'Rules that an event never happened, which takes it out of the catalogue. Returns the decision''s id.';

CREATE OR REPLACE FUNCTION wadati.decide_pairs(verdict text, report_ids bigint[], other_report_ids bigint[],
                                               note text DEFAULT NULL)
RETURNS integer[] LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    pair record;
    kind text;
    one_side bigint[];
    other_side bigint[];
    decided integer[] := '{}';
    touched bigint[] := '{}';
BEGIN
    IF verdict IS NULL OR verdict NOT IN ('keep', 'merge', 'split') THEN
        RAISE invalid_parameter_value USING MESSAGE = format('The verdict is keep, merge or split, not %L.', verdict);
    END IF;
    PERFORM wadati._begin_change();
    FOR pair IN
        SELECT given.*, a.event_id, b.event_id AS other_event_id
        FROM unnest(report_ids, other_report_ids) AS given (one, other)
        LEFT JOIN wadati.membership a ON a.report_id = given.one AND a.replaced_by IS NULL
        LEFT JOIN wadati.membership b ON b.report_id = given.other AND b.replaced_by IS NULL
    LOOP
        IF pair.event_id IS NULL OR pair.other_event_id IS NULL OR pair.one = pair.other THEN
            RAISE no_data_found USING
                MESSAGE = format('%L and %L are not two current reports.', pair.one, pair.other),
                HINT = 'Give the report_id and other_report_id of wadati.doubtful.';
        ELSIF EXISTS (SELECT FROM wadati.event WHERE is_false AND event_id IN (pair.event_id, pair.other_event_id)) THEN
            RAISE invalid_parameter_value USING
                MESSAGE = format('Report %s or %s belongs to a false event.', pair.one, pair.other);
        END IF;
        kind := CASE WHEN verdict <> 'keep' THEN verdict
                     WHEN pair.event_id = pair.other_event_id THEN 'merge' ELSE 'split' END;
        other_side := CASE WHEN pair.event_id = pair.other_event_id THEN ARRAY[pair.other]
                           ELSE wadati._current_reports(pair.other_event_id) END;
        one_side := array_remove(wadati._current_reports(pair.event_id), pair.other);
        decided := decided || wadati._record_decision(kind, note, one_side, other_side);
        touched := touched || one_side || other_side;
    END LOOP;
    IF decided <> '{}' THEN
        PERFORM wadati._relink_reports(touched);
        -- Confirming what is leaves the catalogue, and so its analyses, as they are.
        PERFORM wadati._mark_changed() WHERE verdict <> 'keep';
    END IF;
    RETURN decided;
END $$;
COMMENT ON FUNCTION wadati.decide_pairs IS
    'Rules on many pairs of reports at once: merge, split, or keep as they are. Returns the decisions'' ids.';

CREATE OR REPLACE FUNCTION wadati.undo_decision(decision_id integer, note text DEFAULT NULL)
RETURNS void LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM wadati._begin_change();
    UPDATE wadati.decision d SET undone_at = now(), undo_note = undo_decision.note
    WHERE d.decision_id = undo_decision.decision_id AND d.undone_at IS NULL;
    IF NOT FOUND THEN
        RAISE no_data_found USING
            MESSAGE = format('There is no decision %s in force.', decision_id), HINT = 'See wadati.decisions.';
    END IF;
    PERFORM wadati._relink_reports(array_agg(r.report_id)), wadati._mark_changed()
    FROM wadati._decided_reports() r WHERE r.decision_id = undo_decision.decision_id;
END $$;
COMMENT ON FUNCTION wadati.undo_decision IS 'Undoes a decision of any kind. The record of it stays.';
