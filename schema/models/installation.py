"""What the installer keeps for the next upgrade."""

from sqlalchemy.orm import Mapped

from wadati.schema.models.base import Base, key


class InstalledObject(Base):
    __tablename__ = "installed_object"
    __table_args__ = ({"comment": "What Wadati installed in this schema. An upgrade drops nothing else."},)

    kind: Mapped[str] = key("table, view or routine.")
    signature: Mapped[str] = key("Its name, with a routine's argument types.")
