"""Which reports are one earthquake.

The answer depends on the reports' content and on the operator's decisions. Links are made best first, and
each is allowed or refused by the two groups that it would join, whatever else there is. So linking the
reports of some events alone gives those same events again; neighbourhood.py depends on that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Ints
from wadati.sqlfuncs.merging.evidence import Solutions
from wadati.sqlfuncs.merging.pairs import PairFinder, Pairs, Windows, one_by_one
from wadati.sqlfuncs.merging.reports import PERIOD_S, TABLE, Report, precedence
from wadati.sqlfuncs.merging.versions import VersionRules, follow, histories

# A user's window speaks of time and distance. It does not join reports whose sizes differ by this much.
SIZES_CONFLICT = 2.0
# Two products of one catalogue print the same origin within this rounding.
_ROUNDING_SECONDS, _ROUNDING_DEGREES = 0.1, 0.01


class Decision(NamedTuple):
    decision_id: int
    kind: str
    sides: tuple[list[int], list[int]]


class Link(NamedTuple):
    partner: int
    kind: str  # decision, id or proximity
    log_odds: float = np.nan


class Linkage(NamedTuple):
    """Everything is by report id."""

    events: list[list[int]]  # each one's reports: the current ones by precedence, then the replaced ones
    replaced_by: dict[int, int]
    links: dict[int, Link]  # they lead from each current report to its event's first one


def link(
    reports: Sequence[Report],
    solutions_of: Callable[[Ints], Solutions],
    windows: Windows,
    decisions: Sequence[Decision] = (),
    pause: Callable[[], None] = lambda: None,
) -> Linkage:
    """Replace revised reports, then join: by decision, by shared id, and by the evidence, best odds first."""
    if not reports:
        return Linkage([], {}, {})
    history_of = {history[-1].report_id: history for history in histories(reports)}
    replaced_by = {
        old.report_id: new.report_id for each in history_of.values() for old, new in pairwise(each)
    }
    # From here on a report goes by its place in this list, which also breaks ties.
    listed = sorted((report for report in reports if report.report_id not in replaced_by), key=precedence)
    ids = [report.report_id for report in listed]
    pasts = [history_of.get(report.report_id, [report]) for report in listed]
    place_of = {old.report_id: place for place, past in enumerate(pasts) for old in past}

    finder, rules = (
        PairFinder(listed, solutions_of(np.array(ids)), windows, pause),
        VersionRules(listed, pause),
    )
    same_id, unnamed, likely = finder.sharing_an_id(), [], []
    for block in finder.close_in_time():
        unnamed.append(block.take(rules.without_shared_id(block)))
        likely.append(block.take(_may_be_one(block) & ~rules.of_one_list(block)))
    replaced = rules.replaced(
        same_id, Pairs.joined(unnamed), [{one.source_id for one in past} for past in pasts]
    )
    current = [follow(replaced, place) for place in range(len(listed))]

    rows_of_one = rules.rows_of_one_event(same_id)
    by_id = same_id.take(rows_of_one | ~rules.of_one_list(same_id))
    named_alike = [(current[a], current[b]) for a, b in by_id.closest_first(pause)]
    events = _Events(listed, named_alike, same_id.take(rows_of_one).closest_first(pause))
    for decision in sorted(decisions, reverse=True):
        events.obey(decision.kind, *([current[place_of[each]] for each in side] for side in decision.sides))
    for a, b in named_alike:
        events.join(a, b, "id")
    # A report that its agency has withdrawn must not take another catalogue's earthquake with it.
    counts = np.array([place not in replaced and not one.is_withdrawn for place, one in enumerate(listed)])
    near = Pairs.joined([block.take(counts[block.a] & counts[block.b]) for block in likely])
    order = np.lexsort((near.b, near.a, -near.log_odds))
    for a, b, log_odds in one_by_one(pause, near.a[order], near.b[order], near.log_odds[order]):
        events.join(a, b, "proximity", log_odds)

    replaced_by.update((ids[old], ids[new]) for old, new in replaced.items())
    grouped: dict[int, list[int]] = defaultdict(list)
    for report_id in [*(each for each in ids if each not in replaced_by), *sorted(replaced_by)]:
        grouped[events.root(current[place_of[report_id]])].append(report_id)
    links = {ids[place]: link._replace(partner=ids[link.partner]) for place, link in events.links().items()}
    return Linkage(list(grouped.values()), replaced_by, links)


def _may_be_one(pairs: Pairs) -> Flags:
    vouched_for = pairs.window_is_set & (pairs.span_s <= PERIOD_S["minute"])
    vouched_for &= ~(pairs.size_gap >= SIZES_CONFLICT)
    return pairs.in_window & ((pairs.log_odds > 0) | vouched_for)


class _Events:
    """Disjoint sets of current reports, which refuse a join that would put two earthquakes into one."""

    def __init__(
        self,
        reports: Sequence[Report],
        same_id: Iterable[tuple[int, int]],
        rows_of_one: Iterable[tuple[int, ...]],
    ) -> None:
        self._reports = reports
        self._rows_of_one = set(map(frozenset, rows_of_one))
        self._same_id = set(map(frozenset, same_id))
        self._apart: set[frozenset[int]] = set()
        self._members = [[place] for place in range(len(reports))]
        self._made: dict[int, list[Link]] = defaultdict(list)

    def root(self, place: int) -> int:
        return self._members[place][0]

    def obey(self, kind: str, first: Sequence[int], second: Sequence[int]) -> None:
        if kind == "split":
            self._apart.update(frozenset((a, b)) for a in first for b in second)
        elif kind == "merge":
            for a, b in combinations(sorted({*first, *second}), 2):
                self.join(a, b, "decision")

    def join(self, a: int, b: int, kind: str, log_odds: float = np.nan) -> None:
        ours, theirs = self._members[a], self._members[b]
        if ours is theirs:
            return
        for one in ours:
            for other in theirs:
                if self._apart and frozenset((one, other)) in self._apart:
                    return
                if kind != "decision" and self._listed_as_distinct(one, other):
                    return
        ours += theirs
        for place in theirs:
            self._members[place] = ours
        self._made[a].append(Link(b, kind, log_odds))
        self._made[b].append(Link(a, kind, log_odds))

    def links(self) -> Mapping[int, Link]:
        """The link on each report's way to its event's leading report, and that one's first link."""
        found: dict[int, Link] = {}
        for leader in sorted(self._made):
            if leader not in found:
                found[leader] = self._made[leader][0]
                reached = [leader]
                for place in reached:
                    for link in self._made[place]:
                        if link.partner not in found:
                            found[link.partner] = link._replace(partner=place)
                            reached.append(link.partner)
        return found

    def _listed_as_distinct(self, one: int, other: int) -> bool:
        a, b = self._reports[one], self._reports[other]
        if a.catalogue != b.catalogue:
            # One file is one list, whoever contributed its rows.
            return a.source_id == b.source_id and frozenset((one, other)) not in self._same_id
        if a.product == b.product:
            return not self._rows_of_one or frozenset((one, other)) not in self._rows_of_one
        if TABLE in (a.product, b.product) or frozenset((one, other)) in self._same_id or _same_origin(a, b):
            return False
        # Different ids tell events apart only if one body issued both. A data centre relays under its own.
        other_network = a.network and b.network and a.network != b.network
        return not other_network and not {issuer for issuer, _ in a.ids}.isdisjoint(dict(b.ids))


def _same_origin(a: Report, b: Report) -> bool:
    gaps = abs(a.latitude - b.latitude), abs(a.longitude - b.longitude)
    same_time = abs(a.time - b.time) < _ROUNDING_SECONDS and max(a.span_s, b.span_s) <= PERIOD_S["minute"]
    return same_time and all(gap < _ROUNDING_DEGREES for gap in gaps)
