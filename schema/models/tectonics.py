"""The slabs, and what is derived for each event from them and from its mechanism."""

from datetime import datetime

from geoalchemy2 import Geometry, WKBElement
from sqlalchemy import BigInteger, CheckConstraint, ForeignKey, Identity, Index, func
from sqlalchemy.orm import Mapped

from wadati.schema.models.base import Base, between, column, key, one_of
from wadati.schema.models.decisions import Decision
from wadati.sqlfuncs.tectonics import CLASSES


class Slab(Base):
    __tablename__ = "slab"
    __table_args__ = (
        between("interface_limit_km", (0, 200)),
        {"comment": "A model of one slab's top."},
    )

    slab: Mapped[str] = key("The slab's code, as in Slab2's file names.")
    name: Mapped[str] = column("The slab's name.")
    interface_limit_km: Mapped[float | None] = column(
        "Depth at which its interface ends; if null, the threshold of that name holds."
    )
    max_depth_km: Mapped[float] = column("Depth of the model's deepest point.")
    west: Mapped[float] = column("The model's western limit, 0 to 360 degrees east.")
    east: Mapped[float] = column("Its eastern limit, which is always greater than west.")
    south: Mapped[float] = column("Its southern limit, degrees north.")
    north: Mapped[float] = column("Its northern limit, degrees north.")
    source: Mapped[str] = column("The depth grid's path when it was loaded.")
    loaded_at: Mapped[datetime] = column("When it was loaded.", server_default=func.now())
    checksum: Mapped[str] = column("SHA-256 of the grid.")
    grid: Mapped[bytes] = column("Internal: depth, dip, strike and land at each node, packed.")


class SlabContour(Base):
    __tablename__ = "slab_contour"
    __table_args__ = (
        Index(None, "geom", postgresql_using="gist"),
        {"comment": "A line of equal depth on a slab's top."},
    )

    contour_id: Mapped[int] = column("The layer's key.", Identity(), primary_key=True)
    slab: Mapped[str] = column("The slab's code.", ForeignKey(Slab.slab, ondelete="CASCADE"))
    depth_km: Mapped[float] = column("Depth of the slab's top, positive down.")
    geom: Mapped[WKBElement] = column(
        "The line, cut at 180 degrees.",
        Geometry("MULTILINESTRING", 4326, spatial_index=False),
        nullable=False,
    )


class TectonicThreshold(Base):
    __tablename__ = "tectonic_threshold"
    __table_args__ = (
        CheckConstraint("value > 0 AND value <= 1000", name="value_range"),
        {"comment": "A number in the rules that give each event its tectonic class."},
    )

    name: Mapped[str] = key("The threshold's name, which ends in its unit.")
    value: Mapped[float] = column("The value in force.")
    default_value: Mapped[float] = column("The value that ships with Wadati.")
    description: Mapped[str] = column("What it decides.")


class ClassDecision(Base):
    __tablename__ = "class_decision"
    __table_args__ = (
        one_of("tectonic_class", *CLASSES),
        {"comment": "The tectonic class that an operator's decision gives."},
    )

    decision_id: Mapped[int] = key("The decision.", ForeignKey(Decision.decision_id, ondelete="CASCADE"))
    tectonic_class: Mapped[str] = column("The class that the operator ruled.")


class EventClass(Base):
    __tablename__ = "event_class"
    __table_args__ = (
        {"comment": "One event's tectonic class, at the active recipe's depth. Empty without slabs."},
    )

    event_id: Mapped[int] = key("Wadati's id. It stays the same through reloads.", BigInteger)
    tectonic_class: Mapped[str | None] = column(
        "crustal, interface, in_slab, outer_rise or other_deep; null where it cannot be told."
    )
    slab: Mapped[str | None] = column(
        "Code of the slab that it belongs to, else of the nearest one around it."
    )
    slab_distance_km: Mapped[float | None] = column(
        "Distance from that slab's top along the normal, positive below the top."
    )
    is_doubtful: Mapped[bool | None] = column("Another class is plausible too.")
    reason: Mapped[str] = column("Why it has this class, or none.")
    depth_km: Mapped[float | None] = column("Preferred depth, positive down.")
    depth_source: Mapped[str | None] = column("pP for a depth-phase depth, else the agency.")
    depth_fixed: Mapped[bool | None] = column("The depth was set, not solved for.")


class EventMechanism(Base):
    __tablename__ = "event_mechanism"
    __table_args__ = ({"comment": "One event's preferred focal mechanism."},)

    event_id: Mapped[int] = key("Wadati's id. It stays the same through reloads.", BigInteger)
    agency: Mapped[str] = column("The mechanism's author.")
    strike1_deg: Mapped[float] = column("First nodal plane: strike, with the plane dipping to its right.")
    dip1_deg: Mapped[float] = column("First nodal plane: dip. Of a tensor's planes it is the gentler.")
    rake1_deg: Mapped[float] = column("First nodal plane: rake, -180 to 180; 90 is a pure thrust.")
    strike2_deg: Mapped[float] = column("Second nodal plane: strike.")
    dip2_deg: Mapped[float] = column("Second nodal plane: dip.")
    rake2_deg: Mapped[float] = column("Second nodal plane: rake.")
    p_azimuth_deg: Mapped[float] = column("Pressure axis: azimuth, clockwise from north.")
    p_plunge_deg: Mapped[float] = column("Pressure axis: plunge below the horizontal.")
    t_azimuth_deg: Mapped[float] = column("Tension axis: azimuth.")
    t_plunge_deg: Mapped[float] = column("Tension axis: plunge.")
    b_azimuth_deg: Mapped[float] = column("Null axis: azimuth.")
    b_plunge_deg: Mapped[float] = column("Null axis: plunge.")
    style: Mapped[str] = column("thrust, normal, strike_slip or oblique, from the axes' plunges.")
    basis: Mapped[str] = column("tensor: the best double couple of a moment tensor; planes: as reported.")
