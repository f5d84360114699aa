"""Trains on the loaded events."""

import json

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.calibration.training import DeepEvents, train
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.samples import Selection, earthquakes
from wadati.sqlfuncs.constants import DEEP_KM


def train_on_loaded_events(base_name: str) -> str:
    """The model and its scores, as JSON."""
    base = recipe_cache.recipe(base_name)
    if base.calibration is not None:
        spi.refuse(f"{base.name} is itself calibrated. Start from its base, {base.calibration['base']}.")
    parts = [DeepEvents(np.empty((0, len(base.scales.names))), np.empty(0), np.empty(0), np.empty(0, object))]
    for sample in earthquakes(base, Selection(min_depth_km=DEEP_KM)):
        parts.append(
            DeepEvents(sample.batch.on_scales(base).values, sample.depth_km, sample.seconds, sample.region)
        )
    events = DeepEvents(*map(np.concatenate, zip(*parts, strict=True)))
    with spi.refusing_bad_values():
        return json.dumps(train(base, events, checkpoint=spi.notice_cancel), allow_nan=False)
