"""What kind of event a file says it is."""

import re
from functools import lru_cache

# The second letter of ISF's code; the first says whether it is suspected, known, felt or damaging.
_ISF_KINDS = {
    "e": "earthquake",
    "c": "meteorite",
    "h": "chemical explosion",
    "i": "induced or triggered event",
    "l": "landslide",
    "m": "mining explosion",
    "n": "nuclear explosion",
    "r": "rock burst",
    "x": "experimental explosion",
}
_CODES = {certainty + letter: kind for certainty in "skfd" for letter, kind in _ISF_KINDS.items()} | {
    "ls": "landslide",
    "eq": "earthquake",
    "qb": "quarry blast",
    "ex": "explosion",
    "nt": "nuclear explosion",
}
_NOT_KNOWN = {"", "uk", "u", "unknown", "not reported", "null", "none"}
# A word that is not listed counts as an earthquake: better to keep a blast than to lose an earthquake.
_NOT_EARTHQUAKE = re.compile(
    r"explo|blast|quarry|nuclear|collapse|burst|slide|avalanche|rock ?fall|meteor|sonic|acoustic|thunder"
    r"|crash|eruption|ice ?quake|atmospheric|anthropogenic|artificial|road cut|mining|noise|other event"
    r"|not existing|deleted|duplicate|false|fake"
    r"|esplosione|sprengung|carri[eè]re|voladura|patlatma|взрыв|非天然|爆破|爆炸|塌陷|発破"
)
_WITHDRAWN = re.compile(r"deleted|duplicate|not.existing|false|fake", re.IGNORECASE)


@lru_cache(maxsize=256)
def classify(word: str) -> tuple[str | None, bool]:
    """A report's `event_type` and `is_earthquake`. Codes become words; a word is kept as it is."""
    word = word.strip()
    if word.lower() in _NOT_KNOWN:
        return None, True
    word = _CODES.get(word.lower(), word)
    plain = word.lower().replace("_", " ")
    is_named_earthquake = "earthquake" in plain and not re.search(r"\b(not?|non|false)\b", plain)
    return word, is_named_earthquake or not (_NOT_EARTHQUAKE.search(plain) or "earthquake" in plain)


def means_withdrawn(event_type: str) -> bool:
    """Whether the type says that the agency no longer holds that there was such an event."""
    return _WITHDRAWN.search(event_type) is not None
