"""Whose an event of a QuakeML document is, and whose its values are."""

import re
from functools import lru_cache
from operator import itemgetter

from wadati.loader.parsing import agencies, gcmt
from wadati.loader.parsing.resource_ids import short_id
from wadati.loader.readers.quakeml.elements import CREDITS, TENSOR_CREDITS
from wadati.loader.readers.quakeml.xml_stream import Node
from wadati.loader.records import Identifier

# The authority part of an event's publicID, and whose it is. GFZ's is missing on purpose:
# it is SeisComP's default, which other networks leave in place.
_AUTHORITIES = {
    r"^isc$|isc\.ac\.uk": "ISC",
    r"usgs\.gov|anss\.org": "NEIC",
    r"iris\.|earthscope": "IRIS",
    r"emsc|seismicportal": "EMSC",
    r"ingv": "INGV",
    r"geonet": "GeoNet",
    r"ethz": "SED",
}
# These centres pass on others' values, and put their source where the rest name a person or a program.
_RELAYS = {"ISC", "EMSC"}
_RELAYED_BY_IRIS = {"IRIS", *agencies.IRIS_CATALOGUES.values()}
_AGENCY_CODE = re.compile(r"[A-Z][A-Z0-9_;-]{1,15}")
_NDK_NAME = re.compile(r"/(?:ndk|gcmtid)/([A-Z]\d{6,12}[A-Z]?)\b")
_credits, _tensor_credits = itemgetter(*CREDITS), itemgetter(*TENSOR_CREDITS)


def authority_of(public_id: str) -> str:
    """Who made up the id; empty if it does not say."""
    path = re.sub(r"^\w+:/*", "", public_id)
    authority, has_more, _ = path.partition("/" if "/" in path else ":")
    return authority if has_more and authority.lower() not in ("local", "wadati") else ""


@lru_cache(maxsize=64)
def _issuer(authority: str) -> str | None:
    return next((name for form, name in _AUTHORITIES.items() if re.search(form, authority.lower())), None)


def known_catalogue(event: Node) -> tuple[str, list[Identifier]] | None:
    """The catalogue and the event's ids, where its publicID is that of a service we know."""
    public_id, origins = event["@publicID"], event.parts["origin"]
    issuer, event_id = _issuer(authority_of(public_id)), short_id(public_id)
    if ndk := _NDK_NAME.search(" ".join([public_id, *[node["@publicID"] for node in origins]])):
        has_own_id = issuer == "IRIS" and "eventid=" in public_id.lower()
        return gcmt.AGENCY, [Identifier(gcmt.AGENCY, ndk[1]), *[Identifier("IRIS", event_id)] * has_own_id]
    if issuer == "IRIS":
        first = origins[0] if origins else event
        catalogue, relayed = agencies.relayed_by_iris(first["@catalog"], first["@contributorEventId"])
        return catalogue, [Identifier("IRIS", event_id), *relayed]
    if issuer == "NEIC":  # each network's origin carries that network's id for the event
        own, *others = [_comcat_id(node) for node in (event, *origins)]
        return issuer, agencies.identifiers(issuer, [own or event_id, *filter(None, others)])
    return (issuer, agencies.identifiers(issuer, [event_id])) if issuer else None


def _comcat_id(node: Node) -> str:
    source, code = node["@eventsource"].lower(), node["@eventid"]
    return source + code if source and code else ""


def agency_of(node: Node, catalogue: str) -> str:
    """The agency that an element names; empty if it names none."""
    return _credited(catalogue, *_credits(node)) or node["@datasource"]


def tensor_agency(mechanism: Node, catalogue: str) -> str:
    return _credited(catalogue, *_tensor_credits(mechanism)) or agency_of(mechanism, catalogue)


@lru_cache(maxsize=1024)
def _credited(catalogue: str, agency: str, agency_uri: str, author: str, author_uri: str) -> str:
    agency = agency or agency_uri.rpartition("/")[2]
    if agency and not (agency == catalogue and catalogue in _RELAYS):
        return agency
    author = (author or author_uri.rpartition("/")[2]).partition(",")[0]
    is_relayed = (catalogue in _RELAYS or catalogue in _RELAYED_BY_IRIS) and "@" not in author
    if author and (is_relayed or _AGENCY_CODE.fullmatch(author)):
        return author[:64]
    return agency


@lru_cache(maxsize=256)  # an origin's id recurs in its magnitudes
def origin_id(public_id: str) -> str | None:
    return (short_id(public_id) if "=" in public_id else public_id[-200:]) or None
