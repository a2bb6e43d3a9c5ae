"""What a report is made of. All text is plain, and in the user's language."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Union

from ...arrays import Array
from ..legend import Colouring
from .marks import Mark
from .views import View

#: Of the text on a page [mm].
WIDTH = 180.0


@dataclass(frozen=True)
class Cover:
    """What a report says beside its results."""

    title: str
    author: str = ""
    revision: str = ""
    #: The name of the results' file or layer.
    source: str = ""
    colouring: Colouring = field(default_factory=Colouring)
    #: The names by which a user knows the parameters of the assessment, and those of the design.
    labels: Mapping[str, str] = field(default_factory=dict)
    design_labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Heading:
    """Level 0 is the title, and 1 a chapter."""

    text: str
    level: int = 2
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False
    #: Makes it a box that stands out.
    fill: str = ""


@dataclass(frozen=True)
class Cell:
    text: str
    fill: str = ""
    bold: bool = False


Row = Sequence[Union[str, Cell]]


@dataclass(frozen=True)
class Grid:
    """A table. `numeric` are the columns to align right, and `sections` the section that each row is about."""

    header: Sequence[str]
    rows: Sequence[Row]
    numeric: Sequence[int] = ()
    sections: Sequence[int] = ()

    def cells(self) -> list[list[Cell]]:
        return [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in self.rows]


@dataclass(frozen=True)
class Picture:
    png: bytes
    height: float
    description: str


@dataclass(frozen=True)
class Target:
    """Where a section lies on a map, to be clicked."""

    section: int
    title: str
    lines: Sequence[Array]


@dataclass(frozen=True)
class Map:
    view: View
    marks: Sequence[Mark]
    #: The north arrow and the scale bar.
    furniture: Sequence[Mark]
    targets: Sequence[Target]


@dataclass(frozen=True)
class Key:
    """The legend of the maps before it."""

    marks: Sequence[Mark]
    height: float


@dataclass(frozen=True)
class Group:
    """Blocks that stay on one page. A click on one of `sections` shows them."""

    blocks: Sequence[Block]
    sections: Sequence[int] = ()


Block = Union[Heading, Paragraph, Grid, Picture, Map, Key, Group]


@dataclass(frozen=True)
class Document:
    title: str
    footer: str
    blocks: Sequence[Block]
    #: What lies under each map, as a JPEG.
    backgrounds: Mapping[View, bytes] = field(default_factory=dict)

    def views(self) -> list[View]:
        return [block.view for block in flat(self.blocks) if isinstance(block, Map)]


def flat(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flat(block.blocks) if isinstance(block, Group) else [block]
