"""The magnitude–time plot with its completeness table, and the frequency plot with its line."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter
from psycopg.rows import tuple_row

from wadati.connection import Connection
from wadati.drawing.plotting import BLUE, RED, new_figure
from wadati.rates import Zone
from wadati.rates.wording import with_sigma, zone_name
from wadati.selection import Selection
from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.rates.sample import SLACK, Period, thresholds
from wadati.sqlfuncs.rates.weichert import Line
from wadati.sqlfuncs.rates.zone import Z_95

MOST_ZONES = 12
_GRID_COLUMNS = 5
_DOTS = {"not counted": "#bbbbbb", "counted": BLUE}
_EVENTS = """
    SELECT date_part('year', utc) + (date_part('doy', utc) - 0.5) / 366, mw
    FROM wadati._selected_events(NULL, false, false, %(selection)s)
    LEFT JOIN wadati.event_class USING (event_id), LATERAL timezone('UTC', time) AS utc
    WHERE %(pooled)s OR region IS NOT DISTINCT FROM %(region)s
        AND (NOT %(by_class)s OR tectonic_class IS NOT DISTINCT FROM %(tectonic_class)s)"""


def zones_figure(
    connection: Connection, selection: Selection, zones: Sequence[Zone], *, pooled: bool, by_class: bool
) -> Figure:
    """A row of two plots for each zone. Of many zones, those with the most events are drawn."""
    largest = sorted(range(len(zones)), key=lambda k: -zones[k]["n_events"])[:MOST_ZONES]
    shown = [zones[k] for k in sorted(largest)]
    cursor = connection.cursor(row_factory=tuple_row)
    limits = {"selection": replace(selection, min_mw=None).json, "pooled": pooled, "by_class": by_class}
    with new_figure(10, 0.9 + 2.7 * len(shown)) as figure:
        rows = figure.subplots(len(shown), 2, width_ratios=(2, 1), squeeze=False)
        for zone, (in_time, by_size) in zip(shown, rows, strict=True):
            year, mw = np.array(cursor.execute(_EVENTS, zone | limits, binary=True).fetchall()).T
            _draw_in_time(in_time, year, mw, zone)
            in_time.set_title(zone_name(zone, pooled))
            _draw_frequency(by_size, zone)
            by_size.set(title=_b_text(zone), xlabel="Mw", ylabel="Events a year, at or above")
        _add_legend(figure)
    return figure


def frequency_figure(zones: Sequence[Zone]) -> Figure:
    """A small frequency plot for each zone."""
    columns = min(len(zones), _GRID_COLUMNS)
    rows = math.ceil(len(zones) / columns)
    with new_figure(max(2 * columns, 5), 0.8 + 1.7 * rows) as figure:
        # A fixed layout: a solved one takes seconds for so many panels.
        figure.set_layout_engine(None)
        width, height = figure.get_size_inches()
        figure.subplots_adjust(0.75 / width, 0.5 / height, 0.99, 1 - 0.45 / height, 0.35, 0.6)
        for place, zone in enumerate(zones, 1):
            axes = figure.add_subplot(rows, columns, place)
            _draw_frequency(axes, zone)
            axes.set_title(f"{zone_name(zone)[:28]}\n{_b_text(zone)}", fontsize=8)
            axes.tick_params(labelsize=7)
            axes.yaxis.minorticks_off()
        figure.supxlabel("Mw", fontsize=9)
        figure.supylabel("Events a year, at or above", fontsize=9, x=0.005)
    return figure


def _b_text(zone: Zone) -> str:
    if zone["b"] is None:
        return "No b-value"
    return f"b = {with_sigma(zone, 'b', 2)}{', not straight' * (zone['is_straight'] is False)}"


def _draw_in_time(axes: Axes, year: Floats, mw: Floats, zone: Zone) -> None:
    table = [
        Period(period["first_year"], period["last_year"], period["mw"]) for period in zone["completeness"]
    ]
    counted = mw >= thresholds(table, year.astype(np.int64)) - SLACK
    size = float(np.clip(150 / math.sqrt(len(mw)), 1.2, 14))
    for chosen, colour in zip((~counted, counted), _DOTS.values(), strict=True):
        axes.scatter(year[chosen], mw[chosen], size, colour, linewidths=0, rasterized=True)
    # A table's year may reach beyond a catalogue of a few weeks.
    first, last = (year.min(), year.max()) if np.ptp(year) < 1 else (-np.inf, np.inf)
    corners = np.clip(
        [end for period in table for end in (period.first_year, period.last_year + 1)], first, last
    )
    levels = np.repeat([period.mw for period in table], 2)
    axes.plot(corners, levels, color="black", lw=1.4, label="completeness table")
    axes.set(xlabel="Year", ylabel="Mw")
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    axes.ticklabel_format(useOffset=False)


def _draw_frequency(axes: Axes, zone: Zone) -> None:
    if not zone["bins"]:
        axes.set_axis_off()
        return
    mw, rate = (np.array([row[name] for row in zone["bins"]]) for name in ("from_mw", "yearly_rate"))
    line = Line(zone["a"], zone["b"], zone["a_sigma"] ** 2, zone["b_sigma"] ** 2, zone["ab_covariance"])
    along = np.linspace(mw[0], mw[-1] + 0.2, 20)
    middle = np.array([line.log_rate(m) for m in along])
    margin = Z_95 * np.array([line.log_rate_sigma(m) for m in along])
    band = 10 ** (middle - margin), 10 ** (middle + margin)
    axes.fill_between(along, *band, color=RED, alpha=0.2, lw=0, label="95 % interval")
    axes.plot(along, 10**middle, color=RED, lw=1, label="fitted line")
    axes.plot(mw[rate > 0], rate[rate > 0], "o", ms=2.5, color=BLUE)
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _add_legend(figure: Figure) -> None:
    by_label = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    dots = [
        Line2D([], [], ls="", marker="o", ms=4, color=colour, label=label) for label, colour in _DOTS.items()
    ]
    figure.legend(handles=[*dots, *by_label.values()], loc="outside upper right", ncols=7)
