"""What the columns of Wadati's own CSV and GeoJSON exports mean. The others are derived from these."""

from collections.abc import Callable
from datetime import datetime

from wadati.loader.parsing.event_types import classify
from wadati.loader.records import TIME_PRECISIONS, Identifier, Magnitude, Origin, Report
from wadati.loader.tables import cells

AGENCY = "WADATI"
SIGNATURE = (
    "eventid",
    "time",
    "longitude",
    "latitude",
    "depthkm",
    "depthsource",
    "mw",
    "mwbasis",
    "nproxies",
)
_TRUE = ("true", "t", "1", "wahr", "vrai")


def report(line: int, cell: Callable[[str], str], when: tuple[datetime, str], agency: str | None) -> Report:
    """`cell` gives a column's text by its key, and `when` is the time with its precision."""
    agency = agency or AGENCY
    time, precision = when
    depth = cells.depth_km(cell("depthkm"), 1)
    is_inferred = cell("depthfixedinferred").lower() in _TRUE  # the checks infer it again
    origin = Origin(
        line,
        agency,
        time,
        cells.number(cell("latitude"), "latitude"),
        cells.number(cell("longitude"), "longitude"),
        depth,
        depth_fixed=depth is not None and cell("depthfixed").lower() in _TRUE and not is_inferred,
        depth_error_km=cells.number(cell("deptherrorkm"), "depth_error_km"),
        pp_depth_km=depth if cell("depthsource") == "pP" else None,
        is_preferred=True,
        time_precision=cell("timeprecision") if cell("timeprecision") in TIME_PRECISIONS else precision,
        depth_fixed_inferred=None if is_inferred else False,
    )
    found = Report(line, agency, "export", [origin], place=cell("place") or None)
    found.identifiers = [Identifier(agency, cells.plain_id(cell("eventid")))]
    if (mw := cells.number(cell("mw"), "mw")) is not None:
        mag_type = "Mw" if cell("mwbasis") == "direct" else "Mw_proxy"  # never to pass for a measured one
        error = cells.number(cell("mwsigma"), "mw_sigma")
        found.magnitudes.append(Magnitude(line, agency, mag_type, mw, error, is_preferred=True))
    found.event_type, found.is_earthquake = classify(cell("eventtype"))
    return found
