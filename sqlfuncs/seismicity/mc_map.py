"""Mc and b at the nodes of a global grid, each from the events within a great-circle radius."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.seismicity.defaults import DEFAULTS
from wadati.sqlfuncs.seismicity.estimators import slope_of_the_larger
from wadati.sqlfuncs.seismicity.gutenberg_richter import (
    Checkpoint,
    Fit,
    FitOptions,
    fit_histogram,
    require,
    to_bins,
)
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM


class Node(NamedTuple):
    longitude: float
    latitude: float
    fit: Fit
    b_unbiased: float | None
    b_unbiased_sigma: float | None


@dataclass(frozen=True)
class Grid:
    """Nodes lie at the centres of square cells, so no cell crosses the date line or a pole."""

    spacing_deg: float = DEFAULTS.spacing_deg
    radius_km: float = DEFAULTS.radius_km

    def __post_init__(self) -> None:
        spacing, radius = self.spacing_deg, self.radius_km
        require(
            spacing is not None and 0.05 <= spacing <= 30 and math.isclose(self.rows * spacing, 180),
            f"spacing_deg must be from 0.05 to 30 and divide 180, as 0.25, 0.5, 1 and 2 do, not {spacing}",
        )
        require(
            radius is not None and 0 < radius <= 20_000,
            f"radius_km must be above 0 and at most 20000, not {radius}",
        )

    @property
    def rows(self) -> int:
        return round(180 / self.spacing_deg)


def fit_nodes(
    longitude: Floats,
    latitude: Floats,
    magnitudes: Floats,
    grid: Grid,
    options: FitOptions,
    checkpoint: Checkpoint | None = None,
) -> Iterator[Node]:
    """Every node with at least `options.min_events` events in its circle, from south to north."""
    require(
        options.b_method != "positive",
        "b-positive needs one sequence of events; on the map use aki_utsu or exact",
    )
    if not magnitudes.size:
        return
    bins = to_bins(magnitudes, options.bin_width)
    lowest = int(bins.min())
    for node_latitude, histograms in _histograms_by_row(longitude, latitude, bins - lowest, grid):
        if checkpoint:
            checkpoint()
        columns = np.flatnonzero(histograms.sum(axis=1) >= options.min_events)
        larger = slope_of_the_larger(histograms[columns], options.bin_width)
        for column, b, sigma in zip(columns.tolist(), larger.b.tolist(), larger.sigma.tolist(), strict=True):
            node_longitude = round(-180 + (column + 0.5) * grid.spacing_deg, 10)
            fit = fit_histogram(histograms[column], lowest, options, checkpoint)
            unbiased = (None, None) if math.isnan(b) else (b, sigma)
            yield Node(node_longitude, node_latitude, fit, *unbiased)


def _histograms_by_row(
    longitude: Floats, latitude: Floats, bins: Ints, grid: Grid
) -> Iterator[tuple[float, Ints]]:
    """For each row of nodes, its latitude and the magnitude histogram of each node's circle.

    The nodes that an event reaches in one row are one run of columns. Marking where each run begins and ends,
    and summing along the row, counts every circle without ever listing the pairs of node and event.
    """
    order = np.argsort(latitude)
    latitude, bins = latitude[order], bins[order]
    position = (longitude[order] + 180) / grid.spacing_deg - 0.5
    sin_latitude, cos_latitude = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
    reach = grid.radius_km / EARTH_RADIUS_KM
    columns, bin_count = 2 * grid.rows, int(bins.max()) + 1
    for row in range(grid.rows):
        node_latitude = round(-90 + (row + 0.5) * grid.spacing_deg, 10)
        band = slice(*np.searchsorted(latitude, node_latitude + np.degrees([-reach, reach])))
        if band.start == band.stop:
            continue
        # The spherical law of cosines, solved for the difference in longitude at the circle's edge.
        phi = math.radians(node_latitude)
        cosine = (math.cos(reach) - math.sin(phi) * sin_latitude[band]) / (math.cos(phi) * cos_latitude[band])
        half_run = np.degrees(np.arccos(np.clip(cosine, -1, 1))) / grid.spacing_deg
        first = np.ceil(position[band] - half_run).astype(np.int64)
        length = np.minimum(np.floor(position[band] + half_run).astype(np.int64) - first + 1, columns)
        first %= columns
        # Two turns of the globe give room to the runs that cross the date line.
        size = 2 * columns * bin_count
        begins = np.bincount(first * bin_count + bins[band], minlength=size)
        ends = np.bincount((first + length) * bin_count + bins[band], minlength=size)
        counts = (begins - ends).reshape(2 * columns, bin_count).cumsum(axis=0)
        yield node_latitude, counts[:columns] + counts[columns:]
