"""A made-up slab: a plane dipping west from a trench at 175° W, under the date line, from 25° S to 15° S."""

import tempfile
from pathlib import Path

import numpy as np

from wadati.slabs.store import load_slabs
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples

from support.bulletins import at

KM_PER_DEGREE = 111.195 * np.cos(np.radians(20))


def top_km(longitude, trench=185, dip=15):
    """The depth of its top: 90 km under the usual place of support.bulletins."""
    return 6 + (trench - longitude % 360) * KM_PER_DEGREE * np.tan(np.radians(dip))


def plane(trench=185, dip=15, width_deg=8):
    """The grids, by the kind in their file names, with a margin that has no values."""
    x, y = np.meshgrid(np.arange(trench - width_deg - 1, trench + 1.01, 0.2), np.arange(-26, -13.99, 0.2))
    inside = np.where(
        (abs(x - trench + width_deg / 2) < width_deg / 2 + 0.01) & (abs(y + 20) < 5.01), 1, np.nan
    )
    return x, y, {"dep": -top_km(x, trench, dip) * inside, "dip": dip * inside, "str": 180 * inside}


def write_plane(folder, code="plane", **shape):
    x, y, grids = plane(**shape)
    for kind, values in grids.items():
        rows = np.column_stack([each[::-1].ravel() for each in (x, y, values)])
        np.savetxt(Path(folder) / f"{code}_slab2_{kind}_01.01.18.xyz", rows, "%.4f", ",")
    return folder


def load_plane(db, code="plane", **shape):
    with tempfile.TemporaryDirectory() as folder:
        load_slabs(db, Path(write_plane(folder, code, **shape)), lambda _: None)


def ndk(hours, longitude, depth_km, plane, latitude=-20.0):
    """A record of an Mw 6 with this strike, dip and rake, some hours after support.bulletins' epoch."""
    time = at(3600 * hours)
    normal, slip = (vector[0] for vector in DoubleCouples.from_planes(*np.array([plane], float).T))
    (nn, ne, nd), (_, ee, ed), (_, _, dd) = 1.259 * (np.outer(normal, slip) + np.outer(slip, normal))
    elements = "".join(f"{value:7.3f} 0.010" for value in (dd, nn, ee, nd, -ed, -ne))
    return (
        f"PDE  {time:%Y/%m/%d %H:%M:%S}.0 {latitude:6.2f} {longitude:7.2f} {depth_km:5.1f} 5.8 0.0 MADE UP\n"
        f"C{time:%Y%m%d%H%M}A   B: 10   20  40 S: 30   60  50 M:  0    0   0 CMT: 1 TRIHD:  1.0\n"
        f"CENTROID:      1.0 0.1 {latitude:6.2f} 0.01 {longitude:7.2f} 0.01 {depth_km:5.1f}  1.0 FREE "
        f"S-20130101000000\n25{elements}\n"
        "V10   1.259 90   0   0.000  0   0  -1.259  0  90   1.259   0 45   90 180 45   90\n"
    )
