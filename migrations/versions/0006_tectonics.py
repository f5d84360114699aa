"""Slabs, tectonic classes and mechanisms."""

import sqlalchemy as sa
from alembic import op
from geoalchemy2 import Geometry

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "event_class",
        sa.Column(
            "event_id",
            sa.BigInteger(),
            autoincrement=False,
            nullable=False,
            comment="Wadati's id. It stays the same through reloads.",
        ),
        sa.Column(
            "tectonic_class",
            sa.Text(),
            nullable=True,
            comment="crustal, interface, in_slab, outer_rise or other_deep; null where it cannot be told.",
        ),
        sa.Column(
            "slab",
            sa.Text(),
            nullable=True,
            comment="Code of the slab that it belongs to, else of the nearest one around it.",
        ),
        sa.Column(
            "slab_distance_km",
            sa.Double(),
            nullable=True,
            comment="Distance from that slab's top along the normal, positive below the top.",
        ),
        sa.Column("is_doubtful", sa.Boolean(), nullable=True, comment="Another class is plausible too."),
        sa.Column("reason", sa.Text(), nullable=False, comment="Why it has this class, or none."),
        sa.Column("depth_km", sa.Double(), nullable=True, comment="Preferred depth, positive down."),
        sa.Column(
            "depth_source", sa.Text(), nullable=True, comment="pP for a depth-phase depth, else the agency."
        ),
        sa.Column("depth_fixed", sa.Boolean(), nullable=True, comment="The depth was set, not solved for."),
        sa.PrimaryKeyConstraint("event_id", name=op.f("event_class_pkey")),
        schema="wadati",
        comment="One event's tectonic class, at the active recipe's depth. Empty without slabs.",
    )
    op.create_table(
        "event_mechanism",
        sa.Column(
            "event_id",
            sa.BigInteger(),
            autoincrement=False,
            nullable=False,
            comment="Wadati's id. It stays the same through reloads.",
        ),
        sa.Column("agency", sa.Text(), nullable=False, comment="The mechanism's author."),
        sa.Column(
            "strike1_deg",
            sa.Double(),
            nullable=False,
            comment="First nodal plane: strike, with the plane dipping to its right.",
        ),
        sa.Column(
            "dip1_deg",
            sa.Double(),
            nullable=False,
            comment="First nodal plane: dip. Of a tensor's planes it is the gentler.",
        ),
        sa.Column(
            "rake1_deg",
            sa.Double(),
            nullable=False,
            comment="First nodal plane: rake, -180 to 180; 90 is a pure thrust.",
        ),
        sa.Column("strike2_deg", sa.Double(), nullable=False, comment="Second nodal plane: strike."),
        sa.Column("dip2_deg", sa.Double(), nullable=False, comment="Second nodal plane: dip."),
        sa.Column("rake2_deg", sa.Double(), nullable=False, comment="Second nodal plane: rake."),
        sa.Column(
            "p_azimuth_deg",
            sa.Double(),
            nullable=False,
            comment="Pressure axis: azimuth, clockwise from north.",
        ),
        sa.Column(
            "p_plunge_deg", sa.Double(), nullable=False, comment="Pressure axis: plunge below the horizontal."
        ),
        sa.Column("t_azimuth_deg", sa.Double(), nullable=False, comment="Tension axis: azimuth."),
        sa.Column("t_plunge_deg", sa.Double(), nullable=False, comment="Tension axis: plunge."),
        sa.Column("b_azimuth_deg", sa.Double(), nullable=False, comment="Null axis: azimuth."),
        sa.Column("b_plunge_deg", sa.Double(), nullable=False, comment="Null axis: plunge."),
        sa.Column(
            "style",
            sa.Text(),
            nullable=False,
            comment="thrust, normal, strike_slip or oblique, from the axes' plunges.",
        ),
        sa.Column(
            "basis",
            sa.Text(),
            nullable=False,
            comment="tensor: the best double couple of a moment tensor; planes: as reported.",
        ),
        sa.PrimaryKeyConstraint("event_id", name=op.f("event_mechanism_pkey")),
        schema="wadati",
        comment="One event's preferred focal mechanism.",
    )
    op.create_table(
        "slab",
        sa.Column(
            "slab",
            sa.Text(),
            autoincrement=False,
            nullable=False,
            comment="The slab's code, as in Slab2's file names.",
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The slab's name."),
        sa.Column(
            "interface_limit_km",
            sa.Double(),
            nullable=True,
            comment="Depth at which its interface ends; if null, the threshold of that name holds.",
        ),
        sa.Column("max_depth_km", sa.Double(), nullable=False, comment="Depth of the model's deepest point."),
        sa.Column(
            "west", sa.Double(), nullable=False, comment="The model's western limit, 0 to 360 degrees east."
        ),
        sa.Column(
            "east",
            sa.Double(),
            nullable=False,
            comment="Its eastern limit, which is always greater than west.",
        ),
        sa.Column("south", sa.Double(), nullable=False, comment="Its southern limit, degrees north."),
        sa.Column("north", sa.Double(), nullable=False, comment="Its northern limit, degrees north."),
        sa.Column("source", sa.Text(), nullable=False, comment="The depth grid's path when it was loaded."),
        sa.Column(
            "loaded_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it was loaded.",
        ),
        sa.Column("checksum", sa.Text(), nullable=False, comment="SHA-256 of the grid."),
        sa.Column(
            "grid",
            sa.LargeBinary(),
            nullable=False,
            comment="Internal: depth, dip, strike and land at each node, packed.",
        ),
        sa.CheckConstraint(
            "interface_limit_km BETWEEN 0 AND 200", name=op.f("slab_interface_limit_km_range")
        ),
        sa.PrimaryKeyConstraint("slab", name=op.f("slab_pkey")),
        schema="wadati",
        comment="A model of one slab's top.",
    )
    op.create_table(
        "tectonic_threshold",
        sa.Column(
            "name",
            sa.Text(),
            autoincrement=False,
            nullable=False,
            comment="The threshold's name, which ends in its unit.",
        ),
        sa.Column("value", sa.Double(), nullable=False, comment="The value in force."),
        sa.Column("default_value", sa.Double(), nullable=False, comment="The value that ships with Wadati."),
        sa.Column("description", sa.Text(), nullable=False, comment="What it decides."),
        sa.CheckConstraint("value > 0 AND value <= 1000", name=op.f("tectonic_threshold_value_range")),
        sa.PrimaryKeyConstraint("name", name=op.f("tectonic_threshold_pkey")),
        schema="wadati",
        comment="A number in the rules that give each event its tectonic class.",
    )
    op.create_table(
        "class_decision",
        sa.Column("decision_id", sa.Integer(), autoincrement=False, nullable=False, comment="The decision."),
        sa.Column("tectonic_class", sa.Text(), nullable=False, comment="The class that the operator ruled."),
        sa.CheckConstraint(
            "tectonic_class IN ('crustal', 'interface', 'in_slab', 'outer_rise', 'other_deep')",
            name=op.f("class_decision_tectonic_class_known"),
        ),
        sa.ForeignKeyConstraint(
            ["decision_id"],
            ["wadati.decision.decision_id"],
            name=op.f("class_decision_decision_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("decision_id", name=op.f("class_decision_pkey")),
        schema="wadati",
        comment="The tectonic class that an operator's decision gives.",
    )
    op.create_table(
        "slab_contour",
        sa.Column(
            "contour_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The layer's key."
        ),
        sa.Column("slab", sa.Text(), nullable=False, comment="The slab's code."),
        sa.Column("depth_km", sa.Double(), nullable=False, comment="Depth of the slab's top, positive down."),
        sa.Column(
            "geom",
            Geometry(
                geometry_type="MULTILINESTRING",
                srid=4326,
                dimension=2,
                spatial_index=False,
                from_text="ST_GeomFromEWKT",
                name="geometry",
                nullable=False,
            ),
            nullable=False,
            comment="The line, cut at 180 degrees.",
        ),
        sa.ForeignKeyConstraint(
            ["slab"], ["wadati.slab.slab"], name=op.f("slab_contour_slab_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("contour_id", name=op.f("slab_contour_pkey")),
        schema="wadati",
        comment="A line of equal depth on a slab's top.",
    )
    op.create_index(
        op.f("slab_contour_geom_idx"),
        "slab_contour",
        ["geom"],
        unique=False,
        schema="wadati",
        postgresql_using="gist",
    )
    op.alter_column("decision", "kind", comment="merge, split, false or class.", schema="wadati")
    op.drop_constraint(op.f("decision_kind_known"), "decision", schema="wadati")
    op.create_check_constraint(
        op.f("decision_kind_known"),
        "decision",
        "kind IN ('merge', 'split', 'false', 'class')",
        schema="wadati",
    )
    op.create_index(
        "event_western_geom_idx",
        "event",
        [sa.text("st_shiftlongitude(geom)")],
        schema="wadati",
        postgresql_using="gist",
        postgresql_where=sa.text("longitude < -20"),
    )
