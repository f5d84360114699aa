"""The USGS's ComCat. Only its GeoJSON lists an event's other ids, and only its CSV says whose a magnitude is.

So each piece is asked for in both, and the file that is loaded is the GeoJSON with the CSV's columns added.
"""

import csv
import gzip
import io
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from wadati.fetching import fdsn, search
from wadati.fetching.download import Piece, TryAgainError, Verdict, gist, save
from wadati.fetching.filters import Filters, Span
from wadati.schema.errors import WadatiError
from wadati.terminal import note

Feature = dict[str, Any]
_OF_ORIGIN = ("locationSource", "horizontalError", "depthError")
_OF_MAGNITUDE = ("magSource", "magError", "magNst")
# The catalogue can change between the two replies, but not by more than this share.
_LARGEST_MISSING_SHARE = 0.02


class UsgsSearch(search.Search):
    suffix = ".geojson"

    def get(self, path: Path, span: Span, filters: Filters) -> Verdict:
        parameters = fdsn.standard_parameters(span, filters) | {
            "orderby": "time-asc",
            "includedeleted": "true",
        }
        # Hidden, so that `wadati load` passes over them.
        replies = {name: path.with_name(f".{span.label}.reply.{name}.gz") for name in ("geojson", "csv")}

        def ask(name: str, judge: Callable[[int, bytes], Verdict]) -> Verdict:
            url = f"{self.base_url}{fdsn.ROUTE}query"
            return self.downloader.get(
                Piece(replies[name], url, lambda: parameters | {"format": name}, span.end, judge)
            )

        verdict = ask("geojson", _judge_geojson)
        if verdict is Verdict.EVENTS:
            verdict = ask("csv", partial(_judge_csv, replies["geojson"]))
        if verdict is not Verdict.EVENTS:
            path.unlink(missing_ok=True)
        elif not path.exists() or path.stat().st_mtime <= max(
            each.stat().st_mtime for each in replies.values()
        ):
            features = _joined(_features(_content(replies["geojson"])), _rows(_content(replies["csv"])), path)
            lines = ",\n".join(json.dumps(feature) for feature in features)
            save(path, f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode())
        return verdict


def _content(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes())


def _features(body: bytes) -> list[Feature]:
    try:
        features: list[Feature] = json.loads(body)["features"]
        if all(isinstance(feature["properties"], dict) for feature in features):
            return features
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise TryAgainError(f"the reply is cut off, or is no catalogue: {gist(body)[:100]}")


def _rows(body: bytes) -> dict[str, dict[str, str]]:
    """By the event's id."""
    if not body:  # as with HTTP 204
        return {}
    table = csv.DictReader(io.StringIO(body.decode("utf-8-sig", "replace"), newline=""), restval="")
    try:
        if "id" in (table.fieldnames or ()):
            rows = list(table)
            if body.endswith(b"\n") or (rows and rows[-1][(table.fieldnames or "")[-1]]):
                return {row["id"]: row for row in rows}
    except csv.Error:
        pass
    raise TryAgainError(f"the reply is cut off, or is no table: {gist(body)[:100]}")


def _refusal(status: int, body: bytes) -> Verdict | None:
    if fdsn.says_too_many(status, body):
        return Verdict.TOO_MANY
    if status not in (200, 204):
        raise WadatiError(f"the USGS refused (HTTP {status}): {gist(body)}")
    return None


def _judge_geojson(status: int, body: bytes) -> Verdict:
    if verdict := _refusal(status, body):
        return verdict
    n_events = 0 if status == 204 else len(_features(body))
    if n_events >= search.MOST_EVENTS:
        return Verdict.TOO_MANY
    return Verdict.EVENTS if n_events else Verdict.EMPTY


def _judge_csv(geojson: Path, status: int, body: bytes) -> Verdict:
    if verdict := _refusal(status, body):
        return verdict
    rows = _rows(body)
    standing = [feature for feature in _features(_content(geojson)) if not _is_deleted(feature)]
    n_missing = sum(rows.keys().isdisjoint(_ids(feature)) for feature in standing)
    if n_missing > 1 + _LARGEST_MISSING_SHARE * len(standing):
        raise TryAgainError(
            f"the CSV lacks {n_missing:,} of the GeoJSON's events; --again asks for both anew"
        )
    return Verdict.EVENTS


def _ids(feature: Feature) -> list[str]:
    return [
        each
        for each in f"{feature.get('id') or ''},{feature['properties'].get('ids') or ''}".split(",")
        if each
    ]


def _is_deleted(feature: Feature) -> bool:
    return str(feature["properties"].get("status")).lower() == "deleted"


def _joined(features: list[Feature], rows: dict[str, dict[str, str]], path: Path) -> list[Feature]:
    n_without_author = 0
    for feature in features:
        properties = feature["properties"]
        row = next((rows[each] for each in _ids(feature) if each in rows), {})
        is_same = _is_same_magnitude(properties, row)
        properties |= {name: row.get(name) or None for name in _OF_ORIGIN}
        properties |= {name: (row.get(name) if is_same else None) or None for name in _OF_MAGNITUDE}
        if row.get("status") == "deleted":
            properties["status"] = "deleted"
        n_without_author += not is_same and properties.get("mag") is not None and not _is_deleted(feature)
    if n_without_author:
        note(
            f"{path.name}: {n_without_author:,} magnitudes changed between the two replies, and are credited "
            "to the reporting network. --again asks anew."
        )
    standing = {each for feature in features if not _is_deleted(feature) for each in _ids(feature)}
    # A deleted entry must not take along an event that stands under the same id. It needs a time, too.
    return [
        feature
        for feature in features
        if not _is_deleted(feature)
        or (standing.isdisjoint(_ids(feature)) and feature["properties"].get("time") is not None)
    ]


def _is_same_magnitude(properties: dict[str, Any], row: dict[str, str]) -> bool:
    try:
        is_equal = abs(float(row["mag"]) - float(properties["mag"])) < 0.005
    except (KeyError, TypeError, ValueError):
        return False
    return is_equal and row.get("magType", "").lower() == str(properties.get("magType") or "").lower()
