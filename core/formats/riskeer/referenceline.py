"""The one unbroken line that Riskeer takes a trajectory for, and the sections that chain over all of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from shapely.geometry import LineString

from ...arrays import Array, groups
from ...columns.pairs import read_pairs
from ...columns.reader import Reader
from ...errors import InputError
from ...language import tr
from ...norms.division import Span, tile, users_spans
from ...progress import Progress
from ...table import Table
from ...terrain.frames import Frames, forward_sign, read_sides
from ...terrain.line.polyline import Polyline, right_of
from ...terrain.line.trajectory import SMALL_GAP, Part, Trajectory

#: Stretches whose chainages differ less than this adjoin [m].
_ADJOINING = 0.01


def from_cross_sections(name: str, reader: Reader, frames: Frames, rows: Array) -> Trajectory | None:
    """Each cross-section knows the line of its stretch. None where some are missing; `rows` rise in chainage."""
    start, end = (reader.numbers(f"stretch_{side}")[rows] for side in ("from", "to"))
    if not (np.abs(start - np.append(0.0, end[:-1])) < _ADJOINING).all():
        return None
    sides, forward, bends = read_sides(reader), forward_sign(reader), reader.text("line_xy")
    parts = []
    for members in groups(reader.text("part")[rows]).values():
        pieces = []
        for row in rows[members]:
            seen = np.column_stack([sides[row][:: int(forward[row])], np.zeros(2)])
            try:
                seen = seen if bends[row] is None else read_pairs(bends[row])
            except ValueError as error:
                place = reader.table.place(row, "line_xy")
                raise InputError("In {place}: the cell {problem}.", place=place, problem=error) from None
            pieces.append(frames.origin[row] + seen @ np.array([right_of(frames.normal[row]), frames.normal[row]]))
        line = Polyline.through(np.vstack([*(piece[:-1] for piece in pieces), pieces[-1][-1:]]))
        parts.append(Part(line, float(start[members[0]]), np.array([line.length]), np.zeros(1, dtype=int)))
    return Trajectory(name, tuple(parts))


def unbroken(trajectory: Trajectory) -> Polyline | None:
    """With its gaps bridged; None where a bridge would cross the line, or run back over it."""
    line = Polyline.through(np.vstack([part.line.xy for part in trajectory.parts]))
    ends = [(before.line.xy[-1], after.line.xy[0]) for before, after in zip(trajectory.parts, trajectory.parts[1:])]
    return None if any(_is_wide(*pair) for pair in ends) and not LineString(line.xy).is_simple else line


def _is_wide(end: Array, start: Array) -> bool:
    """Wider than a sluice."""
    return bool(np.hypot(*(start - end)) > SMALL_GAP)


def sections_on(trajectory: Trajectory, given: Reader | None, alone: bool, length: float, progress: Progress) -> Table:
    """The user's sections with their gaps filled, or equal ones, as `assemble` has them."""
    spans = [] if given is None else users_spans(given, trajectory.name, trajectory, alone)
    if given is not None and not spans:
        raise InputError(
            "No section of layer '{layer}' lies on trajectory {name}. Choose other sections, or none.",
            layer=given.table.name,
            name=trajectory.name,
        )
    extents = [(part.start, part.start + part.line.length) for part in trajectory.parts]
    spans = tile(spans, extents, length, progress)
    names = [span.name or str(count) for count, span in enumerate(spans, start=1)]
    chained = list(_chained(spans, names, trajectory))
    shapes = [LineString(Polyline.through(xy).xy) for _, xy in chained]
    return Table.of("sections", {"Vaknaam": [name for name, _ in chained]}, shapes)


def _chained(spans: Sequence[Span], names: list[str], trajectory: Trajectory) -> Iterator[tuple[str, Array]]:
    """Each runs on to where the next starts. A wide gap is a section itself, so that no result is taken to cover it."""
    lines = [max(trajectory.between(span.start, span.end), key=lambda xy: LineString(xy).length) for span in spans]
    ends = [*(line[0] for line in lines[1:]), lines[-1][-1]]
    for name, span, line, end in zip(names, spans, lines, ends):
        if _is_wide(line[-1], end):
            yield name, line
            yield tr("gap at {chainage:.0f} m", chainage=span.end), np.array([line[-1], end])
        else:
            yield name, np.vstack([line, end])
