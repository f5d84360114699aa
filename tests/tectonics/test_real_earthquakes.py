"""Well-known earthquakes of Global CMT, under Slab2."""

import gzip
from pathlib import Path

from wadati.slabs.store import load_slabs

KNOWN = Path(__file__).parents[2] / "benchmarks/known/2005_2023.txt"
MISSED = {"Michilla", "Meinong", "Komandorsky"}


def test_well_known_earthquakes_get_their_class(bench, shared_data):
    with gzip.open(shared_data / "ndk/gcmt_2005_2023.ndk.gz", "rt") as file:
        lines = [line for line in file if line.strip()]
    days = {}
    for start in range(0, len(lines), 5):
        days.setdefault(lines[start][5:15].replace("/", "-"), []).append(lines[start : start + 5])

    def moment(record):
        return float(record[4][48:56]) * 10 ** int(record[3][:2])

    expected = {}
    for row in KNOWN.read_text("utf-8").splitlines():
        if not row.startswith("#"):
            day, latitude, longitude, classes, name = row.split(" ", 4)
            near = [
                record
                for record in days[day]
                if abs(float(record[0][27:33]) - int(latitude)) <= 3
                and abs((float(record[0][34:41]) - int(longitude) + 180) % 360 - 180) <= 3
            ]
            expected["".join(max(near, key=moment))] = name, classes.split("|")
    bench.store(bench.write("ndk", "".join(sorted(expected, key=lambda record: record[5:26]))))
    load_slabs(bench.db, shared_data / "slab2", lambda _: None)

    found = bench.rows("SELECT tectonic_class FROM wadati.tectonics ORDER BY time")
    in_order = (expected[record] for record in sorted(expected, key=lambda record: record[5:26]))
    wrong = {name for (name, classes), (given,) in zip(in_order, found, strict=True) if given not in classes}
    assert wrong == MISSED
