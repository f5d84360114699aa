"""The refusal of a table whose layout is not understood, with the options to try."""

from wadati.loader.errors import InputError
from wadati.loader.tables import cells
from wadati.loader.tables.choosing import inference
from wadati.loader.tables.choosing.evidence import Evidence
from wadati.loader.tables.layout import Layout
from wadati.loader.tables.names import Column

_LISTED_COLUMNS = 30


def missing_fields(evidence: Evidence, found: Layout) -> InputError:
    fields = evidence.fields
    missing = [] if found.has_time() else ["time"]
    options = [] if found.has_time() else ["--column time=NUMBER"]
    remark = ""
    if not found.has_position():
        missing += [axis for axis in ("latitude", "longitude") if axis not in fields]
        options, remark = _position_options(evidence, options)
    return evidence.refusal(
        f"no column was found for the {' or the '.join(missing)}. Try\n  "
        f"{' '.join(options)}\n{remark}{_listing(evidence)}"
    )


def no_header(evidence: Evidence, found: Layout) -> InputError:
    """Without a header, cells alone are too little to go by. What they suggest is for the user to confirm."""
    if not found.has_position() and (pairs := inference.coordinate_pairs(evidence)):
        evidence.fields["latitude"], evidence.fields["longitude"] = pairs[0]
    for field, suggest in (("mag", inference.magnitude_columns), ("depth", inference.depth_columns)):
        if field not in evidence.fields and (columns := suggest(evidence)):
            evidence.fields[field] = columns[-1 if field == "mag" else 0]
    options = [evidence.option(*pair) for pair in sorted(evidence.fields.items(), key=lambda pair: pair[1])]
    options += [] if found.has_time() else ["--column time=NUMBER"]
    options += [] if found.has_position() else ["--column latitude=NUMBER --column longitude=NUMBER"]
    return evidence.refusal(
        "has no header that names its columns. Check this guess from the cells, above all which of latitude "
        f"and longitude comes first, and give it:\n  {' '.join(options)}\n{_listing(evidence)}"
    )


def _position_options(evidence: Evidence, options: list[str]) -> tuple[list[str], str]:
    swap = "If the longitude comes first, swap them. "
    if pairs := inference.coordinate_pairs(evidence):
        return [*options, *map(evidence.option, ("latitude", "longitude"), pairs[0])], swap
    for position, text in enumerate(evidence.grid.header):
        if evidence.cells(column := Column(position, text)).mostly(cells.pair):
            if evidence.cells(column).values[0].upper().startswith("POINT"):
                return [*options, evidence.option("lon_lat", column)], ""
            remark = "If the longitude comes first, write lon_lat. "
            return [*options, evidence.option("lat_lon", column)], remark
    axes = [f"--column {axis}=NUMBER" for axis in ("latitude", "longitude") if axis not in evidence.fields]
    return [*options, *axes], "Positions must be in degrees; convert projected coordinates first. "


def _listing(evidence: Evidence) -> str:
    listed = []
    for position, text in enumerate(evidence.grid.header[:_LISTED_COLUMNS]):
        name = "" if text == str(position + 1) else f" {text[:24]}"
        listed.append(
            f"{position + 1}{name} ({''.join(evidence.cells(Column(position, text)).values[:1])[:26]})"
        )
    return f"Its columns, with their first cells: {', '.join(listed)}"
