"""A batch of synthetic earthquakes as the text of each format.

Each function fills one template a column at a time and then interleaves the columns, which is several
times faster than going event by event.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Flags, Floats, Ints, Texts
from wadati.synthetic.agencies import GCMT, ISC, NEIC, Agency, Solutions, solve
from wadati.synthetic.earthquakes import Earthquakes

TITLE = "Synthetic bulletin written by Wadati: none of these earthquakes happened"


def _fill(template: str, where: Flags, *values: NDArray[Any]) -> Texts:
    """For each earthquake the filled template, or nothing."""
    column = np.full(len(where), "", dtype=object)
    if values:
        column[where] = [template % row for row in zip(*(v[where].tolist() for v in values), strict=True)]
    else:
        column[where] = template
    return column


def _interleave(columns: Sequence[Texts]) -> str:
    return "".join(np.column_stack(columns).ravel().tolist())


def _iso_times(solutions: Solutions) -> NDArray[np.str_]:
    return np.datetime_as_string(solutions.time, "ms")


def _slashed_times(solutions: Solutions) -> NDArray[np.str_]:
    return np.array([text.replace("-", "/").replace("T", " ") for text in _iso_times(solutions).tolist()])


def _origin_ids(quakes: Earthquakes, slot: int) -> Ints:
    return (quakes.event_id * 10 + slot) % 10**8


def _moments(solutions: Solutions) -> tuple[Ints, Floats]:
    """Exponent and mantissa of the scalar moment in N m."""
    log_moment = 1.5 * solutions.magnitudes["MW"] + 9.1
    exponent = np.floor(log_moment + 0.001)  # so that no mantissa rounds up to 10.000
    return exponent.astype(np.int64), 10 ** (log_moment - exponent)


ISF_HEAD = f"DATA_TYPE BULLETIN IMS1.0:short\n{TITLE}\n"
ISF_TAIL = "STOP\n"
_ISF_EVENT = (
    "Event %8d Synthetic: %s\n"
    "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap"
    "  mdist  Mdist Qual   Author      OrigID\n"
)
_ISF_TENSOR = (
    " (#CENTROID)\n"
    " (#MOMTENS sc    M0 fCLVD    MRR    MTT    MPP    MRT    MTP    MPR NST1 NST2 Author   )\n"
    " (#             eM0 eCLVD    eRR    eTT    ePP    eRT    eTP    ePR NCO1 NCO2 Duration )\n"
    " (#        %2d %5.3f       %6.3f  0.000 %6.3f  0.000  0.000  0.000           GCMT     )\n"
    f" (#{'':84})\n"
)


def _isf_origin(solutions: Solutions, origin_ids: Ints) -> list[Texts]:
    agency, where = solutions.agency, solutions.reported
    scatter = agency.scatter_km
    lines = [
        _fill(
            f"%.22s  {scatter / 12:5.2f}  1.00 %8.4f %9.4f {2.5 * scatter:5.1f} {1.8 * scatter:5.1f}  90"
            f" %5.1f%s %4d %4d{'':19}m i se {agency.code:<9} %8d\n",
            where,
            _slashed_times(solutions),
            solutions.latitude,
            solutions.longitude,
            solutions.depth_km,
            np.where(solutions.depth_fixed, "f     ", f"  {0.7 * scatter:4.1f}"),
            solutions.n_stations * 5 // 4,
            solutions.n_stations,
            origin_ids,
        )
    ]
    if agency is GCMT:
        exponent, moment = _moments(solutions)
        lines.append(_fill(_ISF_TENSOR, where, exponent, moment, moment, -moment))
    if agency is ISC:
        pp_depth = solutions.pp_depth_km
        lines.append(_fill(" (#PRIME)\n", where))
        lines.append(_fill(" (#PARAM pP_DEPTH=%.1f+2.0)\n", ~np.isnan(pp_depth), pp_depth))
    return lines


def isf(quakes: Earthquakes, agencies: Sequence[Agency]) -> str:
    every = np.ones(len(quakes), dtype=bool)
    origins, magnitudes = [], []
    for slot, agency in enumerate(agencies):
        solutions, ids = solve(agency, quakes), _origin_ids(quakes, slot)
        origins += _isf_origin(solutions, ids)
        for mag_type, values in solutions.magnitudes.items():
            template = f"{mag_type:<5} %4.1f 0.1 %4d {agency.code:<9} %8d\n"
            where = solutions.reported & ~np.isnan(values)
            magnitudes.append(_fill(template, where, values, solutions.n_stations // 2, ids))
    return _interleave(
        [
            _fill(_ISF_EVENT, every, quakes.event_id, quakes.place),
            *origins,
            _fill("\nMagnitude  Err Nsta Author      OrigID\n", every),
            *magnitudes,
            _fill("\n", every),
        ]
    )


COMCAT_HEAD = (
    "time,latitude,longitude,depth,mag,magType,nst,gap,dmin,rms,net,id,updated,place,type,"
    "horizontalError,depthError,magError,magNst,status,locationSource,magSource\n"
)
# Under another code it draws other errors than the NEIC of the bulletin.
_COMCAT = NEIC._replace(code="US")


def comcat(quakes: Earthquakes) -> str:
    solutions = solve(_COMCAT, quakes)
    mb, mw = solutions.magnitudes["mb"], solutions.magnitudes["Mw"]
    rows = _fill(
        "%sZ,%.4f,%.4f,%.2f,%.1f,%s,%d,,,1.0,us,ussyn%d,%sZ,Synthetic: %s,earthquake,,,,,reviewed,us,us\n",
        np.ones(len(quakes), dtype=bool),
        _iso_times(solutions),
        solutions.latitude,
        solutions.longitude,
        solutions.depth_km,
        np.where(np.isnan(mw), mb, mw),
        np.where(np.isnan(mw), "mb", "mww"),
        solutions.n_stations,
        quakes.event_id,
        np.datetime_as_string(solutions.time + np.timedelta64(30, "D"), "ms"),
        quakes.place,
    )
    return _interleave([rows])


# Every source is the same thrust, striking north.
_NDK_EVENT = (
    "PDE  %.21s %6.2f %7.2f %5.1f %3.1f 0.0 SYNTHETIC %-14.14s\n"
    "C%012dA   B: 10   20  40 S: 30   60  50 M:  0    0   0 CMT: 1 TRIHD:  1.0\n"
    "CENTROID: %8.1f 0.1 %6.2f 0.01 %7.2f 0.01 %5.1f  1.0 FREE S-20130101000000\n"
    "%2d %6.3f 0.010  0.000 0.010 %6.3f 0.010  0.000 0.010  0.000 0.010  0.000 0.010\n"
    "V10 %7.3f 90   0   0.000  0   0 %7.3f  0  90 %7.3f   0 45   90 180 45   90\n"
)


def ndk(quakes: Earthquakes) -> str:
    hypocentre, centroid = solve(NEIC, quakes), solve(GCMT, quakes)
    exponent, moment = _moments(centroid)
    records = _fill(
        _NDK_EVENT,
        np.ones(len(quakes), dtype=bool),
        _slashed_times(hypocentre),
        hypocentre.latitude,
        hypocentre.longitude,
        hypocentre.depth_km,
        hypocentre.magnitudes["mb"],
        quakes.place,
        quakes.event_id,
        (centroid.time - hypocentre.time).astype(np.int64) / 1000,
        centroid.latitude,
        centroid.longitude,
        centroid.depth_km,
        exponent + 7,  # dyne cm
        *(moment, -moment, moment, -moment, moment),
    )
    return _interleave([records])


QUAKEML_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">\n'
    f'<eventParameters publicID="smi:local/synthetic"><description>{TITLE}</description>\n'
)
QUAKEML_TAIL = "</eventParameters>\n</q:quakeml>\n"
_QUAKEML_EVENT = (
    '<event publicID="smi:ISC/evid=%d"><preferredOriginID>smi:ISC/origid=%d</preferredOriginID>\n'
    "<description><text>Synthetic: %s</text></description><type>earthquake</type>\n"
)


def quakeml(quakes: Earthquakes, agencies: Sequence[Agency]) -> str:
    every = np.ones(len(quakes), dtype=bool)
    prime_ids = _origin_ids(quakes, agencies.index(ISC))
    columns = [_fill(_QUAKEML_EVENT, every, quakes.event_id, prime_ids, quakes.place)]
    for slot, agency in enumerate(agencies):
        solutions, ids = solve(agency, quakes), _origin_ids(quakes, slot)
        author = f"<creationInfo><author>{agency.code}</author></creationInfo>"
        origin = (
            '<origin publicID="smi:ISC/origid=%d"><time><value>%sZ</value></time>'
            "<latitude><value>%.4f</value></latitude><longitude><value>%.4f</value></longitude>"
            f"<depth><value>%.0f</value></depth><type>{'centroid' if agency is GCMT else 'hypocenter'}</type>"
            f"{author}</origin>\n"
        )
        position = (solutions.latitude, solutions.longitude, 1000 * solutions.depth_km.round(1))
        columns.append(_fill(origin, solutions.reported, ids, _iso_times(solutions), *position))
        for number, (mag_type, values) in enumerate(solutions.magnitudes.items()):
            magnitude = (
                f'<magnitude publicID="smi:ISC/magid=%d{number}"><mag><value>%.1f</value></mag>'
                f"<type>{mag_type}</type><originID>smi:ISC/origid=%d</originID>{author}</magnitude>\n"
            )
            columns.append(_fill(magnitude, solutions.reported & ~np.isnan(values), ids, values, ids))
    return _interleave([*columns, _fill("</event>\n", every)])
