"""QuakeML: every origin, magnitude and moment tensor of each event. Words outside its lists are kept."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from wadati.loader.checks import without_placeholders
from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import agencies, fields, gcmt
from wadati.loader.parsing.base import Reader
from wadati.loader.parsing.event_types import classify
from wadati.loader.readers.quakeml.xml_stream import EventStream, Node
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Magnitude, Moment, Origin, Report
from wadati.loader.tables import dates
from wadati.sqlfuncs.magnitudes.moment import scalar_moment

# The authority part of an event's publicID, and whose it is.
_AUTHORITIES = {
    r"^isc$|isc\.ac\.uk": "ISC",
    r"usgs\.gov|anss\.org": "NEIC",
    r"iris\.|earthscope": "IRIS",
    r"emsc|seismicportal": "EMSC",
    r"ingv": "INGV",
    r"geonet": "GeoNet",
    r"ethz": "SED",
}
_NDK_NAME = re.compile(r"/(?:ndk|gcmtid)/([A-Z]\d{6,12}[A-Z]?)\b")
_ELEMENTS = ("Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp")


class QuakeMlReader(Reader[Node]):
    rank = 10
    reads_markup = True

    @classmethod
    def recognises(cls, document: Document) -> bool:
        root = re.search(
            r"<(?![?!])(?:[\w.-]+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", document.markup_start)
        )
        return root is not None and root[1] in ("quakeml", "eventParameters")

    def records(self) -> Iterator[Node]:
        return EventStream(self.document).events()

    def quote(self, record: Node) -> list[Line]:
        nodes = [("event", record), *((name, node) for name, each in record.parts.items() for node in each)]
        return [
            (node.line, f"{name}: " + ", ".join(f"{path}={text}" for path, text in node.values.items()))
            for name, node in nodes
        ]

    def parse(self, record: Node) -> Report:
        catalogue, identifiers, default_agency = self._whose(record)
        report = Report(record.line, catalogue, "quakeml", [], identifiers=identifiers)
        origins: dict[str, Origin] = {}
        for node in record.parts["origin"]:
            if not node["time/value"] and any(other["time/value"] for other in record.parts["origin"]):
                self.warn("an origin without a time was left out", node.line)
                continue
            origins[node["@publicID"]] = self._origin(node, record, catalogue, default_agency)
            report.origins.append(origins[node["@publicID"]])
        if catalogue == gcmt.AGENCY and not all(origin.is_centroid for origin in report.origins):
            report.origins = [o._replace(is_preferred=not o.is_centroid) for o in report.origins]  # as in NDK
        if record["preferredOriginID"] and record["preferredOriginID"] not in origins:
            self.warn("the preferred origin is not listed", record.line)
        report.magnitudes = self._magnitudes(record, report, origins, default_agency)
        for node in record.parts["focalMechanism"]:
            derived = origins.get(node["momentTensor/derivedOriginID"])
            agency = _agency(node, catalogue, "momentTensor/") or _agency(node, catalogue)
            if moment := _moment(node, agency or (derived.agency if derived else default_agency)):
                report.moments.append(moment)
        places = sorted(record.parts["description"], key=lambda node: "region" not in node["type"])
        report.place = places[0]["text"] or None if places else None
        report.event_type, report.is_earthquake = classify(record["type"])
        if written := record["creationInfo/modificationTime"] or (
            record["creationInfo/creationTime"] if catalogue == "NEIC" else ""  # ComCat's "updated"
        ):
            report.updated = _time(written, record.line)
        return report

    def _whose(self, event: Node) -> tuple[str, list[Identifier], str]:
        """The catalogue, the event's ids, and the agency of values that name none."""
        public_id = event["@publicID"]
        authority = re.split(r"/+", re.sub(r"^\w+:/*", "", public_id))[0]
        issuer = next(
            (name for form, name in _AUTHORITIES.items() if re.search(form, authority.lower())), None
        )
        event_id = _short_id(public_id)
        inner_ids = " ".join([public_id, *(node["@publicID"] for node in event.parts["origin"])])
        if ndk := _NDK_NAME.search(inner_ids):
            relayed = (
                [Identifier(issuer, event_id)] if issuer == "IRIS" and "eventid=" in public_id.lower() else []
            )
            return gcmt.AGENCY, [Identifier(gcmt.AGENCY, ndk[1]), *relayed], gcmt.AGENCY
        if issuer == "IRIS":
            first = next(iter(event.parts["origin"]), event)
            catalogue, relayed = agencies.relayed_by_iris(first["@catalog"], first["@contributorEventId"])
            return catalogue, [Identifier("IRIS", event_id), *relayed], self.options.agency or UNKNOWN_AGENCY
        if issuer == "NEIC":
            event_id = event["@eventsource"].lower() + event["@eventid"] if event["@eventid"] else event_id
        if issuer:
            return (
                issuer,
                agencies.identifiers(issuer, [event_id]),
                UNKNOWN_AGENCY if issuer == "ISC" else issuer,
            )
        named = self.options.agency or event["creationInfo/agencyID"]
        is_own = not authority or authority == public_id or authority.lower() in ("local", "wadati")
        catalogue = named or (agencies.named_after(self.document.source.name) if is_own else authority[-64:])
        return catalogue, [Identifier(catalogue, event_id)], named or UNKNOWN_AGENCY

    def _origin(self, node: Node, event: Node, catalogue: str, default_agency: str) -> Origin:
        public_id, depth_type = node["@publicID"], node["depthType"].replace("_", " ")
        is_preferred = bool(public_id) and public_id == event["preferredOriginID"]
        is_derived = any(
            each["momentTensor/derivedOriginID"] == public_id for each in event.parts["focalMechanism"]
        )
        is_centroid = (
            node["type"] == "centroid"
            or public_id.endswith("#cmtorigin")
            or (not node["type"] and bool(public_id) and is_derived and not is_preferred)
        )
        agency = _agency(node, catalogue)
        if not agency and catalogue == gcmt.AGENCY and not is_centroid:
            source = re.match(r"Hypocenter catalog: *(\w+)", node["comment/text"])
            agency = source[1] if source else UNKNOWN_AGENCY
        depth = _km(node, "depth/value")
        if depth and "iris.edu/ws/event" in event["@publicID"]:  # that early service wrote km
            depth = _number(node, "depth/value")
        return Origin(
            node.line,
            agency or default_agency,
            _time(node["time/value"], node.line),
            _number(node, "latitude/value"),
            _number(node, "longitude/value"),
            depth,
            depth_fixed=depth is not None and depth_type == "operator assigned",
            depth_error_km=_km(node, "depth/uncertainty"),
            pp_depth_km=depth if depth_type == "constrained by depth phases" else None,
            is_centroid=is_centroid,
            is_preferred=is_preferred or len(event.parts["origin"]) == 1,
            agency_origin_id=_origin_id(public_id),
            time_error_s=_number(node, "time/uncertainty"),
            rms_s=_number(node, "quality/standardError"),
            semi_major_km=_km(node, "originUncertainty/maxHorizontalUncertainty")
            or _km(node, "originUncertainty/horizontalUncertainty"),
            semi_minor_km=_km(node, "originUncertainty/minHorizontalUncertainty"),
            ellipse_strike_deg=_number(node, "originUncertainty/azimuthMaxHorizontalUncertainty"),
            n_phases=_count(node, "quality/usedPhaseCount"),
            n_stations=_count(node, "quality/usedStationCount")
            or _count(node, "quality/associatedStationCount"),
            gap_deg=_number(node, "quality/azimuthalGap"),
            mode=node["evaluationMode"] or None,
        )

    def _magnitudes(
        self, event: Node, report: Report, origins: dict[str, Origin], default_agency: str
    ) -> list[Magnitude]:
        found = []
        hypocentre = next((origin for origin in report.origins if not origin.is_centroid), None)
        for node in event.parts["magnitude"]:
            value, origin = _number(node, "mag/value"), origins.get(node["originID"])
            if value is None or node["evaluationStatus"] == "rejected":
                self.warn("a magnitude that is rejected or has no value was left out", node.line)
            elif hypocentre and "Reported magnitude in NDK" in node["comment/text"]:
                slots = (value, None) if node["type"] == "mb" else (None, value)
                found += [m._replace(line=node.line) for m in gcmt.reported_magnitudes(hypocentre, *slots)]
            else:
                if node["originID"] and origin is None:
                    self.warn("a magnitude names an origin that is not listed", node.line)
                agency = _agency(node, report.catalogue) or (origin.agency if origin else default_agency)
                if agency == UNKNOWN_AGENCY:
                    self.warn(
                        "magnitudes have no agency; --agency would let them be converted to Mw", node.line
                    )
                error, n_stations = _number(node, "mag/uncertainty"), _count(node, "stationCount")
                origin_id = _origin_id(node["originID"])
                is_proxy = node["methodID"].endswith("/proxy")  # in Wadati's own exports
                mag_type = node["type"] + "_proxy" * is_proxy
                found.append(Magnitude(node.line, agency, mag_type, value, error, n_stations, origin_id))
        return without_placeholders(found, self.warn)


