"""Compares the tectonic classes in your database with those of well-known earthquakes.

python -m benchmarks.known_classes LIST, with Slab2 and a catalogue of the list's years loaded.
"""

import sys
from collections import Counter
from pathlib import Path

import wadati

_LARGEST = """
    SELECT tectonic_class, is_doubtful, reason FROM wadati.tectonics
    WHERE time >= %(day)s::timestamptz AND time < %(day)s::timestamptz + interval '24 hours'
      AND abs(latitude - %(latitude)s::float8) <= 3 AND cosd(longitude - %(longitude)s::float8) >= cosd(3)
    ORDER BY mw DESC NULLS LAST LIMIT 1
"""


def main(path: Path) -> None:
    tally = Counter[str]()
    with wadati.connect() as connection:
        for line in path.read_text("utf-8").splitlines():
            if line.startswith("#"):
                continue
            day, latitude, longitude, expected, name = line.split(" ", 4)
            place = {"day": f"{day}Z", "latitude": latitude, "longitude": longitude}
            found = connection.execute(_LARGEST, place).fetchone()
            if found is None:
                tally["not loaded"] += 1
                continue
            is_right = found[0] in expected.split("|")
            tally[("right" if is_right else "wrong") + ", marked doubtful" * bool(found[1])] += 1
            if not is_right:
                print(f"{day} {name}: {found[0]}{'?' * bool(found[1])}, not {expected} ({found[2]})")
    for outcome, count in sorted(tally.items()):
        print(f"{count:4} {outcome}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
