"""Catalogues whose rate, b-value and detection are known."""

import math

import numpy as np
from scipy.special import expit, ndtr

from wadati.sqlfuncs.rates.sample import Events, Years

CURVES = {
    "normal": lambda x, w: ndtr(x / w),
    "logistic": lambda x, w: expit(1.7 * x / w),
    "ramp": lambda x, w: np.clip(0.5 + x / (3.5 * w), 0, 1),
    "saturating": lambda x, w: 1 - np.exp(-np.maximum(x / w + 0.7, 0)),
    "angular": lambda x, w: np.exp(np.minimum(x / w - 0.7, 0)),
    "sharp": lambda x, w: 1.0 * (x >= 0),
}
HISTORIES = {
    "drift": lambda year: np.interp(year, [1960, 2020], [5.4, 4.2]),
    "steps": lambda year: np.select([year < 1978, year < 1996], [5.6, 4.9], 4.3),
    "steady": lambda year: 4.5 + 0 * year,
    "relapse": lambda year: np.select([year < 1975, year < 2008], [5.3, 4.2], 4.9),
}
YEARS = Years(1960, np.ones(60))
SMALLEST, LARGEST = 3.3, 8.5


def catalogue(
    seed, n=5000, b=1.0, curve="normal", width=0.2, history="drift", sigma=0.0, step=0.0, cut_on_listed=False
):
    """About n listed events of 1960-2019, and the true a. `sigma` is a number, or a function of the year."""
    random, beta = np.random.default_rng(seed), b * math.log(10)

    def listed(mw, year):
        return CURVES[curve](mw - HISTORIES[history](year), width)

    def draw(size):
        beyond = math.exp(-beta * (LARGEST - SMALLEST))
        return SMALLEST - np.log(random.uniform(beyond, 1, size)) / beta, random.uniform(1960, 2020, size)

    grid = np.arange(SMALLEST + 0.01, LARGEST, 0.02)
    share = listed(grid[:, None], np.arange(1960.5, 2020)).mean(axis=1) @ np.exp(-beta * (grid - SMALLEST))
    total = n / (share * beta * 0.02)
    true, year = draw(random.poisson(total))
    sigmas = np.broadcast_to(sigma(year) if callable(sigma) else sigma, year.shape)
    mw = true + sigmas * random.standard_normal(len(true))
    kept = random.random(len(true)) < listed(mw if cut_on_listed else true, year)
    mw = np.round(np.round(mw[kept] / step) * step, 4) if step else mw[kept]
    no = np.zeros(len(mw), bool)
    return Events(year[kept].astype(np.int64), mw, sigmas[kept], no, no), math.log10(
        total / 60
    ) + b * SMALLEST
