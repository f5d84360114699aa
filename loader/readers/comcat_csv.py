"""The CSV of USGS's ComCat."""

from wadati.loader.parsing import agencies
from wadati.loader.parsing.own_columns import take_own_columns
from wadati.loader.records import Identifier
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row

# Those of its GeoJSON too.
COLUMNS = {name: name for name in ("time", "latitude", "longitude", "depth", "mag", "ids")}


class ComCatReader(TableReader):
    product = "comcat"

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        signs = ("net", "updated", "locationsource", "magsource", "magnitudesource", "dmin", "magnst")
        if sum(map(grid.has, signs)) < 2:
            return False
        # Other agencies use these names too, but not ComCat's ids or networks.
        for name in ("id", "eventid", "net", "locationsource", "magsource"):
            if (position := grid.position(name)) is not None:
                values = [cell.lower() + "0" for cell in grid.first_cells(position)]
                return (
                    not values or sum(map(bool, map(agencies.COMCAT_ID.fullmatch, values))) >= len(values) / 2
                )
        return False

    def adapt(self) -> None:
        self.catalogue = "NEIC"
        take_own_columns(self, COLUMNS)

    def default_agency(self, row: Row) -> str:
        return self.text(row, "agency") or "NEIC"

    def identifiers(self, row: Row) -> list[Identifier]:
        return comcat_identifiers(self, row)


def comcat_identifiers(reader: TableReader, row: Row) -> list[Identifier]:
    ids = [reader.id_of(row), *reader.text(row, "ids").split(",")]
    return agencies.identifiers("NEIC", [each.lower() for each in ids])  # a well-known copy has capitals


READER = ComCatReader
