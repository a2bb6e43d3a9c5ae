"""Failure points along the pipes, placed in the cross-sections. Parallel, oblique and crossing pipes are all alike."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, groups, repeated
from ..columns.reader import Reader
from ..terrain.frames import Frames
from ..terrain.line.polyline import Polyline, right_of

STEP = 0.5  # m of pipe per failure point, at most
#: Failure points sit on a fixed lattice of offsets, so that it does not matter where a pipe starts or is cut [m].
LATTICE = 0.1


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
        return cls(
            row,
            reader.text("trajectory")[row],
            chainage,
            stretch,
            frames.origin[row],
            frames.normal[row],
            forward,
            reach,
        )


@dataclass(frozen=True)
class Points:
    pipe: Array
    length: Array  # of pipe that the point stands for
    section: Array
    chainage: Array
    offset: Array

    def __len__(self) -> int:
        return len(self.pipe)

    def take(self, which: Array) -> Points:
        return replace(self, **{field.name: getattr(self, field.name)[which] for field in fields(self)})


def walk(lines: list[tuple[int, Polyline]], radius: Array, sections: Sections) -> Points:
    """The points whose crater lies within some cross-section's reach; between two dikes a point counts for both."""
    found = [(np.zeros(0, dtype=int), np.zeros(0), np.zeros(0, dtype=int), np.zeros(0), np.zeros(0))]
    placed = np.flatnonzero(np.isfinite(sections.normal[:, 0]))
    boxes = np.array([(line.xy.min(axis=0), line.xy.max(axis=0)) for _, line in lines]).reshape(-1, 2, 2)
    for members in groups(sections.trajectory[placed]).values():
        own = placed[members]
        tree = cKDTree(sections.origin[own])
        margin = np.abs(sections.reach[own]).max() + np.abs(sections.stretch[own]).max() + radius.max(initial=0.0)
        gap = tree.query(boxes.mean(axis=1))[0] - np.linalg.norm(boxes[:, 1] - boxes[:, 0], axis=1) / 2
        for pipe, line in (lines[number] for number in np.flatnonzero(gap <= margin)):
            along, length = _stations(line, tree, margin)
            section = own[tree.query(line.at(along))[1]]
            ends = [_in_frame(line.at(along + half), section, sections) for half in (-length / 2, length / 2)]
            step, offset, share = _on_lattice(ends[0][1], ends[1][1])
            low, high = sections.reach[section[step]].T
            near = (offset >= low - radius[pipe]) & (offset <= high + radius[pipe]) & (share > 0)
            step, chainage = step[near], (ends[0][0] + ends[1][0]) / 2
            found.append((np.full(len(step), pipe), length * share[near], section[step], chainage[step], offset[near]))
    return Points(*(np.concatenate(column) for column in zip(*found)))


def _stations(line: Polyline, tree: cKDTree, margin: float) -> tuple[Array, float]:
    """Evenly spaced points, without those on long stretches far from the dike, and the length each stands for."""
    count = max(1, int(np.ceil(line.length / STEP)))
    length, block = line.length / count, 200
    blocks = np.arange(0, count, block)
    near = blocks[tree.query(line.at((blocks + block / 2) * length))[0] <= margin + block * length]
    numbers = (near[:, None] + np.arange(block)).ravel()
    return (numbers[numbers < count] + 0.5) * length, length


def _in_frame(xy: Array, section: Array, sections: Sections) -> tuple[Array, Array]:
    """Past the end of its stretch, at a dike's end or outside a bend, a point's offset grows with its distance."""
    relative = xy - sections.origin[section]
    across, along = (np.sum(relative * axis[section], axis=1) for axis in (sections.normal, sections.forward))
    within = np.clip(along, *sections.stretch[section].T)
    return sections.chainage[section] + within, np.copysign(np.hypot(across, along - within), across)


def _on_lattice(start: Array, end: Array) -> tuple[Array, Array, Array]:
    """Share each step out over the lattice offsets that it passes: which step, the offset, and its share."""
    low, high = np.minimum(start, end) / LATTICE, np.maximum(start, end) / LATTICE
    # Past the end of a dike the offset changes sign in a jump, which is no passage through the dike.
    high = np.where(high - low > 2 * STEP / LATTICE, low, high) + 1e-9
    first = np.floor(low + 0.5)
    step, rank = repeated((np.floor(high + 0.5) - first + 1).astype(int))
    node = first[step] + rank
    share = (np.minimum(high[step], node + 0.5) - np.maximum(low[step], node - 0.5)) / (high - low)[step]
    return step, node * LATTICE, share
