"""The probability and the classes of one section."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import notes
from ..arrays import Array
from ..messages import Level
from ..messages import assembly as say
from ..normal import reliability
from ..notes import Entry
from ..settings import Settings
from . import classes
from .combine import independent, scaled
from .division import Span, Stretches
from .scenarios import CrossSections

#: Taken from the cross-section with the highest probability.
_FROM_THE_WORST = ("chainage", "method", "exit_type", "dominant_variable")


@dataclass(frozen=True)
class Section:
    columns: dict[str, Any]
    entries: list[Entry]
    #: Per mechanism, from the cross-sections that have a result, also where the columns show none.
    pf: dict[str, float]
    added: float


def judge(
    span: Span, stretches: Stretches, checked: CrossSections, entries: list[list[Entry]], settings: Settings
) -> Section:
    """With a gap in its results a section keeps a failing class, which the gap cannot mend, but no passing one."""
    rows, length = stretches.rows[stretches.members(span)], span.end - span.start
    nearest = rows if len(rows) else stretches.rows
    p_norm, p_signal = (np.fmin.reduce(p[nearest]) for p in (checked.requirement.p_norm, checked.requirement.p_signal))
    own = np.array([pf[rows] for pf in checked.pf.values()])
    factors = np.array([settings.budgets[name].n_section(length, settings.section_rule) for name in checked.pf])
    worst = np.fmax.reduce(own, axis=1, initial=np.nan)
    pf = scaled(factors, worst)
    shares = stretches.overlap(span) / np.maximum(stretches.end - stretches.start, 1e-9)
    added = float(np.nansum(checked.added[stretches.rows] * shares))
    total = float(np.minimum(independent(pf) + added, 1.0))
    known = np.isfinite(own)
    # The total first, then each mechanism.
    whole = np.append(known.all(), known.all(axis=1)) & (len(rows) > 0)
    shown = np.where(whole | (np.append(total, pf) > p_norm), np.append(total, pf), np.nan)
    boi, beta = classes.boi_class(shown, p_signal, p_norm), reliability(shown)
    grades = np.array([grade[rows] for grade in checked.grades.values()])
    wbi = classes.names(classes.WBI, np.append(classes.overall(grades.ravel()), classes.overall(grades.T)))
    columns: dict[str, Any] = {"from_m": span.start, "to_m": span.end, "length": length}
    columns |= {"class_boi": boi[0], "class_wbi": boi[0] and wbi[0], "pf_total": shown[0], "beta_total": beta[0]}
    for position, name in enumerate(checked.pf, start=1):
        columns |= {f"pf_{name}": shown[position], f"beta_{name}": beta[position]}
        columns |= {f"class_boi_{name}": boi[position], f"class_wbi_{name}": wbi[position]}
    if "pf_pipelines" in checked.table:
        columns["pf_pipelines"] = added if np.isfinite(total) else np.nan
        columns["pf_without_pipelines"] = float(independent(pf)) if np.isfinite(shown[0]) else np.nan
    columns |= {"pf_cross_section": worst[0], "n_section": factors[0]}
    columns |= {name: checked.table[name][nearest[0]] for name in ("n_cross", "pf_required")}
    columns |= _from_cross_sections(checked, rows, np.fmax.reduce(own, axis=0))
    complete = known.all(axis=0)
    columns |= {"norm": 1 / p_norm, "signal_value": 1 / p_signal, "coverage": complete.sum() / max(len(rows), 1)}
    columns["mechanisms"] = ", ".join(checked.covered(rows))
    inherited = [entry for row in rows for entry in entries[row] if entry.status != notes.OK]
    said = _entries(span, complete, total, bool(np.isfinite(shown[0])), inherited)
    return Section(columns, said, dict(zip(checked.pf, pf.tolist())), added)


def _from_cross_sections(checked: CrossSections, rows: Array, pf: Array) -> dict[str, Any]:
    table, columns = checked.table, {}
    for name in (name for name in _FROM_THE_WORST if name in table):
        empty = None if table[name].dtype == object else np.nan
        columns[name] = table[name][rows[np.nanargmax(pf)]] if np.isfinite(pf).any() else empty
    for name, worst in (("seepage_deficit", np.fmax), ("fos_stability", np.fmin), ("required_crest_level", np.fmax)):
        if name in table and table[name].dtype != object:
            columns[name] = worst.reduce(table[name][rows], initial=np.nan)
    return columns


def _entries(span: Span, complete: Array, total: float, shown: bool, inherited: list[Entry]) -> list[Entry]:
    own = notes.Notes("section", 1)
    if span.is_filler:
        own.add(0, say.OUTSIDE_SECTIONS)
    if not len(complete):
        own.add(0, say.NO_CROSS_SECTION)
    elif not complete.all() and np.isfinite(total):
        gap = say.RESULTS_LACKING(lacking=np.sum(~complete), count=len(complete), total=total)
        own.add(0, replace(gap, level=Level.WARNING) if shown else gap)
    if shown:
        inherited = [notes.as_warning(entry) for entry in inherited]
    elif np.isnan(total):
        inherited = notes.reasons(inherited)
    # Entries that differ only in their numbers are given once.
    distinct = {re.sub(r"[\d.]+", "", str(entry)): entry for entry in dict.fromkeys(inherited)}
    return own.entries(0) + list(distinct.values())
