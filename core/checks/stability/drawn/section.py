"""A drawing as the cross-section that the check takes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....arrays import Array
from ....mechanisms.slope.ground import Slope
from ....mechanisms.slope.search import Zone
from ..section import INTACT, Damage
from .ground import Ground, columns_of
from .history import slope_of
from .model import Drawing

_SHALLOWEST = 0.2  # m


def drawn_slope(drawing: Drawing) -> Slope:
    x = columns_of(drawing.stages[-1])
    return slope_of([Ground.of(stage, drawing.soils, x) for stage in drawing.stages], drawing.soils)


@dataclass(frozen=True)
class DrawnSection:
    """Its water is the drawing's, whatever the level outside."""

    drawing: Drawing
    marks: dict[str, float]

    @cached_property
    def _intact(self) -> Slope:
        return drawn_slope(self.drawing)

    @property
    def x(self) -> Array:
        return self._intact.x

    @property
    def surface(self) -> Array:
        return self._intact.surface

    def slope(self, level: float, damage: Damage = INTACT, columns: slice | None = None) -> Slope:
        slope, x, marks = self._intact, self.x, self.marks
        if damage.surface is not None:
            tops = np.minimum(slope.tops, damage.surface(x, self.surface))
            is_whole = tops[0] == self.surface
            # Water that was in the ground does not stay to weigh on the crater.
            phreatic = np.where(is_whole, slope.water.phreatic, np.minimum(slope.water.phreatic, tops[0]))
            load = None if slope.load is None else slope.load * is_whole
            slope = replace(slope, tops=tops, load=load, water=replace(slope.water, phreatic=phreatic))
        if damage.saturated:
            water, in_dike = slope.water, (x >= marks["outer_toe"]) & (x <= marks["inner_toe"])
            full = np.where(in_dike, slope.surface, -np.inf)
            lines = {name: np.maximum(getattr(water, name), full) for name in ("phreatic", "heads")}
            slope = replace(slope, water=replace(water, **lines))
        slope = replace(slope, softening=damage.softening)
        return slope if columns is None else slope.between(columns)

    def lifted(self, level: float) -> Array:
        """Per column: whether the ground may be lifted. With lines of its own, it may be anywhere."""
        return np.full(len(self.x), bool(self.drawing.stages[-1].references))

    def widened(self, zone: Zone) -> Zone:
        """Ours, with the slides that the drawing's author allowed or found, and no deeper than the layers go."""
        drawing, starts = self.drawing, [zone.entry[1]]
        if drawing.entry is not None:
            starts.append(drawing.entry[1])
        if drawing.stored_points is not None:
            starts.append(drawing.stored_points[0, 0])
        last = max(zone.entry[1], min(max(starts), self.marks["inner_toe"] - 1))
        floor = float(drawing.stages[-1].corners[0, 1])
        return replace(
            zone,
            entry=(zone.entry[0], last),
            lowest=max(zone.lowest, floor),
            floor=floor,
            least_depth=max(float(np.fmin(zone.least_depth, drawing.least_depth)), _SHALLOWEST),
        )
