-- What the agencies reported, by event. Replaced reports show only in `reports` and `event_ids`.

CREATE OR REPLACE VIEW wadati.sources AS
SELECT source_id, name, format, checksum, loaded_at, loaded_by, n_reports, n_origins, n_magnitudes, n_moments,
       n_refused, warnings, options, reader_version
FROM wadati.source;
COMMENT ON VIEW wadati.sources IS 'The loaded files.';

CREATE OR REPLACE VIEW wadati.refused_records AS
SELECT r.source_id, s.name AS source, r.line, r.field, r.value, r.reason, r.record
FROM wadati.refused_record r JOIN wadati.source s USING (source_id);
COMMENT ON VIEW wadati.refused_records IS 'The bad records that --skip-bad set aside.';
COMMENT ON COLUMN wadati.refused_records.source IS 'The file.';

CREATE OR REPLACE VIEW wadati.reports AS
SELECT r.report_id, m.event_id, m.catalogue, r.product, r.agency_event_id, r.time, r.longitude, r.latitude,
       r.place, r.event_type, r.updated, m.replaced_by, m.linked_by, r.source_id, s.name AS source, r.line,
       r.time_precision, r.is_provisional, r.is_withdrawn, m.linked_to, m.link_odds
FROM wadati.report r JOIN wadati.membership m USING (report_id) JOIN wadati.source s USING (source_id);
COMMENT ON VIEW wadati.reports IS 'Every loaded record of an earthquake, replaced ones too, with its event.';
COMMENT ON COLUMN wadati.reports.source IS 'The file.';

CREATE OR REPLACE VIEW wadati.event_ids AS
SELECT m.event_id, i.agency_event_id, string_agg(DISTINCT coalesce(a.agency, i.issuer), ', ') AS issuer
FROM wadati.identifier i JOIN wadati.membership m USING (report_id) LEFT JOIN wadati.agency_alias a ON a.alias = i.issuer
GROUP BY m.event_id, i.agency_event_id;
COMMENT ON VIEW wadati.event_ids IS 'Every id under which an event was reported.';

CREATE OR REPLACE VIEW wadati.origins AS
SELECT r.event_id, o.agency, o.time, o.longitude, o.latitude, o.depth_km, o.depth_fixed, o.depth_error_km,
       o.pp_depth_km, o.pp_depth_error_km, o.is_centroid, o.is_preferred, o.agency_origin_id, o.time_error_s,
       o.rms_s, o.semi_major_km, o.semi_minor_km, o.ellipse_strike_deg, o.n_phases, o.n_stations, o.gap_deg,
       o.mode, r.catalogue, r.report_id, r.source, o.line, o.time_precision, o.is_rejected, o.depth_fixed_inferred
FROM wadati.origin o JOIN wadati.reports r USING (report_id)
WHERE r.replaced_by IS NULL;
COMMENT ON VIEW wadati.origins IS 'Each agency''s hypocentres and centroids.';

CREATE OR REPLACE VIEW wadati.depths AS
SELECT o.event_id, o.agency, d.kind, d.depth_km, d.depth_fixed, d.depth_error_km, o.catalogue, o.report_id,
       o.source, o.line, o.is_rejected, o.depth_fixed_inferred AND d.kind <> 'pP' AS depth_fixed_inferred
FROM wadati.origins o,
LATERAL (VALUES (CASE WHEN o.is_centroid THEN 'centroid' ELSE 'hypocentre' END,
                 o.depth_km, o.depth_fixed, o.depth_error_km),
                ('pP', o.pp_depth_km, false, o.pp_depth_error_km)) AS d (kind, depth_km, depth_fixed, depth_error_km)
WHERE d.depth_km IS NOT NULL;
COMMENT ON VIEW wadati.depths IS 'Each agency''s depths.';
COMMENT ON COLUMN wadati.depths.kind IS 'hypocentre, pP or centroid.';

CREATE OR REPLACE VIEW wadati.magnitudes AS
SELECT r.event_id, m.agency, m.mag_type, m.value, m.error, m.n_stations, m.bound, m.agency_origin_id,
       r.catalogue, r.report_id, r.source, m.line, m.is_preferred, m.is_rejected
FROM wadati.magnitude m JOIN wadati.reports r USING (report_id)
WHERE r.replaced_by IS NULL;
COMMENT ON VIEW wadati.magnitudes IS 'Each agency''s magnitudes.';

CREATE OR REPLACE VIEW wadati.moments AS
SELECT r.event_id, m.agency, m.m0_nm, m.mrr_nm, m.mtt_nm, m.mpp_nm, m.mrt_nm, m.mrp_nm, m.mtp_nm,
       r.catalogue, r.report_id, r.source, m.line
FROM wadati.moment m JOIN wadati.reports r USING (report_id)
WHERE r.replaced_by IS NULL;
COMMENT ON VIEW wadati.moments IS 'Each agency''s seismic moments and tensors (r up, t south, p east).';

CREATE OR REPLACE VIEW wadati.reported_mechanisms AS
SELECT r.event_id, m.agency, m.strike_deg, m.dip_deg, m.rake_deg, m.strike2_deg, m.dip2_deg, m.rake2_deg,
       r.catalogue, r.report_id, r.source, m.line
FROM wadati.mechanism m JOIN wadati.reports r USING (report_id)
WHERE r.replaced_by IS NULL;
COMMENT ON VIEW wadati.reported_mechanisms IS 'Each agency''s nodal planes, as it printed them.';
