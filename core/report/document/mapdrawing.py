"""A map of the sections and pipes, with section numbers, chainage marks, a north arrow and a scale bar."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...language import tr
from ...norms.classes import Grade
from ...table import Table
from .. import legend, wording
from ..legend import INK, Colouring, texts
from ..results import Results, column
from .blocks import WIDTH, Key, Map, Target
from .cells import numbers
from .marks import MUTED, POINT, WHITE, Label, Mark, Shape, box
from .views import View, outlines, round_up

_BAND, _HATCH_SPACING, _TICK_SPACING = 2.2, 1.2, 16.0  # mm
_CRATER = "#7FA6DC"
_KEY_ROW = 3.9  # mm


class Mapper:
    def __init__(self, results: Results, colouring: Colouring) -> None:
        self.results, self.sections, self.colouring = results, results.sections, colouring
        self.grades = [colouring.grade(name) for name in texts(self.sections, colouring.column)]
        self.names = numbers(self.sections)
        self._marked = colouring.marks(self.sections)

    @cached_property
    def _outlines(self) -> dict[str, list[list[Array]]]:
        tables: dict[str, Table | None] = {k: getattr(self.results, k) for k in ("sections", "pipelines", "craters")}
        return {kind: [] if table is None else list(map(outlines, table.shapes())) for kind, table in tables.items()}

    def _seen(self, kind: str, view: View) -> dict[int, list[Array]]:
        """Per row, its lines on paper."""
        found: dict[int, list[Array]] = {}
        for row, lines in enumerate(self._outlines[kind]):
            for line in map(view.on_paper, lines):
                if (line.max(axis=0) > 0).all() and (line.min(axis=0) < [view.width, view.height]).all():
                    found.setdefault(row, []).append(_thinned(line))
        return found

    def draw(self, view: View) -> Map:
        seen = self._seen("sections", view)
        # The weakest come last, so that no better neighbour is painted over them.
        order = sorted(seen, key=lambda row: np.nan_to_num(self._pf[row], nan=0.0))
        craters = self._seen("craters", view).values()
        marks: list[Mark] = [Shape(line, fill=_CRATER, opacity=0.45) for lines in craters for line in lines]
        bands = [
            _band(line, self.grades[row].colour, [mark for mark, rows in self._marked.items() if rows[row]])
            for row in order
            for line in seen[row]
        ]
        marks += [band[0] for band in bands] + [mark for band in bands for mark in band[1:]]
        marks += [border for lines in seen.values() for line in lines for border in _borders(line)]
        verdicts = [] if self.results.pipelines is None else texts(self.results.pipelines, "verdict")
        for row, lines in self._seen("pipelines", view).items():
            marks += [mark for line in lines for mark in _pipe(line, _verdict(verdicts[row]))]
        room = _Room(view, [line for lines in seen.values() for line in lines])
        for row in reversed(order):
            longest = max(seen[row], key=_length)
            marks += room.beside(longest, _length(longest) / 2, 1, Label(0, 0, self.names[row], 7, bold=True))
        marks += [mark for row, lines in seen.items() for mark in self._chainage(row, view, room)]
        targets = [Target(row, self._title(row), seen[row]) for row in order]
        return Map(view, marks, [*_north_arrow(view), *_scale_bar(view)], targets)

    @cached_property
    def _pf(self) -> Array:
        return column(self.sections, f"pf_{self.colouring.mechanism or 'total'}")

    def _title(self, row: int) -> str:
        return f"{tr('Section {name}', name=self.names[row])}. {legend.label(self.grades[row])}"

    def _chainage(self, row: int, view: View, room: _Room) -> Iterator[Mark]:
        start, end = self.sections["from_m"][row], self.sections["to_m"][row]
        step, lines = round_up(_TICK_SPACING * view.scale / 1000), self._outlines["sections"][row]
        papers = [view.on_paper(line) for line in lines]
        ends = np.cumsum([0, *map(_length, papers)])
        for chainage in np.arange(math.ceil(start / step - 1e-6), math.ceil(end / step - 1e-6)) * step:
            along = max(chainage - start, 0) / (end - start) * ends[-1]
            part = min(int(np.searchsorted(ends, along, side="right")), len(papers)) - 1
            place, left = _at(papers[part], along - ends[part])
            yield Shape(place - np.outer([_BAND / 2, _BAND / 2 + 1.8], left), INK, 0.25)
            text = Label(0, 0, f"{chainage:.0f} m", 6, colour=MUTED)
            yield from room.beside(papers[part], along - ends[part], -1, text, gap=2.2)

    def key(self) -> Key:
        """Every class, and the marks and pipes that these results have."""
        classes = [(legend.label(grade), grade) for grade in self.colouring.grades]
        others = [(tr(mark.meaning), mark) for mark, rows in self._marked.items() if rows.any()]
        if self.results.pipelines is not None:
            verdicts = set(map(_verdict, texts(self.results.pipelines, "verdict")))
            others += [(f"{tr(v.meaning)} ({tr('Pipe').lower()})", v) for v in legend.VERDICTS if v in verdicts]
        if any(self._outlines["craters"]):
            others.append((tr("Damage zones"), Grade("crater", _CRATER, "")))
        marks: list[Mark] = [Label(0, _KEY_ROW / 2, self.colouring.title, 7.5, bold=True)]
        for x, entries in ((0.0, classes), (WIDTH * 0.53, others)):
            for position, (text, grade) in enumerate(entries):
                y = (position + 1.5) * _KEY_ROW
                marks += [*self._sample(np.array([[x + 0.3, y], [x + 7, y]]), grade), Label(x + 9, y, text, 7)]
        return Key(marks, (max(len(classes), len(others)) + 1) * _KEY_ROW)

    def _sample(self, line: Array, grade: Grade) -> list[Shape]:
        if grade in legend.VERDICTS:
            return _pipe(line, grade)
        if grade.name == "crater":
            return [Shape(line, grade.colour, _BAND, opacity=0.45)]
        return _band(line, WHITE, [grade]) if grade in self._marked else _band(line, grade.colour, [])


def _verdict(name: str) -> Grade:
    return next((grade for grade in legend.VERDICTS if grade.name == name), legend.VERDICTS[-1])


def _pipe(line: Array, verdict: Grade) -> list[Shape]:
    return [Shape(line, WHITE, 1.0), Shape(line, verdict.colour, 0.6)]


def _band(line: Array, colour: str, marks: Collection[Grade]) -> list[Shape]:
    """The first shape is the outermost."""
    shapes = [Shape(line, legend.OTHERS.colour, _BAND + 1.7)] if legend.OTHERS in marks else []
    shapes += [Shape(line, INK, _BAND + 0.5), Shape(line, colour, _BAND)]
    for core in (mark for mark in (legend.PIPES, legend.MISSES) if mark in marks):
        shapes += [Shape(line, WHITE, 1.1), Shape(line, core.colour, 0.75)]
    length = _length(line)
    count = max(round(length / _HATCH_SPACING), 1) if legend.DOUBT in marks else 0
    for number in range(count):
        place, left = _at(line, (number + 0.5) * length / count)
        slant = left * _BAND + np.array([-left[1], left[0]]) * 1.3
        shapes.append(Shape(place + np.outer([-0.55, 0.55], slant), "#000000", 0.25))
    return shapes


def _borders(line: Array) -> Iterator[Shape]:
    """They stand out on the side of the numbers."""
    for along in (0, _length(line)) if _length(line) > 1 else ():
        place, left = _at(line, along)
        yield Shape(place + np.outer([-0.5, 1.15], left) * _BAND, INK, 0.25)


def _thinned(line: Array) -> Array:
    """Without the points that paper cannot tell from the one before."""
    keep = np.append(True, np.diff((line * 5).round(), axis=0).any(axis=1))
    keep[-1] = True
    return line[keep]


def _length(line: Array) -> float:
    return float(np.hypot(*np.diff(line, axis=0).T).sum())


def _at(line: Array, along: float) -> tuple[Array, Array]:
    """The place, and the direction to the left of the line on paper."""
    reached = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
    before, place, after = np.transpose([np.interp(along + np.array([-1, 0, 1]), reached, axis) for axis in line.T])
    right, down = after - before
    return place, np.array([down, -right]) / (math.hypot(right, down) or 1.0)


class _Room:
    """Keeps labels off the dike and off each other."""

    def __init__(self, view: View, lines: list[Array]) -> None:
        self._size = np.array([view.width, view.height])
        self._taken = np.array([[view.width - 8, 9, 8, 9], [24, view.height - 5, 24, 5]])
        ends = [np.vstack([line, (line[1:] + line[:-1]) / 2]) for line in lines]
        self._dike = np.vstack([np.zeros((0, 2)), *ends])

    def beside(self, line: Array, along: float, side: int, label: Label, gap: float = 0.9) -> list[Label]:
        """To the left for side 1, and to the right for -1. None where there is no room."""
        place, left = _at(line, along)
        half = np.array([0.33 * len(label.text), 0.5]) * label.size * POINT + 0.2
        middle = place + side * left * (_BAND / 2 + gap + np.abs(left) @ half)
        hits_label = (np.abs(self._taken[:, :2] - middle) < self._taken[:, 2:] + half).all(axis=1).any()
        hits_dike = (np.abs(self._dike - middle) < half + _BAND / 4).all(axis=1).any()
        if hits_label or hits_dike or (middle < half).any() or (middle + half > self._size).any():
            return []
        self._taken = np.vstack([self._taken, [*middle, *half]])
        return [Label(middle[0], middle[1], label.text, label.size, label.bold, label.colour, 0.5, halo=True)]


def _north_arrow(view: View) -> list[Mark]:
    angle = math.radians(view.rotation)
    north, east = np.array([math.sin(angle), -math.cos(angle)]), np.array([math.cos(angle), math.sin(angle)])
    middle = np.array([view.width - 8, 8.0])
    tip, notch, tail = middle + 3.2 * north, middle - 2.2 * north, middle - 3.6 * north
    halves = [
        Shape(np.array([tip, notch, tail + side * 1.7 * east, tip]), INK, 0.2, fill)
        for side, fill in ((-1, INK), (1, WHITE))
    ]
    x, y = middle + 5.2 * north
    return [*halves, Label(x, y, "N", 7, bold=True, anchor=0.5, halo=True)]


def _scale_bar(view: View) -> list[Mark]:
    metres = round_up(0.014 * view.scale)
    length, y = metres * 1000 / view.scale, view.height - 4
    end = f"{metres:.0f} m" if metres < 1000 else f"{wording.number(metres / 1000)} km"
    halves = [box(4 + half * length / 2, y, length / 2, 1.1, fill, INK) for half, fill in enumerate((INK, WHITE))]
    paper = replace(box(2, y - 3.4, length + 7, 5.5, WHITE), opacity=0.8)
    return [paper, *halves, *(Label(x, y - 1.8, t, 6, anchor=0.5, halo=True) for x, t in ((4, "0"), (4 + length, end)))]
