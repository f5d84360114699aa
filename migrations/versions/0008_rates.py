"""A second b-value on the map."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    for name, comment in {
        "b_unbiased": "A b-value that small samples do not bias, from the node's larger events; null in runs of release 1.",
        "b_unbiased_sigma": "Standard deviation of b_unbiased.",
    }.items():
        op.add_column("completeness_node", sa.Column(name, sa.Double(), comment=comment), schema="wadati")
