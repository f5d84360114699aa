"""GeoJSON points: ComCat's, or any whose properties have the names that a table's columns would."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from wadati.loader import input_limits
from wadati.loader.errors import NoEventsError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import own_export, partial_times
from wadati.loader.parsing.own_columns import take_own_columns
from wadati.loader.readers import comcat_csv
from wadati.loader.readers.geojson.json_stream import JsonStream
from wadati.loader.records import Identifier, Report
from wadati.loader.tables import dates
from wadati.loader.tables.general import GeneralTableReader
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.layout import Layout, lay_out
from wadati.loader.tables.names import Column, key
from wadati.loader.tables.rows import Row

_SAMPLE_FEATURES = 300
_FROM_FEATURE = ("longitude", "latitude", "depth", "id")
# The properties by which a service's feed is known. Its file's name would make each download a catalogue.
_SERVICES = {
    ("unid", "flynnregion"): "EMSC",
    ("eventid", "originid", "magauthor", "geojsoncreationtime"): "INGV",
    ("publicid", "locality", "quality"): "GeoNet",
    ("publicid", "origintime", "originerror"): "GeoNet",
}


class GeoJsonReader(GeneralTableReader):
    rank = 10
    reads_markup = True

    @classmethod
    def recognises(cls, document: Document) -> bool:
        start = document.markup_start
        return bool(re.match(r'\{.*"(features|Feature)"|\[\s*\{\s*"', start, re.DOTALL))

    @classmethod
    def find_grid(cls, document: Document) -> Grid:
        sample = [feature for _, feature in islice(JsonStream(document).features(), _SAMPLE_FEATURES)]
        if not sample and cls.recognises(document):
            raise NoEventsError(f"{document.source.name}: lists no events")
        names = list(dict.fromkeys(name for feature in sample for name in _properties(feature)))
        names = names[: input_limits.TABLE_COLUMNS]
        # A property wins over the geometry, whose third value may be a height, or in metres.
        named = lay_out([name for name in names if name.lower() not in ("x", "y")], document.options).fields
        has_points = any(_point(feature) for feature in sample)
        extra = [name for name in _FROM_FEATURE if name not in named and has_points]
        if not lay_out(names + extra, document.options).is_catalogue():
            raise document.refusal(
                "is JSON, but not a list of earthquakes: it has no points with a time. "
                "For polygons, see `wadati regions load`; --column names the property that holds the time"
            )

        def rows() -> Iterator[Row]:
            for line, feature in JsonStream(document).features():
                properties = _properties(feature)
                own = dict(zip(_FROM_FEATURE, _point(feature), strict=False))
                own["id"] = feature.get("id") if isinstance(feature, dict) else None
                values = [*map(properties.get, names), *map(own.get, extra)]
                yield Row(line, [document.repair(_cell(value), line) for value in values], "")

        return Grid(names + extra, 1, [], rows)

    def lay_out(self) -> Layout:
        self._is_own_export = self.grid.has(*own_export.SIGNATURE)
        self._is_comcat = self.grid.has("net", "ids")
        self._service = next((name for signs, name in _SERVICES.items() if self.grid.has(*signs)), None)
        self.is_general = not (self._is_comcat or self._is_own_export)
        return super().lay_out() if self.is_general else lay_out(self.grid.header, self.options)

    def adapt(self) -> None:
        if self._is_comcat:
            self.catalogue, self.product = "NEIC", "comcat"
            take_own_columns(self, comcat_csv.COLUMNS)
        elif self._service:
            self.catalogue = self.options.agency or self._service
            if (position := self.grid.position("quality")) is not None:  # GeoNet lists deleted events too
                self.columns.setdefault("mode", Column(position, "quality"))

    def default_agency(self, row: Row) -> str:
        if self._service in (None, "EMSC"):  # which relays others' values
            return super().default_agency(row)
        return self.author(row, "agency") or self.catalogue

    def parse(self, record: Row) -> Report:
        if not self._is_own_export:
            return super().parse(record)
        values = dict(zip(map(key, self.grid.header), record.cells, strict=True))
        when = partial_times.from_text(values["time"])
        return own_export.report(record.line, lambda name: values.get(name, ""), when, self.options.agency)

    def time(self, row: Row) -> tuple[datetime, str]:
        written = self.text(row, "time")
        if self._is_comcat and re.fullmatch(r"-?\d{1,15}", written):
            return dates.from_number(float(written), dates.TimeCount.UNIX_MILLISECONDS), "second"
        return super().time(row)

    def identifiers(self, row: Row) -> list[Identifier]:
        return comcat_csv.comcat_identifiers(self, row) if self._is_comcat else super().identifiers(row)

    def quote(self, record: Row) -> list[Line]:
        pairs = zip(self.grid.header, record.cells, strict=True)
        return [(record.line, ", ".join(f"{name}: {value}" for name, value in pairs if value))]


def _properties(feature: Any) -> dict[str, Any]:
    if not isinstance(feature, dict):
        return {}
    properties = feature.get("properties", feature.get("attributes", feature))  # the second is ArcGIS's
    return properties if isinstance(properties, dict) else {}


def _point(feature: Any) -> list[Any]:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    is_point = isinstance(geometry, dict) and geometry.get("type") == "Point"
    coordinates = geometry.get("coordinates") if geometry and is_point else None
    return coordinates[:3] if isinstance(coordinates, list) else []


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        return "[…]"
    return "" if value is None else str(value).strip()


READER = GeoJsonReader
