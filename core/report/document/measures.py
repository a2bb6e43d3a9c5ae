"""The remedies of each section, the one that is advised, and what they cost together."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, groups
from ...columns.results import alias
from ...design.drawings import Drawings
from ...language import tr
from ...progress import Progress
from ...table import Table
from .. import remedies, wording
from ..legend import texts
from ..results import Results, column
from .blocks import Block, Cell, Grid, Heading, Paragraph, Row
from .cards import picture
from .cells import BAD, GOOD, numbers, span

_KINDS = ("wells", "berm", "combined")


def chapter(results: Results, progress: Progress) -> list[Block]:
    blocks = [] if results.measures is None or not len(results.measures) else _advice(results, results.measures)
    drawings = remedies.drawings(results)
    for number, drawing in enumerate(drawings):
        progress.reach(number / len(drawings))
        blocks.append(picture(drawing, 70, tr("Measures")))
    return [Heading(tr("Measures"), 1), *blocks] if blocks else []


def _advice(results: Results, measures: Table) -> list[Block]:
    drawn = Drawings.of(measures)
    table, totals = drawn.reader.table, drawn.totals()
    advice, length, names = texts(table, "advice"), drawn.end - drawn.start, numbers(results.sections)
    rows: list[Row] = []
    links = []
    for own in groups(np.nan_to_num(column(table, "design_section")).tolist()).values():
        first = int(own[0])
        if advice[first] in ("", "none_needed"):
            continue
        start, end = drawn.start[own].min(), drawn.end[own].max()
        there = _sections_at(results.sections, texts(table, "trajectory")[first], column(table, "chainage")[own])
        betas = (wording.number(column(table, name)[first], 2) for name in ("beta_now", "beta_target"))
        is_solved = advice[first] in _KINDS
        rows.append(
            [
                Cell(span(names, there.tolist()), bold=True),
                wording.stretch(start, end) if end > start else "",
                *betas,
                Cell(_described(table, first, advice[first]), "" if is_solved else BAD),
                *(_option(table, first, kind, advice[first]) for kind in _KINDS),
                wording.number(column(table, "investment")[first] * length[own].sum()) if is_solved else "-",
            ]
        )
        links.append(int(there[0]) if len(there) else -1)
    header = [tr("Section"), tr("Chainage [m]"), tr("β now"), tr("β target"), alias("advice")]
    header += [tr("Wells"), tr("Berm"), tr("Wells with a berm"), tr("Investment [EUR]")]
    total: Row = [
        Cell(tr("Total"), bold=True),
        *[""] * 7,
        Cell(wording.number(totals["total_investment"].sum()), bold=True),
    ]
    opening = tr(
        "These measures are against piping only. Each option has its present value in EUR per metre; the advice, "
        "marked ★, is the cheapest that reaches the target."
    )
    grid = Grid(header, [*rows, total], (2, 3, 5, 6, 7, 8), [*links, -1])
    return [Paragraph(opening), *([grid] if rows else []), Paragraph(_totals(totals, bool(np.isfinite(length).all())))]


def _sections_at(sections: Table, trajectory: str, chainage: Array) -> Array:
    holds = (sections["from_m"][:, None] <= chainage) & (chainage < sections["to_m"][:, None])
    return np.flatnonzero(holds.any(axis=1) & (np.array(texts(sections, "trajectory")) == trajectory))


def _option(table: Table, row: int, kind: str, advice: str) -> Cell:
    value = wording.number(column(table, f"{kind}_present_value")[row]) or "-"
    return Cell(f"★\u00a0{value}", GOOD, bold=True) if kind == advice else Cell(value)


def _described(table: Table, row: int, advice: str) -> str:
    if advice not in _KINDS:
        return tr("No wells or berm reach the target")
    size = {n: column(table, f"{advice}_{n}")[row] for n in ("spacing", "penetration", "thickness", "length")}
    wells = tr("wells every {spacing:.0f} m, through {penetration:.0%} of the aquifer", **size)
    outlet = column(table, f"{advice}_outlet")[row]
    wells = (
        tr("{wells}, with their outlet at level {outlet:.2f} m", wells=wells, outlet=outlet)
        if outlet == outlet
        else wells
    )
    berm = tr("a berm {thickness:.1f} m thick and {length:.0f} m long", **size)
    return wording.capital({"wells": wells, "berm": berm, "combined": f"{wells}; {berm}"}[advice])


def _totals(totals: Table, has_lengths: bool) -> str:
    if not has_lengths:
        return tr("There is no total, since not every row has a stretch of dike.")
    summed = {name: float(values.sum()) for name, values in totals.columns.items() if name != "trajectory"}
    said = tr(
        "In all, {length:,.0f} m of dike get a measure, for an investment of EUR {investment:,.0f} and a present "
        "value of EUR {value:,.0f}.",
        length=sum(summed[f"length_{kind}"] for kind in _KINDS),
        investment=summed["total_investment"],
        value=summed["total_present_value"],
    )
    unsolved, unknown = summed["length_unsolved"], summed["length_unknown"]
    left_out = tr(
        "That leaves out {unsolved:,.0f} m without a remedy, and {unknown:,.0f} m without the data for a design.",
        unsolved=unsolved,
        unknown=unknown,
    )
    return f"{said} {left_out}" if unsolved + unknown > 0 else said
