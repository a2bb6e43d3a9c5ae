"""A cross-section's numbers from input to verdict, as HTML."""

from __future__ import annotations

from collections.abc import Collection
from html import escape

from ..columns import results, vocabulary
from ..columns.column import in_full
from ..columns.results import MECHANISMS, alias
from ..language import tr
from ..table import Table
from .document.cells import BAD
from .inspection import Inspection
from .legend import MISSING
from .page import rows_html
from .results import cell_text, column

_TOO_LONG = ("_xz", "_curve", "_layers", "_fragility", "influence_factors", "design_point", "exit_x", "exit_y")


def _cells(table: Table, name: str) -> list[str]:
    return [cell_text(name, value) for value in table[name].tolist()]


def verdict_html(stored: Inspection, changed: Inspection | None, replaced: Collection[str] = ()) -> str:
    """Each mechanism against its requirement, and beside it what the changes make of that.

    For those that are `replaced`, another program's result counts, so ours is not said to meet anything.
    """
    shown = [stored, *([changed] if changed else [])]
    header = ["", tr("required"), tr("as stored"), *([tr("with the changes")] if changed else [])]
    is_statutory = "piping_model" not in stored.summed and "pf_interaction" not in stored.summed
    rows: list[str] = []
    for name in (name for name in MECHANISMS if f"pf_{name}" in stored.summed):
        title = tr(in_full(name)) + ("" if is_statutory or rows else f" ({tr('Not the statutory method')})")
        texts = (title, *_cells(stored.summed, f"pf_required_{name}"))
        rows.append("".join([*map(_plain, texts), *(_judged(seen.summed, name, name in replaced) for seen in shown)]))
    if column(stored.summed, "pf_pipelines")[0] > 0:
        rows.append("".join(map(_plain, (tr("added by pipelines"), "", *_cells(stored.summed, "pf_pipelines")))))
    head = "".join(f"<th>{escape(text)}</th>" for text in header)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in (head, *rows))}</table>"


def _plain(text: str) -> str:
    return f"<td>{escape(text)}</td>"


def _judged(row: Table, mechanism: str, is_replaced: bool) -> str:
    """A miss brings its own ink and paper, so that it stands out in a dark theme too."""
    grade, pf = row[f"class_wbi_{mechanism}"][0], _cells(row, f"pf_{mechanism}")[0]
    if is_replaced and grade:
        return _plain(f"{pf}  {tr('replaced')}")
    if grade not in MISSING:
        return _plain(f"{pf}  {tr('meets it') if grade else tr('no result')}")
    return f'<td style="color:#8B0016; background-color:{BAD}"><b>{escape(pf)}  {escape(tr("misses it"))}</b></td>'


def numbers_html(seen: Inspection) -> str:
    """A column per scenario."""
    table = seen.scenarios
    topics = {
        tr("Input"): (
            vocabulary.PLACE[-2:],
            vocabulary.TRAJECTORY[1:],
            vocabulary.STANDARD_PROFILE,
            vocabulary.PROPERTIES,
        ),
        tr("Piping"): (results.PIPING, results.PROBABILISTIC),
        tr("Piping in time"): (results.GROWTH[:-2], results.GROWTH_USED, results.INTERACTION),
        tr("Relief wells"): (results.RELIEF,),
        tr("Inner-slope stability"): (results.STABILITY,),
        tr("Overtopping"): (results.OVERTOPPING,),
    }
    parts = []
    for heading, declared in topics.items():
        names = [
            item.name for some in declared for item in some if item.name in table and not item.name.endswith(_TOO_LONG)
        ]
        rows = [[alias(name), *cells] for name in names if any(cells := _cells(table, name))]
        parts += [f"<h4>{escape(heading)}</h4>", rows_html(rows)] if rows else []
    note = escape(_cells(seen.summed, "note")[0]).replace("\n", "<br>")
    return f"<h4>{escape(alias('note'))}</h4><p>{note}</p>" + "".join(parts)
