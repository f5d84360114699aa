"""The row that every format is written from."""

from datetime import UTC, datetime
from typing import NamedTuple

AGENCY = "WADATI"


class Event(NamedTuple):
    """The columns of an export, in order."""

    event_id: int
    agency_event_id: str | None
    time: datetime
    longitude: float | None
    latitude: float | None
    depth_km: float | None
    depth_source: str | None
    depth_fixed: bool | None
    mw: float | None
    mw_sigma: float | None
    mw_basis: str | None
    mw_direct: float | None
    mw_proxy: float | None
    mw_proxy_sigma: float | None
    n_proxies: int
    mw_note: str | None
    region: str | None
    place: str | None
    event_type: str | None
    is_earthquake: bool
    recipe: str
    tectonic_class: str | None
    time_precision: str
    depth_error_km: float | None
    depth_fixed_inferred: bool | None
    mw_source: str | None

    @property
    def has_epicentre(self) -> bool:
        return self.longitude is not None and self.latitude is not None

    @property
    def seconds(self) -> float:
        return round(self.time.second + self.time.microsecond / 1e6, 6)

    @property
    def iso_time(self) -> str:
        return iso_time(self.time)


def iso_time(time: datetime) -> str:
    """To the millisecond, unless the time is known more finely."""
    precision = "microseconds" if time.microsecond % 1000 else "milliseconds"
    return time.astimezone(UTC).replace(tzinfo=None).isoformat(timespec=precision) + "Z"
