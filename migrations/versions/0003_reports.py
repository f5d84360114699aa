"""What sources say of their reports: precision, preference, and the reader that read them."""

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    pass
