"""The report from its first page to its last, for the PDF and the web page alike."""

from __future__ import annotations

from datetime import date
from functools import partial

import numpy as np

from ...advice import worklist
from ...language import Text, tr
from ...progress import SILENT, Progress
from .. import along, wording
from ..results import Results, column
from . import cards, doubts, measures, record, tables, views
from .blocks import WIDTH, Block, Cell, Cover, Document, Grid, Group, Heading, Paragraph
from .cells import UNSURE
from .front import cautions, verdict
from .mapdrawing import Mapper

DISCLAIMER = Text("DikeScan is a screening tool, and no certified replacement for the statutory tools.")
MOST_CHARTS = 12
_OVERVIEW, _SHEET, _SHEETS_ON_A_PAGE = 110.0, 62.0, 3  # mm
_MOST_ON_A_POSTER = 3


def report(results: Results, cover: Cover, progress: Progress = SILENT) -> Document:
    colouring, found = cover.colouring, doubts.doubts_in(results)
    mapper = Mapper(results, colouring)
    has_more_work = len(worklist.work_list(results.sections)) > verdict.MOST_WORK
    blocks: list[Block] = [
        *verdict.title_block(results, cover),
        Heading(tr("Verdict")),
        *cautions.before_the_verdict(results),
        *verdict.verdicts(results),
        *cautions.after_the_verdict(results, found),
        *verdict.coverage(results),
        *verdict.changed_settings(results, cover),
        *verdict.doubts_in_short(results, found),
        Heading(tr("List of work")),
        *verdict.work(results, found, verdict.MOST_WORK),
        Heading(tr("Overview"), 1, new_page=True),
        *_overview(mapper),
        tables.classes(results.sections, colouring),
        *_charts(results, progress.part(0.0, 0.05)),
        *_sheets(mapper, progress.part(0.05, 0.1)),
        *tables.sections(results, colouring, found),
        *tables.other_results(results, colouring),
        *tables.pipes(results),
        *([Heading(tr("List of work"), 1), *verdict.work(results, found)] if has_more_work else []),
        *doubts.chapter(found),
        *measures.chapter(results, progress.part(0.1, 0.25)),
        *cards.chapter(results, colouring, found, progress.part(0.25, 1.0)),
        *_record(results, cover),
    ]
    return Document(cover.title, _footer(results, cover), blocks)


def poster(results: Results, cover: Cover) -> Document:
    """The verdict and the map, for a picture."""
    blocks: list[Block] = [Heading(cover.title + results.label, 0), *cautions.before_the_verdict(results)]
    said = results.conclusions()
    order = [0] if results.summary is None else verdict.weakest_first(results.summary)
    blocks += [Paragraph(said[row]) for row in order[:_MOST_ON_A_POSTER]]
    if len(order) > _MOST_ON_A_POSTER:
        blocks.append(Paragraph(tr("The report has the verdicts on all {count} trajectories.", count=len(order))))
    return Document(cover.title, _footer(results, cover), [*blocks, *_overview(Mapper(results, cover.colouring))])


def _footer(results: Results, cover: Cover) -> str:
    parts = [caution.short for caution in cautions.of_the_run(results)]
    parts += [cover.title[:60] + results.label, cover.revision[:20], date.today().isoformat()]
    return f"{' · '.join(filter(None, parts))}\n{tr(DISCLAIMER)}"


def _overview(mapper: Mapper) -> list[Block]:
    if not views.drawable(mapper.sections).any():
        return [Paragraph(tr("These sections have no lines, so there is no map."))]
    return [Group([mapper.draw(views.overview(mapper.sections, WIDTH, _OVERVIEW)), mapper.key()])]


def _charts(results: Results, progress: Progress) -> list[Block]:
    """Of the weakest trajectories, if there are too many."""
    sections, pf = results.sections, np.nan_to_num(column(results.sections, "pf_total"))
    names = list(dict.fromkeys(sections["trajectory"]))
    weakest = list(dict.fromkeys(sections["trajectory"][np.argsort(-pf, kind="stable")]))[:MOST_CHARTS]
    title = tr("Reliability along the trajectory")
    blocks: list[Block] = [Heading(title)]
    for number, name in enumerate(name for name in names if name in weakest):
        progress.reach(number / len(weakest))
        blocks.append(cards.picture(partial(along.odds_along, results=results, trajectory=name), 58, title))
    return blocks


def _sheets(mapper: Mapper, progress: Progress) -> list[Block]:
    sections, sheets = mapper.sections, views.sheets(mapper.sections, WIDTH, _SHEET)
    blocks: list[Block] = [Heading(tr("Map sheets"), 1, new_page=True)] if sheets else []
    for chunk in progress.chunks(len(sheets), _SHEETS_ON_A_PAGE):
        page: list[Block] = []
        for rows, view in (sheets[number] for number in chunk):
            name, start, end = sections["trajectory"][rows[0]], sections["from_m"][rows], sections["to_m"][rows]
            title = tr(
                "{name}: chainage {start:.0f} to {end:.0f} m",
                name=wording.shortened(name or tr("Trajectory")),
                start=start.min(),
                end=end.max(),
            )
            page += [Heading(title), mapper.draw(view)]
        blocks.append(Group([*page, mapper.key()]))
    return blocks


def _record(results: Results, cover: Cover) -> list[Block]:
    blocks: list[Block] = [Heading(tr("Record of the run"), 1, new_page=True)]
    for part in record.parts(results, cover.labels, cover.design_labels):
        fill = UNSURE if part.stands_out else ""
        rows = [
            [Cell(wording.capital(first), fill), *(Cell(text, fill) for text in rest)] for first, *rest in part.rows
        ]
        blocks += [Heading(part.heading), Grid(part.header, rows) if rows else Paragraph(tr("None."))]
    return blocks
