"""The division of a trajectory into sections."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import LineString

from ..arrays import Array, first_known, groups, objects
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..progress import Progress
from ..terrain.line.polyline import lines_in, simple_shapes
from ..terrain.line.trajectory import Trajectory

#: A drawn section belongs to a trajectory that it follows this closely [m].
ALONGSIDE = 75.0
#: Gaps and overlaps shorter than this are drawing noise [m].
SLIVER = 2.0


@dataclass(frozen=True)
class Span:
    start: float
    end: float
    name: str | None = None
    #: Whether it fills a gap between the user's sections.
    is_filler: bool = False

    @property
    def length(self) -> float:
        return self.end - self.start


def shared_length(some: Sequence[Span], others: Sequence[Span]) -> float:
    return sum(max(0.0, min(one.end, other.end) - max(one.start, other.start)) for one in some for other in others)


def uncovered(spans: Sequence[Span], covers: Sequence[Span]) -> list[Span]:
    """The pieces of the spans that lie under no cover. A sliver beside a cover is none.

    >>> [(piece.start, piece.end) for piece in uncovered([Span(0, 100)], [Span(60, 99), Span(-5, 40)])]
    [(40, 60)]
    """
    pieces = []
    for span in spans:
        own = sorted((cover for cover in covers if shared_length([span], [cover])), key=lambda cover: cover.start)
        reached = span.start
        for cover in own:
            pieces += [Span(reached, cover.start)] if cover.start - reached > SLIVER else []
            reached = max(reached, cover.end)
        pieces += [Span(reached, span.end)] if span.end - reached > SLIVER or not own else []
    return pieces


def equal_spans(start: float, end: float, length: float) -> list[Span]:
    bounds = np.linspace(start, end, max(1, round((end - start) / length)) + 1).tolist()
    return [Span(low, high) for low, high in zip(bounds, bounds[1:])]


def users_spans(reader: Reader, name: str | None, trajectory: Trajectory | None, alone: bool) -> list[Span]:
    """Those of the user's sections that lie on this trajectory: by their geometry, or else by from_m and to_m."""
    table = reader.table
    labels = reader.text("section" if "section" in reader else "name")
    if trajectory is not None and table.has_shapes():
        drawn = ((row, span) for row, shape in enumerate(table.shapes()) for span in drawn_spans(shape, trajectory))
        return [Span(*span, labels[row]) for row, span in drawn]
    reader.require("from_m")
    reader.require("to_m")
    start, end, owners = reader.numbers("from_m"), reader.numbers("to_m"), reader.text("trajectory")
    if not alone:
        reader.require("trajectory")
    for row in np.flatnonzero(~(end > start)):
        cause = reader.notes.reason(int(row)) or Text(
            "{place}: give a to_m beyond from_m", place=table.place(row, "to_m")
        )
        raise InputError("A section has no valid range: {cause}.", cause=cause)
    own = objects(owner is None or name is None or owner == name for owner in owners).astype(bool)
    return [Span(float(start[row]), float(end[row]), labels[row]) for row in np.flatnonzero(own)]


def drawn_spans(shape: object, trajectory: Trajectory) -> list[tuple[float, float]]:
    lines = lines_in(shape)
    for polygon in (member for member in simple_shapes(shape) if member.geom_type == "Polygon"):
        for part in trajectory.parts:
            lines += lines_in(polygon.buffer(0).intersection(LineString(part.line.xy)))
    spans = []
    for line in lines:
        chainage, distance = trajectory.locate(line.at(np.linspace(0, line.length, max(9, int(line.length / 10)))))
        if np.median(distance) > ALONGSIDE:
            continue
        # On a ring, a section over the starting point has its chainage jump.
        chainage = np.sort(chainage)
        jumps = np.flatnonzero(np.diff(chainage) > max(100.0, line.length)) + 1
        spans += [(float(some[0]), float(some[-1])) for some in np.split(chainage, jumps)]
    return [(start, end) for start, end in spans if end - start > SLIVER]


