"""The report's histograms and its curves through time."""

from datetime import UTC, datetime

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter
from numpy.typing import NDArray

from wadati.drawing.plotting import BLUE, GREY, RED, new_figure
from wadati.report.content import Row


def values(rows: list[Row], name: str) -> NDArray[np.float64]:
    return np.array([row[name] for row in rows], dtype=float)


def histograms(magnitude_bins: list[Row], depth_bins: list[Row]) -> Figure:
    with new_figure(10, 3.1) as figure:
        linear, logarithmic, depths = figure.subplots(1, 3)
        magnitude, count = values(magnitude_bins, "magnitude"), values(magnitude_bins, "n")
        linear.bar(magnitude, count, width=0.09, color=BLUE)
        linear.set(title="Magnitudes", xlabel="Mw", ylabel="Events per 0.1")
        linear.set_xlim(magnitude[0] - 0.3, magnitude[-1] + 0.3)
        logarithmic.plot(
            magnitude, values(magnitude_bins, "n_cumulative"), "s", ms=3, color=GREY, label="at or above"
        )
        logarithmic.plot(magnitude[count > 0], count[count > 0], "o", ms=3, color=BLUE, label="in the bin")
        logarithmic.set(title="Frequency and magnitude", xlabel="Mw", ylabel="Events", yscale="log")
        logarithmic.yaxis.set_major_formatter("{x:,.0f}")
        logarithmic.yaxis.set_minor_formatter(NullFormatter())
        logarithmic.set_ylim(bottom=0.7)
        logarithmic.legend(loc="upper right")
        depths.bar(values(depth_bins, "from_km"), values(depth_bins, "n"), width=10, align="edge", color=BLUE)
        depths.set(title="Depths", xlabel="Depth (km)", ylabel="Events per 10 km")
        depths.update_datalim([(0, 0)])
        for axes in (linear, depths):
            axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    return figure


def through_time(windows: list[Row], pooled: Row) -> Figure:
    time = np.array([_instant(window["time"]) for window in windows])
    first, last = _instant(windows[0]["start_time"]), _instant(windows[-1]["end_time"])
    with new_figure(10, 4.8) as figure:
        upper, lower = figure.subplots(2, 1, sharex=True)
        periods = pooled["completeness"]
        years = np.array([[period["first_year"], period["last_year"] + 1] for period in periods])
        ends = np.clip((years - 1970).astype("datetime64[Y]"), first, last)
        of_rates = {"mc": values(periods, "mw"), "b": values([pooled] * len(periods), "b")}
        for axes, name, label in ((upper, "mc", "Mc"), (lower, "b", "b-value")):
            value, sigma = values(windows, name), values(windows, f"{name}_sigma")
            axes.fill_between(time, value - sigma, value + sigma, color=BLUE, alpha=0.2, lw=0, label="± 1 σ")
            axes.plot(time, value, color=BLUE, lw=0.7, marker="." if len(time) < 50 else "", label="window")
            axes.set_ylabel(label)
            axes.hlines(of_rates[name], *ends.T, color=RED, lw=2, label="as found for the rates", zorder=3)
        figure.legend(*upper.get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def _instant(time: datetime) -> np.datetime64:
    return np.datetime64(time.astimezone(UTC).replace(tzinfo=None))
