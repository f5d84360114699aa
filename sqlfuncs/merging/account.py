"""Why two reports were joined, in words."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from wadati.sqlfuncs.merging.stored import StoredReports

_KINDS = {"id": "linked by a shared id", "proximity": "linked by time and distance"}


def why_linked(report: Mapping[str, Any], partner: Mapping[str, Any]) -> str:
    """Both are rows of wadati.reports, and `partner` is the one that `report` is linked to."""
    name = f"{partner['catalogue']} {partner['agency_event_id'] or 'report:' + str(partner['report_id'])}"
    if report["linked_by"] == "decision":
        return f"merged by an operator with {name}"
    ids = np.array([report["report_id"], partner["report_id"]])
    reports = StoredReports()
    seconds, km, depth_km, size, _ = (float(each[0]) for each in reports.evidence(ids[:1], ids[1:]))
    precision = reports.column("time_precision", ids)[reports.column("span_s", ids).argmax()]
    gaps = {f"{km:.0f} km": km, f"{depth_km:.0f} km in depth": depth_km, f"{size:.1f} in magnitude": size}
    apart = ", ".join(text for text, gap in gaps.items() if not math.isnan(gap))
    if precision == "second" or seconds > 0:
        apart = f"{seconds:.1f} s, {apart}".removesuffix(", ") + " apart"
    else:
        apart = f"the same {precision}" + (f", {apart} apart" if apart else "")
    if reports.solutions(ids).is_centroid.sum() == 1:
        apart += ", one being a centroid"
    return "; ".join(
        filter(None, (f"{_KINDS[report['linked_by']]} to {name}: {apart}", _odds(report["link_odds"])))
    )


def _odds(log_odds: float | None) -> str | None:
    if log_odds is None:
        return None
    if log_odds <= 0:
        return "the odds are against it, but it is within the window that was set"
    return f"odds of {float(f'{10**log_odds:.2g}'):,.{int(log_odds < 1)}f} to 1 that they are one earthquake"
