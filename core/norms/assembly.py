"""Cross-sections to sections, and sections to a verdict on each trajectory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString

from .. import notes
from ..arrays import Array, first_known, groups
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import assembly as say
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.line.trajectory import Trajectory, read_trajectories
from .division import Span, Stretches, read_stretches, tile, users_spans
from .requirement import Requirement
from .scenarios import sum_scenarios
from .sectionresult import Section, judge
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
) -> Assembled:
    """`lines` are the trajectories: they give the sections their shape."""
    reader = Reader(table, "assembly", progress)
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
    entries, origin = notes.read(checked.table), Frames.read(reader).origin
    records: list[Record] = []
    summaries: list[Record] = []
    shapes: list[Any] = []
    for number, (name, rows) in enumerate(groups(reader.text("trajectory")).items()):
        progress.reach(number / len(owners))
        stretches, trajectory = read_stretches(reader, rows), drawn.get(name)
        spans = [] if given is None else users_spans(given, name, trajectory, alone=len(owners) == 1)
        if given is not None and not spans:
            progress.warn(
                Text(
                    "No section of layer '{layer}' lies on trajectory {name}; equal lengths are used.",
                    layer=given.table.name,
                    name=name,
                )
            )
        if not spans and "chainage" not in reader:
            labels = reader.text("section" if "section" in reader else "name")[stretches.rows]
            spans = [Span(*span) for span in zip(stretches.start, stretches.end, labels)]
        extents = stretches.extents(first_known(reader.numbers("part"), 1.0))
        own: list[Section] = []
        for count, span in enumerate(tile(spans, extents, settings.section_length, progress), start=1):
            own.append(judge(span, stretches, checked, entries, settings))
            records.append(
                ({"section": span.name or str(count), "trajectory": name} | own[-1].columns, own[-1].entries)
            )
            shapes.append(_shape(span, trajectory, stretches, origin))
        lengths = stretches.end - stretches.start
        summaries.append(summarise(name, own, checked, stretches.rows, lengths, settings, progress.warnings or ()))
    return Assembled(_table("sections", records, shapes), checked.table, _table("summary", summaries, []))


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
