"""A recipe, as the engine uses it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.magnitudes.relations import Relation

MOMENT_TYPE = "(moment)"


class Label(NamedTuple):
    """What decides a magnitude's scale."""

    catalogue: str
    agency: str  # as reported
    mag_type: str


class Scales:
    """Some scales, in a fixed order. A label's rank on a scale is its place in that scale's preferences."""

    def __init__(
        self,
        names: Sequence[str],
        members: Iterable[Mapping[str, Any]],
        aliases: Mapping[str, str],
        direct: Iterable[str] = (),
    ) -> None:
        """`members` are rows of wadati.scale_member; `direct` names the scales that are direct Mw."""
        self.names = tuple(names)
        self.aliases = aliases
        self._direct = {self.names.index(name) for name in direct}
        self._members: dict[tuple[str, str], list[tuple[int, int, str | None]]] = {}
        for member in members:
            catalogue = member["catalogue"] and canonical_agency(member["catalogue"], aliases)
            self._members.setdefault(
                (canonical_agency(member["agency"], aliases), member["mag_type"]), []
            ).append((self.names.index(member["scale"]), member["rank"], catalogue))

    def ranks(self, label: Label) -> dict[int, int]:
        """The label's rank on each scale that it belongs to, by the scale's index."""
        agency = canonical_agency(label.agency, self.aliases)
        candidates = [
            *self._members.get((agency, label.mag_type), []),
            *self._members.get(("*", label.mag_type), []),
        ]
        ranks = {
            scale: rank
            for scale, rank, catalogue in sorted(candidates, key=lambda candidate: -candidate[1])
            if catalogue in (None, label.catalogue)
        }
        # A direct Mw never votes, not even on a scale that takes any agency.
        return {scale: rank for scale, rank in ranks.items() if scale in self._direct} or ranks


@dataclass(frozen=True)
class Recipe:
    recipe_id: int
    name: str
    scales: Scales  # those that have a relation come first, then the direct ones
    relations: tuple[Relation, ...]  # in the order in which they are tried
    direct: tuple[tuple[str, float | None], ...]  # scale, and the value below which it has this place
    direct_sigma: float
    weighting: str
    rejection: str
    extrapolate: bool
    moment_constant: float
    depth_order: tuple[str, ...]
    model: Mapping[str, Any] | None

    @classmethod
    def from_definition(cls, definition: Mapping[str, Any]) -> Self:
        """From the result of wadati._recipe_definition."""
        relations = tuple(map(Relation.from_row, definition["relations"]))
        direct = tuple((row["scale"], row["below"]) for row in definition["direct"])
        direct_scales = [scale for scale, _ in direct]
        names = list(dict.fromkeys([*(relation.scale for relation in relations), *direct_scales]))
        return cls(
            recipe_id=definition["recipe_id"],
            name=definition["name"],
            scales=Scales(names, definition["members"], definition["aliases"], direct_scales),
            relations=relations,
            direct=direct,
            direct_sigma=definition["direct_sigma"],
            weighting=definition["weighting"],
            rejection=definition["rejection"],
            extrapolate=definition["extrapolate"],
            moment_constant=definition["moment_constant"],
            depth_order=tuple(definition["depth_order"]),
            model=definition["model"],
        )

    def column(self, scale: str) -> int:
        return self.scales.names.index(scale)
