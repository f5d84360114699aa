"""Reads what was reported about a batch of events into arrays."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs import spi, stored_science
from wadati.sqlfuncs.grouping import Ints, encode, runs
from wadati.sqlfuncs.origins import DEPTH_ORDER, Depths, OriginRanking, Origins
from wadati.sqlfuncs.rating import Rating, rate
from wadati.sqlfuncs.readings import Magnitudes, Readings, pick_readings
from wadati.sqlfuncs.recipes import MOMENT_TYPE, Label, Recipe

QUERIES = spi.named_queries("batches")
# This bounds the server's memory, and keeps the arrays in the processor's cache.
BATCH_SIZE = 5_000


class Batch:
    """Events that exist. Every result has one row per element of `event_ids`, which is sorted."""

    def __init__(self, event_ids: ArrayLike) -> None:
        self.event_ids: Ints = np.unique(np.asarray(event_ids, np.int64))
        members = spi.arrays(QUERIES["members"], *runs(self.event_ids))
        by_report = np.argsort(members["report_id"])
        self._report_ids = members["report_id"][by_report]
        self._event = np.searchsorted(self.event_ids, members["event_id"][by_report])
        self._precedence = members["precedence"][by_report]
        self._catalogue = members["catalogue"][by_report]

    @cached_property
    def origins(self) -> OriginRanking:
        rows = spi.arrays(QUERIES["origins"], *runs(self._report_ids))
        report = np.searchsorted(self._report_ids, rows["report_id"])
        origins = Origins(
            n_events=len(self.event_ids),
            event=self._event[report],
            precedence=self._precedence[report],
            catalogue=self._catalogue[report],
            **rows,
        )
        return OriginRanking(origins, stored_science.aliases())

    @cached_property
    def magnitudes(self) -> Magnitudes:
        rows, names = _magnitude_rows(self._report_ids)
        report = np.searchsorted(self._report_ids, rows["report_id"])
        catalogue, catalogues = encode(self._catalogue.tolist())
        pair = rows.pop("label") * len(catalogues) + catalogue[report]
        occurs = np.bincount(pair) > 0
        label = (np.cumsum(occurs) - 1)[pair]
        labels = [
            Label(catalogues[code % len(catalogues)], *names[code // len(catalogues)])
            for code in np.flatnonzero(occurs).tolist()
        ]
        return Magnitudes(
            n_events=len(self.event_ids),
            labels=labels,
            event=self._event[report],
            label=label,
            precedence=self._precedence[report],
            **rows,
        )

    def depths(self, order: Sequence[str] = DEPTH_ORDER) -> Depths:
        # Each event stores its depth by the default order, which saves reading the origins.
        if tuple(order) == DEPTH_ORDER and "origins" not in vars(self):
            return Depths(*spi.arrays(QUERIES["depths"], *runs(self.event_ids)).values())
        return self.origins.depths(order)

    def readings(self, recipe: Recipe) -> Readings:
        return pick_readings(self.magnitudes, recipe.scales, recipe.moment_constant)

    def rate(self, recipe: Recipe) -> tuple[Depths, Rating]:
        depths = self.depths(recipe.depth_order)
        return depths, rate(recipe, self.readings(recipe), depths.depth_km)


def _magnitude_rows(report_ids: Ints) -> tuple[dict[str, spi.Array], list[tuple[str, str]]]:
    """Magnitudes and moments together. Their `label` is an index into the list of (agency, type)."""
    magnitudes, moments = (spi.arrays(QUERIES[name], *runs(report_ids)) for name in ("magnitudes", "moments"))
    hashes = np.unique(magnitudes["label"])
    magnitudes["label"] = np.searchsorted(hashes, magnitudes["label"])
    example = np.zeros(len(hashes), np.int64)
    example[magnitudes["label"]] = np.arange(len(magnitudes["label"]))
    spelled = spi.execute(
        QUERIES["labels"], magnitudes["report_id"][example], magnitudes["position"][example]
    )
    agency, agencies = encode(moments["label"].tolist())
    moments["label"] = len(hashes) + agency
    names = [(row["agency"], row["mag_type"]) for row in spelled] + [(code, MOMENT_TYPE) for code in agencies]
    return {column: np.concatenate([magnitudes[column], moments[column]]) for column in magnitudes}, names


def batches_of(event_ids: ArrayLike) -> Iterator[Batch]:
    ordered = np.unique(np.asarray(event_ids, np.int64))
    for start in range(0, len(ordered), BATCH_SIZE):
        yield Batch(ordered[start : start + BATCH_SIZE])


def all_events() -> Iterator[Batch]:
    last = 0
    while len(event_ids := spi.arrays(QUERIES["event_ids"], last, BATCH_SIZE)["event_id"]):
        yield Batch(event_ids)
        last = event_ids[-1]
