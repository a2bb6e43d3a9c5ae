"""Trajectories from a line layer: which features belong together, in which order, and their chainage."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ...arrays import Array, groups, runs
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from .polyline import Polyline, lines_in

#: Ends this close are joined [m].
TOUCHING = 0.5
#: Lines without a name, and of one norm, are one trajectory across a gap of this width, as at a sluice [m].
SMALL_GAP = 25.0
#: Trajectories of one norm whose ends lie this near may be pieces of one [m].
_NEAR_ENDS = 250.0
#: A trajectory that has its name from the column `trajectory` is believed from this length [m].
_SHORTEST_NAMED = 2000.0
#: A line that follows another this closely, for this long, is drawn twice [m].
_SAME_LINE, _SAME_LENGTH = 1.0, 10.0
#: How the statute numbers trajectories: 48-1, 13a-1.
_OFFICIAL = re.compile(r"(?<![\d.])(\d{1,3}[a-z]?)[-_](\d{1,2})(?![\d.])")


@dataclass(frozen=True)
class Part:
    """An unbroken length of dike. Chainage runs on from the part before, without counting the gap."""

    line: Polyline
    start: float
    piece_ends: Array  # along the line
    piece_rows: Array  # the layer's row that each piece came from
    #: Half of each small gap between its ends and another part.
    beyond: tuple[float, float] = (0.0, 0.0)
    #: If it is drawn against the direction of the first part: the widest gap on the way from there. Else NaN.
    opposed_across: float = np.nan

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
    """Features with the same name form one trajectory; without names, those that (nearly) meet and share a norm do."""
    pieces = [(row, line) for row, shape in enumerate(table.shapes()) for line in lines_in(shape)]
    if not pieces:
        raise InputError(
            "Layer '{layer}' holds no lines. Choose the layer with the dike's centre line.", layer=table.name
        )
    rows = np.array([row for row, _ in pieces])
    for row in np.setdiff1d(np.arange(len(table)), rows):
        progress.warn(Text("Skipped {place}: it has no line.", place=table.place(row)))
    reader = Reader(table, "terrain")
    names, norms = (
        reader.text("trajectory" if "trajectory" in reader else "name"),
        np.nan_to_num(reader.numbers("norm")),
    )
    # Of a line that is drawn twice, the one with the stricter norm stays.
    pieces.sort(key=lambda piece: -norms[piece[0]])
    by_name = ([pieces[i] for i in members] for members in groups(names[row] for row, _ in pieces).values())
    pieces = sorted((piece for own in by_name for piece in _once(own, table, progress)), key=lambda piece: piece[0])
    rows = np.array([row for row, _ in pieces])
    names = names[rows]
    unnamed = np.flatnonzero([name is None for name in names])
    if len(unnamed):
        label = touching([pieces[piece][1] for piece in unnamed], norms[rows[unnamed]], rows[unnamed], SMALL_GAP)
        names[unnamed] = [f"unnamed {number + 1}" if len(unnamed) < len(names) else str(number + 1) for number in label]
    return [Trajectory(name, _parts([pieces[i] for i in members])) for name, members in groups(names).items()]


def name_key(name: str) -> str:
    """Equal for the ways in which people write one trajectory's name.

    >>> name_key("Traject 41_4"), name_key("041-04"), name_key(" Noord ")
    ('41-4', '41-4', 'noord')
    """
    official = _OFFICIAL.search(name.lower())
    return f"{official[1].lstrip('0')}-{int(official[2])}" if official else name.strip().lower()


def is_own(named: Array, trajectory: str | None, all_names: Iterable[str | None]) -> Array:
    """Which rows of a data layer may serve this trajectory: those that name it, or none.

    A line without a name of its own cannot be named, and takes any data if no row names any of the lines.
    """
    keys = [name and name_key(name) for name in named]
    is_nameless = trajectory is None or re.fullmatch(r"(unnamed )?\d{1,2}", trajectory)
    if is_nameless and not {name_key(name) for name in all_names if name} & set(keys):
        return np.ones(len(named), dtype=bool)
    return np.array([key is None or key == name_key(trajectory or "") for key in keys], dtype=bool)


def pieces_of_longer(trajectories: list[Trajectory], reader: Reader, whole_length: float) -> dict[str, str]:
    """The trajectories that seem to go on as another, with that other's name. A piece has a milder requirement."""
    owner, ends = zip(
        *((n, end) for n, own in enumerate(trajectories) for part in own.parts for end in part.line.xy[[0, -1]])
    )
    rows = [own.parts[0].piece_rows[0] for own in trajectories]
    norm, whole = (
        np.nan_to_num(reader.numbers("norm"))[rows],
        np.fmax(reader.numbers("trajectory_length")[rows], whole_length),
    )
    found = {}
    for pair in np.array(owner)[cKDTree(ends).query_pairs(_NEAR_ENDS, output_type="ndarray")]:
        for one, other in (pair, pair[::-1]):
            own = trajectories[one]
            is_believed = "trajectory" in reader and own.length >= _SHORTEST_NAMED
            is_official = _OFFICIAL.search(own.name.lower()) and name_key(own.name) != name_key(
                trajectories[other].name
            )
            if (
                one != other
                and norm[one] == norm[other]
                and not (is_believed or is_official or whole[one] > own.length)
            ):
                found[own.name] = trajectories[other].name
    return found


