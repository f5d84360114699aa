"""The report's maps. Each shows the part of the globe that holds the data, and none is cut through them."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from numpy.typing import NDArray

from wadati.drawing import basemap
from wadati.drawing.plotting import BLUE, GREEN, ORANGE, new_figure
from wadati.report.charts import values
from wadati.report.content import Row
from wadati.sqlfuncs.arrays import Floats

_WIDTH_IN = 10
_MARGIN_DEG = 1, 4  # for a small area and for a large one
_FADING_ERRORS, _FADING_OPACITIES = (0.12, 0.3), (1, 0.2)
# Grey at b = 1, since a pale middle could not be told from a faded node.
_B_COLOURS = LinearSegmentedColormap.from_list("b", ["#b2182b", "#ef8a47", "#8c8c8c", "#4fa3d9", "#1c3f95"])
_CELL = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


class Frame(NamedTuple):
    west: float
    east: float  # may pass 180
    south: float
    north: float

    @classmethod
    def around(cls, longitude: Floats, latitude: Floats) -> "Frame":
        ordered = np.unique(longitude)
        gaps = np.diff(ordered, append=ordered[0] + 360)
        width = 360 - gaps.max()
        margin = float(np.clip(max(width, np.ptp(latitude)) / 8, *_MARGIN_DEG))
        south, north = max(latitude.min() - margin, -90), min(latitude.max() + margin, 90)
        if width > 200:
            return cls(basemap.WEST_EDGE, basemap.WEST_EDGE + 360, min(south, -65), max(north, 70))
        middle = ordered[(gaps.argmax() + 1) % len(ordered)] + width / 2
        width = min(max(width + 2 * margin, 1.6 * (north - south)), 360)
        west = (middle - width / 2 + 180) % 360 - 180
        return cls(west, west + width, south, north)

    def x(self, longitude: Floats) -> Floats:
        return (longitude - self.west) % 360 + self.west

    @property
    def stretch(self) -> float:
        """A degree of latitude over one of longitude, so that a regional map keeps its shapes."""
        return 1 / max(math.cos(math.radians((self.south + self.north) / 2)), 0.5)

    def height_in(self, width_in: float) -> float:
        return min(width_in * self.stretch * (self.north - self.south) / (self.east - self.west), 5.5)

    def prepare(self, axes: Axes) -> None:
        axes.set(xlim=self[:2], ylim=self[2:], aspect=self.stretch, facecolor=basemap.SEA_COLOUR)
        axes.grid(False)
        axes.spines[:].set(visible=True, color="#bbbbbb")
        if self.east - self.west == 360:
            axes.set_xticks(np.arange(math.ceil(self.west / 60) * 60, self.east, 60))
        axes.xaxis.set_major_formatter(lambda x, _: _degrees((x + 180) % 360 - 180, "WE"))
        axes.yaxis.set_major_formatter(lambda y, _: _degrees(y, "SN"))
        basemap.draw_land(axes)


def _degrees(angle: float, sides: str) -> str:
    return f"{abs(angle):g}°{sides[int(angle > 0)] if angle % 180 else ''}"


def before_the_filter(epicentres: NDArray[np.void], outlines: list[Row]) -> Figure:
    frame = Frame.around(epicentres["longitude"], epicentres["latitude"])
    size = np.clip(150 / math.sqrt(len(epicentres)), 0.8, 20)
    with new_figure(_WIDTH_IN, frame.height_in(_WIDTH_IN - 0.6) + 0.7) as figure:
        axes = figure.subplots()
        frame.prepare(axes)
        kept, outside = epicentres["kept"], epicentres["outside"]
        # What is left out lies beneath the catalogue, or outside the regions.
        groups = (
            (~kept & ~outside, "no Mw, or not an earthquake", ORANGE, 1),
            (kept, "kept", BLUE, 1),
            (outside, "outside the regions", "#b2182b", 2),
        )
        for chosen, label, colour, scale in groups:
            if chosen.any():
                x, y = frame.x(epicentres["longitude"][chosen]), epicentres["latitude"][chosen]
                axes.scatter(x, y, size * scale, colour, linewidths=0, label=f"{label} ({len(x):,})")
        if outlines:
            axes.add_collection(
                LineCollection(_edges(outlines), colors=GREEN, linewidths=0.7, label="regions")
            )
        figure.legend(loc="outside upper right", ncols=4, markerscale=math.sqrt(20 / size))
    return figure


def _edges(outlines: list[Row]) -> list[Floats]:
    """The outlines over two turns of the globe, without the edges that only cut them at 180°."""
    edges: list[Floats] = []
    for ring in (
        np.array(ring) for shape in outlines for polygon in shape["coordinates"] for ring in polygon
    ):
        on_the_cut = np.abs(ring[:, 0]) == 180
        pieces = np.split(ring, np.flatnonzero(on_the_cut[:-1] & on_the_cut[1:]) + 1)
        edges += [piece + np.array([turn, 0]) for piece in pieces for turn in (0, 360)]
    return edges


def after_the_filter(epicentres: NDArray[np.void]) -> Figure:
    frame = Frame.around(epicentres["longitude"], epicentres["latitude"])
    events = epicentres[epicentres["kept"]]
    # Areas grow by the same factor for each unit of Mw, from a small dot for the typical event.
    typical = float(np.median(events["mw"]))
    dot = np.clip(300 / math.sqrt(len(events)), 1.5, 20)

    def area(mw: Floats) -> Floats:
        return np.asarray(np.minimum(dot * 2.6 ** (mw - typical), 250))

    with new_figure(_WIDTH_IN, frame.height_in(_WIDTH_IN - 1.3) + 0.7) as figure:
        axes = figure.subplots()
        frame.prepare(axes)
        x, y, depth = frame.x(events["longitude"]), events["latitude"], np.nan_to_num(events["depth_km"])
        points = axes.scatter(
            x, y, area(events["mw"]), depth, cmap="plasma_r", linewidths=0.15, edgecolors="#333333"
        )
        bar = figure.colorbar(points, ax=axes, label="Depth (km)", shrink=0.8, pad=0.01)
        bar.ax.invert_yaxis()
        for mw in np.arange(round(typical), max(events["mw"].max(), round(typical)) + 0.01):
            axes.scatter([], [], area(mw), "#888888", label=f"Mw {mw:g}")
        figure.legend(loc="outside upper right", ncols=10)
    return figure


def node_maps(nodes: list[Row], quantity: str, spacing_deg: float) -> Figure:
    """One map for each period, on one scale of colour."""
    longitude, latitude, value = (values(nodes, name) for name in ("longitude", "latitude", quantity))
    frame = Frame.around(longitude, latitude)
    period_of = np.array([node["period"] for node in nodes])
    periods = list(dict.fromkeys(period_of.tolist()))
    known = np.isfinite(value)
    opacity = np.ones(len(nodes))
    if quantity == "b_unbiased":
        relative_error = np.nan_to_num(values(nodes, "b_unbiased_sigma") / value)
        opacity = np.interp(relative_error, _FADING_ERRORS, _FADING_OPACITIES)
        label, scale = "b-value", ScalarMappable(Normalize(0.4, 1.6), _B_COLOURS)
    else:
        low, high = np.quantile(value[known], [0.02, 0.98]) if known.any() else (4, 5)
        label, scale = "Mc", ScalarMappable(Normalize(low - 0.05, high + 0.05), "viridis_r")
    columns = min(2, len(periods))
    rows = math.ceil(len(periods) / columns)
    with new_figure(_WIDTH_IN, rows * (frame.height_in(_WIDTH_IN / columns - 0.4) + 0.45) + 0.7) as figure:
        for place, period in enumerate(periods, 1):
            axes = figure.add_subplot(rows, columns, place)
            frame.prepare(axes)
            axes.label_outer()
            shown = known & (period_of == period)
            centres = np.column_stack([frame.x(longitude[shown]), latitude[shown]])
            cells = centres[:, None] + _CELL * spacing_deg
            colours = scale.to_rgba(value[shown])
            colours[:, 3] = opacity[shown]
            axes.add_collection(PolyCollection(list(cells), facecolors=colours, antialiased=False))
            summary = (
                f"median {np.median(value[shown]):.2f} at {shown.sum():,} nodes"
                if shown.any()
                else "too few events"
            )
            axes.set_title(f"{period}: {summary}")
        figure.colorbar(
            scale, ax=figure.axes, label=label, location="bottom", shrink=0.4, aspect=30, extend="both"
        )
    return figure
