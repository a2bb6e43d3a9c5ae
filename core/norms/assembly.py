"""Cross-sections to sections, and sections to a verdict on each trajectory."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString

from .. import notes
from ..arrays import Array, first_known, groups
from ..errors import InputError
from ..inputs.reader import Reader
from ..progress import SILENT, Progress
from ..reliability.normal import reliability
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.trajectory import Trajectory, read_trajectories
from . import classes
from .combine import independent, scaled
from .requirement import Requirement
from .scenarios import CrossSections, sum_scenarios
from .sections import Span, tile, users_spans
from .summary import Record, summarise


@dataclass(frozen=True)
class Assembled:
    sections: Table
    cross_sections: Table
    summary: Table


@dataclass(frozen=True)
class _Stretches:
    """The cross-sections of one trajectory by rising chainage, and the stretch of dike that each stands for."""

    rows: Array
    chainage: Array
    start: Array
    end: Array

    def extents(self, parts: Array) -> list[tuple[float, float]]:
        """From first to last chainage, per unbroken part."""
        return [(self.start[own].min(), self.end[own].max()) for own in groups(parts[self.rows].tolist()).values()]

    def overlap(self, span: Span) -> Array:
        return np.maximum(np.minimum(self.end, span.end) - np.maximum(self.start, span.start), 0.0)

    def members(self, span: Span) -> Array:
        """Those in the section; for a section that lies between two, those whose stretch it shares."""
        inside = (self.chainage >= span.start) & ((self.chainage < span.end) | (self.end == span.end))
        return np.flatnonzero(inside if inside.any() else self.overlap(span) > 1e-6)


def assemble(
    table: Table,
    settings: Settings,
    lines: Table | None = None,
    sections: Table | None = None,
    progress: Progress = SILENT,
) -> Assembled:
    """`lines` are the trajectories: they give the sections their shape."""
    reader = Reader(table, "assembly", progress)
    reader.require(*(f"pf_{name}" for name in settings.budgets))
    reader.require("chainage", "from_m")
    if not len(table):
        raise InputError(f"Layer '{table.name}' has no rows. Choose the layer with the checked cross-sections.")
    drawn = {} if lines is None else {item.name: item for item in read_trajectories(lines, progress)}
    owners = groups(reader.text("trajectory"))
    if len(drawn) == len(owners) == 1:
        drawn = dict(zip(owners, drawn.values()))
    requirement = _with_lengths(reader, Requirement.read(reader, settings), owners, drawn)
    checked = sum_scenarios(reader, requirement, settings)
    reader = Reader(checked.table, "assembly")
    given = None if sections is None else Reader(sections, "assembly", progress)
    entries, origin = notes.read(checked.table), Frames.read(reader).origin
    records: list[Record] = []
    summaries: list[Record] = []
    for number, (name, rows) in enumerate(groups(reader.text("trajectory")).items()):
        progress.reach(number / len(owners))
        stretches, trajectory = _stretches(reader, rows), drawn.get(name)
        spans = [] if given is None else users_spans(given, name, trajectory, alone=len(owners) == 1)
        if given is not None and not spans:
            progress.warn(
                f"No section of layer '{given.table.name}' lies on trajectory {name}; equal lengths are used."
            )
        if not spans and "chainage" not in reader:
            labels = reader.text("section" if "section" in reader else "name")[stretches.rows]
            spans = [Span(*span) for span in zip(stretches.start, stretches.end, labels)]
        extents = stretches.extents(first_known(reader.numbers("part"), 1.0))
        own = []
        for count, span in enumerate(tile(spans, extents, settings.section_length, progress), start=1):
            record = {"section": span.name or str(count), "trajectory": name}
            record |= _section(span, stretches, checked, entries, settings)
            own.append(record | {"shape": _shape(span, trajectory, stretches, origin)})
        summaries.append(summarise(name, own, checked, stretches.rows, stretches.end - stretches.start, settings))
        records += own
    return Assembled(_table("sections", records), checked.table, _table("summary", summaries))


def _with_lengths(
    reader: Reader, requirement: Requirement, owners: dict[Any, Array], drawn: dict[Any, Trajectory]
) -> Requirement:
    length = requirement.length.copy()
    reached = np.fmax(reader.numbers("chainage"), first_known(reader.numbers("stretch_to"), reader.numbers("to_m")))
    for name, rows in owners.items():
        known = np.fmax(np.fmax.reduce(length[rows]), drawn[name].length if name in drawn else np.nan)
        length[rows] = first_known(known, np.fmax.reduce(reached[rows]))
        if np.isnan(known):
            reader.notes.warn(rows, "the trajectory is taken to end at the last chainage; set TRAJECTORY_LENGTH")
    return replace(requirement, length=length)


def _stretches(reader: Reader, rows: Array) -> _Stretches:
    start = first_known(reader.numbers("stretch_from"), reader.numbers("from_m"))[rows]
    end = first_known(reader.numbers("stretch_to"), reader.numbers("to_m"))[rows]
    chainage = first_known(reader.numbers("chainage")[rows], (start + end) / 2)
    for row in rows[np.isnan(chainage) | (end <= start)]:
        raise InputError(f"In {reader.table.place(row)}: give a chainage, or a from_m and a to_m beyond it.")
    order = np.argsort(chainage, kind="stable")
    chainage = chainage[order]
    half = np.diff(chainage) / 2 if len(chainage) > 1 else np.array([0.5])
    bounds = np.concatenate(
        [[max(chainage[0] - half[0], 0.0)], (chainage[1:] + chainage[:-1]) / 2, [chainage[-1] + half[-1]]]
    )
    return _Stretches(
        rows[order], chainage, first_known(start[order], bounds[:-1]), first_known(end[order], bounds[1:])
    )


def _section(
    span: Span, stretches: _Stretches, checked: CrossSections, entries: list[list[str]], settings: Settings
) -> Record:
    """A section with a gap in its results keeps a failing class, which the gap cannot mend, but no passing one."""
    members = stretches.members(span)
    rows, length = stretches.rows[members], span.end - span.start
    nearest = rows if len(rows) else stretches.rows
    p_norm, p_signal = (np.fmin.reduce(p[nearest]) for p in (checked.requirement.p_norm, checked.requirement.p_signal))
    record: Record = {"from_m": span.start, "to_m": span.end, "length": length}
    worst = {name: np.fmax.reduce(pf[rows], initial=np.nan) for name, pf in checked.pf.items()}
    factors = {name: settings.budgets[name].n_section(length, settings.section_rule) for name in worst}
    pf = {name: float(scaled(factors[name], worst[name])) for name in worst}
    added = float(
        np.nansum(
            checked.added[stretches.rows] * stretches.overlap(span) / np.maximum(stretches.end - stretches.start, 1e-9)
        )
    )
    total = float(np.minimum(independent(np.array(list(pf.values()))) + added, 1.0))
    known = np.all([np.isfinite(values[rows]) for values in checked.pf.values()], axis=0)
    whole = bool(len(rows) and known.all())
    grade = np.fmax.reduce(checked.grade[rows], initial=np.nan)
    shown = whole or total > p_norm
    own = notes.Notes("section", 1)
    if span.remark:
        own.warn(0, span.remark)
    if not len(rows):
        own.fail(0, "it has no cross-section")
    elif not whole and np.isfinite(total):
        gap = f"{len(rows) - known.sum()} of its {len(rows)} cross-sections lack a result"
        (own.warn if shown else own.fail)(0, f"{gap}, so the probability is at least {total:.1e}")
    inherited = [entry for row in rows for entry in entries[row] if notes.status_of([entry]) != notes.OK]
    if shown:
        inherited = [notes.as_warning(entry) for entry in inherited]
    elif np.isnan(total):
        inherited = notes.reasons(inherited)
    record |= {
        "class_boi": classes.boi_class(np.array([total]), p_signal, p_norm)[0] if shown else None,
        "class_wbi": classes.names(classes.WBI, np.array([grade]))[0] if whole or (shown and grade > 2) else None,
        "pf_total": total if shown else np.nan,
        "beta_total": float(reliability(total)) if shown else np.nan,
    }
    for name, value in pf.items():
        value = value if shown or np.isfinite(checked.pf[name][rows]).all() else np.nan
        record |= {f"pf_{name}": value, f"beta_{name}": float(reliability(value))}
    if "pf_pipelines" in checked.table:
        record["pf_pipelines"] = added if np.isfinite(total) else np.nan
    if "piping" in pf:
        record |= {"pf_cross_section": worst["piping"], "n_section": float(factors["piping"])}
        record |= {name: checked.table[name][nearest[0]] for name in ("n_cross", "pf_required")}
    governing = (
        rows[np.nanargmax(np.fmax.reduce([v[rows] for v in checked.pf.values()]))] if np.isfinite(total) else None
    )
    for name in ("chainage", "method", "exit_type", "dominant_variable"):
        if name in checked.table:
            empty = None if checked.table[name].dtype == object else np.nan
            record[name] = empty if governing is None else checked.table[name][governing]
    if "seepage_deficit" in checked.table and checked.table["seepage_deficit"].dtype != object:
        record["seepage_deficit"] = np.fmax.reduce(checked.table["seepage_deficit"][rows], initial=np.nan)
    record |= {"norm": 1 / p_norm, "signal_value": 1 / p_signal, "coverage": float(known.mean()) if len(rows) else 0.0}
    return record | {"mechanisms": ", ".join(pf), "entries": own.entries(0) + _brief(inherited), "known": (pf, added)}


def _brief(entries: list[str]) -> list[str]:
    """Entries that differ only in their numbers are given once."""
    return list({re.sub(r"[\d.]+", "", entry): entry for entry in reversed(entries)}.values())[::-1]


def _shape(span: Span, trajectory: Trajectory | None, stretches: _Stretches, origin: Array) -> Any:
    """On the trajectory's line; without that, on the line through the cross-sections."""
    if trajectory is not None:
        lines = trajectory.between(span.start, span.end)
        return MultiLineString([line.tolist() for line in lines]) if lines else None
    points, chainage = origin[stretches.rows], stretches.chainage
    if len(points) < 2 or np.isnan(points).any():
        return None
    along = np.concatenate([[span.start], chainage[(chainage > span.start) & (chainage < span.end)], [span.end]])
    return MultiLineString([np.column_stack([np.interp(along, chainage, axis) for axis in points.T]).tolist()])


def _table(name: str, records: Sequence[Record]) -> Table:
    shapes = [record.get("shape") for record in records]
    columns = {
        key: [record[key] for record in records] for key in records[0] if key not in ("shape", "entries", "known")
    }
    table = Table.of(name, columns, shapes if any(shape is not None for shape in shapes) else None)
    return notes.with_notes(table, [record["entries"] for record in records])
