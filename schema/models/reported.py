"""What the files said. These rows are written by COPY and never edited.

The large tables have no foreign keys, whose row-by-row checks more than double the time of a COPY.
A report and its parts are written, and deleted, in one transaction.
"""

from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, CheckConstraint, ForeignKey, Identity, Index, func, text
from sqlalchemy.orm import Mapped

from wadati.schema import limits
from wadati.schema.models.base import Base, between, column, key, not_negative, on_the_globe, one_of


class Source(Base):
    __tablename__ = "source"
    __table_args__ = ({"comment": "One loaded file."},)

    source_id: Mapped[int] = column("Rises with each load.", Identity(), primary_key=True)
    name: Mapped[str] = column("The file's path when it was loaded.")
    checksum: Mapped[str] = column("SHA-256 of the decompressed content.", index=True)
    format: Mapped[str] = column("The format it was read as.")
    options: Mapped[dict[str, Any]] = column("The reading options that were given.")
    loaded_at: Mapped[datetime] = column("When it was loaded.", server_default=func.now())
    loaded_by: Mapped[str] = column("The role that loaded it.", server_default=text("CURRENT_USER"))
    n_reports: Mapped[int] = column("Reports stored: one per earthquake in the file.", server_default="0")
    n_origins: Mapped[int] = column("Origins stored.", server_default="0")
    n_magnitudes: Mapped[int] = column("Magnitudes stored.", server_default="0")
    n_moments: Mapped[int] = column("Seismic moments stored.", server_default="0")
    n_refused: Mapped[int] = column("Bad records set aside by --skip-bad.", server_default="0")
    warnings: Mapped[list[Any]] = column("Oddities, each with its count and first line.", server_default="[]")
    reader_version: Mapped[str | None] = column("A digest of the readers that read it; null for release 1's.")


class RefusedRecord(Base):
    __tablename__ = "refused_record"
    __table_args__ = ({"comment": "A bad record that --skip-bad set aside."},)

    source_id: Mapped[int] = key("The file.", ForeignKey(Source.source_id, ondelete="CASCADE"))
    position: Mapped[int] = key("Order among the file's bad records.")
    line: Mapped[int] = column("Line in the file.")
    field: Mapped[str] = column("The field that could not be read.")
    value: Mapped[str] = column("What stood in that field.")
    reason: Mapped[str] = column("Why it was refused.")
    record: Mapped[str] = column("The record as it stands in the file.")


class Report(Base):
    __tablename__ = "report"
    __table_args__ = (
        *on_the_globe(),
        Index(None, "time_precision", "time", postgresql_where=text("time_precision <> 'second'")),
        {"comment": "One source's record of one earthquake."},
    )

    report_id: Mapped[int] = key("Identifies the report while its source is loaded.", BigInteger)
    source_id: Mapped[int] = column("The file.", index=True)
    line: Mapped[int] = column("Line in the file.")
    catalogue: Mapped[str] = column("Whose list of earthquakes the report is from.")
    product: Mapped[str] = column("Which of that catalogue's products. A report replaces only its own kind.")
    agency_event_id: Mapped[str | None] = column("The report's own event id.")
    time: Mapped[datetime] = column("Time of the origin by which reports are matched.", index=True)
    latitude: Mapped[float | None] = column("Latitude of that origin, degrees north.")
    longitude: Mapped[float | None] = column("Longitude of that origin, degrees east.")
    place: Mapped[str | None] = column("The place name, as reported.")
    event_type: Mapped[str | None] = column("Earthquake, quarry blast, ..., as reported.")
    is_earthquake: Mapped[bool] = column("False where the type names something else.")
    updated: Mapped[datetime | None] = column("When the agency last revised the report.")
    time_precision: Mapped[str] = column(
        "year, month, day, hour, minute or second. The time is the start of that period.",
        server_default="second",
    )
    is_provisional: Mapped[bool] = column(
        "A quick solution, which never replaces a final one.", server_default="false"
    )
    is_withdrawn: Mapped[bool] = column("Its agency has deleted the event.", server_default="false")


class PartOfReport:
    report_id: Mapped[int] = column("The report.", BigInteger, primary_key=True, sort_order=-3)
    position: Mapped[int] = column("Order within the report, from 0.", primary_key=True, sort_order=-2)


class Measurement(PartOfReport):
    line: Mapped[int] = column("Line in the file.", sort_order=-1)
    agency: Mapped[str] = column("The author's code, as reported.", sort_order=-1)


class Identifier(PartOfReport, Base):
    __tablename__ = "identifier"
    __table_args__ = (
        Index(None, "agency_event_id", "time"),
        {"comment": "An event id that a report carries."},
    )

    time: Mapped[datetime] = column("The report's time: an id links only reports that are close in time.")
    issuer: Mapped[str] = column("Who issued the id. Equal ids from two issuers are unrelated.")
    agency_event_id: Mapped[str] = column("The id, as reported.")


