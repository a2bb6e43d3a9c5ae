"""Array types and the few array idioms that every module needs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from typing import TypeAlias

Array: TypeAlias = NDArray[Any]
Key = TypeVar("Key", bound=Hashable)


def groups(keys: Iterable[Key]) -> dict[Key, Array]:
    """Row numbers per distinct key, in order of first appearance.

    >>> {key: rows.tolist() for key, rows in groups("aba").items()}
    {'a': [0, 2], 'b': [1]}
    """
    found: dict[Key, list[int]] = {}
    for row, key in enumerate(keys):
        found.setdefault(key, []).append(row)
    return {key: np.array(rows) for key, rows in found.items()}


def first_known(*choices: Array | float) -> Array:
    """Per element, the first of the choices that is not NaN."""
    result = np.asarray(choices[0], dtype=float)
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result


def lowest_per_group(group: Array, *scores: Array) -> Array:
    """Position of the lowest score in each group, by ascending group; later scores break ties, NaN comes first."""
    if len(scores) == 1 and len(group) and np.all(group[1:] >= group[:-1]):  # which needs no sorting
        score, starts = np.nan_to_num(scores[0], nan=-np.inf), np.flatnonzero(np.append(True, group[1:] != group[:-1]))
        lowest = np.repeat(np.minimum.reduceat(score, starts), np.diff(starts, append=len(group)))
        found = np.flatnonzero(score == lowest)
        return found[np.searchsorted(found, starts)]
    order = np.lexsort((*(np.nan_to_num(score, nan=-np.inf) for score in reversed(scores)), group))
    return order[np.unique(group[order], return_index=True)[1]]


def spread_out(values: Array, rows: Array, count: int) -> Array:
    """An array of `count` empty cells, with the values at the given rows."""
    values = np.asarray(values)
    full = np.full((count, *values.shape[1:]), np.nan) if values.dtype.kind in "fiu" else np.full(count, None, object)
    full[rows] = values
    return full


def objects(items: Iterable[Any]) -> Array:
    """A one-dimensional object array, whatever the items are."""
    items = list(items)
    result = np.empty(len(items), dtype=object)
    if all(item is None or type(item) is str for item in items):
        result[:] = items
        return result
    for position, item in enumerate(items):
        result[position] = item
    return result


def runs(mask: Array) -> list[tuple[int, int]]:
    """Start and stop of each unbroken run of True."""
    padded = np.zeros(len(mask) + 2, dtype=bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2]))


def absent(values: Array) -> Array:
    """The empty cells: None in a column of objects, NaN in one of numbers."""
    return (
        np.array([cell is None for cell in values.tolist()], dtype=bool) if values.dtype == object else np.isnan(values)
    )


def only(where: Array, values: Array) -> Array:
    """The values, with the other cells emptied."""
    return spread_out(values[where], np.flatnonzero(where), len(values))


def joined(values: Array, source: Array) -> Array:
    """The value at each source row; empty where that is -1."""
    found = np.flatnonzero(source >= 0)
    return spread_out(values[source[found]], found, len(source))


def repeated(counts: Array) -> tuple[Array, Array]:
    """Each position as often as its count, and the rank of each repeat.

    >>> [part.tolist() for part in repeated(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