def _agency(node: Node, catalogue: str, within: str = "") -> str:
    """The author is mostly a person or a program, but centres that relay values put their source there."""
    agency, author = (
        node[f"{within}creationInfo/{name}"] or node[f"{within}creationInfo/{uri}"].rpartition("/")[2]
        for name, uri in (("agencyID", "agencyURI"), ("author", "authorURI"))
    )
    if author and (not agency or (catalogue in ("ISC", "EMSC") and agency == catalogue)):
        return author.split(",")[0][:64]
    return agency or node["@datasource"]


def _moment(node: Node, agency: str) -> Moment | None:
    given = [_number(node, f"momentTensor/tensor/{element}/value") for element in _ELEMENTS]
    tensor = [value for value in given if value is not None]
    m0 = _number(node, "momentTensor/scalarMoment/value")
    if len(tensor) == 6:
        m0 = m0 or scalar_moment(tensor[:3], tensor[3:])
    return Moment(node.line, agency, m0, *given) if m0 else None


def _short_id(public_id: str) -> str:
    """The agency's own id within a resource identifier."""
    named = re.search(r"(?:event_?id|evid|orig(?:in)?_?id)=([^&;]+)", public_id, re.IGNORECASE)
    if named:
        return named[1]
    segments = [part for part in public_id.split("/") if part and part.lower() != "event"]
    return re.sub(r"\.(quakeml|xml)$", "", segments[-1]) if segments else ""


