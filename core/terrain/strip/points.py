"""The points of a strip that could matter, and the text in which they travel from one algorithm to the next.

The terrain is known when the cross-sections are cut, and the subsoil only later. So a strip keeps every cell that
could govern on any subsoil: the lowest of each tile, and each that is lower than all the cells nearer the dike.
"""

from __future__ import annotations

import base64
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...table import Table

#: The side of a tile [m].
TILE = 5.0
#: Behind the dike: a cell that is lower than all nearer ones, the lowest of a tile, and a user's exit point.
STEP, LOWEST, GIVEN = 0, 1, 2
#: In front of it.
FRONT = 3
#: An exit of the cross-section's own profile. A join adds those to the strip, to give them their subsoil.
PROFILE = 4
#: What is only tried: ground past the line's end, and the bed that a house would have as a pond, behind or in front.
PAST, POND, POND_IN_FRONT = 5, 6, 7
#: For a point that lies outside every polygon of the subsoil.
NO_SOIL = -1

#: In the text: what stands for NaN, and a value that none reaches [mm].
_EMPTY, _FARTHEST = 0, 2.0**31 - 1
_USUAL = {"extra_foreland": 0.0, "soil": 0}


@dataclass(frozen=True)
class Strip:
    kind: Array
    #: From the cross-section's origin: along its line, and to the right of that.
    offset: Array
    aside: Array
    #: Under water without data, the bed that is assumed. NaN beyond the end of the data.
    ground: Array
    #: Where the ground is not known, the lowest that it can be. Else NaN.
    deepest: Array
    #: The shortest way in plan from the outer toe, and the part of it that lies under the dike.
    path: Array
    base: Array
    #: What `attach` adds: the aquifer's top where it is not the row's, the foreland on the way from the entry line
    #: beyond the row's, and the number of the subsoil, with 0 for the row's own.
    aquifer_top: Array
    extra_foreland: Array
    soil: Array

    @classmethod
    def of(cls, kind: Array | int, offset: Array, aside: Array | float, ground: Array | float, **others: Any) -> Strip:
        """A single value stands for every point."""
        given = _USUAL | {"kind": kind, "offset": offset, "aside": aside, "ground": ground} | others
        values = np.full((len(_NAMES), len(offset)), np.nan)
        for name, value in given.items():
            values[_ROWS[name]] = value
        return cls._of_rows(values)

    @classmethod
    def _of_rows(cls, values: Array) -> Strip:
        kind, *measures, soil = values
        return cls(*[kind.astype(int), *measures, soil.astype(int)])

    @classmethod
    def joined(cls, *parts: Strip) -> Strip:
        return cls(*map(np.concatenate, zip(*[vars(part).values() for part in parts])))

    def __len__(self) -> int:
        return len(self.kind)

    @property
    def holds_profile(self) -> bool:
        return bool((self.kind == PROFILE).any())

    @property
    def is_supposed(self) -> Array:
        return self.kind >= PAST

    @property
    def is_exit(self) -> Array:
        return (self.kind != FRONT) & ~self.is_supposed

    @property
    def lowest(self) -> Array:
        return np.fmin(self.ground, self.deepest)

    def take(self, which: Array) -> Strip:
        which = which.nonzero()[0] if which.dtype == bool else which
        return Strip(*[values[which] for values in vars(self).values()])

    def text(self) -> str:
        """In base64: each quantity's least value, and its whole millimetres above that, a byte at a time.

        Most of those bytes are the same for every point, and are written once.
        """
        whole = (np.array(list(vars(self).values())) * _SCALES).round()
        whole[np.abs(whole) >= _FARTHEST] = np.nan
        below = np.fmin.reduce(whole, axis=1, keepdims=True, initial=_FARTHEST) - 1
        above = np.fmax(whole - below, _EMPTY).astype("<u4")
        planes = above.view(np.uint8).reshape(len(_NAMES), -1, 4).transpose(0, 2, 1).reshape(_BYTES, -1)
        first = planes[:, 0] if len(self) else np.zeros(len(planes))
        head = np.array((len(self), below[:, 0], first, (planes != first[:, None]).any(axis=1)), _HEAD)
        return base64.b64encode(head.tobytes() + planes[head["varies"]].tobytes()).decode()

    @classmethod
    def parse(cls, text: str) -> Strip:
        """Raises ValueError for any other text; `stored_strip` words that for a user.

        >>> Strip.parse(Strip.of(STEP, np.array([25.0]), -3.0, -1.234).text()).ground.tolist()
        [-1.234]
        """
        packed = base64.b64decode(text)
        count, below, first, varies = np.frombuffer(packed, _HEAD, 1)[0].tolist()
        varying = np.frombuffer(packed, np.uint8, offset=_HEAD.itemsize).reshape(np.count_nonzero(varies), count)
        planes = np.empty((len(_NAMES), count, 4), np.uint8)
        planes.view("<u4")[:] = first.view("<u4")[:, None, None]
        planes.transpose(0, 2, 1)[varies.reshape(-1, 4)] = varying
        above = planes.view("<u4")[..., 0].astype(float)
        above[above == _EMPTY] = np.nan
        return cls._of_rows((above + below[:, None]) / _SCALES)


