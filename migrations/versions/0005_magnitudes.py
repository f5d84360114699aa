"""Where each Mw came from."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column(
        "rating",
        sa.Column("miss", sa.Text, comment="Internal: why there is no Mw, as a code."),
        schema="wadati",
    )
    op.alter_column(
        "relation",
        "flag",
        comment="A caution that goes into the mw_note of the events that it converts.",
        schema="wadati",
    )
