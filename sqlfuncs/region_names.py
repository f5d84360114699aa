"""Finds a region by its name as people type it."""

import re

from wadati.sqlfuncs import spi


def own_name(wanted: str) -> str:
    known: list[str] = [row["name"] for row in spi.execute("SELECT name FROM wadati.regions ORDER BY name")]
    matches = [wanted] if wanted in known else [name for name in known if _plain(name) == _plain(wanted)]
    if len(matches) != 1:
        problem = "is more than one region like" if matches else "is no region"
        spi.refuse(f"There {problem} {wanted!r}.", hint=f"Known: {', '.join(known)}.", sqlstate="42704")
    return matches[0]


def _plain(name: str) -> str:
    """Few keyboards have the en dash of Tonga–Kermadec."""
    return re.sub(r"[\s_–—-]+", " ", name).strip().casefold()
