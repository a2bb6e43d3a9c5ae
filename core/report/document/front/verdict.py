"""The first page: the title block, the verdict, what it covers, its doubts, and the list of work."""

from __future__ import annotations

import re
from datetime import date

import numpy as np

from ....advice import worklist
from ....language import tr
from ....norms.others.whose import OURS, whose
from ....table import Table
from ... import wording
from ...legend import MISSING, texts
from ...results import Results, column, covered_title
from .. import record
from ..blocks import Block, Cell, Cover, Grid, Heading, Paragraph, Row
from ..cells import BAD, GOOD, UNSURE, numbers, span
from ..doubts import Doubt, by_number

_MOST_VERDICTS, _MOST_DOUBTS, MOST_WORK = 12, 8, 6


def title_block(results: Results, cover: Cover) -> list[Block]:
    run = re.match(r"\d{4}-\d\d-\d\d \d\d:\d\d", texts(results.sections, "run")[0])
    names = [name for name in dict.fromkeys(texts(results.summary or results.sections, "trajectory")) if name]
    pairs = [
        (tr("Trajectory"), ", ".join(names[:_MOST_VERDICTS]) + ", ..." * (len(names) > _MOST_VERDICTS)),
        (tr("Date"), date.today().isoformat()),
        (tr("Results"), cover.source),
        (tr("Version of the report"), cover.revision),
        (tr("Computed on"), run[0] if run else tr("unknown")),
        (tr("Computed with"), f"DikeScan {results.version}"),
        (tr("Author"), cover.author),
        (tr("Checked by"), ""),
        (tr("Signature") + "\n", ""),
        (tr("Signature") + "\n", ""),
    ]
    # The spaces keep room to write in.
    cells = [cell for name, value in pairs for cell in (Cell(name, bold=True), Cell(value or "\u00a0" * 50))]
    rows = [cells[first : first + 4] for first in range(0, len(cells), 4)]
    return [Heading(cover.title + results.label, 0), Grid((), rows)]


def weakest_first(summary: Table) -> list[int]:
    """The rows of the trajectories: those that fail, those that cannot be judged, and those that pass."""
    verdicts = texts(summary, "verdict")
    return sorted(range(len(summary)), key=lambda row: (verdicts[row] != "fail", verdicts[row] == "pass"))


def verdicts(results: Results) -> list[Block]:
    summary = results.summary
    if summary is None:
        return [Paragraph(results.conclusions()[0], fill=UNSURE)]
    # A pass of an earlier release was not searched for doubts.
    fills = {"fail": BAD, "pass": GOOD if "doubts" in results.sections else UNSURE}
    said = [(fills.get(summary["verdict"][row], UNSURE), results.sentences(row)) for row in weakest_first(summary)]
    if len(summary) > _MOST_VERDICTS:
        rows: list[Row] = [[Cell(first, fill), " ".join(rest)] for fill, (first, *rest) in said]
        return [Grid((tr("Verdict"), tr("What the verdict covers")), rows)]
    return [Paragraph(sentences[0], fill=fill) for fill, sentences in said]


def coverage(results: Results) -> list[Block]:
    summary = results.summary
    if summary is None or len(summary) > _MOST_VERDICTS:
        return []
    blocks: list[Block] = [Heading(tr("What the verdict covers"))]
    for row in weakest_first(summary):
        name = texts(summary, "trajectory")[row]
        own = results.sections.take(np.flatnonzero(np.array(texts(results.sections, "trajectory")) == name))
        opening = f"{name}: " if len(summary) > 1 else ""
        covers = " ".join(results.sentences(row)[1:]) or tr("No mechanism has a result.")
        blocks += [Paragraph(opening + covers), _mechanisms(results, summary, row, own)]
    return blocks


def changed_settings(results: Results, cover: Cover) -> list[Block]:
    """Accepted doubts stand under the verdict already."""
    changed, _ = record.settings_by_name(results, cover.labels, {})
    named = "; ".join(f"{name}: {value}" for name, value, _, key in changed if key != "ACCEPT")
    return [Paragraph(f"{tr('Changed settings')}. {named}.", small=True)] if named else []


