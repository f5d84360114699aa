"""Grids in Slab2's text format for the sketches of slabs.py, so that synthetic events have classes."""

import re
from os import PathLike
from pathlib import Path

import numpy as np

from wadati.sqlfuncs.arrays import Floats
from wadati.synthetic.slabs import SLABS, STEEPENING, TOP_KM, Slab

_STEP_DEG, _KM_PER_DEGREE = 0.2, 111.195
# The events lie on the top near the trench, and this far under it at depth.
_BURIED_KM = 25
# As in Slab2, so that the demo has deep events outside any slab.
_WITHOUT_MODEL = ("Vrancea", "Spain-Alboran")


def write_slabs(folder: str | PathLike[str]) -> Path:
    """Write made-up slabs into a folder that `wadati slabs load` takes, and return its path."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, slab in SLABS.items():
        if name not in _WITHOUT_MODEL:
            code = re.sub(r"\W", "", name).lower()
            nodes = _nodes(slab)
            for kind, values in zip(("dep", "dip", "str"), nodes.T[2:], strict=True):
                path = folder / f"{code}_slab2_{kind}_synthetic.xyz"
                np.savetxt(path, np.column_stack([nodes[:, :2], values]), "%.2f", ",")
    return folder


def _mesh(slab: Slab) -> tuple[Floats, Floats, Floats]:
    """Longitude, latitude and depth, with a row for each rib of a fine mesh."""
    ribs = np.array(slab.ribs, float)
    along = np.linspace(0, len(ribs) - 1, 150 * (len(ribs) - 1))
    lon1, lat1, lon2, lat2 = (np.interp(along, range(len(ribs)), column)[:, None] for column in ribs.T)
    down = np.linspace(0, 1, 150)
    depth = TOP_KM + (slab.bottom_km - TOP_KM) * down ** (1 / STEEPENING)
    depth -= _BURIED_KM * np.clip((depth - 45) / 60, 0, 1)
    longitude = lon1 + down * (lon2 - lon1)
    return longitude, lat1 + down * (lat2 - lat1), np.broadcast_to(depth, longitude.shape)


def _nodes(slab: Slab) -> Floats:
    """Rows of longitude, latitude, height, dip and strike: the means of the mesh around each node."""
    longitude, latitude, depth = _mesh(slab)
    steps = np.array([np.gradient(values) for values in (latitude, longitude, depth / _KM_PER_DEGREE)])
    steps[1] *= np.cos(np.radians(latitude))
    normal = np.cross(steps[:, 0], steps[:, 1], axis=0)
    normal *= -np.sign(normal[2]) / np.linalg.norm(normal, axis=0)

    column, row = (np.rint(degrees.ravel() / _STEP_DEG) for degrees in (longitude, latitude))
    _, first, cell = np.unique(10_000 * column + row, return_index=True, return_inverse=True)
    north, east, down, depth = (
        np.bincount(cell, each.ravel()) / np.bincount(cell) for each in (*normal, depth)
    )
    dip, strike = np.degrees([np.arctan2(np.hypot(north, east), -down), np.arctan2(east, north) - np.pi / 2])
    return np.column_stack([column[first] * _STEP_DEG, row[first] * _STEP_DEG, -depth, dip, strike % 360])
