"""The one unbroken line that Riskeer takes a trajectory for, and the sections that chain over all of it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from shapely.geometry import LineString

from ...arrays import Array, groups
from ...columns.pairs import read_pairs
from ...columns.reader import Reader
from ...errors import InputError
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
    """With small gaps bridged, as at a sluice; None with a wider one."""
    lines = [part.line.xy for part in trajectory.parts]
    gaps = (np.hypot(*(after[0] - before[-1])) for before, after in zip(lines, lines[1:]))
    return Polyline.through(np.vstack(lines)) if all(gap <= SMALL_GAP for gap in gaps) else None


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
    return Table.of("sections", {"Vaknaam": names}, _chained(spans, trajectory))


def _chained(spans: Sequence[Span], trajectory: Trajectory) -> list[LineString]:
    """Each runs on to where the next starts, and so across a gap."""
    lines = [max(trajectory.between(span.start, span.end), key=lambda xy: LineString(xy).length) for span in spans]
    ends = [*(line[:1] for line in lines[1:]), lines[-1][-1:]]
    return [LineString(Polyline.through(np.vstack(pair)).xy) for pair in zip(lines, ends)]
