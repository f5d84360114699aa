"""The operator's overrides."""

from datetime import datetime

from sqlalchemy import ForeignKey, Identity, func, text
from sqlalchemy.orm import Mapped

from wadati.schema.models.base import Base, column, key, one_of


class ReportDescription:
    """Names a report by its content, which outlasts an unload and a revision."""

    catalogue: Mapped[str] = column("The report's catalogue.")
    product: Mapped[str] = column("The report's product.")
    agency_event_id: Mapped[str | None] = column("The report's own event id.")
    time: Mapped[datetime] = column("The report's time.")
    latitude: Mapped[float | None] = column("The report's latitude.")
    longitude: Mapped[float | None] = column("The report's longitude.")
    line: Mapped[int] = column("The report's line, which tells identical records apart.")


class Decision(Base):
    __tablename__ = "decision"
    __table_args__ = (
        one_of("kind", "merge", "split", "false", "class"),
        {"comment": "An operator's decision on which reports are one earthquake, or none."},
    )

    decision_id: Mapped[int] = column(
        "Where two decisions conflict, the later wins.", Identity(), primary_key=True
    )
    kind: Mapped[str] = column("merge, split, false or class.")
    note: Mapped[str | None] = column("The operator's reason.")
    decided_at: Mapped[datetime] = column("When.", server_default=func.now())
    decided_by: Mapped[str] = column("By which role.", server_default=text("CURRENT_USER"))
    undone_at: Mapped[datetime | None] = column("When it was undone; null while it holds.")
    undo_note: Mapped[str | None] = column("The reason for undoing it.")


class DecisionReport(ReportDescription, Base):
    __tablename__ = "decision_report"
    __table_args__ = ({"comment": "A report that a decision is about."},)

    decision_id: Mapped[int] = key("The decision.", ForeignKey(Decision.decision_id, ondelete="CASCADE"))
    position: Mapped[int] = key("Order within the decision.")
    side: Mapped[int] = column("1 or 2: two merged events, a split's parts, or false and spared.")
