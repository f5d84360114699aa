"""A batch of events as arrays, from the tables of what was reported."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Flags, Floats, Ints, encode, renumber, runs
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.magnitudes.one_per_scale import Magnitudes, OnScales, pick_one_per_scale
from wadati.sqlfuncs.magnitudes.origins import DEPTH_ORDER, Depths, OriginRanking, Origins
from wadati.sqlfuncs.magnitudes.preferred_mw import PreferredMw, choose_mw
from wadati.sqlfuncs.magnitudes.recipes import MOMENT_TYPE, Label, Recipe

QUERIES = spi.named_queries(__name__)


class BaseBatch(ABC):
    """Events that exist. Every result has one row per element of `event_ids`, which is sorted."""

    def __init__(self, event_ids: ArrayLike) -> None:
        self.event_ids: Ints = np.unique(np.asarray(event_ids, np.int64))

    @property
    @abstractmethod
    def magnitudes(self) -> Magnitudes: ...

    @abstractmethod
    def depths(self, order: Sequence[str] = DEPTH_ORDER) -> Depths: ...

    def on_scales(self, recipe: Recipe) -> OnScales:
        picked = pick_one_per_scale(self.magnitudes, recipe.scales, recipe.moment_constant)
        return picked._replace(seconds=self._seconds) if recipe.responses else picked

    @cached_property
    def _seconds(self) -> Floats:
        return spi.arrays(QUERIES["times"], *runs(self.event_ids))["time"]

    def apply(self, recipe: Recipe) -> tuple[Depths, PreferredMw]:
        depths = self.depths(recipe.depth_order)
        return depths, choose_mw(recipe, self.on_scales(recipe), depths.depth_km)


class ReportedBatch(BaseBatch):
    def __init__(self, event_ids: ArrayLike) -> None:
        super().__init__(event_ids)
        members = spi.arrays(QUERIES["members"], *runs(self.event_ids))
        by_report = np.argsort(members["report_id"])
        if len(by_report) > len(self.event_ids):
            by_report = by_report[_counts(members["report_id"][by_report], members["event_id"][by_report])]
        self.report_ids = members["report_id"][by_report]
        self._event = np.searchsorted(self.event_ids, members["event_id"][by_report])
        self._precedence = members["precedence"][by_report]
        self._catalogue = members["catalogue"][by_report]
        self._depths: dict[Sequence[str], Depths] = {}

    @cached_property
    def origins(self) -> OriginRanking:
        rows = spi.arrays(QUERIES["origins"], *runs(self.report_ids))
        report = np.searchsorted(self.report_ids, rows["report_id"])
        origins = Origins(
            n_events=len(self.event_ids),
            event=self._event[report],
            precedence=self._precedence[report],
            catalogue=self._catalogue[report],
            **rows,
        )
        return OriginRanking(origins, recipe_cache.aliases())

    def depths(self, order: Sequence[str] = DEPTH_ORDER) -> Depths:
        if order not in self._depths:
            self._depths[order] = self.origins.depths(order)
        return self._depths[order]

    @property
    def magnitudes(self) -> Magnitudes:
        return self.traced_magnitudes[0]

    @cached_property
    def traced_magnitudes(self) -> tuple[Magnitudes, Ints, Ints]:
        """The magnitudes, with each one's report and position in it."""
        rows, names = _magnitude_rows(self.report_ids)
        report = np.searchsorted(self.report_ids, rows["report_id"])
        order = np.lexsort((rows["position"], self._event[report]))
        rows, report = {column: values[order] for column, values in rows.items()}, report[order]
        catalogue, catalogues = encode(self._catalogue.tolist())
        label, codes = renumber(rows["label"] * len(catalogues) + catalogue[report])
        magnitudes = Magnitudes(
            n_events=len(self.event_ids),
            labels=[
                Label(catalogues[code % len(catalogues)], *names[code // len(catalogues)]) for code in codes
            ],
            event=self._event[report],
            label=label,
            value=rows["value"],
            error=rows["error"].round(5),
            n_stations=rows["n_stations"],
            is_preferred=rows["is_preferred"],
            precedence=self._precedence[report],
        )
        return magnitudes, rows["report_id"], rows["position"]


def _counts(report_ids: Ints, event_ids: Ints) -> Flags:
    """A withdrawn report has no say in an event for which another report stands."""
    stands = ~np.isin(report_ids, spi.arrays(QUERIES["withdrawn"], *runs(report_ids))["report_id"])
    return stands | ~np.isin(event_ids, event_ids[stands])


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
