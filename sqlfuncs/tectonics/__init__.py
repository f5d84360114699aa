"""Slabs, focal mechanisms and tectonic classes."""

CLASSES = ("crustal", "interface", "in_slab", "outer_rise", "other_deep")
STYLES = ("thrust", "normal", "strike_slip", "oblique")
