"""How each kind of layer looks. The templates turn these into QGIS's XML."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Literal, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from wadati.drawing.basemap import LAND_COLOUR
from wadati.drawing.classes import CLASS_COLOURS, class_label
from wadati.markup import xml_text

_NO_LIMIT = 1e6


class Class(NamedTuple):
    lower: float
    upper: float
    label: str
    colour: str


@dataclass(frozen=True)
class Style:
    symbol: Literal["circle", "cross", "line", "outline", "fill"]
    colour: str = ""
    field: str = ""  # the column that `classes` divide, in place of one colour
    classes: tuple[Class, ...] = ()
    categories: tuple[tuple[str, str, str], ...] = ()  # of `field`: value, label and colour
    opacity: float = 1
    fading: str = ""  # an expression for each feature's opacity, in per cent
    label: str = ""  # the column to label with
    map_tip: str = ""

    @property
    def is_events(self) -> bool:
        return self.symbol in ("circle", "cross")

    @property
    def geometry(self) -> str:
        return "Point" if self.is_events else "Line" if self.symbol == "line" else "Polygon"


def _classes(breaks: tuple[float, ...], colours: str, unit: str = "") -> tuple[Class, ...]:
    """QGIS counts a value on a break in the class below. Lowering each break a hair counts it above."""
    labels = [
        f"under {breaks[0]}{unit}",
        *(f"{lower} to {upper}{unit}" for lower, upper in pairwise(breaks)),
        f"{breaks[-1]}{unit} or more",
    ]
    edges = [-_NO_LIMIT, *(value - 1e-6 for value in breaks), _NO_LIMIT]
    return tuple(map(Class, edges, edges[1:], labels, colours.split()))


def _text(column: str) -> str:
    """A map tip is HTML, and the column's text comes from someone's file."""
    return f"[% replace(replace(coalesce({column}, ''), '&', '&amp;'), '<', '&lt;') %]"


# QGIS shows and compares a time by its clock face, whatever its offset. This gives it the face of UTC.
UTC_TIME = (
    "to_datetime('1970-01-01T00:00:00Z') + make_interval(seconds:=floor(epoch(to_datetime(time)) / 1000))"
)
_EVENT_TIP = (
    "<b>[% coalesce('Mw ' || round(mw, 2) || ' ± ' || round(mw_sigma, 2) || ' (' || mw_basis || ')',"
    " 'No Mw') %]</b><br>"
    f"[% coalesce(round(depth_km, 1) || ' km deep', 'No depth') %] {_text('depth_source')}<br>"
    f"[% format_date({UTC_TIME}, 'yyyy-MM-dd HH:mm:ss') %] UTC<br>"
    f"{_text('region')}<br>Event [% event_id %], reported as {_text('agency_event_id')}"
)
_CELL_TIP = (
    f"<b>{_text('period')}</b><br>Mc [% round(mc, 2) %], b [% round(coalesce(b_unbiased, b), 2) %], n [% n %]"
    "[% if(is_stale, '<br>Stale: the catalogue has changed since.', '') %]"
)

# Grey for shallow events, then from light to dark with depth, which colour-blind readers can follow too.
_DEPTHS = _classes(
    (60, 100, 200, 300, 450, 600), "#a8b0b8 #fdc527 #f58c46 #db5c68 #b12a90 #7201a8 #0d0887", " km"
)

EVENTS = Style("circle", field="coalesce(depth_km, 0)", classes=_DEPTHS, map_tip=_EVENT_TIP)
DEEP_EVENTS = Style("circle", field="depth_km", classes=_DEPTHS[1:], map_tip=_EVENT_TIP)
REMOVED = Style("cross", "#007f73", map_tip=_EVENT_TIP)
CLASSES = Style(
    "circle",
    field="coalesce(tectonic_class, 'none')",
    categories=tuple((name or "none", class_label(name), colour) for name, colour in CLASS_COLOURS.items()),
    fading="if(is_doubtful, 45, 100)",
    map_tip=f"{_EVENT_TIP}<br><b>{_text('tectonic_class')}</b> {_text('slab')}: {_text('reason')}",
)
CONTOURS = Style(
    "line", "#55606b", opacity=0.6, label="depth_km", map_tip=f"{_text('slab')}, [% depth_km %] km"
)
REGIONS = Style("outline", "#4a6378", label="name", map_tip=_text("name"))
LAND = Style("fill", LAND_COLOUR)
MC = Style(
    "fill",
    field="mc",
    classes=_classes(
        (4.0, 4.25, 4.5, 4.75, 5.0, 5.25), "#f4d818 #90d743 #35b779 #21918c #31688e #443983 #440154"
    ),
    opacity=0.8,
    map_tip=_CELL_TIP,
)
B_VALUE = Style(
    "fill",
    field="coalesce(b_unbiased, b)",
    classes=_classes(
        (0.65, 0.8, 0.95, 1.05, 1.2, 1.35), "#a50026 #e0452f #f9a157 #e3d264 #7fb8d8 #4575b4 #313695"
    ),
    fading="coalesce(scale_linear(b_unbiased_sigma / b_unbiased, 0.12, 0.3, 100, 20), 100)",
    opacity=0.8,
    map_tip=_CELL_TIP,
)


def rgba(colour: str, alpha: int = 255) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), alpha]))


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("wadati.qgis"),
        autoescape=True,
        # Stricter than autoescape, which lets control characters through.
        finalize=lambda value: value if isinstance(value, Markup) else Markup(xml_text(value)),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["rgba"] = rgba
    environment.globals["utc_time"] = UTC_TIME
    return environment


def qml(style: Style) -> str:
    """The style as a document of its own, as layer_styles holds it."""
    return templates().get_template("qgis_style.qml").render(style=style)
