"""The Gutenberg–Richter law, log10 N(≥M) = a − b·M, fitted above the completeness magnitude Mc.

>>> counts = [3, 8, 20, 16, 12, 10, 7, 5, 4, 2, 1]
>>> fit = gr_fit(np.repeat(np.linspace(4.0, 5.0, 11), counts))
>>> fit.mc, fit.n, round(fit.b, 3)
(4.2, 77, 1.612)
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.seismicity.defaults import DEFAULTS
from wadati.sqlfuncs.seismicity.estimators import (
    LN10,
    Slope,
    b_stability,
    goodness_of_fit,
    maximum_curvature,
    slope_above,
)

MC_METHODS = ("maxc", "gft", "mbs")
B_METHODS = ("aki_utsu", "exact", "positive")
MAX_BOOTSTRAPS = 100_000
LARGEST_MAGNITUDE = 12
_REPLICATES_PER_BATCH = 200

# Called between pieces of long work, so that the server can notice a cancel.
Checkpoint = Callable[[], object]


def require(condition: bool, message: str) -> None:
    if not condition:
        raise ValueError(message)


@dataclass(frozen=True)
class FitOptions:
    bin_width: float = DEFAULTS.bin_width
    mc_method: str = DEFAULTS.mc_method
    b_method: str = DEFAULTS.b_method
    fixed_mc: float | None = None
    correction: float = DEFAULTS.correction
    tie: str = DEFAULTS.tie
    min_events: int = DEFAULTS.min_events
    bootstraps: int = 0
    seed: int = DEFAULTS.seed

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require(value is not None or name == "fixed_mc", f"{name} must not be null")
        choices = {"mc_method": MC_METHODS, "b_method": B_METHODS, "tie": ("highest", "lowest")}
        for name, allowed in choices.items():
            value = getattr(self, name)
            require(value in allowed, f"{name} must be one of {', '.join(allowed)}, not {value!r}")
        require(
            0.01 <= self.bin_width <= 1 or (self.bin_width == 0 and self.fixed_mc is not None),
            f"bin_width must be from 0.01 to 1, or 0 with a fixed_mc, not {self.bin_width}",
        )
        require(abs(self.correction) <= 2, f"correction must be from -2 to 2, not {self.correction}")
        require(abs(self.fixed_mc or 0) <= LARGEST_MAGNITUDE, f"fixed_mc {self.fixed_mc} is not a magnitude")
        require(self.min_events >= 2, f"min_events must be at least 2, not {self.min_events}")
        require(
            self.bootstraps == 0 or 2 <= self.bootstraps <= MAX_BOOTSTRAPS,
            f"bootstraps must be 0, or from 2 to {MAX_BOOTSTRAPS}, not {self.bootstraps}",
        )
        require(self.seed >= 0, f"seed must not be negative, as {self.seed} is")

    @property
    def min_complete(self) -> int:
        """The fewest events at or above Mc that give a b-value."""
        return max(2, self.min_events // 2)


class Fit(NamedTuple):
    mc: float | None = None
    mc_sigma: float | None = None
    b: float | None = None
    b_sigma: float | None = None
    a: float | None = None
    n: int | None = None  # events at or above Mc
    a_sigma: float | None = None
    n_total: int = 0


def _checked(magnitudes: ArrayLike) -> Floats:
    """The rounding makes 4.95 of the 4.9499998 that single precision gives."""
    values = np.asarray(magnitudes, dtype=np.float64)
    absurd = values[~(np.abs(values) <= LARGEST_MAGNITUDE)]
    if absurd.size:
        raise ValueError(f"{absurd[0]:g} is not a magnitude; give a missing value as null")
    return values.round(6)


def to_bins(magnitudes: ArrayLike, bin_width: float) -> Ints:
    """Bin numbers, halves upward. The small term keeps 4.35 / 0.1 from falling short of 43.5."""
    return np.floor(_checked(magnitudes) / bin_width + 0.5 + 1e-9).astype(np.int64)


def gr_fit(
    magnitudes: ArrayLike, options: FitOptions | None = None, checkpoint: Checkpoint | None = None
) -> Fit:
    """Fit a sample, passing over None and NaN. Only b-positive cares that it is in order of time."""
    options = options or FitOptions()
    values = np.asarray(magnitudes, dtype=np.float64).ravel()
    values = values[~np.isnan(values)]
    if options.bin_width == 0:
        return _fit_unbinned(_checked(values), options)
    return fit_bins(to_bins(values, options.bin_width), options, checkpoint)


def _fit_unbinned(values: Floats, options: FitOptions) -> Fit:
    """Aki's (1965) b = log10(e) / (mean − Mc), for magnitudes that were never rounded."""
    require(
        not options.bootstraps and options.b_method != "positive",
        "bootstraps and b-positive need a bin_width above 0",
    )
    if len(values) < options.min_events or options.fixed_mc is None:
        return Fit(n_total=len(values))
    mc = round(options.fixed_mc, 6)
    excess = values[values >= mc] - mc
    n = len(excess)
    if n < options.min_complete or not np.ptp(excess):
        return Fit(mc, n=n, n_total=len(values))
    b = 1 / (LN10 * float(excess.mean()))
    b_sigma = LN10 * b**2 * float(excess.std()) / math.sqrt(n - 1)
    return Fit(mc, None, b, b_sigma, math.log10(n) + b * mc, n, _a_sigma(n, mc, b_sigma), len(values))


