"""Array types and idioms that the engine shares."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
Key = TypeVar("Key", bound=Hashable)


def best_in_group(group: Ints, n_groups: int, *keys: NDArray[Any]) -> Ints:
    """For each group, the index of the row that sorts first by `keys`; -1 for a group with no row."""
    best = np.full(n_groups, -1)
    best[group] = np.arange(len(group))
    # Most groups have one row, and need no sorting.
    rivals = np.flatnonzero(np.bincount(group, minlength=n_groups)[group] > 1)
    order = rivals[np.lexsort([key[rivals] for key in (*reversed(keys), group)])]
    groups, first = np.unique(group[order], return_index=True)
    best[groups] = order[first]
    return best


def take(values: NDArray[Any], index: Ints, missing: object) -> NDArray[Any]:
    """values[index], with `missing` where the index is -1."""
    return np.concatenate([values, np.array([missing], values.dtype)])[index]


def encode(items: Sequence[Key]) -> tuple[Ints, list[Key]]:
    """Each item's index in the list of distinct items, and that list."""
    codes = {item: code for code, item in enumerate(dict.fromkeys(items))}
    return np.fromiter(map(codes.__getitem__, items), np.int64, len(items)), list(codes)


def renumber(codes: Ints) -> tuple[Ints, Ints]:
    """The same for small integers, without sorting them."""
    occurs = np.bincount(codes) > 0
    return (np.cumsum(occurs) - 1)[codes], np.flatnonzero(occurs)


def runs(ids: Ints) -> tuple[Ints, Ints]:
    """The first and last id of each run of consecutive ids. An index reads a run in one sweep."""
    ids = np.unique(ids)
    is_first = np.diff(ids, prepend=ids[:1] - 2) != 1
    return ids[is_first], ids[np.roll(is_first, -1)]


def or_null(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
