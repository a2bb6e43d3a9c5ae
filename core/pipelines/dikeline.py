"""The dike's line as a table of cross-sections holds it, and the true place of a point beside it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, groups, objects, repeated
from ..columns.pairs import read_pairs
from ..columns.reader import Reader
from ..errors import InputError
from ..terrain.frames import Frames
from ..terrain.line.polyline import right_of

#: The line is cut into pieces no longer than this [m], and a point is measured against this many of the nearest.
_PIECE, _TRIED = 5.0, 6


@dataclass(frozen=True)
class Sections:
    """One entry per cross-section, whatever its number of scenarios."""

    row: Array  # its first row in the table
    trajectory: Array
    chainage: Array
    stretch: Array  # (section, 2), relative to the chainage
    origin: Array
    normal: Array
    forward: Array  # the unit vector of rising chainage
    reach: Array  # (section, 2): the offsets between which a crater can matter
    #: Where the stretch bends, its line as (distance to the right of the cross-section, offset); else None.
    bends: Array | None = None

    @classmethod
    def read(cls, reader: Reader, frames: Frames, identity: Array, entry: Array) -> Sections:
        for name in ("chainage", "stretch_from", "stretch_to", "land_side"):
            reader.require(name)
        row = np.unique(identity, return_index=True)[1]
        farthest = np.full(len(row), np.inf)
        np.fmin.at(farthest, identity, np.fmin(reader.numbers("offset_from"), entry))
        chainage = reader.numbers("chainage")[row]
        stretch = np.column_stack([reader.numbers(f"stretch_{end}")[row] - chainage for end in ("from", "to")])
        forward = np.where(reader.text("land_side")[row] == "left", 1.0, -1.0)[:, None] * right_of(frames.normal[row])
        reach = np.column_stack([farthest, reader.numbers("offset_to")[row]])
        places = (frames.origin[row], frames.normal[row], forward)
        return cls(row, reader.text("trajectory")[row], chainage, stretch, *places, reach, _bends(reader, row))

    def line_of(self, section: int) -> Array:
        """The coordinates of one stretch, by rising chainage."""
        bend = None if self.bends is None else self.bends[section]
        if bend is None:
            return self.origin[section] + self.stretch[section, :, None] * self.forward[section]
        return self.origin[section] + bend @ np.array([right_of(self.normal[section]), self.normal[section]])

    @cached_property
    def lines(self) -> list[DikeLine]:
        """One per trajectory."""
        placed = np.flatnonzero(np.isfinite(self.normal[:, 0] + self.stretch.sum(axis=1)))
        return [DikeLine.of(self, placed[members]) for members in groups(self.trajectory[placed]).values()]


def _bends(reader: Reader, rows: Array) -> Array:
    found = []
    for row, text in zip(rows, reader.text("line_xy")[rows]):
        try:
            found.append(None if text is None else read_pairs(text))
        except ValueError as error:
            raise InputError("{place}: {error}.", place=reader.table.place(row, "line_xy"), error=error) from None
    return objects(found)


@dataclass(frozen=True)
class DikeLine:
    """One trajectory, in short straight pieces. They need not join: it may have parts, or gaps in a selection."""

    section: Array
    start: Array
    tangent: Array
    landward: Array
    length: Array
    chainage: Array  # at the start
    tree: cKDTree  # of the middles

    @classmethod
    def of(cls, sections: Sections, own: Array) -> DikeLine:
        lines = [sections.line_of(section) for section in own.tolist()]
        section = np.repeat(own, [len(line) - 1 for line in lines])
        start, step = np.concatenate([line[:-1] for line in lines]), np.concatenate([np.diff(x, axis=0) for x in lines])
        length = np.hypot(*step.T)
        walked = np.cumsum(length) - length
        chainage = (sections.chainage + sections.stretch[:, 0])[section] + walked
        chainage -= walked[np.searchsorted(section, section)]
        count = np.ceil(length / _PIECE).astype(int)
        whole, rank = repeated(count)
        section, tangent, length = section[whole], step[whole] / length[whole, None], length[whole] / count[whole]
        start = start[whole] + (rank * length)[:, None] * tangent
        side = np.sum(right_of(sections.forward) * sections.normal, axis=1)[section, None]
        tree = cKDTree(start + length[:, None] / 2 * tangent)
        return cls(section, start, tangent, side * right_of(tangent), length, chainage[whole] + rank * length, tree)

    def distance(self, xy: Array) -> Array:
        """Roughly: up to half a piece too far."""
        return np.asarray(self.tree.query(xy)[0])

    def locate(self, xy: Array) -> tuple[Array, Array, Array]:
        """The section and chainage of the nearest point on the line, and the distance to it, landward positive."""
        tried = self.tree.query(xy, k=list(range(1, min(_TRIED, self.tree.n) + 1)))[1]
        relative = xy[:, None] - self.start[tried]
        along, across = (np.sum(relative * axis[tried], axis=2) for axis in (self.tangent, self.landward))
        foot = np.clip(along, 0, self.length[tried])
        distance = np.hypot(along - foot, across)
        # At a corner two pieces are equally near; the one that faces the point squarely knows its side.
        best = (np.arange(len(xy)), np.argmin(distance - 1e-3 * np.abs(across) / (distance + 1e-9), axis=1))
        piece = tried[best]
        return self.section[piece], self.chainage[piece] + foot[best], np.copysign(distance[best], across[best])
