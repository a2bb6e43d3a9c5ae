"""Where on which trajectory each other result holds. One that has no place stops the run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np

from ...columns.reader import Reader
from ...columns.suspicions import SHORTEST_TRAJECTORY
from ...errors import InputError
from ...language import Text, listed
from ...terrain.line.polyline import lines_in, simple_shapes
from ...terrain.line.trajectory import Trajectory, is_own, name_key
from ..division import ALONGSIDE, SLIVER, Layout, Span, drawn_spans, shared_length
from .reading import Given, stop_at_a_bad_cell

#: In `section`: all of the trajectory for which the mechanism has no other row.
_THE_REST = ("*", "rest")


class By(Enum):
    RANGE = auto()
    POINT = auto()
    #: The number that we gave a section, which moves with SECTION_LENGTH.
    NUMBER = auto()
    REST = auto()


@dataclass(frozen=True)
class Placed:
    given: Given
    spans: tuple[Span, ...]
    by: By


def place(
    reader: Reader, rows: Sequence[Given], layouts: Sequence[Layout]
) -> tuple[dict[str | None, list[Placed]], list[Given]]:
    """The results per trajectory, and the rows that name a trajectory which is not in this run."""
    table, names = reader.table, [layout.name for layout in layouts]
    start, end, chainage = map(reader.numbers, ("from_m", "to_m", "chainage"))
    stop_at_a_bad_cell(reader)
    _refuse_kilometres(reader, layouts)
    owners, labels = reader.text("trajectory"), reader.text("section")
    may_serve = np.array([is_own(owners, name, names) for name in names])
    # A line without a name takes the rows of any trajectory, but not those of two.
    if not may_serve.any() or any(len({name_key(o) for o in owners[serves] if o}) > 1 for serves in may_serve):
        raise _no_trajectory(reader, names)
    found: dict[str | None, list[Placed]] = {name: [] for name in names}
    for given in (given for given in rows if may_serve[:, given.row].any()):
        row = given.row
        where = _Where(given, labels[row], table.shapes()[row], start[row], end[row], chainage[row])
        own = where.nearest([layout for layout, serves in zip(layouts, may_serve[:, row]) if serves])
        placed = {layout.name: result for layout in own if (result := where.on(layout))}
        if not placed:
            raise where.nowhere(own[0])
        if len(placed) > 1:
            raise InputError("In {place}: this fits several trajectories. Give its trajectory.", place=given.place)
        for name, result in placed.items():
            found[name].append(result)
    return found, [given for given in rows if not may_serve[:, given.row].any()]


def _no_trajectory(reader: Reader, names: list[str | None]) -> InputError:
    return InputError(
        "Layer '{layer}' holds results for {theirs}, and this run is of {ours}. Make the names agree.",
        layer=reader.table.name,
        theirs=", ".join(sorted(set(reader.text("trajectory")) - {None})),
        ours=listed(name or Text("a trajectory without a name") for name in names),
    )


def _refuse_kilometres(reader: Reader, layouts: Sequence[Layout]) -> None:
    last, shortest = np.fmax.reduce(reader.numbers("to_m")), min(layout.spans[-1].end for layout in layouts)
    if last < min(SHORTEST_TRAJECTORY, shortest / 500):
        raise InputError(
            "Layer '{layer}' ends at {last:g} m. If these are kilometres, call the columns 'from_m [km]' and "
            "'to_m [km]'.",
            layer=reader.table.name,
            last=last,
        )


@dataclass(frozen=True)
class _Where:
    """All that one row says of its place."""

    given: Given
    label: str | None
    shape: Any
    start: float
    end: float
    chainage: float

    def nearest(self, layouts: list[Layout]) -> list[Layout]:
        """A drawn result belongs to one trajectory, also where two meet."""
        if self.shape is None or len(layouts) == 1 or any(layout.line is None for layout in layouts):
            return layouts
        vertices = np.vstack([_vertices(member) for member in simple_shapes(self.shape)])
        distances = np.array([layout.line.locate(vertices)[1] for layout in layouts if layout.line])
        return [layouts[int(distances.mean(axis=1).argmin())]]

    def on(self, layout: Layout) -> Placed | None:
        """A stretch goes before a section's name, and that before a point. They must not contradict each other."""
        stretch, points = self._stretch_and_points(layout.line)
        named, by = self._named(layout)
        if self.label and self.label.lower() in _THE_REST and not (stretch or points or named):
            return Placed(self.given, (), By.REST)
        spots = [Span(point - SLIVER, point + SLIVER) for point in points]
        agrees = shared_length(named, stretch or spots) > 0
        if named and by is By.RANGE and (stretch or spots) and not agrees:
            raise InputError(
                "In {place}: section '{name}' runs from {start:.0f} to {end:.0f} m, and this row lies elsewhere. "
                "Correct one of the two.",
                place=self.given.place,
                name=self.label,
                start=named[0].start,
                end=named[-1].end,
            )
        if stretch:
            return Placed(self.given, tuple(stretch), By.RANGE) if shared_length(stretch, layout.spans) else None
        if named and (agrees or not spots):
            return Placed(self.given, tuple(named), By.RANGE if agrees else by)
        around = dict.fromkeys(span for point in points if (span := layout.stretches.around(point)))
        return Placed(self.given, tuple(around), By.POINT) if around else None

    def _named(self, layout: Layout) -> tuple[list[Span], By]:
        wanted = (self.label or "").lower()
        named = [span for span in layout.spans if span.name and span.name.lower() == wanted]
        numbered = [span for count, span in enumerate(layout.spans, 1) if not span.name and str(count) == wanted]
        return [replace(span, name=None) for span in named or numbered], By.RANGE if named else By.NUMBER

    def _stretch_and_points(self, line: Trajectory | None) -> tuple[list[Span], list[float]]:
        if self.shape is not None and line is not None:
            stretch, points = _drawn(self.shape, line)
            if not stretch and not points:
                raise InputError(
                    "In {place}: this lies more than {metres:.0f} m from the dike line. Move it, or remove the row.",
                    place=self.given.place,
                    metres=ALONGSIDE,
                )
            if stretch or np.isnan(self.start):
                return stretch, points
        if np.isnan(self.start) and np.isnan(self.end):
            return [], [] if np.isnan(self.chainage) else [self.chainage]
        if not self.end >= self.start:
            raise InputError("In {place}: give a from_m, and a to_m beyond it.", place=self.given.place)
        return ([Span(self.start, self.end)], []) if self.end > self.start else ([], [self.start])

    def nowhere(self, layout: Layout) -> InputError:
        if self.label and np.isnan(self.start) and np.isnan(self.chainage):
            names = [span.name or str(count) for count, span in enumerate(layout.spans, 1)]
            return InputError(
                "In {place}: there is no section '{name}'. Give from_m and to_m, or one of: {names}.",
                place=self.given.place,
                name=self.label,
                names=", ".join(names if len(names) <= 8 else [*names[:6], "...", names[-1]]),
            )
        return InputError(
            "In {place}: this has no place between {start:.0f} and {end:.0f} m. Give a section, a from_m and a to_m, "
            "or a chainage; a geometry needs TRAJECTORY.",
            place=self.given.place,
            start=layout.spans[0].start,
            end=layout.spans[-1].end,
        )


def _vertices(member: Any) -> Any:
    return np.array(getattr(member, "exterior", member).coords)[:, :2]


def _drawn(shape: Any, trajectory: Trajectory) -> tuple[list[Span], list[float]]:
    """What runs along the dike is a stretch. A line across it is a point, as is a shape that only lies near it."""
    stretch = [Span(*span) for span in drawn_spans(shape, trajectory)]
    lines = lines_in(shape)
    if stretch and sum(span.length for span in stretch) > 0.7 * sum(line.length for line in lines):
        return stretch, []
    outlines = [line.at(np.linspace(0, line.length, 2 + int(line.length))) for line in lines]
    points = []
    for vertices in outlines or map(_vertices, simple_shapes(shape)):
        chainage, distance = trajectory.locate(vertices)
        points += [float(chainage[distance.argmin()])] if distance.min() <= ALONGSIDE else []
    return [], points
