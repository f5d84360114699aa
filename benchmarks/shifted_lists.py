"""How often are unrelated earthquakes joined?  python -m benchmarks.shifted_lists GLOBAL LOCAL

The global list's events are moved in time by ten odd amounts, so every join to the local list is false.
"""

import sys
from datetime import timedelta

import wadati
from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.read import read
from wadati.loader.records import Report

from benchmarks.crowds import HEADER, store_table
from benchmarks.harness import show, temporary_server

SHIFTS = [timedelta(days=1.3 + 1.37 * step) for step in range(10)]
JOINED = "SELECT count(*) - count(DISTINCT event_id) FROM wadati.reports"


def reports_of(path: str) -> list[Report]:
    (source,) = open_inputs([path])
    return [report for report in read(source, ReadOptions()) if isinstance(report, Report)]


def row(report: Report, shift: timedelta = timedelta(), with_size: bool = True) -> str:
    origin = report.origins[0]
    sizes = [(one.value, one.mag_type) for one in report.magnitudes if with_size]
    place = origin.latitude, origin.longitude, origin.depth_km
    name, time = f"{report.line}+{shift.days}", (origin.time + shift).isoformat()
    cells = name, time, *place, *(sizes[0] if sizes else ("", ""))
    return ",".join("" if cell is None else str(cell) for cell in cells)


def main(global_list: str, local_list: str) -> None:
    local = reports_of(local_list)
    times = sorted(report.origins[0].time for report in local)
    first, last = times[0], times[-1]
    shifted = [
        row(report, shift)
        for report in reports_of(global_list)
        for shift in SHIFTS
        if first <= report.origins[0].time + shift <= last
    ]
    with temporary_server() as server:
        for name, with_size in (("with", True), ("without", False)):
            with wadati.connect(server.new_database()) as db:
                rows = [row(report, with_size=with_size) for report in local]
                store_table(db, server.folder, "LOCAL", [HEADER, *rows])
                store_table(db, server.folder, "GLOBAL", [HEADER, *shifted])
                ((n_joined,),) = db.execute(JOINED)
            share = f"{n_joined / len(shifted):.1%}"
            show(f"False joins, {name} local magnitudes", f"{n_joined} of {len(shifted):,}", share)


if __name__ == "__main__":
    main(*sys.argv[1:])
