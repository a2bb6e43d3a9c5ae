"""A slope: its layers, their soils, and the water in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ...arrays import Array, groups
from ..piping import WATER_WEIGHT


@dataclass(frozen=True)
class Soils:
    """One value per soil on the first axis. With a `su_ratio` a soil is undrained under the phreatic line, and above
    it too if it has no `friction`."""

    weight: Array  # kN/m3, saturated
    dry_weight: Array  # above the phreatic line
    cohesion: Array  # kPa
    friction: Array  # degrees
    su_ratio: Array  # S of SHANSEP
    su_exponent: Array  # m
    pop: Array  # kPa, pre-overburden pressure
    associated: Array  # the dilatancy angle is the friction angle, or else zero

    @classmethod
    def side_by_side(cls, sets: Sequence[Soils]) -> Soils:
        """Arrays (soil, set). A set with fewer soils than the others gets zeros."""
        table = np.zeros((len(fields(cls)), max(len(own.weight) for own in sets), len(sets)))
        for members in groups(map(id, sets)).values():
            own = sets[members[0]]
            table[:, : len(own.weight), members] = np.array(list(vars(own).values()))[:, :, None]
        return cls(*table)


@dataclass(frozen=True)
class Water:
    """Heads at reference levels, from the top down, and straight between them. Above the first, its head holds."""

    phreatic: Array
    levels: Array  # (reference, column)
    heads: Array
    weight: float = WATER_WEIGHT

    @classmethod
    def hydrostatic(cls, phreatic: Array, weight: float = WATER_WEIGHT) -> Water:
        return cls(phreatic, phreatic[None], phreatic[None], weight)

    def between(self, columns: slice) -> Water:
        return Water(self.phreatic[columns], self.levels[:, columns], self.heads[:, columns], self.weight)

    def pressure(self, z: Array) -> Array:
        head = self.heads[0]
        for above, below, rise in zip(self.levels, self.levels[1:], np.diff(self.heads, axis=0)):
            head = head + rise * np.minimum(np.maximum((above - z) / np.maximum(above - below, 1e-6), 0), 1)
        return self.weight * (head - z)


@dataclass(frozen=True)
class Slope:
    """Evenly spaced columns of layers. A layer may have no thickness in some columns; the last has no bottom."""

    x: Array
    tops: Array  # (layer, column), from the surface down
    soil: Array  # (layer, column): position in `soils`
    soils: Soils
    water: Water
    load: Array | None = None  # kPa per column; only drained soil gains strength from it
    #: The slope on an ordinary day, whose effective stress plus POP is the yield stress. Itself when None.
    daily: Slope | None = None
    #: The share of its friction angle that sand keeps at (x, z).
    softening: Callable[[Array, Array], Array] | None = None

    @property
    def surface(self) -> Array:
        return self.tops[0]

    @property
    def ponding(self) -> Array:
        return self.water.weight * (np.maximum(self.water.phreatic, self.surface) - self.surface)

    @cached_property
    def strips(self) -> list[tuple[float, float, float]]:
        """The start, end and pressure of each even stretch of the load."""
        if self.load is None:
            return []
        padded = np.concatenate([[0.0], self.load, [0.0]])
        edges = (padded[1:] != padded[:-1]).nonzero()[0]
        offsets = (self.x[0] + (edges - 0.5) * (self.x[1] - self.x[0])).tolist()
        return [strip for strip in zip(offsets, offsets[1:], self.load[edges[:-1]].tolist()) if strip[2]]

    def between(self, columns: slice) -> Slope:
        """These columns alone."""
        x, tops, soil = (values[..., columns] for values in (self.x, self.tops, self.soil))
        load, daily = None if self.load is None else self.load[columns], self.daily and self.daily.between(columns)
        return Slope(x, tops, soil, self.soils, self.water.between(columns), load, daily, self.softening)

    def total_stress(self, z: Array) -> Array:
        """For levels (..., column), without the load."""
        stress, lighter = self.ponding, self.soils.weight - self.soils.dry_weight
        any_lighter, top = lighter.any(), np.maximum(self.tops[0], z)
        for next_top, soil in zip([*self.tops[1:], z], self.soil):
            floor = np.maximum(next_top, z)
            stress = stress + self.soils.weight.take(soil, mode="wrap") * (top - floor)
            if any_lighter:
                stress -= lighter.take(soil) * np.maximum(top - np.maximum(floor, self.water.phreatic), 0)
            top = floor
        return stress


@dataclass(frozen=True)
class Damaged:
    """A damaged slope, and where it differs from the intact one under any water."""

    slope: Slope
    columns: slice  # in which its ground or water does, and one more to either side
    reach: tuple[float, float]  # the offsets between which anything does

    @classmethod
    def of(cls, slope: Slope, intact_surface: Array, reach: tuple[float, float]) -> Damaged:
        """With a finite `reach` the water changes only where the ground does."""
        dug = (slope.surface != intact_surface).nonzero()[0]
        if not np.isfinite(reach).all():
            return cls(slope, slice(0, len(slope.x)), reach)
        if not len(dug):
            return cls(slope, slice(0, 1), reach)
        first, last = slope.x[dug[[0, -1]]].tolist()
        return cls(slope, slice(max(int(dug[0]) - 1, 0), int(dug[-1]) + 2), (min(first, reach[0]), max(last, reach[1])))
