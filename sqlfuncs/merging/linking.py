"""Which reports are one earthquake.

The answer depends on the reports' content and on the operator's decisions. The order of loading counts
only for which version of a revised report is the later one.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

# An id links reports only this close in time: lists reuse row numbers and placeholders as ids.
ID_SECONDS = 3600.0
# Two records of one product that are this close are the same earthquake listed again.
REPEAT_SECONDS, REPEAT_KM = 5.0, 50.0
# A mislocation trades against origin time at about the speed of a P wave.
KM_PER_SECOND = 8.0
# The product whose ids may be anybody's.
TABLE = "table"
# Two products of one catalogue print the same origin within this rounding.
_ROUNDING_SECONDS, _ROUNDING_DEGREES = 0.1, 0.01
_WITHDRAWN = re.compile(r"deleted|duplicate|not.existing|false|fake", re.IGNORECASE)

_LEADING_CATALOGUES = {name: rank for rank, name in enumerate(("ISC", "ISC-EHB", "EHB", "ISC-GEM", "NEIC"))}
_BULLETINS = ("isf", "ndk")
_FULLEST_PRODUCTS = {name: rank for rank, name in enumerate((*_BULLETINS, "quakeml", "comcat", "isc-csv"))}


class Report(NamedTuple):
    report_id: int
    source_id: int
    line: int
    catalogue: str
    product: str
    agency_event_id: str | None
    time: float
    latitude: float  # NaN where it has no position
    longitude: float
    updated: float  # NaN where the agency gives none
    event_type: str | None
    is_earthquake: bool

    @property
    def is_withdrawn(self) -> bool:
        return not self.is_earthquake and _WITHDRAWN.search(self.event_type or "") is not None


class Pair(NamedTuple):
    """Two reports that share an id, or lie within the merge window, or both."""

    a: int
    b: int
    seconds: float
    km: float  # NaN where one has no position
    shares_id: bool
    in_window: bool
    in_time_window: bool


class Decision(NamedTuple):
    decision_id: int
    kind: str
    sides: tuple[list[int], list[int]]


class Linkage(NamedTuple):
    events: list[list[int]]  # each one's reports: the current ones by precedence, then the replaced ones
    replaced_by: dict[int, int]
    linked_by: dict[int, str]


def precedence(report: Report) -> tuple[object, ...]:
    """Sorts the most authoritative, newest and fullest report first, and is the same in any load order."""
    return (
        _LEADING_CATALOGUES.get(report.catalogue, 9),
        report.product == TABLE,
        report.catalogue,
        report.product not in _BULLETINS,
        math.inf if math.isnan(report.updated) else -report.updated,
        _FULLEST_PRODUCTS.get(report.product, 9),
        report.product,
        report.time,
        report.agency_event_id or "",
        *(-999.0 if math.isnan(angle) else angle for angle in (report.latitude, report.longitude)),
        -report.line,
    )


def link(
    reports: Mapping[int, Report],
    pairs: Iterable[Pair],
    decisions: Sequence[Decision],
    issuers: Callable[[int], set[str]],
) -> Linkage:
    """Replace revised reports, then join: by decision, by shared id, and by proximity, best match first.

    `issuers` tells whose ids a report carries.
    """
    ranked = sorted(pairs, key=lambda pair: _badness(pair, reports))
    replaced_by = _find_replaced(reports, ranked)

    def current(report_id: int) -> int:
        while report_id in replaced_by:
            report_id = replaced_by[report_id]
        return report_id

    same_id = [(current(pair.a), current(pair.b)) for pair in ranked if pair.shares_id]
    rows_of_one = [(pair.a, pair.b) for pair in ranked if _are_rows_of_one_event(pair, reports)]
    events = _Events(reports, same_id, rows_of_one, issuers)
    for decision in sorted(decisions, reverse=True):
        first, second = ([current(report_id) for report_id in side] for side in decision.sides)
        if decision.kind == "split":
            events.keep_apart(first, second)
        elif decision.kind == "merge":
            events.join_all(sorted({*first, *second}, key=lambda report_id: precedence(reports[report_id])))
    for a, b in same_id:
        events.join(a, b, "id")
    # A report that its agency has withdrawn must not take another catalogue's earthquake with it.
    void = {*replaced_by, *(report_id for report_id, report in reports.items() if report.is_withdrawn)}
    for pair in ranked:
        if pair.in_window and pair.a not in void and pair.b not in void:
            events.join(pair.a, pair.b, "proximity")

    grouped: dict[int, list[int]] = defaultdict(list)
    for report_id in reports:
        grouped[events.root(current(report_id))].append(report_id)
    for members in grouped.values():
        if len(members) > 1:
            members.sort(key=lambda report_id: (report_id in replaced_by, precedence(reports[report_id])))
    return Linkage(list(grouped.values()), replaced_by, events.linked_by)


def _badness(pair: Pair, reports: Mapping[int, Report]) -> tuple[object, ...]:
    distance = math.hypot(pair.seconds, 0 if math.isnan(pair.km) else pair.km / KM_PER_SECOND)
    return round(distance, 6), sorted((precedence(reports[pair.a]), precedence(reports[pair.b])))


def _same_product(a: Report, b: Report) -> bool:
    return a.catalogue == b.catalogue and a.product == b.product


def _repeats(pair: Pair) -> bool:
    return pair.seconds <= REPEAT_SECONDS and not pair.km > REPEAT_KM


def _are_rows_of_one_event(pair: Pair, reports: Mapping[int, Report]) -> bool:
    """A general table may give each agency or magnitude of an earthquake a row of its own."""
    if not pair.shares_id:
        return False
    a, b = reports[pair.a], reports[pair.b]
    is_revision = abs(a.updated - b.updated) > 0
    return a.product == TABLE and a.source_id == b.source_id and _repeats(pair) and not is_revision


def _same_origin(a: Report, b: Report) -> bool:
    gaps = abs(a.latitude - b.latitude), abs(a.longitude - b.longitude)
    return abs(a.time - b.time) < _ROUNDING_SECONDS and all(gap < _ROUNDING_DEGREES for gap in gaps)


def _find_replaced(reports: Mapping[int, Report], ranked: Sequence[Pair]) -> dict[int, int]:
    versions: dict[int, list[int]] = defaultdict(list)
    for a, b in _version_pairs(reports, ranked):
        versions[a].append(b)
        versions[b].append(a)
    replaced_by: dict[int, int] = {}
    seen: set[int] = set()
    for start in versions:
        if start in seen:
            continue
        family = [start]
        seen.add(start)
        for member in family:
            family += (fresh := [other for other in versions[member] if other not in seen])
            seen.update(fresh)
        # Update times decide only where every version has one; mixed with load order they could form a loop.
        dated = not any(math.isnan(reports[member].updated) for member in family)
        # A reread can add reports to an old source, so their own ids do not tell the order of loading.
        age = {
            one.report_id: (one.updated if dated else 0, one.source_id, one.line, one.report_id)
            for one in map(reports.__getitem__, family)
        }
        # Only a direct partner replaces a report: an agency may split one event into two.
        for member in family:
            newest = max(versions[member], key=age.__getitem__)
            if age[newest] > age[member]:
                replaced_by[member] = newest
    return replaced_by


def _version_pairs(reports: Mapping[int, Report], ranked: Sequence[Pair]) -> Iterable[tuple[int, int]]:
    """The pairs in which one report is a version of the other."""
    partnered: set[tuple[int, int]] = set()  # a report, and a source in which it has a version
    for pair in sorted(ranked, key=lambda pair: not pair.shares_id):
        a, b = reports[pair.a], reports[pair.b]
        if not _same_product(a, b) or _are_rows_of_one_event(pair, reports):
            continue
        repeats = _repeats(pair)
        sides = {(a.report_id, b.source_id), (b.report_id, a.source_id)}
        if a.source_id == b.source_id:
            same_own_id = pair.shares_id and a.agency_event_id == b.agency_event_id
            is_version = same_own_id and (repeats or abs(a.updated - b.updated) > 0)
        elif pair.shares_id and (a.product != TABLE or repeats):
            is_version = True
        elif pair.shares_id:
            is_version = pair.in_time_window and not sides & partnered
        else:
            nameless = a.agency_event_id is None or b.agency_event_id is None
            renumbered = a.product == TABLE and pair.seconds == 0 and pair.km == 0
            is_version = ((nameless and repeats) or renumbered) and not sides & partnered
        if is_version:
            partnered |= sides
            yield pair.a, pair.b


class _Events:
    """Disjoint sets of current reports, which refuse a join that would put two earthquakes into one."""

    def __init__(
        self,
        reports: Mapping[int, Report],
        same_id: Iterable[tuple[int, int]],
        rows_of_one: Iterable[tuple[int, int]],
        issuers: Callable[[int], set[str]],
    ) -> None:
        self._reports = reports
        self._issuers = issuers
        self._rows_of_one = {frozenset(pair) for pair in rows_of_one}
        self._same_id = {frozenset(pair) for pair in same_id}
        self._apart: set[frozenset[int]] = set()
        self._members: dict[int, list[int]] = {}  # only for reports that have company
        self.linked_by: dict[int, str] = {}

    def root(self, report_id: int) -> int:
        return self._members[report_id][0] if report_id in self._members else report_id

    def keep_apart(self, first: Iterable[int], second: Sequence[int]) -> None:
        self._apart.update(frozenset((a, b)) for a in first for b in second)

    def join_all(self, report_ids: Sequence[int]) -> None:
        for index, a in enumerate(report_ids):
            for b in report_ids[:index]:
                self.join(a, b, "decision")

    def join(self, a: int, b: int, reason: str) -> None:
        ours, theirs = self._members.get(a, [a]), self._members.get(b, [b])
        if ours[0] == theirs[0]:
            return
        for one in ours:
            for other in theirs:
                if self._apart and frozenset((one, other)) in self._apart:
                    return
                if reason != "decision" and self._listed_as_distinct(
                    self._reports[one], self._reports[other]
                ):
                    return
        together = ours + theirs
        self._members.update(dict.fromkeys(together, together))
        self.linked_by.setdefault(a, reason)
        self.linked_by.setdefault(b, reason)

    def _listed_as_distinct(self, a: Report, b: Report) -> bool:
        if a.catalogue != b.catalogue:
            return False
        pair = frozenset((a.report_id, b.report_id))
        if a.product == b.product:
            return pair not in self._rows_of_one
        if TABLE in (a.product, b.product) or pair in self._same_id or _same_origin(a, b):
            return False
        # Different ids tell events apart only if one body issued both: a data centre relays under its own.
        return not self._issuers(a.report_id).isdisjoint(self._issuers(b.report_id))
