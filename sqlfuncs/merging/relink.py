"""Makes the events of one neighbourhood anew, and stores them."""

from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats, Ints, Texts, best_in_group, take
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.build import store_results
from wadati.sqlfuncs.catalog.from_events import in_batches, pack
from wadati.sqlfuncs.catalog.from_reports import ReportedBatch
from wadati.sqlfuncs.merging.event_ids import number_events
from wadati.sqlfuncs.merging.neighbourhood import Neighbourhood
from wadati.sqlfuncs.merging.pairs import ID_SECONDS
from wadati.sqlfuncs.tectonics import db as tectonics

QUERIES = spi.named_queries(__name__)


class Memberships(NamedTuple):
    """The columns of wadati.membership, with one element for each report that is linked anew."""

    report_id: Ints
    event_id: Ints
    home_event_id: Ints
    replaced_by: Ints  # 0 while it is current
    precedence: Ints
    catalogue: Texts
    linked_by: Texts
    linked_to: Ints  # 0 where it has no link
    link_odds: Floats


def relink(seeds: Ints, leaving_source: int | None = None) -> Ints:
    """Relink the neighbourhood of these reports, deleting those of `leaving_source`. Returns its reports."""
    near = Neighbourhood(seeds, leaving_source)
    handled = np.union1d(near.staying, near.leaving)
    if not len(handled):
        return handled
    present = _among(near.reports.present_events, handled)
    if len(near.leaving):
        spi.execute(QUERIES["remember"], near.leaving)
        spi.execute(QUERIES["delete_reports"], near.leaving)
    if present:
        spi.execute(QUERIES["delete_events"], sorted(set(present.values())))
        tectonics.forget(sorted(set(present.values())))

    members = _number(near, present)
    is_stored = np.isin(members.report_id, list(present))
    for clause, rows in (("", ~is_stored), (QUERIES["update_memberships"], is_stored)):
        if rows.any():
            spi.execute(f"{QUERIES['insert_memberships']} {clause}", *(column[rows] for column in members))
    recipes, reports = recipe_cache.built_recipes(), near.reports.columns(near.staying)
    false_ids = _false_events(near, members)
    for batch in map(ReportedBatch, in_batches(members.event_id)):
        _store_events(batch, reports, members, false_ids)
        for recipe in recipes:
            store_results(batch, recipe)
        tectonics.store(batch.event_ids, batch.report_ids)
    return handled


def _among(by_report: Mapping[int, int], report_ids: Ints) -> dict[int, int]:
    return {each: by_report[each] for each in report_ids.tolist() if each in by_report} if by_report else {}


def _number(near: Neighbourhood, present: Mapping[int, int]) -> Memberships:
    report_ids, homes, (events, replaced, links) = near.staying, _homes(near, present), near.linkage
    # Most of a bulletin's reports are new and alone. They get an event each, without a Python object each.
    linked = {report_id for reports in events for report_id in reports}
    known = (homes.keys() | present.keys()).difference(near.leaving.tolist())
    events = sorted([*events, *([report_id] for report_id in known - linked)], key=min)
    involved = [report_id for reports in events for report_id in reports]
    is_new_and_alone = ~np.isin(report_ids, involved)
    event_id, replaced_by, precedence, linked_to = np.zeros((4, len(report_ids)), np.int64)
    last_id = spi.value("SELECT last_event_id FROM wadati.catalog_state")
    event_id[is_new_and_alone] = last_id + 1 + np.arange(is_new_and_alone.sum())
    members = Memberships(
        report_ids, event_id, event_id.copy(), replaced_by, precedence,
        near.reports.column("catalogue", report_ids), np.full(len(report_ids), None, object), linked_to,
        np.full(len(report_ids), np.nan),
    )  # fmt: skip

    fresh_ids = count(int(event_id.max(initial=last_id)) + 1)
    numbering = number_events(events, present, homes, fresh_ids)
    rows = np.searchsorted(report_ids, involved)
    members.event_id[rows] = np.repeat(numbering.event_ids, list(map(len, events)))
    members.home_event_id[rows] = [numbering.homes[report_id] for report_id in involved]
    members.replaced_by[rows] = [replaced.get(report_id, 0) for report_id in involved]
    members.precedence[rows] = [place for reports in events for place in range(len(reports))]
    if with_link := [report_id for report_id in involved if report_id in links]:
        rows = np.searchsorted(report_ids, with_link)
        partners, kinds, log_odds = zip(*map(links.__getitem__, with_link), strict=True)
        members.linked_to[rows], members.linked_by[rows], members.link_odds[rows] = partners, kinds, log_odds

    spi.execute("UPDATE wadati.catalog_state SET last_event_id = $1::bigint", next(fresh_ids) - 1)
    successors = numbering.successors
    revived = set(numbering.event_ids).intersection(homes.values()).difference(present.values())
    spi.execute(QUERIES["retire"], list(successors), list(successors.values()), list(revived))
    return members


def _homes(near: Neighbourhood, present: Mapping[int, int]) -> dict[int, int]:
    """The event ids that reports can go back to, from this load of them or an earlier one."""
    homes = _among(near.reports.homes, np.union1d(near.staying, near.leaving))
    if spi.value("SELECT EXISTS (SELECT FROM wadati.unloaded_report)"):
        recalled = spi.execute(QUERIES["recall"], np.setdiff1d(near.staying, list(homes)), ID_SECONDS)
        homes.update((row["report_id"], row["home_event_id"]) for row in recalled)
    # The neighbourhood's own events are deleted by now, so an id that is in use belongs to a stranger.
    dormant = set(homes.values()).difference(present.values())
    taken = {row["event_id"] for row in spi.execute(QUERIES["ids_in_use"], list(dormant))}
    return {report_id: home for report_id, home in homes.items() if home not in taken}


def _false_events(near: Neighbourhood, members: Memberships) -> list[int]:
    """A decision lapses where its event has become one with an event that it spared."""

    def events(report_ids: list[int]) -> set[int]:
        return set(members.event_id[np.searchsorted(members.report_id, report_ids)].tolist())

    marks = (decision.sides for decision in near.decisions() if decision.kind == "false")
    return [event_id for ruled, spared in marks if ruled for event_id in events(ruled) - events(spared)]


def _store_events(
    batch: ReportedBatch, reports: Mapping[str, spi.Array], members: Memberships, false_ids: list[int]
) -> None:
    counts = np.isin(members.report_id, batch.report_ids)
    event = np.searchsorted(batch.event_ids, members.event_id)

    def first_with(name: str) -> Ints:
        """For each event, the first current report in which this column is filled."""
        rows = np.flatnonzero(counts & reports[name].astype(bool))
        return take(rows, best_in_group(event[rows], len(batch.event_ids), members.precedence[rows]), -1)

    ranking = batch.origins
    epicentre = ranking.epicentres()
    spi.execute(
        QUERIES["insert_events"],
        batch.event_ids,
        ranking.origins.report_id[epicentre],
        ranking.origins.position[epicentre],
        *batch.depths(),
        *(take(reports[name], first_with(name), None) for name in ("agency_event_id", "place", "event_type")),
        take(reports["is_earthquake"], first_with("event_type"), True),
        np.isin(batch.event_ids, false_ids),
        spi.value("SELECT region_set FROM wadati.catalog_state"),
        *pack(batch.magnitudes),
        np.isin(ranking.origins.report_id[epicentre], members.report_id[reports["is_withdrawn"]]),
    )
