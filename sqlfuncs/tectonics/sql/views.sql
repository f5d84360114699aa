-- Reading classes, mechanisms and slabs.

CREATE OR REPLACE FUNCTION wadati._has_slabs() RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
    SELECT EXISTS (SELECT FROM wadati.slab)
$$;
COMMENT ON FUNCTION wadati._has_slabs IS 'Internal: whether any slab is loaded, and so events have classes.';

CREATE OR REPLACE FUNCTION wadati._require_slabs() RETURNS boolean
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    IF NOT wadati._has_slabs() THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'No slabs are loaded, so events have no tectonic class.',
            HINT = 'Run `wadati slabs load FOLDER`. Its --help says where to get Slab2.';
    END IF;
    RETURN true;
END $$;
COMMENT ON FUNCTION wadati._require_slabs IS 'Internal: true, or an error if no slab is loaded.';

CREATE OR REPLACE FUNCTION wadati._require_class(wanted text) RETURNS text
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    known CONSTANT text[] := wadati._tectonic_classes();
BEGIN
    IF (wanted = ANY (known)) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING MESSAGE = format('There is no tectonic class %L.', wanted),
                                            HINT = format('Known: %s.', array_to_string(known, ', '));
    END IF;
    RETURN wanted;
END $$;
COMMENT ON FUNCTION wadati._require_class IS 'Internal: the name of a tectonic class, or an error.';

CREATE OR REPLACE FUNCTION wadati._class_condition(classes text[]) RETURNS text
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT format('event_id IN (SELECT event_id FROM wadati.event_class WHERE tectonic_class = ANY (%L::text[]))',
                  ARRAY(SELECT wadati._require_class(unnest(classes))))
    WHERE wadati._require_slabs()
$$;
COMMENT ON FUNCTION wadati._class_condition IS 'Internal: a condition on event_id that keeps these tectonic classes.';

CREATE OR REPLACE VIEW wadati.tectonics AS
SELECT c.event_id, c.agency_event_id, c.time, c.longitude, c.latitude, c.depth_km, c.depth_source, c.depth_fixed,
       c.mw, c.mw_sigma, c.mw_basis, c.mw_direct, c.mw_proxy, c.mw_proxy_sigma, c.n_proxies, c.mw_note,
       c.region, c.geom, c.origin_agency, c.place, c.event_type, c.is_earthquake, c.mw_source, c.mw_is_expected,
       c.time_precision, c.depth_fixed_inferred,
       k.tectonic_class, k.slab, k.slab_distance_km,
       coalesce(k.reason, 'no slabs are loaded: see wadati slabs load --help') AS reason, k.is_doubtful
FROM wadati.catalog c LEFT JOIN wadati.event_class k USING (event_id);
COMMENT ON VIEW wadati.tectonics IS 'catalog, with each event''s tectonic class, its slab and the reason.';

CREATE OR REPLACE VIEW wadati.mechanisms AS
SELECT m.event_id, m.agency, m.strike1_deg, m.dip1_deg, m.rake1_deg, m.strike2_deg, m.dip2_deg, m.rake2_deg,
       m.p_azimuth_deg, m.p_plunge_deg, m.t_azimuth_deg, m.t_plunge_deg, m.b_azimuth_deg, m.b_plunge_deg,
       m.style, m.basis
FROM wadati.event_mechanism m JOIN wadati.catalog USING (event_id);
COMMENT ON VIEW wadati.mechanisms IS
    'The preferred focal mechanism of each event that has one: nodal planes, axes and style of faulting.';

CREATE OR REPLACE VIEW wadati.slabs AS
SELECT s.slab, s.name, coalesce(s.interface_limit_km, t.value) AS interface_limit_km, s.max_depth_km,
       s.west, s.east, s.south, s.north, s.source, s.loaded_at
FROM wadati.slab s LEFT JOIN wadati.tectonic_threshold t ON t.name = 'interface_limit_km';
COMMENT ON VIEW wadati.slabs IS 'The loaded slabs.';
COMMENT ON COLUMN wadati.slabs.interface_limit_km IS 'Depth at which its interface ends.';

CREATE OR REPLACE VIEW wadati.slab_contours AS
SELECT contour_id, slab, depth_km, geom FROM wadati.slab_contour;
COMMENT ON VIEW wadati.slab_contours IS 'Lines of equal depth on the top of each loaded slab.';

CREATE OR REPLACE FUNCTION wadati.slab_tops(longitudes float8[], latitudes float8[])
RETURNS TABLE (point integer, slab text, depth_km float8)
LANGUAGE plpython3u STABLE STRICT SET search_path FROM CURRENT AS $$
plpy.execute("SELECT wadati._load_modules()")
from wadati.sqlfuncs.tectonics import stored_slabs
return stored_slabs.tops_under(longitudes, latitudes)
$$;
COMMENT ON FUNCTION wadati.slab_tops IS
    'The depth of the top of each slab under each of some places. point is the place''s position in the arrays.';
