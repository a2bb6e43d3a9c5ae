"""Which gaps in a terrain model are houses or trees, and no water.

Water taken for a house is a wrong green. So a gap is taken as dry only if it has no banks and no ditch or natural pond
has its shape; as a pond between walls has, a house is still tried as water. A gap that could well be either is
levelled too, but keeps its deepest bed, and is a doubt where that decides.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .. import gaps
from ..raster import Cells

#: Area over that of the rectangle with the same moments: 1 for a rectangle, less for an L, 1.047 for an ellipse.
_RECTANGULAR = (0.6, 1.02)
#: A rectangle as narrow as a ditch may be a piece of one, if it is more than this many times as long.
_SLENDER = 2.5
#: Around a house the ground falls no more than this toward it, over `gaps.BANK_WIDTH` [m].
_LEVEL = 0.03
#: The longest side of a few loose cells, and of the gap under a tree [m].
_LOOSE, _TREE = 1.6, 5.0
#: The largest gap on a mound that may be a farm, and not a pond within a quay [m2].
_LARGEST_FARM = 5000.0


@dataclass(frozen=True)
class DryGaps:
    #: Per gap.
    surely: Array
    perhaps: Array
    is_house: Array
    #: The middles (n, 2) of the houses.
    houses: Array

    @classmethod
    def of(cls, cells: Cells, rows: Array, columns: Array, gap: Array, fall: Array, from_shore: Array) -> DryGaps:
        """For the cells of the gaps that are seen whole. `fall` is, per gap, how the ground falls toward it."""
        count = np.bincount(gap, minlength=len(fall))

        def mean(values: Array) -> Array:
            return np.bincount(gap, values, len(fall)) / np.maximum(count, 1)

        down, across = rows - mean(rows)[gap], columns - mean(columns)[gap]
        tall, wide, skew = mean(down**2) + 1 / 12, mean(across**2) + 1 / 12, mean(down * across)
        spread = np.hypot((tall - wide) / 2, skew)
        sides = (np.sqrt(12 * np.maximum((tall + wide) / 2 + sign * spread, 1e-6)) for sign in (1, -1))
        length, width = (side * cells.size for side in sides)
        area = count * cells.size**2

        is_block = (area > _RECTANGULAR[0] * length * width) & (area < _RECTANGULAR[1] * length * width)
        is_block &= (width > gaps.SPECK) & (width <= gaps.HOUSE_WIDTH + cells.size) & (length <= gaps.HOUSE_LENGTH)
        is_house = is_block & (fall < _LEVEL) & ((width > gaps.DITCH) | (length <= _SLENDER * width))
        is_thin = np.bincount(gap, from_shore > gaps.SPECK / 2, len(fall)) == 0
        is_speck = (length <= _LOOSE) | ((length <= _TREE) & (fall < _LEVEL))
        is_speck |= is_thin & (length <= gaps.HOUSE_WIDTH) & (fall < gaps.BANK_FALL)
        on_mound = (fall < -gaps.BANK_FALL) & (area <= _LARGEST_FARM)
        perhaps = on_mound | (is_block & (fall < gaps.BANK_FALL))
        named = is_house & ~is_speck
        middles = cells.places(mean(rows)[named], mean(columns)[named])
        return cls((is_house | is_speck) & (count > 0), perhaps & (count > 0), named, middles)
