"""The doubts of a run, numbered, with where each arises and what would clear it."""

from __future__ import annotations

from dataclasses import dataclass

from ... import notes
from ...language import tr
from ...messages import DECLARED, Level
from .. import wording
from ..results import Results
from .blocks import Block, Grid, Heading, Paragraph
from .cells import numbers

_MOST_NAMED = 6


@dataclass(frozen=True)
class Doubt:
    label: str
    code: str
    #: As it was said of one of the sections.
    text: str
    sections: list[int]
    where: str
    #: Whether the engineer answers for it.
    is_accepted: bool

    def described(self) -> str:
        accepted = f" {tr('The engineer answers for this.')}" if self.is_accepted else ""
        return f"{wording.capital(self.text)}.{accepted}"


def doubts_in(results: Results) -> list[Doubt]:
    """Those that are open first, and of those the widest. The summary may know some that a filter hides."""
    accepted = results.settings.accepted
    texts_by_code: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    for table in filter(None, (results.sections, results.summary, results.pipelines)):
        for row, entries in enumerate(notes.read(table)):
            for entry in entries:
                if entry.code in DECLARED and DECLARED[entry.code].level is Level.DOUBT:
                    texts_by_code.setdefault(entry.code, wording.said(entry, with_step=False))
                    own = rows.setdefault(entry.code, [])
                    own += [row] if table is results.sections and own[-1:] != [row] else []
    names = numbers(results.sections)
    order = sorted(rows, key=lambda code: (code in accepted, -len(rows[code]), code))
    return [
        Doubt(str(number), code, texts_by_code[code], rows[code], _where(rows[code], names), code in accepted)
        for number, code in enumerate(order, start=1)
    ]


def _where(rows: list[int], names: list[str]) -> str:
    if len(rows) > _MOST_NAMED:
        return wording.out_of(len(rows), len(names))
    if len(rows) == 1:  # a bare number would read as a count
        return tr("Section {name}", name=names[rows[0]])
    return ", ".join(names[row] for row in rows) or "-"


def by_number(steps: list[str], doubts: list[Doubt]) -> str:
    """Next steps, with those that clear a doubt as one sentence that refers to the table of doubts."""
    meant = [doubt for doubt in doubts if any(f"'{doubt.code}'" in step for step in steps)]
    remedies = {tr(DECLARED[doubt.code].remedy) for doubt in meant}
    others = [step for step in steps if step not in remedies and not any(f"'{d.code}'" in step for d in meant)]
    if len(meant) == 1:
        return " ".join([*others, tr("Clear doubt {number}.", number=meant[0].label), *remedies])
    cleared = [tr("Clear doubts {numbers}.", numbers=", ".join(doubt.label for doubt in meant))] if meant else []
    return " ".join(others + cleared)


def chapter(doubts: list[Doubt]) -> list[Block]:
    if not doubts:
        return []
    rows = [[d.label, d.described(), d.where, tr(DECLARED[d.code].remedy), d.code] for d in doubts]
    header = (tr("No."), tr("What could hide a weaker dike"), tr("Sections"), tr("What would clear it"), tr("Code"))
    opening = tr(
        "A trajectory with an open doubt can fail, and cannot pass. A figure in a doubt is that of its first section."
    )
    return [Heading(tr("Doubts"), 1), Paragraph(opening), Grid(header, rows)]
