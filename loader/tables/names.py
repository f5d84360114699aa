"""What one column's header says, taken by itself."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from wadati.loader.tables import vocabulary


class Rank(IntEnum):
    """How surely a header names its field. Higher is surer."""

    UNNAMED = 0  # only the cells speak for it
    QUALIFIED = 1  # with words that we do not know, as in LatIns
    PLAIN = 2
    DEFAULT = 3  # marked as the list's own choice, as in LatDef
    GIVEN = 4  # by --column


class Column(NamedTuple):
    position: int
    header: str
    unit: str = ""  # what the header adds to the field's name, in lower case

    def __str__(self) -> str:
        number = str(self.position + 1)
        return f"column {number}" if self.header in ("", number) else f"'{self.header[:40]}'"


class Meaning(NamedTuple):
    field: str  # a key of vocabulary.NAMES, or one of the three below
    rank: Rank = Rank.PLAIN
    order: int = 0  # among the field's names
    unit: str = ""
    qualifier: str = ""  # the words that tell it from other columns of its field
    mag_type: str = ""
    agency: str = ""


SCALE, SCALE_ERROR, UNREAD = "scale", "scale_error", "unread"
TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")
FIELDS = tuple(vocabulary.NAMES)


@lru_cache(maxsize=4096)
def key(header: str) -> str:
    letters = unicodedata.normalize("NFKD", header[:200].casefold().replace("ı", "i"))
    return "".join(c for c in letters if c.isalnum())


def _keys(words: str) -> frozenset[str]:
    return frozenset(map(key, words.split()))


_FIELD_OF = {
    key(name): (field, order)
    for field, names in vocabulary.NAMES.items()
    for order, name in enumerate(names.split())
}
_DOUBTFUL, _DEFAULT, _PLAIN = map(_keys, (vocabulary.DOUBTFUL, vocabulary.DEFAULT, vocabulary.PLAIN))
_ERROR, _TYPE, _AUTHOR = map(_keys, (vocabulary.ERROR, vocabulary.TYPE, vocabulary.AUTHOR))
_REVISION, _CONVERTED = map(_keys, (vocabulary.REVISION, vocabulary.CONVERTED))
_OTHER, _UNREAD, _AGENCIES = map(_keys, (vocabulary.OTHER, vocabulary.UNREAD, vocabulary.AGENCIES))
_SCALES = {scale.lower(): scale for scale in vocabulary.SCALES.split()}
_KNOWN = {
    *_FIELD_OF,
    *_DEFAULT,
    *_PLAIN,
    *_ERROR,
    *_TYPE,
    *_AUTHOR,
    *_REVISION,
    *_OTHER,
    *_SCALES,
    *_AGENCIES,
}
# The fields that are looked for among the words of a longer header.
_HEADS = {"time", "date", "latitude", "longitude", "depth", "mag", "millisecond", *TIME_PARTS}
_COMPOUNDS = dict.fromkeys(("magtype", "magnitudetype", "mtype"), ("mag", "type"))
_UNSPACED = re.compile("[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff]")  # scripts that do not part their words
_UNSPACED_WORDS = re.compile(
    "|".join(
        sorted((word for word in _KNOWN if _UNSPACED.match(word) and len(word) > 1), key=len, reverse=True)
    )
)
_PREFIX = "(?:origin|event|epicent(?:er|re|ral)|hypocent(?:er|re|ral)|hypo|eq|preferred|jma|utc|gmt|local)?"
_SUFFIX = (
    "(?:in)?(?:km|m|meters|metres|mi|miles|ft|deg(?:rees)?[nesw]?|dd|[nesw]|wgs84|utc|gmt|ut|jst|local|iso"
    "|epoch|value|nm|dyne?cm)??"
)
# Short names gain false friends when decorated: "mn", "ids", "mine".
_DECORABLE = [
    name for name in _FIELD_OF if len(name) > 3 or re.fullmatch("lat|lon|dep|mag|m[0o]|m[rtp]{2}", name)
]
_DECORATED = re.compile(f"{_PREFIX}({'|'.join(sorted(_DECORABLE, key=len, reverse=True))})({_SUFFIX})")
_BRACKETED = re.compile(r"[(\[（]([^)\]）]*)[)\]）]?|[/,]\s*(km|m|км)\s*$", re.IGNORECASE)
_SCALE = re.compile(
    rf"(?P<before>{'|'.join(_ERROR)}|[ed](?=m))??(?P<first>{'|'.join(_AGENCIES)}|mt)?(?P<word>magnitude|mag)?"
    rf"(?P<scale>{'|'.join(_SCALES)})(?:magnitude|mag)?(?P<last>{'|'.join(_AGENCIES)})?"
    rf"(?P<after>{'|'.join(_ERROR)})?"
)
# LATDEF has no small letters.
_GLUED = re.compile(rf"(err?)?(lat|lon|dep|mag|{'|'.join(_SCALES)})(def|pref|ins)")
_GLUED_AFTER = re.compile(rf"(def|pref)(lat|lon|dep|mag|{'|'.join(_SCALES)})")
_TO_MW = re.compile(r"(m[lsbd])(?:2|to)mw|mw(?:from)?(m[lsbd])")  # ML2MW, Mw(mb)
_DATE_PATTERN = re.compile(r"(?:[ya]{2,4}mmm?dd|ddmmm?[ya]{2,4}|mmdd[ya]{2,4})(t?hhm[mi]s*)?(?:utc)?")
_CLOCK_PATTERN = re.compile(r"(?:hhm[mi]|hrm[mn])(?:s*|sec)(?:utc)?")


def bare_key(header: str) -> str:
    """The key of a header without its units."""
    return key(_BRACKETED.sub("", header))


def unit_of(header: str) -> str:
    return " ".join(match[1] or match[2] or "" for match in _BRACKETED.finditer(header)).lower().strip()


def field_named(name: str) -> str | None:
    """The field that a word means, by the field's own name or a usual header."""
    return name.lower() if name.lower() in FIELDS else _FIELD_OF.get(key(name), (None, 0))[0]


