"""Makes the events of one neighbourhood anew, and stores them."""

from itertools import count
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Ints, best_in_group, take
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.build import store_results
from wadati.sqlfuncs.catalog.from_events import in_batches, pack
from wadati.sqlfuncs.catalog.from_reports import ReportedBatch
from wadati.sqlfuncs.merging.event_ids import number_events
from wadati.sqlfuncs.merging.linking import ID_SECONDS, link
from wadati.sqlfuncs.merging.neighbourhood import Neighbourhood

QUERIES = spi.named_queries(__name__)


class Memberships(NamedTuple):
    """The columns of wadati.membership, with one element for each report of the neighbourhood."""

    report_id: Ints
    event_id: Ints
    home_event_id: Ints
    replaced_by: Ints  # 0 while it is current
    precedence: Ints
    catalogue: spi.Array
    linked_by: spi.Array


def relink(seeds: Ints, leaving_source: int | None = None) -> Ints:
    """Relink the neighbourhood of these reports, deleting those of `leaving_source`. Returns its reports."""
    near = Neighbourhood(seeds)
    handled = near.columns["report_id"]
    if leaving_source is not None:
        leaving = handled[near.columns["source_id"] == leaving_source]
        spi.execute(QUERIES["remember"], leaving)
        spi.execute(QUERIES["delete_reports"], leaving)
        near.forget(leaving)
    if near.present_events:
        spi.execute(QUERIES["delete_events"], np.unique(list(near.present_events.values())))

    members = _link_and_number(near)
    spi.execute(QUERIES["insert_memberships"], *members)
    recipes = recipe_cache.built_recipes()
    for batch in map(ReportedBatch, in_batches(members.event_id)):
        _store_events(batch, near, members)
        for recipe in recipes:
            store_results(batch, recipe)
    return handled


def _link_and_number(near: Neighbourhood) -> Memberships:
    report_ids, pairs, decisions, homes = (
        near.columns["report_id"],
        near.pairs(),
        near.decisions(),
        _homes(near),
    )
    # Most of a bulletin's reports are new and alone. They get an event each, without a Python object each.
    is_involved = np.isin(
        report_ids,
        [
            *homes,
            *near.present_events,
            *(report_id for pair in pairs for report_id in (pair.a, pair.b)),
            *(report_id for decision in decisions for side in decision.sides for report_id in side),
        ],
    )
    event_id, replaced_by, precedence = np.zeros((3, len(report_ids)), np.int64)
    last_id = spi.value("SELECT last_event_id FROM wadati.catalog_state")
    event_id[~is_involved] = last_id + 1 + np.arange((~is_involved).sum())
    members = Memberships(
        report_ids, event_id, event_id.copy(), replaced_by, precedence, near.columns["catalogue"],
        np.full(len(report_ids), None, object),
    )  # fmt: skip

    linkage = link(near.reports(report_ids[is_involved]), pairs, decisions, near.issuers)
    fresh_ids = count(int(event_id.max(initial=last_id)) + 1)
    numbering = number_events(linkage.events, near.present_events, homes, fresh_ids)
    involved = [report_id for reports in linkage.events for report_id in reports]
    rows = np.searchsorted(report_ids, involved)
    members.event_id[rows] = np.repeat(numbering.event_ids, list(map(len, linkage.events)))
    members.home_event_id[rows] = [numbering.homes[report_id] for report_id in involved]
    members.replaced_by[rows] = [linkage.replaced_by.get(report_id, 0) for report_id in involved]
    members.precedence[rows] = [place for reports in linkage.events for place in range(len(reports))]
    members.linked_by[rows] = [linkage.linked_by.get(report_id) for report_id in involved]

    spi.execute("UPDATE wadati.catalog_state SET last_event_id = $1::bigint", next(fresh_ids) - 1)
    successors = numbering.successors
    revived = set(numbering.event_ids).intersection(homes.values()).difference(near.present_events.values())
    spi.execute(QUERIES["retire"], list(successors), list(successors.values()), list(revived))
    return members


def _homes(near: Neighbourhood) -> dict[int, int]:
    """The event ids that reports can go back to, from this load of them or an earlier one."""
    homes = dict(near.homes)
    if spi.value("SELECT EXISTS (SELECT FROM wadati.unloaded_report)"):
        recalled = spi.execute(
            QUERIES["recall"], np.setdiff1d(near.columns["report_id"], list(homes)), ID_SECONDS
        )
        homes.update((row["report_id"], row["home_event_id"]) for row in recalled)
    # The neighbourhood's own events are deleted by now, so an id that is in use belongs to a stranger.
    dormant = set(homes.values()).difference(near.present_events.values())
    taken = {row["event_id"] for row in spi.execute(QUERIES["ids_in_use"], list(dormant))}
    return {report_id: home for report_id, home in homes.items() if home not in taken}


def _false_events(near: Neighbourhood, members: Memberships) -> list[int]:
    """A decision lapses where its event has become one with an event that it spared."""

    def events(report_ids: list[int]) -> set[int]:
        return set(members.event_id[np.searchsorted(members.report_id, report_ids)].tolist())

    marks = (decision.sides for decision in near.decisions() if decision.kind == "false")
    return [event_id for ruled, spared in marks if ruled for event_id in events(ruled) - events(spared)]


def _store_events(batch: ReportedBatch, near: Neighbourhood, members: Memberships) -> None:
    in_batch = np.isin(members.event_id, batch.event_ids)
    event = np.searchsorted(batch.event_ids, members.event_id)

    def first_with(name: str) -> Ints:
        """For each event, the first current report in which this column is filled."""
        rows = np.flatnonzero(in_batch & (members.replaced_by == 0) & near.columns[name].astype(bool))
        return take(rows, best_in_group(event[rows], len(batch.event_ids), members.precedence[rows]), -1)

    ranking = batch.origins
    epicentre = ranking.epicentres()
    spi.execute(
        QUERIES["insert_events"],
        batch.event_ids,
        ranking.origins.report_id[epicentre],
        ranking.origins.position[epicentre],
        *batch.depths(),
        *(
            take(near.columns[name], first_with(name), None)
            for name in ("agency_event_id", "place", "event_type")
        ),
        take(near.columns["is_earthquake"], first_with("event_type"), True),
        np.isin(batch.event_ids, _false_events(near, members)),
        spi.value("SELECT region_set FROM wadati.catalog_state"),
        *pack(batch.magnitudes),
    )
