"""A QGIS project and stored styles, written without QGIS."""

from wadati.qgis.project import write_project

__all__ = ["write_project"]
