"""A workbook's chainage as chainage along the dike line.

A water board counts from its own origin, and as often against the line's direction as with it. Taken as it stands,
such a chainage would mirror the map. Exit points have both a chainage and a place, and so show how the two relate.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..columns.reader import Reader
from ..table import Table

#: A simpler relation goes first unless it puts the exits this much further from their places, on average [m].
_AS_GOOD = 15.0
#: No one exit counts for more than the first; a relation that misses by the second, on average, is none [m].
_OUTLIER, _NO_FIT = 300.0, 100.0
#: Two lines along one dike differ in length by at most this share.
_STRETCH = 0.05
#: Sections are drawn to the end of the line if they overshoot it by this much [m], or stop this share short of it.
_OVERSHOOT, _SHORT = 50.0, 1e-3
#: That correction fades over this length [m].
_FADING = 300.0


@dataclass(frozen=True)
class Ruler:
    """The line's chainage is `slope` times the workbook's plus `offset`, with a small correction at either end."""

    slope: float = 1.0
    offset: float = 0.0
    knots: tuple[float, ...] = (0.0,)
    corrections: tuple[float, ...] = (0.0,)
    #: Nothing shows that the chainage does not run the other way.
    is_assumed: bool = False
    #: The line's chainage and the width of each gap in it, if the workbook counts on across those.
    gaps: tuple[tuple[float, float], ...] = ()

    @classmethod
    def fitted(cls, own: Array, leeway: Array, seen: Array, extent: tuple[float, float], length: float) -> Ruler | None:
        """Places are `seen` on the line, and lie within `leeway` of `own`. None if no ruler brings the two together.

        `extent` is that of the workbook's sections, and `length` that of the line.

        >>> own = np.array([100.0, 400.0, 900.0])
        >>> Ruler.fitted(own, 0 * own, 1000 - own, (0, 1000), 1000.0)(np.array([0.0, 250.0])).tolist()
        [1000.0, 750.0]
        """
        scale = length / (extent[1] - extent[0])
        options = [(1.0, 0.0), (-1.0, length), (scale, -scale * extent[0]), (-scale, scale * extent[1])]
        slopes = [1.0, -1.0, *(np.polyfit(own, seen, 1)[:1] if np.ptp(own) > _OUTLIER else ())]
        options += [(slope, float(np.median(seen - slope * own))) for slope in slopes]
        options = [(slope, offset) for slope, offset in options if abs(abs(slope) - 1) <= _STRETCH]
        misses = [np.clip(np.abs(s * own + offset - seen) - leeway, 0, _OUTLIER).mean() for s, offset in options]
        if min(misses) > _NO_FIT:
            return None
        fitting = [option for option, miss in zip(options, misses) if miss <= min(misses) + _AS_GOOD]
        # One place fits either direction, but mostly only one of the two keeps the sections on the line.
        off_line = [np.abs(np.sort(s * np.array(extent) + offset) - (0, length)).sum() for s, offset in fitting]
        rivals = [off for (slope, _), off in zip(fitting, off_line) if slope * fitting[0][0] < 0]
        is_assumed = bool(rivals) and min(rivals) <= off_line[0] + _OVERSHOOT
        return cls(*fitting[0], is_assumed=is_assumed)._to_the_ends(extent, length)

    def _to_the_ends(self, extent: tuple[float, float], length: float) -> Ruler:
        first, last = np.sort(self(np.array(extent))).tolist()
        fading = min(_FADING, (last - first) / 2)
        at_start, at_end = (
            gap if -min(_OVERSHOOT, fading / 2) <= gap <= _SHORT * length else 0.0 for gap in (first, length - last)
        )
        knots = (first, first + fading, last - fading, last)
        return replace(self, knots=knots, corrections=(-at_start, 0.0, 0.0, at_end))

    def __call__(self, own: Array) -> Array:
        straight = self.slope * own + self.offset
        along = straight + np.interp(straight, self.knots, self.corrections)
        for place, width in self.gaps:
            along = along - np.clip(along - place, 0, width)
        return along

    def miss(self, own: Array, leeway: Array, seen: Array) -> float:
        """How far it puts the places from where they are seen, on average [m]."""
        return float(np.clip(np.abs(self(own) - seen) - leeway, 0, _OUTLIER).mean())

    @property
    def is_the_lines(self) -> bool:
        return self.slope == 1 and self.offset == 0 and not self.gaps

    def on_line(self, table: Table | None) -> Table | None:
        """Any other table of the workbook that is placed by from_m and to_m."""
        reader = None if table is None or table.has_shapes() else Reader(table, "data")
        if table is None or reader is None or "from_m" not in reader or "to_m" not in reader:
            return table
        start, end = reader.numbers("from_m"), reader.numbers("to_m")
        if not np.all(end > start):
            return table  # the step that reads it names the row
        low, high = np.sort([self(start), self(end)], axis=0)
        return with_ranges(table, low, high)


def with_ranges(table: Table, start: Array, end: Array) -> Table:
    """Without the rows that end before the line starts, or lie in a gap of it."""
    ranged = table.with_columns({"from_m": np.maximum(start, 0.0), "to_m": end})
    return ranged.take(np.flatnonzero(end > np.maximum(start, 0.0)))
