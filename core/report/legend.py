"""What the colours and marks of a map mean, in QGIS, in the PDF and on the web page."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..columns.column import in_full
from ..language import tr
from ..norms.classes import BOI, WBI, Grade
from ..table import Table

GREY, INK = "#A6A6A6", "#303030"
NO_RESULT = Grade("", GREY, "No result: see the note")
DOUBT = Grade("doubt", "#FFFFFF", "Hatched: a doubt could hide a weaker dike")
MISSES = Grade("misses", "#C00000", "Red core: a cross-section misses its requirement")
PIPES = Grade("pipes", "#C000C0", "Magenta core: pipes add over 1 % of the requirement")
#: The share of a section's requirement at which what pipes add is marked. It is that of a pipe's own criterion.
PIPES_SHARE = 0.01
OTHERS = Grade("others", "#5E3C99", "Purple edge: has a result of another program")
#: The WBI classes of a cross-section that meets its requirement, and of one that misses it.
MEETING, MISSING = tuple(grade.name for grade in WBI[:3]), tuple(grade.name for grade in WBI[3:])
#: The BOI classes that need no mark to look too weak.
FAILING = tuple(grade.name for grade in BOI[-2:])
#: Pipes have colours of their own, so that none is taken for a section.
VERDICTS = (
    Grade("fail", "#C000C0", "Endangers the dike: adds over 1 %"),
    Grade("pass", "#1F62C4", "Acceptable: adds at most 1 %"),
    Grade("disused", "#D0D0D0", "Disused: not checked"),
    Grade("", "#606060", "Incomplete: see the note"),
)
#: Blue to red, from ColorBrewer's RdYlBu, which the colour-blind can tell apart.
_RAMP = ("#313695", "#74ADD1", "#E0F3F8", "#FFFFBF", "#FDAE61", "#F46D43", "#A50026")
_SAFE = dict(zip((grade.name for grade in BOI), _RAMP)) | dict(zip((g.name for g in WBI), _RAMP[:2] + _RAMP[3:]))


def label(grade: Grade) -> str:
    return f"{grade.name}: {tr(grade.meaning)}" if grade.name in _SAFE else tr(grade.meaning)


@dataclass(frozen=True)
class Colouring:
    """One scheme, `boi` or `wbi`, for one mechanism or for all together."""

    scheme: str = "boi"
    mechanism: str = ""
    colour_blind: bool = False

    def named(self, stem: str) -> str:
        """
        >>> Colouring("boi", "piping").named("class_wbi")
        'class_wbi_piping'
        """
        return f"{stem}_{self.mechanism}" if self.mechanism else stem

    @property
    def column(self) -> str:
        return self.named(f"class_{self.scheme}")

    @property
    def source_column(self) -> str:
        """Filled where the colour rests on another program."""
        return self.named("source") if self.mechanism else "other_results"

    @property
    def title(self) -> str:
        scheme = tr("Class, BOI 2023") if self.scheme == "boi" else tr("Class, WBI 2017")
        return f"{scheme}, {tr(in_full(self.mechanism))}" if self.mechanism else scheme

    @property
    def grades(self) -> tuple[Grade, ...]:
        """From strong to weak, and then that for no result."""
        scheme = BOI if self.scheme == "boi" else WBI
        return (*(replace(g, colour=_SAFE[g.name]) if self.colour_blind else g for g in scheme), NO_RESULT)

    def grade(self, name: object) -> Grade:
        return next((grade for grade in self.grades if grade.name == name), NO_RESULT)

    def hidden_misses(self, sections: Table) -> Array:
        """Where a cross-section misses its requirement, and the section's colour does not show that."""
        if self.scheme == "wbi":
            return np.zeros(len(sections), dtype=bool)
        pairs = zip(texts(sections, self.named("class_wbi")), texts(sections, self.column))
        return np.array([own in MISSING and shown not in FAILING for own, shown in pairs], dtype=bool)

    def marks(self, sections: Table) -> dict[Grade, Array]:
        """Where each mark is drawn. A red core goes before that of pipes."""
        misses = self.hidden_misses(sections)
        return {
            PIPES: weakened_by_pipes(sections) & ~misses,
            MISSES: misses,
            OTHERS: np.array(texts(sections, self.source_column)) != "",
            DOUBT: np.array(texts(sections, "doubts")) != "",
        }


def weakened_by_pipes(sections: Table) -> Array:
    """Only the BOI class of all mechanisms together counts what pipes add, and no cross-section's requirement does."""
    if "pf_pipelines" not in sections or "pf_required" not in sections:
        return np.zeros(len(sections), dtype=bool)
    return sections["pf_pipelines"].astype(float) > PIPES_SHARE * sections["pf_required"].astype(float)


def texts(table: Table, name: str) -> list[str]:
    """A column of text; empty where a cell is, or where the table lacks it."""
    cells = table[name].tolist() if name in table else [None] * len(table)
    return [
        "" if cell is None or cell != cell else f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells
    ]