def _a_sigma(n: int, mc: float, b_sigma: float) -> float:
    """The count is Poisson, and independent of b."""
    return math.hypot(1 / (LN10 * math.sqrt(max(n, 1))), mc * b_sigma)


def fit_bins(bins: Ints, options: FitOptions, checkpoint: Checkpoint | None = None) -> Fit:
    """Fit a sequence of bin numbers."""
    if not bins.size:
        return Fit()
    lowest = int(bins.min())
    columns = bins - lowest
    return _Sample(np.bincount(columns), lowest, options, columns).fit(checkpoint)


def fit_histogram(
    counts: Ints, lowest: int, options: FitOptions, checkpoint: Checkpoint | None = None
) -> Fit:
    """Fit counts that begin at bin number `lowest`. Gives just what gr_fit gives on those events."""
    occupied = np.flatnonzero(counts)
    if not occupied.size:
        return Fit()
    first, last = int(occupied[0]), int(occupied[-1])
    return _Sample(counts[first : last + 1], lowest + first, options, None).fit(checkpoint)


@dataclass
class _Sample:
    counts: Ints
    lowest: int
    options: FitOptions
    sequence: Ints | None  # each event's column, in order of time

    def fit(self, checkpoint: Checkpoint | None) -> Fit:
        n_total = int(self.counts.sum())
        if n_total < self.options.min_events:
            return Fit(n_total=n_total)
        estimates, slope = self._estimate(self.counts[None], None)
        mc, b, a = estimates[:, 0].tolist()
        if math.isnan(mc):
            return Fit(n_total=n_total)
        n, b_sigma = int(slope.n[0]), float(slope.sigma[0])
        mc_sigma = math.nan
        a_sigma = _a_sigma(n, mc, b_sigma)
        if self.options.bootstraps:
            has_slope = not math.isnan(b)
            (mc, b, a), (mc_sigma, b_sigma, a_sigma) = _mean_and_spread(self._bootstrap(n_total, checkpoint))
            if not has_slope:
                b = b_sigma = a = a_sigma = math.nan
        return Fit(
            _number(round(mc, 10)),
            _number(round(mc_sigma, 10)),
            _number(b),
            _number(b_sigma),
            _number(a),
            n,
            _number(a_sigma),
            n_total,
        )

    def _bootstrap(self, n_total: int, checkpoint: Checkpoint | None) -> Floats:
        """Resampling events with replacement is a multinomial draw on their histogram."""
        # The stream depends on the seed and the histogram alone, so a node's result owes nothing to the
        # other nodes. RandomState, unlike Generator, keeps its streams from one NumPy release to the next.
        entropy = np.concatenate([divmod(self.options.seed, 2**32), self.counts]).astype(np.uint32)
        random = np.random.RandomState(np.random.PCG64(entropy))
        batches = []
        for done in range(0, self.options.bootstraps, _REPLICATES_PER_BATCH):
            if done and checkpoint:
                checkpoint()
            size = min(_REPLICATES_PER_BATCH, self.options.bootstraps - done)
            batches.append(
                self._estimate(random.multinomial(n_total, self.counts / n_total, size), random)[0]
            )
        return np.hstack(batches)

    def _estimate(self, counts: Ints, random: np.random.RandomState | None) -> tuple[Floats, Slope]:
        """Rows of Mc, b and a, with a column for each histogram."""
        options = self.options
        column = self._mc_column(counts)
        # Where there is no Mc, a cutoff past the last bin leaves no events and so no b.
        cutoff = np.where(np.isnan(column), counts.shape[1], column).astype(np.int64)
        slope = slope_above(
            counts, cutoff, options.bin_width, exact=options.b_method == "exact", fewest=options.min_complete
        )
        if options.b_method == "positive":
            slope = self._positive_slope(cutoff, random)._replace(n=slope.n)
        mc = (column + self.lowest) * options.bin_width
        return np.array([mc, slope.b, np.log10(np.maximum(slope.n, 1)) + slope.b * mc]), slope

    def _mc_column(self, counts: Ints) -> Floats:
        options = self.options
        if options.fixed_mc is not None:
            return np.full(
                len(counts), float(to_bins([options.fixed_mc], options.bin_width)[0] - self.lowest)
            )
        if options.mc_method == "maxc":
            column = maximum_curvature(counts, highest=options.tie == "highest")
        else:
            search = goodness_of_fit if options.mc_method == "gft" else b_stability
            exact = options.b_method != "aki_utsu"
            column = search(counts, options.bin_width, exact=exact, fewest=options.min_complete)
        return column + math.floor(options.correction / options.bin_width + 0.5 + 1e-9)

    def _positive_slope(self, cutoff: Ints, random: np.random.RandomState | None) -> Slope:
        """b-positive (van der Elst 2021): the exact estimator on the rises between successive events.

        Resampled events have no order, so a replicate resamples the rises above its own Mc instead.
        """
        if self.sequence is None:
            raise ValueError("b-positive needs events in order of time; use aki_utsu or exact on the map")
        rises = np.zeros((len(cutoff), len(self.counts)), dtype=np.int64)
        for column in np.unique(cutoff):
            steps = np.diff(self.sequence[self.sequence >= column])
            histogram = np.bincount(steps[steps > 0], minlength=len(self.counts))
            rows, total = cutoff == column, int(histogram.sum())
            if random is not None and total:
                histogram = random.multinomial(total, histogram / total, int(rows.sum()))
            rises[rows] = histogram
        one_bin = np.ones_like(cutoff)
        return slope_above(
            rises, one_bin, self.options.bin_width, exact=True, fewest=self.options.min_complete
        )


def _mean_and_spread(replicates: Floats) -> tuple[list[float], list[float]]:
    """Over the replicates that gave an estimate; NaN where fewer than half did."""
    found = ~np.isnan(replicates)
    count = found.sum(axis=1)
    size = np.where((count >= 2) & (2 * count >= replicates.shape[1]), count, np.nan)
    mean = np.where(found, replicates, 0).sum(axis=1) / size
    squares = (np.where(found, replicates - mean[:, None], 0) ** 2).sum(axis=1)
    return mean.tolist(), np.sqrt(squares / (size - 1)).tolist()


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value
