"""A selection or a filter leaves a part of a trajectory. That part keeps the length, and so the requirement, of all."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)

from ...core.columns.mapping import remap
from ...core.columns.reader import Reader
from ...core.language import Text
from ...core.progress import Progress
from ...core.table import Table
from ...core.terrain.line.polyline import lines_in
from ...core.terrain.line.trajectory import Trajectory, read_trajectories
from ..layers.resultset import unfiltered

#: Lines that are this close are the same, and so are lengths [m].
_SAME = 1.0


def all_lines(layer: QgsVectorLayer) -> QgsVectorLayer:
    """A copy with the rows that its filter hides, or that `some_lines` left out."""
    source = layer.findChild(QgsVectorLayer)
    return unfiltered(layer if source is None else source).materialize(QgsFeatureRequest())


def some_lines(layer: QgsVectorLayer, ids: Sequence[int]) -> QgsVectorLayer:
    """A copy of these rows, which takes the others along as its child."""
    part = layer.materialize(QgsFeatureRequest().setFilterFids(list(ids)))
    all_lines(layer).setParent(part)
    return part


def behind_the_choice(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> QgsVectorLayer | None:
    """All lines of the layer TRAJECTORY, if the run may get only some. For the main thread."""
    value = parameters.get("TRAJECTORY")
    if not value or not all(map(algorithm.parameterDefinition, ("TRAJECTORY", "TRAJECTORY_LENGTH"))):
        return None
    is_narrowed = isinstance(value, QgsProcessingFeatureSourceDefinition)
    given = {"TRAJECTORY": value.source if is_narrowed else value}
    layer = algorithm.parameterAsVectorLayer(given, "TRAJECTORY", context)
    if layer is None or not layer.isValid() or not layer.isSpatial():
        return None
    return all_lines(layer) if is_narrowed or layer.subsetString() or layer.findChild(QgsVectorLayer) else None


def with_whole_lengths(chosen: Table, everything: Table, progress: Progress) -> Table:
    """`chosen`, with the length that each of its trajectories has in `everything` where that is more."""
    if len(everything) <= len(chosen) or not any(map(lines_in, chosen.shapes())):
        return chosen
    lengths, is_part = Reader(chosen, "terrain").numbers("trajectory_length").copy(), False
    wholes = read_trajectories(_namesakes(everything, chosen))
    for own in read_trajectories(chosen):
        whole = _whole_length(own, wholes)
        if whole > own.length + _SAME:
            rows, is_part = np.concatenate([part.piece_rows for part in own.parts]), True
            lengths[rows] = np.fmax(lengths[rows], whole)
            progress.warn(
                Text(
                    "A selection or filter leaves {part:.2f} of the {whole:.2f} km of trajectory {name}. The "
                    "requirement is that of the whole, and a part cannot pass for it.",
                    part=own.length / 1000,
                    whole=whole / 1000,
                    name=own.name,
                )
            )
    return remap(chosen, {"trajectory_length": {"value": lengths}}) if is_part else chosen


def _namesakes(everything: Table, chosen: Table) -> Table:
    """Spares putting a whole country's trajectories together."""
    reader = Reader(chosen, "terrain")
    if "trajectory" not in reader:
        return everything
    wanted = set(reader.text("trajectory"))
    rows = np.flatnonzero([name in wanted for name in Reader(everything, "terrain").text("trajectory")])
    return everything.take(rows) if len(rows) else everything


def _whole_length(own: Trajectory, wholes: Sequence[Trajectory]) -> float:
    """By its place, since lines without a name are numbered anew in each choice."""
    line = own.parts[0].line
    middle = line.at(np.array([line.length / 2]))
    here = [whole for whole in wholes if whole.locate(middle)[1][0] < _SAME]
    named = [whole for whole in here if whole.name == own.name]
    return max((whole.length for whole in named or here), default=0.0)
