"""The tables of classes, sections, other programs' results and pipes."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from ...arrays import Array
from ...columns.column import in_full
from ...columns.results import alias
from ...language import tr
from ...norms.others.whose import whose
from ...table import Table
from .. import wording
from ..legend import DOUBT, MISSES, PIPES, Colouring, texts, weakened_by_pipes
from ..results import Results, cell_text, column, covered_title
from .blocks import Block, Cell, Grid, Heading, Paragraph, Row
from .cells import (
    BAD,
    GOOD,
    UNSURE,
    boi_cell,
    class_cell,
    full_names,
    has_own_numbers,
    numbers,
    pipes_cell,
    probability_cell,
    signs,
    span,
)
from .doubts import Doubt

_PIPE_ORDER = ("fail", "incomplete", "pass", "disused")


def runs(sections: Table) -> list[Array]:
    """Each section alone, but neighbours that lack a result for the same reason together."""
    same = [np.array(texts(sections, name)) for name in ("trajectory", "note")]
    grey = np.array(texts(sections, "status")) == "no_result"
    grey &= np.array(texts(sections, "other_results")) == ""
    follows = sections["from_m"][1:] <= sections["to_m"][:-1] + 1
    joins = (same[0][1:] == same[0][:-1]) & (same[1][1:] == same[1][:-1]) & grey[1:] & grey[:-1] & follows
    return np.split(np.arange(len(sections)), np.flatnonzero(~joins) + 1)


def classes(sections: Table, colouring: Colouring) -> Grid:
    names, length = np.array(texts(sections, colouring.column)), column(sections, "length")
    marks = colouring.marks(sections)
    rows: list[Row] = []
    for grade in colouring.grades:
        own = names == grade.name
        missed, by_pipes, doubted = (int(marks[mark][own].sum()) for mark in (MISSES, PIPES, DOUBT))
        remarks = [tr("{count} with a red core", count=missed)] if missed else []
        remarks += [tr("{count} with a magenta core", count=by_pipes)] if by_pipes else []
        remarks += [tr("{count} with a doubt", count=doubted)] if doubted else []
        figures = (str(own.sum()), wording.number(length[own].sum()), f"{length[own].sum() / length.sum():.0%}")
        meaning = wording.capital(tr(grade.meaning)) if grade.name else ""
        rows.append([class_cell(grade.name, colouring), meaning, *figures, "\n".join(remarks)])
    header = (colouring.title, tr("Meaning"), tr("Sections"), alias("length"), tr("Share"), "")
    return Grid(header, rows, numeric=(2, 3, 4))


def sections(results: Results, colouring: Colouring, doubts: list[Doubt]) -> list[Block]:
    table, together = results.sections, runs(results.sections)
    labels = defaultdict(list)
    for doubt in doubts:
        for row in doubt.sections:
            labels[row].append(doubt.label)
    mechanisms = [
        (column(table, f"pf_{name}"), texts(table, f"class_wbi_{name}"), texts(table, f"source_{name}"))
        for name in results.mechanisms
    ]
    total, grades, others = column(table, "pf_total"), texts(table, colouring.column), texts(table, "other_results")
    added, missed = column(table, "pf_pipelines"), colouring.hidden_misses(table)
    shown, names, is_named = numbers(table), full_names(table), not has_own_numbers(table)
    has_pipes, by_pipes = bool((added > 0).any()), weakened_by_pipes(table)
    rows: list[Row] = [
        [
            Cell(span(shown, own), bold=True),
            *[span(names, own)] * is_named,
            wording.stretch(table["from_m"][row], table["to_m"][own[-1]]),
            class_cell(grades[row], colouring, missed[row]),
            probability_cell(total[row], source=others[row]),
            *(probability_cell(*(values[row] for values in mechanism)) for mechanism in mechanisms),
            *([pipes_cell(added[row], by_pipes[row]) if added[row] > 0 else "-"] if has_pipes else []),
            Cell(", ".join(labels[row]), UNSURE if labels[row] else ""),
        ]
        for own in (rows.tolist() for rows in together)
        for row in own[:1]
    ]
    header = [tr("Section"), *[tr("Name")] * is_named, tr("Chainage [m]"), colouring.title, tr("All together")]
    header += [covered_title(table, name, in_full(name)) for name in results.mechanisms] + [tr("Pipelines")] * has_pipes
    grid = Grid([*header, tr("Doubts")], rows, range(3 + is_named, len(header)), [int(own[0]) for own in together])
    return [Heading(tr("Sections"), 1, new_page=True), Paragraph(signs(table), small=True), grid]


def other_results(results: Results, colouring: Colouring) -> list[Block]:
    table, links = results.sections, []
    rows: list[Row] = []
    names = numbers(table)
    for row in np.flatnonzero(np.array(texts(table, "other_results")) != "").tolist():
        for result in (result for result in whose(table, row) if result.source):
            figures = (wording.odds(result.pf) or "-", wording.odds(result.own_pf) or "-")
            title = wording.capital(tr(result.title))
            rows.append([names[row], title, str(result.source), boi_cell(result.grade, colouring), *figures])
            links.append(row)
    if not rows:
        return []
    header = (tr("Section"), tr("Mechanism"), tr("Result by"), tr("Class"), tr("Probability of failure a year"))
    return [
        Heading(tr("Results of other programs")),
        Paragraph(tr("These count in the classes and the verdict. DikeScan has not checked them."), small=True),
        Grid((*header, tr("DikeScan's own, replaced")), rows, (4, 5), links),
    ]


def pipes(results: Results) -> list[Block]:
    table = results.pipelines
    if table is None:
        return []
    verdicts, names = texts(table, "verdict"), texts(table, "name")
    ratios = [column(table, f"ratio_{name}") for name in ("piping", "stability", "overtopping")]
    worst = np.nan_to_num(np.fmax.reduce(ratios))
    is_far = (np.array(texts(table, "position")) == "out_of_reach") & np.isin(verdicts, ("pass", "disused"))
    order = sorted(np.flatnonzero(~is_far).tolist(), key=lambda row: (_rank(verdicts[row]), -worst[row]))
    words = [texts(table, name) for name in ("position", "governing_cause", "simple_test")]
    rows: list[Row] = [
        [
            Cell(names[row] or f"#{table.origin[row] + 1}", bold=True),
            Cell(tr(verdicts[row]), {"fail": BAD, "pass": GOOD, "incomplete": UNSURE}.get(verdicts[row], "")),
            *(wording.word(own[row]) for own in words),
            *(_percent(ratio[row]) for ratio in ratios),
            "\n".join(wording.warnings_in(table["note"][row])),
        ]
        for row in order
    ]
    header = [tr("Pipe"), *map(alias, ("verdict", "position", "governing_cause", "simple_test"))]
    header += [tr("Piping"), tr("Stability"), tr("Overtopping"), alias("note")]
    counts = ", ".join(f"{cell_text('verdict', name)}: {count}" for name, count in Counter(verdicts).most_common())
    opening = tr(
        "A pipe may add at most 1 % to the probability that a mechanism is allowed. The table gives what it adds."
    )
    blocks: list[Block] = [Heading(tr("Pipelines"), 1), Paragraph(f"{opening} {wording.capital(counts)}.")]
    blocks.append(Grid(header, rows, (5, 6, 7)))
    far = tr("Out of reach, and not listed: {count}.", count=int(is_far.sum()))
    return [*blocks, Paragraph(far, small=True)] if is_far.any() else blocks


def _rank(verdict: str) -> int:
    return _PIPE_ORDER.index(verdict) if verdict in _PIPE_ORDER else 1


def _percent(ratio: float) -> Cell:
    if np.isnan(ratio):
        return Cell("-")
    text = wording.number(abs(np.ceil(1e4 * ratio - 1e-9)) / 100, 2 if ratio < 0.1 else 0)
    return Cell(f"{text}\u00a0%", BAD if ratio > 0.01 else "", bold=bool(ratio > 0.01))