def _origin_id(public_id: str) -> str | None:
    return (_short_id(public_id) if "=" in public_id else public_id[-200:]) or None


def _time(text: str, line: int) -> datetime:
    try:
        try:
            time = datetime.fromisoformat(text)
        except ValueError:  # such as 60 seconds
            parts = re.fullmatch(r"(\d{1,4})-(\d\d)-(\d\d)[T ](.+)", text, re.ASCII)
            if not parts:
                raise FieldError("time", text, "is not a time such as 2011-03-11T05:46:24Z") from None
            clock = dates.clock(parts[4])
            time = fields.utc(int(parts[1]), int(parts[2]), int(parts[3]), *clock[:3]).replace(
                tzinfo=clock.zone
            )
        return dates.to_utc(time.replace(tzinfo=UTC), time.tzinfo or UTC)
    except FieldError as error:
        error.line = line
        raise


def _number(node: Node, path: str) -> float | None:
    text = node.values.get(path)
    if text is None or text.lower() == "nan":
        return None
    try:
        return fields.number(text, path.removesuffix("/value"))
    except FieldError as error:
        error.line = node.line
        raise


def _km(node: Node, path: str) -> float | None:
    metres = _number(node, path)
    return None if metres is None else round(metres / 1000, 9)


def _count(node: Node, path: str) -> int | None:
    value = _number(node, path)
    return int(value) if value is not None and value.is_integer() else None


READER = QuakeMlReader
