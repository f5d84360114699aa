"""The reader of tables. Formats with known columns change only what is particular to them."""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from wadati.loader import input_limits, ranges
from wadati.loader.errors import FieldError, excerpt
from wadati.loader.files.document import Document, Line
from wadati.loader.options import parse_column
from wadati.loader.parsing import agencies
from wadati.loader.parsing.base import Reader
from wadati.loader.parsing.event_types import classify
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Magnitude, Origin, Report
from wadati.loader.tables import cells, dates, layout, names, repeats, sizes
from wadati.loader.tables.dates import TimeCount
from wadati.loader.tables.grid import Grid, find_grid
from wadati.loader.tables.layout import Layout
from wadati.loader.tables.mechanisms import mechanism
from wadati.loader.tables.moments import Moments
from wadati.loader.tables.names import Column
from wadati.loader.tables.places import Places
from wadati.loader.tables.profiles import Profile
from wadati.loader.tables.rows import SAMPLE_ROWS, Row
from wadati.loader.tables.times import Times
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw

_FIXED = {"x", "*", "g", "true", "t", "1", "yes", "y", "fixed", "fix", "wahr", "vrai", "operator assigned"}
_UNIX_TIME = re.compile(r"\d{10,13}(\.\d+)?")
# By field: the origin's attribute, and how its cell is read.
_STATISTICS: dict[str, tuple[str, Callable[[list[str], Column], Any]]] = {
    "time_error": ("time_error_s", cells.statistic),
    "rms": ("rms_s", cells.statistic),
    "semi_major": ("semi_major_km", cells.statistic),
    "semi_minor": ("semi_minor_km", cells.statistic),
    "ellipse_strike": ("ellipse_strike_deg", cells.statistic),
    "phases": ("n_phases", cells.tally),
    "stations": ("n_stations", cells.tally),
    "gap": ("gap_deg", cells.statistic),
}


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
        with document.warnings.paused():
            rows = islice(grid.rows(), SAMPLE_ROWS)
            self.sample = [row for row in rows if not row.problem and len(row.cells) >= self.least_cells()]
        self.columns, self.scales = self.lay_out()
        self.catalogue = self.options.agency or agencies.named_after(document.source.name)
        self.adapt()
        self.settle_type_column()
        self.times = Times(document, grid, self.columns, self.sample)
        self.places = Places(document, grid, self.columns, self.sample)
        # Under "Depth Type", EMSC's f means fixed. Under "fixed" it means false, or free.
        flag = self.columns.get("depth_fixed")
        self._fixed_words = _FIXED | {"f"} if flag and "type" in flag.header.lower() else _FIXED
        self._statistics = [
            (*_STATISTICS[field], each) for field, each in self.columns.items() if field in _STATISTICS
        ]
        self.moments = Moments(document, self.columns)
        if self.moments.column:
            self.settle_moment_unit()

    @classmethod
    def find_grid(cls, document: Document) -> Grid | None:
        return find_grid(document, cls.ragged)

    @classmethod
    def recognises(cls, document: Document) -> bool:
        grid = cls.find_grid(document)
        is_named = grid is not None and layout.lay_out(grid.header, document.options).is_catalogue()
        with document.warnings.paused():
            return grid is not None and is_named and cls.has_my_columns(grid)

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        return True

    def lay_out(self) -> Layout:
        found = layout.lay_out(self.grid.header, self.options)
        if not found.is_catalogue():
            raise self.document.refusal(
                "has no header that names time, latitude and longitude; leave out "
                "--format to have the format told"
            )
        return found

    def adapt(self) -> None:
        """Set what the format knows better than the column names: its catalogue, columns by position."""

    def least_cells(self) -> int:
        return len(self.grid.header)

    def settle_moment_unit(self) -> None:
        self.moments.settle_unit(
            self.sample, self._mw, "mag" in self.columns or bool(self.scales), self.grid.line
        )

    def records(self) -> Iterator[Row]:
        rows = repeats.with_scales_joined(self.grid.rows(), self.columns)
        return rows if "id" in self.columns else repeats.with_copies_named(rows, self.columns, self.warn)

    def quote(self, record: Row) -> list[Line]:
        return [(row.line, row.text) for row in (record, *record.repeats)]

    def parse(self, record: Row) -> Report:
        if record.problem:
            raise record.problem
        report = Report(record.line, self.catalogue_of(record), self.product, self.origins(record))
        report.magnitudes = self.magnitudes(record)
        for row in record.repeats:
            self.warn("a row that only adds a magnitude to the row above was joined to it", row.line)
            report.magnitudes += self.magnitudes(row)[:1]
        report.identifiers = self.identifiers(record)
        report.place = self.text(record, "place") or None
        report.event_type, report.is_earthquake = classify(
            "deleted" if self.text(record, "mode").lower() == "deleted" else self.text(record, "event_type")
        )
        report.updated = self._updated(record)
        if self.moments.column and (moment := self.moments.of(record, self.moment_agency(record))):
            report.moments.append(moment)
            has_mw = any(each.mag_type.lower().startswith("mw") for each in report.magnitudes)
            if not has_mw and ranges.MOMENT_NM.holds(moment.m0_nm):
                report.magnitudes.append(
                    Magnitude(record.line, moment.agency, "Mw", moment_to_mw(moment.m0_nm))
                )
        if "strike" in self.columns and (
            planes := mechanism(self.columns, record, self.moment_agency(record), self.warn)
        ):
            report.mechanisms.append(planes)
        if UNKNOWN_AGENCY in [magnitude.agency for magnitude in report.magnitudes]:
            self.warn("magnitudes have no agency; --agency names it", record.line)
        return report

    def text(self, row: Row, field: str) -> str:
        column = self.columns.get(field)
        return cells.text(row.cells[column.position]) if column else ""

    def author(self, row: Row, field: str) -> str:
        return self.text(row, field)

    def catalogue_of(self, row: Row) -> str:
        return self.catalogue

    def identifiers(self, row: Row) -> list[Identifier]:
        event_id = self.id_of(row)
        return agencies.identifiers(self.catalogue, [event_id]) if event_id else []

    def id_of(self, row: Row) -> str:
        event_id = self.text(row, "id")
        if event_id.isalnum():
            return event_id
        if cells.is_rounded(event_id):
            self.warn("an id that a spreadsheet has rounded was left out", row.line)
            return ""
        return cells.plain_id(event_id)

    def default_agency(self, row: Row) -> str:
        return self.author(row, "agency") or self.options.agency or UNKNOWN_AGENCY

    def origin_agency(self, row: Row) -> str:
        return self.author(row, "origin_agency") or self.default_agency(row)

    def magnitude_agency(self, row: Row) -> str:
        return self.author(row, "mag_agency") or self.default_agency(row)

    def moment_agency(self, row: Row) -> str:
        return self.magnitude_agency(row)

    def time(self, row: Row) -> tuple[datetime, str]:
        """The origin time and its precision."""
        return self.times.of(row)

    def origins(self, row: Row) -> list[Origin]:
        """The row's hypocentre, and its centroid if that has columns of its own."""
        column = self.columns.get
        latitude, longitude = self.places.position(row)
        depth = self.places.depth(row, "depth")
        time, precision = self.time(row)
        is_flagged = "depth_fixed" in self.columns
        is_fixed = (
            self.text(row, "depth_fixed").lower() in self._fixed_words
            if is_flagged
            else cells.is_fixed_depth(self.text(row, "depth"))
        )
        only_centroid = "centroid_depth" in self.columns and column("depth") == column("centroid_depth")
        origin = Origin(
            row.line,
            self.origin_agency(row),
            time,
            latitude,
            longitude,
            depth,
            depth_fixed=depth is not None and is_fixed,
            depth_error_km=self.places.depth(row, "depth_error"),
            is_centroid=only_centroid,
            is_preferred=True,
            mode=self.text(row, "mode")[: input_limits.CODE_CHARACTERS] or None,
            time_precision=precision,
            depth_fixed_inferred=False if is_flagged else None,
            **{name: parse(row.cells, each) for name, parse, each in self._statistics},
        )
        if only_centroid or not self.text(row, "centroid_depth"):
            return [origin]
        position = (
            self.places.position(row, "centroid_")
            if self.text(row, "centroid_latitude")
            else (latitude, longitude)
        )
        depth = self.places.depth(row, "centroid_depth")
        return [
            origin,
            Origin(
                row.line,
                self.moment_agency(row),
                origin.time,
                *position,
                depth,
                is_centroid=True,
                time_precision=precision,
            ),
        ]

    def magnitudes(self, row: Row) -> list[Magnitude]:
        return sizes.magnitudes(self.document, self.columns, self.scales, row, self.magnitude_agency(row))

    def _mw(self, row: Row) -> float | None:
        with self.document.warnings.paused():
            return next((m.value for m in self.magnitudes(row) if m.mag_type.lower().startswith("mw")), None)

    def _updated(self, row: Row) -> datetime | None:
        text = self.text(row, "updated")
        if not text:
            return None
        try:
            if _UNIX_TIME.fullmatch(text):
                return dates.from_number(
                    float(text), TimeCount.UNIX_SECONDS if float(text) < 1e10 else TimeCount.UNIX_MILLISECONDS
                )
            time = datetime.fromisoformat(text)
            return time if time.tzinfo is UTC else dates.to_utc(time.replace(tzinfo=UTC), time.tzinfo or UTC)
        except (ValueError, FieldError):
            return self.times.like_the_others(text, row)

    def settle_type_column(self) -> None:
        """A column called just "type" holds magnitude types or event types."""
        column = self.columns.pop("type", None)
        if column and column not in self.columns.values():
            is_scale = Profile([row.cells[column.position] for row in self.sample]).holds_scales
            if (field := "mag_type" if is_scale else "event_type") not in layout.given_fields(self.options):
                self.columns.setdefault(field, column)

    def _check_column_options(self) -> None:
        for field, _ in map(parse_column, self.options.columns):
            if not names.field_named(field) and names.scale_named(field) is None and field != "ignore":
                raise self.document.refusal(
                    f"--column knows no field '{field}'; it takes {', '.join(names.FIELDS)}, mag:TYPE, ignore"
                )
        if missing := [
            name
            for _, name in map(parse_column, self.options.columns)
            if name and not layout.locate(name, self.grid.header)
        ]:
            header = excerpt(", ".join(self.grid.header), 300)
            raise self.document.refusal(
                f"has no column '{missing[0]}'; its columns are {header}", self.grid.line
            )
