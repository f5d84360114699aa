"""The first tables."""

import sqlalchemy as sa
from alembic import op
from geoalchemy2 import Geometry
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "agency_alias",
        sa.Column(
            "alias", sa.Text(), autoincrement=False, nullable=False, comment="The other code, in capitals."
        ),
        sa.Column("agency", sa.Text(), nullable=False, comment="The code that scales use, in capitals."),
        sa.CheckConstraint(
            "alias = upper(alias) AND agency = upper(agency)", name=op.f("agency_alias_upper_case")
        ),
        sa.PrimaryKeyConstraint("alias", name=op.f("agency_alias_pkey")),
        schema="wadati",
        comment="Another code for an agency.",
    )
    op.create_table(
        "cluster_member",
        sa.Column(
            "event_id",
            sa.BigInteger(),
            autoincrement=False,
            nullable=False,
            comment="Wadati's id. It stays the same through reloads.",
        ),
        sa.Column(
            "cluster_id", sa.BigInteger(), nullable=False, comment="The event_id of the cluster's main shock."
        ),
        sa.PrimaryKeyConstraint("event_id", name=op.f("cluster_member_pkey")),
        schema="wadati",
        comment="Each event's cluster. Read the view clusters, which checks that it is current.",
    )
    op.create_table(
        "completeness_run",
        sa.Column(
            "run_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The completeness run."
        ),
        sa.Column(
            "declustering_id",
            sa.Integer(),
            nullable=True,
            comment="The declustering that chose its main shocks, if any.",
        ),
        sa.Column(
            "parameters",
            postgresql.JSONB(none_as_null=True, astext_type=sa.Text()),
            nullable=False,
            comment="The arguments of run_completeness, the seed among them.",
        ),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it was computed.",
        ),
        sa.Column(
            "catalog_version",
            sa.BigInteger(),
            nullable=False,
            comment="The version of the catalogue that it was computed from.",
        ),
        sa.Column("recipe", sa.Text(), nullable=False, comment="The recipe that was active."),
        sa.Column("n_events", sa.Integer(), nullable=False, comment="Events that it was computed from."),
        sa.PrimaryKeyConstraint("run_id", name=op.f("completeness_run_pkey")),
        schema="wadati",
        comment="One stored estimate of Mc and b through time and on the map.",
    )
    op.create_table(
        "decision",
        sa.Column(
            "decision_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="Where two decisions conflict, the later wins.",
        ),
        sa.Column("kind", sa.Text(), nullable=False, comment="merge, split or false."),
        sa.Column("note", sa.Text(), nullable=True, comment="The operator's reason."),
        sa.Column(
            "decided_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When.",
        ),
        sa.Column(
            "decided_by",
            sa.Text(),
            server_default=sa.text("CURRENT_USER"),
            nullable=False,
            comment="By which role.",
        ),
        sa.Column(
            "undone_at",
            sa.DateTime(timezone=True),
            nullable=True,
            comment="When it was undone; null while it holds.",
        ),
        sa.Column("undo_note", sa.Text(), nullable=True, comment="The reason for undoing it."),
        sa.CheckConstraint("kind IN ('merge', 'split', 'false')", name=op.f("decision_kind_known")),
        sa.PrimaryKeyConstraint("decision_id", name=op.f("decision_pkey")),
        schema="wadati",
        comment="An operator's decision on which reports are one earthquake, or none.",
    )
    op.create_table(
        "declustering_run",
        sa.Column(
            "declustering_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="Rises with each declustering.",
        ),
        sa.Column("distance", sa.Text(), nullable=False, comment="epicentral or hypocentral."),
        sa.Column(
            "foreshock_fraction",
            sa.Double(),
            nullable=False,
            comment="The window before a main shock, as a share of that after it.",
        ),
        sa.Column(
            "deep_only",
            sa.Boolean(),
            nullable=False,
            comment="It covers deep_catalog, and not every earthquake with an Mw.",
        ),
        sa.Column(
            "n_mainshocks",
            sa.Integer(),
            nullable=False,
            comment="Main shocks among the events, lone events included.",
        ),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it was computed.",
        ),
        sa.Column(
            "catalog_version",
            sa.BigInteger(),
            nullable=False,
            comment="The version of the catalogue that it was computed from.",
        ),
        sa.Column("recipe", sa.Text(), nullable=False, comment="The recipe that was active."),
        sa.Column("n_events", sa.Integer(), nullable=False, comment="Events that it was computed from."),
        sa.CheckConstraint(
            "distance IN ('epicentral', 'hypocentral')", name=op.f("declustering_run_distance_known")
        ),
        sa.PrimaryKeyConstraint("declustering_id", name=op.f("declustering_run_pkey")),
        schema="wadati",
        comment="The stored declustering. A new one replaces it.",
    )
    op.create_table(
        "event",
        sa.Column(
            "event_id",
            sa.BigInteger(),
            autoincrement=False,
            nullable=False,
            comment="Wadati's id. It stays the same through reloads.",
        ),
        sa.Column(
            "agency_event_id",
            sa.Text(),
            nullable=True,
            comment="The id in the leading report: ISC's where there is one.",
        ),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False, comment="Preferred origin time."),
        sa.Column("longitude", sa.Double(), nullable=True, comment="Degrees east, -180 to 180."),
        sa.Column("latitude", sa.Double(), nullable=True, comment="Degrees north."),
        sa.Column(
            "origin_agency", sa.Text(), nullable=False, comment="Author of the preferred time and epicentre."
        ),
        sa.Column(
            "region", sa.Text(), nullable=True, comment="Its region in the active set; null outside them all."
        ),
        sa.Column(
            "geom",
            Geometry(
                geometry_type="POINT",
                srid=4326,
                dimension=2,
                spatial_index=False,
                from_text="ST_GeomFromEWKT",
                name="geometry",
            ),
            nullable=True,
            comment="The epicentre.",
        ),
        sa.Column(
            "hypocentre",
            Geometry(
                geometry_type="POINTZ",
                srid=4326,
                dimension=3,
                spatial_index=False,
                from_text="ST_GeomFromEWKT",
                name="geometry",
            ),
            nullable=True,
            comment="For deep events only. Z is height in metres, so it is negative.",
        ),
        sa.Column(
            "place", sa.Text(), nullable=True, comment="Place name, from the first report that has one."
        ),
        sa.Column(
            "event_type", sa.Text(), nullable=True, comment="Type, from the first report that states one."
        ),
        sa.Column(
            "is_earthquake",
            sa.Boolean(),
            nullable=False,
            comment="False for blasts and the like, which stay out of deep_catalog.",
        ),
        sa.Column(
            "is_false", sa.Boolean(), nullable=False, comment="An operator ruled that it never happened."
        ),
        sa.Column(
            "packed_magnitudes",
            sa.LargeBinary(),
            nullable=False,
            comment="Internal: a copy of its magnitudes, for building recipes quickly.",
        ),
        sa.Column("depth_km", sa.Double(), nullable=True, comment="Preferred depth, positive down."),
        sa.Column(
            "depth_source", sa.Text(), nullable=True, comment="pP for a depth-phase depth, else the agency."
        ),
        sa.Column("depth_fixed", sa.Boolean(), nullable=True, comment="The depth was set, not solved for."),
        sa.PrimaryKeyConstraint("event_id", name=op.f("event_pkey")),
        schema="wadati",
        comment="One earthquake, before any recipe. Its depth follows the default order.",
    )
    op.create_index(
        op.f("event_geom_idx"), "event", ["geom"], unique=False, schema="wadati", postgresql_using="gist"
    )
    op.create_index(
        op.f("event_hypocentre_idx"),
        "event",
        ["hypocentre"],
        unique=False,
        schema="wadati",
        postgresql_using="gist",
        postgresql_where=sa.text("hypocentre IS NOT NULL"),
    )
    op.create_index(
        op.f("event_region_time_idx"),
        "event",
        ["region", "time"],
        unique=False,
        schema="wadati",
        postgresql_where=sa.text("region IS NOT NULL"),
    )
    op.create_index(op.f("event_time_idx"), "event", ["time"], unique=False, schema="wadati")
    op.create_table(
        "identifier",
        sa.Column("report_id", sa.BigInteger(), nullable=False, comment="The report."),
        sa.Column("position", sa.Integer(), nullable=False, comment="Order within the report, from 0."),
        sa.Column(
            "time",
            sa.DateTime(timezone=True),
            nullable=False,
            comment="The report's time: an id links only reports that are close in time.",
        ),
        sa.Column(
            "issuer",
            sa.Text(),
            nullable=False,
            comment="Who issued the id. Equal ids from two issuers are unrelated.",
        ),
        sa.Column("agency_event_id", sa.Text(), nullable=False, comment="The id, as reported."),
        sa.PrimaryKeyConstraint("report_id", "position", name=op.f("identifier_pkey")),
        schema="wadati",
        comment="An event id that a report carries.",
    )
    op.create_index(
        op.f("identifier_agency_event_id_time_idx"),
        "identifier",
        ["agency_event_id", "time"],
        unique=False,
        schema="wadati",
    )
    op.create_table(
        "magnitude",
        sa.Column("report_id", sa.BigInteger(), nullable=False, comment="The report."),
        sa.Column("position", sa.Integer(), nullable=False, comment="Order within the report, from 0."),
        sa.Column("line", sa.Integer(), nullable=False, comment="Line in the file."),
        sa.Column("agency", sa.Text(), nullable=False, comment="The author's code, as reported."),
        sa.Column(
            "mag_type",
            sa.Text(),
            nullable=False,
            comment="The type, as reported. Case matters: mb is not mB.",
        ),
        sa.Column("value", sa.Double(), nullable=False, comment="The magnitude, as reported."),
        sa.Column("error", sa.Double(), nullable=True, comment="Its reported uncertainty."),
        sa.Column("n_stations", sa.Integer(), nullable=True, comment="Stations behind it."),
        sa.Column(
            "agency_origin_id", sa.Text(), nullable=True, comment="The origin it belongs to, as reported."
        ),
        sa.Column(
            "bound",
            sa.Text(),
            nullable=True,
            comment="< or > where the value is only a limit. A limit never votes.",
        ),
        sa.CheckConstraint("bound IN ('<', '>')", name=op.f("magnitude_bound_known")),
        sa.CheckConstraint(
            "least(error, n_stations) >= 0 AND greatest(error, n_stations) < 1e300",
            name=op.f("magnitude_not_negative"),
        ),
        sa.CheckConstraint("value BETWEEN -6 AND 10.5", name=op.f("magnitude_value_range")),
        sa.PrimaryKeyConstraint("report_id", "position", name=op.f("magnitude_pkey")),
        schema="wadati",
        comment="One agency's magnitude.",
    )
    op.create_table(
        "magnitude_label",
        sa.Column(
            "label_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="Internal key."
        ),
        sa.Column("catalogue", sa.Text(), nullable=False, comment="The report's catalogue."),
        sa.Column("agency", sa.Text(), nullable=False, comment="The author's code, as reported."),
        sa.Column(
            "mag_type", sa.Text(), nullable=False, comment="The type, as reported; (moment) for a moment."
        ),
        sa.PrimaryKeyConstraint("label_id", name=op.f("magnitude_label_pkey")),
        sa.UniqueConstraint(
            "catalogue", "agency", "mag_type", name=op.f("magnitude_label_catalogue_agency_mag_type_key")
        ),
        schema="wadati",
        comment="What decides a magnitude's scale, under the number that packed_magnitudes uses.",
    )
    op.create_table(
        "membership",
        sa.Column("report_id", sa.BigInteger(), autoincrement=False, nullable=False, comment="The report."),
        sa.Column("event_id", sa.BigInteger(), nullable=False, comment="Its event."),
        sa.Column(
            "home_event_id",
            sa.BigInteger(),
            nullable=False,
            comment="The id it returns to when a merge is undone.",
        ),
        sa.Column(
            "replaced_by",
            sa.BigInteger(),
            nullable=True,
            comment="The report that revises it; null while it is current.",
        ),
        sa.Column(
            "precedence",
            sa.Integer(),
            nullable=False,
            comment="Order among the event's reports, from 0. It breaks ties.",
        ),
        sa.Column("catalogue", sa.Text(), nullable=False, comment="The report's catalogue."),
        sa.Column(
            "linked_by",
            sa.Text(),
            nullable=True,
            comment="What first tied it to another report: id, proximity or decision.",
        ),
        sa.PrimaryKeyConstraint("report_id", name=op.f("membership_pkey")),
        schema="wadati",
        comment="Which event a report belongs to.",
    )
    op.create_index(
        op.f("membership_event_id_idx"), "membership", ["event_id"], unique=False, schema="wadati"
    )
    op.create_table(
        "merge_window",
        sa.Column(
            "since",
            sa.DateTime(timezone=True),
            autoincrement=False,
            nullable=False,
            comment="Start of the period. It runs to the next row's start.",
        ),
        sa.Column("seconds", sa.Double(), nullable=False, comment="Largest difference in time."),
        sa.Column("km", sa.Double(), nullable=False, comment="Largest great-circle distance."),
        sa.CheckConstraint("km BETWEEN 0 AND 5000", name=op.f("merge_window_km_range")),
        sa.CheckConstraint("seconds BETWEEN 0 AND 86400", name=op.f("merge_window_seconds_range")),
        sa.PrimaryKeyConstraint("since", name=op.f("merge_window_pkey")),
        schema="wadati",
        comment="How close two catalogues' reports must be to count as one earthquake.",
    )
    op.create_table(
        "moment",
        sa.Column("report_id", sa.BigInteger(), nullable=False, comment="The report."),
        sa.Column("position", sa.Integer(), nullable=False, comment="Order within the report, from 0."),
        sa.Column("line", sa.Integer(), nullable=False, comment="Line in the file."),
        sa.Column("agency", sa.Text(), nullable=False, comment="The author's code, as reported."),
        sa.Column("m0_nm", sa.Double(), nullable=False, comment="Scalar moment, N m."),
        sa.Column("mrr_nm", sa.Double(), nullable=True, comment="Tensor element, N m."),
        sa.Column("mtt_nm", sa.Double(), nullable=True, comment="Tensor element, N m."),
        sa.Column("mpp_nm", sa.Double(), nullable=True, comment="Tensor element, N m."),
        sa.Column("mrt_nm", sa.Double(), nullable=True, comment="Tensor element, N m."),
        sa.Column("mrp_nm", sa.Double(), nullable=True, comment="Tensor element, N m."),
        sa.Column("mtp_nm", sa.Double(), nullable=True, comment="Tensor element, N m."),
        sa.CheckConstraint(
            "greatest(abs(mrr_nm), abs(mtt_nm), abs(mpp_nm), abs(mrt_nm), abs(mrp_nm), abs(mtp_nm)) < 1e300",
            name=op.f("moment_finite_tensor"),
        ),
        sa.CheckConstraint("m0_nm BETWEEN 1 AND 1e+25", name=op.f("moment_m0_nm_range")),
        sa.PrimaryKeyConstraint("report_id", "position", name=op.f("moment_pkey")),
        schema="wadati",
        comment="One agency's seismic moment, with its tensor (r up, t south, p east) where given.",
    )
    op.create_table(
        "origin",
        sa.Column("report_id", sa.BigInteger(), nullable=False, comment="The report."),
        sa.Column("position", sa.Integer(), nullable=False, comment="Order within the report, from 0."),
        sa.Column("line", sa.Integer(), nullable=False, comment="Line in the file."),
        sa.Column("agency", sa.Text(), nullable=False, comment="The author's code, as reported."),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False, comment="Origin time."),
        sa.Column("latitude", sa.Double(), nullable=True, comment="Degrees north."),
        sa.Column("longitude", sa.Double(), nullable=True, comment="Degrees east, -180 to 180."),
        sa.Column("depth_km", sa.Double(), nullable=True, comment="Depth, positive down."),
        sa.Column("depth_fixed", sa.Boolean(), nullable=False, comment="The depth was set, not solved for."),
        sa.Column("depth_error_km", sa.Double(), nullable=True, comment="Reported uncertainty of the depth."),
        sa.Column("pp_depth_km", sa.Double(), nullable=True, comment="Depth from depth phases (pP)."),
        sa.Column(
            "pp_depth_error_km", sa.Double(), nullable=True, comment="Reported uncertainty of the pP depth."
        ),
        sa.Column("is_centroid", sa.Boolean(), nullable=False, comment="The file marks it as a centroid."),
        sa.Column(
            "is_preferred", sa.Boolean(), nullable=False, comment="The report's prime or preferred origin."
        ),
        sa.Column("agency_origin_id", sa.Text(), nullable=True, comment="The origin's id, as reported."),
        sa.Column("time_error_s", sa.Double(), nullable=True, comment="Reported uncertainty of the time."),
        sa.Column("rms_s", sa.Double(), nullable=True, comment="RMS travel-time residual."),
        sa.Column(
            "semi_major_km", sa.Double(), nullable=True, comment="Semi-major axis of the error ellipse."
        ),
        sa.Column(
            "semi_minor_km", sa.Double(), nullable=True, comment="Semi-minor axis of the error ellipse."
        ),
        sa.Column("ellipse_strike_deg", sa.Double(), nullable=True, comment="Azimuth of the major axis."),
        sa.Column("n_phases", sa.Integer(), nullable=True, comment="Defining phases."),
        sa.Column("n_stations", sa.Integer(), nullable=True, comment="Defining stations."),
        sa.Column("gap_deg", sa.Double(), nullable=True, comment="Largest azimuthal gap."),
        sa.Column("mode", sa.Text(), nullable=True, comment="Automatic, manual, ..., as reported."),
        sa.CheckConstraint("(latitude IS NULL) = (longitude IS NULL)", name=op.f("origin_whole_position")),
        sa.CheckConstraint("depth_km BETWEEN -12 AND 1200", name=op.f("origin_depth_km_range")),
        sa.CheckConstraint("latitude BETWEEN -90 AND 90", name=op.f("origin_latitude_range")),
        sa.CheckConstraint(
            "least(depth_error_km, pp_depth_error_km, time_error_s, rms_s, semi_major_km, semi_minor_km, n_phases, n_stations) >= 0 AND greatest(depth_error_km, pp_depth_error_km, time_error_s, rms_s, semi_major_km, semi_minor_km, n_phases, n_stations) < 1e300",
            name=op.f("origin_not_negative"),
        ),
        sa.CheckConstraint("longitude BETWEEN -180 AND 180", name=op.f("origin_longitude_range")),
        sa.CheckConstraint("pp_depth_km BETWEEN -12 AND 1200", name=op.f("origin_pp_depth_km_range")),
        sa.PrimaryKeyConstraint("report_id", "position", name=op.f("origin_pkey")),
        schema="wadati",
        comment="One agency's hypocentre or centroid, with its depths.",
    )
    op.create_table(
        "rating",
        sa.Column("recipe_id", sa.Integer(), autoincrement=False, nullable=False, comment="The recipe."),
        sa.Column(
            "event_id",
            sa.BigInteger(),
            autoincrement=False,
            nullable=False,
            comment="Wadati's id. It stays the same through reloads.",
        ),
        sa.Column(
            "mw", sa.Double(), nullable=True, comment="The direct Mw where there is one, else the proxy."
        ),
        sa.Column("mw_sigma", sa.Double(), nullable=True, comment="Standard deviation of mw."),
        sa.Column(
            "mw_basis", sa.Text(), nullable=True, comment="direct, proxy, or null where there is no Mw."
        ),
        sa.Column("mw_direct", sa.Double(), nullable=True, comment="Mw measured from the seismic moment."),
        sa.Column("mw_direct_scale", sa.Text(), nullable=True, comment="Whose direct Mw it is."),
        sa.Column(
            "mw_proxy", sa.Double(), nullable=True, comment="Mw converted from other scales and combined."
        ),
        sa.Column("mw_proxy_sigma", sa.Double(), nullable=True, comment="Standard deviation of mw_proxy."),
        sa.Column(
            "n_proxies", sa.Integer(), nullable=False, comment="Scales behind mw_proxy, outliers left out."
        ),
        sa.Column(
            "mw_note", sa.Text(), nullable=True, comment="Why there is no Mw, or a caution about the proxy."
        ),
        sa.Column("depth_km", sa.Double(), nullable=True, comment="Preferred depth, positive down."),
        sa.Column(
            "depth_source", sa.Text(), nullable=True, comment="pP for a depth-phase depth, else the agency."
        ),
        sa.Column("depth_fixed", sa.Boolean(), nullable=True, comment="The depth was set, not solved for."),
        sa.PrimaryKeyConstraint("recipe_id", "event_id", name=op.f("rating_pkey")),
        schema="wadati",
        comment="One event's depth and Mw under one recipe.",
    )
    op.create_table(
        "recipe",
        sa.Column(
            "recipe_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="Internal key."
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The recipe's name."),
        sa.Column("description", sa.Text(), server_default="", nullable=False, comment="What it is for."),
        sa.Column(
            "is_builtin",
            sa.Boolean(),
            server_default="false",
            nullable=False,
            comment="Ships with Wadati; an upgrade restores it.",
        ),
        sa.Column(
            "weighting", sa.Text(), nullable=False, comment="Weight of a vote: 1/sigma, 1/variance or equal."
        ),
        sa.Column(
            "rejection",
            sa.Text(),
            nullable=False,
            comment="Outlier rule: 2sigma (the vote's own), 2sigma_mean or none.",
        ),
        sa.Column(
            "extrapolate",
            sa.Boolean(),
            nullable=False,
            comment="Use relations beyond their range for events with no other vote.",
        ),
        sa.Column(
            "direct_sigma", sa.Double(), nullable=False, comment="Standard deviation given to a direct Mw."
        ),
        sa.Column(
            "moment_constant",
            sa.Double(),
            nullable=False,
            comment="The c in Mw = (2/3)(log10 M0 - c), M0 in N m.",
        ),
        sa.Column(
            "depth_order", sa.ARRAY(sa.Text()), nullable=False, comment="Kinds of depth, the preferred first."
        ),
        sa.Column(
            "model",
            postgresql.JSONB(none_as_null=True, astext_type=sa.Text()),
            nullable=True,
            comment="The fitted numbers of a calibrated recipe.",
        ),
        sa.CheckConstraint(
            "depth_order <@ '{pP,ISC-EHB,EHB,ISC prime,GCMT,NEIC,other}'",
            name=op.f("recipe_depth_order_known"),
        ),
        sa.CheckConstraint(
            "rejection IN ('2sigma', '2sigma_mean', 'none')", name=op.f("recipe_rejection_known")
        ),
        sa.CheckConstraint(
            "weighting IN ('1/sigma', '1/variance', 'equal')", name=op.f("recipe_weighting_known")
        ),
        sa.CheckConstraint("direct_sigma BETWEEN 0.001 AND 5", name=op.f("recipe_direct_sigma_range")),
        sa.CheckConstraint("moment_constant BETWEEN 8.9 AND 9.3", name=op.f("recipe_moment_constant_range")),
        sa.PrimaryKeyConstraint("recipe_id", name=op.f("recipe_pkey")),
        sa.UniqueConstraint("name", name=op.f("recipe_name_key")),
        schema="wadati",
        comment="A way to give each event one depth and one Mw.",
    )
    op.create_table(
        "region_set",
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False, comment="The set's name."),
        sa.Column(
            "description",
            sa.Text(),
            server_default="",
            nullable=False,
            comment="Where the polygons come from.",
        ),
        sa.Column(
            "is_builtin",
            sa.Boolean(),
            server_default="false",
            nullable=False,
            comment="Ships with Wadati; an upgrade restores it.",
        ),
        sa.PrimaryKeyConstraint("name", name=op.f("region_set_pkey")),
        schema="wadati",
        comment="A set of polygons that filters the deep catalogue.",
    )
    op.create_table(
        "report",
        sa.Column(
            "report_id",
            sa.BigInteger(),
            autoincrement=False,
            nullable=False,
            comment="Identifies the report while its source is loaded.",
        ),
        sa.Column("source_id", sa.Integer(), nullable=False, comment="The file."),
        sa.Column("line", sa.Integer(), nullable=False, comment="Line in the file."),
        sa.Column(
            "catalogue", sa.Text(), nullable=False, comment="Whose list of earthquakes the report is from."
        ),
        sa.Column(
            "product",
            sa.Text(),
            nullable=False,
            comment="Which of that catalogue's products. A report replaces only its own kind.",
        ),
        sa.Column("agency_event_id", sa.Text(), nullable=True, comment="The report's own event id."),
        sa.Column(
            "time",
            sa.DateTime(timezone=True),
            nullable=False,
            comment="Time of the origin by which reports are matched.",
        ),
        sa.Column("latitude", sa.Double(), nullable=True, comment="Latitude of that origin, degrees north."),
        sa.Column("longitude", sa.Double(), nullable=True, comment="Longitude of that origin, degrees east."),
        sa.Column("place", sa.Text(), nullable=True, comment="The place name, as reported."),
        sa.Column(
            "event_type", sa.Text(), nullable=True, comment="Earthquake, quarry blast, ..., as reported."
        ),
        sa.Column(
            "is_earthquake",
            sa.Boolean(),
            nullable=False,
            comment="False where the type names something else.",
        ),
        sa.Column(
            "updated",
            sa.DateTime(timezone=True),
            nullable=True,
            comment="When the agency last revised the report.",
        ),
        sa.CheckConstraint("(latitude IS NULL) = (longitude IS NULL)", name=op.f("report_whole_position")),
        sa.CheckConstraint("latitude BETWEEN -90 AND 90", name=op.f("report_latitude_range")),
        sa.CheckConstraint("longitude BETWEEN -180 AND 180", name=op.f("report_longitude_range")),
        sa.PrimaryKeyConstraint("report_id", name=op.f("report_pkey")),
        schema="wadati",
        comment="One source's record of one earthquake.",
    )
    op.create_index(op.f("report_source_id_idx"), "report", ["source_id"], unique=False, schema="wadati")
    op.create_index(op.f("report_time_idx"), "report", ["time"], unique=False, schema="wadati")
    op.create_table(
        "retired_event",
        sa.Column(
            "event_id", sa.BigInteger(), autoincrement=False, nullable=False, comment="The retired id."
        ),
        sa.Column(
            "successor_id",
            sa.BigInteger(),
            nullable=False,
            comment="The event it became part of, which may be retired too.",
        ),
        sa.PrimaryKeyConstraint("event_id", name=op.f("retired_event_pkey")),
        schema="wadati",
        comment="An event id that a merge took out of use.",
    )
    op.create_table(
        "scale",
        sa.Column(
            "name", sa.Text(), autoincrement=False, nullable=False, comment="Such as mbIN. Case matters."
        ),
        sa.Column("description", sa.Text(), server_default="", nullable=False, comment="What it is."),
        sa.Column(
            "is_builtin",
            sa.Boolean(),
            server_default="false",
            nullable=False,
            comment="Ships with Wadati; an upgrade restores it.",
        ),
        sa.PrimaryKeyConstraint("name", name=op.f("scale_pkey")),
        schema="wadati",
        comment="Magnitudes that measure the same thing. Each scale votes once.",
    )
    op.create_table(
        "source",
        sa.Column(
            "source_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="Rises with each load.",
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The file's path when it was loaded."),
        sa.Column("checksum", sa.Text(), nullable=False, comment="SHA-256 of the decompressed content."),
        sa.Column("format", sa.Text(), nullable=False, comment="The format it was read as."),
        sa.Column(
            "options",
            postgresql.JSONB(none_as_null=True, astext_type=sa.Text()),
            nullable=False,
            comment="The reading options that were given.",
        ),
        sa.Column(
            "loaded_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it was loaded.",
        ),
        sa.Column(
            "loaded_by",
            sa.Text(),
            server_default=sa.text("CURRENT_USER"),
            nullable=False,
            comment="The role that loaded it.",
        ),
        sa.Column(
            "n_reports",
            sa.Integer(),
            server_default="0",
            nullable=False,
            comment="Reports stored: one per earthquake in the file.",
        ),
        sa.Column("n_origins", sa.Integer(), server_default="0", nullable=False, comment="Origins stored."),
        sa.Column(
            "n_magnitudes", sa.Integer(), server_default="0", nullable=False, comment="Magnitudes stored."
        ),
        sa.Column(
            "n_moments", sa.Integer(), server_default="0", nullable=False, comment="Seismic moments stored."
        ),
        sa.Column(
            "n_refused",
            sa.Integer(),
            server_default="0",
            nullable=False,
            comment="Bad records set aside by --skip-bad.",
        ),
        sa.Column(
            "warnings",
            postgresql.JSONB(astext_type=sa.Text()),
            server_default="[]",
            nullable=False,
            comment="Oddities, each with its count and first line.",
        ),
        sa.PrimaryKeyConstraint("source_id", name=op.f("source_pkey")),
        schema="wadati",
        comment="One loaded file.",
    )
    op.create_index(op.f("source_checksum_idx"), "source", ["checksum"], unique=False, schema="wadati")
    op.create_table(
        "unloaded_report",
        sa.Column(
            "unloaded_id", sa.BigInteger(), sa.Identity(always=False), nullable=False, comment="Internal key."
        ),
        sa.Column("home_event_id", sa.BigInteger(), nullable=False, comment="The id it had."),
        sa.Column("catalogue", sa.Text(), nullable=False, comment="The report's catalogue."),
        sa.Column("product", sa.Text(), nullable=False, comment="The report's product."),
        sa.Column("agency_event_id", sa.Text(), nullable=True, comment="The report's own event id."),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False, comment="The report's time."),
        sa.Column("latitude", sa.Double(), nullable=True, comment="The report's latitude."),
        sa.Column("longitude", sa.Double(), nullable=True, comment="The report's longitude."),
        sa.Column(
            "line",
            sa.Integer(),
            nullable=False,
            comment="The report's line, which tells identical records apart.",
        ),
        sa.PrimaryKeyConstraint("unloaded_id", name=op.f("unloaded_report_pkey")),
        schema="wadati",
        comment="The event id of an unloaded report, kept in case it is loaded again.",
    )
    op.create_index(
        op.f("unloaded_report_agency_event_id_idx"),
        "unloaded_report",
        ["agency_event_id"],
        unique=False,
        schema="wadati",
    )
    op.create_index(
        op.f("unloaded_report_time_idx"), "unloaded_report", ["time"], unique=False, schema="wadati"
    )
    op.create_table(
        "catalog_state",
        sa.Column("only_row", sa.Boolean(), server_default="true", nullable=False, comment="Always true."),
        sa.Column("recipe_id", sa.Integer(), nullable=False, comment="The active recipe."),
        sa.Column("region_set", sa.Text(), nullable=False, comment="The active region set."),
        sa.Column(
            "version",
            sa.BigInteger(),
            server_default="0",
            nullable=False,
            comment="Rises whenever the catalogue changes.",
        ),
        sa.Column(
            "last_event_id",
            sa.BigInteger(),
            server_default="0",
            nullable=False,
            comment="The highest event id given out.",
        ),
        sa.Column(
            "settings_digest",
            sa.Text(),
            nullable=False,
            comment="Of the aliases, windows and regions that the events were made with.",
        ),
        sa.Column(
            "is_stale",
            sa.Boolean(),
            server_default="false",
            nullable=False,
            comment="Those settings have changed since.",
        ),
        sa.Column(
            "science_stamp",
            sa.Uuid(),
            server_default=sa.text("gen_random_uuid()"),
            nullable=False,
            comment="Changes with any scale, relation or recipe, so that sessions can cache them.",
        ),
        sa.Column(
            "release",
            sa.Integer(),
            server_default="0",
            nullable=False,
            comment="The release that installed the functions and views.",
        ),
        sa.Column("fingerprint", sa.Text(), server_default="", nullable=False, comment="Of their source."),
        sa.CheckConstraint("only_row", name=op.f("catalog_state_one_row")),
        sa.ForeignKeyConstraint(
            ["recipe_id"], ["wadati.recipe.recipe_id"], name=op.f("catalog_state_recipe_id_fkey")
        ),
        sa.ForeignKeyConstraint(
            ["region_set"], ["wadati.region_set.name"], name=op.f("catalog_state_region_set_fkey")
        ),
        sa.PrimaryKeyConstraint("only_row", name=op.f("catalog_state_pkey")),
        schema="wadati",
        comment="One row. Whoever changes the catalogue locks it first.",
    )
    op.create_table(
        "completeness_node",
        sa.Column(
            "node_id", sa.BigInteger(), sa.Identity(always=False), nullable=False, comment="The layer's key."
        ),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The completeness run."),
        sa.Column(
            "period", sa.Text(), nullable=False, comment="The years or days covered, both ends included."
        ),
        sa.Column("longitude", sa.Double(), nullable=False, comment="The node, degrees east."),
        sa.Column("latitude", sa.Double(), nullable=False, comment="The node, degrees north."),
        sa.Column(
            "geom",
            Geometry(
                geometry_type="POLYGON",
                srid=4326,
                dimension=2,
                spatial_index=False,
                from_text="ST_GeomFromEWKT",
                name="geometry",
                nullable=False,
            ),
            nullable=False,
            comment="The grid cell around the node.",
        ),
        sa.Column(
            "mc",
            sa.Double(),
            nullable=True,
            comment="Magnitude of completeness; with a bootstrap, the mean of the replicates.",
        ),
        sa.Column(
            "mc_sigma", sa.Double(), nullable=True, comment="Standard deviation of mc over the replicates."
        ),
        sa.Column(
            "b", sa.Double(), nullable=True, comment="The b-value; null where too few events reach Mc."
        ),
        sa.Column("b_sigma", sa.Double(), nullable=True, comment="Standard deviation of b."),
        sa.Column(
            "a",
            sa.Double(),
            nullable=True,
            comment="The a of log10 N = a - b M, for the sample's whole span of time.",
        ),
        sa.Column("n", sa.Integer(), nullable=True, comment="Events at or above the sample's Mc."),
        sa.Column("a_sigma", sa.Double(), nullable=True, comment="Standard deviation of a."),
        sa.Column("n_total", sa.Integer(), nullable=False, comment="Events in the sample, of any magnitude."),
        sa.ForeignKeyConstraint(
            ["run_id"],
            ["wadati.completeness_run.run_id"],
            name=op.f("completeness_node_run_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("node_id", name=op.f("completeness_node_pkey")),
        schema="wadati",
        comment="Mc and b from the events around one grid node in one period.",
    )
    op.create_index(
        op.f("completeness_node_geom_idx"),
        "completeness_node",
        ["geom"],
        unique=False,
        schema="wadati",
        postgresql_using="gist",
    )
    op.create_index(
        op.f("completeness_node_run_id_idx"), "completeness_node", ["run_id"], unique=False, schema="wadati"
    )
    op.create_table(
        "completeness_period",
        sa.Column(
            "run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The completeness run."
        ),
        sa.Column(
            "first_year",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="The period's first year.",
        ),
        sa.Column("last_year", sa.Integer(), nullable=False, comment="The period's last year."),
        sa.Column("mc", sa.Double(), nullable=False, comment="The suggested magnitude of completeness."),
        sa.Column(
            "b", sa.Double(), nullable=True, comment="The b-value of the period's events at or above mc."
        ),
        sa.Column(
            "b_sigma", sa.Double(), nullable=True, comment="Standard deviation of b, after Shi and Bolt."
        ),
        sa.Column("n", sa.Integer(), nullable=True, comment="The period's events at or above mc."),
        sa.ForeignKeyConstraint(
            ["run_id"],
            ["wadati.completeness_run.run_id"],
            name=op.f("completeness_period_run_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("run_id", "first_year", name=op.f("completeness_period_pkey")),
        schema="wadati",
        comment="A suggested period of nearly constant Mc.",
    )
    op.create_table(
        "completeness_window",
        sa.Column(
            "run_id", sa.Integer(), autoincrement=False, nullable=False, comment="The completeness run."
        ),
        sa.Column(
            "window_number",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="Order in time, from 1.",
        ),
        sa.Column(
            "start_time",
            sa.DateTime(timezone=True),
            nullable=False,
            comment="Time of the window's first event.",
        ),
        sa.Column(
            "time", sa.DateTime(timezone=True), nullable=False, comment="Time of the window's middle event."
        ),
        sa.Column(
            "end_time", sa.DateTime(timezone=True), nullable=False, comment="Time of the window's last event."
        ),
        sa.Column(
            "mc",
            sa.Double(),
            nullable=True,
            comment="Magnitude of completeness; with a bootstrap, the mean of the replicates.",
        ),
        sa.Column(
            "mc_sigma", sa.Double(), nullable=True, comment="Standard deviation of mc over the replicates."
        ),
        sa.Column(
            "b", sa.Double(), nullable=True, comment="The b-value; null where too few events reach Mc."
        ),
        sa.Column("b_sigma", sa.Double(), nullable=True, comment="Standard deviation of b."),
        sa.Column(
            "a",
            sa.Double(),
            nullable=True,
            comment="The a of log10 N = a - b M, for the sample's whole span of time.",
        ),
        sa.Column("n", sa.Integer(), nullable=True, comment="Events at or above the sample's Mc."),
        sa.Column("a_sigma", sa.Double(), nullable=True, comment="Standard deviation of a."),
        sa.Column("n_total", sa.Integer(), nullable=False, comment="Events in the sample, of any magnitude."),
        sa.ForeignKeyConstraint(
            ["run_id"],
            ["wadati.completeness_run.run_id"],
            name=op.f("completeness_window_run_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("run_id", "window_number", name=op.f("completeness_window_pkey")),
        schema="wadati",
        comment="Mc and b in one moving window of events.",
    )
    op.create_table(
        "decision_report",
        sa.Column("decision_id", sa.Integer(), autoincrement=False, nullable=False, comment="The decision."),
        sa.Column(
            "position",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="Order within the decision.",
        ),
        sa.Column(
            "side",
            sa.Integer(),
            nullable=False,
            comment="1 or 2: two merged events, a split's parts, or false and spared.",
        ),
        sa.Column("catalogue", sa.Text(), nullable=False, comment="The report's catalogue."),
        sa.Column("product", sa.Text(), nullable=False, comment="The report's product."),
        sa.Column("agency_event_id", sa.Text(), nullable=True, comment="The report's own event id."),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False, comment="The report's time."),
        sa.Column("latitude", sa.Double(), nullable=True, comment="The report's latitude."),
        sa.Column("longitude", sa.Double(), nullable=True, comment="The report's longitude."),
        sa.Column(
            "line",
            sa.Integer(),
            nullable=False,
            comment="The report's line, which tells identical records apart.",
        ),
        sa.ForeignKeyConstraint(
            ["decision_id"],
            ["wadati.decision.decision_id"],
            name=op.f("decision_report_decision_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("decision_id", "position", name=op.f("decision_report_pkey")),
        schema="wadati",
        comment="A report that a decision is about.",
    )
    op.create_table(
        "recipe_build",
        sa.Column("recipe_id", sa.Integer(), autoincrement=False, nullable=False, comment="The recipe."),
        sa.Column(
            "definition",
            postgresql.JSONB(none_as_null=True, astext_type=sa.Text()),
            nullable=False,
            comment="Everything that the results were computed from.",
        ),
        sa.Column("is_stale", sa.Boolean(), nullable=False, comment="The recipe has changed since."),
        sa.ForeignKeyConstraint(
            ["recipe_id"],
            ["wadati.recipe.recipe_id"],
            name=op.f("recipe_build_recipe_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("recipe_id", name=op.f("recipe_build_pkey")),
        schema="wadati",
        comment="A recipe whose results are stored and kept up to date.",
    )
    op.create_table(
        "recipe_direct",
        sa.Column("recipe_id", sa.Integer(), autoincrement=False, nullable=False, comment="The recipe."),
        sa.Column("rank", sa.Integer(), autoincrement=False, nullable=False, comment="Order of preference."),
        sa.Column("scale", sa.Text(), nullable=False, comment="The scale."),
        sa.Column(
            "below",
            sa.Double(),
            nullable=True,
            comment="If given, it holds this rank only for values below this.",
        ),
        sa.ForeignKeyConstraint(
            ["recipe_id"],
            ["wadati.recipe.recipe_id"],
            name=op.f("recipe_direct_recipe_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(["scale"], ["wadati.scale.name"], name=op.f("recipe_direct_scale_fkey")),
        sa.PrimaryKeyConstraint("recipe_id", "rank", name=op.f("recipe_direct_pkey")),
        schema="wadati",
        comment="A scale that a recipe takes as direct Mw.",
    )
    op.create_table(
        "refused_record",
        sa.Column("source_id", sa.Integer(), autoincrement=False, nullable=False, comment="The file."),
        sa.Column(
            "position",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="Order among the file's bad records.",
        ),
        sa.Column("line", sa.Integer(), nullable=False, comment="Line in the file."),
        sa.Column("field", sa.Text(), nullable=False, comment="The field that could not be read."),
        sa.Column("value", sa.Text(), nullable=False, comment="What stood in that field."),
        sa.Column("reason", sa.Text(), nullable=False, comment="Why it was refused."),
        sa.Column("record", sa.Text(), nullable=False, comment="The record as it stands in the file."),
        sa.ForeignKeyConstraint(
            ["source_id"],
            ["wadati.source.source_id"],
            name=op.f("refused_record_source_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("source_id", "position", name=op.f("refused_record_pkey")),
        schema="wadati",
        comment="A bad record that --skip-bad set aside.",
    )
    op.create_table(
        "region",
        sa.Column(
            "region_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="A point on a shared edge goes to the lower id.",
        ),
        sa.Column("region_set", sa.Text(), nullable=False, comment="The set."),
        sa.Column("name", sa.Text(), nullable=False, comment="The region's name."),
        sa.Column(
            "geom",
            Geometry(
                geometry_type="MULTIPOLYGON",
                srid=4326,
                dimension=2,
                spatial_index=False,
                from_text="ST_GeomFromEWKT",
                name="geometry",
                nullable=False,
            ),
            nullable=False,
            comment="Its outline, cut at 180 degrees.",
        ),
        sa.ForeignKeyConstraint(
            ["region_set"],
            ["wadati.region_set.name"],
            name=op.f("region_region_set_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("region_id", name=op.f("region_pkey")),
        sa.UniqueConstraint("region_set", "name", name=op.f("region_region_set_name_key")),
        schema="wadati",
        comment="One polygon of a region set.",
    )
    op.create_index(
        op.f("region_geom_idx"), "region", ["geom"], unique=False, schema="wadati", postgresql_using="gist"
    )
    op.create_table(
        "relation",
        sa.Column(
            "name", sa.Text(), autoincrement=False, nullable=False, comment="Such as tsampas2016/mbIN."
        ),
        sa.Column(
            "recipe_id",
            sa.Integer(),
            nullable=True,
            comment="The recipe whose file defines it; null for a saved fit.",
        ),
        sa.Column("from_scale", sa.Text(), nullable=False, comment="The scale it converts."),
        sa.Column(
            "to_scale",
            sa.Text(),
            server_default="Mw",
            nullable=False,
            comment="Mw, or the scale it converts to.",
        ),
        sa.Column(
            "form",
            sa.Text(),
            server_default="polynomial",
            nullable=False,
            comment="polynomial, two_segment or exponential.",
        ),
        sa.Column(
            "coefficients",
            sa.ARRAY(sa.Double()),
            nullable=False,
            comment="polynomial: a0, b1, b2, ...; two_segment: a, lower slope, break, upper slope; exponential: a, b, c of exp(a + b M) + c.",
        ),
        sa.Column(
            "inverted",
            sa.Boolean(),
            server_default="false",
            nullable=False,
            comment="The line and its sigma are given the other way round, as printed.",
        ),
        sa.Column("sigma", sa.Double(), nullable=False, comment="Standard deviation of the relation."),
        sa.Column(
            "magnitude_range",
            postgresql.NUMRANGE(),
            nullable=False,
            comment="Values of from_scale that it holds for.",
        ),
        sa.Column(
            "depth_range",
            postgresql.NUMRANGE(),
            server_default="(,)",
            nullable=False,
            comment="Depths in km that it holds for.",
        ),
        sa.Column("citation", sa.Text(), server_default="", nullable=False, comment="Where it comes from."),
        sa.Column(
            "flag",
            sa.Text(),
            nullable=True,
            comment="A caution that goes into the mw_note of events that it rates.",
        ),
        sa.Column(
            "sample",
            postgresql.JSONB(none_as_null=True, astext_type=sa.Text()),
            nullable=True,
            comment="For a saved fit: the sample and method.",
        ),
        sa.CheckConstraint(
            "CASE form WHEN 'two_segment' THEN cardinality(coefficients) = 4 WHEN 'exponential' THEN cardinality(coefficients) = 3 ELSE cardinality(coefficients) >= 2 END AND (1e9 > ALL (coefficients) AND -1e9 < ALL (coefficients)) IS TRUE",
            name=op.f("relation_coefficients_fit_form"),
        ),
        sa.CheckConstraint(
            "NOT inverted OR form = 'polynomial' AND cardinality(coefficients) = 2 AND coefficients[2] <> 0",
            name=op.f("relation_only_lines_invert"),
        ),
        sa.CheckConstraint(
            "form IN ('polynomial', 'two_segment', 'exponential')", name=op.f("relation_form_known")
        ),
        sa.CheckConstraint(
            "NOT isempty(magnitude_range) AND NOT isempty(depth_range)",
            name=op.f("relation_ranges_not_empty"),
        ),
        sa.CheckConstraint("sigma > 0 AND sigma < 100", name=op.f("relation_sigma_range")),
        sa.ForeignKeyConstraint(["from_scale"], ["wadati.scale.name"], name=op.f("relation_from_scale_fkey")),
        sa.ForeignKeyConstraint(
            ["recipe_id"], ["wadati.recipe.recipe_id"], name=op.f("relation_recipe_id_fkey")
        ),
        sa.PrimaryKeyConstraint("name", name=op.f("relation_pkey")),
        schema="wadati",
        comment="A conversion from one scale to Mw, or to another scale.",
    )
    op.create_table(
        "scale_member",
        sa.Column("scale", sa.Text(), autoincrement=False, nullable=False, comment="The scale."),
        sa.Column(
            "rank",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="Order of preference: the lowest present is taken.",
        ),
        sa.Column("agency", sa.Text(), nullable=False, comment="Agency code, or * for any agency."),
        sa.Column(
            "mag_type",
            sa.Text(),
            nullable=False,
            comment="Magnitude type; (moment) stands for Mw from a reported moment.",
        ),
        sa.Column(
            "catalogue", sa.Text(), nullable=True, comment="If given, only reports of this catalogue count."
        ),
        sa.ForeignKeyConstraint(
            ["scale"], ["wadati.scale.name"], name=op.f("scale_member_scale_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("scale", "rank", name=op.f("scale_member_pkey")),
        schema="wadati",
        comment="An agency and magnitude type that belongs to a scale.",
    )
    op.create_table(
        "recipe_relation",
        sa.Column("recipe_id", sa.Integer(), autoincrement=False, nullable=False, comment="The recipe."),
        sa.Column(
            "set_number",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="A later set is used only where the earlier ones give no vote.",
        ),
        sa.Column(
            "position", sa.Integer(), autoincrement=False, nullable=False, comment="Order within the set."
        ),
        sa.Column("relation", sa.Text(), nullable=False, comment="The relation."),
        sa.Column(
            "depth_range",
            postgresql.NUMRANGE(),
            server_default="(,)",
            nullable=False,
            comment="The set's own depth limits, km.",
        ),
        sa.ForeignKeyConstraint(
            ["recipe_id"],
            ["wadati.recipe.recipe_id"],
            name=op.f("recipe_relation_recipe_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["relation"],
            ["wadati.relation.name"],
            name=op.f("recipe_relation_relation_fkey"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("recipe_id", "set_number", "position", name=op.f("recipe_relation_pkey")),
        schema="wadati",
        comment="A relation that a recipe applies.",
    )
