"""What sources say of their reports: precision, preference, and the reader that read them."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


_PRECISION = "year, month, day, hour, minute or second. The time is the start of that period."
_INFERRED = "depth_fixed is our inference: the file has no flag, and the depth is a usual default."
# Table, column, default, comment.
_COLUMNS = (
    ("report", "time_precision", "second", _PRECISION),
    ("report", "is_provisional", "false", "A quick solution, which never replaces a final one."),
    ("report", "is_withdrawn", "false", "Its agency has deleted the event."),
    ("origin", "time_precision", "second", _PRECISION),
    ("origin", "is_rejected", "false", "The source itself rejects it."),
    (
        "origin",
        "depth_fixed_inferred",
        "false",
        "Our inference, where the file has no flag: the depth is a usual default.",
    ),
    ("magnitude", "is_preferred", "false", "The source marks it as the event's magnitude."),
    ("magnitude", "is_rejected", "false", "The source itself rejects it, so it never votes."),
    ("event", "time_precision", "second", _PRECISION),
    ("event", "is_withdrawn", "false", "Its agencies have deleted all its reports. It then counts as false."),
    ("event", "depth_fixed_inferred", "false", _INFERRED),
    ("rating", "depth_fixed_inferred", "false", _INFERRED),
)

# Release 1 stored an unknown hour as midnight and an unknown day as the first. What a file's times have in
# common shows most of those; `load --reread` gives the rest.
_GUESS_PRECISION = """
    WITH clock AS (
        SELECT report_id, source_id, t, t = date_trunc('minute', t) AS on_minute,
               t::time = '00:00' AS at_midnight,
               t < CASE product WHEN 'table' THEN date '1900-01-01' ELSE date '1964-01-01' END AS is_old
        FROM wadati.report, LATERAL (SELECT time AT TIME ZONE 'UTC') AS utc (t)
        WHERE product IN ('table', 'centennial')
    ), share AS (
        SELECT source_id, avg(on_minute::integer) AS minutes, avg(at_midnight::integer) AS midnights,
               avg((extract(day FROM t) = 1)::integer) FILTER (WHERE at_midnight) AS firsts
        FROM clock GROUP BY source_id
    )
    UPDATE wadati.report r SET time_precision = guess
    FROM clock JOIN share USING (source_id), LATERAL (SELECT CASE
        WHEN at_midnight AND (midnights > 0.01 OR is_old) THEN CASE
            WHEN extract(day FROM t) > 1 OR firsts < 0.1 THEN 'day'
            WHEN extract(month FROM t) > 1 THEN 'month' ELSE 'year' END
        WHEN on_minute AND (minutes > 0.9 OR is_old) THEN 'minute' END) AS guessed (guess)
    WHERE r.report_id = clock.report_id AND guess IS NOT NULL;

    UPDATE wadati.origin o SET time_precision = r.time_precision FROM wadati.report r
    WHERE r.report_id = o.report_id AND r.time_precision <> 'second';
"""
_FLAG_THE_REST = """
    UPDATE wadati.report SET is_withdrawn = true
    WHERE NOT is_earthquake AND event_type ~* 'deleted|duplicate|not.existing|false|fake';

    UPDATE wadati.origin o SET depth_fixed_inferred = true FROM wadati.report r
    WHERE r.report_id = o.report_id AND o.depth_km IN (0, 5, 10, 15, 33, 35) AND NOT o.depth_fixed
      AND o.pp_depth_km IS DISTINCT FROM o.depth_km
      AND r.product NOT IN ('isf', 'isc-csv', 'hdf', 'centennial', 'jma')
      AND NOT (r.product IN ('ndk', 'rcmt') AND o.is_centroid)
      AND r.source_id NOT IN (SELECT source_id FROM wadati.report JOIN wadati.origin USING (report_id)
                              WHERE depth_fixed AND product = 'table');
"""


def upgrade() -> None:
    comment = "A digest of the readers that read it; null for release 1's."
    op.add_column("source", sa.Column("reader_version", sa.Text(), comment=comment), schema="wadati")
    for table, name, default, comment in _COLUMNS:
        kind = sa.Boolean() if default == "false" else sa.Text()
        column = sa.Column(name, kind, nullable=False, server_default=default, comment=comment)
        op.add_column(table, column, schema="wadati")
    comment = "An operator ruled that it never happened, or it is withdrawn."
    op.alter_column("event", "is_false", comment=comment, schema="wadati")
    op.create_table(
        "mechanism",
        sa.Column("report_id", sa.BigInteger(), nullable=False, comment="The report."),
        sa.Column("position", sa.Integer(), nullable=False, comment="Order within the report, from 0."),
        sa.Column("line", sa.Integer(), nullable=False, comment="Line in the file."),
        sa.Column("agency", sa.Text(), nullable=False, comment="The author's code, as reported."),
        sa.Column("strike_deg", sa.Double(), nullable=False, comment="Strike of the first nodal plane."),
        sa.Column("dip_deg", sa.Double(), nullable=False, comment="Its dip."),
        sa.Column("rake_deg", sa.Double(), nullable=True, comment="Its rake, -180 to 180."),
        sa.Column("strike2_deg", sa.Double(), nullable=True, comment="Strike of the second nodal plane."),
        sa.Column("dip2_deg", sa.Double(), nullable=True, comment="The second plane's dip."),
        sa.Column("rake2_deg", sa.Double(), nullable=True, comment="The second plane's rake."),
        sa.PrimaryKeyConstraint("report_id", "position", name=op.f("mechanism_pkey")),
        schema="wadati",
        comment="One agency's nodal planes, as reported.",
    )
    op.get_bind().exec_driver_sql(_GUESS_PRECISION + _FLAG_THE_REST)
