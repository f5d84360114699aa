"""The zeros that programs write where their format has no way to say "not known"."""

from wadati.loader.checks import Warn
from wadati.loader.records import Magnitude, Origin

_NO_SCALE = ("", "n", "un", "unk", "unknown")


def without_null_position(origin: Origin, warn: Warn) -> Origin:
    """An event that was never located must not become an earthquake in the Gulf of Guinea."""
    if origin.latitude == origin.longitude == 0 and not origin.depth_km:
        warn("a position of 0°N 0°E was taken to mean none", origin.line)
        return origin._replace(latitude=None, longitude=None, depth_km=None, depth_fixed=False)
    return origin


def without_null_magnitudes(magnitudes: list[Magnitude], warn: Warn) -> list[Magnitude]:
    """Where a format names each magnitude's scale, a 0.0 without one was never measured."""
    kept = []
    for magnitude in magnitudes:
        if magnitude.value == 0 and magnitude.mag_type.lower() in _NO_SCALE:
            warn("a magnitude of 0.0 was taken to mean none", magnitude.line)
        else:
            kept.append(magnitude)
    return kept
