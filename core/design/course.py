"""Lines behind the toe, along cross-sections: those of well screens join up so that the check credits each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry import LineString

from ..arrays import Array, first_known, groups
from ..columns.reader import Reader
from ..terrain.frames import Frames, forward_sign
from ..terrain.line.polyline import right_of

#: Stretches that lie less than this apart follow each other [m].
_TOUCHING = 0.5


@dataclass(frozen=True)
class Course:
    """Of a table with one row per cross-section."""

    reader: Reader
    frames: Frames
    start: Array
    end: Array

    @classmethod
    def read(cls, reader: Reader) -> Course:
        start, end = (first_known(reader.numbers(f"stretch_{n}"), reader.numbers(f"{n}_m")) for n in ("from", "to"))
        return cls(reader, Frames.read(reader), start, end)

    @cached_property
    def _forward(self) -> Array:
        return right_of(self.frames.normal) * forward_sign(self.reader)[:, None]

    @cached_property
    def _toe(self) -> Array:
        return self.reader.numbers("inner_toe_offset")

    def runs(self, has: Array, *sizes: Array) -> Iterator[Array]:
        """Unbroken rows of cross-sections with the same sizes. Without a toe there is no place to draw a measure."""
        placed = np.flatnonzero(has & np.isfinite(self.frames.normal[:, 0] + self.start + self.end + self._toe))
        keys = zip(*(map(str, values[placed]) for values in (self.reader.text("trajectory"), *sizes)))
        for members in groups(keys).values():
            rows = placed[members][np.argsort(self.start[placed[members]])]
            yield from np.split(rows, 1 + np.flatnonzero(self.start[rows[1:]] - self.end[rows[:-1]] > _TOUCHING))

    def along(self, rows: Array, behind_toe: Array | float) -> Array:
        """Points from the start of the first row's stretch to the end of the last's."""
        offsets = self._toe[rows] + behind_toe
        points, (first, last) = self.frames.places(rows, offsets, 0 * offsets), rows[[0, -1]]
        chainage = self.reader.numbers("chainage")
        start = points[0] - self._forward[first] * (chainage[first] - self.start[first])
        return np.vstack([start, points, points[-1] + self._forward[last] * (self.end[last] - chainage[last])])

    @cached_property
    def _neighbours(self) -> dict[int, Array]:
        """For the directions -1 and 1: per row the next one that has a toe, or -1."""
        found = {direction: np.full(len(self.start), -1) for direction in (-1, 1)}
        for rows in self.runs(np.ones(len(self.start), dtype=bool)):
            found[1][rows[:-1]], found[-1][rows[1:]] = rows[1:], rows[:-1]
        return found

    def screen_lines(self, screens: list[Array], behind: Array, spacing: Array, runs_on: Array, kept: Array) -> list:
        """A line per run of rows. The others are per row; `kept` tells the screens that are there already."""
        owner = np.full(len(behind) + 1, -1)  # the last stands for the row -1
        for number, rows in enumerate(screens):
            owner[rows] = number
        lines = []
        for rows in screens:
            points = self.along(rows, behind[rows])
            before, after = (
                self._run_on(rows[end], points[end], direction, behind, runs_on, owner)
                for end, direction in ((0, -1), (-1, 1))
            )
            lines.append(np.vstack([*before[::-1], points, *after]))
        for first, rows in enumerate(screens):
            last, following = rows[-1], self._neighbours[1][rows[-1]]
            if (second := owner[following]) >= 0:
                # In a bend the two overlap, and the check would take the wider spacing for both.
                is_wider = spacing[last] > spacing[following]
                forward = self._forward[following if is_wider else last]
                overlap = max((lines[first][-1] - lines[second][0]) @ forward, 0.0) * forward
                lines[first][-1] -= overlap * is_wider
                lines[second][0] += overlap * (not is_wider)
                if kept[last]:
                    lines[second] = np.vstack([lines[first][-1], lines[second]])
                else:
                    lines[first] = np.vstack([lines[first], lines[second][0]])
        return [LineString(points).simplify(1e-3) for points in lines]

    def _run_on(self, row: int, tip: Array, direction: int, behind: Array, runs_on: Array, owner: Array) -> list[Array]:
        """The points past a screen's last stretch. They follow the toe, and stop short of another screen."""
        points, left, offset = [tip], runs_on[row], behind[row]
        while left > 1e-6 and owner[following := self._neighbours[direction][row]] < 0:
            ahead = [points[-1] + direction * self._forward[row] * left]
            if following >= 0:
                ahead = list(self.along(np.array([following]), offset)[::direction][1:])
                if owner[self._neighbours[direction][following]] >= 0:
                    ahead.pop()  # in a bend, the far half of this stretch overlaps that screen's
            for point in ahead:
                step = float(np.hypot(*(point - points[-1])))
                if left > 1e-6 and step:
                    points.append(points[-1] + (point - points[-1]) * min(left / step, 1.0))
                    left -= step
            if following < 0:
                break
            row = following
        return points[1:]
