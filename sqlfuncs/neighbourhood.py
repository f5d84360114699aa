"""Finds every report whose event can change when some reports come, go or are ruled on.

Linking never reaches beyond such a neighbourhood, so linking it alone gives what linking the whole
database would, at a cost that does not depend on the database's size.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.grouping import Ints, runs
from wadati.sqlfuncs.linking import ID_SECONDS, REPEAT_KM, REPEAT_SECONDS, Decision, Pair, Report
from wadati.sqlfuncs.relations import Floats
from wadati.sqlfuncs.sphere import distance_km

QUERIES = spi.named_queries("neighbourhood")


class Description(NamedTuple):
    place: str | None
    event_type: str | None
    is_earthquake: bool


class Windows:
    """The merge windows. A pair of reports falls under the window of the earlier one."""

    def __init__(self) -> None:
        rows = spi.arrays(QUERIES["windows"])
        # Before the first period, or without any, nothing is close enough.
        self._since = np.append(-np.inf, rows["since"])
        self._seconds, self._km = np.append(-1, rows["seconds"]), np.append(-1, rows["km"])

    def limits(self, time: Floats) -> tuple[Floats, Floats]:
        period = np.searchsorted(self._since, time, side="right") - 1
        return self._seconds[period], self._km[period]

    def reach_seconds(self, times: Floats) -> float:
        """How far from these times a partner can be."""
        first, last = np.searchsorted(
            self._since, [times.min() - self._seconds.max(), times.max()], side="right"
        )
        return float(max(self._seconds[first - 1 : last].max(), REPEAT_SECONDS))


class Neighbourhood:
    def __init__(self, seeds: Ints) -> None:
        self.reports: dict[int, Report] = {}
        self.descriptions: dict[int, Description] = {}
        self.present_events: dict[int, int] = {}  # by report, for those that are in an event
        self.homes: dict[int, int] = {}
        self._windows = Windows()
        self._close: set[tuple[int, int]] = set()
        self._same_id: set[tuple[int, int]] = set()
        self._decisions = _decisions()
        frontier = set(seeds.tolist())
        while frontier:
            frontier = self._add(np.fromiter(frontier, np.int64)).difference(self.reports)

    def forget(self, report_ids: Iterable[int]) -> None:
        for report_id in report_ids:
            del self.reports[report_id]

    def decisions(self) -> list[Decision]:
        return [
            decision._replace(sides=tuple([r for r in side if r in self.reports] for side in decision.sides))  # type: ignore[arg-type]
            for decision in self._decisions
        ]

    def pairs(self) -> list[Pair]:
        keys = [(a, b) for a, b in self._close | self._same_id if a in self.reports and b in self.reports]
        if not keys:
            return []
        spots = [
            (report.time, report.latitude, report.longitude)
            for key in keys
            for report in map(self.reports.__getitem__, key)
        ]
        a, b = np.array(spots).reshape(-1, 2, 3).transpose(1, 2, 0)
        seconds, km, in_time_window, in_window = self._measure(*a, *b)
        shares_id = (key in self._same_id for key in keys)
        columns = zip(
            keys,
            seconds.tolist(),
            km.tolist(),
            shares_id,
            in_window.tolist(),
            in_time_window.tolist(),
            strict=True,
        )
        return [Pair(*key, *rest) for key, *rest in columns]

    def _add(self, report_ids: Ints) -> set[int]:
        """Take these reports in, and return those that are tied to them."""
        id_runs = runs(report_ids)
        rows = spi.arrays(QUERIES["reports"], *id_runs)
        ids = rows["report_id"].tolist()
        if not ids:
            return set()
        for kind, target in ((Report, self.reports), (Description, self.descriptions)):
            records = map(kind._make, zip(*(rows[field].tolist() for field in kind._fields), strict=True))
            target.update(zip(ids, records, strict=True))  # type: ignore[arg-type]

        member = spi.arrays(QUERIES["memberships"], *id_runs)
        self.present_events.update(
            zip(member["report_id"].tolist(), member["event_id"].tolist(), strict=True)
        )
        self.homes.update(zip(member["report_id"].tolist(), member["home_event_id"].tolist(), strict=True))
        tied = set(spi.arrays(QUERIES["event_mates"], *runs(member["event_id"]))["report_id"].tolist())

        close = spi.arrays(QUERIES["close_in_time"], *id_runs, self._windows.reach_seconds(rows["time"]))
        spots = (close[f"{side}_{name}"] for side in "ab" for name in ("time", "latitude", "longitude"))
        seconds, km, _, in_window = self._measure(*spots)
        is_close = np.where(close["same_product"], (seconds <= REPEAT_SECONDS) & ~(km > REPEAT_KM), in_window)
        same_id = spi.arrays(QUERIES["same_id"], *id_runs, ID_SECONDS)
        self._close.update(_ordered(close["a"][is_close], close["b"][is_close]))
        self._same_id.update(_ordered(same_id["a"], same_id["b"]))
        tied.update(close["b"][is_close].tolist(), same_id["b"].tolist())

        for decision in self._decisions:
            about = [*decision.sides[0], *decision.sides[1]]
            if any(report_id in self.reports for report_id in about):
                tied.update(about)
        return tied

    def _measure(self, *spots: Floats) -> tuple[spi.Array, ...]:
        """Between two sets of (time, latitude, longitude): seconds, km, in the time window, in both."""
        a_time, a_latitude, a_longitude, b_time, b_latitude, b_longitude = spots
        # Rounded, so that a pair exactly at a window's edge is inside it whichever report comes first.
        seconds = np.round(np.abs(a_time - b_time), 4)
        km = np.round(distance_km(a_latitude, a_longitude, b_latitude, b_longitude), 6)
        most_seconds, most_km = self._windows.limits(np.minimum(a_time, b_time))
        return seconds, km, seconds <= most_seconds, (seconds <= most_seconds) & (km <= most_km)


def _ordered(a: Ints, b: Ints) -> Iterable[tuple[int, int]]:
    return zip(np.minimum(a, b).tolist(), np.maximum(a, b).tolist(), strict=True)


def _decisions() -> list[Decision]:
    decisions: dict[int, Decision] = {}
    for row in spi.execute(QUERIES["decisions"]):
        decision = decisions.setdefault(
            row["decision_id"], Decision(row["decision_id"], row["kind"], ([], []))
        )
        decision.sides[row["side"] - 1].append(row["report_id"])
    return list(decisions.values())
