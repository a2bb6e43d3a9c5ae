"""A row that was imported from D-Stability, drawn with the file's own layers and water, and with both slides."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...core.arrays import Array
from ...core.checks.stability.drawn.ground import Ground, columns_of
from ...core.checks.stability.drawn.model import Drawing, level_on
from ...core.checks.stability.drawn.remarks import read_drawings
from ...core.columns.reader import Reader
from ...core.language import local_number, tr
from ...core.report.charts import COLOURS, dress, literal, say
from ...core.table import Table
from ...core.terrain.frames import read_profiles

#: Sand is drained and has no cohesion.
_SANDS = ("#F1E2A6", "#E3C97A", "#F7EFCB", "#D6BC5C")
_OTHERS = ("#BFD59B", "#B9977A", "#8F8A80", "#A8B5A0", "#D9B98C", "#C9B6D1", "#86A878")
_MODELS = {"bishop": " Bishop", "uplift_van": " Uplift-Van", "spencer": " Spencer"}
_WATER = "#A9CFEA"
_LONGEST_NAME = 22


def cross_section(figure: Figure, row: Table) -> None:
    """The last stage, around the dike and the slides."""
    axes, reader = dress(figure.add_subplot(), tr("Offset [m]"), tr("Level [m]")), Reader(row, "report")
    drawing, ours = read_drawings(reader)[0], read_profiles(reader, "slip_xz")[0]
    if drawing is None:
        say(axes, tr("No terrain here"))
        return
    ground = Ground.of(drawing.stages[-1], drawing.soils, columns_of(drawing.stages[-1]))
    x, surface, slides = ground.slope.x, ground.slope.surface, []
    if drawing.stored_points is not None:
        slides.append(drawing.stored_points)
        label = _with_factor("D-Stability", reader, "stored_model", "stored_fos")
        axes.plot(*slides[-1].T, color="black", linewidth=1.2, linestyle="-.", zorder=5, label=label)
    if ours is not None:
        slides.append(np.column_stack([ours.x, ours.z]))
        label = _with_factor("DikeScan", reader, "stability_model", "fos_stability")
        axes.plot(*slides[-1].T, color=COLOURS["stability"], linewidth=1.5, zorder=6, label=label)
    toes = [reader.numbers(f"{name}_toe_offset")[0] for name in ("outer", "inner")]
    places = np.concatenate([toes, *(slide[:, 0] for slide in slides)])
    first, last = np.fmax(np.fmin.reduce(places) - 10, x[0]), np.fmin(np.fmax.reduce(places) + 15, x[-1])
    shown = (x >= first) & (x <= last)
    deepest = min([surface[shown].min() - 2, *(slide[:, 1].min() for slide in slides)])
    floor = max(deepest - 3, ground.stage.corners[0, 1])
    _water(axes, ground)
    _layers(axes, drawing, ground, shown, floor)
    axes.plot(x, surface, color="black", linewidth=1, zorder=4)
    axes.legend(fontsize=6.5, ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1, frameon=False)
    axes.set_xlim(first, last)
    axes.set_ylim(floor, max(surface[shown].max(), ground.slope.water.phreatic[shown].max()) + 1.5)


def _with_factor(program: str, reader: Reader, model: str, factor: str) -> str:
    return f"{program}{_MODELS.get(reader.text(model)[0], '')}: {local_number(f'{reader.numbers(factor)[0]:.3f}')}"


def _layers(axes: Axes, drawing: Drawing, ground: Ground, shown: Array, floor: float) -> None:
    """As the check sees them: in columns, and without what is excavated."""
    slope = ground.slope
    bottoms = np.vstack([slope.tops[1:], np.full(len(slope.x), floor)])
    sands, others = cycle(_SANDS), cycle(_OTHERS)
    for number, soil in enumerate(drawing.soils):
        there = (slope.soil == number) & shown & (slope.tops > np.maximum(bottoms, floor))
        if there.any():
            colour = next(others if soil.undrained or soil.below.cohesion else sands)
            for count, layer in enumerate(np.flatnonzero(there.any(axis=1))):
                top, label = slope.tops[layer], None if count else literal(soil.name[:_LONGEST_NAME]).lstrip("_")
                bottom = np.where(there[layer], bottoms[layer], top)
                axes.fill_between(slope.x, top, bottom, step="mid", color=colour, lw=0, antialiased=False, label=label)
    for number, (start, end, _) in enumerate(ground.stage.loads):
        along = np.linspace(start, end, 20)
        under = np.interp(along, slope.x, slope.surface)
        axes.fill_between(along, under, under + 0.5, color="#606060", label=None if number else tr("load"))


def _water(axes: Axes, ground: Ground) -> None:
    slope, stage, style = ground.slope, ground.stage, {"color": COLOURS["piping"], "zorder": 4}
    phreatic = slope.water.phreatic
    axes.fill_between(slope.x, slope.surface, phreatic, where=phreatic > slope.surface, color=_WATER, linewidth=0)
    if stage.phreatic is not None:
        axes.plot(slope.x, phreatic, linewidth=0.9, label=tr("phreatic line"), **style)
    lines = (head for line in stage.references for head in (line.above, line.below) if head is not None)
    heads = {head.tobytes(): head for head in lines if not np.array_equal(head, stage.phreatic)}
    for number, head in enumerate(heads.values()):
        label = None if number else tr("head line")
        axes.plot(slope.x, level_on(head, slope.x), linewidth=0.9, linestyle="--", label=label, **style)
    for number, line in enumerate(stage.references):
        label = None if number else tr("reference line")
        axes.plot(slope.x, level_on(line.points, slope.x), linewidth=0.6, linestyle=":", label=label, **style)
