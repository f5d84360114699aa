"""Events at chosen places, loaded through the command line."""

import csv
from datetime import datetime, timedelta

from wadati.synthetic import write_bulletin


def load_synthetic(cli, folder, n_events, **options):
    cli.ok("load", write_bulletin(folder / "synthetic.isf", n_events, **options))


def load_places(cli, folder, places, **columns):
    """One deep earthquake a day at each (longitude, latitude), with the ids p0, p1, ..."""
    path = folder / "places.csv"
    rows = [
        {
            "time": f"{datetime(2020, 1, 1) + timedelta(days=number):%Y-%m-%dT%H:%M:%SZ}",
            "latitude": latitude,
            "longitude": longitude,
            "depth": 100,
            "mag": 6.0,
            "magType": "mww",
            "net": "us",
            "id": f"p{number}",
            "magSource": "us",
            **columns,
        }
        for number, (longitude, latitude) in enumerate(places)
    ]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    cli.ok("load", path, "--agency", "NEIC")
