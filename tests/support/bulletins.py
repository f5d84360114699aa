"""Small made-up bulletins, and ways to look at what they became."""

import json
from datetime import UTC, datetime, timedelta
from itertools import count

from psycopg.rows import namedtuple_row

from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.store import parse_for, store

EPOCH = datetime(2005, 6, 1, 12, tzinfo=UTC)
KM_PER_DEGREE = 111.195
ORIGIN_HEADER = (
    "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap"
    "  mdist  Mdist Qual   Author      OrigID"
)


def at(seconds=0, start=EPOCH):
    return start + timedelta(seconds=seconds)


def origin(agency="ISC", depth=100.0, *comments, time=EPOCH, lat=-20.0, lon=-178.0, flag=" ", kind="ke"):
    """An ISF origin line, in the Tonga slab unless told otherwise, with its comment lines."""
    stamp = f"{time.year:04}/{time:%m/%d %H:%M:%S.%f}"[:22]
    depth = "" if depth is None else f"{depth:.1f}"
    line = f"{stamp:<36}{lat:8.4f} {lon:9.4f}{depth:>22}{flag}{kind:>40} {agency:<9}        1"
    return "\n".join([line, *(f" ({comment})" for comment in comments)])


def magnitude(agency, mag_type, value, stations="", bound=" "):
    return f"{mag_type:<5}{bound}{value:4.1f}{stations:>9} {agency:<9}        1"


def event(event_id, origins=None, magnitudes=()):
    """An ISF event. Each magnitude is the arguments of `magnitude`; the last origin is the prime one."""
    origins = [origins] if isinstance(origins, str) else origins or [origin()]
    lines = [f"Event {event_id:>9} Made-up place", ORIGIN_HEADER, *origins, " (#PRIME)", ""]
    if magnitudes:
        lines += ["Magnitude  Err Nsta Author      OrigID", *(magnitude(*each) for each in magnitudes), ""]
    return "\n".join(lines)


def feature(ids, seconds=0, lat=-20.0, lon=-178.0, mag=5.0, updated=0, kind="earthquake"):
    """A ComCat GeoJSON feature. `ids` is its own id, or that and the others."""
    ids = [ids] if isinstance(ids, str) else ids
    properties = {
        "mag": mag,
        "magType": "mb",
        "time": int(at(seconds).timestamp() * 1000),
        "updated": int(at(86400 + updated).timestamp() * 1000),
        "net": "us",
        "ids": f",{','.join(ids)},",
        "type": kind,
    }
    geometry = {"type": "Point", "coordinates": [lon, lat, 100]}
    return {"type": "Feature", "id": ids[0], "properties": properties, "geometry": geometry}


def row(event_id, seconds=0, km=0, *, lat=-20.0, lon=-178.0, mag=5.0, mag_type="mb", depth=100, start=EPOCH):
    """A table's row, `km` north of the usual place."""
    time = at(seconds, start).replace(tzinfo=None).isoformat()
    return f"{event_id},{time},{lat + km / KM_PER_DEGREE:.5f},{lon},{depth},{mag},{mag_type}"


class Bench:
    """Writes bulletins, loads them, and queries the result."""

    def __init__(self, db, cli, folder):
        self.db, self.cli, self.folder = db, cli, folder
        self._numbers = count(1)

    def write(self, suffix, text):
        path = self.folder / f"bulletin{next(self._numbers)}.{suffix}"
        path.write_text(text)
        return path

    def load(self, path, *options):
        self.cli.ok("load", path, *options)
        return path

    def store(self, path, agency=None):
        """What `load` does to a file, on the open connection: a new one would first import NumPy."""
        for parsed in parse_for(self.db, open_inputs([str(path)]), ReadOptions(agency=agency)):
            store(self.db, parsed, skip_bad=False, on_progress=lambda _: None)
        return path

    def unload(self, path):
        self.db.execute("SELECT wadati.unload(source_id) FROM wadati.sources WHERE name = %s", (str(path),))

    def isf_file(self, *events):
        return self.write(
            "isf", "\n".join(["DATA_TYPE BULLETIN IMS1.0:short", "ISC Bulletin", *events, "STOP\n"])
        )

    def table_file(self, *rows):
        return self.write(
            "csv", "\n".join(["event_id,time,latitude,longitude,depth,mag,mag_type", *rows, ""])
        )

    def comcat_file(self, *features):
        return self.write("geojson", json.dumps({"type": "FeatureCollection", "features": features}))

    def isf(self, *events):
        return self.store(self.isf_file(*events))

    def table(self, agency, *rows):
        return self.store(self.table_file(*rows), agency)

    def comcat(self, *features):
        return self.store(self.comcat_file(*features))

    def rows(self, query, *parameters):
        return self.db.cursor(row_factory=namedtuple_row).execute(query, parameters or None).fetchall()

    def value(self, query, *parameters):
        ((value,),) = self.db.execute(query, parameters or None).fetchall()
        return value

    def event_id(self, agency_event_id):
        return self.value(
            "SELECT event_id FROM wadati.event_ids WHERE agency_event_id = %s", str(agency_event_id)
        )

    def entry(self, agency_event_id):
        (entry,) = self.rows(
            "SELECT * FROM wadati.catalog WHERE event_id = %s", self.event_id(agency_event_id)
        )
        return entry

    def groups(self):
        """The catalogue's events, each as the sorted ids of its current reports, parted by spaces."""
        query = """
            SELECT string_agg(r.agency_event_id, ' ' ORDER BY r.agency_event_id)
            FROM wadati.catalog JOIN wadati.reports r USING (event_id)
            WHERE replaced_by IS NULL GROUP BY event_id ORDER BY 1
        """
        return [ids for (ids,) in self.db.execute(query)]

    def snapshot(self, with_ids=True):
        entries = self.db.execute("SELECT * FROM wadati.catalog").fetchall()
        return sorted(repr(entry if with_ids else entry[1:]) for entry in entries)
