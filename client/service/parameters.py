"""The parameters of a query, as the standard names them. The WADL is made from the same model."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

Catalog = Literal["catalog", "deep_catalog", "mainshocks"]
_SHORT_NAMES = {
    "start": "starttime",
    "end": "endtime",
    "minlat": "minlatitude",
    "maxlat": "maxlatitude",
    "minlon": "minlongitude",
    "maxlon": "maxlongitude",
    "lat": "latitude",
    "lon": "longitude",
    "minmag": "minmagnitude",
    "maxmag": "maxmagnitude",
    "magtype": "magnitudetype",
}
_RANGES = (
    ("starttime", "endtime"),
    *((f"min{what}", f"max{what}") for what in ("latitude", "radius", "depth", "magnitude")),
)
_LARGEST_COUNT = 2**31


class RequestError(Exception):
    """A reply other than events: its HTTP status, and the cause in words."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(cause)
        self.status = status


def _utc(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError("write a time as 2010-02-27T06:34:11 or 2010-02-27") from None


def _catalog(text: str) -> str:
    return {"all": "catalog", "deep": "deep_catalog"}.get(text.lower(), text.lower())


Time = Annotated[datetime, BeforeValidator(_utc)]
Text = Annotated[str, Field(pattern=r"^[^\x00]+$", max_length=1000)]


class Query(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    starttime: Time | None = Field(None, description="At or after this time, UTC.")
    endtime: Time | None = Field(None, description="At or before this time, UTC.")
    minlatitude: float = Field(-90, ge=-90, le=90, description="The box's southern edge.")
    maxlatitude: float = Field(90, ge=-90, le=90, description="The box's northern edge.")
    minlongitude: float = Field(-180, ge=-360, le=360, description="The box's western edge.")
    maxlongitude: float = Field(
        180, ge=-360, le=360, description="The box's eastern edge. From 175 to -175 crosses the date line."
    )
    latitude: float = Field(0, ge=-90, le=90, description="The circle's centre.")
    longitude: float = Field(0, ge=-360, le=360, description="The circle's centre.")
    minradius: float = Field(0, ge=0, le=180, description="At least this many degrees from the centre.")
    maxradius: float = Field(180, ge=0, le=180, description="At most this many degrees from the centre.")
    mindepth: float | None = Field(None, description="At this depth in km, or deeper.")
    maxdepth: float | None = Field(None, description="At this depth in km, or shallower.")
    minmagnitude: float | None = Field(None, description="Of this magnitude or more.")
    maxmagnitude: float | None = Field(None, description="Of this magnitude or less.")
    magnitudetype: Text = Field(
        "Mw", description="What the magnitude limits apply to: our Mw, a reported type such as mb, or all."
    )
    eventtype: Text | None = Field(None, description="QuakeML event types, parted by commas.")
    includeallorigins: bool = Field(False, description="Add the origins that the agencies reported.")
    includeallmagnitudes: bool = Field(False, description="Add the magnitudes that the agencies reported.")
    includearrivals: bool = Field(False, description="Changes nothing: no arrivals are stored.")
    eventid: Text | None = Field(None, description="Our event id, or an agency's such as ISC:14721049.")
    limit: int | None = Field(None, ge=1, le=_LARGEST_COUNT, description="At most this many events.")
    offset: int = Field(1, ge=1, le=_LARGEST_COUNT, description="Begin at this event, counted from 1.")
    orderby: Literal["time", "time-asc", "magnitude", "magnitude-asc"] = Field(
        "time", description="The latest or the largest first; with -asc, last."
    )
    catalog: Annotated[Catalog, BeforeValidator(_catalog)] = Field(
        "catalog", description="Every event, the deep catalogue, or the main shocks."
    )
    contributor: Text | None = Field(None, description="Only events that this catalogue reported.")
    format: Literal["xml", "text"] = Field("xml", description="QuakeML, or a table parted by bars.")
    nodata: Annotated[Literal[204, 404], BeforeValidator(int)] = Field(
        204, description="The status of a reply without events."
    )

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        for low, high in _RANGES:
            ends = getattr(self, low), getattr(self, high)
            if None not in ends and ends[0] > ends[1]:
                raise ValueError(f"{low} lies beyond {high}")
        return self


def parse_query(pairs: Iterable[tuple[str, str]]) -> Query:
    given: dict[str, str] = {}
    for typed, value in pairs:
        name = _SHORT_NAMES.get(typed, typed)
        if name not in Query.model_fields:
            raise RequestError(400, f"This service has no parameter {typed!r}.")
        if name in given:
            raise RequestError(400, f"{name} is given twice.")
        given[name] = value
    try:
        return Query.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        where = "".join(f"{name}={given[str(name)]!r}: " for name in fault["loc"][:1])
        raise RequestError(400, f"{where}{fault['msg'].removeprefix('Value error, ')}.") from None


def described_parameters() -> list[dict[str, object]]:
    """Each parameter's name, XML Schema type, default, choices and meaning."""
    types = {"number": "double", "integer": "int", "date-time": "dateTime"}
    described = []
    for name, field in Query.model_json_schema()["properties"].items():
        value = field.get("anyOf", [field])[0]
        kind = value.get("format", value["type"])
        default = field["default"]
        described.append(
            {
                "name": name,
                "type": types.get(kind, kind),
                "default": str(default).lower() if isinstance(default, bool) else default,
                "choices": value.get("enum", []),
                "meaning": field["description"],
            }
        )
    return described
