"""Bulletins as arrays: each event's magnitudes on the scales of `global`, its depth and its direct Mw."""

import tomllib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.read import read
from wadati.loader.records import Report
from wadati.schema import reference
from wadati.schema.recipe_spec import CandidateSpec
from wadati.schema.version import package_folder
from wadati.sqlfuncs.arrays import Flags, Floats, Ints, Texts, encode
from wadati.sqlfuncs.calibration.response_numbers import plain_response
from wadati.sqlfuncs.calibration.responses import Response, members
from wadati.sqlfuncs.magnitudes.one_per_scale import Magnitudes, pick_one_per_scale
from wadati.sqlfuncs.magnitudes.recipes import MOMENT_TYPE, Label, Scales

SPEC: list[dict[str, Any]] = tomllib.loads(Path(__file__).with_name("scales.toml").read_text())["scale"]
# Two files' events this close in time are taken for one.
SAME_EVENT_S = 15


class Events(NamedTuple):
    values: Floats  # a column for each scale of SPEC
    depth_km: Floats
    mw: Floats  # direct; NaN where there is none
    by_nied: Flags  # NIED has an Mw, as it does for far smaller events than the others
    seconds: Floats
    year: Ints
    file: Texts

    def rows(self, chosen: Any) -> "Events":
        return Events(*(column[chosen] for column in self))


def untrained() -> list[Response]:
    scales: dict[str, Response] = {}
    for spec in SPEC:
        candidates = [CandidateSpec(**one).model_dump(exclude_none=True) for one in spec["candidates"]]
        if "like" in spec:
            scale = replace(scales[spec["like"]], name=spec["name"], candidates=candidates)
        else:
            scale = plain_response(spec["name"], candidates, spec["slopes"])
        if "saturates_above" in spec:
            scale = replace(scale, magnitude_range=[scale.magnitude_range[0], spec["saturates_above"]])
        scales[scale.name] = scale
    return list(scales.values())


def read_reports(path: Path, agency: str | None = None) -> list[Report]:
    found = (
        record for source in open_inputs([str(path)]) for record in read(source, ReadOptions(agency=agency))
    )
    return [record for record in found if isinstance(record, Report)]


def as_events(reports: Sequence[Report], name: str) -> Events:
    (default,) = (recipe for recipe in reference.built_in_recipes() if recipe.name == "tsampas2016")
    direct = [(one.scale, one.below) for one in default.direct]
    names = list(dict.fromkeys(scale for scale, _ in direct))
    candidates = {one.name: one.model_dump()["candidates"] for one in reference.built_in_scales()}
    candidates = {name: candidates[name] for name in names} | {
        one.name: one.candidates for one in untrained()
    }
    agencies = tomllib.loads((package_folder("schema") / "data" / "agencies.toml").read_text())
    scales = Scales(
        list(candidates),
        [member for name, listed in candidates.items() for member in members(name, listed)],
        {alias: agency for agency, aliases in agencies.items() for alias in aliases},
        direct,
        n_learned=len(SPEC),
    )
    values = pick_one_per_scale(_magnitudes(reports), scales).values
    mw = np.full(len(reports), np.nan)
    for scale, below in reversed(direct):
        column = values[:, names.index(scale)]
        mw = np.where(column < (below or np.inf), column, mw)
    # A bulletin's prime origin; in NDK, the centroid.
    origins = [
        max(
            report.origins,
            key=lambda one: one.is_centroid if report.catalogue == "GCMT" else one.is_preferred,
        )
        for report in reports
    ]
    return Events(
        values[:, len(names) :],
        np.array([origin.pp_depth_km or origin.depth_km for origin in origins], float),
        mw,
        np.isfinite(values[:, names.index("MwNIED")]),
        np.array([origin.time.timestamp() for origin in origins]),
        np.array([origin.time.year for origin in origins]),
        np.full(len(reports), name, object),
    )


def _magnitudes(reports: Sequence[Report]) -> Magnitudes:
    rows = []
    for event, report in enumerate(reports):
        for one in report.magnitudes:
            if not one.bound:
                rows.append(
                    (event, (report.catalogue, one.agency, one.mag_type), one.value, one.n_stations or -1)
                )
        rows += [
            (event, (report.catalogue, one.agency, MOMENT_TYPE), one.m0_nm, -1) for one in report.moments
        ]
    event_of, label_of, value, n_stations = zip(*rows, strict=True)
    label, labels = encode(label_of)
    return Magnitudes(
        n_events=len(reports),
        labels=[Label(*one) for one in labels],
        event=np.array(event_of),
        label=label,
        value=np.array(value),
        error=np.full(len(rows), np.nan),
        n_stations=np.array(n_stations),
        is_preferred=np.zeros(len(rows), bool),
        precedence=np.zeros(len(rows), np.int64),
    )


def with_mw_of(events: Events, other: Events) -> Events:
    """Those that the other file holds too, with its Mw and depth."""
    other = other.rows(np.argsort(other.seconds))
    index = np.searchsorted(other.seconds, events.seconds - SAME_EVENT_S).clip(0, len(other.mw) - 1)
    paired = events._replace(mw=other.mw[index], depth_km=other.depth_km[index])
    return paired.rows(abs(other.seconds[index] - events.seconds) <= SAME_EVENT_S)


def joined(files: Sequence[Events]) -> Events:
    """The events with a direct Mw and another magnitude. One that several files hold is the first file's."""
    kept: list[Events] = []
    for events in files:
        events = events.rows(np.isfinite(events.mw) & np.isfinite(events.values).any(axis=1))
        seen = np.sort(np.concatenate([[np.inf], *(earlier.seconds for earlier in kept)]))
        following = seen[np.searchsorted(seen, events.seconds - SAME_EVENT_S)]
        kept.append(events.rows(following > events.seconds + SAME_EVENT_S))
    return Events(*map(np.concatenate, zip(*kept, strict=True)))
