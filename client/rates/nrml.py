"""Area sources as an OpenQuake source model, in NRML 0.5."""

from collections.abc import Iterator, Sequence

import numpy as np

from wadati.markup import xml_text
from wadati.rates.sources import KINDS, AreaSource

CAUTION = (
    "This source model is a starting point. It has no interface faults and no outer-rise events, and it "
    "spreads each zone's events evenly over the zone."
)
_ASPECT_RATIO = 1.5
_PARTS = 10_000


def source_model(name: str, sources: Sequence[AreaSource], remarks: Sequence[str]) -> str:
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        *map(_comment, [CAUTION, *remarks]),
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">',
        f'  <sourceModel name="{xml_text(name)}">',
    ]
    for tectonic_class, kind in KINDS.items():
        if group := [source for source in sources if source.kind == kind]:
            lines.append(f'    <sourceGroup name="{tectonic_class}" tectonicRegion="{kind.tectonic_region}">')
            for number, source in enumerate(group, 1):
                lines += (f"      {line}" for line in _area_source(f"{tectonic_class}_{number}", source))
            lines.append("    </sourceGroup>")
    return "\n".join([*lines, "  </sourceModel>", "</nrml>", ""])


def _area_source(source_id: str, source: AreaSource) -> Iterator[str]:
    positions = " ".join(f"{longitude:.4f} {latitude:.4f}" for longitude, latitude in source.ring)
    yield from map(_comment, source.remarks)
    name, region = xml_text(source.name), source.kind.tectonic_region
    yield f'<areaSource id="{source_id}" name="{name}" tectonicRegion="{region}">'
    yield "  <areaGeometry>"
    yield "    <gml:Polygon><gml:exterior><gml:LinearRing>"
    yield f"      <gml:posList>{positions}</gml:posList>"
    yield "    </gml:LinearRing></gml:exterior></gml:Polygon>"
    yield f"    <upperSeismoDepth>{source.depth_range_km[0]:g}</upperSeismoDepth>"
    yield f"    <lowerSeismoDepth>{source.depth_range_km[1]:g}</lowerSeismoDepth>"
    yield "  </areaGeometry>"
    yield f"  <magScaleRel>{source.kind.scaling}</magScaleRel>"
    yield f"  <ruptAspectRatio>{_ASPECT_RATIO}</ruptAspectRatio>"
    yield (
        f'  <truncGutenbergRichterMFD aValue="{source.a:.4f}" bValue="{source.b:.4f}"'
        f' minMag="{source.min_mw:.1f}" maxMag="{source.max_mw:.1f}"/>'
    )
    yield "  <nodalPlaneDist>"
    for share, (strike, dip, rake) in _distribution(source.planes):
        yield f'    <nodalPlane probability="{share}" strike="{strike:g}" dip="{dip:g}" rake="{rake:g}"/>'
    yield "  </nodalPlaneDist>"
    yield "  <hypoDepthDist>"
    for probability, (depth,) in _distribution(source.depths):
        yield f'    <hypoDepth probability="{probability}" depth="{depth:.1f}"/>'
    yield "  </hypoDepthDist>"
    yield "</areaSource>"


def _distribution(rows: Sequence[tuple[float, ...]]) -> Iterator[tuple[str, tuple[float, ...]]]:
    """Each distinct value with a printed probability. OpenQuake wants none zero, and a sum of exactly 1."""
    shares: dict[tuple[float, ...], float] = {}
    for share, *value in rows:
        key = tuple(round(number, 1) for number in value)
        shares[key] = shares.get(key, 0) + share
    parts = np.diff(np.round(np.cumsum([0, *shares.values()]) * _PARTS))
    return ((f"{part / _PARTS:g}", value) for part, value in zip(parts, shares, strict=True) if part)


def _comment(text: str) -> str:
    return f"<!-- {xml_text(text).replace('--', '––')} -->"
