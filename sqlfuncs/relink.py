"""Makes the events of one neighbourhood anew, and stores them."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from wadati.sqlfuncs import spi, stored_science
from wadati.sqlfuncs.batches import Batch, batches_of
from wadati.sqlfuncs.event_ids import Numbering, number_events
from wadati.sqlfuncs.grouping import Ints
from wadati.sqlfuncs.linking import ID_SECONDS, Linkage, link
from wadati.sqlfuncs.neighbourhood import Neighbourhood
from wadati.sqlfuncs.origins import DEPTH_ORDER
from wadati.sqlfuncs.stored_ratings import store_ratings

QUERIES = spi.named_queries("relink")


def relink(seeds: Ints, leaving_source: int | None = None) -> list[int]:
    """Relink the neighbourhood of these reports, deleting those of `leaving_source`. Returns its reports."""
    near = Neighbourhood(seeds)
    handled = list(near.reports)
    if leaving_source is not None:
        leaving = [report.report_id for report in near.reports.values() if report.source_id == leaving_source]
        spi.execute(QUERIES["remember"], np.array(leaving))
        spi.execute(QUERIES["delete_reports"], np.array(leaving))
        near.forget(leaving)
    if near.present_events:
        spi.execute(QUERIES["delete_events"], np.unique(list(near.present_events.values())))

    decisions = near.decisions()
    linkage = link(near.reports, near.pairs(), decisions)
    numbering = _number(near, linkage)
    _store_memberships(near, linkage, numbering)
    false_reports = {
        report for decision in decisions if decision.kind == "false" for report in decision.sides[0]
    }
    reports_of = dict(zip(numbering.event_ids, linkage.events, strict=True))
    for batch in batches_of(numbering.event_ids):
        events = [reports_of[event_id] for event_id in batch.event_ids.tolist()]
        _store_events(batch, [_describe(reports, near, linkage, false_reports) for reports in events])
        for recipe in stored_science.built_recipes():
            store_ratings(batch, recipe)
    return handled


def _number(near: Neighbourhood, linkage: Linkage) -> Numbering:
    homes = dict(near.homes)
    if spi.value("SELECT EXISTS (SELECT FROM wadati.unloaded_report)"):
        newcomers = np.array([report_id for report_id in near.reports if report_id not in homes])
        recalled = spi.execute(QUERIES["recall"], newcomers, ID_SECONDS)
        homes.update((row["report_id"], row["home_event_id"]) for row in recalled)
    # The neighbourhood's own events are deleted by now, so an id that is in use belongs to a stranger.
    dormant = set(homes.values()).difference(near.present_events.values())
    taken = {row["event_id"] for row in spi.execute(QUERIES["ids_in_use"], list(dormant))}
    homes = {report_id: home for report_id, home in homes.items() if home not in taken}

    fresh_ids = count(spi.value("SELECT last_event_id + 1 FROM wadati.catalog_state"))
    numbering = number_events(linkage.events, near.present_events, homes, fresh_ids)
    spi.execute("UPDATE wadati.catalog_state SET last_event_id = $1::bigint", next(fresh_ids) - 1)
    revived = list(dormant.intersection(numbering.event_ids))
    spi.execute(QUERIES["retire"], list(numbering.successors), list(numbering.successors.values()), revived)
    return numbering


def _store_memberships(near: Neighbourhood, linkage: Linkage, numbering: Numbering) -> None:
    reports = [report_id for members in linkage.events for report_id in members]
    sizes = np.array(list(map(len, linkage.events)), np.int64)
    spi.execute(
        QUERIES["insert_memberships"],
        np.array(reports),
        np.repeat(numbering.event_ids, sizes),
        np.array([numbering.homes[report_id] for report_id in reports]),
        np.array([linkage.replaced_by.get(report_id, 0) for report_id in reports]),
        np.arange(len(reports)) - np.repeat(np.cumsum(sizes) - sizes, sizes),
        [near.reports[report_id].catalogue for report_id in reports],
        [linkage.linked_by.get(report_id) for report_id in reports],
    )


def _describe(
    reports: Sequence[int], near: Neighbourhood, linkage: Linkage, false_reports: set[int]
) -> tuple[str | None, str | None, str | None, bool, bool]:
    """An event's id, place and type, each from the first current report that has one."""
    agency_event_id = place = event_type = None
    is_earthquake = True
    for report_id in reversed(reports):
        if report_id not in linkage.replaced_by:
            description = near.descriptions[report_id]
            agency_event_id = near.reports[report_id].agency_event_id or agency_event_id
            place = description.place or place
            if description.event_type:
                event_type, is_earthquake = description.event_type, description.is_earthquake
    return agency_event_id, place, event_type, is_earthquake, not false_reports.isdisjoint(reports)


def _store_events(batch: Batch, descriptions: Sequence[tuple[object, ...]]) -> None:
    ranking = batch.origins
    epicentre = ranking.epicentres()
    spi.execute(
        QUERIES["insert_events"],
        batch.event_ids,
        ranking.origins.report_id[epicentre],
        ranking.origins.position[epicentre],
        *ranking.depths(DEPTH_ORDER),
        *zip(*descriptions, strict=True),
        spi.value("SELECT region_set FROM wadati.catalog_state"),
    )