def is_near_miss(header: str) -> bool:
    """Whether it is a field's name with one letter more: "types", "mag_n". LatS and LonW are hemispheres."""
    name = bare_key(header)
    field = field_named(name[:-1])
    if field in ("latitude", "longitude"):
        return bool(re.search("[a-z]s$", header))
    letters = "s" if field_named(name) else "nesw"  # "magnitude" is no near miss of "magnitud"
    return field is not None and len(name) > 3 and name[-1] in letters and field_named(name) in (None, field)


def scale_named(name: str) -> str | None:
    """The magnitude type that the left side of --column means: mag:TYPE, or a well-known type."""
    word, colon, mag_type = name.partition(":")
    if colon:
        return mag_type if field_named(word) == "mag" else None
    return name if key(name) in _SCALES and not field_named(name) else None


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    """None where nothing in the header is known."""
    header = header[:200]
    name, unit = bare_key(header), unit_of(header)
    if scale := _SCALE.fullmatch(key(header)):
        agency = scale["last"] or (scale["first"] if scale["first"] != "mt" else None) or ""
        field = SCALE_ERROR if scale["before"] or scale["after"] else SCALE
        return Meaning(field, mag_type=_spelled(scale["scale"], header), agency=agency.upper())
    if (converted := _TO_MW.fullmatch(key(header))) and "/" not in header:
        return Meaning(SCALE, Rank.QUALIFIED, qualifier=converted[1] or converted[2], mag_type="Mw_proxy")
    if key(header) in _FIELD_OF and _FIELD_OF[key(header)][0].endswith(("_minutes", "_seconds")):
        name = key(header)  # Lat (min)
    is_about_more = {*_words(unit)} & {*_ERROR, *_SCALES, *vocabulary.SCALE_WORDS, *_DEFAULT}
    if (
        name in _FIELD_OF
        and not (is_about_more and _FIELD_OF[name][0] in ("mag", "depth"))
        and not (_ERROR & {*_words(unit)})
    ):
        field, order = _FIELD_OF[name]
        return Meaning(field, Rank.QUALIFIED if name in _DOUBTFUL else Rank.PLAIN, order, unit)
    if misspelt := re.fullmatch("(lat|lon)[a-z]{1,3}tu[dt]e?", name):
        return Meaning(_FIELD_OF[misspelt[1]][0], unit=unit)
    if name in _UNREAD:
        return Meaning(UNREAD)
    if pattern := _DATE_PATTERN.fullmatch(name):
        return Meaning("time" if pattern[1] else "date", unit=unit)
    if _CLOCK_PATTERN.fullmatch(name):
        return Meaning("time", unit=unit)
    by_words = _from_words(header, unit)
    decorated = _DECORATED.fullmatch(name)
    # LatM is no latitude in metres.
    if decorated and not (by_words and (is_about_more or re.fullmatch("l.*m", name) or by_words.mag_type)):
        field, order = _FIELD_OF[decorated[1]]
        rank = Rank.DEFAULT if name.startswith(("origin", "preferred")) and field in _HEADS else Rank.PLAIN
        return Meaning(field, rank, order, f"{decorated[2]} {unit}".strip())
    return by_words


def _spelled(scale: str, header: str) -> str:
    return "mB" if scale == "mb" and "mB" in header else _SCALES[scale]


