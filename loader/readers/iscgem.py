"""The ISC-GEM catalogue and its supplement."""

from wadati.loader.records import Identifier, Magnitude
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.layout import MagnitudeColumn
from wadati.loader.tables.names import TIME_PARTS, Column, key
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row

AGENCY = "ISC-GEM"


class IscGemReader(TableReader):
    product = "iscgem"

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        return grid.has("eventid") and (grid.has("moauth") or grid.has("smajax", "sminax", "unc"))

    def adapt(self) -> None:
        self.catalogue = AGENCY
        date = self.columns.get("date")
        if date and self.sample and all(":" in row.cells[date.position] for row in self.sample):
            for part in TIME_PARTS:  # someone's additions, which may have lost the decimals
                self.columns.pop(part, None)
        # "unc" and "q" repeat, so they are known by the column that they follow.
        if "depth" in self.columns and (error := self._error_after(self.columns["depth"])):
            self.columns["depth_error"] = error
        if not self.scales and "mag" in self.columns:
            # As saved again by a GIS, which renames "mw", moves it, and numbers the repeated "unc".
            position = self.grid.position("unc1")
            error = None if position is None else Column(position, "magnitude uncertainty")
            self.scales = [MagnitudeColumn(self.columns.pop("mag"), "Mw", error=error)]
        self.scales = [s._replace(error=s.error or self._error_after(s.column)) for s in self.scales]
        for field, name in (("ellipse_strike", "strike"), ("mw_basis", "s"), ("moment_agency", "moauth")):
            if (position := self.grid.position(name)) is not None:
                self.columns[field] = Column(position, name)

    def _error_after(self, column: Column) -> Column | None:
        following = self.grid.header[column.position + 1 :]
        is_error = following and key(following[0]).startswith("unc")
        return Column(column.position + 1, f"{column.header} uncertainty") if is_error else None

    def settle_type_column(self) -> None:
        """Its "type" is that of the focal mechanism."""
        self.columns.pop("type", None)

    def settle_moment_unit(self) -> None:
        """Moments are in N·m, times ten to the power in "fac"."""

    def default_agency(self, row: Row) -> str:
        return AGENCY

    def moment_agency(self, row: Row) -> str:
        return self.text(row, "moment_agency") or AGENCY

    def identifiers(self, row: Row) -> list[Identifier]:
        return [Identifier("ISC", self.id_of(row))]

    def magnitudes(self, row: Row) -> list[Magnitude]:
        found = super().magnitudes(row)
        if "mw_basis" in self.columns:
            return found
        # Without the column that says so, only a moment shows that an Mw is direct.
        mag_type = "Mw" if self.text(row, "moment") else "Mw_proxy"
        return [each._replace(mag_type=mag_type) if each.mag_type in ("Mw", "") else each for each in found]


READER = IscGemReader
