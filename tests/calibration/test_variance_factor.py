"""A model's error on new events is larger than on those that it learned from."""

import math
from dataclasses import replace

import numpy as np
from pytest import approx

from wadati.sqlfuncs.calibration.model import Prior, fit, predict


def test_a_small_sample_widens_sigma_by_akaikes_prediction_error():
    random = np.random.default_rng(1)
    mw, depth = random.uniform(4.5, 6.5, 60), random.uniform(60, 300, 60)
    magnitudes = mw[:, None] + random.normal(0, 0.2, (60, 3))
    model = fit(magnitudes, depth, mw, [Prior(name, 1, 0, 0.2) for name in "ABC"])
    unwidened = predict(replace(model, variance_factor=1.0), magnitudes, depth).sigma
    # (n + p) / (n − p), with n = 60 events + 40 of the prior, and p = 3 scales + 5 terms of the mean.
    assert predict(model, magnitudes, depth).sigma == approx(unwidened * math.sqrt(108 / 92))