def _words(text: str) -> list[str]:
    words = []
    for run in re.findall(r"[^\s_\-.,;:/()\[\]（）#*°º'\"]+", text):
        if key(run) in _KNOWN:
            words.append(key(run))
        elif glued := _GLUED.fullmatch(key(run)) or _GLUED_AFTER.fullmatch(key(run)):
            words += filter(None, glued.groups())
        elif _UNSPACED.search(key(run)):
            words += _UNSPACED_WORDS.findall(key(run)) or [key(run)]
        else:
            parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\D)(?=\d)", " ", run)
            words += filter(None, map(key, parted.split()))
    return words


def _from_words(header: str, unit: str) -> Meaning | None:
    """The meaning of a header such as "Tipo Magnitud", "ErMwDef" or "Depth of hypocenter"."""
    words = _words(_BRACKETED.sub(" ", header))
    words = [part for word in words for part in _COMPOUNDS.get(word, (word,))]
    scale_words = {*_SCALES, *vocabulary.SCALE_WORDS}
    words += [
        word for word in _words(unit) if word in scale_words or word in {*_ERROR, *_DEFAULT, *_CONVERTED}
    ]
    heads = {
        word: field
        for index, word in enumerate(words)
        if (field := _FIELD_OF.get(word, ("", 0))[0]) in _HEADS
        and word not in _PLAIN - {"m"}
        and (word not in _DOUBTFUL or (word == "m" and index == 0))
    }
    fields = set(heads.values())
    scale = next((word for word in words if word in _SCALES or (word in scale_words and "mag" in fields)), "")
    if scale and fields <= {"mag"}:
        fields = {SCALE}
    elif scale == "ms" and fields == {"time"}:  # a count since 1970, or the second's decimals
        return Meaning("millisecond", Rank.QUALIFIED)
    else:
        scale = ""
    fields = {"time"} if fields == {"date", "time"} else fields
    rest = [word for word in words if word not in heads and word != scale]
    if len(fields) != 1:
        if fields or {*words} & {*_OTHER, *_ERROR}:
            return Meaning(UNREAD)
        if {*words} & _TYPE and re.search("even|sismo|quake", key(header)):
            return Meaning("event_type")
        is_place = words and field_named(words[0]) == "place" and _narrowed("place", {*words}) == "place"
        return Meaning("place", Rank.QUALIFIED) if is_place else None
    field = _narrowed(fields.pop(), set(rest))
    agency = _agency_in(header, rest + _words(unit)) if scale else ""
    is_metres = field == "depth" or "m" not in rest
    known = {*_PLAIN, *_DEFAULT, *_ERROR, *_TYPE, *_AUTHOR, agency} - (set() if is_metres else {"m"})
    qualifier = "".join(word for word in rest if word not in known)
    rank = Rank.QUALIFIED if qualifier else Rank.DEFAULT if {*rest} & _DEFAULT else Rank.PLAIN
    mag_type = vocabulary.SCALE_WORDS.get(scale) or (scale and _spelled(scale, header))
    if mag_type == "Mw" and {*rest} & _CONVERTED:
        mag_type = "Mw_proxy"
    units = [
        word
        for word in rest
        if re.fullmatch(r"k?m|met(er|re)s|mi(les)?|ft|feet|[sw]|south|west|sur|oeste", word)
    ]
    return Meaning(field, rank, 99, " ".join([*units, unit]).strip(), qualifier, mag_type, agency.upper())


def _agency_in(header: str, words: list[str]) -> str:
    """A well-known agency, or any code in capitals after a scale that is not: "ML (TIF)", "mb_NNC"."""
    code = re.search(r"[(\[]([A-Z]{3,10})[)\]]|[a-z][_ ]([A-Z]{3,10})$", header)
    other = (code[1] or code[2]).lower() if code else ""
    return next((word for word in words if word in _AGENCIES), "" if other in _KNOWN | _CONVERTED else other)


def _narrowed(field: str, rest: set[str]) -> str:
    """The field that a header means once its other words are heard: a depth's error is not a depth."""
    if rest & _OTHER:
        return UNREAD
    if rest & _ERROR:
        errors = {"depth": "depth_error", "mag": "mag_error", "time": "time_error", SCALE: SCALE_ERROR}
        return errors.get(field, UNREAD)
    if rest & _TYPE:
        return {"mag": "mag_type", "depth": "depth_fixed"}.get(field, UNREAD)
    if rest & _AUTHOR:
        return "mag_agency" if field == "mag" else UNREAD
    if rest & _REVISION:
        return "updated" if field in ("time", "date") else UNREAD
    if "centroid" in rest:
        return f"centroid_{field}" if f"centroid_{field}" in FIELDS else UNREAD
    return field
