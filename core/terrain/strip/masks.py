"""Two measures of the marked cells of a block, for which `scipy.ndimage` would visit every cell several times.

A cell is given by its position in the block, row after row. None of them lies on the block's border.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from ...arrays import Array, repeated

_ONE, _LAST = np.uint64(1), np.uint64(63)


def patches(cell: Array, width: int) -> tuple[Array, int]:
    """The number of each cell's patch, from 1, and how many there are. Cells that share a side are of one patch.

    The unbroken runs within a row are joined to those that they touch in the next.

    >>> patches(np.array([11, 12, 15, 22]), 10)[0].tolist()
    [1, 1, 2, 1]
    """
    if not len(cell):
        return np.zeros(0, dtype=int), 0
    breaks = np.flatnonzero(cell[1:] - cell[:-1] != 1) + 1
    first, last = cell[np.append(0, breaks)], cell[np.append(breaks - 1, -1)]
    first_touched, past_touched = np.searchsorted(last, first + width), np.searchsorted(first, last + width, "right")
    run, rank = repeated(past_touched - first_touched)
    starts = np.append(0, np.cumsum(past_touched - first_touched))
    touching = csr_matrix((np.ones(len(run)), first_touched[run] + rank, starts), shape=(len(first), len(first)))
    count, patch = connected_components(touching, directed=False)
    return np.repeat(patch.astype(int) + 1, last - first + 1), count


def rings(marked: Array, most: int) -> Array:
    """Per cell, how many cells away the nearest unmarked one lies, up to `most`. All around the block is marked.

    Rings are peeled off in turn, from 64 cells at once, as the bits of a word. The count is kept in binary: a cell's
    digit for 4 flips in the 4th, the 8th and the 12th turn, if the cell is still there.

    >>> rings(np.array([[False, True, True, True]]), 2).tolist()
    [[0, 1, 2, 2]]
    """
    height, width = marked.shape
    per_row = width // 64 + 1
    padded = np.ones((height + 2, 64 * per_row), dtype=bool)
    padded[1:-1, :width] = marked
    words = np.packbits(padded, bitorder="little").view("<u8")
    around = words.copy()
    around.reshape(-1, per_row)[1:-1] = np.packbits(np.arange(64 * per_row) >= width, bitorder="little").view("<u8")
    digits = np.zeros((most.bit_length(), len(words)), dtype="<u8")
    for turn in range(1, most + 1):
        for digit in range(len(digits)):
            if turn % 2**digit == 0:
                digits[digit] ^= words
        # Squares and diamonds in turn make an octagon, which is nearly a circle.
        _peel(words, per_row, square=turn % 3 == 2)
        words |= around
    count = np.zeros(padded.size, dtype=np.uint8 if most < 256 else np.uint16)
    for bits in digits[::-1]:
        count += count
        count += np.unpackbits(bits.view(np.uint8), bitorder="little")
    return count.reshape(padded.shape)[1:-1, :width]


def _peel(words: Array, per_row: int, square: bool) -> None:
    """Takes out the cells that have an unmarked one beside, above or below them; for a `square` also at a corner."""
    middle = words[1:-1]
    left, right = middle << _ONE, middle >> _ONE
    left |= words[:-2] >> _LAST
    right |= words[2:] << _LAST
    left &= right
    if square:
        middle &= left
    words[per_row:-per_row] &= words[: -2 * per_row] & words[2 * per_row :]
    middle &= left
