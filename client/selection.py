"""Which events a command works on. The database decides what each limit means: see wadati.selection()."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time
from typing import Any, Self

from psycopg import sql

from wadati.box import Box
from wadati.connection import Connection
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.terminal import note


@dataclass(frozen=True)
class Selection:
    """The arguments of wadati.selection(). Every limit includes its end, and the default keeps all."""

    regions: tuple[str, ...] = ()
    box: Box | None = None
    start_time: datetime | None = None
    end_time: datetime | None = None
    min_depth_km: float | None = None
    max_depth_km: float | None = None
    min_mw: float | None = None
    max_mw: float | None = None
    classes: tuple[str, ...] = ()
    mainshocks_only: bool = False
    deep_only: bool = False

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """From a value of wadati.selection()."""
        readers: dict[str, Any] = {
            "regions": tuple,
            "classes": tuple,
            "box": Box._make,
            "start_time": _read_time,
            "end_time": _read_time,
        }
        return cls(**{key: readers[key](value) if key in readers else value for key, value in stored.items()})

    @classmethod
    def of_run(cls, parameters: Mapping[str, Any]) -> Self:
        """That of a stored completeness run."""
        own = {key: parameters[key] for key in ("deep_only", "mainshocks_only")}
        regions = [parameters["region"]] if parameters["region"] else []
        return cls.from_json(own | {"regions": regions} | (parameters.get("selection") or {}))

    @property
    def json(self) -> str:
        """What to pass for an SQL function's argument `selection`."""
        given = {key: value for key, value in vars(self).items() if value not in (None, ())}
        return json.dumps(given, default=datetime.isoformat)

    @property
    def is_narrowed(self) -> bool:
        """It is less than the whole of catalog, or of deep_catalog."""
        return self != Selection(deep_only=self.deep_only)

    def before_the_filter(self) -> Self:
        """Without the limits that need an Mw, to count the events that they leave out for want of one."""
        return replace(self, min_mw=None, max_mw=None, deep_only=False)

    def checked(self, connection: Connection) -> Self:
        """With each region's own name. Refuses an unknown one."""
        ((stored,),) = connection.execute("SELECT wadati._checked_selection(%s)", [self.json])
        return self.from_json(stored)

    def condition(self, connection: Connection) -> sql.SQL:
        """For a WHERE on the columns of catalog. It may hold a %, so give that query no parameters."""
        ((text,),) = connection.execute("SELECT wadati._selection_condition(%s)", [self.json])
        return sql.SQL(text)

    def describe(self) -> str:
        """
        >>> Selection(regions=("Japan",), min_mw=5, mainshocks_only=True, deep_only=True).describe()
        'deep main shocks in Japan, Mw from 5'
        """
        kinds = ["deep"] * self.deep_only + [" or ".join(self.classes)] * bool(self.classes)
        what = f"{' '.join(kinds) or 'all'} {'main shocks' if self.mainshocks_only else 'events'}"
        parts = [
            f"{what} in {' or '.join(self.regions)}" if self.regions else what,
            self.box and "longitude {0:g} to {2:g}, latitude {1:g} to {3:g}".format(*self.box),
            _span("{}", self.start_time, self.end_time),
            _span("depth {} km", self.min_depth_km, self.max_depth_km),
            _span("Mw {}", self.min_mw, self.max_mw),
        ]
        return ", ".join(filter(None, parts))

    def note_if_deep(self) -> None:
        """A command that leaves shallow events out says so."""
        if self.deep_only:
            note(
                f"Shallow events are left out: the deep catalogue has only earthquakes at {DEEP_KM} km or "
                "deeper, inside a region, with an Mw. Try --all."
            )


EVERY_EVENT = Selection()
DEEP_CATALOG = Selection(deep_only=True)


def _read_time(text: str) -> datetime | None:
    return None if text.endswith("infinity") else datetime.fromisoformat(text)


def _span(layout: str, low: float | datetime | None, high: float | datetime | None) -> str:
    ends = [f"{word} {_shown(end)}" for word, end in (("from", low), ("to", high)) if end is not None]
    return layout.format(" ".join(ends)) if ends else ""


def _shown(end: float | datetime) -> str:
    if not isinstance(end, datetime):
        return f"{float(end):g}"
    end = end.astimezone(UTC)
    return end.date().isoformat() + ("" if end.time() in (time.min, time.max) else f" {end:%H:%M:%S}")
