"""Each magnitude's Mw*, by the recipe's relations."""

from enum import IntEnum
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.magnitudes.recipes import Recipe
from wadati.sqlfuncs.magnitudes.relations import Relation


class Miss(IntEnum):
    """Why a magnitude gives no vote. Where relations disagree, the highest says most."""

    NONE = 0
    WRONG_DEPTH = 1
    NO_DEPTH = 2
    BELOW_RANGE = 3
    ABOVE_RANGE = 4
    LATER_SET = 5


_WHY_NO_VOTE = {
    Miss.WRONG_DEPTH: "no relation at {depth_km:g} km (only for {r.depths})",
    Miss.NO_DEPTH: "no depth, and the relation is only for depths of {r.depths}",
    Miss.BELOW_RANGE: "out of range: below {r.scale}'s range, {r.magnitudes}",
    Miss.ABOVE_RANGE: "out of range: above {r.scale}'s range, {r.magnitudes}",
    Miss.LATER_SET: "not needed: an earlier set of relations gave a vote",
}


def why_no_vote(miss: Miss, closest: Relation, depth_km: float) -> str:
    """Why a magnitude gave no vote, in words."""
    return _WHY_NO_VOTE[miss].format(depth_km=depth_km, r=closest)


class Votes(NamedTuple):
    """Matrices of events × scales."""

    mw: Floats  # NaN where there is no vote
    sigma: Floats
    relation: Ints  # index into the recipe's relations: the one used, or the one that came closest; else -1
    miss: NDArray[np.int8]  # a Miss; with a vote, the range that extrapolation overrode

    @property
    def worst_miss(self) -> NDArray[np.int8]:
        """For each event, the Miss that says most."""
        return np.asarray(np.where(self.miss == Miss.LATER_SET, 0, self.miss).max(axis=1, initial=0))


def cast_votes(recipe: Recipe, values: Floats, depth_km: Floats) -> Votes:
    """`values` has a row for each event and a column for each of the recipe's scales."""
    shape = values.shape
    votes = Votes(
        np.full(shape, np.nan), np.full(shape, np.nan), np.full(shape, -1), np.zeros(shape, np.int8)
    )
    present = [np.flatnonzero(~np.isnan(column)) for column in values.T]
    has_vote = np.zeros(len(values), bool)
    for _, members in groupby(enumerate(recipe.relations), key=lambda member: member[1].set_number):
        settled = has_vote.copy()
        # Where an earlier set gave a vote, its verdict on another magnitude's range stands.
        final = settled[:, None] & (votes.miss >= Miss.BELOW_RANGE)
        for index, relation in members:
            column = recipe.column(relation.scale)
            rows = present[column][np.isnan(votes.mw[present[column], column])]
            value, depth = values[rows, column], depth_km[rows]
            at_depth = relation.depths.holds(depth)
            miss = np.select(
                [
                    ~at_depth & np.isnan(depth),
                    ~at_depth,
                    relation.magnitudes.is_below(value),
                    relation.magnitudes.is_above(value),
                    settled[rows],
                ],
                [Miss.NO_DEPTH, Miss.WRONG_DEPTH, Miss.BELOW_RANGE, Miss.ABOVE_RANGE, Miss.LATER_SET],
                Miss.NONE,
            )
            closer = (miss == Miss.NONE) | _comes_closer(recipe, index, miss, votes, rows)
            closer &= ~final[rows, column]
            votes.miss[rows[closer], column], votes.relation[rows[closer], column] = miss[closer], index
            voters = rows[miss == Miss.NONE]
            _convert(recipe, index, values, voters, votes)
            has_vote[voters] = True
    if recipe.extrapolate:
        for index, relation in enumerate(recipe.relations):
            column = recipe.column(relation.scale)
            out_of_range = np.isin(votes.miss[:, column], (Miss.BELOW_RANGE, Miss.ABOVE_RANGE))
            rows = np.flatnonzero(~has_vote & out_of_range & (votes.relation[:, column] == index))
            _convert(recipe, index, values, rows, votes)
    return votes


def _comes_closer(recipe: Recipe, index: int, miss: Ints, votes: Votes, rows: Ints) -> Flags:
    """Whether this relation misses the magnitudes less badly than the best one so far."""
    relation = recipe.relations[index]
    column = recipe.column(relation.scale)
    so_far, holder = votes.miss[rows, column], votes.relation[rows, column]
    reaches_higher = np.array(
        [relation.magnitudes.upper > other.magnitudes.upper for other in recipe.relations]
    )
    reaches_lower = np.array(
        [relation.magnitudes.lower < other.magnitudes.lower for other in recipe.relations]
    )
    nearer = (miss == Miss.ABOVE_RANGE) & reaches_higher[holder] | (miss == Miss.BELOW_RANGE) & reaches_lower[
        holder
    ]
    return np.asarray((miss > so_far) | (miss == so_far) & nearer)


def _convert(recipe: Recipe, index: int, values: Floats, rows: Ints, votes: Votes) -> None:
    relation = recipe.relations[index]
    column = recipe.column(relation.scale)
    votes.mw[rows, column] = relation.convert(values[rows, column])
    votes.sigma[rows, column] = relation.sigma