def _once(pieces: list[tuple[int, Polyline]], table: Table, progress: Progress) -> list[tuple[int, Polyline]]:
    """Without what is drawn twice: it would count double, and a line that doubles back swaps land and water."""
    boxes = np.array([(line.xy.min(axis=0) - _SAME_LINE, line.xy.max(axis=0) + _SAME_LINE) for _, line in pieces])
    kept = pieces[:1]
    for number, (row, line) in enumerate(pieces[1:], start=1):
        meets = np.all((boxes[:number, 0] <= boxes[number, 1]) & (boxes[:number, 1] >= boxes[number, 0]), axis=1)
        along = np.linspace(0, line.length, int(np.ceil(line.length / _SAME_LINE)) + 1)
        points, twice = line.at(along), np.zeros(len(along), dtype=bool)
        for earlier in np.flatnonzero(meets):
            near = np.flatnonzero(np.all((points >= boxes[earlier, 0]) & (points <= boxes[earlier, 1]), axis=1))
            if len(near):
                twice[near] |= pieces[earlier][1].locate(points[near]).distance <= _SAME_LINE
        for first, stop in runs(twice):
            twice[first:stop] = (
                along[stop - 1] - along[first] >= min(_SAME_LENGTH, line.length) and line.length > 2 * _SAME_LINE
            )
        if not twice.any():
            kept.append((row, line))
            continue
        progress.warn(Text("The line in {place} lies on an earlier one, and counts once.", place=table.place(row)))
        # What is left starts where the earlier line ends, a little before the first point that is clear of it.
        spans = ((along[max(first - 2, 0)], along[min(stop + 1, len(along) - 1)]) for first, stop in runs(~twice))
        kept += [(row, Polyline.through(line.between(*span))) for span in spans]
    return kept


def touching(lines: list[Polyline], kind: Array, same: Array, gap: float = TOUCHING) -> Array:
    """A label per line, shared by lines of one kind whose ends meet and by lines with the same value of `same`."""
    ends = np.array([line.xy[[0, -1]] for line in lines]).reshape(-1, 2)
    first, second = cKDTree(ends).query_pairs(gap, output_type="ndarray").T // 2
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
    return _across_gaps(parts)


def _across_gaps(parts: list[Part]) -> tuple[Part, ...]:
    """Each part follows on from the one whose end is nearest. Two starts that face each other run opposite ways."""
    loose = [number for number, part in enumerate(parts) if not part.line.closed]
    if len(loose) < 2:
        return tuple(parts)
    ends = np.vstack([parts[number].line.xy[[0, -1]] for number in loose])
    apart = cdist(ends, ends).reshape(len(loose), 2, len(loose), 2)  # (part, end, other, other's end)
    apart[np.arange(len(loose)), :, np.arange(len(loose))] = np.inf
    links = minimum_spanning_tree(np.nan_to_num(apart.min(axis=(1, 3)) + TOUCHING, posinf=0.0))
    order, follows = breadth_first_order(links, 0, directed=False)
    opposed, widest = np.zeros(len(loose), dtype=bool), np.zeros(len(loose))
    for new, known in zip(order[1:], follows[order[1:]]):
        end, other_end = divmod(int(np.argmin(apart[known, :, new])), 2)
        opposed[new] = opposed[known] != (end == other_end)
        widest[new] = max(widest[known], apart[known, end, new, other_end])
    nearest, found = apart.min(axis=(2, 3)), list(parts)
    for number, gaps, across in zip(loose, nearest.tolist(), np.where(opposed, widest, np.nan).tolist()):
        before, after = (gap / 2 if gap <= SMALL_GAP else 0.0 for gap in gaps)
        found[number] = replace(parts[number], beyond=(before, after), opposed_across=across)
    return tuple(found)
