"""Keeps each event's mechanism and class current. The caller holds the writers' lock."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Ints, runs
from wadati.sqlfuncs.catalog.from_events import in_batches
from wadati.sqlfuncs.tectonics.stored_mechanisms import store_mechanisms

QUERIES = spi.named_queries(__name__)


def forget(event_ids: Sequence[int]) -> None:
    spi.execute(QUERIES["forget"], event_ids)


def store(event_ids: Ints, current_reports: Ints) -> None:
    """For events that have just been made, and have their depths."""
    store_mechanisms(current_reports)
    if _has_slabs():
        _store_classes(event_ids)


def reclassify(event_ids: ArrayLike | None = None) -> None:
    """Class these events anew, or all. A class that changes outdates what was computed from the catalogue."""
    before = spi.value(QUERIES["digest"])
    if not _has_slabs():
        spi.execute("DELETE FROM wadati.event_class")
    else:
        if event_ids is None:
            event_ids = spi.arrays("SELECT event_id FROM wadati.event")["event_id"]
        for batch in in_batches(event_ids):
            spi.execute(QUERIES["delete_classes"], *runs(batch))
            _store_classes(batch)
    if spi.value(QUERIES["digest"]) != before:
        spi.execute("SELECT wadati._mark_changed()")


def _has_slabs() -> bool:
    return bool(spi.value("SELECT wadati._has_slabs()"))


def _store_classes(event_ids: Ints) -> None:
    # Imported only now, so that a load without slabs does not wait for SciPy.
    from wadati.sqlfuncs.tectonics.stored_classes import store_classes

    store_classes(event_ids)
