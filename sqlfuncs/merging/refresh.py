"""Brings the events up to date, a batch of reports at a time. The caller holds the writers' lock."""

from collections.abc import Sequence

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.catalog.from_events import BATCH_SIZE
from wadati.sqlfuncs.merging.relink import relink

_NEXT_REPORTS = """
    SELECT report_id FROM wadati.report WHERE report_id > $1::bigint AND report_id <= $2::bigint
    ORDER BY report_id LIMIT $3::integer
"""


def relink_reports(report_ids: Sequence[int]) -> None:
    relink(np.array(report_ids, np.int64))


def relink_range(first: int | None, last: int | None, leaving_source: int | None = None) -> None:
    """Relink the reports with these ids and those between them. Null ends mean that there are none."""
    if first is None or last is None:
        return
    handled = np.zeros(last - first + 1, bool)  # a neighbourhood reaches into later batches
    position = first - 1
    while len(report_ids := spi.arrays(_NEXT_REPORTS, position, last, BATCH_SIZE)["report_id"]):
        position = report_ids[-1]
        if len(seeds := report_ids[~handled[report_ids - first]]):
            done = relink(seeds, leaving_source)
            handled[done[(done >= first) & (done <= last)] - first] = True
