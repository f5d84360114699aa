"""The science, as data: agencies, scales, relations, recipes, regions and merge windows."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from geoalchemy2 import Geometry, WKBElement
from sqlalchemy import CheckConstraint, ForeignKey, Identity, Index, UniqueConstraint
from sqlalchemy.dialects.postgresql import NUMRANGE, Range
from sqlalchemy.orm import Mapped

from wadati.schema.models.base import Base, between, column, key, one_of

FORMS = ("polynomial", "two_segment", "exponential")
WEIGHTINGS = ("1/sigma", "1/variance", "equal")
REJECTIONS = ("2sigma", "2sigma_mean", "none")
DEPTH_CLASSES = ("pP", "ISC-EHB", "EHB", "ISC prime", "GCMT", "NEIC", "other")
SIGMA_LIMITS = (0.001, 5.0)


class AgencyAlias(Base):
    __tablename__ = "agency_alias"
    __table_args__ = (
        CheckConstraint("alias = upper(alias) AND agency = upper(agency)", name="upper_case"),
        {"comment": "Another code for an agency."},
    )

    alias: Mapped[str] = key("The other code, in capitals.")
    agency: Mapped[str] = column("The code that scales use, in capitals.")
    builtin_agency: Mapped[str | None] = column(
        "The agency that Wadati shipped. While agency equals it, an upgrade may correct the row."
    )


class Scale(Base):
    __tablename__ = "scale"
    __table_args__ = ({"comment": "Magnitudes that measure the same thing. Each scale votes once."},)

    name: Mapped[str] = key("Such as mbIN. Case matters.")
    description: Mapped[str] = column("What it is.", server_default="")
    is_builtin: Mapped[bool] = column("Ships with Wadati; an upgrade restores it.", server_default="false")


class ScaleMember(Base):
    __tablename__ = "scale_member"
    __table_args__ = ({"comment": "An agency and magnitude type that belongs to a scale."},)

    scale: Mapped[str] = key("The scale.", ForeignKey(Scale.name, ondelete="CASCADE"))
    rank: Mapped[int] = key("Order of preference: the lowest present is taken.")
    agency: Mapped[str] = column("Agency code, or * for any agency.")
    mag_type: Mapped[str] = column("Magnitude type; (moment) stands for Mw from a reported moment.")
    catalogue: Mapped[str | None] = column("If given, only reports of this catalogue count.")


class Recipe(Base):
    __tablename__ = "recipe"
    __table_args__ = (
        one_of("weighting", *WEIGHTINGS),
        one_of("rejection", *REJECTIONS),
        between("direct_sigma", SIGMA_LIMITS),
        between("moment_constant", (8.9, 9.3)),
        CheckConstraint(f"depth_order <@ '{{{','.join(DEPTH_CLASSES)}}}'", name="depth_order_known"),
        {"comment": "A way to give each event one depth and one Mw."},
    )

    recipe_id: Mapped[int] = column("Internal key.", Identity(), primary_key=True)
    name: Mapped[str] = column("The recipe's name.", unique=True)
    description: Mapped[str] = column("What it is for.", server_default="")
    is_builtin: Mapped[bool] = column("Ships with Wadati; an upgrade restores it.", server_default="false")
    weighting: Mapped[str] = column("Weight of a vote: 1/sigma, 1/variance or equal.")
    rejection: Mapped[str] = column("Outlier rule: 2sigma (the vote's own), 2sigma_mean or none.")
    extrapolate: Mapped[bool] = column("Use relations beyond their range for events with no other vote.")
    direct_sigma: Mapped[float] = column("Standard deviation given to a direct Mw.")
    moment_constant: Mapped[float] = column("The c in Mw = (2/3)(log10 M0 - c), M0 in N m.")
    depth_order: Mapped[list[str]] = column("Kinds of depth, the preferred first.")
    model: Mapped[dict[str, Any] | None] = column("The fitted numbers of a calibrated recipe.")


def _recipe_key() -> Mapped[int]:
    return key("The recipe.", ForeignKey(Recipe.recipe_id, ondelete="CASCADE"))


class Relation(Base):
    __tablename__ = "relation"
    __table_args__ = (
        one_of("form", *FORMS),
        CheckConstraint("sigma > 0 AND sigma < 100", name="sigma_range"),
        CheckConstraint(
            "CASE form WHEN 'two_segment' THEN cardinality(coefficients) = 4"
            " WHEN 'exponential' THEN cardinality(coefficients) = 3"
            " ELSE cardinality(coefficients) >= 2 END"
            " AND (1e9 > ALL (coefficients) AND -1e9 < ALL (coefficients)) IS TRUE",
            name="coefficients_fit_form",
        ),
        CheckConstraint(
            "NOT inverted OR form = 'polynomial' AND cardinality(coefficients) = 2 AND coefficients[2] <> 0",
            name="only_lines_invert",
        ),
        CheckConstraint("NOT isempty(magnitude_range) AND NOT isempty(depth_range)", name="ranges_not_empty"),
        {"comment": "A conversion from one scale to Mw, or to another scale."},
    )

    name: Mapped[str] = key("Such as tsampas2016/mbIN.")
    recipe_id: Mapped[int | None] = column(
        "The recipe whose file defines it; null for a saved fit.", ForeignKey(Recipe.recipe_id)
    )
    from_scale: Mapped[str] = column("The scale it converts.", ForeignKey(Scale.name))
    to_scale: Mapped[str] = column("Mw, or the scale it converts to.", server_default="Mw")
    form: Mapped[str] = column("polynomial, two_segment or exponential.", server_default="polynomial")
    coefficients: Mapped[list[float]] = column(
        "polynomial: a0, b1, b2, ...; two_segment: a, lower slope, break, upper slope; "
        "exponential: a, b, c of exp(a + b M) + c."
    )
    inverted: Mapped[bool] = column(
        "The line and its sigma are given the other way round, as printed.", server_default="false"
    )
    sigma: Mapped[float] = column("Standard deviation of the relation.")
    magnitude_range: Mapped[Range[Decimal]] = column("Values of from_scale that it holds for.", NUMRANGE)
    depth_range: Mapped[Range[Decimal]] = column(
        "Depths in km that it holds for.", NUMRANGE, server_default="(,)"
    )
    citation: Mapped[str] = column("Where it comes from.", server_default="")
    flag: Mapped[str | None] = column("A caution that goes into the mw_note of the events that it converts.")
    sample: Mapped[dict[str, Any] | None] = column("For a saved fit: the sample and method.")


class RecipeRelation(Base):
    __tablename__ = "recipe_relation"
    __table_args__ = ({"comment": "A relation that a recipe applies."},)

    recipe_id: Mapped[int] = _recipe_key()
    set_number: Mapped[int] = key("A later set is used only where the earlier ones give no vote.")
    position: Mapped[int] = key("Order within the set.")
    relation: Mapped[str] = column(
        "The relation.", ForeignKey(Relation.name, deferrable=True, initially="DEFERRED")
    )
    depth_range: Mapped[Range[Decimal]] = column(
        "The set's own depth limits, km.", NUMRANGE, server_default="(,)"
    )


class RecipeDirect(Base):
    __tablename__ = "recipe_direct"
    __table_args__ = ({"comment": "A scale that a recipe takes as direct Mw."},)

    recipe_id: Mapped[int] = _recipe_key()
    rank: Mapped[int] = key("Order of preference.")
    scale: Mapped[str] = column("The scale.", ForeignKey(Scale.name))
    below: Mapped[float | None] = column("If given, it holds this rank only for values below this.")


class RecipeBuild(Base):
    __tablename__ = "recipe_build"
    __table_args__ = ({"comment": "A recipe whose results are stored and kept up to date."},)

    recipe_id: Mapped[int] = _recipe_key()
    definition: Mapped[dict[str, Any]] = column("Everything that the results were computed from.")
    is_stale: Mapped[bool] = column("The recipe has changed since.")


class RegionSet(Base):
    __tablename__ = "region_set"
    __table_args__ = ({"comment": "A set of polygons that filters the deep catalogue."},)

    name: Mapped[str] = key("The set's name.")
    description: Mapped[str] = column("Where the polygons come from.", server_default="")
    is_builtin: Mapped[bool] = column("Ships with Wadati; an upgrade restores it.", server_default="false")


class Region(Base):
    __tablename__ = "region"
    __table_args__ = (
        UniqueConstraint("region_set", "name"),
        Index(None, "geom", postgresql_using="gist"),
        {"comment": "One polygon of a region set."},
    )

    region_id: Mapped[int] = column(
        "A point on a shared edge goes to the lower id.", Identity(), primary_key=True
    )
    region_set: Mapped[str] = column("The set.", ForeignKey(RegionSet.name, ondelete="CASCADE"))
    name: Mapped[str] = column("The region's name.")
    geom: Mapped[WKBElement] = column(
        "Its outline, cut at 180 degrees.",
        Geometry("MULTIPOLYGON", 4326, spatial_index=False),
        nullable=False,
    )


class MergeWindow(Base):
    __tablename__ = "merge_window"
    __table_args__ = (
        between("seconds", (0, 86400)),
        between("km", (0, 5000)),
        {"comment": "How close two catalogues' reports must be to count as one earthquake."},
    )

    since: Mapped[datetime] = key("Start of the period. It runs to the next row's start.")
    seconds: Mapped[float] = column("Largest difference in time.")
    km: Mapped[float] = column("Largest great-circle distance.")
