"""What the inspector says of a section, as rich text. A colour always comes with its own background."""

from __future__ import annotations

from html import escape

from ...core.advice import worklist
from ...core.language import Text, listed, tr
from ...core.norms.classes import BOI, WBI
from ...core.norms.others.whose import mechanisms_in, whose
from ...core.report.legend import MISSING, weakened_by_pipes
from ...core.report.results import Results, cell_text
from ...core.table import Table

STYLE = "<style>td, th {padding: 0 10px 0 0; text-align: left} h4 {margin-bottom: 2px}</style>"
_MISSED = "color:#8B0016; background-color:#FDE7E9"
_NOTED = "color:#5C3700; background-color:#FFF2D6"
_LINK = "color:#0B3D91; background-color:#E4EDFB"
_MOST_WORK = 100


def _cell(sections: Table, name: str, section: int) -> str:
    return cell_text(name, sections[name][section]) if name in sections else ""


def title(sections: Table, section: int, mechanism: str, scheme: str) -> str:
    """Plain text, with the class that the map shows."""
    grade = _cell(sections, "_".join(filter(None, ("class", scheme, mechanism))), section)
    name, start, end = (_cell(sections, name, section) for name in ("section", "from_m", "to_m"))
    said = {"name": name, "start": start, "end": end, "grade": grade or Text("no result")}
    meaning = next((own.meaning for own in (*BOI, *WBI) if own.name == grade), "")
    about = f" ({tr(mechanisms_in(sections)[mechanism])})" if mechanism else ""
    ending = f", {tr(meaning)}" if meaning else ""
    return tr("Section {name}, {start} to {end} m: {grade}", **said) + about + ending


def remarks(results: Results, section: int) -> str:
    """What the cross-section that is shown does not tell: its neighbours' misses, doubts, and whose result counts."""
    sections, lines = results.sections, []
    mechanisms = whose(sections, section)
    missed = [own.title for own in mechanisms if _cell(sections, f"class_wbi_{own.key}", section) in MISSING]
    if missed:
        lines.append((_MISSED, tr("This section misses its requirement for {names}.", names=listed(missed))))
    if weakened_by_pipes(sections)[section]:
        lines.append((_MISSED, tr("Pipes add over 1 % of the requirement here.")))
    for own in (own for own in mechanisms if own.source):
        said = {"name": own.title, "source": own.source, "pf": cell_text("pf_total", own.pf) or Text("no result")}
        lines.append((_NOTED, tr("For {name} the result of '{source}' counts: {pf}.", **said)))
    if doubts := _cell(sections, "doubts", section):
        lines.append((_NOTED, tr("Doubts: {codes}. The colour may be too good.", codes=doubts.replace(",", ", "))))
    if results.has_planned_measures:
        lines.append((_NOTED, tr("This is the dike with the designed measures, and not as it is.")))
    return "".join(f'<div style="{look}">{escape(text)}</div>' for look, text in lines)


def noted(text: str) -> str:
    return f'<div style="{_NOTED}">{escape(text)}</div>'


def own_steps(sections: Table, section: int) -> str:
    if "next_step" not in sections:
        return f"<p>{escape(tr('These results hold no next steps. Assess again to get them.'))}</p>"
    steps = worklist.shown(sections["next_step"][section]) or [tr("Nothing to do: this section is plainly safe.")]
    return "<p>" + "<br>".join(map(escape, steps)) + "</p>"


def work(sections: Table, trajectory: object) -> str:
    """Each line links to its chainage."""
    items = [item for item in worklist.work_list(sections) if item.trajectory == trajectory]
    if not items:
        return ""
    rows = (
        f'<tr><td>{item.rank}</td><td><a href="at:{item.from_m + 0.01:.2f}" style="{_LINK}">'
        f"&nbsp;{escape(item.sections).replace(' ', '&nbsp;')}&nbsp;</a></td>"
        f"<td><b>{escape(item.title)}.</b> {escape(' '.join(item.steps[:2]))}</td></tr>"
        for item in items[:_MOST_WORK]
    )
    more = tr("The report lists {count} more.", count=len(items) - _MOST_WORK) if len(items) > _MOST_WORK else ""
    closing = escape(f"{more} {tr(worklist.CAVEAT)}")
    return f"<h4>{escape(tr('List of work'))}</h4><table>{''.join(rows)}</table><p>{closing}</p>"


def caption(results: Results, section: int, mechanism: str, scheme: str, is_changed: bool) -> str:
    """For a picture, which is seen without the inspector around it."""
    name = results.sections["trajectory"][section]
    lines = [": ".join(filter(None, (name, title(results.sections, section, mechanism, scheme)))) + results.label]
    if results.has_planned_measures:
        lines.append(tr("This is the dike with the designed measures, and not as it is."))
    if is_changed:
        lines.append(tr("Drawn with the inspector's changes; the class is as stored."))
    return "\n".join(lines)
