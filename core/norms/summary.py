"""The verdict on a trajectory."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array
from ..normal import reliability
from ..notes import Notes
from ..settings import Settings
from .classes import trajectory_class
from .combine import independent, scaled
from .scenarios import CrossSections
from .sectionresult import Section

#: A row's cells, and the entries of its note.
Record = tuple[dict[str, Any], list[str]]
_WHOLE = 0.9995


def summarise(
    name: str | None, sections: list[Section], checked: CrossSections, rows: Array, lengths: Array, settings: Settings
) -> Record:
    """`rows` are the trajectory's cross-sections, and `lengths` what each stands for."""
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
    share = sum(settings.budgets[mechanism].omega for mechanism in checked.pf)
    verdict = "fail" if total > p_norm else "pass" if whole and total <= share * p_norm else "incomplete"
    notes = Notes("trajectory", 1)
    grey = sum(section.columns["class_boi"] is None for section in sections)
    if np.isnan(total):
        notes.fail(0, "no cross-section has a result; their notes say why")
    elif not whole:
        notes.warn(0, f"{grey} of {len(sections)} sections have no result, so the probability is a lower bound")
    if "pf_pipelines" in checked.table:
        columns |= {"pf_pipelines": added, "pf_without_pipelines": bare}
    columns |= {name: float(checked.table[name][rows[0]]) for name in ("n_cross", "pf_required")}
    record: dict[str, Any] = {
        "trajectory": name,
        "verdict": verdict,
        "class_trajectory": trajectory_class(np.array([total]), p_signal, p_norm)[0]
        if whole or total > p_norm
        else None,
        "pf_total": total,
        "beta_total": float(reliability(total)),
        "mechanisms": ", ".join(checked.pf),
        "coverage": coverage,
        "length": length,
        "norm": 1 / p_norm,
        "signal_value": 1 / p_signal,
    }
    conclusion = _conclusion(record, whole, share)
    if "piping_model" in checked.table or "pf_interaction" in checked.table:
        conclusion += " It counts pipe growth in time or interaction, which is not the statutory method."
    return record | columns | {"conclusion": conclusion}, notes.entries(0)


def _conclusion(record: dict[str, Any], whole: bool, share: float) -> str:
    subject = "The trajectory" if record["trajectory"] is None else f"Trajectory {record['trajectory']}"
    total = record["pf_total"]
    if np.isnan(total):
        return f"{subject} has no result."
    if record["verdict"] == "incomplete":
        outcome = "cannot be judged yet"
        why = f" That is within the norm, but over the {share:.0%} of it meant for these mechanisms." if whole else ""
    else:
        outcome, why = "fails the norm" if record["verdict"] == "fail" else "meets its share of the norm", ""
    grade = f" (class {record['class_trajectory']})" if record["class_trajectory"] else ""
    return (
        f"{subject} {outcome}{grade}: {'' if whole else 'at least '}{total:.1e} a year against a norm of "
        f"1/{record['norm']:.0f}.{why} This covers {record['mechanisms']} on "
        f"{100 if whole else min(100 * record['coverage'], 99.9):.3g} % of {record['length'] / 1000:.1f} km, "
        "and no other mechanism."
    )
