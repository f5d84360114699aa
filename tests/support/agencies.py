"""A loopback server that answers as we understand the services to, about invented earthquakes."""

import gzip
import json
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

ISC_BUSY = b"<html>Sorry, but your request cannot be processed at the present time.</html>"
STANDARD = dict.fromkeys(["starttime", "endtime", "mindepth", "maxdepth", "minmagnitude", "maxmagnitude"], "")


class Reply(NamedTuple):
    body: bytes
    status: int = 200
    headers: tuple = ()


class Agencies(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.times = []  # one earthquake at each
        self.limit = 20_000
        self.files = {}
        self.faults = {}  # by the request's number, from 1: a function that spoils the reply
        self.requests = []
        self.deleted = set()  # numbers of the events that the USGS has withdrawn
        self.offered = None  # for an FDSN service, the parameters that its WADL lists, with their defaults
        self.refused = set()  # parameters that it refuses though it lists them
        self.truncates = False  # whether it stops at the limit without a word

    def answer(self, path, query):
        self.requests.append((path, query))
        if path == "/cgi-bin/web-db-run":
            reply = self.isc(query)
        elif path == "/fdsnws/event/1/query":
            reply = self.usgs(query) if "format" in query else self.fdsn(query)
        elif path == "/fdsnws/event/1/application.wadl" and self.offered:
            listed = "".join(
                f'<param name="{name}" default="{value}"/>' for name, value in self.offered.items()
            )
            reply = Reply(
                f'<application xmlns="http://wadl.dev.java.net/2009/02">{listed}</application>'.encode()
            )
        else:
            body = self.files.get(path.removeprefix("/~gcmt/projects/CMT/catalog/"))
            reply = Reply(b"Not Found", 404) if body is None else Reply(body)
        return self.faults.get(len(self.requests), lambda reply: reply)(reply)

    def between(self, start, end):
        return [(number, time) for number, time in enumerate(self.times, 1) if start <= time <= end]

    def isc(self, query):
        def limit(side):
            text = "-".join(query[f"{side}_{part}"] for part in ("year", "month", "day", "time"))
            return datetime.strptime(text, "%Y-%m-%d-%H:%M:%S")

        events = self.between(limit("start"), limit("end"))
        if not events:
            return Reply(b"<html><body><pre>No events were found.</pre></body></html>")
        text = "".join(isf_event(*event) for event in events[: self.limit])
        return Reply(
            f"<html><body><table><tr><td>Events found: {len(events)}</td></tr></table>"
            f"<pre>DATA_TYPE EVENT IMS1.0\nISC Bulletin\n{text}STOP\n</pre></body></html>".encode()
        )

    def usgs(self, query):
        events = self.between(*(datetime.fromisoformat(query[name]) for name in ("starttime", "endtime")))
        if len(events) > self.limit:
            text = f"Error 400: Bad Request\n\n{len(events)} matching events exceeds search limit of 20000."
            return Reply(text.encode(), 400)
        if query.get("includedeleted") != "true":
            events = [event for event in events if event[0] not in self.deleted]
        if query["format"] == "csv":
            rows = "".join(
                f"{time:%FT%TZ},5,mb,us{n},reviewed,us,{'gcmt' if n == 2 else 'us'}\n" for n, time in events
            )
            return Reply(f"time,mag,magType,id,status,locationSource,magSource\n{rows}".encode())
        features = [feature(number, time, number in self.deleted) for number, time in events]
        return Reply(json.dumps({"type": "FeatureCollection", "features": features}).encode())

    def fdsn(self, query):
        if unknown := query.keys() - (self.offered or STANDARD).keys() | query.keys() & self.refused:
            return Reply(f"Error 400: unknown parameter {min(unknown)}".encode(), 400)
        events = self.between(*(datetime.fromisoformat(query[name]) for name in ("starttime", "endtime")))
        if not events or (len(events) > self.limit and not self.truncates):
            return Reply(b"", 413 if events else 204)
        text = "".join(
            quakeml_event(*event, "includeallmagnitudes" in query) for event in events[: self.limit]
        )
        return Reply(f'<q:quakeml xmlns:q="q"><eventParameters>{text}</eventParameters></q:quakeml>'.encode())


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        reply = self.server.answer(url.path, dict(parse_qsl(url.query)))
        self.send_response(reply.status)
        for name, value in reply.headers:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with Agencies() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def isf_event(number, time):
    origin = f"{time:%Y/%m/%d %H:%M:%S}.00".ljust(36) + "-20.0000 -178.0000".ljust(35) + "550.0"
    return (
        f"Event {number:>8} Invented\n"
        "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap"
        "  mdist  Mdist Qual   Author      OrigID\n"
        f"{origin:<118}ISC       {number:>8}\n (#PRIME)\n\n"
        f"Magnitude  Err Nsta Author      OrigID\nmb     5.0          ISC       {number:>8}\n\n"
    )


def quakeml_event(number, time, with_all_magnitudes):
    magnitudes = "".join(
        f"<magnitude><mag><value>5</value></mag><type>{name}</type></magnitude>"
        for name in ("mb", "ML")[: 1 + with_all_magnitudes]
    )
    return (
        f'<event publicID="smi:example.org/xyz{number}"><origin><time><value>{time:%FT%TZ}</value>'
        "</time><latitude><value>-20</value></latitude><longitude><value>-178</value></longitude>"
        f"<depth><value>550000</value></depth></origin>{magnitudes}</event>\n"
    )


def feature(number, time, is_deleted):
    milliseconds = int(time.replace(tzinfo=UTC).timestamp() * 1000)
    properties = {"time": milliseconds, "updated": milliseconds, "mag": 5, "magType": "mb", "net": "us"}
    if is_deleted:
        properties |= {"status": "deleted", "updated": milliseconds + 1000, "mag": None, "magType": None}
    return {
        "type": "Feature",
        "id": f"us{number}",
        "properties": {**properties, "ids": f",us{number},ak{number},", "type": "earthquake"},
        "geometry": None if is_deleted else {"type": "Point", "coordinates": [-178, -20, 550]},
    }


def text_of(path):
    with gzip.open(path, "rt") as file:
        return file.read()
