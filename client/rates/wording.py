"""A zone's name and numbers as text, for the terminal, the plots and the report alike."""

from collections.abc import Sequence

from wadati.rates import Zone


def zone_name(zone: Zone, pooled: bool = False) -> str:
    region = zone["region"] or ("Whole selection" if pooled else "Outside the regions")
    return f"{region}, {zone['tectonic_class']}" if zone["tectonic_class"] else str(region)


def with_sigma(zone: Zone, key: str, digits: int) -> str:
    """An error never shows as zero.

    >>> with_sigma({"b": 0.684, "b_sigma": 0.004}, "b", 2)
    '0.68 ± 0.01'
    """
    if zone[key] is None:
        return ""
    return f"{zone[key]:.{digits}f} ± {max(zone[f'{key}_sigma'], 10**-digits):.{digits}f}"


def rate_text(zone: Zone) -> str:
    if zone["yearly_rate"] is None:
        return ""
    rate, low, high = (float(f"{zone[f'yearly_rate{end}']:.2g}") for end in ("", "_low", "_high"))
    return f"{rate:g} ({low:g}–{high:g})"


def remarks_of(zones: Sequence[Zone]) -> list[str]:
    """The distinct notes, to be printed once under a table."""
    return list(dict.fromkeys(text for zone in zones for text in zone["notes"]))


def remark_numbers(zone: Zone, remarks: Sequence[str]) -> str:
    return ", ".join(str(number) for number, text in enumerate(remarks, 1) if text in zone["notes"])
