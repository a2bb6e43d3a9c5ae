"""The doubts of a run, numbered, with where each arises and what would clear it."""

from __future__ import annotations

from dataclasses import dataclass

from ... import notes
from ...language import tr
from ...messages import DECLARED, Level
from .. import wording
from ..legend import texts
from ..results import Results
from .blocks import Block, Grid, Heading, Paragraph
from .cells import places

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
                    texts_by_code.setdefault(entry.code, tr(entry.text))
                    own = rows.setdefault(entry.code, [])
                    own += [row] if table is results.sections and own[-1:] != [row] else []
    names = [a + b for a, b in zip(places(results.sections, results.sections), texts(results.sections, "section"))]
    order = sorted(rows, key=lambda code: (code in accepted, -len(rows[code]), code))
    return [
        Doubt(str(number), code, texts_by_code[code], rows[code], _where(rows[code], names), code in accepted)
        for number, code in enumerate(order, start=1)
    ]


def _where(rows: list[int], names: list[str]) -> str:
    if len(rows) > _MOST_NAMED:
        return tr("{part} of {count}", part=len(rows), count=len(names))
    return ", ".join(names[row] for row in rows) or "-"


def chapter(doubts: list[Doubt]) -> list[Block]:
    if not doubts:
        return []
    rows = [[d.label, d.described(), d.where, tr(DECLARED[d.code].remedy), d.code] for d in doubts]
    header = (tr("No."), tr("What could hide a weaker dike"), tr("Sections"), tr("What would clear it"), tr("Code"))
    opening = tr(
        "A trajectory with an open doubt can fail, and cannot pass. A figure in a doubt is that of its first section."
    )
    return [Heading(tr("Doubts"), 1), Paragraph(opening), Grid(header, rows)]
