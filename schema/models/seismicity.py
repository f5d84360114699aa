"""Stored completeness runs and the stored declustering."""

from datetime import datetime
from typing import Any

from geoalchemy2 import Geometry, WKBElement
from sqlalchemy import BigInteger, ForeignKey, Identity, Index, Text, func
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import Mapped

from wadati.schema.models.base import Base, column, key, one_of


class StoredRun:
    created_at: Mapped[datetime] = column("When it was computed.", server_default=func.now())
    catalog_version: Mapped[int] = column(
        "The version of the catalogue that it was computed from.", BigInteger
    )
    recipe: Mapped[str] = column("The recipe that was active.")
    n_events: Mapped[int] = column("Events that it was computed from.")


class GutenbergRichter:
    mc: Mapped[float | None] = column(
        "Magnitude of completeness; with a bootstrap, the mean of the replicates."
    )
    mc_sigma: Mapped[float | None] = column("Standard deviation of mc over the replicates.")
    b: Mapped[float | None] = column("The b-value; null where too few events reach Mc.")
    b_sigma: Mapped[float | None] = column("Standard deviation of b.")
    a: Mapped[float | None] = column("The a of log10 N = a - b M, for the sample's whole span of time.")
    n: Mapped[int | None] = column("Events at or above the sample's Mc.")
    a_sigma: Mapped[float | None] = column("Standard deviation of a.")
    n_total: Mapped[int] = column("Events in the sample, of any magnitude.")


class DeclusteringRun(StoredRun, Base):
    __tablename__ = "declustering_run"
    __table_args__ = (
        one_of("distance", "epicentral", "hypocentral"),
        {"comment": "The stored declustering. A new one replaces it."},
    )

    declustering_id: Mapped[int] = column("Rises with each declustering.", Identity(), primary_key=True)
    distance: Mapped[str] = column("epicentral or hypocentral.")
    foreshock_fraction: Mapped[float] = column("The window before a main shock, as a share of that after it.")
    deep_only: Mapped[bool] = column("The views list deep_catalog, and not every earthquake with an Mw.")
    n_mainshocks: Mapped[int] = column("Main shocks among the events, lone events included.")
    method: Mapped[str] = column(
        "gardner_knopoff, uhrhammer, gruenthal or nearest_neighbour.", server_default="gardner_knopoff"
    )
    max_days: Mapped[float | None] = column("The longest window, or the longest tie to a neighbour.")
    by_class: Mapped[bool] = column("Each tectonic class was kept to itself.", server_default="false")
    together: Mapped[list[str] | None] = column("Classes that counted as one.", ARRAY(Text))
    log_threshold: Mapped[float | None] = column("Nearest neighbours: the threshold, if one was given.")
    b_value: Mapped[float | None] = column("Nearest neighbours: the weight of magnitude.")
    fractal_dimension: Mapped[float | None] = column("Nearest neighbours: the power of distance.")
    log_thresholds: Mapped[dict[str, Any] | None] = column(
        "Nearest neighbours: each class's log10 threshold."
    )
    n_examined: Mapped[int | None] = column("Earthquakes that took part, listed or not.")
    n_without_mw: Mapped[int | None] = column("Those of them that have no Mw.")


class ClusterMember(Base):
    __tablename__ = "cluster_member"
    __table_args__ = (
        {"comment": "Each event's cluster. Read the view clusters, which checks that it is current."},
    )

    event_id: Mapped[int] = key("Wadati's id. It stays the same through reloads.", BigInteger)
    cluster_id: Mapped[int] = column("The event_id of the cluster's main shock.", BigInteger)
    is_listed: Mapped[bool] = column("It is in the view clusters.", server_default="true")


class CompletenessRun(StoredRun, Base):
    __tablename__ = "completeness_run"
    __table_args__ = ({"comment": "One stored estimate of Mc and b through time and on the map."},)

    run_id: Mapped[int] = column("The completeness run.", Identity(), primary_key=True)
    declustering_id: Mapped[int | None] = column("The declustering that chose its main shocks, if any.")
    parameters: Mapped[dict[str, Any]] = column("The arguments of run_completeness, the seed among them.")


def _run_key() -> Mapped[int]:
    return key("The completeness run.", ForeignKey(CompletenessRun.run_id, ondelete="CASCADE"))


class CompletenessWindow(GutenbergRichter, Base):
    __tablename__ = "completeness_window"
    __table_args__ = ({"comment": "Mc and b in one moving window of events."},)

    run_id: Mapped[int] = _run_key()
    window_number: Mapped[int] = key("Order in time, from 1.")
    start_time: Mapped[datetime] = column("Time of the window's first event.")
    time: Mapped[datetime] = column("Time of the window's middle event.")
    end_time: Mapped[datetime] = column("Time of the window's last event.")


class CompletenessPeriod(Base):
    __tablename__ = "completeness_period"
    __table_args__ = ({"comment": "A suggested period of nearly constant Mc."},)

    run_id: Mapped[int] = _run_key()
    first_year: Mapped[int] = key("The period's first year.")
    last_year: Mapped[int] = column("The period's last year.")
    mc: Mapped[float] = column("The suggested magnitude of completeness.")
    b: Mapped[float | None] = column("The b-value of the period's events at or above mc.")
    b_sigma: Mapped[float | None] = column("Standard deviation of b, after Shi and Bolt.")
    n: Mapped[int | None] = column("The period's events at or above mc.")


class CompletenessNode(GutenbergRichter, Base):
    __tablename__ = "completeness_node"
    __table_args__ = (
        Index(None, "geom", postgresql_using="gist"),
        {"comment": "Mc and b from the events around one grid node in one period."},
    )

    node_id: Mapped[int] = column("The layer's key.", BigInteger, Identity(), primary_key=True)
    run_id: Mapped[int] = column(
        "The completeness run.", ForeignKey(CompletenessRun.run_id, ondelete="CASCADE"), index=True
    )
    period: Mapped[str] = column("The years or days covered, both ends included.")
    longitude: Mapped[float] = column("The node, degrees east.")
    latitude: Mapped[float] = column("The node, degrees north.")
    geom: Mapped[WKBElement] = column(
        "The grid cell around the node.", Geometry("POLYGON", 4326, spatial_index=False), nullable=False
    )
    b_unbiased: Mapped[float | None] = column(
        "A b-value that small samples do not bias, from the node's larger events; null in runs of release 1."
    )
    b_unbiased_sigma: Mapped[float | None] = column("Standard deviation of b_unbiased.")
