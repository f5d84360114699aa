"""SeisComP's XML (SCML, SC3ML). It is QuakeML with lengths in km, and with origins outside their events."""

import pickle
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice

from wadati.loader import input_limits
from wadati.loader.readers.quakeml import SAMPLE_EVENTS, QuakeMlReader, elements
from wadati.loader.readers.quakeml.xml_stream import Layout, Node, XmlStream

_MAGNITUDE = elements.MAGNITUDE._replace(renamed={"mag": "magnitude"})
_LAYOUTS = {
    "event": elements.EVENT._replace(listed=("originReference", "focalMechanismReference")),
    "origin": elements.ORIGIN._replace(
        parts={"magnitude": _MAGNITUDE}, renamed={"originUncertainty": "uncertainty"}
    ),
    "focalMechanism": elements.FOCAL_MECHANISM,
    # Each is a record, so that all of a file's picks do not count as one event that is too large.
    "pick": Layout(),
    "amplitude": Layout(),
}


class SeisCompReader(QuakeMlReader):
    product = "seiscomp"
    roots = ("seiscomp",)
    units_per_km = 1

    def first_events(self) -> Iterator[Node]:
        nodes = XmlStream(self.document, _LAYOUTS).records()
        return islice((node for node in nodes if node.kind == "event"), SAMPLE_EVENTS)

    def some_records(self, is_wanted: Callable[[int], bool]) -> Iterator[Node]:
        # All origins come before the first event, so they wait in a temporary file and not in memory.
        with closing(sqlite3.connect("", check_same_thread=False)) as waiting:
            waiting.execute("CREATE TABLE node (kind, id, line, content)")
            waiting.executemany(
                "INSERT INTO node VALUES (?, ?, ?, ?)",
                (
                    (node.kind, node["@publicID"], node.line, pickle.dumps(node))
                    for node in XmlStream(self.document, _LAYOUTS).records()
                    if node
                ),
            )
            waiting.execute("CREATE INDEX by_id ON node (id, kind)")
            waiting.execute("CREATE TABLE used (id PRIMARY KEY)")
            n_events = 0
            for (content,) in waiting.execute("SELECT content FROM node WHERE kind = 'event' ORDER BY rowid"):
                n_events += 1
                yield self._with_parts(pickle.loads(content), waiting)
            for (line,) in waiting.execute("SELECT line FROM node WHERE kind = 'origin' AND id NOT IN used"):
                if not n_events:
                    raise self.document.refusal(
                        "lists origins but no events; group them with: scevent --ep FILE > events.xml"
                    )
                self.warn("an origin that belongs to no event was left out", line)

    def _with_parts(self, event: Node, waiting: sqlite3.Connection) -> Node:
        def referred_to(kind: str, ids: list[str]) -> list[Node]:
            found = []
            for public_id in islice(dict.fromkeys(filter(None, ids)), input_limits.RECORDS_PER_EVENT + 1):
                query = "SELECT content FROM node WHERE id = ? AND kind = ? ORDER BY rowid DESC"
                if row := waiting.execute(query, (public_id, kind)).fetchone():
                    found.append(pickle.loads(row[0]))
                    waiting.execute("INSERT OR IGNORE INTO used VALUES (?)", (public_id,))
            return found

        mechanisms = referred_to("focalMechanism", event["focalMechanismReference"].split("\n"))
        derived = [node["momentTensor/derivedOriginID"] for node in mechanisms]
        origins = referred_to(
            "origin", [*event["originReference"].split("\n"), event["preferredOriginID"], *derived]
        )
        event.parts |= {"focalMechanism": mechanisms, "origin": origins, "magnitude": []}
        for origin in origins:
            for magnitude in origin.parts["magnitude"]:
                magnitude["originID"] = magnitude["originID"] or origin["@publicID"]
                event.parts["magnitude"].append(magnitude)
        return event


READER = SeisCompReader
