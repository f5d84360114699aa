"""The elements of QuakeML that are read, and the values in them."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from operator import itemgetter

from wadati.loader.errors import FieldError
from wadati.loader.parsing import fields
from wadati.loader.readers.quakeml.xml_stream import Layout, Node
from wadati.loader.records import Mechanism, Moment
from wadati.loader.tables import dates
from wadati.sqlfuncs.magnitudes.moment import scalar_moment

CREDITS = tuple(f"creationInfo/{name}" for name in ("agencyID", "agencyURI", "author", "authorURI"))
TENSOR_CREDITS = tuple(f"momentTensor/{path}" for path in CREDITS)
DATES = ("creationInfo/modificationTime", "creationInfo/creationTime")
_TENSOR = tuple(f"momentTensor/tensor/M{axes}/value" for axes in ("rr", "tt", "pp", "rt", "rp", "tp"))
_PLANES = tuple(
    tuple(f"nodalPlanes/nodalPlane{plane}/{angle}/value" for angle in ("strike", "dip", "rake"))
    for plane in (1, 2)
)
_COMMON = ("@publicID", "@datasource", "type", "evaluationStatus", *CREDITS, *DATES)
_COMCAT_ID = ("@eventsource", "@eventid")
_IRIS_ID = ("@catalog", "@contributorEventId")
_PLACE = ("latitude/value", "longitude/value", "depth/value", "depth/uncertainty")
_ELLIPSE = tuple(f"originUncertainty/{x}orizontalUncertainty" for x in ("h", "maxH", "minH", "azimuthMaxH"))
_FIT = ("time/uncertainty", "quality/standardError", "quality/azimuthalGap")
_COUNTS = ("quality/usedPhaseCount", "quality/usedStationCount", "quality/associatedStationCount")
_ORIGIN_NUMBERS = (*_PLACE, *_ELLIPSE, *_FIT, *_COUNTS)
_DIGITS = "0123456789.-"  # float() alone would take "inf" and "1_0"

ORIGIN = Layout(
    (*_COMMON, *_COMCAT_ID, *_IRIS_ID, "depthType", "evaluationMode", "time/value", *_ORIGIN_NUMBERS),
    listed=("comment/text",),
)
MAGNITUDE = Layout(
    (*_COMMON, "mag/value", "mag/uncertainty", "originID", "methodID", "stationCount"),
    listed=("comment/text",),
)
FOCAL_MECHANISM = Layout(
    (
        *(*_COMMON, *_PLANES[0], *_PLANES[1], *_TENSOR, *TENSOR_CREDITS),
        *("momentTensor/derivedOriginID", "momentTensor/momentMagnitudeID"),
        *("momentTensor/scalarMoment", "momentTensor/scalarMoment/value"),  # ComCat leaves out <value>
    )
)
DESCRIPTION = Layout(("text", "type"))
EVENT = Layout(
    (*_COMMON, *_COMCAT_ID, *_IRIS_ID, "preferredOriginID", "preferredMagnitudeID"),
    {"origin": ORIGIN, "magnitude": MAGNITUDE, "focalMechanism": FOCAL_MECHANISM, "description": DESCRIPTION},
)


def number(node: Node, path: str) -> float | None:
    text = node[path]
    if not text:
        return None
    if not text.strip(_DIGITS):
        try:
            return float(text)
        except ValueError:
            pass
    try:
        return None if text.lower() == "nan" else fields.number(text, path.removesuffix("/value"))
    except FieldError as error:
        error.line = node.line
        raise


def _numbers_at(paths: tuple[str, ...]) -> Callable[[Node], list[float | None]]:
    """`number` for each path. Where all are plain, as they mostly are, one test covers them."""
    texts_of = itemgetter(*paths)

    def numbers(node: Node) -> list[float | None]:
        texts = texts_of(node)
        if not "".join(texts).strip(_DIGITS):
            try:
                return [float(text) if text else None for text in texts]
            except ValueError:
                pass
        return [number(node, path) for path in paths]

    return numbers


origin_numbers = _numbers_at(_ORIGIN_NUMBERS)


def count(value: float | None) -> int | None:
    return int(value) if value is not None and value.is_integer() else None


def time(node: Node, path: str) -> datetime:
    text = node[path]
    try:
        try:
            written = datetime.fromisoformat(text)
        except ValueError:  # such as 60 seconds
            parts = re.fullmatch(r"(\d{1,4})-(\d\d)-(\d\d)[T ](.+)", text, re.ASCII)
            if not parts:
                raise FieldError("time", text, "is not a time such as 2011-03-11T05:46:24Z") from None
            clock = dates.clock(parts[4])
            day = int(parts[1]), int(parts[2]), int(parts[3])
            written = fields.utc(*day, *clock[:3]).replace(tzinfo=clock.zone)
        if written.tzinfo is UTC:
            return written
        return dates.to_utc(written.replace(tzinfo=UTC), written.tzinfo or UTC)
    except FieldError as error:
        error.line = node.line
        raise


def moment(node: Node, agency: str) -> Moment | None:
    given = [number(node, path) for path in _TENSOR]
    tensor = [value for value in given if value is not None]
    m0 = number(node, "momentTensor/scalarMoment/value") or number(node, "momentTensor/scalarMoment")
    if len(tensor) == 6:
        m0 = m0 or scalar_moment(tensor[:3], tensor[3:])
    return Moment(node.line, agency, m0, *given) if m0 else None


def mechanism(node: Node, agency: str) -> Mechanism | None:
    first, second = ([number(node, path) for path in plane] for plane in _PLANES)
    if first[0] is None:
        first, second = second, first
    strike, dip, rake = first
    if strike is None or dip is None:
        return None
    return Mechanism(node.line, agency, strike, dip, rake, *second)
