-- name: candidates
-- The whole tensors, and the planes with a rake, in some runs of reports.
-- A tensor that is zero or isotropic has no axes.
SELECT m.event_id, m.precedence, given.*
FROM unnest($1::bigint[], $2::bigint[]) AS run (first, last),
LATERAL (
    SELECT report_id, position, agency, mrr_nm, mtt_nm, mpp_nm, mrt_nm, mrp_nm, mtp_nm,
           NULL::float8 AS strike_deg, NULL::float8 AS dip_deg, NULL::float8 AS rake_deg,
           NULL::float8 AS strike2_deg, NULL::float8 AS dip2_deg, NULL::float8 AS rake2_deg
    FROM wadati.moment
    WHERE report_id BETWEEN first AND last
      AND abs(mrr_nm - mtt_nm) + abs(mrr_nm - mpp_nm) + abs(mrt_nm) + abs(mrp_nm) + abs(mtp_nm) > 0
    UNION ALL
    SELECT report_id, position, agency, NULL, NULL, NULL, NULL, NULL, NULL,
           strike_deg, dip_deg, rake_deg, strike2_deg, dip2_deg, rake2_deg
    FROM wadati.mechanism WHERE report_id BETWEEN first AND last AND rake_deg IS NOT NULL
    OFFSET 0) given,
LATERAL (SELECT event_id, precedence FROM wadati.membership WHERE report_id = given.report_id OFFSET 0) m
WHERE (SELECT NOT is_withdrawn FROM wadati.report WHERE report_id = given.report_id);

-- name: insert
-- Angles come in tenths of a degree.
INSERT INTO wadati.event_mechanism (event_id, agency, strike1_deg, dip1_deg, rake1_deg, strike2_deg, dip2_deg, rake2_deg,
                                    p_azimuth_deg, p_plunge_deg, t_azimuth_deg, t_plunge_deg, b_azimuth_deg,
                                    b_plunge_deg, style, basis)
SELECT unnest($1::bigint[]), unnest($2::text[]),
       unnest($3::integer[]) % 3600 / 10::float8, unnest($4::integer[]) / 10::float8, unnest($5::integer[]) / 10::float8,
       unnest($6::integer[]) % 3600 / 10::float8, unnest($7::integer[]) / 10::float8, unnest($8::integer[]) / 10::float8,
       unnest($9::integer[]) % 3600 / 10::float8, unnest($10::integer[]) / 10::float8,
       unnest($11::integer[]) % 3600 / 10::float8, unnest($12::integer[]) / 10::float8,
       unnest($13::integer[]) % 3600 / 10::float8, unnest($14::integer[]) / 10::float8,
       unnest($15::text[]), ('{tensor, planes}'::text[])[1 + unnest($16::boolean[])::integer];
