"""The cells that several tables share."""

from __future__ import annotations

from collections.abc import Sequence

from ...language import tr
from ...norms.classes import BOI
from ...table import Table
from .. import legend, wording
from ..legend import Colouring, texts
from .blocks import Cell

#: Fills: of what is too weak, of what is in doubt, and of what is well.
BAD, UNSURE, GOOD = "#FAD9D5", "#FFF1C9", "#DDEFD9"
_LONGEST_NUMBER = 5  # characters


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


def pipes_cell(added: float, is_much: bool) -> Cell:
    return Cell("! " * bool(is_much) + wording.odds(added), BAD if is_much else "", bool(is_much))


def signs(sections: Table) -> str:
    text = tr("Probabilities are a year. ! means that a cross-section misses its requirement.")
    if legend.weakened_by_pipes(sections).any():
        text = f"{text} {tr('For pipes it means that they add over 1 % of that.')}"
    return f"{text} {tr('* is the result of another program.')}" if any(texts(sections, "other_results")) else text


def has_own_numbers(sections: Table) -> bool:
    """Whether the sections' names can serve as their numbers: short, and no two the same."""
    names = texts(sections, "section")
    return len(set(names)) == len(names) and all(0 < len(name) <= _LONGEST_NUMBER for name in names)


def numbers(sections: Table) -> list[str]:
    """By which maps and tables refer to the sections."""
    return texts(sections, "section") if has_own_numbers(sections) else [str(n + 1) for n in range(len(sections))]


def full_names(sections: Table) -> list[str]:
    """With the trajectory, where the report has several."""
    trajectories = texts(sections, "trajectory")
    several = len(set(trajectories)) > 1
    return [f"{of}: " * (several and bool(of)) + name for of, name in zip(trajectories, texts(sections, "section"))]


def span(names: Sequence[str], rows: Sequence[int]) -> str:
    """
    >>> span("abcd", [1, 2, 3]), span("abcd", [2]), span("abcd", [])
    ('b - d', 'c', '')
    """
    return " - ".join(dict.fromkeys(names[row] for row in (*rows[:1], *rows[-1:])))
