"""Whose catalogue a file is, and whose ids it carries."""

import re
from functools import lru_cache
from pathlib import PurePosixPath

from wadati.loader import input_limits
from wadati.loader.records import Identifier

_SUFFIXES = re.compile(r"(\.[A-Za-z][A-Za-z0-9]{0,6})+$")
_ISC_ID_IN_COMCAT = re.compile(r"iscgem(?:sup)?(\d+)")
NEW_ISC_ID = re.compile(r"6\d{8}")
IRIS_CATALOGUES = {"ISC": "ISC", "NEIC PDE": "NEIC", "GCMT": "GCMT"}
# ComCat's ids start with the contributing network's code.
COMCAT_ID = re.compile(
    r"(us|ak|at|av|ci|hv|ld|mb|nc|nm|nn|ok|pr|pt|se|tx|uu|uw|iscgem|official|gcmt|choy|cent|atlas)\w*\d\w*"
)
_PROGRAM = re.compile(
    r"sc(auto\w*|olv|mag|amp|anloc|event|rtdd|vsmag)\b|(auto|nonlin|nl|i)loc\b|locsat|hypo(71|dd|inverse|center|sat)"
    r"|seiscomp|earthworm|antelope|seisan|obspy|auto(matic)?$|manual$|analyst|operator|admin|sysop"
    r"|(survey|bulletin)-|\w+#",  # the shifts and desks of INGV
    re.IGNORECASE,
)
_LOGIN = re.compile(r"[a-z]{5,}\d*|[a-z]+\.[a-z]+|[A-Z](\. ?)?[A-Z][a-z]{4,}|[A-Z]\.[A-Z]\.?")
_LOWER_CASE_AGENCIES = {"official", "iscgem", "iscgemsup", "atlas", "duputel", "geofon", "koeri", "renass"}


@lru_cache(maxsize=4096)
def is_agency(author: str, may_be_login: bool = True) -> bool:
    """False for a program or a login, such as scautoloc@host, jsmith or J.Smith. Codes such as "us" pass."""
    if "@" in author or _PROGRAM.match(author):
        return False
    is_login = _LOGIN.fullmatch(author) and author not in _LOWER_CASE_AGENCIES
    return not (may_be_login and is_login)


def named_after(file_name: str) -> str:
    """A catalogue's name where only the file's is known: that name without its suffixes."""
    name = PurePosixPath(file_name).name
    return (_SUFFIXES.sub("", name) or name)[: input_limits.CODE_CHARACTERS]


def identifiers(issuer: str, event_ids: list[str]) -> list[Identifier]:
    """The ids, followed by the ISC ids that ComCat's ids for ISC-GEM events hold."""
    own = [Identifier(issuer, event_id) for event_id in event_ids]
    return own + [Identifier("ISC", isc[1]) for isc in map(_ISC_ID_IN_COMCAT.fullmatch, event_ids) if isc]


def relayed_by_iris(listed_in: str, contributor_ids: str) -> tuple[str, list[Identifier]]:
    """The catalogue that IRIS took an event from, and the event's ids there."""
    catalogue = IRIS_CATALOGUES.get(listed_in, "IRIS")
    form = {"ISC": r"\d+", "NEIC": COMCAT_ID.pattern, "GCMT": r"[A-Z]\d{6,12}[A-Z]"}.get(catalogue)
    known = [each for each in contributor_ids.split(",") if form and re.fullmatch(form, each)]
    return catalogue, identifiers(catalogue, known)


def isc_data_set(title: list[str]) -> str | None:
    """ISC serves these beside its Bulletin, in the same formats and under the same event ids."""
    named = [re.match(r"\W*(ISC-EHB|EHB|IASPEI) (Bulletin|Reference)", line) for line in title[-3:]]
    return next((match[1] for match in named if match), None)
