"""Sets the early term of NEIC's mb so that this magnitude, alone, gives the right numbers of large events.

The main fit judges each event's Mw by itself, which says little about how soon the scale saturated. A b-value
depends on just that. The rule is our own.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import norm

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.calibration.posterior import posterior
from wadati.sqlfuncs.calibration.responses import Responses

from benchmarks.global_mw.events import Events

SCALE = "NEIC mb"
# From a size that GCMT did not miss in those years, to the last that has some dozens of events.
LIMITS = np.array([5.75, 6.0, 6.25, 6.5])[:, None]
# The counts alone would trade the level for the slopes, so it stays about this near the main fit's.
LEVEL_SIGMA = 0.06


def with_early_counts(model: Responses, events: Events) -> Responses:
    """`events` must be all of their years that have a direct Mw, not a choice by magnitude."""
    column = model.names.index(SCALE)
    scale, events = model.scales[column], events.rows(np.isfinite(events.values[:, column]))
    if not len(events.mw):
        return model
    direct = (events.mw >= LIMITS).sum(axis=1)

    def misses(early: Floats) -> Floats:
        alone = Responses([replace(scale, early=early.tolist())])
        found = posterior(alone, events.values[:, [column]], events.depth_km, events.seconds)
        counted = norm.sf(LIMITS, found.mw, found.sigma).sum(axis=1)
        return np.append((counted - direct) / np.sqrt(direct), (early[0] - scale.early[0]) / LEVEL_SIGMA)

    # The posterior is rounded, so the derivatives need a wide step.
    early = least_squares(misses, scale.early, diff_step=0.05).x.round(3).tolist()
    return Responses([replace(one, early=early) if one is scale else one for one in model.scales])
