"""What is computed from the reports, the decisions and the science."""

from datetime import datetime
from uuid import UUID

from geoalchemy2 import Geometry, WKBElement
from sqlalchemy import BigInteger, CheckConstraint, ForeignKey, Identity, Index, UniqueConstraint, func, text
from sqlalchemy.orm import Mapped

from wadati.schema.models.base import Base, column, key
from wadati.schema.models.decisions import ReportDescription
from wadati.schema.models.science import Recipe, RegionSet


class CatalogState(Base):
    __tablename__ = "catalog_state"
    __table_args__ = (
        CheckConstraint("only_row", name="one_row"),
        {"comment": "One row. Whoever changes the catalogue locks it first."},
    )

    only_row: Mapped[bool] = column("Always true.", primary_key=True, server_default="true")
    recipe_id: Mapped[int] = column("The active recipe.", ForeignKey(Recipe.recipe_id))
    region_set: Mapped[str] = column("The active region set.", ForeignKey(RegionSet.name))
    version: Mapped[int] = column("Rises whenever the catalogue changes.", BigInteger, server_default="0")
    last_event_id: Mapped[int] = column("The highest event id given out.", BigInteger, server_default="0")
    settings_digest: Mapped[str] = column(
        "Of the aliases, windows and regions that the events were made with."
    )
    is_stale: Mapped[bool] = column("Those settings have changed since.", server_default="false")
    science_stamp: Mapped[UUID] = column(
        "Changes with any scale, relation or recipe, so that sessions can cache them.",
        server_default=func.gen_random_uuid(),
    )
    release: Mapped[int] = column("The release that installed the functions and views.", server_default="0")
    fingerprint: Mapped[str] = column("Of their source.", server_default="")


class Membership(Base):
    __tablename__ = "membership"
    __table_args__ = ({"comment": "Which event a report belongs to."},)

    report_id: Mapped[int] = key("The report.", BigInteger)
    event_id: Mapped[int] = column("Its event.", BigInteger, index=True)
    home_event_id: Mapped[int] = column("The id it returns to when a merge is undone.", BigInteger)
    replaced_by: Mapped[int | None] = column(
        "The report that revises it; null while it is current.", BigInteger
    )
    precedence: Mapped[int] = column("Order among the event's reports, from 0. It breaks ties.")
    catalogue: Mapped[str] = column("The report's catalogue, with today's aliases applied.")
    linked_by: Mapped[str | None] = column("What ties it to linked_to: id, proximity or decision.")
    linked_to: Mapped[int | None] = column("The report that ties it to its event.", BigInteger)
    link_odds: Mapped[float | None] = column(
        "For a link by proximity, log10 of the odds that the two are one earthquake."
    )


class PreferredDepth:
    depth_km: Mapped[float | None] = column("Preferred depth, positive down.")
    depth_source: Mapped[str | None] = column("pP for a depth-phase depth, else the agency.")
    depth_fixed: Mapped[bool | None] = column("The depth was set, not solved for.")
    depth_fixed_inferred: Mapped[bool] = column(
        "depth_fixed is our inference: the file has no flag, and the depth is a usual default.",
        server_default="false",
    )


