"""What every reader yields: one source's record of one earthquake, as reported.

The fields of Origin, Magnitude, Moment and Mechanism are the columns of the tables with those names.
A new field goes at the end, with a default: readers give the first fields by position.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

UNKNOWN_AGENCY = "UNKNOWN"
TIME_PRECISIONS = ("year", "month", "day", "hour", "minute", "second")
TENSOR_ELEMENTS = ("mrr_nm", "mtt_nm", "mpp_nm", "mrt_nm", "mrp_nm", "mtp_nm")


class Origin(NamedTuple):
    line: int
    agency: str
    time: datetime  # with tzinfo UTC
    latitude: float | None
    longitude: float | None  # -180 to 180
    depth_km: float | None = None
    depth_fixed: bool = False
    depth_error_km: float | None = None
    pp_depth_km: float | None = None  # from depth phases; equals depth_km where that was fixed to it
    pp_depth_error_km: float | None = None
    is_centroid: bool = False
    is_preferred: bool = False  # true for exactly one origin of a report
    agency_origin_id: str | None = None
    time_error_s: float | None = None
    rms_s: float | None = None
    semi_major_km: float | None = None
    semi_minor_km: float | None = None
    ellipse_strike_deg: float | None = None
    n_phases: int | None = None
    n_stations: int | None = None
    gap_deg: float | None = None
    mode: str | None = None  # automatic, manual, ...: the file's own word
    time_precision: str = "second"  # one of TIME_PRECISIONS; `time` is the start of that year, month, ...
    is_rejected: bool = False  # by the source itself
    # Readers give False where the file says whether depths are fixed. For None, the checks infer it.
    depth_fixed_inferred: bool | None = None


class Magnitude(NamedTuple):
    line: int
    agency: str
    mag_type: str  # case as reported; empty where the file gives none
    value: float
    error: float | None = None
    n_stations: int | None = None
    agency_origin_id: str | None = None
    bound: str | None = None  # "<" or ">": only a limit, so it never votes
    is_preferred: bool = False  # the source marks it as the event's magnitude
    is_rejected: bool = False  # by the source itself, so it never votes


class Moment(NamedTuple):
    line: int
    agency: str
    m0_nm: float
    mrr_nm: float | None = None
    mtt_nm: float | None = None
    mpp_nm: float | None = None
    mrt_nm: float | None = None
    mrp_nm: float | None = None
    mtp_nm: float | None = None


class Mechanism(NamedTuple):
    """Nodal planes as reported, in the convention of Aki and Richards."""

    line: int
    agency: str
    strike_deg: float
    dip_deg: float
    rake_deg: float | None = None
    strike2_deg: float | None = None
    dip2_deg: float | None = None
    rake2_deg: float | None = None


class Identifier(NamedTuple):
    """An event id, which means something only together with whoever issued it."""

    issuer: str
    agency_event_id: str


@dataclass(slots=True)
class Report:
    line: int
    # Whose list of earthquakes this is: ISC, ISC-EHB, EHB, ISC-GEM, NEIC, GCMT, CENTENNIAL, JMA, NIED, ...
    catalogue: str
    # Which of that catalogue's products: a report replaces only an earlier one of the same product,
    # so that a one-line summary never displaces a full bulletin entry.
    product: str
    origins: list[Origin]  # at least one
    magnitudes: list[Magnitude] = field(default_factory=list)
    moments: list[Moment] = field(default_factory=list)
    identifiers: list[Identifier] = field(default_factory=list)  # the report's own id first
    place: str | None = None
    event_type: str | None = None  # in words; None where the file does not say or does not know
    is_earthquake: bool = True  # false where event_type names a blast, a collapse, a deleted event, ...
    updated: datetime | None = None  # when the agency last revised it, or made this solution
    is_provisional: bool = False  # a quick solution, which never replaces a final one
    is_withdrawn: bool = False  # its agency has deleted the event; the checks also tell it from event_type
    mechanisms: list[Mechanism] = field(default_factory=list)


class BadRecord(NamedTuple):
    """A record that cannot be read. It stops the file, or with --skip-bad is set aside."""

    line: int
    field: str
    value: str
    reason: str  # cause and remedy
    text: str  # the record as it stands in the file, cut to a sane length
