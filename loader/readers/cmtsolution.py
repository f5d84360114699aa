"""CMTSOLUTION, as Global CMT's search and SPECFEM write it: a hypocentre, then lines of "name: value"."""

import re
from collections.abc import Iterator

from wadati.loader import input_limits
from wadati.loader.errors import CUT_OFF, SEEMS_CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.options import NM_PER_DYNE_CM
from wadati.loader.parsing import agencies, fields, gcmt
from wadati.loader.parsing.base import LineReader
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Magnitude, Moment, Origin, Report
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw, scalar_moment

# The source can touch the year, and a negative number the one before it.
_NUMBER = r"(?:\s+|(?=-))(-?\d+\.?\d*)"
_HYPOCENTRE = re.compile(
    rf"\s*([A-Za-z_-]*)\s*(\d{{4}})\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?){_NUMBER * 4}"
    r"(?:\s+(\d\.?\d*)\s+(\d\.?\d*)(?!\S))?(.*)",
    re.ASCII,
)
_ENTRY = re.compile(r"\s*([A-Za-z][A-Za-z ]{0,20}?)\s*:(.*)")
_SYNONYMS = {"latorutm": "latitude", "longorutm": "longitude"}
_ELEMENTS = ("mrr", "mtt", "mpp", "mrt", "mrp", "mtp")
_REQUIRED = ("event name", "time shift", "latitude", "longitude", "depth", *_ELEMENTS)
_GCMT_NAME = re.compile(r"[A-Z]?(\d{6}|\d{12})[A-Z]")
# The names lack the first letter that NDK gives them, so as GCMT's ids they would contradict NDK's.
_ISSUER = "CMTSOLUTION"


class CmtSolutionReader(LineReader):
    rank = 30

    @classmethod
    def recognises(cls, document: Document) -> bool:
        return {"time shift", "mrr"} <= {_name(line) for _, line in document.head[:200]}

    def records(self) -> Iterator[list[Line]]:
        above: list[Line] = []
        for record in self._solutions():
            if above and _share_an_earthquake(above, record):
                raise self.document.refusal(
                    "has several tensors with one origin time, as the point sources of a rupture model do; "
                    "none of them has the earthquake's moment, so keep one solution for each earthquake",
                    record[0][0],
                )
            above = record
            yield record

    def _solutions(self) -> Iterator[list[Line]]:
        """From one hypocentre to the next. A repeated name starts an event that has lost its hypocentre."""
        record: list[Line] = []
        names: set[str] = set()
        for number, line in self.document.lines():
            name = _name(line)
            is_hypocentre = _HYPOCENTRE.match(line)
            is_entry = name in _REQUIRED or name == "half duration"
            if not line.strip() or (
                not is_hypocentre and not is_entry and self.is_stray_text((number, line))
            ):
                continue
            if record and (not is_entry or name in names or len(record) > input_limits.RECORDS_PER_EVENT):
                yield record
                record, names = [], set()
            record.append((number, line))
            names.add(name)
        if record:
            yield record

    def parse(self, record: list[Line]) -> Report:
        number, line = record[0]
        first = _HYPOCENTRE.match(line)
        if not first:
            raise FieldError("hypocentre", line, "is not source, date, time, latitude, longitude and depth")
        entries = {_name(text): (at, text.partition(":")[2].strip()) for at, text in record[1:]}
        if missing := [name for name in _REQUIRED if name not in entries]:
            raise CutOffError(missing[0], "", f"is missing; a line is lost, or {CUT_OFF}")
        self._refuse_cut_off(record)

        def value(name: str) -> float:
            at, text = entries[name]
            try:
                return fields.number(re.sub("[dD]", "e", text), name)
            except FieldError as error:
                error.line = at
                raise

        event_name = entries["event name"][1]
        is_gcmt = _GCMT_NAME.fullmatch(event_name)
        agency = self.options.agency or (gcmt.AGENCY if is_gcmt else UNKNOWN_AGENCY)
        if agency == UNKNOWN_AGENCY:
            self.warn("an event's name is not Global CMT's; --agency says whose solution it is", number)
        year, month, day, hour, minute = map(int, first.groups()[1:6])
        time = fields.utc(year, month, day, hour, minute, float(first[7]))
        place = float(first[8]), float(first[9]), float(first[10])
        hypocentre = Origin(number, first[1], time, *place, is_preferred=True)
        centroid = Origin(
            entries["time shift"][0],
            agency,
            fields.shifted(time, value("time shift")),
            value("latitude"),
            value("longitude"),
            value("depth"),
            is_centroid=True,
        )
        at = entries["mrr"][0]
        tensor = [float(f"{value(name) * NM_PER_DYNE_CM:.12g}") for name in _ELEMENTS]
        m0 = scalar_moment(tensor[:3], tensor[3:])
        if not limits.MOMENT_NM[0] <= m0 <= limits.MOMENT_NM[1]:
            raise FieldError("moment tensor", entries["mrr"][1], "is not a possible moment in dyne·cm", at)
        reported = gcmt.reported_magnitudes(hypocentre, float(first[11] or 0), float(first[12] or 0))
        catalogue = agencies.named_after(self.document.source.name) if agency == UNKNOWN_AGENCY else agency
        return Report(
            number,
            catalogue,
            "cmtsolution",
            [hypocentre, centroid],
            [Magnitude(at, agency, "Mwc", moment_to_mw(m0)), *reported],
            [Moment(at, agency, m0, *tensor)],
            [Identifier(_ISSUER if agency == gcmt.AGENCY else catalogue, event_name)],
            place=first[13].strip() or None,
        )

    def _refuse_cut_off(self, record: list[Line]) -> None:
        number, last = record[-1]
        if number == self.document.unended_line and not re.search(r"[eEdD][-+]?\d\d\s*$|:\s*0\.0+\s*$", last):
            raise CutOffError("record", last, SEEMS_CUT_OFF, number)


def _share_an_earthquake(*solutions: list[Line]) -> bool:
    """Not so a plain copy, or the two halves of a doublet, to which Global CMT gives two names."""
    first, second = (_HYPOCENTRE.match(solution[0][1]) for solution in solutions)
    if not (first and second) or first.groups()[1:7] != second.groups()[1:7]:
        return False
    one, other = ({_name(text): text.partition(":")[2].strip() for _, text in each[1:]} for each in solutions)
    names = {one.get("event name", ""), other.get("event name", "")}
    is_doublet = len(names) == 2 and all(map(_GCMT_NAME.fullmatch, names))
    return not is_doublet and "mtp" in one and "mtp" in other and one != other


def _name(line: str) -> str:
    entry = _ENTRY.match(line)
    name = " ".join(entry[1].lower().split()) if entry else ""
    return _SYNONYMS.get(name, name)


READER = CmtSolutionReader
