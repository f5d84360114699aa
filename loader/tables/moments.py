"""A row's seismic moment and tensor, in N·m."""

import math
import statistics
from collections.abc import Callable

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document
from wadati.loader.options import NM_PER_DYNE_CM, parse_moment_unit
from wadati.loader.records import Moment
from wadati.loader.tables import cells
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw, scalar_moment

# Each of Mrr, Mtt, Mpp, Mrt, Mrp, Mtp as a column and a sign. x, y, z point north, east and down.
_SPHERICAL = (("mrr", 1), ("mtt", 1), ("mpp", 1), ("mrt", 1), ("mrp", 1), ("mtp", 1))
_CARTESIAN = (("mzz", 1), ("mxx", 1), ("myy", 1), ("mxz", 1), ("myz", -1), ("mxy", -1))


class Moments:
    def __init__(self, document: Document, columns: dict[str, Column]) -> None:
        self._document = document
        self._scalar = columns.get("moment")
        self._exponent = columns.get("exponent")
        frame = next((f for f in (_SPHERICAL, _CARTESIAN) if all(name in columns for name, _ in f)), ())
        self._elements = [(columns[name], sign) for name, sign in frame]
        self.column = self._scalar or (self._elements[0][0] if self._elements else None)
        self.nm_per_unit = 1.0

    def settle_unit(
        self, sample: list[Row], mw_of: Callable[[Row], float | None], has_magnitudes: bool, line: int
    ) -> None:
        """Take the unit from the option, else the header, else the one that the table's own Mw bears out."""
        assert self.column is not None
        stated = self._document.options.moment_unit
        if stated:
            self.nm_per_unit = parse_moment_unit(stated)
            return
        try:
            self.nm_per_unit = parse_moment_unit(self.column.unit)
            return
        except ValueError:
            pass
        moments, differences = 0, []
        for row in sample:
            try:
                if (moment := self.of(row, "")) and 0 < moment.m0_nm < math.inf:
                    moments += 1
                    if (mw := mw_of(row)) is not None:
                        differences.append(mw - moment_to_mw(moment.m0_nm))
            except FieldError:
                continue  # it will be refused in its turn
        for name, unit in (("N·m", 1.0), ("dyne·cm", NM_PER_DYNE_CM)):
            if differences and abs(statistics.median(differences) - 2 / 3 * math.log10(unit)) < 0.25:
                self.nm_per_unit = unit
                self._document.warn(f"moments were read in {name}, which fits the table's Mw", line)
                return
        if moments and (differences or (has_magnitudes and not self._scalar)):
            self._document.warn(
                f"the moments under {self.column} were left out, as their unit is not "
                "stated; --moment-unit gives it",
                line,
            )
            self.column = None
        elif moments:
            raise self._document.refusal(
                f"the column {self.column} holds moments in no stated unit; "
                "give --moment-unit nm, dyne-cm, or a multiple such as '1e20 dyne-cm'",
                line,
            )
        self.nm_per_unit = math.nan  # any moment further down is refused

    def of(self, row: Row, agency: str) -> Moment | None:
        m0 = cells.number(row.cells[self._scalar.position], "moment") if self._scalar else None
        given = [(cells.number(row.cells[c.position], c.header), sign) for c, sign in self._elements]
        tensor = [value * sign for value, sign in given if value is not None]
        norm = scalar_moment(tensor[:3], tensor[3:]) if len(tensor) == 6 else 0
        if not (m0 := m0 or (None if self._scalar else norm)):
            return None
        if math.isnan(self.nm_per_unit):
            raise FieldError("moment", m0, "has no stated unit; give --moment-unit")
        power = cells.count(row.cells[self._exponent.position], "exponent") if self._exponent else None
        if power is not None and abs(power) > 40:
            raise FieldError("exponent", power, "is not a moment's power of ten")
        unit = self.nm_per_unit * 10.0 ** (power or 0)
        if not (1e-99 < norm < 1e99 and 1e-99 < m0 < 1e99):
            return Moment(row.line, agency, _rounded(m0 * unit))
        # The elements are often in a unit of their own, which the scalar moment gives away.
        decades = math.log10(m0 / norm)
        if abs(decades - round(decades)) > 0.3:
            self._document.warn("a moment tensor does not fit its scalar moment and was left out", row.line)
            return Moment(row.line, agency, _rounded(m0 * unit))
        elements = (_rounded(value * 10.0 ** round(decades) * unit) for value in tensor)
        return Moment(row.line, agency, _rounded(m0 * unit), *elements)


def _rounded(value: float) -> float:
    """Without the binary noise of a change of unit."""
    return float(f"{value:.12g}")
