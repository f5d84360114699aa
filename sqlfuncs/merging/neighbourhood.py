"""Links some reports anew, with as few others as give what linking the whole database would.

The reports that came, went or were ruled on are linked together with the events around them. Where one of
those comes out differently from how it is stored, the events around it are taken in too, and so on. An event
that comes out the same shields all that lies behind it. So the cost depends on what changes, and neither on
the size of the database nor on how dense a swarm is.
"""

from collections import Counter
from itertools import count

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Ints, runs
from wadati.sqlfuncs.merging import stored
from wadati.sqlfuncs.merging.linking import Decision, Linkage, link
from wadati.sqlfuncs.merging.pairs import ID_SECONDS
from wadati.sqlfuncs.merging.reports import PERIOD_S
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM

QUERIES = spi.named_queries(__name__)
# A change that still spreads after this many rounds is followed in ever longer steps.
_SHORT_ROUNDS = 3


class Neighbourhood:
    """`linkage` has the events to store, but for reports that are all alone: most of a bulletin's are."""

    def __init__(self, seeds: Ints, leaving_source: int | None = None) -> None:
        self.reports = stored.StoredReports()
        self._windows, self._decisions = stored.windows(), stored.decisions()
        in_use = spi.execute(QUERIES["precisions"], list(PERIOD_S))
        self._periods = {row["name"]: PERIOD_S[row["name"]] for row in in_use}
        self._has_one_source = spi.value(QUERIES["has_one_source"])
        self._accompanied: set[int] = set()
        self._inside: set[int] = set()
        self._leaving: set[int] = set()

        frontier = self.reports.take_in(seeds)
        linkage = Linkage([], {}, {})
        for number in count():
            if not len(frontier):
                break
            self._inside.update(frontier.tolist())
            known = len(self._accompanied), len(self._leaving)
            self._look_around(frontier, 2 ** max(number - _SHORT_ROUNDS, 0))
            self._leaving.update(
                frontier[self.reports.column("source_id", frontier) == leaving_source].tolist()
            )
            if known != (len(self._accompanied), len(self._leaving)):
                linkage = self._link()
            frontier = self._changed_outside(linkage)
        self.leaving = _sorted(self._leaving)
        self.staying = _sorted(self._inside - self._leaving)
        self.linkage = linkage._replace(events=[each for each in linkage.events if each[0] in self._inside])

    def decisions(self) -> list[Decision]:
        """Each decision, about those of its reports that stay and are linked anew."""
        return self._decisions_about(self._inside - self._leaving)

    def _decisions_about(self, here: set[int]) -> list[Decision]:
        return [
            Decision(number, kind, ([r for r in first if r in here], [r for r in second if r in here]))
            for number, kind, (first, second) in self._decisions
        ]

    def _link(self) -> Linkage:
        here = self._accompanied - self._leaving
        reports, decisions = self.reports.as_objects(_sorted(here)), self._decisions_about(here)
        with spi.refusing_bad_values():
            return link(reports, self.reports.solutions, self._windows, decisions, spi.notice_cancel)

    def _changed_outside(self, linkage: Linkage) -> Ints:
        """The reports not yet inside whose event has an inside report, or is not as it is stored."""
        present, was_replaced_by = self.reports.present_events, self.reports.replaced_by
        sizes = Counter(present.values())
        changed: set[int] = set()
        for members in linkage.events:
            if self._inside.issuperset(members):
                continue
            event_id = present.get(members[0], 0)
            if sizes[event_id] != len(members) or any(
                each in self._inside
                or present.get(each) != event_id
                or was_replaced_by.get(each) != linkage.replaced_by.get(each)
                for each in members
            ):
                changed.update(members)
        return _sorted(changed - self._inside)

    def _look_around(self, frontier: Ints, stride: int) -> None:
        """Take in the events that these reports could be linked with."""
        id_reach = ID_SECONDS + max(self._periods.values(), default=0)
        found = [*spi.arrays(QUERIES["same_id"], *runs(frontier), id_reach).values()]
        if not self._has_one_source:
            found += self._close_in_time(frontier, stride)
        for _, _, (first, second) in self._decisions:
            if not self._inside.isdisjoint(first + second):
                found.append(np.array(first + second))
        report_ids = np.unique(np.concatenate(found))
        self._accompanied.update(report_ids.tolist(), self.reports.take_in(report_ids).tolist())

    def _close_in_time(self, frontier: Ints, stride: int) -> list[Ints]:
        """Those of `frontier` that have reports of other files near them, and those reports.

        It asks for stretches of time, as asking around each report would fetch a swarm many times over.
        """
        frontier = frontier[np.argsort(self.reports.column("time", frontier))]
        start, span_s, latitude, source = (
            self.reports.column(name, frontier) for name in ("time", "span_s", "latitude", "source_id")
        )
        seconds, km = self._windows.reach(np.append(start, start + span_s))
        seconds, degrees = stride * seconds + 1, np.degrees(km / EARTH_RADIUS_KM) + 0.001
        end = np.maximum.accumulate(start + span_s)
        opens = np.append(True, start[1:] > end[:-1] + 2 * seconds)

        def each_stretch(extreme: np.ufunc, values: spi.Array) -> spi.Array:
            return extreme.reduceat(values, np.flatnonzero(opens))

        lowest, highest = each_stretch(np.minimum, source), each_stretch(np.maximum, source)
        close = spi.arrays(
            QUERIES["close_in_time"],
            start[opens] - seconds,
            each_stretch(np.maximum, end) + seconds,
            np.nan_to_num(each_stretch(np.minimum, latitude) - degrees, nan=-90),
            np.nan_to_num(each_stretch(np.maximum, latitude) + degrees, nan=90),
            np.where(lowest == highest, lowest, -1),
            list(self._periods),
            list(self._periods.values()),
        )
        return [frontier[np.isin(np.cumsum(opens), close["stretch"])], close["report_id"]]


def _sorted(report_ids: set[int]) -> Ints:
    return np.sort(np.fromiter(report_ids, np.int64, len(report_ids)))