class Origin(Measurement, Base):
    __tablename__ = "origin"
    __table_args__ = (
        *on_the_globe(),
        between("depth_km", limits.DEPTH_KM),
        between("pp_depth_km", limits.DEPTH_KM),
        not_negative(*limits.ORIGIN_STATISTICS),
        {"comment": "One agency's hypocentre or centroid, with its depths."},
    )

    time: Mapped[datetime] = column("Origin time.")
    latitude: Mapped[float | None] = column("Degrees north.")
    longitude: Mapped[float | None] = column("Degrees east, -180 to 180.")
    depth_km: Mapped[float | None] = column("Depth, positive down.")
    depth_fixed: Mapped[bool] = column("The depth was set, not solved for.")
    depth_error_km: Mapped[float | None] = column("Reported uncertainty of the depth.")
    pp_depth_km: Mapped[float | None] = column("Depth from depth phases (pP).")
    pp_depth_error_km: Mapped[float | None] = column("Reported uncertainty of the pP depth.")
    is_centroid: Mapped[bool] = column("The file marks it as a centroid.")
    is_preferred: Mapped[bool] = column("The report's prime or preferred origin.")
    agency_origin_id: Mapped[str | None] = column("The origin's id, as reported.")
    time_error_s: Mapped[float | None] = column("Reported uncertainty of the time.")
    rms_s: Mapped[float | None] = column("RMS travel-time residual.")
    semi_major_km: Mapped[float | None] = column("Semi-major axis of the error ellipse.")
    semi_minor_km: Mapped[float | None] = column("Semi-minor axis of the error ellipse.")
    ellipse_strike_deg: Mapped[float | None] = column("Azimuth of the major axis.")
    n_phases: Mapped[int | None] = column("Defining phases.")
    n_stations: Mapped[int | None] = column("Defining stations.")
    gap_deg: Mapped[float | None] = column("Largest azimuthal gap.")
    mode: Mapped[str | None] = column("Automatic, manual, ..., as reported.")
    time_precision: Mapped[str] = column(
        "year, month, day, hour, minute or second. The time is the start of that period.",
        server_default="second",
    )
    is_rejected: Mapped[bool] = column("The source itself rejects it.", server_default="false")
    depth_fixed_inferred: Mapped[bool] = column(
        "Our inference, where the file has no flag: the depth is a usual default.", server_default="false"
    )


class Magnitude(Measurement, Base):
    __tablename__ = "magnitude"
    __table_args__ = (
        between("value", limits.MAGNITUDE),
        not_negative("error", "n_stations"),
        one_of("bound", "<", ">"),
        {"comment": "One agency's magnitude."},
    )

    mag_type: Mapped[str] = column("The type, as reported. Case matters: mb is not mB.")
    value: Mapped[float] = column("The magnitude, as reported.")
    error: Mapped[float | None] = column("Its reported uncertainty.")
    n_stations: Mapped[int | None] = column("Stations behind it.")
    agency_origin_id: Mapped[str | None] = column("The origin it belongs to, as reported.")
    bound: Mapped[str | None] = column("< or > where the value is only a limit. A limit never votes.")
    is_preferred: Mapped[bool] = column(
        "The source marks it as the event's magnitude.", server_default="false"
    )
    is_rejected: Mapped[bool] = column(
        "The source itself rejects it, so it never votes.", server_default="false"
    )


class Moment(Measurement, Base):
    __tablename__ = "moment"
    __table_args__ = (
        between("m0_nm", limits.MOMENT_NM),
        CheckConstraint(
            "greatest(abs(mrr_nm), abs(mtt_nm), abs(mpp_nm), abs(mrt_nm), abs(mrp_nm), abs(mtp_nm)) < 1e300",
            name="finite_tensor",
        ),
        {"comment": "One agency's seismic moment, with its tensor (r up, t south, p east) where given."},
    )

    m0_nm: Mapped[float] = column("Scalar moment, N m.")
    mrr_nm: Mapped[float | None] = column("Tensor element, N m.")
    mtt_nm: Mapped[float | None] = column("Tensor element, N m.")
    mpp_nm: Mapped[float | None] = column("Tensor element, N m.")
    mrt_nm: Mapped[float | None] = column("Tensor element, N m.")
    mrp_nm: Mapped[float | None] = column("Tensor element, N m.")
    mtp_nm: Mapped[float | None] = column("Tensor element, N m.")


class Mechanism(Measurement, Base):
    __tablename__ = "mechanism"
    __table_args__ = ({"comment": "One agency's nodal planes, as reported."},)

    strike_deg: Mapped[float] = column("Strike of the first nodal plane.")
    dip_deg: Mapped[float] = column("Its dip.")
    rake_deg: Mapped[float | None] = column("Its rake, -180 to 180.")
    strike2_deg: Mapped[float | None] = column("Strike of the second nodal plane.")
    dip2_deg: Mapped[float | None] = column("The second plane's dip.")
    rake2_deg: Mapped[float | None] = column("The second plane's rake.")
