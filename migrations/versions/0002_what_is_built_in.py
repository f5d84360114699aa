"""Tell what a release installed from what a user added."""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    pass
