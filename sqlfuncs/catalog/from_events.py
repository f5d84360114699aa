"""A batch of events as arrays, from what each event keeps for its recipes.

An event's row holds its default depth and a packed copy of its magnitudes. Reading one row for each
event, and not a dozen, is what makes a recipe quick to build.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Ints, renumber, runs
from wadati.sqlfuncs.catalog.from_reports import BaseBatch, ReportedBatch
from wadati.sqlfuncs.magnitudes.one_per_scale import Magnitudes
from wadati.sqlfuncs.magnitudes.origins import DEPTH_ORDER, Depths
from wadati.sqlfuncs.magnitudes.recipes import Label

QUERIES = spi.named_queries(__name__)
# This bounds the server's memory, and keeps the arrays in the processor's cache.
BATCH_SIZE = 5_000
# Every upgrade refreshes the events, so this layout is free to change.
_PACKED = np.dtype(
    [
        ("label", "<i4"),
        ("value", "<f8"),
        ("error", "<f4"),
        ("n_stations", "<i4"),
        ("precedence", "<i2"),
        ("is_preferred", "?"),
    ]
)


class Batch(BaseBatch):
    @cached_property
    def _stored(self) -> dict[str, spi.Array]:
        return spi.arrays(QUERIES["events"], *runs(self.event_ids))

    @cached_property
    def magnitudes(self) -> Magnitudes:
        packed = self._stored["packed_magnitudes"].view(_PACKED)
        label, label_ids = renumber(packed["label"])
        return Magnitudes(
            n_events=len(self.event_ids),
            labels=[Label(**row) for row in spi.execute(QUERIES["labels"], label_ids)],
            event=np.repeat(np.arange(len(self.event_ids)), self._stored["n_bytes"] // _PACKED.itemsize),
            label=label,
            value=packed["value"],
            error=packed["error"].astype(float).round(5),
            n_stations=packed["n_stations"],
            is_preferred=packed["is_preferred"],
            precedence=packed["precedence"],
        )

    def depths(self, order: Sequence[str] = DEPTH_ORDER) -> Depths:
        if tuple(order) != DEPTH_ORDER:
            return ReportedBatch(self.event_ids).depths(order)
        return Depths(
            *(
                self._stored[name]
                for name in ("depth_km", "depth_source", "depth_fixed", "depth_fixed_inferred")
            )
        )


def pack(magnitudes: Magnitudes) -> tuple[str, Ints, Ints]:
    """The magnitudes as hexadecimal text, and where each event's bytes start and how many they are."""
    columns = [[label[column] for label in magnitudes.labels] for column in range(len(Label._fields))]
    spi.execute(QUERIES["add_labels"], *columns)
    packed = np.empty(len(magnitudes.label), _PACKED)
    packed["label"] = spi.arrays(QUERIES["label_ids"], *columns)["label_id"][magnitudes.label]
    for name in ("value", "error", "n_stations", "is_preferred", "precedence"):
        packed[name] = getattr(magnitudes, name)
    n_bytes = np.bincount(magnitudes.event, minlength=magnitudes.n_events) * _PACKED.itemsize
    return packed.tobytes().hex(), np.cumsum(n_bytes) - n_bytes, n_bytes


def in_batches(event_ids: ArrayLike) -> Iterator[Ints]:
    ordered = np.unique(np.asarray(event_ids, np.int64))
    for start in range(0, len(ordered), BATCH_SIZE):
        yield ordered[start : start + BATCH_SIZE]


def all_events() -> Iterator[Batch]:
    last = 0
    while len(event_ids := spi.arrays(QUERIES["event_ids"], last, BATCH_SIZE)["event_id"]):
        yield Batch(event_ids)
        last = event_ids[-1]
