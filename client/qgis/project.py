"""The .qgz file: a zip of the project's XML and its base map."""

from os import PathLike
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from wadati.connection import Connection
from wadati.drawing import basemap
from wadati.files import replacing
from wadati.qgis import projection
from wadati.qgis.layers import LAND_FILE, Layer, layer_groups
from wadati.qgis.stored_styles import store_styles
from wadati.qgis.styles import templates
from wadati.schema.errors import WadatiError
from wadati.selection import EVERY_EVENT, Selection
from wadati.terminal import note

_SPAN = f"""
    SELECT min(time), max(time), min(ST_X(spot)), min(ST_Y(spot)), max(ST_X(spot)), max(ST_Y(spot))
    FROM (SELECT time, {projection.WRAPPED} AS spot FROM wadati.select_events(%s)) AS chosen
"""


def _framing(west: float, south: float, east: float, north: float) -> dict[str, float]:
    margin_deg = 2
    return {
        "xmin": west - margin_deg,
        "ymin": south - margin_deg,
        "xmax": east + margin_deg,
        "ymax": north + margin_deg,
    }


def write_project(
    connection: Connection, path: str | PathLike[str], selection: Selection = EVERY_EVENT
) -> list[Layer]:
    """Write a project that reads from this connection's database, and store the styles there if allowed."""
    path = Path(path)
    if path.suffix.lower() != ".qgz":
        raise WadatiError(f"{path}: QGIS opens the project only if its name ends in .qgz.")
    selection = selection.checked(connection)
    groups = layer_groups(connection, selection)
    layers = [layer for _name, members in groups for layer in members]
    ((first, last, *corners),) = connection.execute(_SPAN, [selection.json])
    is_framed = selection.is_narrowed and None not in corners
    chosen = "" if selection == EVERY_EVENT else f", {selection.describe()}"
    project = (
        templates()
        .get_template("qgis_project.qgs")
        .render(
            title=f"Wadati: {connection.info.dbname}{chosen}",
            groups=groups,
            layers=layers,
            years=first and (first.year, last.year),
            map_proj=projection.PROJ,
            extent=_framing(*corners) if is_framed else projection.EXTENT,
            background=dict(
                zip(("Red", "Green", "Blue"), bytes.fromhex(basemap.SEA_COLOUR[1:]), strict=True)
            ),
        )
    )
    with replacing(path) as partial, ZipFile(partial, "w", ZIP_DEFLATED) as archive:
        archive.writestr("wadati.qgs", project.lstrip())
        archive.writestr(LAND_FILE, projection.wrapped_land())
    if not store_styles(connection):
        note(
            "The project is styled, but this connection may not write to public.layer_styles. For dragged\n"
            "layers to arrive styled too, run `wadati qgis` once on the primary as the database's owner."
        )
    return layers
