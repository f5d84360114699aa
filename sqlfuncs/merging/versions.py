"""Which reports are versions of one another, and which of them is the current one.

This is the only place where the order of loading counts, and only where an agency gives no dates.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise, permutations

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Ints, encode
from wadati.sqlfuncs.merging.evidence import DAY_S
from wadati.sqlfuncs.merging.pairs import ID_SECONDS, Pairs
from wadati.sqlfuncs.merging.reports import PERIOD_S, TABLE, Report

# Two of an agency's general tables that give one id this close in time mean one earthquake, wherever it is.
TABLE_ID_SECONDS = 60.0
# Log odds: the least that a shared id can make up for, and the least that make up for a changed id.
ODDS_WITH_ID, ODDS_WITH_MOVED_ID = -1.0, 1.0
_MINUTE_S = PERIOD_S["minute"]


def histories(reports: Iterable[Report]) -> list[list[Report]]:
    """The records that stand in several downloads under the very same name, each from oldest to newest.

    Only the newest needs comparing with anything, so a feed's past does not slow its next download.
    """
    namesakes = defaultdict(list)
    for report in reports:
        if report.span_s <= _MINUTE_S:
            by_id_alone = report.ids and report.product != TABLE
            spot = None if by_id_alone else (report.time, report.place)
            namesakes[report.catalogue, report.product, report.ids, spot].append(report)
    found = []
    for group in namesakes.values():
        if len(group) > 1:
            group.sort(key=lambda report: report.time)
            cuts = [place + 1 for place, (a, b) in enumerate(pairwise(group)) if b.time - a.time > ID_SECONDS]
            found += [group[first:last] for first, last in pairwise([0, *cuts, len(group)])]
    return [
        _oldest_first(group) for group in found if len({one.source_id for one in group}) == len(group) > 1
    ]


def _oldest_first(family: Sequence[Report]) -> list[Report]:
    # Dates decide only where every version has one; mixed with load order they could form a loop.
    dated = not any(math.isnan(one.updated) for one in family)
    # A reread can add reports to an old source, so their own ids do not tell the order of loading.
    return sorted(
        family,
        key=lambda one: (
            not one.is_provisional, one.updated if dated else 0, one.source_id, one.line, one.report_id
        ),
    )  # fmt: skip


class VersionRules:
    """Tests on pairs of `reports`. A wrong replacement loses an earthquake, so they are strict."""

    def __init__(self, reports: Sequence[Report], pause: Callable[[], None]) -> None:
        self._reports, self._pause = reports, pause
        self._list = encode([(one.catalogue, one.product) for one in reports])[0]
        self._own_id = encode([one.agency_event_id for one in reports])[0]
        self._network = encode([one.network for one in reports])[0]
        self._source = np.array([one.source_id for one in reports])
        self._updated = np.array([one.updated for one in reports])
        self._is_table = np.array([one.product == TABLE for one in reports])
        self._is_nameless = np.array([one.agency_event_id is None for one in reports])
        self._has_network = np.array([bool(one.network) for one in reports])
        self._is_quick_cmt = np.array([one.is_provisional and one.product == "ndk" for one in reports])

    def of_one_list(self, pairs: Pairs) -> Flags:
        return _equal(self._list, pairs)

    def without_shared_id(self, pairs: Pairs) -> Flags:
        """Whether a record of one file may stand for that of another, on its content alone."""
        a, b, size_gap, km = pairs.a, pairs.b, pairs.size_gap, pairs.km
        same_spot = (pairs.seconds == 0) & (km == 0)
        # The less the time says, the closer place and size must be: a day holds aftershocks.
        alike = pairs.repeats & np.select(
            [pairs.span_s == 0, pairs.span_s <= _MINUTE_S],
            [same_spot | ~(size_gap >= 2), same_spot | ~(size_gap > 0.5)],
            same_spot & ~(size_gap > 0.5) | ~(km > 10) & (size_gap <= 0.3),
        )
        nameless = self._is_nameless[a] | self._is_nameless[b]
        renumbered = self._is_table[a] & same_spot & ((pairs.span_s <= _MINUTE_S) | ~(size_gap > 0))
        other_network = self._has_network[a] & self._has_network[b] & ~_equal(self._network, pairs)
        moved_id = other_network & (pairs.in_window | pairs.repeats) & (pairs.log_odds >= ODDS_WITH_MOVED_ID)
        # A CMT's name holds the minute and a letter, and either may change in the final solution.
        renamed = ~_equal(self._is_quick_cmt, pairs) & pairs.repeats & (size_gap <= 0.5)
        return np.asarray(self.of_one_list(pairs) & (alike & nameless | renumbered | moved_id | renamed))

    def rows_of_one_event(self, same_id: Pairs) -> Flags:
        """A general table may give each agency or magnitude of an earthquake a row of its own."""
        in_one_table = _equal(self._source, same_id) & self._is_table[same_id.a]
        is_alike = same_id.repeats & ((same_id.span_s < DAY_S) | (same_id.km == 0) | _agrees(same_id))
        return np.asarray(in_one_table & is_alike & ~self._is_revised(same_id))

    def replaced(self, same_id: Pairs, unnamed: Pairs, files: Sequence[set[int]]) -> dict[int, int]:
        """The report that replaces each replaced one.

        `unnamed` has passed `without_shared_id`. `files` are the sources that each report stands in.
        """
        replaced_by = self._newest_partners(self._versions(same_id, unnamed, files))
        for pair in same_id.take(~self.of_one_list(same_id)).closest_first(self._pause):
            for notice, other in permutations(follow(replaced_by, each) for each in pair):
                if _withdraws(self._reports[notice], self._reports[other]):
                    replaced_by[other] = notice
        return replaced_by

    def _versions(self, same_id: Pairs, unnamed: Pairs, files: Sequence[set[int]]) -> dict[int, list[int]]:
        same_id = same_id.take(self.of_one_list(same_id) & ~self.rows_of_one_event(same_id))
        is_table = self._is_table[same_id.a]
        repeats = same_id.repeats & ((same_id.span_s < DAY_S) | ~is_table | _agrees(same_id))
        in_one_file = _equal(self._source, same_id)
        is_sure = np.where(
            in_one_file,
            _equal(self._own_id, same_id) & (repeats | self._is_revised(same_id)),
            ~is_table | repeats,
        )
        soon = (same_id.span_s <= _MINUTE_S) & (same_id.window_is_set | (same_id.seconds <= TABLE_ID_SECONDS))
        is_likely = ~in_one_file & same_id.in_time_window & (soon | _agrees(same_id))

        versions = defaultdict(list)
        met = [set(sources) for sources in files]  # the files in which a report has a version
        for pairs, one_to_one in (
            (same_id.take(is_sure), False),
            (same_id.take(is_likely & ~is_sure), True),
            (unnamed, True),
        ):
            for a, b in pairs.closest_first(self._pause):
                if one_to_one and not (met[a].isdisjoint(files[b]) and met[b].isdisjoint(files[a])):
                    continue
                if _may_stand_for(self._reports[a], self._reports[b]):
                    met[a] |= files[b]
                    met[b] |= files[a]
                    versions[a].append(b)
                    versions[b].append(a)
        return versions

    def _is_revised(self, pairs: Pairs) -> Flags:
        return np.asarray(np.abs(self._updated[pairs.a] - self._updated[pairs.b]) > 0)

    def _newest_partners(self, versions: Mapping[int, list[int]]) -> dict[int, int]:
        replaced_by: dict[int, int] = {}
        seen: set[int] = set()
        for start in versions:
            if start in seen:
                continue
            family = [start]
            seen.add(start)
            for member in family:
                family += (fresh := set(versions[member]) - seen)
                seen.update(fresh)
            in_order = _oldest_first([self._reports[member] for member in family])
            rank = {report.report_id: place for place, report in enumerate(in_order)}
            age = {member: rank[self._reports[member].report_id] for member in family}
            # Only a direct partner replaces a report: an agency may split one event into two.
            for member in family:
                newest = max(versions[member], key=age.__getitem__)
                if age[newest] > age[member]:
                    replaced_by[member] = newest
        return replaced_by


def follow(replaced_by: Mapping[int, int], report: int) -> int:
    """The current version of a report."""
    while report in replaced_by:
        report = replaced_by[report]
    return report


def _withdraws(notice: Report, other: Report) -> bool:
    """An agency's deletion holds for all of its products, unless one of them is newer."""
    is_deletion = notice.is_withdrawn and not other.is_withdrawn and notice.catalogue == other.catalogue
    is_about_it = notice.product != other.product and _may_stand_for(notice, other)
    return is_deletion and is_about_it and not other.updated > notice.updated


def _may_stand_for(a: Report, b: Report) -> bool:
    """To delete one network's id is not to delete the event that lists it among its other ids."""
    if a.is_withdrawn == b.is_withdrawn or not (a.ids and b.ids):
        return True
    notice, other = (a, b) if a.is_withdrawn else (b, a)
    return other.ids[0] in notice.ids or other.updated > notice.updated


def _agrees(pairs: Pairs) -> Flags:
    """Where the time does not confirm an id, which may be a row's number, place and size must."""
    return np.asarray((~(pairs.log_odds <= ODDS_WITH_ID) | (pairs.km == 0)) & ~(pairs.size_gap > 1))


def _equal(values: Ints | Flags, pairs: Pairs) -> Flags:
    return np.asarray(values[pairs.a] == values[pairs.b])
