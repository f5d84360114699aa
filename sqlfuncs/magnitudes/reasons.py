"""Why a magnitude gave no vote, in words."""

from wadati.sqlfuncs.magnitudes.relations import Relation
from wadati.sqlfuncs.magnitudes.votes import Miss


def why_no_vote(miss: Miss, closest: Relation, depth_km: float) -> str:
    return {
        Miss.WRONG_DEPTH: f"no relation at {depth_km:g} km (only for {closest.depths})",
        Miss.NO_DEPTH: f"no depth, and the relation is only for depths of {closest.depths}",
        Miss.BELOW_RANGE: f"out of range: below {closest.scale}'s range, {closest.magnitudes}",
        Miss.ABOVE_RANGE: f"out of range: above {closest.scale}'s range, {closest.magnitudes}",
        Miss.LATER_SET: "not needed: an earlier set of relations gave a vote",
    }[miss]
