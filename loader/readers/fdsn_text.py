"""The text format of FDSN event services. It does not name the service, so the ids and authors must."""

import re
from collections import Counter
from collections.abc import Callable

from wadati.loader.parsing import agencies, placeholders
from wadati.loader.parsing.own_columns import take_own_columns
from wadati.loader.parsing.resource_ids import short_id
from wadati.loader.readers.quakeml import credits
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Magnitude, Origin
from wadati.loader.tables import cells
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import Column
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row

_IRIS_IDS_BELOW = 13_000_000
_LONG_ISC_IDS_FROM = 2008  # its events have had ids of eight or nine digits since
_RESOURCE = ("smi:", "quakeml:")
_COLUMNS = {name: name for name in ("time", "latitude", "longitude")} | {
    "depth": "depthkm",
    "mag": "magnitude",
}
_TINY = re.compile(r"-?0?[.,]0*[1-9]\d*")  # among such magnitudes, 0.0 is one too
_CODE = re.compile(r"[A-Z][A-Z_-]{2,}")


class FdsnTextReader(TableReader):
    product = "fdsn-text"

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        signs = ("catalog", "contributor", "contributorid", "eventlocationname")
        return grid.has("eventid") and sum(map(grid.has, signs)) >= 2

    def adapt(self) -> None:
        take_own_columns(self, _COLUMNS)
        for name in ("catalog", "contributor", "contributorid"):
            if (position := self.grid.position(name)) is not None:
                self.columns[name] = Column(position, name)
        self._is_isc = self._is_reply_of_isc()
        self._has_true_zeros = any(
            _TINY.fullmatch(self.text(row, "mag")) and not self.text(row, "mag_type") for row in self.sample
        )
        self._has_origin_ids = any(map(self._shows_origin_ids, self.sample))
        self._service_name = self.options.agency or self._service()
        authority = self._authority(self.sample[0]) if self.sample else ""
        self.catalogue = self._service_name or authority or self.catalogue

    def _service(self) -> str | None:
        """Whose reply this is, by what most of its first rows say. One reply is one catalogue."""

        def most_say(answer: Callable[[Row], str]) -> str:
            counts = Counter(map(answer, self.sample))
            return next((name for name, n in counts.items() if 2 * n > len(self.sample)), "")

        if self._is_isc:
            return "ISC"
        listed = most_say(lambda row: self.text(row, "catalog"))
        if listed.upper().startswith("EMSC"):
            return "EMSC"
        if not listed and any(map(self._is_from_ingv, self.sample)):
            return "INGV"
        return (
            most_say(lambda row: "NEIC" if self._is_from_comcat(row) else "")
            or most_say(lambda row: self.text(row, "contributor"))
            or listed
            or None
        )

    def _is_reply_of_isc(self) -> bool:
        """ISC writes the prime origin's author as catalogue and contributor too, with that origin's id."""
        authors = set()
        for row in self.sample:
            named = {self.text(row, field) for field in ("agency", "catalog", "contributor")}
            ids = {self.id_of(row), cells.plain_id(self.text(row, "contributorid"))}
            if len(named) != 1 or "" in named or len(ids) != 2 or not all(map(str.isdecimal, ids)):
                return False
            authors |= named
        has_new_ids = any(agencies.NEW_ISC_ID.fullmatch(self.id_of(row)) for row in self.sample)
        return has_new_ids or (len(authors) > 1 and "event_type" in self.columns)

    def _authority(self, row: Row) -> str:
        event_id = self.id_of(row)
        return credits.authority_of(event_id)[-64:] if event_id.startswith(_RESOURCE) else ""

    def _is_from_ingv(self, row: Row) -> bool:
        """It names no contributor, and writes -- for a magnitude's author."""
        author = self.columns.get("mag_agency")
        has_dashes = author is not None and row.cells[author.position].strip() == "--"
        return not self.text(row, "contributor") and (has_dashes or "INGV" in self.text(row, "agency"))

    def _is_from_comcat(self, row: Row) -> bool:
        """Other services' ids can look like ComCat's. Only ComCat names the id's network beside it."""
        event_id, network = self.id_of(row), self.text(row, "catalog") or self.text(row, "contributor")
        return (
            network.islower()
            and event_id.startswith(network)
            and bool(agencies.COMCAT_ID.fullmatch(event_id))
        )

    def catalogue_of(self, row: Row) -> str:
        """IRIS alone relays whole catalogues, and says which."""
        relayed = None if self._is_isc else agencies.IRIS_CATALOGUES.get(self.text(row, "catalog").upper())
        return self.options.agency or relayed or self.catalogue

    def identifiers(self, row: Row) -> list[Identifier]:
        event_id, catalogue = self.id_of(row), self.catalogue_of(row)
        if event_id.startswith(_RESOURCE):  # spelled as the QuakeML reader spells it
            event_id = short_id(event_id)
        if not self._is_from_iris(row):
            return agencies.identifiers("ISC" if self._is_isc else catalogue, [event_id])
        # IRIS relays the contributor's event id in the column where ISC's own service puts an origin id.
        if self._has_origin_ids or self._shows_origin_ids(row):
            return [Identifier("IRIS", event_id)]
        _, relayed = agencies.relayed_by_iris(
            self.text(row, "catalog").upper(), cells.plain_id(self.text(row, "contributorid"))
        )
        return [Identifier("IRIS", event_id), *relayed]

    def _shows_origin_ids(self, row: Row) -> bool:
        """IRIS once relayed an id of the origin instead. As an event's, it would contradict ISC's own."""
        relayed, listed = cells.plain_id(self.text(row, "contributorid")), self.text(row, "catalog")
        if listed == "NEIC PDE":
            return len(relayed) == 13 and relayed.isdecimal()  # the time of the origin's last update
        if listed != "ISC" or not (relayed.isdecimal() and len(relayed) < 8):
            return False
        year = re.search(r"\b20\d\d", self.text(row, "date") or self.text(row, "time"))
        return year is not None and int(year[0]) >= _LONG_ISC_IDS_FROM

    def _is_from_iris(self, row: Row) -> bool:
        event_id = self.id_of(row)
        if (
            self._is_isc
            or not re.fullmatch(r"\d{1,8}", event_id, re.ASCII)
            or int(event_id) >= _IRIS_IDS_BELOW
        ):
            return False
        listed = self.text(row, "catalog").upper()
        return listed in agencies.IRIS_CATALOGUES and (listed != "ISC" or "event_type" not in self.columns)

    def _is_from_seiscomp(self, row: Row) -> bool:
        """Its authors are analysts and programs, and its contributor is the agency."""
        repeats_id = self.text(row, "contributorid") == self.text(row, "id")
        return repeats_id and bool(self.text(row, "contributor")) and not self.text(row, "catalog")

    def _is_login(self, row: Row, author: str) -> bool:
        """A short login looks like ComCat's codes, but those come with plain ids and a catalogue."""
        if self._is_from_seiscomp(row):
            return not _CODE.fullmatch(author)
        return author.islower() and bool(self._authority(row)) and not self.text(row, "catalog")

    def origins(self, row: Row) -> list[Origin]:
        return [placeholders.without_null_position(each, self.warn) for each in super().origins(row)]

    def magnitudes(self, row: Row) -> list[Magnitude]:
        found = super().magnitudes(row)
        return found if self._has_true_zeros else placeholders.without_null_magnitudes(found, self.warn)

    def origin_agency(self, row: Row) -> str:
        return self._author(row, "agency")

    def magnitude_agency(self, row: Row) -> str:
        return self._author(row, "mag_agency")

    def _author(self, row: Row, field: str) -> str:
        author = self.text(row, field)
        contributor = self.text(row, "contributor")
        if "," in author:  # IRIS lists every network that reported the event
            author = contributor if contributor in author.split(",") else author.split(",")[0]
        if not agencies.is_agency(author) or self._is_login(row, author):
            author = ""
        if author:
            return author
        catalogue = self.catalogue_of(row)
        if catalogue == "ISC":  # it relays others' values, so a blank author is not ISC
            return UNKNOWN_AGENCY
        return (
            contributor
            or (catalogue if catalogue != self.catalogue else self._service_name)
            or UNKNOWN_AGENCY
        )


READER = FdsnTextReader
