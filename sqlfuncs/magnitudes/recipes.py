"""A recipe, as the engine uses it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.calibration import responses
from wadati.sqlfuncs.calibration.responses import Responses
from wadati.sqlfuncs.magnitudes.relations import Relation

MOMENT_TYPE = "(moment)"
# The scale of magnitudes that look measured, but restate a moment.
RESTATED_MOMENT = "MsFromMoment"


class Label(NamedTuple):
    """What decides a magnitude's scale."""

    catalogue: str
    agency: str  # as reported
    mag_type: str

    def name(self, aliases: Mapping[str, str]) -> str:
        """Such as "ISC mb" or "GCMT moment"."""
        mag_type = "moment" if self.mag_type == MOMENT_TYPE else self.mag_type
        return f"{canonical_agency(self.agency, aliases)} {mag_type}".rstrip()


class Scales:
    """Some scales, in a fixed order. A label's rank on a scale is its place in that scale's preferences."""

    def __init__(
        self,
        names: Sequence[str],
        members: Iterable[Mapping[str, Any]],
        aliases: Mapping[str, str],
        direct: Iterable[tuple[str, float | None]] = (),
        mw_types: Iterable[str] = (),
        n_learned: int = 0,
    ) -> None:
        """`members` are rows of wadati.scale_member, and `direct` is as in Recipe.

        `mw_types` are the types of a moment magnitude. The last `n_learned` scales are a learned model's.
        """
        self.names = tuple(names)
        self.aliases = aliases
        self.mw_types = frozenset(mw_types)
        # By the index of each direct scale, the value below which it has some place.
        self.direct: dict[int, float] = {}
        for name, below in direct:
            index = self.names.index(name)
            self.direct[index] = max(self.direct.get(index, -math.inf), math.inf if below is None else below)
        self._restated = {index for index, name in enumerate(self.names) if name == RESTATED_MOMENT}
        self._first_learned = len(self.names) - n_learned
        self._members: dict[tuple[str, str], list[tuple[int, int, str | None]]] = {}
        for member in members:
            catalogue = member["catalogue"] and canonical_agency(member["catalogue"], aliases)
            self._members.setdefault(
                (canonical_agency(member["agency"], aliases), member["mag_type"]), []
            ).append((self.names.index(member["scale"]), member["rank"], catalogue))

    def ranks(self, label: Label) -> dict[int, int]:
        """The label's rank on each scale that it belongs to, by the scale's index."""
        named, of_any = (
            self._ranks(canonical_agency(label.agency, self.aliases), label),
            self._ranks("*", label),
        )
        # A learned model takes each magnitude once: on its agency's own scale, if there is one.
        learned = [scale for scale in (*named, *of_any) if scale >= self._first_learned]
        kept = [] if self._restated & set(named) else learned[:1]
        ranks = {
            scale: min(found[scale] for found in (named, of_any) if scale in found)
            for scale in sorted({*named, *of_any} - set(learned) | set(kept))
        }
        # A direct Mw never votes, not even on a scale that takes any agency.
        return {scale: rank for scale, rank in ranks.items() if scale in self.direct} or ranks

    def may_copy(self, label: Label) -> list[int]:
        """The scales on which this label may repeat a direct Mw: as just any agency's Mw, or restated."""
        named = self._ranks(canonical_agency(label.agency, self.aliases), label)
        of_any = self._ranks("*", label) if label.mag_type in self.mw_types else {}
        return [*(of_any.keys() - named.keys()), *(self._restated & named.keys())]

    def _ranks(self, agency: str, label: Label) -> dict[int, int]:
        candidates = sorted(self._members.get((agency, label.mag_type), []), key=lambda one: -one[1])
        return {scale: rank for scale, rank, catalogue in candidates if catalogue in (None, label.catalogue)}


@dataclass(frozen=True, eq=False)
class Recipe:
    recipe_id: int
    name: str
    scales: Scales  # those that have a relation come first, then the direct ones, then the learned ones
    relations: tuple[Relation, ...]  # in the order in which they are tried
    direct: tuple[tuple[str, float | None], ...]  # scale, and the value below which it has this place
    direct_sigma: float
    weighting: str
    rejection: str
    extrapolate: bool
    moment_constant: float
    depth_order: tuple[str, ...]
    calibration: Mapping[str, Any] | None  # a model of deep events, which overrides the relations
    responses: Responses | None  # a model of all depths, for the events that the relations leave

    @classmethod
    def from_definition(cls, definition: Mapping[str, Any]) -> Self:
        """From the result of wadati._recipe_definition."""
        relations = tuple(map(Relation.from_row, definition["relations"]))
        direct = tuple((row["scale"], row["below"]) for row in definition["direct"])
        direct_scales = [scale for scale, _ in direct]
        names = list(dict.fromkeys([*(relation.scale for relation in relations), *direct_scales]))
        model = definition["model"]
        learned = Responses.from_json(model) if model and model.get("format") == responses.FORMAT else None
        members = list(definition["members"])
        for scale in learned.scales if learned else []:
            names.append(scale.name)
            members += responses.members(scale.name, scale.candidates)
        n_learned = len(learned.scales) if learned else 0
        return cls(
            recipe_id=definition["recipe_id"],
            name=definition["name"],
            scales=Scales(names, members, definition["aliases"], direct, definition["mw_types"], n_learned),
            relations=relations,
            direct=direct,
            direct_sigma=definition["direct_sigma"],
            weighting=definition["weighting"],
            rejection=definition["rejection"],
            extrapolate=definition["extrapolate"],
            moment_constant=definition["moment_constant"],
            depth_order=tuple(definition["depth_order"]),
            calibration=None if learned else model,
            responses=learned,
        )

    def column(self, scale: str) -> int:
        return self.scales.names.index(scale)