class Event(PreferredDepth, Base):
    __tablename__ = "event"
    __table_args__ = (
        Index(None, "geom", postgresql_using="gist"),
        # For the QGIS project, whose map shows what lies west of the mid-Atlantic to the east of 180.
        Index(
            "event_western_geom_idx",
            text("st_shiftlongitude(geom)"),
            postgresql_using="gist",
            postgresql_where=text("longitude < -20"),
        ),
        Index(None, "hypocentre", postgresql_using="gist", postgresql_where=text("hypocentre IS NOT NULL")),
        Index(None, "region", "time", postgresql_where=text("region IS NOT NULL")),
        {"comment": "One earthquake, before any recipe. Its depth follows the default order."},
    )

    event_id: Mapped[int] = key("Wadati's id. It stays the same through reloads.", BigInteger)
    agency_event_id: Mapped[str | None] = column("The id in the leading report: ISC's where there is one.")
    time: Mapped[datetime] = column("Preferred origin time.", index=True)
    longitude: Mapped[float | None] = column("Degrees east, -180 to 180.")
    latitude: Mapped[float | None] = column("Degrees north.")
    origin_agency: Mapped[str] = column("Author of the preferred time and epicentre.")
    region: Mapped[str | None] = column("Its region in the active set; null outside them all.")
    geom: Mapped[WKBElement | None] = column("The epicentre.", Geometry("POINT", 4326, spatial_index=False))
    hypocentre: Mapped[WKBElement | None] = column(
        "For deep events only. Z is height in metres, so it is negative.",
        Geometry("POINTZ", 4326, spatial_index=False),
    )
    place: Mapped[str | None] = column("Place name, from the first report that has one.")
    event_type: Mapped[str | None] = column("Type, from the first report that states one.")
    is_earthquake: Mapped[bool] = column("False for blasts and the like, which stay out of deep_catalog.")
    is_false: Mapped[bool] = column("An operator ruled that it never happened, or it is withdrawn.")
    is_withdrawn: Mapped[bool] = column(
        "Its agencies have deleted all its reports. It then counts as false.", server_default="false"
    )
    time_precision: Mapped[str] = column(
        "year, month, day, hour, minute or second. The time is the start of that period.",
        server_default="second",
    )
    packed_magnitudes: Mapped[bytes] = column(
        "Internal: a copy of its magnitudes, for building recipes quickly."
    )


class MagnitudeLabel(Base):
    __tablename__ = "magnitude_label"
    __table_args__ = (
        UniqueConstraint("catalogue", "agency", "mag_type"),
        {"comment": "What decides a magnitude's scale, under the number that packed_magnitudes uses."},
    )

    label_id: Mapped[int] = column("Internal key.", Identity(), primary_key=True)
    catalogue: Mapped[str] = column("The report's catalogue.")
    agency: Mapped[str] = column("The author's code, as reported.")
    mag_type: Mapped[str] = column("The type, as reported; (moment) for a moment.")


class Rating(PreferredDepth, Base):
    __tablename__ = "rating"
    __table_args__ = ({"comment": "One event's depth and Mw under one recipe."},)

    recipe_id: Mapped[int] = key("The recipe.")
    event_id: Mapped[int] = key("Wadati's id. It stays the same through reloads.", BigInteger)
    mw: Mapped[float | None] = column("The direct Mw where there is one, else the proxy.")
    mw_sigma: Mapped[float | None] = column("Standard deviation of mw.")
    mw_basis: Mapped[str | None] = column("direct, proxy, or null where there is no Mw.")
    mw_direct: Mapped[float | None] = column("Mw measured from the seismic moment.")
    mw_direct_scale: Mapped[str | None] = column("Whose direct Mw it is.")
    mw_proxy: Mapped[float | None] = column("Mw converted from other scales and combined.")
    mw_proxy_sigma: Mapped[float | None] = column("Standard deviation of mw_proxy.")
    n_proxies: Mapped[int] = column("Scales behind mw_proxy, outliers left out.")
    mw_note: Mapped[str | None] = column("Why there is no Mw, or a caution about the proxy.")
    miss: Mapped[str | None] = column("Internal: why there is no Mw, as a code.")
    mw_source: Mapped[str | None] = column("The agency and type of each magnitude behind mw.")
    mw_is_expected: Mapped[bool | None] = column(
        "True where mw is the mean that its magnitudes imply; false where it scatters about the truth."
    )


class RetiredEvent(Base):
    __tablename__ = "retired_event"
    __table_args__ = ({"comment": "An event id that a merge took out of use."},)

    event_id: Mapped[int] = key("The retired id.", BigInteger)
    successor_id: Mapped[int] = column("The event it became part of, which may be retired too.", BigInteger)


class UnloadedReport(ReportDescription, Base):
    __tablename__ = "unloaded_report"
    __table_args__ = (
        Index(None, "time"),
        Index(None, "agency_event_id"),
        {"comment": "The event id of an unloaded report, kept in case it is loaded again."},
    )

    unloaded_id: Mapped[int] = column("Internal key.", BigInteger, Identity(), primary_key=True)
    home_event_id: Mapped[int] = column("The id it had.", BigInteger)
