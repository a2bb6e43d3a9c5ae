"""Cross-sections to sections, and sections to a verdict on each trajectory."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString

from .. import notes
from ..arrays import Array, first_known, groups
from ..columns.reader import Reader
from ..errors import InputError
from ..messages import assembly as say
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.line.trajectory import Trajectory, read_trajectories
from . import conclusion
from .division import Layout, Span, Stretches, lay_out
from .others.mechanism import Others, Theirs
from .others.placing import place
from .others.reading import read_results
from .requirement import Requirement
from .scenarios import CrossSections, sum_scenarios
from .sectionresult import judge
from .summary import Record, summarise


@dataclass(frozen=True)
class Assembled:
    sections: Table
    cross_sections: Table
    summary: Table


def assemble(
    table: Table,
    settings: Settings,
    lines: Table | None = None,
    sections: Table | None = None,
    progress: Progress = SILENT,
    others: Table | None = None,
    pipes: Table | None = None,
) -> Assembled:
    """`lines` are the trajectories: they give the sections their shape.

    `others` are results of other programs, and `pipes` the pipelines with their verdicts.
    """
    reader = Reader(table, "assembly", progress)
    if others is None:
        reader.require(*(f"pf_{name}" for name in settings.budgets))
    reader.require("chainage", "from_m")
    if not len(table):
        raise InputError(
            "Layer '{layer}' has no rows. Choose the layer with the checked cross-sections.", layer=table.name
        )
    drawn = {} if lines is None else {item.name: item for item in read_trajectories(lines, progress)}
    owners = groups(reader.text("trajectory"))
    if len(drawn) == len(owners) == 1:
        drawn = dict(zip(owners, drawn.values()))
    requirement = _with_lengths(reader, Requirement.read(reader, settings), owners, drawn)
    checked = sum_scenarios(reader, requirement, settings)
    reader = Reader(checked.table, "assembly")
    given = None if sections is None else Reader(sections, "assembly", progress)
    layouts, origin = lay_out(reader, given, drawn, settings.section_length, progress), Frames.read(reader).origin
    records: list[Record] = []
    summaries: list[Record] = []
    shapes: list[Any] = []
    entries = notes.read(checked.table)
    for number, (layout, theirs) in enumerate(zip(layouts, _theirs(layouts, checked, others, settings, progress))):
        progress.reach(number / len(layouts))
        stretches = layout.stretches
        own = [judge(span, stretches, checked, entries, settings, theirs) for span in layout.spans]
        for count, (span, section) in enumerate(zip(layout.spans, own), start=1):
            names = {"section": span.name or str(count), "trajectory": layout.name}
            records.append((names | section.columns, section.entries))
            shapes.append(_shape(span, layout.line, stretches, origin))
        of_pipes = conclusion.of_pipes(pipes, layout.name, list(owners))
        rows, lengths, logged = stretches.rows, stretches.end - stretches.start, progress.warnings or ()
        summaries.append(summarise(layout.name, own, checked, rows, lengths, settings, logged, theirs, of_pipes))
    return Assembled(_table("sections", records, shapes), checked.table, _table("summary", summaries, []))


def _theirs(
    layouts: list[Layout], checked: CrossSections, others: Table | None, settings: Settings, progress: Progress
) -> Iterator[Theirs]:
    rows = [] if others is None else read_results(others, settings, progress)
    placed, elsewhere = ({}, []) if others is None else place(Reader(others, "assembly"), rows, layouts)
    said = [say.OTHER_TRAJECTORY(count=len(elsewhere), place=elsewhere[0].place)] if elsewhere else []
    rise = _level_offset(checked.table, settings) if rows else 0.0
    said += [say.OTHER_WATER_LEVELS(metres=rise)] if rise > 0 else []
    keys = list(dict.fromkeys(row.given.kind.key for own in placed.values() for row in own))
    for layout in layouts:
        own, requirement = placed.get(layout.name, []), checked.requirement.take(layout.stretches.rows)
        norms = (np.fmin.reduce(requirement.p_signal), np.fmin.reduce(requirement.p_norm))
        by_mechanism = {
            key: Others.of([own[number] for number in numbers], layout, norms, settings)
            for key, numbers in groups(row.given.kind.key for row in own).items()
        }
        yield Theirs(by_mechanism, keys, said)


def _level_offset(table: Table, settings: Settings) -> float:
    """Of this run, or as an earlier step stamped it on the table."""
    stamps = set(map(str, table["settings"].tolist())) if "settings" in table else set()
    earlier = (re.search(r'"level_offset": (\d[\d.]*(?:e[+-]\d+)?)', stamp) for stamp in stamps)
    return max([settings.level_offset, *(float(found[1]) for found in earlier if found)])


def _with_lengths(
    reader: Reader, requirement: Requirement, owners: dict[Any, Array], drawn: dict[Any, Trajectory]
) -> Requirement:
    length = requirement.length.copy()
    reached = np.fmax(reader.numbers("chainage"), first_known(reader.numbers("stretch_to"), reader.numbers("to_m")))
    for name, rows in owners.items():
        known = np.fmax(np.fmax.reduce(length[rows]), drawn[name].length if name in drawn else np.nan)
        length[rows] = first_known(known, np.fmax.reduce(reached[rows]))
        if np.isnan(known):
            reader.notes.add(rows, say.LENGTH_UNKNOWN)
    return replace(requirement, length=length)


def _shape(span: Span, trajectory: Trajectory | None, stretches: Stretches, origin: Array) -> Any:
    """On the trajectory's line; without that, on the line through the cross-sections."""
    if trajectory is not None:
        lines = trajectory.between(span.start, span.end)
        return MultiLineString([line.tolist() for line in lines]) if lines else None
    points, chainage = origin[stretches.rows], stretches.chainage
    if len(points) < 2 or np.isnan(points).any():
        return None
    along = np.concatenate([[span.start], chainage[(chainage > span.start) & (chainage < span.end)], [span.end]])
    return MultiLineString([np.column_stack([np.interp(along, chainage, axis) for axis in points.T]).tolist()])


def _table(name: str, records: Sequence[Record], shapes: list[Any]) -> Table:
    columns = {key: [cells[key] for cells, _ in records] for key in records[0][0]}
    table = Table.of(name, columns, shapes if any(shape is not None for shape in shapes) else None)
    return notes.with_notes(table, [entries for _, entries in records])
