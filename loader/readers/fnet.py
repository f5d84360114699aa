"""NIED F-net's moment tensor search results: JMA's hypocentre and Mj, and NIED's depth, moment and Mw."""

import re
from collections.abc import Iterator

from wadati.loader.errors import CUT_OFF
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row


class FnetReader(TableReader):
    product = "fnet"
    has_ids = False

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        return grid.has("jmadepthkm", "mtdepthkm") or grid.has("jmamagnitudemj", "mtmagnitudemw")

    def adapt(self) -> None:
        self.catalogue = "NIED"
        self.scales = [s._replace(agency="NIED" if s.mag_type == "Mw" else "JMA") for s in self.scales]

    def records(self) -> Iterator[Row]:
        found = 0
        for found, row in enumerate(super().records(), 1):  # noqa: B007
            yield row
        stated = re.search(r"Total Number: *(\d{1,9})", "\n".join(self.grid.title))
        if stated and found < int(stated[1]):
            self.warn(
                f"has fewer rows than the {stated[1]} that it announces; perhaps {CUT_OFF}", self.grid.line
            )

    def origin_agency(self, row: Row) -> str:
        return "JMA"

    def magnitude_agency(self, row: Row) -> str:
        return "NIED"


READER = FnetReader
