-- Finding events by place. Distances are on a sphere of radius 6371.0088 km, as in ST_DistanceSphere.

CREATE OR REPLACE FUNCTION wadati._require_between(what text, value float8, low float8, high float8) RETURNS void
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    IF value NOT BETWEEN low AND high THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s must be between %s and %s, not %s.', what, low, high, value),
            HINT = 'Places are in degrees, longitude before latitude. Distances are in km.';
    END IF;
END $$;
COMMENT ON FUNCTION wadati._require_between IS 'Internal: refuses an argument that is out of range, or NaN.';

CREATE OR REPLACE FUNCTION wadati._unit_vector(longitude float8, latitude float8) RETURNS float8[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT ARRAY[cosd(latitude) * cosd(longitude), cosd(latitude) * sind(longitude), sind(latitude)]
$$;
COMMENT ON FUNCTION wadati._unit_vector IS 'Internal: a place as a vector from the centre of the Earth.';

CREATE OR REPLACE FUNCTION wadati._dot(a float8[], b float8[]) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
$$;
COMMENT ON FUNCTION wadati._dot IS 'Internal: the scalar product of two vectors.';

CREATE OR REPLACE FUNCTION wadati._cross(a float8[], b float8[]) RETURNS float8[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT ARRAY[a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1]]
$$;
COMMENT ON FUNCTION wadati._cross IS 'Internal: the vector product of two vectors.';

CREATE OR REPLACE FUNCTION wadati._box_condition(west float8, south float8, east float8, north float8) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT SET extra_float_digits = 1 AS $$
DECLARE
    -- In decimal arithmetic, 190.1 - 360 is exactly the -169.9 of an event on that edge.
    west_edge numeric := west;
    east_edge numeric := east;
BEGIN
    PERFORM wadati._require_between('west', west, -360, 360), wadati._require_between('east', east, -360, 360),
            wadati._require_between('south', south, -90, 90), wadati._require_between('north', north, south, 90);
    IF east_edge < west_edge THEN
        east_edge := east_edge + 360 * ceil((west_edge - east_edge) / 360);
    END IF;
    IF east_edge - west_edge >= 360 THEN
        west_edge := -180;
        east_edge := 180;
    END IF;
    -- One plain box on each side of the date line, so that each can use the index.
    RETURN (
        SELECT '(' || string_agg(format(
            'geom && ST_MakeEnvelope(%1$s, %2$s, %3$s, %4$s, 4326)'
            ' AND longitude BETWEEN %1$s AND %3$s AND latitude BETWEEN %2$s AND %4$s',
            west_edge + shift, south, east_edge + shift, north), ' OR ') || ')'
        FROM generate_series(-720, 360, 360) AS shift
        WHERE west_edge + shift <= 180 AND east_edge + shift >= -180 AND (shift = 0 OR east_edge - west_edge < 360));
END $$;
COMMENT ON FUNCTION wadati._box_condition IS 'Internal: a box as a condition on the columns of catalog.';

CREATE OR REPLACE FUNCTION wadati.events_in_box(
    west float8, south float8, east float8, north float8, deep_only boolean DEFAULT false
) RETURNS SETOF wadati.catalog
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY EXECUTE format('SELECT * FROM wadati.%I WHERE %s',
                                CASE WHEN deep_only THEN 'deep_catalog' ELSE 'catalog' END,
                                wadati._box_condition(west, south, east, north));
END $$;
COMMENT ON FUNCTION wadati.events_in_box IS
    'Rows of catalog, or of deep_catalog, in a box that runs eastward from west to east, edges included. 175 to -175 and 175 to 185 both cross the date line.';

CREATE OR REPLACE FUNCTION wadati.events_within(lon float8, lat float8, radius_km float8, deep_only boolean DEFAULT false)
RETURNS TABLE (
    event_id bigint, agency_event_id text, "time" timestamptz, longitude float8, latitude float8, depth_km float8,
    mw float8, mw_sigma float8, region text, geom geometry, distance_km float8
)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    reach float8 := degrees(radius_km / 6371.0088) + 1e-6;
    west float8 := -180;
    east float8 := 180;
BEGIN
    PERFORM wadati._require_between('lon', lon, -360, 360), wadati._require_between('lat', lat, -90, 90),
            wadati._require_between('radius_km', radius_km, 0, 1e6);
    lon := lon - 360 * round(lon / 360);
    IF abs(lat) + reach < 90 THEN  -- else the circle holds a pole, and with it every longitude
        west := lon - asind(least(sind(reach) / cosd(lat), 1));
        east := 2 * lon - west;
    END IF;
    RETURN QUERY
    SELECT c.event_id, c.agency_event_id, c.time, c.longitude, c.latitude, c.depth_km, c.mw, c.mw_sigma, c.region,
           c.geom::geometry, km
    FROM wadati.events_in_box(west, greatest(lat - reach, -90), east, least(lat + reach, 90), deep_only) c,
    LATERAL (SELECT sind((c.latitude - lat) / 2) ^ 2
                    + cosd(lat) * cosd(c.latitude) * sind((c.longitude - lon) / 2) ^ 2) AS h (haversine),
    LATERAL (SELECT 2 * 6371.0088 * asin(sqrt(least(haversine, 1)))) AS d (km)
    WHERE km <= radius_km
    ORDER BY km, c.event_id;
END $$;
COMMENT ON FUNCTION wadati.events_within IS
    'Events whose epicentre lies within a great-circle distance of a point, the nearest first.';

CREATE OR REPLACE FUNCTION wadati.cross_section(
    lon1 float8, lat1 float8, lon2 float8, lat2 float8, width_km float8 DEFAULT 100, deep_only boolean DEFAULT false
) RETURNS TABLE (
    event_id bigint, agency_event_id text, "time" timestamptz, longitude float8, latitude float8, depth_km float8,
    mw float8, mw_sigma float8, region text, geom geometry, distance_km float8, offset_km float8
)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    start float8[] := wadati._unit_vector(lon1, lat1);
    finish float8[] := wadati._unit_vector(lon2, lat2);
    -- These two point to the right of the line and along it. Each has the length sine.
    rightward float8[] := wadati._cross(finish, start);
    forward float8[] := wadati._cross(start, rightward);
    sine float8 := sqrt(wadati._dot(rightward, rightward));
    length_km float8 := 6371.0088 * atan2(sine, wadati._dot(start, finish));
    middle float8[] := ARRAY[start[1] + finish[1], start[2] + finish[2], start[3] + finish[3]];
    rounding_km CONSTANT float8 := 1e-6;  -- so that an event at either end is inside
BEGIN
    PERFORM wadati._require_between('lon1', lon1, -360, 360), wadati._require_between('lat1', lat1, -90, 90),
            wadati._require_between('lon2', lon2, -360, 360), wadati._require_between('lat2', lat2, -90, 90),
            wadati._require_between('width_km', width_km, 0, 20000);
    IF sine < 1e-9 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'The two ends are the same point, or opposite points, so no one line joins them.',
            HINT = 'Move one end.';
    END IF;
    RETURN QUERY
    SELECT c.event_id, c.agency_event_id, c.time, c.longitude, c.latitude, c.depth_km, c.mw, c.mw_sigma, c.region,
           c.geom, greatest(along_km, 0), across_km
    FROM wadati.events_within(atan2d(middle[2], middle[1]), atan2d(middle[3], sqrt(middle[1] ^ 2 + middle[2] ^ 2)),
                              (length_km + width_km) / 2 + 1, deep_only) c,
    LATERAL wadati._unit_vector(c.longitude, c.latitude) AS epicentre,
    LATERAL (SELECT 6371.0088 * atan2(wadati._dot(epicentre, forward) / sine, wadati._dot(epicentre, start)),
                    6371.0088 * asin(greatest(-1, least(1, wadati._dot(epicentre, rightward) / sine)))
            ) AS position (along_km, across_km)
    WHERE along_km BETWEEN -rounding_km AND length_km + rounding_km AND abs(across_km) <= width_km / 2 + rounding_km
    ORDER BY along_km, c.event_id;
END $$;
COMMENT ON FUNCTION wadati.cross_section IS
    'Events in a swath of full width width_km along the great circle between two points: distance_km from the first point, and offset_km to the right of the line.';

-- The stored, indexed hypocentre has the default depth. Only a recipe with another depth order needs the second part.
CREATE OR REPLACE VIEW wadati.deep_catalog_3d AS
SELECT c.event_id, c.agency_event_id, c.time, c.longitude, c.latitude, c.depth_km, c.mw, c.mw_sigma, c.mw_basis,
       c.depth_source, c.region, e.hypocentre AS geom
FROM wadati.deep_catalog c JOIN wadati.event e USING (event_id)
WHERE c.depth_km = e.depth_km
UNION ALL
SELECT c.event_id, c.agency_event_id, c.time, c.longitude, c.latitude, c.depth_km, c.mw, c.mw_sigma, c.mw_basis,
       c.depth_source, c.region, ST_Force3DZ(c.geom, -1000 * c.depth_km)::geometry(PointZ, 4326)
FROM wadati.deep_catalog c JOIN wadati.event e USING (event_id)
WHERE c.depth_km IS DISTINCT FROM e.depth_km
  AND (SELECT depth_order FROM wadati.recipes WHERE is_active)
      <> (SELECT depth_order FROM wadati.recipes WHERE name = 'tsampas2016');
COMMENT ON VIEW wadati.deep_catalog_3d IS 'deep_catalog as hypocentres, for a 3-D view.';
COMMENT ON COLUMN wadati.deep_catalog_3d.geom IS 'The hypocentre. Z is height in metres, so it is negative.';

CREATE OR REPLACE FUNCTION wadati.deep_catalog_tile(z integer, x integer, y integer) RETURNS bytea
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    tile geometry := ST_TileEnvelope(z, x, y);  -- which refuses a tile that does not exist
    -- The margin keeps a symbol near the edge from being cut in half.
    margin_m float8 := (ST_XMax(tile) - ST_XMin(tile)) * 256 / 4096;
    margin_deg float8 := 360 / 2 ^ z * 256 / 4096;
    box geometry := ST_Transform(tile, 4326);
    world_m CONSTANT float8 := 2 * pi() * 6378137;
BEGIN
    RETURN (
        SELECT ST_AsMVT(feature, 'deep_catalog', 4096, 'geom') FROM (
            SELECT c.event_id, c.agency_event_id, date_part('year', c.time AT TIME ZONE 'UTC')::integer AS year,
                   to_char(c.time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS time,
                   c.depth_km, c.mw, c.mw_basis, c.region, ST_AsMVTGeom(spot, tile, 4096, 256) AS geom
            FROM wadati.events_in_box(ST_XMin(box) - margin_deg, greatest(ST_YMin(box) - margin_deg, -86),
                                      ST_XMax(box) + margin_deg, least(ST_YMax(box) + margin_deg, 86), true) c,
            unnest(ARRAY[-world_m, 0, world_m]) AS shift,  -- the margin wraps round the date line
            LATERAL (SELECT ST_Point(radians(c.longitude) * 6378137 + shift,
                                     asinh(tand(c.latitude)) * 6378137, 3857)) AS mercator (spot)
            WHERE spot && ST_Expand(tile, margin_m)
            ORDER BY c.mw DESC, c.event_id
            LIMIT 50000
        ) feature
    );
END $$;
COMMENT ON FUNCTION wadati.deep_catalog_tile IS
    'A Mapbox vector tile of deep_catalog, for pg_tileserv or Martin. A crowded tile holds its 50,000 largest events.';
