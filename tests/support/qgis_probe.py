"""Run by the system's Python, which has QGIS: open a project, render it, and print what QGIS saw as JSON.

python3 qgis_probe.py PROJECT.qgz FOLDER writes world.png and classes.png, each with its legend, into FOLDER.
"""

import json
import sys

from qgis import core
from qgis.PyQt.QtCore import QDateTime, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter

WGS84 = "EPSG:4326"
# West, south, east, north. The widest shows more than the whole Earth, as a wide window does.
WINDOWS = {
    "tonga": (170, -40, -165, -10),
    "aleutians": (165, 45, -150, 65),
    "western pacific": (150, -30, 179.95, 0),
}


class Counter(core.QgsRenderedFeatureHandlerInterface):
    def __init__(self):
        super().__init__()
        self.count = 0

    def handleRenderedFeature(self, _feature, _bounds, _context):
        self.count += 1


def map_settings(project, layers, extent, size):
    settings = core.QgsMapSettings()
    settings.setDestinationCrs(project.crs())
    settings.setLayers(layers)
    settings.setOutputSize(size)
    settings.setOutputDpi(96)
    settings.setExtent(extent)
    settings.setLabelingEngineSettings(project.labelingEngineSettings())
    parts = (project.readNumEntry("Gui", f"/CanvasColor{part}Part")[0] for part in ("Red", "Green", "Blue"))
    settings.setBackgroundColor(QColor(*parts))
    return settings


def render(settings):
    image = QImage(settings.outputSize(), QImage.Format_ARGB32_Premultiplied)
    painter = QPainter(image)
    job = core.QgsMapRendererCustomPainterJob(settings, painter)
    job.renderSynchronously()
    painter.end()
    assert not job.errors(), [error.message for error in job.errors()]
    return image


def count_drawn(project, layer, extent, year=None):
    settings = map_settings(
        project, [layer], extent, QSize(600, round(600 * extent.height() / extent.width()))
    )
    if year:
        start, end = (QDateTime.fromString(f"{y}-01-01T00:00:00Z", Qt.ISODate) for y in (year, year + 1))
        settings.setIsTemporal(True)
        settings.setTemporalRange(core.QgsDateTimeRange(start, end, True, False))
    counter = Counter()
    settings.addRenderedFeatureHandler(counter)
    render(settings)
    return counter.count


def window(project, west, south, east, north):
    transform = core.QgsCoordinateTransform(core.QgsCoordinateReferenceSystem(WGS84), project.crs(), project)
    return core.QgsRectangle(transform.transform(west, south), transform.transform(east, north))


def map_tip(layer):
    context = core.QgsExpressionContext(core.QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(min(layer.getFeatures(), key=lambda feature: feature[0], default=core.QgsFeature()))
    return core.QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)


def dragged(source, view, key):
    """The layer that a view becomes when it is added to an empty project."""
    uri = core.QgsDataSourceUri(core.QgsDataSourceUri(source).connectionInfo())
    uri.setDataSource("wadati", view, "geom", "", key)
    layer = core.QgsVectorLayer(uri.uri(), view, "postgres")
    layer.loadDefaultStyle()  # as the application does; the constructor drops the style's time settings
    return layer


def picture(project, extent, layers):
    """A map, with QGIS's own legend to its left."""
    size = QSize(1500, round(1500 * extent.height() / extent.width()))
    drawn = render(map_settings(project, layers, extent, size))

    tree = core.QgsLayerTree()
    for layer in layers:
        tree.addLayer(layer)
    model, settings = core.QgsLayerTreeModel(tree), core.QgsLegendSettings()
    for part in (core.QgsLegendStyle.Subgroup, core.QgsLegendStyle.SymbolLabel):
        style = settings.style(part)
        style.setFont(QFont("Sans Serif", 9))
        settings.setStyle(part, style)
    legend = core.QgsLegendRenderer(model, settings)

    image = QImage(size.width() + 240, size.height(), QImage.Format_RGB32)
    image.fill(Qt.white)
    painter = QPainter(image)
    painter.drawImage(240, 0, drawn)
    painter.setRenderHint(QPainter.Antialiasing)
    context = core.QgsRenderContext.fromQPainter(painter)
    painter.scale(context.scaleFactor(), context.scaleFactor())
    legend.drawLegend(context)
    painter.end()
    return image


def probe(path, folder):
    project = core.QgsProject.instance()
    assert project.read(path), project.error()
    layers = {node.name(): node.layer() for node in project.layerTreeRoot().findLayers()}
    assert all(layer.isValid() for layer in layers.values()), {n: x.isValid() for n, x in layers.items()}
    deep, world = layers["Deep catalogue"], core.QgsRectangle(project.viewSettings().defaultViewExtent())
    picture(project, world, project.layerTreeRoot().checkedLayers()).save(f"{folder}/world.png")
    names = ["Tectonic classes", "Slab contours", "Land (Natural Earth)"]
    picture(project, window(project, 110, -45, -160, 10), [layers[name] for name in names]).save(
        f"{folder}/classes.png"
    )
    views = {"deep_catalog": "event_id", "tectonics": "event_id", "regions": "region_id"}
    added = {view: dragged(deep.source(), view, key) for view, key in views.items()}
    years = project.timeSettings().temporalRange()
    extents = {name: window(project, *corners) for name, corners in WINDOWS.items()}
    extents |= {f"world x {scale}": world.scaled(scale) for scale in (1, 1.05, 1.3, 2.5)}
    return {
        "features": {name: layer.featureCount() for name, layer in layers.items()},
        "map_tips": {name: map_tip(layer) for name, layer in layers.items() if layer.mapTipTemplate()},
        "drawn": {name: count_drawn(project, deep, extent) for name, extent in extents.items()},
        "drawn_in_2000": count_drawn(project, deep, world, 2000),
        "tonga_share_of_width": extents["tonga"].width() / world.width(),
        "years": [years.begin().date().year(), years.end().date().year()],
        "dragged": {
            view: {
                "renderer": layer.renderer().type(),
                "labelled": layer.labelsEnabled(),
                "tip": map_tip(layer),
            }
            for view, layer in added.items()
        },
        "dragged_in_2000": count_drawn(project, added["deep_catalog"], extents["western pacific"], 2000),
    }


if __name__ == "__main__":
    application = core.QgsApplication([], False, sys.argv[2])
    application.initQgis()
    print(json.dumps(probe(*sys.argv[1:])), flush=True)
    application.exitQgis()
