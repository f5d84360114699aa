"""Figures of the rows of wadati.depth_distribution and wadati.mechanism_distribution."""

from collections import defaultdict
from collections.abc import Callable
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from wadati.drawing.classes import CLASS_COLOURS, class_label
from wadati.drawing.plotting import new_figure
from wadati.sqlfuncs.tectonics import STYLES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Row = dict[str, Any]


def depth_figure(rows: list[Row], bin_km: float, title: str) -> "Figure":
    with new_figure(7, 4) as figure:
        axes = figure.add_subplot(xlabel="Depth (km)", ylabel=f"Earthquakes in {bin_km:g} km", title=title)
        _stack(axes, rows, lambda row: row["min_depth_km"] + bin_km / 2, bin_km)
        fixed: dict[float, int] = defaultdict(int)
        for row in rows:
            fixed[row["min_depth_km"] + bin_km / 2] += row["n_fixed"]
        if shown := {depth: n for depth, n in fixed.items() if n}:
            axes.plot(list(shown), list(shown.values()), "k_", label="of all these, with a fixed depth")
        axes.legend()
    return figure


def mechanism_figure(rows: list[Row], bin_deg: int, title: str) -> "Figure":
    with new_figure(8, 5.5) as figure:
        figure.suptitle(title, x=0.01, ha="left")
        styles, *angles = figure.subplots(2, 2).flat
        _stack(styles, rows, lambda row: STYLES.index(row["style"]), 1)
        styles.set_xticks(range(len(STYLES)), [style.replace("_", "-") for style in STYLES])
        styles.set_ylabel("Earthquakes")
        styles.legend()
        ticks = {"strike": range(0, 360, 90), "dip": range(0, 91, 30), "rake": range(-180, 181, 90)}
        for axes, angle in zip(angles, ticks, strict=True):
            _stack(axes, rows, itemgetter(f"{angle}_deg"), bin_deg)
            axes.set(xlabel=f"{angle.capitalize()} (°); each nodal plane counts half", xticks=ticks[angle])
    return figure


def _stack(axes: "Axes", rows: list[Row], centre: Callable[[Row], float], width: float) -> None:
    bottoms: dict[float, float] = defaultdict(float)
    for name, colour in CLASS_COLOURS.items():
        heights: dict[float, float] = defaultdict(float)
        for row in rows:
            if row["tectonic_class"] == name:
                heights[centre(row)] += row["n"]
        if heights:
            below = [bottoms[place] for place in heights]
            axes.bar(
                list(heights),
                list(heights.values()),
                0.9 * width,
                below,
                color=colour,
                label=class_label(name),
            )
            for place, height in heights.items():
                bottoms[place] += height
    axes.set_ylim(0, 1.05 * max(bottoms.values(), default=1))