def _mechanisms(results: Results, summary: Table, row: int, sections: Table) -> Grid:
    rows: list[Row] = []
    for result in whose(summary, row):
        classes = texts(sections, f"class_wbi_{result.key}")
        missed = sum(name in MISSING for name in classes)
        is_given = np.array(texts(sections, f"source_{result.key}"), dtype=bool)
        lacking = int((np.isnan(column(sections, f"pf_{result.key}")) & ~is_given).sum())
        judged = wording.out_of(missed, sum(map(bool, classes))) if any(classes) else "-"
        judged += f" {tr('that are shown')}" if results.filter and any(classes) else ""
        judged += f"; {lacking} {tr('without a result')}" if lacking and any(classes) else ""
        may_lack = lacking or results.filter or (column(sections, "coverage") < 1).any()
        odds = wording.odds(result.pf)
        if odds and may_lack and results.is_least(row):
            odds = f"{tr('at least')} {wording.least_odds(result.pf)}"
        title = covered_title(summary.take(np.array([row])), result.key, result.title)
        sources = ", ".join(_sources(sections, result.key))
        rows.append([title, odds or tr("no result"), Cell(judged, BAD if missed else ""), sources])
    added = column(summary, "pf_pipelines")[row]
    rows += [[wording.capital(tr("added by pipelines")), wording.odds(added), "-", OURS]] if added > 0 else []
    header = (tr("Mechanism"), tr("Probability of failure a year"), tr("Sections that miss the requirement"))
    return Grid((*header, tr("Result by")), rows, numeric=(1, 2))


def _sources(sections: Table, key: str) -> list[str]:
    """Of the sections that have a result. One may have several."""
    pairs = zip(texts(sections, f"source_{key}"), column(sections, f"pf_{key}"))
    return list(dict.fromkeys(name for names, pf in pairs if names or pf == pf for name in (names or OURS).split(", ")))


def doubts_in_short(results: Results, doubts: list[Doubt]) -> list[Block]:
    blocks: list[Block] = [Heading(tr("Doubts"))]
    if "doubts" not in results.sections:
        blocks.append(
            Paragraph(tr("These results were not searched for doubts. Assess again before you sign."), fill=UNSURE)
        )
    elif not doubts and np.isnan(column(results.summary or results.sections, "pf_total")).all():
        blocks.append(Paragraph(tr("Doubts can only be sought where there is a result.")))
    elif not doubts:
        blocks.append(Paragraph(tr("DikeScan found no assumption that could hide a weaker dike.")))
    rows = [[doubt.label, doubt.described(), doubt.where] for doubt in doubts[:_MOST_DOUBTS]]
    blocks.append(Grid((tr("No."), tr("What could hide a weaker dike"), tr("Sections")), rows))
    if len(doubts) > _MOST_DOUBTS:
        more = tr("There are {count} doubts in all: see the chapter on doubts.", count=len(doubts))
        blocks.append(Paragraph(more, small=True))
    return blocks


def work(results: Results, doubts: list[Doubt], most: int | None = None) -> list[Block]:
    """All of it, or the most urgent items."""
    sections, listed = results.sections, worklist.work_list(results.sections)
    if "next_step_rank" not in sections:
        return [Paragraph(tr("These results have no list of work, as their cross-sections are not stored with them."))]
    if not listed:
        return [Paragraph(tr("No section in this report needs work."))]
    weakest = list(dict.fromkeys(sections["trajectory"][np.argsort(-column(sections, "pf_total"), kind="stable")]))
    shown = listed if most is None else sorted(listed, key=lambda i: (i.rank, weakest.index(i.trajectory)))[:most]
    names, links = numbers(sections), []
    rows: list[Row] = []
    for item in shown:
        inside = (sections["from_m"] >= item.from_m) & (sections["to_m"] <= item.to_m)
        own = np.flatnonzero(inside & (sections["trajectory"] == item.trajectory)).tolist()
        place = span(names, own), f"{item.trajectory}: " * (len(weakest) > 1) + wording.stretch(item.from_m, item.to_m)
        rows.append([str(item.rank), *place, Cell(item.title, bold=True), by_number(item.steps, doubts)])
        links.append(own[0] if own else -1)
    header = (tr("No."), tr("Sections"), tr("Chainage [m]"), tr("Work"), tr("Next step"))
    more = tr("These are the first {part} of {count} items.", part=len(shown), count=len(listed))
    remarks = [more] if len(shown) < len(listed) else []
    remarks += [tr(worklist.CAVEAT)] if np.isfinite(column(sections, "beta_if_halved")).any() else []
    return [Grid(header, rows, sections=links), *[Paragraph(" ".join(remarks), small=True)] * bool(remarks)]
