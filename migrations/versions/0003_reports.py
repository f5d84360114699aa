"""What sources say of their reports: precision, preference, and the reader that read them."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    comment = "A digest of the readers that read it; null for release 1's."
    op.add_column("source", sa.Column("reader_version", sa.Text(), comment=comment), schema="wadati")
