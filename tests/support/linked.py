"""Linking without a database, on made-up reports."""

from datetime import UTC, datetime
from math import nan

import numpy as np

from wadati.sqlfuncs.merging.evidence import Solutions
from wadati.sqlfuncs.merging.linking import link
from wadati.sqlfuncs.merging.pairs import Windows
from wadati.sqlfuncs.merging.reports import Report

from support.bulletins import KM_PER_DEGREE

DAY, YEAR = 86400.0, 365 * 86400.0
USUAL = {
    **dict.fromkeys(["depth_km", "time_error_s", "place_error_km", "depth_error_km"], nan),
    **dict.fromkeys(["is_centroid", "is_mw", "is_provisional", "is_withdrawn"], False),
    **{"is_earthquake": nan, "updated": nan, "span_s": 0.0, "longitude": 140.0, "product": "table"},
}


def said(name, seconds=0.0, km=0.0, size=5.0, *, year=2005, **given):
    """A report `km` north of the usual place. Unless told, a1 has that id in file a of catalogue A."""
    catalogue, own_id = given.get("catalogue", name[0].upper()), given.get("agency_event_id", name)
    return {
        **USUAL,
        **{"name": name, "file": name[0], "catalogue": catalogue, "agency_event_id": own_id, "size": size},
        "time": datetime(year, 1, 1, tzinfo=UTC).timestamp() + seconds,
        "latitude": km / KM_PER_DEGREE,
        "ids": ((catalogue, own_id),) if own_id else (),
        **given,
    }


def solutions(*reports):
    made = Solutions._make(np.array([report[name] for report in reports]) for name in Solutions._fields)
    return made._replace(time=made.time + made.span_s / 2)


def linkage(*reports, window=None, pause=lambda: None):
    """The files count as loaded in the order in which they first appear. A report's id is its place."""
    files = list(dict.fromkeys(report["file"] for report in reports))
    numbered = [
        {**report, "report_id": number, "line": number, "source_id": files.index(report["file"])}
        for number, report in enumerate(reports)
    ]
    windows = Windows(*(np.array([each]) for each in (-np.inf, *(window or (180, 1500)), bool(window))))
    objects = [Report._make(report[name] for name in Report._fields) for report in numbered]
    return link(objects, solutions(*reports).take, windows, pause=pause)


def groups(*reports, **options):
    """The events, each as the sorted names of its current reports, parted by spaces."""
    events, replaced_by, _ = linkage(*reports, **options)
    return sorted(
        " ".join(sorted(reports[number]["name"] for number in event if number not in replaced_by))
        for event in events
    )
