-- Histograms of the depths and mechanisms of a selection.

CREATE OR REPLACE FUNCTION wadati.depth_distribution(selection jsonb DEFAULT NULL, bin_km float8 DEFAULT 10)
RETURNS TABLE (tectonic_class text, min_depth_km float8, max_depth_km float8, n integer, n_fixed integer, share float8)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF (bin_km BETWEEN 0.1 AND 1000) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING MESSAGE = format('bin_km must be from 0.1 to 1000, not %s.', bin_km);
    END IF;
    RETURN QUERY
    SELECT k.tectonic_class, (bin * bin_km::numeric)::float8, ((bin + 1) * bin_km::numeric)::float8,
           count(*)::integer, (count(*) FILTER (WHERE c.depth_fixed))::integer,
           count(*)::float8 / sum(count(*)) OVER (PARTITION BY k.tectonic_class)::float8
    FROM wadati.select_events(selection) c LEFT JOIN wadati.event_class k USING (event_id),
         floor(c.depth_km::numeric / bin_km::numeric) AS bin
    WHERE c.depth_km IS NOT NULL AND c.is_earthquake
    GROUP BY k.tectonic_class, bin ORDER BY 1, 2;
END $$;
COMMENT ON FUNCTION wadati.depth_distribution IS
    'The selected earthquakes by tectonic class and depth. A bin includes its lower limit. n_fixed of its n depths '
    'were not solved for, and share is its part of the class.';

CREATE OR REPLACE FUNCTION wadati.mechanism_distribution(selection jsonb DEFAULT NULL, bin_deg integer DEFAULT 15)
RETURNS TABLE (tectonic_class text, style text, strike_deg float8, dip_deg float8, rake_deg float8, n float8,
               share float8)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF (bin_deg > 0 AND 90 % nullif(bin_deg, 0) = 0) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('bin_deg must divide 90, as 10, 15, 30 and 45 do, and %s does not.', bin_deg);
    END IF;
    -- Bins of strike and rake are centred on their multiples, so that a pure thrust is in the middle of one.
    RETURN QUERY
    SELECT k.tectonic_class, m.style,
           (floor(plane.strike / bin_deg + 0.5)::integer * bin_deg % 360)::float8,
           (least(floor(plane.dip / bin_deg), 90 / bin_deg - 1) + 0.5) * bin_deg,
           (180 - (540 - floor(plane.rake / bin_deg + 0.5)::integer * bin_deg) % 360)::float8,
           count(*) / 2::float8, count(*)::float8 / sum(count(*)) OVER (PARTITION BY k.tectonic_class)::float8
    FROM wadati.select_events(selection) c
    JOIN wadati.event_mechanism m USING (event_id) LEFT JOIN wadati.event_class k USING (event_id),
    LATERAL (VALUES (m.strike1_deg, m.dip1_deg, m.rake1_deg), (m.strike2_deg, m.dip2_deg, m.rake2_deg))
        AS plane (strike, dip, rake)
    WHERE c.is_earthquake
    GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 6 DESC, 2, 3, 4, 5;
END $$;
COMMENT ON FUNCTION wadati.mechanism_distribution IS
    'The nodal planes of the selected earthquakes by tectonic class, style, and the centres of bins of strike, dip '
    'and rake. Either plane may be the fault, so each counts as half an event in n. share is its part of the class.';
