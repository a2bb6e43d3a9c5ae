"""A row that was imported from D-Stability, drawn with the file's own layers and water, and with both slides."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import Array
from ..checks.stability.drawn.ground import Ground, columns_of
from ..checks.stability.drawn.model import Drawing, level_on
from ..checks.stability.drawn.remarks import read_drawings
from ..columns.reader import Reader
from ..language import tr
from ..table import Table
from ..terrain.frames import read_profiles
from .charts import COLOURS, dress, literal, say

_SOILS = ("#F1E2A6", "#BFD59B", "#B9977A", "#8F8A80", "#D9B98C", "#A8B5A0", "#C9B6D1", "#E3CDB8", "#9DB89B", "#D6C46B")
_WATER = "#A9CFEA"
_LONGEST_NAME = 22


def is_imported(row: Table) -> bool:
    return "stix_section" in row and bool(row["stix_section"][0])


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
        label = tr("D-Stability: {factor:.3f}", factor=float(reader.numbers("stored_fos")[0]))
        axes.plot(*slides[-1].T, color="black", linewidth=1.2, linestyle="-.", zorder=5, label=label)
    if ours is not None:
        slides.append(np.column_stack([ours.x, ours.z]))
        label = tr("DikeScan: {factor:.3f}", factor=float(reader.numbers("fos_stability")[0]))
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


def _layers(axes: Axes, drawing: Drawing, ground: Ground, shown: Array, floor: float) -> None:
    """As the check sees them: in columns, and without what is excavated."""
    slope = ground.slope
    bottoms = np.vstack([slope.tops[1:], np.full(len(slope.x), floor)])
    for number, soil in enumerate(drawing.soils):
        label: str | None = literal(soil.name[:_LONGEST_NAME]).lstrip("_")
        for top, bottom, own in zip(slope.tops, bottoms, (slope.soil == number) & shown):
            there = own & (top > np.maximum(bottom, floor))
            if there.any():
                style = {"color": _SOILS[number % len(_SOILS)], "linewidth": 0.6, "label": label}
                axes.fill_between(slope.x, top, bottom, where=there, **style)
                label = None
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
