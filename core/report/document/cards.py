"""What the report says of each section: its worst cross-section drawn, each mechanism, and the next step."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...advice import worklist
from ...arrays import Array
from ...errors import InputError
from ...language import tr
from ...norms.others.whose import OURS, Whose, whose
from ...progress import Progress
from .. import charts, drawing, legend, sketch, wording
from ..inspection import WhatIf, inspect
from ..legend import Colouring, texts
from ..results import Results, column, covered_title
from .blocks import WIDTH, Block, Cell, Grid, Group, Heading, Paragraph, Picture
from .cells import BAD, boi_cell, class_cell, full_names, has_own_numbers, numbers, pipes_cell, span
from .doubts import Doubt, by_number
from .tables import runs

MOST_CARDS = 300
_HEIGHT, _DPI, _MOST_NOTES = 66.0, 150, 6


def picture(drawn: charts.Drawing, height: float, description: str) -> Picture:
    return Picture(charts.png(drawn, WIDTH / 25.4, height / 25.4, _DPI), height, description)


def chapter(results: Results, colouring: Colouring, doubts: list[Doubt], progress: Progress) -> list[Block]:
    sections = results.sections
    together = runs(sections)
    shown, names, is_named = numbers(sections), full_names(sections), not has_own_numbers(sections)
    pf = np.nan_to_num(column(sections, "pf_total"), nan=-1.0)[[rows[0] for rows in together]]
    chosen = np.sort(np.argsort(-pf, kind="stable")[:MOST_CARDS])
    found: list[Block] = [Heading(tr("The worst cross-section of each section"), 1, new_page=True)]
    if len(chosen) < len(together):
        found.append(Paragraph(tr("Only the {count} weakest sections are shown.", count=MOST_CARDS)))
    for number, index in enumerate(chosen.tolist()):
        progress.reach(number / len(chosen))
        rows = together[index].tolist()
        name = span(shown, rows) + f" ({span(names, rows)})" * is_named
        found.append(Group(_card(results, together[index], name, colouring, doubts), rows))
    return found


def _card(results: Results, rows: Array, name: str, colouring: Colouring, doubts: list[Doubt]) -> list[Block]:
    sections, row = results.sections, int(rows[0])
    own = sections.take(rows[:1])
    grade = colouring.grade(texts(own, colouring.column)[0])
    title = tr(
        "Section {name}, {start:.0f} to {end:.0f} m", name=name, start=own["from_m"][0], end=sections["to_m"][rows[-1]]
    )
    meaning = legend.label(grade) if grade.name else wording.capital(tr("no result"))
    if colouring.hidden_misses(own)[0]:
        meaning = tr("{meaning}; a cross-section misses its requirement", meaning=meaning)
    elif grade.name and legend.weakened_by_pipes(own)[0]:
        meaning = tr("{meaning}; pipes add over 1 % of the requirement", meaning=meaning)
    elif grade.name and grade.name not in (*legend.FAILING, *legend.MISSING) and texts(own, "doubts")[0]:
        meaning = tr("{meaning}; a doubt could hide a weaker dike", meaning=meaning)
    blocks: list[Block] = [Heading(f"{title}\n{meaning}")]
    mechanisms = whose(sections, row)
    if any(result.pf == result.pf for result in mechanisms):
        blocks += [*_drawing(results, row, colouring.mechanism), _figures(results, row, mechanisms, colouring)]
    if any(result.source for result in mechanisms):
        said = tr("The drawing and the cross-sections are DikeScan's own. The class counts the other program's result.")
        blocks.append(Paragraph(said, small=True))
    steps = worklist.shown(texts(own, "next_step")[0])
    blocks += [Paragraph(f"{tr('Next step')}: {by_number(steps, doubts)}")] if steps else []
    notes = wording.warnings_in(own["note"][0])
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [tr("The spreadsheet has {count} more notes.", count=len(notes) - _MOST_NOTES)]
    return [*blocks, Paragraph("\n".join(notes), small=True)] if notes else blocks


def _drawing(results: Results, section: int, mechanism: str) -> list[Block]:
    rows = results.governing(section, mechanism)
    if rows is None:
        return [Paragraph(tr("The cross-sections of this run are not stored with it."), small=True)]
    caption = tr("Cross-section at {chainage:.0f} m.", chainage=column(rows, "chainage")[0])
    try:
        seen = inspect(rows, results.settings, WhatIf(), results.pipelines)
        if texts(seen.summed, "profile_xz")[0]:
            return [
                picture(partial(drawing.cross_section, seen=seen), _HEIGHT, caption),
                Paragraph(caption, small=True),
            ]
        path = sketch.SeepagePath.of(seen)
        if path is None:
            return [Paragraph(tr("No terrain here"), small=True)]
        caption = tr("A sketch of the governing seepage path, as there is no terrain here.")
        return [
            picture(partial(sketch.seepage_path, path=path), 0.55 * _HEIGHT, caption),
            Paragraph(caption, small=True),
        ]
    except InputError as error:
        return [Paragraph(tr(str(error)), small=True)]


def _figures(results: Results, section: int, mechanisms: list[Whose], colouring: Colouring) -> Grid:
    own, cut = results.sections.take(np.array([section])), results.cross_sections
    members = None if cut is None else cut.take(results.members(section))
    rows = []
    for result in mechanisms:
        class_wbi = texts(own, f"class_wbi_{result.key}")[0]
        grade = boi_cell(result.grade, colouring, class_wbi in legend.MISSING)
        grade = grade if colouring.scheme == "boi" else class_cell(class_wbi, colouring)
        worst: list[str | Cell] = ["-", "-", "-"]
        pf = np.zeros(0) if members is None else column(members, f"pf_{result.key}")
        if members is not None and np.isfinite(pf).any():
            at = int(np.nanargmax(pf))
            required = column(members, f"pf_required_{result.key}")[at]
            misses = bool(pf[at] > required)
            whose_figure = f"{OURS}: " * bool(result.source)
            worst = [
                Cell(whose_figure + "! " * misses + wording.odds(pf[at]), BAD if misses else "", bold=misses),
                wording.odds(required),
                wording.number(column(members, "chainage")[at], grouped=False),
            ]
        title, odds = covered_title(own, result.key, result.title), wording.odds(result.pf) or tr("no result")
        rows.append([title, grade, odds, *worst, result.source or OURS])
    added = column(own, "pf_pipelines")[0]
    if added > 0:
        figure = pipes_cell(added, legend.weakened_by_pipes(own)[0])
        rows.append([wording.capital(tr("added by pipelines")), "", figure, "-", "-", "-", OURS])
    header = (tr("Mechanism"), tr("Class"), tr("Section, a year"), tr("Worst cross-section"), tr("Requirement"))
    return Grid((*header, tr("Chainage [m]"), tr("Result by")), rows, numeric=(2, 3, 4, 5))
