"""Finds and reads the grids of Slab2 (Hayes et al. 2018), as netCDF-4 (.grd) or text (.xyz)."""

import csv
import io
import math
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wadati.schema.errors import WadatiError
from wadati.slabs.land import land_mask
from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.tectonics.grid import Grid

WHERE_TO_GET = (
    "Get Slab2Distribute_Mar2018.tar.gz from https://doi.org/10.5066/F7PV6JNV, "
    "unpack it, and name its folder."
)
LIMITS_FILE = "maximum_interface_depths.csv"
_FILE_NAME = re.compile(r"([a-z0-9]+)_slab2_(dep|dip|str|unc|thk)(_.*)?\.(grd|xyz)", re.IGNORECASE)
_NEEDED = {"dep": "depth", "dip": "dip", "str": "strike"}
_MOST_NODES = 20_000_000
_MARGIN_DEG, _FINEST_DEG = 2, 0.005


class SlabFiles(NamedTuple):
    code: str
    depth: Path
    dip: Path
    strike: Path


class _Field(NamedTuple):
    longitudes: Floats
    latitudes: Floats
    values: Floats


def find_slabs(folder: Path) -> list[SlabFiles]:
    """The slabs in a folder and the folders below it. Where a grid comes in both forms, the .grd is taken."""
    if not folder.is_dir():
        raise WadatiError(
            f"{folder} {'is not a folder' if folder.exists() else 'does not exist'}. {WHERE_TO_GET}"
        )
    found: dict[str, dict[str, list[Path]]] = defaultdict(lambda: defaultdict(list))
    for path in sorted(folder.rglob("*"), key=lambda path: (path.suffix.lower(), path)):
        if (match := _FILE_NAME.fullmatch(path.name)) and path.is_file():
            found[match[1].lower()][match[2].lower()].append(path)
    if not found:
        raise WadatiError(
            f"{folder} holds no Slab2 grids, which have names like ker_slab2_dep_02.24.18.grd or .xyz. "
            + WHERE_TO_GET
        )
    problems = [problem for code in sorted(found) for problem in _problems(code, found[code])]
    if problems:
        raise WadatiError(
            "\n  ".join([f"Nothing was loaded from {folder}:", *problems])
            + "\nEach slab needs one grid each of depth, dip and strike. Add or take away files accordingly."
        )
    return [SlabFiles(code, *(found[code][kind][0] for kind in _NEEDED)) for code in sorted(found)]


def _problems(code: str, paths: dict[str, list[Path]]) -> list[str]:
    problems = []
    for kind, word in _NEEDED.items():
        versions = sorted({path.stem for path in paths[kind]})
        if not versions:
            problems.append(f"{code} has no {word} grid ({code}_slab2_{kind}_*.grd or .xyz)")
        elif len(versions) > 1:
            problems.append(f"{code} has several {word} grids: {', '.join(versions)}")
    return problems


def read_slab(files: SlabFiles) -> Grid:
    depth, dip, strike = (_read_field(path) for path in files[1:])
    for path, field in ((files.dip, dip), (files.strike, strike)):
        if field.values.shape != depth.values.shape or not all(
            np.allclose(mine % 360, theirs % 360) for mine, theirs in zip(field[:2], depth[:2], strict=True)
        ):
            raise _damaged(path, f"its nodes are not those of {files.depth.name}")
    # Slab2 gives heights. Some copies have the sign turned.
    depth_km = depth.values * (-1 if np.nanmedian(depth.values) < 0 else 1)
    planes = np.array([depth_km, dip.values, strike.values])
    for path, plane, low, high in zip(files[1:], planes, (-20, 0, -360), (1000, 90, 360), strict=True):
        if np.nanmin(plane) < low or np.nanmax(plane) > high:
            span = f"{np.nanmin(plane):g} to {np.nanmax(plane):g}"
            raise _damaged(path, f"its values run from {span}, beyond {low} to {high}")
    complete = np.isfinite(planes).all(axis=0)
    if complete.sum() < 0.9 * np.isfinite(planes).any(axis=0).sum():
        raise _damaged(files.depth, "it and its grids of dip and strike cover different areas")
    planes[:, ~complete] = np.nan
    planes[2] %= 360
    return _cropped(depth.longitudes, depth.latitudes, planes)


def _cropped(longitudes: Floats, latitudes: Floats, planes: Floats) -> Grid:
    """The footprint, with an empty margin that is wide enough for the outer rise."""
    margin = math.ceil(_MARGIN_DEG / (latitudes[1] - latitudes[0]))
    planes = np.pad(planes, [(0, 0), (margin, margin), (margin, margin)], constant_values=np.nan)
    rows, columns = (
        slice(at.min() - margin, at.max() + margin + 1) for at in np.nonzero(np.isfinite(planes[0]))
    )
    longitudes = np.pad(longitudes, margin, "reflect", reflect_type="odd")[columns]
    latitudes = np.pad(latitudes, margin, "reflect", reflect_type="odd")[rows]
    depth, dip, strike = planes[:, rows, columns]
    return Grid(longitudes, latitudes, depth, dip, strike, land_mask(longitudes, latitudes))


