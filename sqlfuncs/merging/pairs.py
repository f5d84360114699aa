"""Finds the pairs of reports that are worth comparing, and compares them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints, encode
from wadati.sqlfuncs.merging.evidence import Solutions, weigh
from wadati.sqlfuncs.merging.reports import Report

# An id links reports only this close in time: lists reuse row numbers and placeholders as ids.
ID_SECONDS = 3600.0
# Two records of one product that are this close may be the same earthquake listed again.
REPEAT_SECONDS, REPEAT_KM = 5.0, 50.0
# A mislocation trades against origin time at about the speed of a P wave.
KM_PER_SECOND = 8.0
# Past both of these, linking is refused: it would take minutes and gigabytes, and tell little.
MOST_PAIRS, MOST_PAIRS_PER_REPORT = 5_000_000, 1_000
_BLOCK = 50_000


class Windows(NamedTuple):
    """The merge windows, in order. A pair of reports falls under the window of the earlier one."""

    since: Floats  # the first is -inf
    seconds: Floats  # -1 where there is no window
    km: Floats
    is_set: Flags  # by the user

    def reach(self, times: Floats) -> tuple[float, float]:
        """How far from these times and their places a partner can be, in seconds and km."""
        margin = max(self.seconds.max(), 0)
        first, last = np.searchsorted(self.since, [times.min() - margin, times.max()], side="right")
        near = slice(first - 1, last)
        return float(max(self.seconds[near].max(), REPEAT_SECONDS)), float(
            max(self.km[near].max(), REPEAT_KM)
        )


class Pairs(NamedTuple):
    """One element per pair. `a` and `b` are places in the list of reports, and `a` is the lower."""

    a: Ints
    b: Ints
    seconds: Floats
    km: Floats
    size_gap: Floats
    log_odds: Floats
    span_s: Floats  # of the less precise time
    in_time_window: Flags
    in_window: Flags
    window_is_set: Flags

    def take(self, rows: Flags | Ints) -> "Pairs":
        return Pairs._make(column[rows] for column in self)

    @staticmethod
    def joined(parts: Sequence["Pairs"]) -> "Pairs":
        return Pairs._make(np.concatenate(columns) for columns in zip(*parts, strict=True))

    @property
    def repeats(self) -> Flags:
        return (self.seconds <= REPEAT_SECONDS) & ~(self.km > REPEAT_KM)

    def closest_first(self, pause: Callable[[], None]) -> Iterator[tuple[Any, ...]]:
        """Each `a` and `b`, in order of plain nearness: a copy of a record differs least from it."""
        distance = np.round(np.hypot(self.seconds, np.nan_to_num(self.km) / KM_PER_SECOND), 6)
        order = np.lexsort((self.b, self.a, np.nan_to_num(self.size_gap), distance))
        return one_by_one(pause, self.a[order], self.b[order])


class PairFinder:
    """`pause` is called between blocks of work, so that the caller can be cancelled."""

    def __init__(
        self, reports: Sequence[Report], solutions: Solutions, windows: Windows, pause: Callable[[], None]
    ) -> None:
        self._reports, self._solutions, self._windows, self._pause = reports, solutions, windows, pause
        self._start = solutions.time - solutions.span_s / 2
        self._end = self._start + solutions.span_s

    def close_in_time(self) -> Iterator[Pairs]:
        """The pairs from two files that a window may hold, in blocks. There is at least one block."""
        order = np.argsort(self._start, kind="stable")
        source = encode([self._reports[row].source_id for row in order.tolist()])[0]
        reach = self._windows.reach(self._solutions.time)[0] + 0.001
        stop = np.searchsorted(self._start[order], self._end[order] + reach, side="right")
        # Each report is paired with a range of the later ones of the other files.
        ranges = []
        for one in range(source.max() + 1):
            ours, others = np.flatnonzero(source == one), np.flatnonzero(source != one)
            first, last = np.searchsorted(others, ours), np.searchsorted(others, stop[ours])
            ranges.append((order[ours], first, last))
        self._refuse_too_many(*(np.concatenate(column) for column in zip(*ranges, strict=True)))
        yield from self._compared(
            block for one, each in enumerate(ranges) for block in _spelled_out(*each, order[source != one])
        )

    def sharing_an_id(self) -> Pairs:
        carriers = defaultdict(list)
        for row, report in enumerate(self._reports):
            for each in set(report.ids):
                carriers[each].append(row)
        groups = [rows for rows in carriers.values() if len(rows) > 1]
        rows = np.array([row for group in groups for row in group], np.int64)
        group = np.repeat(np.arange(len(groups)), [len(each) for each in groups])
        order = np.lexsort((self._start[rows], group))
        rows, group = rows[order], group[order]
        # Complex numbers sort by their real part first, so this searches for a time within each group.
        last = np.searchsorted(
            group + 1j * self._start[rows], group + 1j * (self._end[rows] + ID_SECONDS + 0.001), side="right"
        )
        first = np.arange(len(rows)) + 1
        self._refuse_too_many(rows, first, last)
        blocks = self._compared(_spelled_out(rows, first, last, rows))
        pairs = Pairs.joined([block.take(block.seconds <= ID_SECONDS) for block in blocks])
        return pairs.take(np.unique(pairs.a * len(self._reports) + pairs.b, return_index=True)[1])

    def _compared(self, blocks: Iterator[Ints]) -> Iterator[Pairs]:
        waiting = np.zeros((2, 0), np.int64)
        for block in blocks:
            waiting = np.hstack([waiting, block])
            if waiting.shape[1] >= _BLOCK:
                yield self._compare(*np.sort(waiting, axis=0))
                waiting = waiting[:, :0]
        yield self._compare(*np.sort(waiting, axis=0))

    def _compare(self, a: Ints, b: Ints) -> Pairs:
        self._pause()
        one, other, windows = self._solutions.take(a), self._solutions.take(b), self._windows
        seconds, km, _, size_gap, log_odds = weigh(one, other)
        period = np.searchsorted(windows.since, np.minimum(one.time, other.time), side="right") - 1
        in_time = seconds <= windows.seconds[period]
        span_s, in_window = np.maximum(one.span_s, other.span_s), in_time & (km <= windows.km[period])
        return Pairs(
            a, b, seconds, km, size_gap, log_odds, span_s, in_time, in_window, windows.is_set[period]
        )

    def _refuse_too_many(self, rows: Ints, first: Ints, last: Ints) -> None:
        n_pairs = int((last - first).sum())
        if n_pairs > max(MOST_PAIRS, MOST_PAIRS_PER_REPORT * len(self._reports)):
            crowded = self._reports[rows[np.argmax(last - first)]]
            day = np.datetime64(int(crowded.time // 86400), "D")
            raise ValueError(
                f"Too many reports are close in time to tell which belong together: {n_pairs:,} pairs around "
                f"{day} ({crowded.catalogue}, line {crowded.line}). "
                f"The limit is {MOST_PAIRS:,} pairs, or {MOST_PAIRS_PER_REPORT:,} for each report if that is "
                "more. Give the events their times of day and ids of their own, leave out the small ones, "
                "or narrow the merge window."
            )


def _spelled_out(rows: Ints, first: Ints, last: Ints, partners: Ints) -> Iterator[Ints]:
    """Each of `rows` with each of partners[first:last], in blocks of two lines."""
    ends = np.cumsum(last - first)
    for start in range(0, int(ends[-1]) if len(ends) else 0, _BLOCK):
        number = np.arange(start, min(start + _BLOCK, ends[-1]))
        owner = np.searchsorted(ends, number, side="right")
        yield np.array([rows[owner], partners[last[owner] - (ends[owner] - number)]])


def one_by_one(pause: Callable[[], None], *columns: Ints | Floats) -> Iterator[tuple[Any, ...]]:
    """The rows of some columns as Python's own numbers, without making them all at once."""
    for start in range(0, len(columns[0]), _BLOCK):
        pause()
        yield from zip(*(column[start : start + _BLOCK].tolist() for column in columns), strict=True)
