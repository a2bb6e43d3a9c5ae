"""Trajectories from a line layer: which features belong together, in which order, and their chainage."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...arrays import Array, groups
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from .polyline import Polyline, lines_in

#: Ends this close are joined [m].
TOUCHING = 0.5


@dataclass(frozen=True)
class Part:
    """An unbroken length of dike. Chainage runs on from the part before, without counting the gap."""

    line: Polyline
    start: float
    piece_ends: Array  # along the line
    piece_rows: Array  # the layer's row that each piece came from

    def row_at(self, along: Array) -> Array:
        return self.piece_rows[np.minimum(np.searchsorted(self.piece_ends, along), len(self.piece_rows) - 1)]


@dataclass(frozen=True)
class Trajectory:
    name: str
    parts: tuple[Part, ...]

    @property
    def length(self) -> float:
        return sum(part.line.length for part in self.parts)

    def between(self, start: float, end: float) -> list[Array]:
        """The coordinates of the line between two chainages, a list entry per part."""
        spans = ((part, max(start - part.start, 0), min(end - part.start, part.line.length)) for part in self.parts)
        return [part.line.between(low, high) for part, low, high in spans if high - low > 1e-6]

    def locate(self, points: Array) -> tuple[Array, Array]:
        """Chainage of, and distance to, the nearest point on any part."""
        found = [part.line.locate(points) for part in self.parts]
        distances = np.array([location.distance for location in found])
        chainages = np.array([part.start + location.along for part, location in zip(self.parts, found)])
        return chainages[distances.argmin(axis=0), np.arange(len(points))], distances.min(axis=0)


def read_trajectories(table: Table, progress: Progress = SILENT) -> list[Trajectory]:
    """Features with the same name form one trajectory; without names, those that touch and share a norm do."""
    pieces = [(row, line) for row, shape in enumerate(table.shapes()) for line in lines_in(shape)]
    if not pieces:
        raise InputError(
            "Layer '{layer}' holds no lines. Choose the layer with the dike's centre line.", layer=table.name
        )
    rows = np.array([row for row, _ in pieces])
    for row in np.setdiff1d(np.arange(len(table)), rows):
        progress.warn(Text("Skipped {place}: it has no line.", place=table.place(row)))
    reader = Reader(table, "terrain")
    names = reader.text("trajectory" if "trajectory" in reader else "name")[rows]
    unnamed = np.flatnonzero([name is None for name in names])
    if len(unnamed):
        norms = np.nan_to_num(reader.numbers("norm"))[rows[unnamed]]
        label = touching([pieces[piece][1] for piece in unnamed], norms, same=rows[unnamed])
        names[unnamed] = [f"unnamed {number + 1}" if len(unnamed) < len(names) else str(number + 1) for number in label]
    return [Trajectory(name, _parts([pieces[i] for i in members])) for name, members in groups(names).items()]


def touching(lines: list[Polyline], kind: Array, same: Array) -> Array:
    """A label per line, shared by lines of one kind whose ends meet and by lines with the same value of `same`."""
    ends = np.array([line.xy[[0, -1]] for line in lines]).reshape(-1, 2)
    first, second = cKDTree(ends).query_pairs(TOUCHING, output_type="ndarray").T // 2
    alike = kind[first] == kind[second]
    follows = np.flatnonzero(same[1:] == same[:-1])
    first, second = np.append(first[alike], follows), np.append(second[alike], follows + 1)
    links = coo_matrix((np.ones(len(first)), (first, second)), shape=(len(lines), len(lines)))
    return connected_components(links, directed=False)[1]


def _parts(pieces: list[tuple[int, Polyline]]) -> tuple[Part, ...]:
    """Join pieces that touch, whatever their order and direction; a part keeps the direction of its first piece."""
    ends = np.array([line.xy[[0, -1]] for _, line in pieces])
    free = np.ones(len(pieces), dtype=bool)
    parts: list[Part] = []
    while free.any():
        first = int(np.argmax(free))
        chain, free[first] = [pieces[first]], False
        for side in (-1, 0):
            while True:
                gaps = np.where(free[:, None], np.linalg.norm(ends - chain[side][1].xy[side], axis=2), np.inf)
                nearest, end = divmod(int(np.argmin(gaps)), 2)
                if gaps[nearest, end] > TOUCHING:
                    break
                row, line = pieces[nearest]
                free[nearest] = False
                in_line = (end == 0) == (side == -1)
                chain.insert(len(chain) if side else 0, (row, line if in_line else line.reversed()))
        line = Polyline.through(np.concatenate([line.xy for _, line in chain]))
        start = parts[-1].start + parts[-1].line.length if parts else 0.0
        parts.append(Part(line, start, np.cumsum([line.length for _, line in chain]), np.array([r for r, _ in chain])))
    return tuple(parts)