def _damaged(path: Path, cause: str) -> WadatiError:
    return WadatiError(
        f"{path}: {cause}. Nothing was loaded. Fetch the file again, as the USGS publishes it."
    )


def _read_field(path: Path) -> _Field:
    longitudes, latitudes, values = _read_text(path) if path.suffix.lower() == ".xyz" else _read_netcdf(path)
    if values.shape != (len(latitudes), len(longitudes)) or min(values.shape) < 2:
        raise _damaged(path, "it is not a grid of longitude and latitude")
    if latitudes[0] > latitudes[-1]:
        latitudes, values = latitudes[::-1], values[::-1]
    for axis, limit in ((longitudes, 540), (latitudes, 90)):
        step = (axis[-1] - axis[0]) / (len(axis) - 1)
        if not (
            step >= _FINEST_DEG
            and np.allclose(np.diff(axis), step, rtol=0.02)
            and np.abs(axis).max() <= limit
        ):
            raise _damaged(path, "its nodes are not evenly spaced degrees of longitude and latitude")
    if not np.isfinite(values).any():
        raise _damaged(path, "it holds no values")
    longitudes = longitudes + 360 * (longitudes[0] < 0)
    even = (np.linspace(round(axis[0], 4), round(axis[-1], 4), len(axis)) for axis in (longitudes, latitudes))
    return _Field(next(even), next(even), values)


def _read_netcdf(path: Path) -> _Field:
    try:
        import h5py
    except ImportError:
        raise WadatiError(
            "Reading .grd files needs h5py. Install it with: pip install h5py\n"
            "Or load the folder Slab2_TXT, whose .xyz files need nothing."
        ) from None
    with path.open("rb") as stream:
        if stream.read(3) == b"CDF":
            raise _damaged(path, "it is netCDF-3, and Slab2's grids are netCDF-4")
        try:
            with h5py.File(stream) as file:
                names = ("x", "y", "z") if "x" in file else ("lon", "lat", "z")
                return _Field(*(np.asarray(file[name], float) for name in names))
        except (OSError, KeyError, ValueError, RuntimeError):
            raise _damaged(path, "it is cut short, or not a netCDF-4 grid with x, y and z") from None


def _text(path: Path) -> str:
    data = path.read_bytes()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_text(path: Path) -> _Field:
    """Lines of longitude, latitude and value, in any order, with NaN outside the footprint."""
    text = _text(path).replace(",", " ")
    if not text.strip():
        raise _damaged(path, "it is empty")
    try:
        longitude, latitude, value = np.loadtxt(io.StringIO(text), ndmin=2).T
    except ValueError:
        raise _damaged(
            path, f"line {_first_bad_line(text)} is not a longitude, a latitude and a value"
        ) from None
    if np.ptp(longitude) > 180:  # written across the date line or Greenwich
        longitude = longitude % 360 if longitude.min() < 0 else (longitude + 180) % 360 - 180
    longitudes, column = np.unique(longitude.round(4), return_inverse=True)
    latitudes, row = np.unique(latitude.round(4), return_inverse=True)
    n_nodes = len(latitudes) * len(longitudes)
    # A copy may leave out the NaN lines. One that has them has every node.
    if n_nodes > _MOST_NODES or (np.isnan(value).any() and len(value) != n_nodes):
        raise _damaged(path, f"its {len(value):,} lines do not fill a grid, so it may be cut short")
    values = np.full((len(latitudes), len(longitudes)), np.nan)
    values[row, column] = value
    return _Field(longitudes, latitudes, values)


def _first_bad_line(text: str) -> int:
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if len([float(word) for word in line.partition("#")[0].split()]) not in (0, 3):
                return number
        except ValueError:
            return number
    return 1


def read_interface_limits(folder: Path) -> dict[str, float]:
    """By slab, from the table that comes with the USGS's program STREC, if it is in the folder."""
    limits = {}
    for path in sorted(folder.rglob(LIMITS_FILE))[:1]:
        lines = [line.replace(";", ",").replace("\t", ",") for line in _text(path).split("\n")]
        for number, row in enumerate(csv.reader(lines, skipinitialspace=True), 1):
            cells = [cell.strip() for cell in row if cell.strip()]
            if re.fullmatch(r"[A-Za-z0-9]+,1?\d?\d(\.\d*)?", ",".join(cells)):
                limits[cells[0].lower()] = float(cells[1])
            elif cells and number > 1:
                raise WadatiError(
                    f"{path}, line {number}: expected a slab's code and a depth in km, such as `ker, 47`. "
                    "Nothing was loaded."
                )
    return limits
