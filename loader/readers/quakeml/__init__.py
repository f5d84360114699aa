"""QuakeML: every origin, magnitude and focal mechanism of each event. Words outside its lists are kept."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from itertools import islice

from wadati.loader.checks import without_placeholders
from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import agencies, gcmt, placeholders
from wadati.loader.parsing.base import Reader
from wadati.loader.parsing.event_types import classify
from wadati.loader.parsing.resource_ids import short_id
from wadati.loader.readers.quakeml import credits, elements
from wadati.loader.readers.quakeml.elements import count, number
from wadati.loader.readers.quakeml.xml_stream import Node, XmlStream
from wadati.loader.records import TIME_PRECISIONS, UNKNOWN_AGENCY, Identifier, Magnitude, Origin, Report

SAMPLE_EVENTS = 100
_DEEPEST_KM = 800


class QuakeMlReader(Reader[Node]):
    rank = 10
    reads_markup = True
    product = "quakeml"
    roots: tuple[str, ...] = ("quakeml", "eventParameters")
    units_per_km = 1000

    @classmethod
    def recognises(cls, document: Document) -> bool:
        root = re.search(
            r"<(?![?!])(?:[\w.-]+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", document.markup_start)
        )
        return root is not None and root[1] in cls.roots

    def records(self) -> Iterator[Node]:
        return self.some_records(lambda _index: True)

    def some_records(self, is_wanted: Callable[[int], bool]) -> Iterator[Node]:
        return XmlStream(self.document, {"event": elements.EVENT}, is_wanted).records()

    def quote(self, record: Node) -> list[Line]:
        nodes = [record, *(node for each in record.parts.values() for node in each)]
        return [
            (node.line, f"{node.kind}: " + ", ".join(f"{path}={text}" for path, text in node.items() if text))
            for node in nodes
        ]

    def parse(self, record: Node) -> Report:
        catalogue, identifiers, default_agency = self._whose(record)
        report = Report(record.line, catalogue, self.product, [], identifiers=identifiers)
        # The origin and the magnitude that come from a moment tensor may leave its author unsaid.
        derived = {
            node[path]: credits.tensor_agency(node, catalogue)
            for node in record.parts["focalMechanism"]
            for path in ("momentTensor/derivedOriginID", "momentTensor/momentMagnitudeID")
            if node[path]
        }
        origins: dict[str, Origin] = {}
        for node in record.parts["origin"]:
            if not node["time/value"] and any(other["time/value"] for other in record.parts["origin"]):
                self.warn("an origin without a time was left out", node.line)
                continue
            origin = self._origin(node, record, catalogue, default_agency, derived)
            if origin.latitude == 0:
                if origin.longitude == 0 and _is_stand_in(node, record):
                    self.warn("an origin at 0°N 0°E, far from the event's others, was left out", node.line)
                    continue
                origin = placeholders.without_null_position(origin, self.warn)
            origins[node["@publicID"]] = origin
            report.origins.append(origin)
        if catalogue == gcmt.AGENCY and not all(origin.is_centroid for origin in report.origins):
            report.origins = [o._replace(is_preferred=not o.is_centroid) for o in report.origins]  # as in NDK
        if record["preferredOriginID"] and record["preferredOriginID"] not in origins:
            self.warn("the preferred origin is not listed", record.line)
        elif not record["preferredOriginID"] and _are_rivals(report.origins):
            self.warn("no origin is marked as preferred; the last hypocentre was taken", record.line)
        report.magnitudes = self._magnitudes(record, report, origins, default_agency, derived)
        for node in record.parts["focalMechanism"]:
            centroid = origins.get(node["momentTensor/derivedOriginID"])
            agency = credits.tensor_agency(node, catalogue) or (
                centroid.agency if centroid and centroid.agency != UNKNOWN_AGENCY else default_agency
            )
            if node["evaluationStatus"] == "rejected":
                self.warn("a rejected focal mechanism was left out", node.line)
                continue
            if moment := elements.moment(node, agency):
                report.moments.append(moment)
            if mechanism := elements.mechanism(node, agency):
                report.mechanisms.append(mechanism)
        places = sorted(record.parts["description"], key=lambda node: "region" not in node["type"])
        report.place = places[0]["text"] or None if places else None
        report.event_type, report.is_earthquake = classify(record["type"])
        report.updated = _last_revision(record)
        if self._looks_like_km(report):
            self.warn(
                "an earthquake of magnitude 4.5 or more is under 700 m deep; "
                "if the file's depths are km and not QuakeML's metres, give --depth-unit km",
                record.line,
            )
        return report

    def _looks_like_km(self, report: Report) -> bool:
        """Converters often forget the factor, which would bring every deep earthquake to the surface."""
        for origin in report.origins:
            if not 0 < (origin.depth_km or 0) < 0.7:
                return False
        is_large = any(each.value >= 4.5 for each in report.magnitudes)
        is_doubtful = is_large and self.units_per_km != 1 and report.is_earthquake
        return is_doubtful and not self._has_km_depths and self._may_be_km

    @cached_property
    def _has_km_depths(self) -> bool:
        """The option may be meant for a table in the same load."""
        return self.options.depth_unit == "km" and self._may_be_km

    @cached_property
    def _may_be_km(self) -> bool:
        with self.document.warnings.paused():
            origins = [node for event in self.first_events() for node in event.parts["origin"]]
        for node in origins:
            with suppress(FieldError):  # which its own record reports
                if abs(number(node, "depth/value") or 0) > _DEEPEST_KM:
                    return False
        return True

    def first_events(self) -> Iterator[Node]:
        return islice(self.records(), SAMPLE_EVENTS)

    @cached_property
    def _compiler(self) -> str:
        """The agency that most events name. One file is one catalogue, whoever contributed each event."""
        with self.document.warnings.paused():
            named = Counter(event["creationInfo/agencyID"] for event in self.first_events())
        return next((agency for agency, _ in named.most_common() if agency), "")

    def _whose(self, event: Node) -> tuple[str, list[Identifier], str]:
        """The catalogue, the event's ids, and the agency of values that name none."""
        if known := credits.known_catalogue(event):
            catalogue, identifiers = known
            if identifiers[0].issuer == "IRIS":
                return catalogue, identifiers, self.options.agency or UNKNOWN_AGENCY
            return catalogue, identifiers, UNKNOWN_AGENCY if catalogue == "ISC" else catalogue
        catalogue = (
            self.options.agency
            or self._compiler
            or credits.authority_of(event["@publicID"])[-64:]
            or agencies.named_after(self.document.source.name)
        )
        default_agency = self.options.agency or event["creationInfo/agencyID"] or UNKNOWN_AGENCY
        return catalogue, [Identifier(catalogue, short_id(event["@publicID"]))], default_agency

    def _origin(
        self, node: Node, event: Node, catalogue: str, default_agency: str, derived: dict[str, str]
    ) -> Origin:
        public_id, depth_type = node["@publicID"], node["depthType"].replace("_", " ")
        is_preferred = bool(public_id) and public_id == event["preferredOriginID"]
        is_centroid = (
            node["type"] == "centroid"
            or public_id.endswith("#cmtorigin")
            # IRIS's moment tensors name the hypocentre that they started from as their result.
            or (
                public_id in derived
                and not (node["type"] or is_preferred or public_id.endswith("#reforigin"))
            )
        )
        agency = credits.agency_of(node, catalogue)
        if not agency and catalogue == gcmt.AGENCY and not is_centroid:
            source = re.search(r"Hypocenter catalog: *(\w+)", node["comment/text"])
            agency = source[1] if source else UNKNOWN_AGENCY
        if not agency and is_centroid:
            agency = derived.get(public_id, "")
        time = elements.time(node, "time/value")
        (
            latitude, longitude, written_depth, depth_error, radius, semi_major, semi_minor, strike,
            time_error, rms, gap, n_phases, n_stations, n_associated,
        ) = elements.origin_numbers(node)  # fmt: skip
        km = self._km
        is_km = self._has_km_depths or "iris.edu/ws/event" in event["@publicID"]  # an early service
        depth = written_depth if is_km else km(written_depth)
        # By position, since two dozen keywords take as long as all the rest.
        return Origin(
            node.line,
            agency or default_agency,
            time,
            latitude,
            longitude,
            depth,
            depth is not None and depth_type == "operator assigned",  # depth_fixed
            depth_error if self._has_km_depths else depth_error and km(depth_error),
            depth if depth_type == "constrained by depth phases" else None,  # pp_depth_km
            None,  # its error
            is_centroid,
            is_preferred or len(event.parts["origin"]) == 1,
            credits.origin_id(public_id),
            time_error,
            rms,
            km(semi_major or radius),
            semi_minor and km(semi_minor),
            strike,
            count(n_phases),
            count(n_stations or n_associated),
            gap,
            node["evaluationMode"] or None,
            _time_precision(node),
            node["evaluationStatus"] == "rejected",
            False if depth_type not in ("", "other") else None,  # depth_fixed_inferred
        )

    def _magnitudes(
        self,
        event: Node,
        report: Report,
        origins: dict[str, Origin],
        default_agency: str,
        derived: dict[str, str],
    ) -> list[Magnitude]:
        found, preferred_id = [], event["preferredMagnitudeID"] or None
        hypocentre = next((origin for origin in report.origins if not origin.is_centroid), None)
        for node in event.parts["magnitude"]:
            value, origin = number(node, "mag/value"), origins.get(node["originID"])
            if value is None:
                self.warn("a magnitude has no value", node.line)
                continue
            if hypocentre and "Reported magnitude in NDK" in node["comment/text"]:
                slots = (value, None) if node["type"] == "mb" else (None, value)
                found += [m._replace(line=node.line) for m in gcmt.reported_magnitudes(hypocentre, *slots)]
                continue
            if node["originID"] and origin is None:
                self.warn("a magnitude names an origin that is not listed", node.line)
            agency = (
                credits.agency_of(node, report.catalogue)
                or derived.get(node["@publicID"])
                or (origin.agency if origin else default_agency)
            )
            if agency == UNKNOWN_AGENCY:
                self.warn("magnitudes have no agency; --agency names it", node.line)
            is_proxy = node["methodID"].endswith("/proxy")  # in Wadati's own exports
            is_preferred = node["@publicID"] == preferred_id
            is_rejected = node["evaluationStatus"] == "rejected" or (
                origin is not None and origin.is_rejected and not is_preferred
            )
            magnitude = Magnitude(
                node.line,
                agency,
                node["type"] + "_proxy" if is_proxy else node["type"],
                value,
                number(node, "mag/uncertainty"),
                count(number(node, "stationCount")) if node["stationCount"] else None,
                credits.origin_id(node["originID"]),
                None,  # bound
                is_preferred,
                is_rejected,
            )
            found.append(magnitude)
        return without_placeholders(found, self.warn)

    def _km(self, length: float | None) -> float | None:
        return length and round(length / self.units_per_km, 9)


