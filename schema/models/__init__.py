"""The tables, as SQLAlchemy and GeoAlchemy2 models. Read through them; write through the commands."""

from wadati.schema.models.base import Base
from wadati.schema.models.decisions import Decision, DecisionReport
from wadati.schema.models.derived import CatalogState, Event, Membership, Rating
from wadati.schema.models.installation import InstalledObject
from wadati.schema.models.reported import (
    Identifier,
    Magnitude,
    Mechanism,
    Moment,
    Origin,
    RefusedRecord,
    Report,
    Source,
)
from wadati.schema.models.science import Recipe, Region, RegionSet, Relation, Scale
from wadati.schema.models.seismicity import (
    ClusterMember,
    CompletenessNode,
    CompletenessPeriod,
    CompletenessRun,
    CompletenessWindow,
    DeclusteringRun,
)
from wadati.schema.models.tectonics import EventClass, EventMechanism, Slab

__all__ = [
    "Base",
    "CatalogState",
    "ClusterMember",
    "CompletenessNode",
    "CompletenessPeriod",
    "CompletenessRun",
    "CompletenessWindow",
    "Decision",
    "DecisionReport",
    "DeclusteringRun",
    "Event",
    "EventClass",
    "EventMechanism",
    "Identifier",
    "InstalledObject",
    "Magnitude",
    "Mechanism",
    "Membership",
    "Moment",
    "Origin",
    "Rating",
    "Recipe",
    "RefusedRecord",
    "Region",
    "RegionSet",
    "Relation",
    "Report",
    "Scale",
    "Slab",
    "Source",
]
