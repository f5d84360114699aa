"""Named polygons from a GeoJSON file, with longitudes that run on across the date line without a jump."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from wadati.schema.errors import WadatiError

Ring = list[tuple[float, float]]
Polygon = list[Ring]  # the outline, then the holes

_NAME_FIELDS = ("name", "region", "region_name", "zone", "title", "label", "id")
_WGS84_NAMES = ("CRS84", ":4326", "/4326")
_CONVERT = "Convert it with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 NEW.geojson FILE"


class Feature(NamedTuple):
    number: int  # from 1, in the file's order
    name: str
    polygons: list[Polygon]
    has_jump: bool  # an edge spans more than 180 degrees as written, and was taken the short way


class RegionFile(NamedTuple):
    description: str
    features: list[Feature]


class _Fault(Exception):
    """What is wrong with one feature."""


def refusal(path: Path, problems: list[str], remedy: str = "") -> WadatiError:
    shown = [f"  {problem}" for problem in problems[:20]]
    if len(problems) > len(shown):
        shown.append(f"  and {len(problems) - len(shown)} more")
    return WadatiError("\n".join(filter(None, [f"{path} was not loaded:", *shown, remedy])))


def read_region_file(path: Path, name_field: str | None = None) -> RegionFile:
    document = _parse(path)
    features = _features_of(path, document)
    properties = [p if isinstance(p := feature.get("properties"), dict) else {} for feature in features]
    name_field = _choose_name_field(path, properties, name_field)

    read, problems = [], []
    for number, (feature, values) in enumerate(zip(features, properties, strict=True), 1):
        name = _one_line(values.get(name_field) if name_field else feature.get("id", f"Region {number}"))
        try:
            if not name:
                raise _Fault(
                    f'it has no "{name_field or "id"}". Give it one, or choose another --name-field.'
                )
            written = [[_ring(ring) for ring in _list(rings)] for rings in _polygons(feature.get("geometry"))]
            rings = [ring for polygon in written for ring in polygon]
            has_jump = any(180 < abs(b[0] - a[0]) < 360 for ring in rings for a, b in pairwise(ring))
            read.append(Feature(number, name, [_unwrapped(polygon) for polygon in written], has_jump))
        except _Fault as fault:
            problems.append(f"feature {number}{f' ({name})' if name else ''}: {fault}")
    if problems:
        raise refusal(path, problems)
    return RegionFile(_one_line(document.get("description")) or f"From {_one_line(path.name)}.", read)


def _one_line(value: object) -> str:
    text = "" if value is None else str(value)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _parse(path: Path) -> dict[str, Any]:
    content = path.read_bytes()
    if not content.strip():
        raise WadatiError(f"{path} is empty.")
    try:
        document = json.loads(content)  # finds UTF-8, UTF-16 and byte-order marks by itself
    except json.JSONDecodeError as error:
        raise WadatiError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).\n"
            f"Regions are read from GeoJSON. Is it another GIS format? {_CONVERT}"
        ) from None
    except (ValueError, RecursionError):
        raise WadatiError(f"{path} is not GeoJSON in UTF-8. {_CONVERT}") from None
    if not isinstance(document, dict):
        raise WadatiError(f"{path} is JSON but not GeoJSON: it should hold a FeatureCollection of polygons.")
    crs = json.dumps(document.get("crs"))
    if document.get("crs") and not any(name in crs for name in _WGS84_NAMES):
        raise WadatiError(f"{path} is not in WGS 84 degrees: its crs is {crs[:200]}.\n{_CONVERT}")
    return document


def _features_of(path: Path, document: dict[str, Any]) -> list[dict[str, Any]]:
    kind = document.get("type")
    if kind in ("Polygon", "MultiPolygon"):
        return [{"geometry": document}]
    features = [document] if kind == "Feature" else document.get("features")
    if not isinstance(features, list) or not features or not all(isinstance(f, dict) for f in features):
        raise WadatiError(f"{path} has no list of features: it should hold a FeatureCollection of polygons.")
    return features


def _choose_name_field(path: Path, properties: list[dict[str, Any]], asked: str | None) -> str | None:
    fields = list(dict.fromkeys(field for values in properties for field in values))
    by_lower_case = {field.lower(): field for field in reversed(fields)}
    if asked is not None:
        if asked.lower() not in by_lower_case:
            raise WadatiError(f'{path} has no property "{asked}". It has: {", ".join(fields) or "none"}.')
        return asked if asked in fields else by_lower_case[asked.lower()]
    usual = [by_lower_case[field] for field in _NAME_FIELDS if field in by_lower_case]
    texts = [field for field in fields if all(isinstance(values.get(field), str) for values in properties)]
    if not usual and len(texts) > 1:
        raise WadatiError(f"{path}: which property names the regions? Give --name-field: {', '.join(texts)}.")
    return next(iter(usual + texts), None)


def _list(value: object) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise _Fault("its coordinates are empty, or not nested as GeoJSON's are.")
    return value


def _polygons(geometry: object) -> list[Any]:
    if not isinstance(geometry, dict):
        raise _Fault("it has no geometry.")
    match geometry.get("type"):
        case "Polygon":
            return [geometry.get("coordinates")]
        case "MultiPolygon":
            return _list(geometry.get("coordinates"))
        case "GeometryCollection":
            return [polygon for part in _list(geometry.get("geometries")) for polygon in _polygons(part)]
        case other:
            raise _Fault(f"it is a {_one_line(other)[:40]}, and a region must be a Polygon or MultiPolygon.")


def _position(position: object) -> tuple[float, float]:
    pair = _list(position)[:2]
    if len(pair) < 2 or not all(type(value) in (int, float) for value in pair):
        raise _Fault(f"{json.dumps(position)[:60]} is not a longitude and a latitude.")
    longitude, latitude = pair
    if not (-360 <= longitude <= 540 and -90 <= latitude <= 90):
        swapped = -90 <= longitude <= 90 and -180 <= latitude <= 360
        remedy = "GeoJSON puts the longitude first." if swapped else f"Is the file in metres? {_CONVERT}"
        raise _Fault(f"{json.dumps(pair)[:60]} is not on the globe. {remedy}")
    return longitude, latitude


def _ring(positions: object) -> Ring:
    ring = [_position(position) for position in _list(positions)]
    if len(set(ring)) < 3:
        raise _Fault("a ring has fewer than three corners.")
    return ring if ring[0] == ring[-1] else [*ring, ring[0]]


def _without_jumps(ring: Ring) -> Ring:
    """Take each edge the short way round, except in a band or cap that spans the whole map."""
    turns = [0]
    for (before, _), (after, _) in pairwise(ring):
        turns.append(turns[-1] - round((after - before) / 360))
    unwrapped = [(x + 360 * turn, y) for (x, y), turn in zip(ring, turns, strict=True)]
    if turns[-1] == 0 and len({x for x, _ in unwrapped}) > 1:
        return unwrapped
    if any(180 < abs(b[0] - a[0]) < 360 for a, b in pairwise(ring)):
        raise _Fault(
            "a ring goes right round the Earth when each edge is taken the short way. Add corners to any "
            "edge that spans more than 180 degrees, and close a polar cap along latitude 90."
        )
    return ring


def _unwrapped(polygon: Polygon) -> Polygon:
    """The outline starts between -180 and 180, and each hole lies in the same turn as the outline."""
    rings = [_without_jumps(ring) for ring in polygon]
    wests = [min(x for x, _ in ring) for ring in rings]
    if max(x for x, _ in rings[0]) - wests[0] > 360:
        raise _Fault("it spans more than 360 degrees of longitude.")
    outline_turns = (wests[0] + 180) // 360
    return [
        [(x - 360 * (outline_turns + (west - wests[0]) // 360), y) for x, y in ring]
        for ring, west in zip(rings, wests, strict=True)
    ]
