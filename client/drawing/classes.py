"""The colours of the tectonic classes, the same in figures and in QGIS."""

from wadati.drawing.plotting import BLUE, GREEN, ORANGE, PURPLE

CLASS_COLOURS = {
    "crustal": ORANGE,
    "interface": "#b2182b",
    "in_slab": BLUE,
    "outer_rise": GREEN,
    "other_deep": PURPLE,
    None: "#8a9096",
}


def class_label(tectonic_class: str | None) -> str:
    return (tectonic_class or "no class").replace("_", " ")