def tile(spans: list[Span], extents: list[tuple[float, float]], length: float, progress: Progress) -> list[Span]:
    """Sections that cover every extent once: an overlap goes to the earlier section, a gap gets its own."""
    tiles: list[Span] = []
    for first, last in extents:
        reached, count = first, len(tiles)
        for span in sorted(spans, key=lambda span: (span.start, span.end)):
            start, end = max(span.start, first), min(span.end, last)
            if end - start > SLIVER and start < reached - SLIVER:
                progress.warn(
                    Text(
                        "Section '{name}' overlaps the one before from {start:.0f} m; that part is left out.",
                        name=span.name,
                        start=start,
                    )
                )
            if end - max(start, reached) <= SLIVER:
                continue
            if start - reached > SLIVER:
                tiles += [Span(gap.start, gap.end, None, bool(spans)) for gap in equal_spans(reached, start, length)]
                reached = start
            tiles.append(Span(reached, end, span.name))
            reached = end
        if last - reached > SLIVER or len(tiles) == count:
            tiles += [Span(gap.start, gap.end, None, bool(spans)) for gap in equal_spans(reached, last, length)]
        else:
            tiles[-1] = Span(tiles[-1].start, last, tiles[-1].name)
    return tiles


@dataclass(frozen=True)
class Stretches:
    """The cross-sections of one trajectory by rising chainage, and the stretch of dike that each stands for."""

    rows: Array
    chainage: Array
    start: Array
    end: Array

    def extents(self, parts: Array) -> list[tuple[float, float]]:
        """From first to last chainage, per unbroken part."""
        return [(self.start[own].min(), self.end[own].max()) for own in groups(parts[self.rows].tolist()).values()]

    def overlap(self, span: Span) -> Array:
        return np.maximum(np.minimum(self.end, span.end) - np.maximum(self.start, span.start), 0.0)

    def members(self, span: Span) -> Array:
        """Those whose stretch it shares: the weakest place of a strip may lie on either side of a border."""
        inside = (self.chainage >= span.start) & ((self.chainage < span.end) | (self.end == span.end))
        inside |= self.overlap(span) > SLIVER
        return np.flatnonzero(inside if inside.any() else self.overlap(span) > 1e-6)

    def around(self, chainage: float) -> Span | None:
        """The stretch that holds this place."""
        inside = np.flatnonzero((self.start - SLIVER <= chainage) & (chainage <= self.end + SLIVER))
        if not len(inside):
            return None
        nearest = inside[np.maximum(self.start - chainage, chainage - self.end)[inside].argmin()]
        return Span(float(self.start[nearest]), float(self.end[nearest]))


@dataclass(frozen=True)
class Layout:
    """A trajectory, with its cross-sections and its sections."""

    name: str | None
    line: Trajectory | None
    stretches: Stretches
    spans: list[Span]


def read_stretches(reader: Reader, rows: Array) -> Stretches:
    start = first_known(reader.numbers("stretch_from"), reader.numbers("from_m"))[rows]
    end = first_known(reader.numbers("stretch_to"), reader.numbers("to_m"))[rows]
    chainage = first_known(reader.numbers("chainage")[rows], (start + end) / 2)
    for row in rows[np.isnan(chainage) | (end <= start)]:
        raise InputError(
            "In {place}: give a chainage, or a from_m and a to_m beyond it.", place=reader.table.place(row)
        )
    order = np.argsort(chainage, kind="stable")
    chainage = chainage[order]
    half = np.diff(chainage) / 2 if len(chainage) > 1 else np.array([0.5])
    bounds = np.concatenate(
        [[max(chainage[0] - half[0], 0.0)], (chainage[1:] + chainage[:-1]) / 2, [chainage[-1] + half[-1]]]
    )
    return Stretches(rows[order], chainage, first_known(start[order], bounds[:-1]), first_known(end[order], bounds[1:]))


def lay_out(
    reader: Reader, given: Reader | None, drawn: Mapping[Any, Trajectory], length: float, progress: Progress
) -> list[Layout]:
    """`reader` has a row per cross-section, `given` the user's sections, and `drawn` the lines by name."""
    owners, layouts = groups(reader.text("trajectory")), []
    for name, rows in owners.items():
        stretches, line = read_stretches(reader, rows), drawn.get(name)
        spans = [] if given is None else users_spans(given, name, line, alone=len(owners) == 1)
        if given is not None and not spans:
            progress.warn(
                Text(
                    "No section of layer '{layer}' lies on trajectory {name}; equal lengths are used.",
                    layer=given.table.name,
                    name=name,
                )
            )
        if not spans and "chainage" not in reader:
            labels = reader.text("section" if "section" in reader else "name")[stretches.rows]
            spans = [Span(*span) for span in zip(stretches.start, stretches.end, labels)]
        extents = stretches.extents(first_known(reader.numbers("part"), 1.0))
        layouts.append(Layout(name, line, stretches, tile(spans, extents, length, progress)))
    return layouts
