"""The reader of tables. Formats with known columns change only what is particular to them."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice

from wadati.loader import input_limits
from wadati.loader.checks import without_placeholders
from wadati.loader.errors import FieldError, excerpt
from wadati.loader.files.document import Document, Line
from wadati.loader.options import parse_column
from wadati.loader.parsing import agencies
from wadati.loader.parsing.base import Reader
from wadati.loader.parsing.event_types import classify
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Magnitude, Origin, Report
from wadati.loader.tables import cells, dates, names
from wadati.loader.tables.dates import TimeCount
from wadati.loader.tables.grid import Grid, find_grid
from wadati.loader.tables.moments import Moments
from wadati.loader.tables.names import Column
from wadati.loader.tables.places import Places
from wadati.loader.tables.rows import Row
from wadati.loader.tables.times import Times
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw

_SAMPLE_ROWS = 300
_FIXED = {"true", "t", "1", "yes", "y", "fixed", "fix", "wahr", "vrai", "operator assigned"}


class TableReader(Reader[Row]):
    product = "table"
    ragged = False  # whether rows may have any number of cells

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        grid = self.find_grid(document)
        if grid is None:
            raise document.refusal(
                "has no header that names time, latitude and longitude; say where they are with --column, "
                "such as --column latitude=Breite or --column latitude=3"
            )
        self.grid = grid
        self._check_column_options()
        self.columns, self.scales = names.lay_out(grid.header, self.options)
        with document.warnings.paused():
            rows = islice(grid.rows(), _SAMPLE_ROWS)
            self.sample = [row for row in rows if not row.problem and len(row.cells) >= self.least_cells()]
        self.catalogue = self.options.agency or agencies.named_after(document.source.name)
        self.adapt()
        self.settle_type_column()
        self._times = Times(document, grid, self.columns, self.sample)
        self._places = Places(document, grid, self.columns, self.sample)
        self.moments = Moments(document, self.columns)
        if self.moments.column:
            self.settle_moment_unit()

    @classmethod
    def find_grid(cls, document: Document) -> Grid | None:
        return find_grid(document, cls.ragged)

    @classmethod
    def recognises(cls, document: Document) -> bool:
        grid = cls.find_grid(document)
        return grid is not None and cls.has_my_columns(grid)

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        return True

    def adapt(self) -> None:
        """Set what the format knows better than the column names: its catalogue, columns by position."""

    def least_cells(self) -> int:
        return len(self.grid.header)

    def settle_moment_unit(self) -> None:
        self.moments.settle_unit(self.sample, self._mw, self.grid.line)

    def records(self) -> Iterator[Row]:
        return self.grid.rows()

    def quote(self, record: Row) -> list[Line]:
        return [(record.line, record.text)]

    def parse(self, record: Row) -> Report:
        if record.problem:
            raise record.problem
        report = Report(record.line, self.catalogue_of(record), self.product, self.origins(record))
        report.magnitudes = self.magnitudes(record)
        report.identifiers = self.identifiers(record)
        report.place = self.text(record, "place") or None
        report.event_type, report.is_earthquake = classify(
            "deleted" if self.text(record, "mode").lower() == "deleted" else self.text(record, "event_type")
        )
        report.updated = self._updated(record)
        if self.moments.column and (moment := self.moments.of(record, self.moment_agency(record))):
            report.moments.append(moment)
            least, most = limits.MOMENT_NM
            has_mw = any(each.mag_type.lower().startswith("mw") for each in report.magnitudes)
            if not has_mw and least <= moment.m0_nm <= most:
                report.magnitudes.append(
                    Magnitude(record.line, moment.agency, "Mw", moment_to_mw(moment.m0_nm))
                )
        if any(magnitude.agency == UNKNOWN_AGENCY for magnitude in report.magnitudes):
            self.warn("magnitudes have no agency; --agency would let them be converted to Mw", record.line)
        return report

    def text(self, row: Row, field: str) -> str:
        column = self.columns.get(field)
        return cells.text(row.cells[column.position]) if column else ""

    def number(self, row: Row, column: Column | None) -> float | None:
        return cells.number(row.cells[column.position], column.header) if column else None

    def count(self, row: Row, column: Column | None) -> int | None:
        return cells.count(row.cells[column.position], column.header) if column else None

    def catalogue_of(self, row: Row) -> str:
        return self.catalogue

    def identifiers(self, row: Row) -> list[Identifier]:
        event_id = self.id_of(row)
        return agencies.identifiers(self.catalogue, [event_id]) if event_id else []

    def id_of(self, row: Row) -> str:
        event_id = self.text(row, "id")
        if event_id.isalnum():
            return event_id
        if re.fullmatch(r"\d[.,]\d+E\+\d\d", event_id):
            self.warn("an id that a spreadsheet has rounded was left out", row.line)
            return ""
        return cells.plain_id(event_id)

    def default_agency(self, row: Row) -> str:
        return self.text(row, "agency") or self.options.agency or UNKNOWN_AGENCY

    def origin_agency(self, row: Row) -> str:
        return self.text(row, "origin_agency") or self.default_agency(row)

    def magnitude_agency(self, row: Row) -> str:
        return self.text(row, "mag_agency") or self.default_agency(row)

    def moment_agency(self, row: Row) -> str:
        return self.magnitude_agency(row)

    def time(self, row: Row) -> datetime:
        return self._times.of(row)

    def origins(self, row: Row) -> list[Origin]:
        """The row's hypocentre, and its centroid if that has columns of its own."""
        column = self.columns.get
        latitude, longitude = self._places.position(row)
        depth = self._places.depth(row, "depth")
        only_centroid = "centroid_depth" in self.columns and column("depth") == column("centroid_depth")
        origin = Origin(
            row.line,
            self.origin_agency(row),
            self.time(row),
            latitude,
            longitude,
            depth,
            depth_fixed=depth is not None and self.text(row, "depth_fixed").lower() in _FIXED,
            depth_error_km=self._places.depth(row, "depth_error"),
            is_centroid=only_centroid,
            is_preferred=True,
            time_error_s=self.number(row, column("time_error")),
            rms_s=self.number(row, column("rms")),
            semi_major_km=self.number(row, column("semi_major")),
            semi_minor_km=self.number(row, column("semi_minor")),
            ellipse_strike_deg=self.number(row, column("ellipse_strike")),
            n_phases=self.count(row, column("phases")),
            n_stations=self.count(row, column("stations")),
            gap_deg=self.number(row, column("gap")),
            mode=self.text(row, "mode")[: input_limits.CODE_CHARACTERS] or None,
        )
        if only_centroid or not self.text(row, "centroid_depth"):
            return [origin]
        position = (
            self._places.position(row, "centroid_")
            if self.text(row, "centroid_latitude")
            else (latitude, longitude)
        )
        depth = self._places.depth(row, "centroid_depth")
        return [
            origin,
            Origin(row.line, self.moment_agency(row), origin.time, *position, depth, is_centroid=True),
        ]

    def magnitudes(self, row: Row) -> list[Magnitude]:
        found = []
        agency = self.magnitude_agency(row)
        value, written_type, bound = cells.magnitude(self.text(row, "mag"))
        if value is not None:
            mag_type = written_type or self.text(row, "mag_type") or self.options.mag_type or ""
            error = self.number(row, self.columns.get("mag_error"))
            n_stations = self.count(row, self.columns.get("mag_stations"))
            found.append(Magnitude(row.line, agency, mag_type, value, error, n_stations, None, bound))
            if not mag_type and "mag_type" not in self.columns:
                self.warn("magnitudes have no type; --mag-type would let them be converted to Mw", row.line)
        for column, mag_type, named_agency, error_column in self.scales:
            value, _, bound = cells.magnitude(row.cells[column.position])
            if value is None or any(
                (m.mag_type, m.value) == (mag_type, value) for m in found[:1] if not named_agency
            ):
                continue
            if mag_type == "Mw" and self.text(row, "mw_basis").lower() in ("proxy", "p"):
                mag_type = "Mw_proxy"
            error = self.number(row, error_column)
            found.append(Magnitude(row.line, named_agency or agency, mag_type, value, error, bound=bound))
        return without_placeholders(found, self.warn)

    def _mw(self, row: Row) -> float | None:
        with self.document.warnings.paused():
            return next((m.value for m in self.magnitudes(row) if m.mag_type.lower().startswith("mw")), None)

    def _updated(self, row: Row) -> datetime | None:
        text = self.text(row, "updated")
        if not text:
            return None
        try:
            if re.fullmatch(r"\d{10,13}(\.\d+)?", text):
                return dates.from_number(
                    float(text), TimeCount.UNIX_SECONDS if float(text) < 1e10 else TimeCount.UNIX_MILLISECONDS
                )
            time = datetime.fromisoformat(text)
            return dates.to_utc(time.replace(tzinfo=UTC), time.tzinfo or UTC)
        except (ValueError, FieldError):
            return self._times.like_the_others(text, row)

    def settle_type_column(self) -> None:
        """A column called just "type" holds magnitude types or event types."""
        position = self.grid.position("type")
        if position is None or position >= self.least_cells():
            return
        if any(column.position == position for column in self.columns.values()):
            return
        values = [text for row in self.sample if (text := cells.text(row.cells[position]))]
        scales = [text for text in values if re.fullmatch(r"m[\w()]{0,5}", text, re.IGNORECASE)]
        is_scale = len(scales) > len(values) / 2
        self.columns.setdefault("mag_type" if is_scale else "event_type", Column(position, "type"))

    def _check_column_options(self) -> None:
        for field, _ in map(parse_column, self.options.columns):
            if not names.field_named(field) and names.scale_named(field) is None and field != "ignore":
                raise self.document.refusal(
                    f"--column knows no field '{field}'; it takes {', '.join(names.FIELDS)}, mag:TYPE, ignore"
                )
        if missing := names.missing_columns(self.grid.header, self.options):
            header = excerpt(", ".join(self.grid.header), 300)
            raise self.document.refusal(
                f"has no column '{missing[0]}'; its columns are {header}", self.grid.line
            )
