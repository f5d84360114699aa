"""What each agency makes of the earthquakes. The codes are real so that recipes apply; no value is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.synthetic.earthquakes import Earthquakes, year_of
from wadati.synthetic.slabs import RIDGES

_KM_PER_DEGREE = 111.19
_ERROR = {"body": 0.11, "surface": 0.13, "local": 0.15, "moment": 0.04}

# What a scale reads at these Mw. The curves roughly invert Table 1 of Tsampas et al. (2016), then saturate.
_MW = (2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5)
_MB = (2.4, 3.45, 4.51, 5.31, 5.99, 6.55, 6.9)
_MB_MOS = (2.5, 3.55, 4.68, 5.53, 6.25, 6.8, 7.1)
_MB_BJI = (3.4, 4.06, 4.64, 5.31, 6.17, 6.8, 7.1)
_MB_BROADBAND = (3.5, 4.17, 4.73, 5.39, 6.22, 7.4, 8.0)
_MB_IDC = (2.3, 3.18, 4.04, 4.85, 5.62, 6.3, 6.7)
_MS = (1.2, 2.47, 3.73, 5.0, 6.26, 7.53, 8.5)
_MS_MOS = (1.1, 2.35, 3.57, 4.82, 6.1, 7.4, 8.5)
_MS_BJI = (1.5, 2.74, 3.96, 5.17, 6.36, 7.5, 8.5)
_MS_IDC = (1.9, 2.67, 3.47, 4.48, 6.0, 7.0, 7.8)
_ML = (2.3, 3.39, 4.47, 5.56, 6.64, 7.6, 8.2)


class Scale(NamedTuple):
    mag_type: str
    wave: str  # a key of Earthquakes.shared_error
    curve: tuple[float, ...]
    from_mw: float = 0  # smaller earthquakes get none


class Agency(NamedTuple):
    code: str
    scatter_km: float
    scales: tuple[Scale, ...] = ()
    share: float = 1  # of the earthquakes that it could report
    since: int = 0
    from_mw: float = 0
    places: tuple[str, ...] = ()  # everywhere, if empty


def _family(mag_types: str, wave: str, curve: tuple[float, ...], from_mw: float = 0) -> tuple[Scale, ...]:
    return tuple(Scale(mag_type, wave, curve, from_mw) for mag_type in mag_types.split())


ISC = Agency("ISC", 5, (Scale("mb", "body", _MB), Scale("MS", "surface", _MS, 4.7)))
NEIC = Agency(
    "NEIC",
    9,
    (Scale("mb", "body", _MB), Scale("MS", "surface", _MS, 5.0), Scale("Mw", "moment", _MW, 5.8)),
    share=0.92,
)
GCMT = Agency("GCMT", 18, (Scale("MW", "moment", _MW),), since=1976, from_mw=5.1)
_OTHERS = (
    Agency("LOCAL", 14, _family("ML MD", "local", _ML), share=0.9),
    Agency("MOS", 20, (Scale("mb", "body", _MB_MOS), Scale("MS", "surface", _MS_MOS, 5.0)), 0.9, 0, 4.2),
    Agency(
        "BJI",
        20,
        (
            Scale("mb", "body", _MB_BJI),
            Scale("mB", "body", _MB_BROADBAND),
            *_family("Ms Ms7", "surface", _MS_BJI, 4.6),
        ),
        since=1979,
        from_mw=4.2,
    ),
    Agency(
        "IDC",
        16,
        (*_family("mb mb1 mb1mx mbtmp", "body", _MB_IDC), *_family("MS Ms1", "surface", _MS_IDC, 4.4)),
        since=1995,
    ),
    Agency("JMA", 7, (Scale("", "local", _ML),), places=("Japan", "Izu-Bonin", "Ryukyu-Taiwan")),
    Agency("ISC-EHB", 4, share=0.95, from_mw=4.4),
)
# ISC comes last, where a bulletin has its prime origin.
DENSE = (*_OTHERS, NEIC, GCMT, ISC)
LEAN = (NEIC, GCMT, ISC)


@dataclass(frozen=True)
class Solutions:
    """One agency's solution for every earthquake of a batch, and which of them it reports."""

    agency: Agency
    reported: Flags
    time: NDArray[np.datetime64]  # to 10 ms
    longitude: Floats
    latitude: Floats
    depth_km: Floats
    depth_fixed: Flags
    pp_depth_km: Floats  # NaN where there is none
    n_stations: Ints
    magnitudes: dict[str, Floats]  # by type; NaN where there is none


def _reports(agency: Agency, quakes: Earthquakes, rng: np.random.Generator) -> Flags:
    reported = (
        (rng.random(len(quakes)) < agency.share)
        & (year_of(quakes.time_ms) >= agency.since)
        & (rng.normal(quakes.mw, 0.15) >= agency.from_mw)
    )
    return reported & np.isin(quakes.place, agency.places) if agency.places else reported


def _read_scale(scale: Scale, quakes: Earthquakes, rng: np.random.Generator) -> Floats:
    expected = np.interp(quakes.mw, _MW, scale.curve) + quakes.shared_error[scale.wave]
    measured = rng.normal(quakes.mw, 0.15) >= scale.from_mw
    return np.where(measured, rng.normal(expected, _ERROR[scale.wave]), np.nan)


def solve(agency: Agency, quakes: Earthquakes) -> Solutions:
    rng, count = quakes.random(agency.code), len(quakes)
    east, north, down = rng.normal(0, agency.scatter_km, (3, count))
    longitude = quakes.longitude + east / (_KM_PER_DEGREE * np.cos(np.radians(quakes.latitude)))
    # A centroid follows the first break. The prime time is exact, which keeps the bulletin in order.
    delay_s = 10 ** (quakes.mw / 2 - 2.6) if agency is GCMT else 0
    error_s = 0 if agency is ISC else agency.scatter_km / 12
    time_ms = quakes.time_ms + 1000 * rng.normal(delay_s, error_s, count)

    fixed = (rng.random(count) < 0.12) & (quakes.mw < 4.6)
    depth_km = np.maximum(quakes.depth_km + 0.7 * down, 1)
    on_ridge = np.isin(quakes.place, list(RIDGES))
    has_pp = (agency is ISC) & ~fixed & ~on_ridge & (rng.normal(quakes.mw, 0.4) > 5)
    return Solutions(
        agency=agency,
        reported=_reports(agency, quakes, rng),
        time=(time_ms // 10 * 10).astype(np.int64).astype("datetime64[ms]"),
        longitude=(longitude + 180) % 360 - 180,
        latitude=quakes.latitude + north / _KM_PER_DEGREE,
        depth_km=np.where(fixed, np.maximum(np.round(depth_km, -1), 10), depth_km),
        depth_fixed=fixed,
        pp_depth_km=np.where(has_pp, np.maximum(rng.normal(quakes.depth_km, 2), 1), np.nan),
        n_stations=np.clip(10 ** rng.normal(0.6 * quakes.mw - 1.2, 0.15), 4, 999).astype(np.int64),
        magnitudes={scale.mag_type: _read_scale(scale, quakes, rng) for scale in agency.scales},
    )
