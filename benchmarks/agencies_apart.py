"""How well are real agencies' lists merged?  python -m benchmarks.agencies_apart BULLETIN [LEAST_EVENTS]

An ISC bulletin with every agency's origins is taken apart into one table for each agency, without its ids.
The tables are merged again, and the events are compared with ISC's own grouping.
"""

import sys
from collections import defaultdict

import wadati
from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.read import read
from wadati.loader.records import Report

from benchmarks.crowds import HEADER, store_table
from benchmarks.harness import show, temporary_server

# These relocate or relay the others' solutions, or report centroids.
LEFT_OUT = {"ISC", "ISCJB", "ISC-EHB", "EHB", "CSEM", "GCMT", "HRVD", "NIED"}
LEAST_EVENTS = 25
# A row's id is its agency and its earthquake's line in the bulletin, which only this count reads.
SCORE = """
    WITH found AS (SELECT event_id, split_part(agency_event_id, '@', 2) AS earthquake FROM wadati.reports)
    SELECT count(DISTINCT earthquake),
      (SELECT count(*) FROM (SELECT FROM found GROUP BY earthquake HAVING count(DISTINCT event_id) > 1) s),
      (SELECT count(*) FROM (SELECT FROM found GROUP BY event_id HAVING count(DISTINCT earthquake) > 1) m)
    FROM found
"""


def tables_of(bulletin: str, least_events: int) -> dict[str, list[str]]:
    """Each agency's rows, from its first origin and first magnitude in each event."""
    tables = defaultdict(list)
    (source,) = open_inputs([bulletin])
    for report in read(source, ReadOptions()):
        if isinstance(report, Report):
            sizes = {one.agency: (one.value, one.mag_type) for one in reversed(report.magnitudes)}
            origins = {one.agency: one for one in reversed(report.origins) if one.latitude is not None}
            for agency in origins.keys() - LEFT_OUT:
                origin = origins[agency]
                place = origin.latitude, origin.longitude, origin.depth_km
                cells = (
                    f"{agency}@{report.line}",
                    origin.time.isoformat(),
                    *place,
                    *sizes.get(agency, ("", "")),
                )
                tables[agency].append(",".join("" if cell is None else str(cell) for cell in cells))
    return {agency: rows for agency, rows in tables.items() if len(rows) >= least_events}


def main(bulletin: str, least_events: int | str = LEAST_EVENTS) -> None:
    tables = tables_of(bulletin, int(least_events))
    with temporary_server() as server, wadati.connect(server.new_database()) as db:
        for agency, rows in tables.items():
            store_table(db, server.folder, agency, [HEADER, *rows])
        ((n_earthquakes, n_split, n_mixed),) = db.execute(SCORE)
    print(f"{len(tables)} agencies, {n_earthquakes:,} earthquakes")
    show("Earthquakes split over several events", f"{n_split:,}", f"{n_split / n_earthquakes:.2%}")
    show("Events that mix several earthquakes", f"{n_mixed:,}", f"{n_mixed / n_earthquakes:.2%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
