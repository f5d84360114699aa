"""The settings of other declustering methods."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for name, kind, default, comment in (
        (
            "method",
            sa.Text(),
            "gardner_knopoff",
            "gardner_knopoff, uhrhammer, gruenthal or nearest_neighbour.",
        ),
        ("max_days", sa.Double(), None, "The longest window, or the longest tie to a neighbour."),
        ("by_class", sa.Boolean(), "false", "Each tectonic class was kept to itself."),
        ("together", ARRAY(sa.Text()), None, "Classes that counted as one."),
        ("log_threshold", sa.Double(), None, "Nearest neighbours: the threshold, if one was given."),
        ("b_value", sa.Double(), None, "Nearest neighbours: the weight of magnitude."),
        ("fractal_dimension", sa.Double(), None, "Nearest neighbours: the power of distance."),
        ("log_thresholds", JSONB(), None, "Nearest neighbours: each class's log10 threshold."),
        ("n_examined", sa.Integer(), None, "Earthquakes that took part, listed or not."),
        ("n_without_mw", sa.Integer(), None, "Those of them that have no Mw."),
    ):
        column = sa.Column(name, kind, server_default=default, nullable=default is None, comment=comment)
        op.add_column("declustering_run", column, schema="wadati")
    op.alter_column(
        "declustering_run",
        "deep_only",
        comment="The views list deep_catalog, and not every earthquake with an Mw.",
        schema="wadati",
    )
    op.add_column(
        "cluster_member",
        sa.Column(
            "is_listed",
            sa.Boolean(),
            server_default="true",
            nullable=False,
            comment="It is in the view clusters.",
        ),
        schema="wadati",
    )
