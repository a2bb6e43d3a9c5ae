"""One cross-section, as a slope under any water level and with any damage."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...mechanisms.slope.ground import Slope, Water
from .soils import SoilSet
from .waterlines import WaterLines, pore_water

_UPLIFT_SAFETY = 1.2


@dataclass(frozen=True)
class Damage:
    """What a failed pipe does to a slope."""

    #: From offsets and the ground there to the ground that is left. The offsets may be just those around the hole.
    surface: Callable[[Array, Array], Array] | None = None
    saturated: bool = False
    softening: Callable[[Array, Array], Array] | None = None


INTACT = Damage()


class _Flood(NamedTuple):
    daily: Slope  # on an ordinary day
    phreatic: Array
    in_core: Array  # the head
    in_aquifer: Array


@dataclass(frozen=True)
class Section:
    x: Array
    surface: Array
    aquifer: Array  # its top; NaN when unknown
    marks: dict[str, float]
    numbers: dict[str, float]
    soils: SoilSet
    associated: bool
    lines: WaterLines
    _at_level: dict[float, _Flood] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def tops(self) -> Array:
        """Of each layer. The dike stands on the line from toe to toe."""
        x, surface, toes = self.x, self.surface, [self.marks["outer_toe"], self.marks["inner_toe"]]
        base = np.where((x > toes[0]) & (x < toes[1]), np.interp(x, toes, np.interp(toes, x, surface)), surface)
        given = self.soils.layer_tops
        if given is None:
            lower = [base, self.aquifer]
        else:
            lower = [np.maximum(base, given[0]), *(np.full(len(x), top) for top in given[1:])]
        core = np.maximum(surface - self.numbers["cover"], base)
        return np.array(list(accumulate([surface, core, *lower], np.minimum)))

    @cached_property
    def soil(self) -> Array:
        """Per layer and column. The soil under the dike reaches to the middle of each slope."""
        marks = self.marks
        foot = np.fmin(marks["berm_start"], marks["inner_toe"])
        first, last = (marks["outer_toe"] + marks["outer_crest"]) / 2, (marks["inner_crest"] + foot) / 2
        layers = np.arange(len(self.tops))[:, None]
        return np.where((self.x > first) & (self.x < last), self.soils.under_dike(layers), layers)

    def _flood(self, level: float, is_kept: bool) -> _Flood:
        """It is kept for the many craters that share it."""
        if level in self._at_level:
            return self._at_level[level]
        line, head = self.lines.daily(level), np.full(len(self.x), self.numbers["polder"])
        water = pore_water(line, line, head, self.tops, self.aquifer, self.numbers)
        strengths = self.soils.soils(bool(self.numbers["characteristic"]), self.associated)
        daily = Slope(self.x, self.tops, self.soil, strengths, water)
        flood = _Flood(daily, *self.lines.at(level), self.lines.head(level))
        if is_kept:
            self._at_level[level] = flood
        return flood

    def slope(self, level: float, damage: Damage = INTACT, columns: slice | None = None) -> Slope:
        """With the water outside at `level`, which stops at the top of the dike. Or only some columns of that."""
        marks, numbers, aquifer = self.marks, self.numbers, self.aquifer
        saturated = damage.saturated or level >= numbers["wetting"]
        daily, phreatic, in_core, head = self._flood(min(level, self._top), damage is not INTACT)
        if columns is not None:
            daily = daily.between(columns)
            phreatic, in_core, head, aquifer = (line[columns] for line in (phreatic, in_core, head, aquifer))
        x, tops = daily.x, daily.tops
        if damage.surface is not None:
            tops = np.minimum(tops, damage.surface(x, daily.surface))
            # A crater in the dike drains; one behind it fills to the polder level.
            drained = np.minimum(phreatic, np.maximum(tops[0], numbers["polder"]))
            phreatic = np.where(x > marks["outer_crest"], drained, phreatic)
        if saturated:
            in_dike = (x >= marks["outer_toe"]) & (x <= marks["inner_toe"])
            phreatic = np.where(in_dike, np.maximum(phreatic, tops[0]), phreatic)
        still = Slope(x, tops, daily.soil, daily.soils, Water.hydrostatic(phreatic, numbers["water_weight"]))
        held = numbers["cover"] > 0 and np.any(in_core > phreatic)
        in_core = np.maximum(np.minimum(in_core, _lifting_head(still, tops[1])), phreatic) if held else phreatic
        head = np.minimum(head, _lifting_head(still, np.minimum(aquifer, tops[0])))
        water = pore_water(phreatic, in_core, head, tops, aquifer, numbers)
        load = self._load[columns or slice(None)]
        load = load if damage.surface is None else load * (tops[0] == daily.surface)  # on what is left of the crest
        return Slope(x, tops, daily.soil, daily.soils, water, load, daily, damage.softening)

    def lifted(self, level: float) -> Array:
        """Per column: the ground's weight is less than 1.2 times the pressure in the aquifer."""
        slope, top = self.slope(level), np.minimum(self.aquifer, self.surface)
        return _lifting_head(slope, top) - top < _UPLIFT_SAFETY * (self.lines.head(level) - top)

    @cached_property
    def _top(self) -> float:
        return float(self.surface.max())

    @cached_property
    def _load(self) -> Array:
        """The traffic."""
        last = self.marks["inner_crest"]
        first = max(last - self.numbers["load_width"], self.marks["outer_crest"])
        return self.numbers["load"] * ((self.x > first) & (self.x <= last))


def _lifting_head(slope: Slope, z: Array) -> Array:
    """The head that lifts the ground above these levels, and so cannot be exceeded."""
    return z + slope.total_stress(z) / slope.water.weight
