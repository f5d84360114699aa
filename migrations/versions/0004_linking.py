"""The evidence that links reports."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

# Release 1's windows give way, unless the user changed one or let it run on into a period that they removed.
_NEW_WINDOWS = """
    UPDATE wadati.merge_window w SET seconds = new_seconds, km = 1500
    FROM (VALUES ('-infinity'::timestamptz, '1930-01-01Z'::timestamptz, 180, 600, 300),
                 ('1930-01-01Z', '1964-01-01Z', 90, 300, 240),
                 ('1964-01-01Z', NULL, 60, 100, 180)) AS old (since, until, seconds, km, new_seconds)
    WHERE (w.since, w.seconds, w.km) = (old.since, old.seconds, old.km)
      AND (old.until IS NULL OR EXISTS (
               SELECT FROM wadati.merge_window n WHERE n.since > old.since AND n.since <= old.until))
"""


def upgrade() -> None:
    for name, kind, comment in (
        ("linked_to", sa.BigInteger(), "The report that ties it to its event."),
        (
            "link_odds",
            sa.Double(),
            "For a link by proximity, log10 of the odds that the two are one earthquake.",
        ),
    ):
        op.add_column("membership", sa.Column(name, kind, comment=comment), schema="wadati")
    for name, comment in (
        ("linked_by", "What ties it to linked_to: id, proximity or decision."),
        ("catalogue", "The report's catalogue, with today's aliases applied."),
    ):
        op.alter_column("membership", name, comment=comment, schema="wadati")
    op.create_index(
        "report_time_precision_time_idx",
        "report",
        ["time_precision", "time"],
        schema="wadati",
        postgresql_where=sa.text("time_precision <> 'second'"),
    )
    op.execute(_NEW_WINDOWS)
