"""A vertical section: the tops of the slabs, events by class, and beach balls."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from psycopg.rows import namedtuple_row

from wadati.connection import Connection
from wadati.drawing import basemap
from wadati.drawing.beach_balls import draw_beach_ball
from wadati.drawing.classes import CLASS_COLOURS, class_label
from wadati.drawing.plotting import new_figure
from wadati.schema.errors import WadatiError
from wadati.selection import Selection
from wadati.slabs.line import Line, Place, slab_tops
from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_EVENTS = """
    SELECT s.distance_km, s.depth_km, s.longitude, s.latitude, s.mw, k.tectonic_class,
           coalesce(k.is_doubtful, false) AS is_doubtful, m.strike1_deg, m.dip1_deg, m.rake1_deg
    FROM wadati.cross_section(%s, %s, %s, %s, %s) s JOIN wadati.select_events(%s) c USING (event_id)
    LEFT JOIN wadati.event_class k USING (event_id) LEFT JOIN wadati.event_mechanism m USING (event_id)
    WHERE s.depth_km IS NOT NULL AND c.is_earthquake
    ORDER BY s.mw DESC NULLS LAST, event_id
"""
WIDTH_KM, N_BEACH_BALLS = 100.0, 40
_SHORTEST_KM = 0.001
_AXES_WIDTH_IN, _AXES_HEIGHTS_IN = 7.6, (2.8, 6.5)


class Section(NamedTuple):
    line: Line
    width_km: float
    selection: Selection
    events: list[Any]  # rows of _EVENTS, the largest first
    along_km: Floats
    tops_km: dict[str, Floats]  # by the slab's name, at each of along_km


def read_section(connection: Connection, line: Line, width_km: float, selection: Selection) -> Section:
    if line.length_km < _SHORTEST_KM:  # cross_section() says so too, but is not run for an empty selection
        raise WadatiError("The two ends are the same point, so no one line joins them. Move one end.")
    cursor = connection.cursor(row_factory=namedtuple_row)
    events = cursor.execute(_EVENTS, (*line.start, *line.end, width_km, selection.json)).fetchall()
    names = dict(connection.execute("SELECT slab, name FROM wadati.slabs").fetchall())
    along_km = np.linspace(0, line.length_km, 500)
    tops = {names[code]: top for code, top in slab_tops(connection, *line.places(along_km)).items()}
    return Section(line, width_km, selection, events, along_km, tops)


def section_figure(section: Section, n_beach_balls: int = N_BEACH_BALLS) -> "Figure":
    length_km, deepest_km = section.line.length_km, section.selection.max_depth_km
    if deepest_km is None:
        depths = [*(event.depth_km for event in section.events), *map(np.nanmax, section.tops_km.values())]
        deepest_km = 1.05 * max(depths, default=0)
    deepest_km = max(deepest_km, 30)
    # True to scale, unless that would make a mere strip.
    true_height_in = _AXES_WIDTH_IN * deepest_km / length_km
    stretch = int(np.ceil(_AXES_HEIGHTS_IN[0] / true_height_in))
    height_in = min(stretch * true_height_in, _AXES_HEIGHTS_IN[1])
    with new_figure(_AXES_WIDTH_IN + 3, max(height_in + 1, 4.6)) as figure:
        grid = figure.add_gridspec(2, 2, width_ratios=(_AXES_WIDTH_IN, 2.2))
        axes, key = figure.add_subplot(grid[:, 0]), figure.add_subplot(grid[1, 1])
        axes.set(xlim=(0, length_km), ylim=(deepest_km, -0.025 * deepest_km), aspect=stretch, anchor="N")
        axes.set_ylabel("Depth (km)" + (f", stretched {stretch} times" if stretch > 1 else ""))
        axes.set_xlabel(f"Distance from A (km), in a swath {section.width_km:g} km wide")
        ends = f"A, {describe_place(section.line.start)}, to B, {describe_place(section.line.end)}"
        axes.set_title(f"From {ends}\n{section.selection.describe()}: {len(section.events):,}")
        _draw_events(axes, section.events)
        for index, (name, top) in enumerate(section.tops_km.items()):
            dashes = ("-", "--", "-.", ":")[index % 4]
            axes.plot(
                section.along_km, top, dashes, color="#202020", lw=1.2, zorder=4, label=f"top of {name}"
            )
        _draw_beach_balls(axes, section, n_beach_balls, 72 * height_in / deepest_km, stretch)
        _draw_map(figure.add_subplot(grid[0, 1]), section)
        key.axis("off")
        key.legend(*axes.get_legend_handles_labels(), loc="upper left", borderaxespad=0)
    return figure


def describe_place(place: Place) -> str:
    longitude, latitude = (place[0] + 180) % 360 - 180, place[1]
    return f"{abs(longitude):.5g}° {'EW'[longitude < 0]} {abs(latitude):.4g}° {'NS'[latitude < 0]}"


def _draw_events(axes: "Axes", events: list[Any]) -> None:
    for name, colour in CLASS_COLOURS.items():
        if chosen := [event for event in events if event.tectonic_class == name]:
            along, depth, mw, doubtful = np.array(
                [(event.distance_km, event.depth_km, event.mw, event.is_doubtful) for event in chosen], float
            ).T
            area = 5 * 2 ** (np.fmax(mw, 3.5) - 4.5)
            faces = [colour + ("00" if is_doubtful else "b0") for is_doubtful in doubtful]
            axes.scatter(along, depth, area, facecolors=faces, edgecolors=colour, linewidths=0.5)
            axes.scatter([], [], 25, colour, label=f"{class_label(name)} ({len(chosen):,})")
    if any(event.is_doubtful for event in events):
        axes.scatter([], [], 25, "none", edgecolors="#404040", linewidths=0.6, label="open: class doubtful")


def _draw_beach_balls(axes: "Axes", section: Section, most: int, pt_per_km_down: float, stretch: int) -> None:
    """Of the largest events, leaving out each that would overlap a larger one."""
    drawn: list[tuple[float, float, float]] = []
    for event in section.events:
        if len(drawn) >= most:
            break
        x, y = event.distance_km * pt_per_km_down / stretch, event.depth_km * pt_per_km_down
        radius = float(np.clip(4.5 + 1.6 * ((event.mw or 5) - 5), 4, 11))
        if event.rake1_deg is None or any(
            np.hypot(x - x0, y - y0) < 1.15 * (radius + r) for x0, y0, r in drawn
        ):
            continue
        drawn.append((x, y, radius))
        couple = DoubleCouples.from_planes(
            *np.array([[event.strike1_deg], [event.dip1_deg], [event.rake1_deg]])
        )
        place, colour = (event.distance_km, event.depth_km), CLASS_COLOURS[event.tectonic_class]
        azimuth = section.line.azimuth_at(event.distance_km)
        draw_beach_ball(axes, place, radius, colour, couple.normal[0], couple.slip[0], azimuth)
    if drawn:
        axes.plot([], [], " ", label="Beach balls show the far\nhemisphere, from the side.")


def _draw_map(axes: "Axes", section: Section) -> None:
    longitudes, latitudes = section.line.places(section.along_km)
    longitudes = np.unwrap(longitudes, period=360)
    longitudes += 360 * (longitudes.min() < -150)  # the base map starts at -180
    middle = (longitudes.min() + longitudes.max()) / 2, (latitudes.min() + latitudes.max()) / 2
    shrink = max(np.cos(np.radians(middle[1])), 0.2)
    half = max(0.75 * np.ptp(longitudes) * shrink, 0.75 * np.ptp(latitudes), 4)
    axes.set(
        xlim=(middle[0] - half / shrink, middle[0] + half / shrink), ylim=(middle[1] - half, middle[1] + half)
    )
    axes.set(aspect=1 / shrink, facecolor=basemap.SEA_COLOUR, xticks=[], yticks=[], anchor="NW")
    axes.spines[:].set(visible=True, color="#b0b0b0")
    basemap.draw_land(axes)
    if section.events:
        x, y = np.array([(event.longitude, event.latitude) for event in section.events]).T
        colours = [CLASS_COLOURS[event.tectonic_class] for event in section.events]
        axes.scatter(
            (x - middle[0] + 180) % 360 + middle[0] - 180, y, 1, colours, linewidths=0, rasterized=True
        )
    axes.plot(longitudes, latitudes, color="#202020", lw=0.8)
    for end, label in ((0, "A"), (-1, "B")):
        axes.annotate(
            label, (longitudes[end], latitudes[end]), (0, 5), textcoords="offset points", ha="center"
        )
