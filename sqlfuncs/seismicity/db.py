"""The bodies of the completeness functions: they fetch the events, call the estimators and store runs."""

import json
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np
import plpy

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.seismicity.gutenberg_richter import FitOptions, gr_fit, require, to_bins
from wadati.sqlfuncs.seismicity.mc_in_time import fit_windows, suggest_periods
from wadati.sqlfuncs.seismicity.mc_map import Grid, fit_nodes
from wadati.sqlfuncs.seismicity.periods import default_spans, parse_spans, span_of_years, years_of

QUERIES = spi.named_queries(__name__)
_FITS_PER_CHECKPOINT = 20

Row = dict[str, Any]


class Selection(NamedTuple):
    region: str | None
    deep_only: bool
    mainshocks_only: bool
    selection: str | None = None  # JSON, from wadati.selection()

    def parameters(self) -> dict[str, Any]:
        """For a stored run: the three arguments as they apply, and under `selection` any other limits."""
        limits = json.loads(spi.value(QUERIES["whole_selection"], *self))
        region = limits.pop("regions")[0] if len(limits.get("regions", [])) == 1 else None
        own = {key: limits.pop(key) for key in ("deep_only", "mainshocks_only")}
        return {"region": region, **own, "selection": limits or None}


class Method(NamedTuple):
    bin_width: float
    mc_method: str
    b_method: str
    correction: float
    seed: int


class Windows(NamedTuple):
    window_events: int
    step_events: int
    time_bootstraps: int


class Map(NamedTuple):
    periods: list[str | None] | None
    spacing_deg: float
    radius_km: float
    min_events: int
    map_bootstraps: int


def select_events(selection: Selection) -> dict[str, spi.Array]:
    """The events that the statistics work on, in order of time."""
    return spi.arrays(QUERIES["events"], *selection)


@spi.refusing_bad_values()
def magnitude_histogram(magnitudes: list[float | None], bin_width: float) -> list[tuple[float, int, int]]:
    values = np.array(magnitudes, dtype=float).ravel()
    bins = to_bins(values[~np.isnan(values)], FitOptions(bin_width).bin_width)
    if not bins.size:
        return []
    counts = np.bincount(bins - bins.min())
    centres = np.round(np.arange(bins.min(), bins.max() + 1) * bin_width, 10)
    return list(zip(centres.tolist(), counts.tolist(), counts[::-1].cumsum()[::-1].tolist(), strict=True))


def run_completeness(
    selection: Selection, method: Method, in_time: Windows, on_map: Map, progress: bool
) -> int:
    parameters = selection.parameters() | method._asdict() | in_time._asdict() | on_map._asdict()
    # The version is read before the events, so a load in between leaves the run stale, never wrongly current.
    run_id: int = spi.value(QUERIES["start_run"], parameters["mainshocks_only"])
    study = Study(selection, method, progress)
    if not study.events["mw"].size:
        refuse_empty_selection(parameters["deep_only"])
    nodes = study.nodes(on_map)
    windows = study.windows(in_time)
    spi.execute(QUERIES["store_nodes"], run_id, json.dumps(nodes), on_map.spacing_deg)
    spi.execute(QUERIES["store_windows"], run_id, json.dumps(windows, default=str))
    spi.execute(QUERIES["store_periods"], run_id, json.dumps(study.periods(windows)))
    spi.execute(QUERIES["finish_run"], run_id, json.dumps(parameters), len(study.events["mw"]))
    return run_id


def refuse_empty_selection(deep_only: bool) -> None:
    hint = "Load a bulletin, and check the selection and the recipe (wadati status)."
    if deep_only:
        hint += " For shallow events too, give --all (in SQL, deep_only => false)."
    kind = "deep events inside the regions" if deep_only else "earthquakes"
    spi.refuse(f"There are no {kind} with an Mw to work on.", hint=hint, sqlstate="P0002")


class Study:
    """One call's selection of events, and its analyses."""

    @spi.refusing_bad_values()
    def __init__(self, selection: Selection, method: Method, progress: bool = False) -> None:
        self.options = FitOptions(**method._asdict())
        self.events = select_events(selection)
        self.progress = progress
        self._last_percent = -1

    @spi.refusing_bad_values()
    def windows(self, in_time: Windows) -> list[Row]:
        size, step, bootstraps = in_time
        require(None not in (size, step), "window_events and step_events must not be null")
        options = replace(self.options, bootstraps=bootstraps)
        times = self.events["time"]
        rows: list[Row] = []
        for first, fit in fit_windows(self.events["mw"], size, step, options, spi.notice_cancel):
            if len(rows) % _FITS_PER_CHECKPOINT == 0:
                self._report("time", first / len(times))
            start, middle, end = (
                datetime.fromtimestamp(times[first + k], UTC) for k in (0, size // 2, size - 1)
            )
            when = {"window_number": len(rows) + 1, "start_time": start, "time": middle, "end_time": end}
            rows.append(when | fit._asdict())
        return rows

    def periods(self, windows: list[Row]) -> list[Row]:
        years = np.array([window["time"].year for window in windows])
        mc = np.array([window["mc"] for window in windows], dtype=float)
        rows = []
        for period in suggest_periods(years, mc, self.options.bin_width):
            _, start, end = span_of_years(period.first_year, period.last_year)
            fit = gr_fit(self._between(start, end)[2], replace(self.options, fixed_mc=period.mc))
            rows.append(period._asdict() | {"b": fit.b, "b_sigma": fit.b_sigma, "n": fit.n})
        return rows

    @spi.refusing_bad_values()
    def nodes(self, on_map: Map) -> list[Row]:
        options = replace(self.options, min_events=on_map.min_events, bootstraps=on_map.map_bootstraps)
        grid = Grid(on_map.spacing_deg, on_map.radius_km)
        periods = on_map.periods
        spans = default_spans(years_of(self.events["time"])) if periods is None else parse_spans(periods)
        rows: list[Row] = []
        for done, (label, start, end) in enumerate(spans):
            for node in fit_nodes(*self._between(start, end), grid, options, spi.notice_cancel):
                if len(rows) % _FITS_PER_CHECKPOINT == 0:
                    self._report("map", (done + (node.latitude + 90) / 180) / len(spans))
                row: Row = {"period": label} | node._asdict()
                fit = row.pop("fit")
                rows.append(row | fit._asdict())
        return rows

    def _between(self, start: float, end: float) -> tuple[Floats, Floats, Floats]:
        within = slice(*np.searchsorted(self.events["time"], [start, end]))
        return self.events["longitude"][within], self.events["latitude"][within], self.events["mw"][within]

    def _report(self, stage: str, fraction: float) -> None:
        spi.notice_cancel()
        percent = int(100 * fraction)
        if self.progress and percent != self._last_percent:
            self._last_percent = percent
            plpy.info(f"{stage} {percent} %")
