"""The probability and the classes of one section."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import notes
from ..arrays import Array
from ..normal import reliability
from ..notes import Entry
from ..settings import Settings
from . import classes, sectionnotes
from .combine import independent
from .division import Span, Stretches
from .others.mechanism import NOTHING, Theirs, worst_cross_section
from .others.whose import source_columns
from .parts import Part, parts_of
from .scenarios import CrossSections

#: Taken from the cross-section with the highest probability.
_FROM_THE_WORST = ("chainage", "method", "exit_type", "dominant_variable")
#: The worst of these over the cross-sections explains a mechanism's result.
_EXPLAINS = {
    "piping": ("seepage_deficit", np.fmax),
    "stability": ("fos_stability", np.fmin),
    "overtopping": ("required_crest_level", np.fmax),
}


@dataclass(frozen=True)
class Section:
    columns: dict[str, Any]
    entries: list[Entry]
    parts: dict[str, Part]
    added: float

    @property
    def span(self) -> Span:
        return Span(self.columns["from_m"], self.columns["to_m"])


def judge(
    span: Span,
    stretches: Stretches,
    checked: CrossSections,
    entries: list[list[Entry]],
    settings: Settings,
    theirs: Theirs = NOTHING,
) -> Section:
    """With a gap in its results a section keeps a failing class, which the gap cannot mend, but no passing one."""
    rows, parts = stretches.rows[stretches.members(span)], parts_of(span, stretches, checked, theirs.of, settings)
    nearest = rows if len(rows) else stretches.rows
    p_norm, p_signal = (np.fmin.reduce(p[nearest]) for p in (checked.requirement.p_norm, checked.requirement.p_signal))
    shares = stretches.overlap(span) / np.maximum(stretches.end - stretches.start, 1e-9)
    added = float(np.nansum(checked.added[stretches.rows] * shares))
    pf = np.array([part.pf for part in parts.values()])
    bare = float(independent(np.append(pf, np.nan)))
    total = float(np.minimum(bare + added, 1.0))
    whole = [part.is_whole for part in parts.values()]
    is_whole = any(whole) and all(part.is_whole for part in parts.values() if part.is_owed)
    # The total first, then each mechanism.
    shown = np.where(np.array([is_whole, *whole]) | (np.append(total, pf) > p_norm), np.append(total, pf), np.nan)
    boi, beta = classes.boi_class(shown, p_signal, p_norm), reliability(shown)
    grades = [part.grade for part in parts.values()]
    counting = [part.grade for part in parts.values() if part.is_owed or part.is_whole or np.isfinite(part.grade)]
    wbi = classes.names(classes.WBI, np.array([classes.overall(np.array(counting)), *grades]))
    columns: dict[str, Any] = {"from_m": span.start, "to_m": span.end, "length": span.length}
    columns |= {"class_boi": boi[0], "class_wbi": boi[0] and wbi[0], "pf_total": shown[0], "beta_total": beta[0]}
    for key in dict.fromkeys([*checked.pf, *theirs.keys]):
        at = 1 + list(parts).index(key) if key in parts else 0
        own = (shown[at], beta[at], boi[at], wbi[at]) if at else (np.nan, np.nan, None, None)
        columns |= dict(zip((f"{name}_{key}" for name in ("pf", "beta", "class_boi", "class_wbi")), own))
    columns |= _whose(parts, checked, theirs)
    has_pipes = "pf_pipelines" in checked.table
    if has_pipes:
        columns["pf_pipelines"] = added if np.isfinite(total) else np.nan
        columns["pf_without_pipelines"] = bare if np.isfinite(shown[0]) else np.nan
    columns |= _first_mechanism(parts, checked, nearest[0]) | _from_cross_sections(checked, rows, parts)
    lacking = [row for part in parts.values() for row in part.ours.rows[np.isnan(part.ours.each)]]
    complete = ~np.isin(rows, lacking)
    coverage = complete.sum() / max(len(rows), 1) if checked.pf else float(is_whole)
    columns |= {"norm": 1 / p_norm, "signal_value": 1 / p_signal, "coverage": coverage}
    columns["mechanisms"] = ", ".join(covered(parts, checked))
    by_pipes = checked.table["pf_pipelines"][rows] if has_pipes else None
    said = [*sectionnotes.of_other_results(parts, by_pipes), *theirs.said]
    taken = sectionnotes.inherited(rows, entries, parts, added > 0)
    note = sectionnotes.section_entries(span, complete, total, bool(np.isfinite(shown[0])), said, taken)
    return Section(columns, notes.accepted(note, settings.accepted), parts, added)


def covered(parts: Mapping[str, Part], checked: CrossSections) -> list[str]:
    """What the result is about."""
    return [checked.covered(key, part.ours.rows) for key, part in parts.items() if part.is_checked or part.is_whole]


def _whose(parts: Mapping[str, Part], checked: CrossSections, theirs: Theirs) -> dict[str, Any]:
    columns = source_columns({key: parts[key].sources if key in parts else [] for key in theirs.keys})
    replaceable = (key for key in theirs.keys if key in checked.pf)
    return columns | {f"own_pf_{key}": parts[key].before.pf if parts[key].others else np.nan for key in replaceable}


def _first_mechanism(parts: Mapping[str, Part], checked: CrossSections, row: int) -> dict[str, Any]:
    if not checked.pf:
        return {}
    part = next(iter(parts.values()))
    columns = {"pf_cross_section": np.fmax(part.ours.worst, worst_cross_section(part.others))}
    columns["n_section"] = np.nan if part.others else part.ours.factor
    return columns | {name: checked.table[name][row] for name in ("n_cross", "pf_required")}


def _from_cross_sections(checked: CrossSections, rows: Array, parts: Mapping[str, Part]) -> dict[str, Any]:
    """Of those that still count. Where none does, the chainage is that of the worst that was replaced."""
    table, columns = checked.table, {}
    worst = _worst_row(rows, [(part.ours.rows, part.ours.each) for part in parts.values()])
    replaced = _worst_row(rows, [(part.before.rows, part.before.each) for part in parts.values()])
    for name in (name for name in _FROM_THE_WORST if name in table):
        row = replaced if name == "chainage" and worst is None else worst
        is_gone = name in ("exit_type", "dominant_variable") and "piping" in parts and parts["piping"].is_replaced
        empty = None if table[name].dtype == object else np.nan
        columns[name] = empty if row is None or is_gone else table[name][row]
    for key, (name, worse) in _EXPLAINS.items():
        if name in table and table[name].dtype != object:
            part = parts.get(key)
            own = rows if part is None or not part.others else part.ours.rows
            theirs = [result.given.factor for result in part.others] if part else []
            columns[name] = worse.reduce(np.append(table[name][own], theirs), initial=np.nan)
    return columns


def _worst_row(rows: Array, results: Sequence[tuple[Array, Array]]) -> int | None:
    highest = dict.fromkeys(rows.tolist(), -1.0)
    for own, each in results:
        for row, pf in zip(own.tolist(), each.tolist()):
            highest[row] = float(np.fmax(highest.get(row, -1.0), pf))
    return max(highest, key=highest.__getitem__) if max(highest.values(), default=-1.0) >= 0 else None
