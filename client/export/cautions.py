"""What a format cannot hold, or holds only in part. An export counts such events, and says so."""

from collections.abc import Callable
from typing import NamedTuple

from wadati.export.hmtk import ASSUMED_ERROR_IF_FIXED_KM, ASSUMED_ERROR_KM, assumed_depth_error
from wadati.export.rows import Event


class Caution(NamedTuple):
    applies: Callable[[Event], object]
    message: str  # with a place for the count
    leaves_out: bool = False


def _needs_epicentre(name: str) -> Caution:
    message = f"Left out {{}} without an epicentre, which {name} needs. Try CSV."
    return Caution(lambda event: not event.has_epicentre, message, leaves_out=True)


_NOT_EARTHQUAKES = Caution(
    lambda event: not event.is_earthquake,
    "Blasts and other events that are no earthquakes: {}. This format has no column for the type.",
)
# Those that leave an event out come first.
CAUTIONS = {
    "quakeml": [_needs_epicentre("QuakeML")],
    "hmtk": [
        _needs_epicentre("hmtk"),
        Caution(
            lambda event: event.mw is None,
            "Left out {} without an Mw, which hmtk needs. They may be large: see `wadati status`.",
            leaves_out=True,
        ),
        Caution(
            assumed_depth_error,
            "Depths without a reported error: {}. Their depthError is assumed: "
            f"{ASSUMED_ERROR_KM} km, or {ASSUMED_ERROR_IF_FIXED_KM} km for a fixed depth.",
        ),
        Caution(
            lambda event: event.depth_km is None,
            "Events without a depth: {}. hmtk's depth bootstrap fails on them; --min-depth leaves them out.",
        ),
        _NOT_EARTHQUAKES,
    ],
    "zmap": [
        _NOT_EARTHQUAKES,
        Caution(
            lambda event: event.time_precision in ("year", "month", "day"),
            "Events without a time of day: {}. ZMAP shows each at the start of its day, month or year.",
        ),
    ],
}
