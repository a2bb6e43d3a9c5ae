"""What maps and tables are drawn with. Places are in mm from the top left, and sizes of text in points."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Union

import numpy as np

from ...arrays import Array

POINT = 25.4 / 72  # mm
BLACK, WHITE, MUTED = "#1A1A1A", "#FFFFFF", "#5F5F5F"


@dataclass(frozen=True)
class Shape:
    """A line; an area when it has a fill."""

    points: Array
    colour: str = ""
    width: float = 0.2
    fill: str = ""
    opacity: float = 1.0


@dataclass(frozen=True)
class Label:
    """One line of text. `y` is its middle; `anchor` is the share of its width that lies left of `x`."""

    x: float
    y: float
    text: str
    size: float = 7.0
    bold: bool = False
    colour: str = BLACK
    anchor: float = 0.0
    halo: bool = False


Mark = Union[Shape, Label]


def box(x: float, y: float, width: float, height: float, fill: str = "", colour: str = "") -> Shape:
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * [width, height]
    return Shape(corners + np.array([x, y]), colour, 0.2, fill)


def lowered(marks: Iterable[Mark], down: float) -> list[Mark]:
    return [
        replace(mark, y=mark.y + down)
        if isinstance(mark, Label)
        else replace(mark, points=mark.points + np.array([0, down]))
        for mark in marks
    ]


def ink_on(fill: str) -> str:
    """The colour of text that can be read on this one.

    >>> ink_on("#FFFF00") == BLACK, ink_on("#B22222") == WHITE
    (True, True)
    """
    red, green, blue = bytes.fromhex((fill or WHITE)[1:])
    return BLACK if 0.299 * red + 0.587 * green + 0.114 * blue > 120 else WHITE
