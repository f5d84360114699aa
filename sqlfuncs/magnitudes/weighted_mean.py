"""The weighted mean of an event's votes (Tsampas et al. 2016, Eqs. 1 and 2).

Votes come as matrices: a row for each event, a column for each scale, NaN where there is no vote.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints

_POWERS_OF_SIGMA = {"1/sigma": 1, "1/variance": 2, "equal": 0}
_REJECTIONS = ("2sigma", "2sigma_mean", "none")


class Mean(NamedTuple):
    mw: Floats  # NaN where an event has no vote
    sigma: Floats
    n: Ints
    weights: Floats  # each vote's share; 0 where it is absent or dropped


def weighted_mean(mw: Floats, sigma: Floats, weighting: str = "1/sigma") -> Mean:
    """Eq. 1, and its error for independent votes.

    Eq. 2, n / (√(n−1) · Σ 1/σ), is that error for weights 1/σ, times √(n/(n−1)). Other weightings get
    the same factor. Our choice for one vote, where the factor has no value: the vote's own σ.
    """
    if weighting not in _POWERS_OF_SIGMA:
        raise ValueError(f"weighting must be one of {', '.join(_POWERS_OF_SIGMA)}, not {weighting!r}")
    votes = ~np.isnan(mw)
    mw, sigma = np.where(votes, mw, 0), np.where(votes, sigma, 1)
    n = votes.sum(axis=1)
    weights = votes / sigma ** _POWERS_OF_SIGMA[weighting]
    weights /= np.where(n > 0, weights.sum(axis=1), 1)[:, None]
    error = np.sqrt(((weights * sigma) ** 2).sum(axis=1) * n / np.maximum(n - 1, 1))
    return Mean(
        np.where(n > 0, (weights * mw).sum(axis=1), np.nan), np.where(n > 0, error, np.nan), n, weights
    )


def combine(mw: Floats, sigma: Floats, weighting: str = "1/sigma", rejection: str = "2sigma") -> Mean:
    """The mean after one pass that drops the votes beyond 2σ. If all would go, all stay.

    >>> mean = combine(np.array([[5.0, 5.2, 5.1, 6.0]]), np.array([[0.214, 0.257, 0.226, 0.229]]))
    >>> f"{mean.mw[0]:.6f} ± {mean.sigma[0]:.6f}, n = {mean.n[0]}"
    '5.093981 ± 0.163320, n = 3'
    """
    if rejection not in _REJECTIONS:
        raise ValueError(f"rejection must be one of {', '.join(_REJECTIONS)}, not {rejection!r}")
    mean = weighted_mean(mw, sigma, weighting)
    if rejection == "none":
        return mean
    limit = 2 * (sigma if rejection == "2sigma" else mean.sigma[:, None])
    outlier = np.abs(mw - mean.mw[:, None]) > limit + 1e-12  # exactly 2σ stays, however it rounds
    n_outliers = outlier.sum(axis=1)
    again = np.flatnonzero((n_outliers > 0) & (n_outliers < mean.n))
    second = weighted_mean(np.where(outlier[again], np.nan, mw[again]), sigma[again], weighting)
    for whole, part in zip(mean, second, strict=True):
        whole[again] = part
    return mean


def combine_one(
    mw: Sequence[float | None], sigma: Sequence[float | None], weighting: str, rejection: str
) -> tuple[float | None, float | None, int]:
    """One event's Mw, σ and n. A pair with a null is passed over, as in SQL's aggregates."""
    if len(mw) != len(sigma):
        raise ValueError(f"mw has {len(mw)} elements and sigma has {len(sigma)}; give one sigma for each mw")
    if any(isinstance(value, list) for value in (*mw, *sigma)):
        raise ValueError("mw and sigma must be arrays of one dimension")
    pairs = [
        (vote, error) for vote, error in zip(mw, sigma, strict=True) if vote is not None and error is not None
    ]
    for vote, error in pairs:
        if not 1e-100 < error < 1e100:
            raise ValueError(f"sigma must be positive and finite, not {error}")
        if not abs(vote) < 1e100:
            raise ValueError(f"mw must be finite, not {vote}")
    votes, errors = np.array(pairs, float).reshape(-1, 2).T
    mean = combine(votes[None], errors[None], weighting, rejection)
    return (
        (float(mean.mw[0]), float(mean.sigma[0]), len(np.flatnonzero(mean.weights)))
        if pairs
        else (None, None, 0)
    )
