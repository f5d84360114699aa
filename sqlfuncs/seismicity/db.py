"""The bodies of the completeness functions: they fetch the events, call the estimators and store runs."""

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from datetime import UTC, datetime
from typing import Any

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

# A function's arguments by name: PL/Python keeps them in the body's globals().
Arguments = Mapping[str, Any]
Row = dict[str, Any]


def select_events(region: str | None, deep_only: bool, mainshocks_only: bool) -> dict[str, spi.Array]:
    """The events that the statistics work on, in order of time."""
    return spi.arrays(QUERIES["events"], region, deep_only, mainshocks_only)


def fit_options(arguments: Arguments, **overrides: Any) -> FitOptions:
    given = {field.name: arguments[field.name] for field in fields(FitOptions) if field.name in arguments}
    return FitOptions(**given | overrides)


@spi.refusing_bad_values()
def fit_array(arguments: Arguments) -> tuple[Any, ...]:
    return tuple(gr_fit(arguments["magnitudes"] or [], fit_options(arguments), spi.notice_cancel))


@spi.refusing_bad_values()
def magnitude_histogram(magnitudes: list[float | None], bin_width: float) -> list[tuple[float, int, int]]:
    values = np.array(magnitudes, dtype=float).ravel()
    bins = to_bins(values[~np.isnan(values)], FitOptions(bin_width).bin_width)
    if not bins.size:
        return []
    counts = np.bincount(bins - bins.min())
    centres = np.round(np.arange(bins.min(), bins.max() + 1) * bin_width, 10)
    return list(zip(centres.tolist(), counts.tolist(), counts[::-1].cumsum()[::-1].tolist(), strict=True))


@spi.refusing_bad_values()
def mc_in_time(arguments: Arguments) -> list[Row]:
    return _Study(arguments).windows(arguments["bootstraps"])


@spi.refusing_bad_values()
def mc_periods(arguments: Arguments) -> list[Row]:
    study = _Study(arguments)
    return study.periods(study.windows(arguments["bootstraps"]))


@spi.refusing_bad_values()
def mc_map(arguments: Arguments) -> list[Row]:
    return _Study(arguments).nodes(arguments["bootstraps"])


@spi.refusing_bad_values()
def run_completeness(arguments: Arguments) -> int:
    parameters = {
        name: arguments[name] for name in spi.value(QUERIES["run_parameters"]) if name != "progress"
    }
    # The version is read before the events, so a load in between leaves the run stale, never wrongly current.
    run_id: int = spi.value(QUERIES["start_run"], arguments["mainshocks_only"])
    study = _Study(arguments)
    if not study.events["mw"].size:
        refuse_empty_selection(arguments["deep_only"])
    nodes = study.nodes(arguments["map_bootstraps"])
    windows = study.windows(arguments["time_bootstraps"])
    spi.execute(QUERIES["store_nodes"], run_id, json.dumps(nodes), arguments["spacing_deg"])
    spi.execute(QUERIES["store_windows"], run_id, json.dumps(windows, default=str))
    spi.execute(QUERIES["store_periods"], run_id, json.dumps(study.periods(windows)))
    spi.execute(QUERIES["finish_run"], run_id, json.dumps(parameters), len(study.events["mw"]))
    return run_id


def refuse_empty_selection(deep_only: bool) -> None:
    hint = "Load a bulletin, and check the region and the recipe (wadati status)."
    if deep_only:
        hint += " For shallow events too, give --all (in SQL, deep_only => false)."
    kind = "deep events inside the regions" if deep_only else "earthquakes"
    spi.refuse(f"There are no {kind} with an Mw to work on.", hint=hint, sqlstate="P0002")


class _Study:
    """One call's selection of events, and its analyses."""

    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self.events = select_events(arguments["region"], arguments["deep_only"], arguments["mainshocks_only"])
        self._last_percent = -1

    def windows(self, bootstraps: int) -> list[Row]:
        size, step = self.arguments["window_events"], self.arguments["step_events"]
        require(None not in (size, step), "window_events and step_events must not be null")
        options = fit_options(self.arguments, bootstraps=bootstraps, min_events=FitOptions.min_events)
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
        options = fit_options(self.arguments, bootstraps=0, min_events=FitOptions.min_events)
        years = np.array([window["time"].year for window in windows])
        mc = np.array([window["mc"] for window in windows], dtype=float)
        rows = []
        for period in suggest_periods(years, mc, options.bin_width):
            _, start, end = span_of_years(period.first_year, period.last_year)
            fit = gr_fit(self._between(start, end)[2], replace(options, fixed_mc=period.mc))
            rows.append(period._asdict() | {"b": fit.b, "b_sigma": fit.b_sigma, "n": fit.n})
        return rows

    def nodes(self, bootstraps: int) -> list[Row]:
        options = fit_options(self.arguments, bootstraps=bootstraps)
        grid = Grid(self.arguments["spacing_deg"], self.arguments["radius_km"])
        periods = self.arguments["periods"]
        spans = default_spans(years_of(self.events["time"])) if periods is None else parse_spans(periods)
        rows: list[Row] = []
        for done, (label, start, end) in enumerate(spans):
            for node in fit_nodes(*self._between(start, end), grid, options, spi.notice_cancel):
                if len(rows) % _FITS_PER_CHECKPOINT == 0:
                    self._report("map", (done + (node.latitude + 90) / 180) / len(spans))
                where = {"period": label, "longitude": node.longitude, "latitude": node.latitude}
                rows.append(where | node.fit._asdict())
        return rows

    def _between(self, start: float, end: float) -> tuple[Floats, Floats, Floats]:
        within = slice(*np.searchsorted(self.events["time"], [start, end]))
        return self.events["longitude"][within], self.events["latitude"][within], self.events["mw"][within]

    def _report(self, stage: str, fraction: float) -> None:
        spi.notice_cancel()
        percent = int(100 * fraction)
        if self.arguments.get("progress") and percent != self._last_percent:
            self._last_percent = percent
            plpy.info(f"{stage} {percent} %")
