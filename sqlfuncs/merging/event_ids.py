"""Gives events ids that last through reloads, merges and their undoing.

Each report has a home: the id of the event that it first belonged to. A merge leaves homes alone, so
whatever undoes the merge brings the old ids back.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple


class Numbering(NamedTuple):
    event_ids: list[int]  # one per event
    homes: dict[int, int]  # by report
    successors: dict[int, int]  # by retired id


def number_events(
    events: Sequence[Sequence[int]],
    present: Mapping[int, int],
    homes: Mapping[int, int],
    fresh_ids: Iterator[int],
) -> Numbering:
    """`events` lists each event's reports. `present` and `homes` give the ids that reports have."""
    event_of = {report: index for index, reports in enumerate(events) for report in reports}
    # An event that is as it was keeps its id, whichever others are numbered with it.
    sizes = Counter(present.values())
    chosen = {
        index: was
        for index, reports in enumerate(events)
        if sizes[was := present.get(reports[0], 0)] == len(reports)
        and all(present.get(r) == was for r in reports)
    }
    # A contested id goes with the report that was loaded first, and a home counts before a present id.
    owners = {event_id: index for index, event_id in chosen.items()}
    for claims in (homes, present):
        for report in sorted(claims.keys() & event_of.keys()):
            owners.setdefault(claims[report], event_of[report])
    for event_id in sorted(owners):
        chosen.setdefault(owners[event_id], event_id)
    event_ids = [chosen.get(index) or next(fresh_ids) for index in range(len(events))]
    # Reports move home only where their event needs a new id; a guest could else take its host's away.
    new_homes = {
        report: homes[report] if report in homes and index in chosen else event_ids[index]
        for report, index in event_of.items()
    }
    retired = set(present.values()).difference(event_ids)
    successors = {old: event_ids[owners[old]] for old in retired if old in owners}
    return Numbering(event_ids, new_homes, successors)
