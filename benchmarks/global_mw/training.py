"""Fits `global`'s numbers, and writes them."""

import json
from pathlib import Path

import numpy as np

from wadati.sqlfuncs.arrays import encode
from wadati.sqlfuncs.calibration.response_fit import Sample, fit_responses
from wadati.sqlfuncs.calibration.responses import Responses
from wadati.sqlfuncs.constants import DEEP_KM

from benchmarks.global_mw.early_counts import with_early_counts
from benchmarks.global_mw.events import SPEC, Events, as_events, read_reports, untrained, with_mw_of

PHILIPPINES = "isc_lists/philippines_even_years.isf.gz"
BULLETINS = ("isf/isc_even_years.isf.gz", PHILIPPINES, "isc_lists/world_2006.isf.gz")
GCMT, CENTENNIAL = "ndk/gcmt_2005_2023.ndk.gz", "centennial/centennial_Y2K.CAT.gz"
COMCAT_DEEP, GCMT_DEEP = "table/comcat_deep_1965_2012.csv.gz", "table/gcmt_deep_1965_2012.csv.gz"
FILES = (*BULLETINS, "ndk/japan_1965_2019.ndk", GCMT, COMCAT_DEEP, GCMT_DEEP, CENTENNIAL)
AGENCIES = {COMCAT_DEEP: "NEIC", GCMT_DEEP: "GCMT"}
# ComCat's table has one magnitude an event. From this year on that is the Mw, wherever there is one.
COMCAT_HAS_MW = 1984
# Before this year GCMT has only a choice of the largest events.
GCMT_ROUTINE = 1977
# Only the Centennial catalogue has enough of these beside an Mw. Its other scales are left out.
HISTORICAL = ("Abe mB", "classical M")
# The years in which moment tensors came to reach smaller events.
ERAS = (1990, 2004, 2014)
# GCMT's file has so many shallow events, all of nine years, that they would drown the other years.
ONE_IN = 4
STAND_INS = 1200


def read_files(folder: Path) -> dict[str, Events]:
    files = {name: as_events(read_reports(folder / name, AGENCIES.get(name)), name) for name in FILES}
    early = files[COMCAT_DEEP].rows(files[COMCAT_DEEP].year < COMCAT_HAS_MW)
    files[COMCAT_DEEP] = with_mw_of(early, files.pop(GCMT_DEEP))
    is_historical = [spec["name"] in HISTORICAL for spec in SPEC]
    files[CENTENNIAL].values[:, np.logical_not(is_historical)] = np.nan
    return files


def train(events: Events) -> Responses:
    is_kept = (events.file != GCMT) | (events.depth_km >= DEEP_KM)
    events = events.rows(is_kept | (np.arange(len(is_kept)) % ONE_IN == 0))
    kinds = events.file, np.digitize(events.year, ERAS), events.by_nied, events.depth_km >= DEEP_KM
    group, _ = encode(list(zip(*kinds, strict=True)))
    sample = _with_stand_ins(Sample(events.values, events.depth_km, events.seconds, events.mw, group))
    model = Responses(fit_responses(untrained(), sample, {spec["name"]: spec.get("like") for spec in SPEC}))
    return with_early_counts(model, events.rows((events.file == COMCAT_DEEP) & (events.year >= GCMT_ROUTINE)))


def _with_stand_ins(sample: Sample) -> Sample:
    """The sample, and then events whose only magnitude is a named agency's, on the scale for any agency."""
    names, parts, random = [spec["name"] for spec in SPEC], [sample], np.random.default_rng(0)
    for column, spec in enumerate(SPEC):
        for name in spec.get("stands_in_for", []):
            theirs = sample.values[:, names.index(name)]
            rows = random.permutation(np.flatnonzero(np.isfinite(theirs)))[:STAND_INS]
            values = np.where(np.arange(len(names)) == column, theirs[rows, None], np.nan)
            parts.append(sample.rows(rows)._replace(values=values))
    return Sample(*map(np.concatenate, zip(*parts, strict=True)))


def as_text(model: Responses) -> str:
    """JSON with a line for each field of each scale."""
    stored = model.to_json()
    scales = [
        ",\n   ".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in scale.items())
        for scale in stored.pop("responses")
    ]
    return json.dumps(stored)[:-1] + ', "responses": [\n  {' + "},\n  {".join(scales) + "}\n]}\n"
