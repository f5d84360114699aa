"""Finds every report whose event can change when some reports come, go or are ruled on.

Linking never reaches beyond such a neighbourhood, so linking it alone gives what linking the whole
database would, at a cost that does not depend on the database's size.
"""

from collections.abc import Iterable

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats, Ints, runs
from wadati.sqlfuncs.merging.linking import ID_SECONDS, REPEAT_KM, REPEAT_SECONDS, Decision, Pair, Report
from wadati.sqlfuncs.sphere import distance_km

QUERIES = spi.named_queries(__name__)
_SPOT = ("time", "latitude", "longitude")


class Windows:
    """The merge windows. A pair of reports falls under the window of the earlier one."""

    def __init__(self) -> None:
        rows = spi.arrays(QUERIES["windows"])
        # Before the first period, or without any, nothing is close enough.
        self._since = np.append(-np.inf, rows["since"])
        self._seconds, self._km = np.append(-1, rows["seconds"]), np.append(-1, rows["km"])

    def reach_seconds(self, times: Floats) -> float:
        """How far from these times a partner can be."""
        span = [times.min() - self._seconds.max(), times.max()]
        first, last = np.searchsorted(self._since, span, side="right")
        return float(max(self._seconds[first - 1 : last].max(), REPEAT_SECONDS))

    def measure(self, a: list[Floats], b: list[Floats]) -> tuple[spi.Array, ...]:
        """Between two sets of (time, latitude, longitude): seconds, km, in the window, in its time."""
        # Rounded, so that a pair exactly at a window's edge is inside it whichever report comes first.
        seconds = np.round(np.abs(a[0] - b[0]), 4)
        km = np.round(distance_km(a[1], a[2], b[1], b[2]), 6)
        period = np.searchsorted(self._since, np.minimum(a[0], b[0]), side="right") - 1
        in_time = seconds <= self._seconds[period]
        return seconds, km, in_time & (km <= self._km[period]), in_time


class Neighbourhood:
    def __init__(self, seeds: Ints) -> None:
        self.present_events: dict[int, int] = {}  # by report, for those that are in an event
        self.homes: dict[int, int] = {}
        self._windows = Windows()
        self._close: set[tuple[int, int]] = set()
        self._same_id: set[tuple[int, int]] = set()
        self._decisions = _decisions()
        self._ids: set[int] = set()
        found = [spi.arrays(QUERIES["reports"], *runs(seeds))]
        while len(found[-1]["report_id"]) and (tied := self._take_in(found[-1]) - self._ids):
            found.append(spi.arrays(QUERIES["reports"], *runs(np.fromiter(tied, np.int64))))
        order = np.argsort(np.concatenate([rows["report_id"] for rows in found]))
        # The columns of wadati.report, in the order of the ids.
        self.columns = {name: np.concatenate([rows[name] for rows in found])[order] for name in found[0]}

    def column(self, name: str, report_ids: Ints) -> spi.Array:
        return self.columns[name][np.searchsorted(self.columns["report_id"], report_ids)]

    def reports(self, report_ids: Ints) -> dict[int, Report]:
        rows = zip(*(self.column(field, report_ids).tolist() for field in Report._fields), strict=True)
        return dict(zip(report_ids.tolist(), map(Report._make, rows), strict=True))

    def issuers(self, report_id: int) -> set[str]:
        """Whose ids a report carries. Seldom needed, so asked for one by one."""
        return {row["issuer"] for row in spi.execute(QUERIES["issuers"], report_id)}

    def forget(self, report_ids: Ints) -> None:
        stays = ~np.isin(self.columns["report_id"], report_ids)
        self.columns = {name: values[stays] for name, values in self.columns.items()}
        self._ids.difference_update(report_ids.tolist())

    def decisions(self) -> list[Decision]:
        """Each decision, about those of its reports that are here."""
        return [
            Decision(number, kind, (self._here(first), self._here(second)))
            for number, kind, (first, second) in self._decisions
        ]

    def pairs(self) -> list[Pair]:
        keys = [key for key in self._close | self._same_id if self._ids.issuperset(key)]
        sides = np.array(keys, np.int64).reshape(-1, 2).T
        measures = self._windows.measure(*([self.column(name, side) for name in _SPOT] for side in sides))
        return [
            Pair(a, b, seconds, km, (a, b) in self._same_id, in_window, in_time)
            for (a, b), seconds, km, in_window, in_time in zip(
                keys, *(m.tolist() for m in measures), strict=True
            )
        ]

    def _here(self, report_ids: list[int]) -> list[int]:
        return [report_id for report_id in report_ids if report_id in self._ids]

    def _take_in(self, reports: dict[str, spi.Array]) -> set[int]:
        """Note these reports' events and pairs, and return the reports that are tied to them."""
        self._ids.update(reports["report_id"].tolist())
        id_runs = runs(reports["report_id"])

        member = spi.arrays(QUERIES["memberships"], *id_runs)
        members = member["report_id"].tolist()
        self.present_events.update(zip(members, member["event_id"].tolist(), strict=True))
        self.homes.update(zip(members, member["home_event_id"].tolist(), strict=True))
        mates = spi.arrays(QUERIES["event_mates"], *runs(member["event_id"]))["report_id"]

        close = spi.arrays(QUERIES["close_in_time"], *id_runs, self._windows.reach_seconds(reports["time"]))
        seconds, km, in_window, _ = self._windows.measure(
            *([close[f"{side}_{name}"] for name in _SPOT] for side in "ab")
        )
        is_close = np.where(close["same_product"], (seconds <= REPEAT_SECONDS) & ~(km > REPEAT_KM), in_window)
        self._close.update(_ordered(close["a"][is_close], close["b"][is_close]))
        same_id = spi.arrays(QUERIES["same_id"], *id_runs, ID_SECONDS)
        self._same_id.update(_ordered(same_id["a"], same_id["b"]))

        tied = {*mates.tolist(), *close["b"][is_close].tolist(), *same_id["b"].tolist()}
        for _, _, (first, second) in self._decisions:
            if not self._ids.isdisjoint(first + second):
                tied.update(first, second)
        return tied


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