def _are_rivals(origins: list[Origin]) -> bool:
    return sum(not (origin.is_centroid or origin.is_rejected) for origin in origins) > 1


def _is_stand_in(origin: Node, event: Node) -> bool:
    """A tensor must name an origin, so programs make one up, with its time, to hold the depth."""
    return origin["@publicID"] != event["preferredOriginID"] and any(
        abs(number(other, path) or 0) > 5
        for other in event.parts["origin"]
        if other["time/value"]
        for path in ("latitude/value", "longitude/value")
    )


def _time_precision(origin: Node) -> str:
    """QuakeML has no element for it. Wadati's exports say it in a comment."""
    if origin["comment/text"] and (said := re.search(r"(?m)^time_precision: (\w+)$", origin["comment/text"])):
        return said[1] if said[1] in TIME_PRECISIONS else "second"
    return "day" if len(origin["time/value"]) <= len("2011-03-11") else "second"


def _last_revision(event: Node) -> datetime | None:
    """An event's own date often stays as it was when its preferred origin or magnitude is replaced."""
    preferred = event["preferredOriginID"], event["preferredMagnitudeID"]
    parts = [
        node for node in event.parts["origin"] + event.parts["magnitude"] if node["@publicID"] in preferred
    ]
    times = []
    for node in (event, *parts):
        for path in elements.DATES:
            if node[path]:
                with suppress(FieldError):  # no reason to lose the earthquake
                    times.append(elements.time(node, path))
    return max(times, default=None)


READER = QuakeMlReader
