"""The verdict on a trajectory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..columns.column import in_full
from ..language import Text, listed, marked, words
from ..messages import Level, general
from ..messages import assembly as say
from ..normal import reliability
from ..notes import Entry, Notes, doubts_of
from ..settings import Settings
from .classes import trajectory_class
from .combine import independent, scaled
from .scenarios import CrossSections
from .sectionresult import Section

#: A row's cells, and the entries of its note.
Record = tuple[dict[str, Any], list[Entry]]
_WHOLE = 0.9995


def summarise(
    name: str | None,
    sections: list[Section],
    checked: CrossSections,
    rows: Array,
    lengths: Array,
    settings: Settings,
    logged: Sequence[str] = (),
) -> Record:
    """`rows` are the trajectory's cross-sections, `lengths` what each stands for, `logged` the log's warnings."""
    requirement = checked.requirement.take(rows)
    p_norm, p_signal = np.fmin.reduce(requirement.p_norm), np.fmin.reduce(requirement.p_signal)
    length = float(requirement.length.max())
    columns: dict[str, Any] = {}
    for mechanism, pf in checked.pf.items():
        p1 = float(independent(np.array([section.pf[mechanism] for section in sections])))
        p2 = float(scaled(settings.budgets[mechanism].n_cross(length), np.fmax.reduce(pf[rows])))
        chosen = {"independent": p1, "length_effect": p2}.get(settings.assembly, min(p1, p2))
        columns |= {f"pf_{mechanism}": chosen, f"beta_{mechanism}": float(reliability(chosen))}
        columns |= {f"p1_{mechanism}": p1, f"p2_{mechanism}": p2}
    added = sum(section.added for section in sections)
    bare = float(independent(np.array([columns[f"pf_{name}"] for name in checked.pf])))
    total = float(np.minimum(bare + added, 1.0))
    known = np.all([np.isfinite(pf[rows]) for pf in checked.pf.values()], axis=0)
    coverage = min(1.0, float(lengths[known].sum()) / length)
    whole = bool(coverage >= _WHOLE and known.all())
    # Only what was checked lends its share of the norm, and overflow is far from all of overtopping.
    covered = checked.covered(rows)
    share = sum(settings.budgets[mechanism].omega for mechanism in covered if mechanism in settings.budgets)
    doubts = _doubts(sections)
    proven = whole and not doubts
    verdict = "fail" if total > p_norm else "pass" if proven and total <= share * p_norm else "incomplete"
    notes = Notes("trajectory", 1)
    grey = sum(section.columns["class_boi"] is None for section in sections)
    if np.isnan(total):
        notes.add(0, say.NO_RESULT_ANYWHERE)
    elif not whole:
        notes.add(0, say.SECTIONS_WITHOUT_RESULT(grey=grey, count=len(sections)))
    for warning in logged:
        notes.add(0, general.LOGGED(warning=marked(warning)))
    if "pf_pipelines" in checked.table:
        columns |= {"pf_pipelines": added, "pf_without_pipelines": bare}
    columns |= {name: float(checked.table[name][rows[0]]) for name in ("n_cross", "pf_required")}
    record: dict[str, Any] = {
        "trajectory": name,
        "verdict": verdict,
        "class_trajectory": trajectory_class(np.array([total]), p_signal, p_norm)[0]
        if proven or total > p_norm
        else None,
        "pf_total": total,
        "beta_total": float(reliability(total)),
        "mechanisms": ", ".join(covered),
        "coverage": coverage,
        "length": length,
        "norm": 1 / p_norm,
        "signal_value": 1 / p_signal,
    }
    sentences = _conclusion(record, whole, share)
    if "piping_model" in checked.table or "pf_interaction" in checked.table:
        sentences.append(Text("It counts pipe growth in time or interaction, which is not the statutory method."))
    if doubts:
        sentences.append(Text("These doubts could hide a weaker dike: {codes}.", codes=", ".join(doubts_of(doubts))))
    accepted = _accepted(sections, settings)
    if accepted:
        sentences.append(Text("The engineer answers for these doubts: {codes}.", codes=", ".join(accepted)))
    columns |= {"accepted": ",".join(accepted) or None, "conclusion": listed(sentences, " ")}
    return record | columns, notes.entries(0) + doubts


def _doubts(sections: list[Section]) -> list[Entry]:
    """One of each kind."""
    entries = (entry for section in sections for entry in section.entries)
    return list({entry.code: entry for entry in entries if entry.level is Level.DOUBT}.values())


def _accepted(sections: list[Section], settings: Settings) -> list[str]:
    """Those of the accepted doubts that arose here."""
    return sorted({entry.code for section in sections for entry in section.entries} & set(settings.accepted))


def _conclusion(record: dict[str, Any], whole: bool, share: float) -> list[Text]:
    name, total, norm = record["trajectory"], record["pf_total"], record["norm"]
    subject = Text("The trajectory") if name is None else Text("Trajectory {name}", name=name)
    if np.isnan(total):
        return [Text("{subject} has no result.", subject=subject)]
    grade = Text(" (class {grade})", grade=record["class_trajectory"]) if record["class_trajectory"] else ""
    outcome = {
        "fail": Text("{subject} fails the norm{grade}", subject=subject, grade=grade),
        "pass": Text("{subject} meets its share of the norm{grade}", subject=subject, grade=grade),
        "incomplete": Text("{subject} cannot be judged yet{grade}", subject=subject, grade=grade),
    }[record["verdict"]]
    pf = f"{total:.1e}" if whole else Text("at least {total:.1e}", total=total)
    sentences = [Text("{outcome}: {pf} a year against a norm of 1/{norm:.0f}.", outcome=outcome, pf=pf, norm=norm)]
    if whole and share / norm < total <= 1 / norm:
        sentences.append(
            Text("That is within the norm, but over the {share:.0%} of it meant for these mechanisms.", share=share)
        )
    covers = Text(
        "This covers {mechanisms} on {coverage:.3g} % of {length:.1f} km, and no other mechanism.",
        mechanisms=words(map(in_full, record["mechanisms"].split(", "))),
        coverage=100 if whole else min(100 * record["coverage"], 99.9),
        length=record["length"] / 1000,
    )
    return [*sentences, covers]
