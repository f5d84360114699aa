"""What Global CMT's records mean, in NDK or converted to QuakeML."""

from wadati.loader.records import Magnitude, Origin

AGENCY = "GCMT"


def reported_magnitudes(hypocentre: Origin, first: float | None, second: float | None) -> list[Magnitude]:
    """The two magnitudes that come with the hypocentre. They are nominally mb and MS, and 0.0 is none.

    From 2004 on the second often holds an Mw, and events found from surface waves (SWE) have a
    magnitude of their own in both places. Those are kept without a type.
    """
    source = hypocentre.agency
    agency = "PDE" if source.startswith("PDE") else source
    types = ("", "") if source.startswith("SWE") else ("mb", "MS" if hypocentre.time.year < 2004 else "")
    pairs = zip(types, (first, second), strict=True)
    return [Magnitude(hypocentre.line, agency, mag_type, value) for mag_type, value in pairs if value]
