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
from wadati.terminal import note


def write_project(connection: Connection, path: str | PathLike[str]) -> list[Layer]:
    """Write a project that reads from this connection's database, and store the styles there if allowed."""
    path = Path(path)
    if path.suffix.lower() != ".qgz":
        raise WadatiError(f"{path}: QGIS opens the project only if its name ends in .qgz.")
    groups = layer_groups(connection)
    layers = [layer for _name, members in groups for layer in members]
    ((first, last),) = connection.execute("SELECT min(time), max(time) FROM wadati.event")
    project = (
        templates()
        .get_template("qgis_project.qgs")
        .render(
            title=f"Wadati: {connection.info.dbname}",
            groups=groups,
            layers=layers,
            years=first and (first.year, last.year),
            map_proj=projection.PROJ,
            extent=projection.EXTENT,
            background=dict(
                zip(("Red", "Green", "Blue"), bytes.fromhex(basemap.SEA_COLOUR[1:]), strict=True)
            ),
        )
    )
    with replacing(path) as partial, ZipFile(partial, "w", ZIP_DEFLATED) as archive:
        archive.writestr("wadati.qgs", project.lstrip())
        archive.writestr(LAND_FILE, projection.projected_land())
    if not store_styles(connection):
        note(
            "The project is styled, but this connection may not write to public.layer_styles. For dragged\n"
            "layers to arrive styled too, run `wadati qgis` once on the primary as the database's owner."
        )
    return layers
