"""The report as one HTML page that needs no other file."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from functools import partial
from html import escape

import numpy as np

from ..columns.results import alias
from ..language import Text, language, tr
from ..norms.classes import BOI
from ..table import Table
from . import charts, remedies
from .results import Results, cell_text

MOST_CHARTS = 12
_STYLE = """body{font:14px sans-serif;max-width:1150px;margin:2em auto;padding:0 1em;color:#222}img{max-width:100%}
table{border-collapse:collapse;margin:.5em 0}td,th{border:1px solid #ccc;padding:3px 7px;text-align:left;
vertical-align:top;white-space:pre-line}th{background:#f2f2f2}td.note{font-size:12px}.verdict{font-size:16px}"""
_SECTION_COLUMNS = (
    "trajectory section from_m to_m class_boi class_wbi pf_total pf_piping pf_stability pf_overtopping "
    "seepage_deficit doubts note"
)
_PIPE_COLUMNS = "name verdict position governing_cause ratio_piping ratio_stability ratio_overtopping simple_test note"
_MEASURE_COLUMNS = (
    "trajectory chainage beta_now beta_target advice present_value wells_spacing wells_penetration wells_present_value "
    "berm_thickness berm_length berm_present_value"
)
DISCLAIMER = Text("DikeScan is a screening tool, and no certified replacement for the statutory tools.")


def rows_html(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    head = "".join(f"<th>{escape(text)}</th>" for text in header)
    body = "".join("<tr>" + "".join(f"<td>{escape(text)}</td>" for text in row) + "</tr>" for row in rows)
    return f"<table>{f'<tr>{head}</tr>' if head else ''}{body}</table>"


def _table(table: Table, wanted: str) -> str:
    names, colours = [name for name in wanted.split() if name in table], {grade.name: grade.colour for grade in BOI}
    lines = ["<table><tr>" + "".join(f"<th>{escape(alias(name))}</th>" for name in names) + "</tr>"]
    for row in range(len(table)):
        cells = []
        for name in names:
            value = table[name][row]
            look = ' class="note"' if name == "note" else ""
            look = f' style="background:{colours.get(value, "#A6A6A6")}"' if name == "class_boi" else look
            cells.append(f"<td{look}>{escape(cell_text(name, value))}</td>")
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "\n".join([*lines, "</table>"])


def _merged_grey(sections: Table) -> Table:
    """Neighbouring sections that lack a result for the same reason are one row."""
    same = [sections[name][1:] == sections[name][:-1] for name in ("trajectory", "note")]
    grey = sections["status"] == "no_result"
    first = np.flatnonzero(np.append(True, ~(same[0] & same[1] & grey[1:])))
    return sections.take(first).with_columns({"to_m": sections["to_m"][np.append(first[1:], len(sections)) - 1]})


def _image(data: bytes, description: str) -> str:
    return f'<p><img alt="{escape(description)}" src="data:image/png;base64,{base64.b64encode(data).decode()}"></p>'


def report_html(results: Results, title: str, overview: bytes) -> str:
    lengths = results.lengths_by_class()
    shares = [(f"{grade.name}: {tr(grade.meaning)}", f"{lengths[grade.name]:.0f}") for grade in BOI]
    parts = [f"<h1>{escape(title)}</h1>", *(f'<p class="verdict">{escape(text)}</p>' for text in results.conclusions())]
    parts += [f"<p>{escape(tr(DISCLAIMER))}</p>", _image(overview, tr("Map"))]
    parts.append(rows_html([*shares, (tr("no result"), f"{lengths[None]:.0f}")], (alias("class_boi"), alias("length"))))
    parts.append(f"<h2>{escape(tr('Reliability along the trajectory'))}</h2>")
    for name in list(dict.fromkeys(results.sections["trajectory"]))[:MOST_CHARTS]:
        drawing = partial(charts.beta_along, results=results, trajectory=name)
        parts.append(_image(charts.png(drawing, 10, 3), tr("Reliability along the trajectory")))
    parts += [f"<h2>{escape(tr('Sections'))}</h2>", _table(_merged_grey(results.sections), _SECTION_COLUMNS)]
    if results.pipelines is not None:
        near = results.pipelines.take(np.flatnonzero(results.pipelines["position"] != "out_of_reach"))
        far = tr("{count} more lie out of reach.", count=len(results.pipelines) - len(near))
        parts += [f"<h2>{escape(tr('Pipelines'))}</h2>", _table(near, _PIPE_COLUMNS), f"<p>{escape(far)}</p>"]
    if results.measures is not None:
        first = np.unique(np.nan_to_num(results.measures["design_section"]), return_index=True)[1]
        needed = results.measures.take(
            first[results.measures["beta_now"][first] < results.measures["beta_target"][first]]
        )
        parts += [f"<h2>{escape(tr('Measures'))}</h2>", _table(needed, _MEASURE_COLUMNS)]
    parts += [_image(charts.png(drawing, 7, 4), tr("Remedies")) for drawing in remedies.drawings(results)]
    for heading, pairs in results.record().items():
        parts += [f"<h2>{escape(heading)}</h2>", rows_html(pairs)]
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    return (
        f'<!DOCTYPE html>\n<html lang="{language()}"><head>{head}</head><body>\n'
        + "\n".join(parts)
        + "\n</body></html>\n"
    )