_NAMES = tuple(field.name for field in fields(Strip))
_ROWS = {name: row for row, name in enumerate(_NAMES)}
_SCALES = np.array([[1.0 if name in ("kind", "soil") else 1000.0] for name in _NAMES])
_BYTES = 4 * len(_NAMES)
_HEAD = np.dtype([("count", "<u4"), ("below", "<i4", len(_NAMES)), ("first", "u1", _BYTES), ("varies", "?", _BYTES)])
NO_POINTS = Strip.of(STEP, np.zeros(0), 0.0, 0.0)


def stored_strip(table: Table, row: int, text: str | None) -> Strip:
    """The strip of this row of a user's layer, which a shapefile or a spreadsheet may have cut short."""
    try:
        return NO_POINTS if text is None else Strip.parse(text)
    except ValueError:
        raise unreadable(table, row, "strip") from None


def unreadable(table: Table, row: int, column: str) -> InputError:
    return InputError(
        "{place}: is cut short, changed, or of another version. Cut the cross-sections again, into a GeoPackage.",
        place=table.place(row, column),
    )


def lower_than_all_nearer(distance: Array, level: Array, group: Array | None = None) -> Array:
    """Positions of the points that are lower than every nearer one of their group. NaN is never lower.

    >>> lower_than_all_nearer(np.array([1.0, 2, 3, 4]), np.array([0.0, 1, -1, -1])).tolist()
    [0, 2]
    """
    known = np.flatnonzero(np.isfinite(level))
    level, apart = level[known].astype(float), 0.0 if group is None else 1e5 * group[known]
    # Each group lies far behind and far under the one before, so that one sort and one running minimum serve all.
    # Of two points that are as near, the lower comes first.
    order = np.argsort(apart + np.fmin(distance[known], 5e4) + 1e-4 * level, kind="stable")
    stacked = (level - apart)[order]
    return known[order[stacked < np.minimum.accumulate(np.append(np.inf, stacked))[:-1] - 1e-4]]


def probes(sides: Array, spacing: float = 12.5, inset: float = 1.0) -> Array:
    """Places across a stretch, from near its one end to near the other, with the cross-section among them.

    >>> probes(np.array([-20.0, 0.5])).tolist()
    [-19.0, -9.5, 0.0]
    """
    left, right = min(sides[0] + inset, 0.0), max(sides[1] - inset, 0.0)
    halves = [np.linspace(0, end, int(np.ceil(abs(end) / spacing)) + 1) for end in (left, right)]
    return np.concatenate([halves[0][:0:-1], halves[1]])
