"""Where each Mw came from."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for name, kind, comment in (
        ("miss", sa.Text, "Internal: why there is no Mw, as a code."),
        ("mw_source", sa.Text, "The agency and type of each magnitude behind mw."),
        (
            "mw_is_expected",
            sa.Boolean,
            "True where mw is the mean that its magnitudes imply; false where it scatters about the truth.",
        ),
    ):
        op.add_column("rating", sa.Column(name, kind, comment=comment), schema="wadati")
    op.alter_column(
        "relation",
        "flag",
        comment="A caution that goes into the mw_note of the events that it converts.",
        schema="wadati",
    )
