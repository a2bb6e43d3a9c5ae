"""The cells that several tables share."""

from __future__ import annotations

from ...language import tr
from ...norms.classes import BOI
from ...table import Table
from .. import legend, wording
from ..legend import Colouring, texts
from .blocks import Cell

#: Fills: of what is too weak, of what is in doubt, and of what is well.
BAD, UNSURE, GOOD = "#FAD9D5", "#FFF1C9", "#DDEFD9"


def class_cell(name: object, colouring: Colouring, misses: bool = False) -> Cell:
    grade = colouring.grade(name)
    return Cell((grade.name or tr("no result")) + " !" * bool(misses), grade.colour, bold=bool(grade.name))


def boi_cell(name: object, colouring: Colouring, misses: bool = False) -> Cell:
    """For a result that has a class in that scheme only."""
    is_shown = colouring.scheme == "boi" and name in [grade.name for grade in BOI]
    return class_cell(name, colouring, misses) if is_shown else Cell("")


def probability_cell(pf: float, class_wbi: str = "", source: str = "") -> Cell:
    """With the signs that `signs` explains, so that a print in grey tells the same."""
    misses = class_wbi in legend.MISSING
    signs = "! " * misses + "* " * bool(source)
    return Cell(signs + (wording.odds(pf) or "-"), BAD if misses else "", bold=misses)


def signs(sections: Table) -> str:
    text = tr("Probabilities are a year. ! means that a cross-section misses its requirement.")
    return f"{text} {tr('* is the result of another program.')}" if any(texts(sections, "other_results")) else text


def places(table: Table, sections: Table) -> list[str]:
    """To put before a section's name: its trajectory, where the report has several."""
    several = len(set(texts(sections, "trajectory"))) > 1
    return [f"{name}: " if several and name else "" for name in texts(table, "trajectory")]
