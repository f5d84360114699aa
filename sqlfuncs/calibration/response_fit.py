"""Learns the scales' responses from events whose Mw is known.

Those events are a biased sample twice over. A moment tensor is tried where the magnitudes are large, and
succeeds where Mw is. Regressing Mw on the magnitudes suffers from the second, and the reverse from the first.
So the fit maximises the conditional likelihood

    p(Mw | magnitudes, in the sample) ∝ p(Mw | magnitudes) · S(Mw),

which no selection by magnitude can bias. S, the chance of getting into the sample, is a logistic curve at the
sample's lower end. The likelihood of the magnitudes is added with a small weight, since it alone tells how
far they usually disagree.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.calibration import response_numbers as numbers
from wadati.sqlfuncs.calibration.posterior import log_prior
from wadati.sqlfuncs.calibration.response_numbers import (
    DEEP,
    DETECTION,
    EARLY,
    LEVEL,
    LOADINGS,
    OWN,
    SHALLOW,
    SPREAD,
)
from wadati.sqlfuncs.calibration.responses import (
    UPPER_SLOPES,
    Response,
    deepness,
    depth_shares,
    detection_ramps,
    earliness,
    ramps,
)

# This weight, _LOWER_END and the priors' widths were chosen by the errors on years left out.
_WEIGHT_OF_MAGNITUDES = 0.03
_MAX_STEPS = 80
_GRID_STEP = 0.14
# Users load few scales, so events are also shown with half of them left out, and with each scale alone.
_MOST_ALONE = 1500
_WEIGHT_OF_PARTS = 0.5
# S is one half at this quantile of a group's Mw, and rises over about this many units.
_LOWER_END, _WIDTH = 0.01, 0.1
# A magnitude this many σ off its first curve is a blunder.
_BLUNDER_SIGMAS = 5.0
# Blocks of this many magnitudes stay in the processor's cache.
_BLOCK_SIZE = 1500
_SEED = 0


class Sample(NamedTuple):
    """One row an event."""

    values: Floats  # a column for each scale
    depth_km: Floats
    seconds: Floats  # since 1970
    mw: Floats
    group: Ints  # events that had the same chance S of getting into the sample

    def rows(self, chosen: Any) -> "Sample":
        return Sample(*(column[chosen] for column in self))


def fit_responses(
    start: Sequence[Response],
    sample: Sample,
    like: Mapping[str, str | None],
    checkpoint: Callable[[], object] = lambda: None,
) -> list[Response]:
    """Fit the scales named in `like`, and hold the others fixed.

    Each is drawn toward the scale that `like` names for it, or toward its start where that is None.
    """
    problem = _Problem(start, sample, like)
    found = minimize(  # type: ignore[call-overload]
        problem.loss,
        np.zeros(problem.whitening.shape[1]),
        jac=True,
        method="L-BFGS-B",
        callback=lambda _: checkpoint(),
        options={"maxiter": _MAX_STEPS, "maxcor": 30, "ftol": 1e-7},
    )
    table = problem.unpack(found.x)
    return [
        numbers.to_response(scale, row, values[np.isfinite(values)]) if scale.name in like else scale
        for scale, row, values in zip(start, table, sample.values.T, strict=True)
    ]


class _Block(NamedTuple):
    """Events with equally many magnitudes."""

    scale: Ints
    values: Floats
    shares: Floats  # of the depth knots
    deepness: Floats
    earliness: Floats
    products: Floats  # of the terms at the known Mw
    detection: Floats  # the detection ramps there
    group: Ints
    weight: Floats
    is_whole: Flags  # none of its magnitudes was left out
    by_scale: Any  # a sparse matrix that adds up the magnitudes of each scale


class _Problem:
    def __init__(self, start: Sequence[Response], sample: Sample, like: Mapping[str, str | None]) -> None:
        names = [scale.name for scale in start]
        self._free = np.array([names.index(name) for name in like])
        self._parents = np.array([names.index(parent) if parent else -1 for parent in like.values()])
        self._given = np.array([numbers.from_response(scale) for scale in start])
        self._table, values = self._given.copy(), sample.values.copy()
        self._precision = numbers.prior_precision(sample.mw)
        random, roots = np.random.default_rng(_SEED), []
        for column, parent in zip(self._free, self._parents, strict=True):
            rows = np.flatnonzero(np.isfinite(values[:, column]))
            prior = self._table[parent] if parent >= 0 else self._given[column]
            first = numbers.first_fit(
                prior, self._precision, values[rows, column], sample.mw[rows], sample.depth_km[rows]
            )
            values[rows[first.surprise > _BLUNDER_SIGMAS], column] = np.nan
            self._table[column] = first.numbers
            # Loadings that are all alike would stay so.
            self._table[column, LOADINGS] += random.normal(0, 0.02, LOADINGS.stop - LOADINGS.start)
            roots.append(first.covariance_root)
        # The optimiser's unknowns are in units of their rough errors. It then needs far fewer steps.
        self.whitening: Any = sparse.block_diag(roots, "csr")
        groups, group = np.unique(sample.group, return_inverse=True)
        ends = np.array([np.quantile(sample.mw[group == index], _LOWER_END) for index in range(len(groups))])
        grid = np.arange(ends.min() - 1, max(sample.mw.max() + 1, 9), _GRID_STEP)
        self._log_prior = log_prior(grid) - np.logaddexp(0, (ends[:, None] - grid) / _WIDTH)
        self._products, self._detection = _products(grid).reshape(len(grid), -1), detection_ramps(grid)
        self._blocks = list(_blocks(sample._replace(values=values, group=group), self._free, random))

    def unpack(self, unknowns: Floats) -> Floats:
        table = self._table.copy()
        table[self._free] += (self.whitening @ unknowns).reshape(len(self._free), -1)
        return table

    def loss(self, unknowns: Floats) -> tuple[float, Floats]:
        """Minus the logarithm of the posterior of the unknowns, and its gradient."""
        table, has_parent = self.unpack(unknowns), self._parents >= 0
        departure = table[self._free] - np.where(
            has_parent[:, None], table[self._parents], self._given[self._free]
        )
        pull, too_flat = departure @ self._precision, numbers.too_flat(table[self._free])
        total = ((departure * pull).sum() + (too_flat**2).sum() * numbers.FLATNESS_PENALTY) / 2
        gradient = np.zeros_like(table)
        gradient[self._free] = pull + too_flat * numbers.FLATNESS_PENALTY
        np.subtract.at(gradient, self._parents[has_parent], pull[has_parent])
        for block in self._blocks:
            losses, by_row = self._loss_of(block, table)
            total += block.weight @ losses
            gradient += block.by_scale @ by_row.reshape(-1, table.shape[1])
        return float(total), self.whitening.T @ gradient[self._free].ravel()

    def _loss_of(self, block: _Block, table: Floats) -> tuple[Floats, Floats]:
        """Each event's loss, and its gradient by each of its magnitudes' rows of the table."""
        row, deep = table[block.scale], block.deepness[:, None, None]
        spread = 1 + deep * np.expm1(row[..., SPREAD])
        early = block.earliness[:, None, None]
        rise, stretch = (
            early * row[..., EARLY][..., :1],
            np.exp(early * row[..., EARLY][..., 1:] * UPPER_SLOPES),
        )
        excess = block.values[..., None] - row[..., LEVEL] @ block.shares[..., None] - rise
        slopes = ((1 - deep) * row[..., SHALLOW] + deep * row[..., DEEP]) * stretch
        terms = np.concatenate([excess, slopes], axis=2) / spread
        loadings, own = row[..., LOADINGS], np.exp(2 * row[..., OWN])
        covariance = loadings @ loadings.transpose(0, 2, 1) + own * np.eye(block.scale.shape[1])
        precision = np.linalg.inv(covariance)
        scores = precision @ terms
        form = terms.transpose(0, 2, 1) @ scores

        tilt = row[..., DETECTION].sum(axis=1)
        log_density = self._log_prior[block.group] + tilt @ self._detection.T
        log_density -= form.reshape(len(form), -1) @ self._products.T / 2
        peak = log_density.max(axis=1)
        density = np.exp((log_density - peak[:, None]).clip(-50))
        area = density.sum(axis=1)
        density /= area[:, None]
        extra = _WEIGHT_OF_MAGNITUDES * block.is_whole
        log_volume = np.linalg.slogdet(covariance)[1] / 2 + np.log(spread).sum(axis=(1, 2))
        misfit = (form * block.products).sum(axis=(1, 2)) / 2
        loss = (
            misfit
            - (tilt * block.detection).sum(axis=1)
            + peak
            + np.log(area)
            + extra * (misfit + log_volume)
        )

        extra = extra[:, None, None]
        by_terms = scores @ ((1 + extra) * block.products - (density @ self._products).reshape(form.shape))
        by_covariance = (extra * precision - by_terms @ scores.transpose(0, 2, 1)) / 2
        by_row = np.empty_like(row)
        by_row[..., LEVEL] = -by_terms[..., :1] / spread * block.shares[:, None]
        by_row[..., SHALLOW] = by_terms[..., 1:] * (stretch / spread * (1 - deep))
        by_row[..., DEEP] = by_terms[..., 1:] * (stretch / spread * deep)
        by_stretch = (by_terms * terms)[..., 1:] @ UPPER_SLOPES[:, None]
        by_row[..., EARLY] = early * np.concatenate([-by_terms[..., :1] / spread, by_stretch], axis=2)
        by_spread = (extra - (by_terms * terms).sum(axis=2, keepdims=True)) / spread
        by_row[..., SPREAD] = by_spread * deep * np.exp(row[..., SPREAD])
        by_row[..., LOADINGS] = 2 * by_covariance @ loadings
        by_row[..., OWN] = 2 * own * np.diagonal(by_covariance, axis1=1, axis2=2)[..., None]
        by_row[..., DETECTION] = (density @ self._detection - block.detection)[:, None]
        return loss, by_row


def _products(mw: Floats) -> Floats:
    terms = np.column_stack([np.ones(len(mw)), -ramps(mw)])
    return np.asarray(terms[:, :, None] * terms[:, None, :])


def _blocks(sample: Sample, free: Ints, random: np.random.Generator) -> Iterator[_Block]:
    seen = np.isfinite(sample.values)
    several = np.flatnonzero(seen.sum(axis=1) > 1)
    halves = seen[several] & (random.random(seen[several].shape) < 0.5)
    events, shown = [np.arange(len(seen)), several], [seen, halves]
    for column in free:
        events.append(random.permutation(several[seen[several, column]])[:_MOST_ALONE])
        shown.append(np.tile(np.arange(seen.shape[1]) == column, (len(events[-1]), 1)))
    event, is_shown = np.concatenate(events), np.concatenate(shown)
    count = is_shown.sum(axis=1) * is_shown[:, free].any(axis=1)
    alike = (np.flatnonzero(count == size) for size in np.unique(count[count > 0]))
    for chosen in (
        part for rows in alike for part in np.array_split(rows, count[rows].sum() // _BLOCK_SIZE + 1)
    ):
        size = count[chosen[0]]
        part, scale = sample.rows(event[chosen]), np.nonzero(is_shown[chosen])[1].reshape(-1, size)
        is_whole = chosen < len(seen)
        weight = np.where(is_whole, 1.0, _WEIGHT_OF_PARTS)
        cells = scale.ravel(), np.arange(scale.size)
        yield _Block(
            scale=scale,
            values=np.take_along_axis(part.values, scale, axis=1),
            shares=depth_shares(part.depth_km),
            deepness=deepness(part.depth_km),
            earliness=earliness(part.seconds),
            products=_products(part.mw),
            detection=detection_ramps(part.mw),
            group=part.group,
            weight=weight,
            is_whole=is_whole,
            by_scale=sparse.csr_matrix((weight.repeat(size), cells), (seen.shape[1], scale.size)),
        )
