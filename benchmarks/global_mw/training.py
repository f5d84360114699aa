"""Fits `global`'s numbers, and writes them."""

import json

import numpy as np

from wadati.sqlfuncs.arrays import encode
from wadati.sqlfuncs.calibration.response_fit import Sample, fit_responses
from wadati.sqlfuncs.calibration.responses import Responses
from wadati.sqlfuncs.constants import DEEP_KM

from benchmarks.global_mw.events import SPEC, Events, untrained

# The years in which moment tensors came to reach smaller events.
ERAS = (1990, 2004, 2014)
# GCMT's file has so many shallow events, all of nine years, that they would drown the other years.
THINNED_FILE, ONE_IN = "ndk/gcmt_2005_2023.ndk.gz", 4


def train(events: Events) -> Responses:
    is_kept = (events.file != THINNED_FILE) | (events.depth_km >= DEEP_KM)
    events = events.rows(is_kept | (np.arange(len(is_kept)) % ONE_IN == 0))
    kinds = events.file, np.digitize(events.year, ERAS), events.by_nied, events.depth_km >= DEEP_KM
    group, _ = encode(list(zip(*kinds, strict=True)))
    sample = Sample(events.values, events.depth_km, events.mw, group)
    return Responses(fit_responses(untrained(), sample, {spec["name"]: spec.get("like") for spec in SPEC}))


def as_text(model: Responses) -> str:
    """JSON with a line for each field of each scale."""
    stored = model.to_json()
    scales = [
        ",\n   ".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in scale.items())
        for scale in stored.pop("responses")
    ]
    return json.dumps(stored)[:-1] + ', "responses": [\n  {' + "},\n  {".join(scales) + "}\n]}\n"
