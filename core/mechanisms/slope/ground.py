"""A slope's soils and water, and the stresses in it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ..piping import WATER_WEIGHT

_DEEP = 500.0  # m: the thickness of the last stratum


@dataclass(frozen=True)
class Soils:
    """One value per soil on the last axis. With a `su_ratio` a soil is undrained under the phreatic line, and above
    it too if it has no `friction`."""

    weight: Array  # kN/m3, saturated
    dry_weight: Array  # above the phreatic line
    cohesion: Array  # kPa
    friction: Array  # degrees
    su_ratio: Array  # S of SHANSEP
    su_exponent: Array  # m
    pop: Array  # kPa, pre-overburden pressure
    associated: Array  # the dilatancy angle is the friction angle, or else zero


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

    def pressure(self, z: Array) -> Array:
        head = self.heads[0]
        for above, below, rise in zip(self.levels, self.levels[1:], np.diff(self.heads, axis=0)):
            head = head + rise * np.clip((above - z) / np.maximum(above - below, 1e-6), 0, 1)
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

    @cached_property
    def ponding(self) -> Array:
        return self.water.weight * np.maximum(self.water.phreatic - self.surface, 0)

    def total_stress(self, z: Array) -> Array:
        """For levels (..., column), without the load."""
        stress = self.ponding + np.zeros(z.shape)
        for top, bottom, soil in zip(self.tops, [*self.tops[1:], -np.inf], self.soil):
            floor = np.maximum(z, bottom)
            dry = np.maximum(top - np.maximum(floor, self.water.phreatic), 0)
            stress += self.soils.weight[soil] * np.maximum(top - floor, 0)
            stress += (self.soils.dry_weight - self.soils.weight)[soil] * dry
        return stress


@dataclass(frozen=True)
class Strata:
    """A slope cut at every layer and water line, so that all stresses are straight within a stratum.

    A search asks for the stresses at a million points, and each is then one look-up.
    """

    slope: Slope
    tops: Array  # (stratum, column)
    lines: Array  # (quantity, stratum x column): the value at z = 0 and the gradient of each stress
    material: Array  # per stratum and column: twice the soil, plus one if it is undrained there
    #: Running integrals along x of the load, its moment about x = 0, the water's thrust and its moment about z = 0.
    integrals: Array

    @classmethod
    def of(cls, slope: Slope) -> Strata:
        water, daily, soils = slope.water, slope.daily or slope, slope.soils
        any_undrained = bool(np.isfinite(soils.su_ratio).any())
        cuts = [slope.tops, water.phreatic[None], *([water.levels, water.heads[:1]] if len(water.levels) > 1 else [])]
        if any_undrained and daily is not slope:
            cuts += [daily.water.phreatic[None], daily.water.levels]
        tops = -np.sort(-np.minimum(np.concatenate(cuts), slope.surface), axis=0)
        tops = tops[np.append(np.any(tops[:-1] > tops[1:], axis=1), True)]
        thickness = np.maximum(-np.diff(tops, axis=0, append=tops[-1:] - _DEEP), 1e-4)
        z = np.stack([tops - 0.25 * thickness, tops - 0.75 * thickness])
        soil = np.take_along_axis(slope.soil, np.sum(slope.tops[1:, None] > z[0], axis=0), axis=0)
        undrained = np.isfinite(soils.su_ratio)[soil] & ((z[0] < water.phreatic) | np.isnan(soils.friction)[soil])
        load = np.zeros(len(slope.x)) if slope.load is None else slope.load
        total = slope.total_stress(z)
        stresses = [total, total + load * ~undrained - np.maximum(water.pressure(z), 0)]
        if any_undrained:
            stresses.append(daily.total_stress(z) - np.maximum(daily.water.pressure(z), 0))
        lines = []
        for stress in stresses:
            gradient = (stress[0] - stress[1]) / (z[0] - z[1])
            lines += [stress[0] - gradient * z[0], gradient]
        pressures = np.array([load, load * slope.x, slope.ponding, slope.ponding * slope.surface])
        extents = np.diff([slope.x, slope.x, slope.surface, slope.surface])
        integrals = np.cumsum(np.pad(extents * (pressures[:, 1:] + pressures[:, :-1]) / 2, ((0, 0), (1, 0))), axis=1)
        return cls(slope, tops, np.reshape(lines, (len(lines), -1)), (2 * soil + undrained).ravel(), integrals)

    def column(self, x: Array) -> Array:
        grid = self.slope.x
        return np.clip(((x - grid[0]) / (grid[1] - grid[0]) + 0.5).astype(np.intp), 0, len(grid) - 1)

    def outside_forces(self, start: Array, end: Array) -> list[Array]:
        """The integrals between two offsets."""
        ends = np.array([start, end])
        return [
            np.subtract(*np.interp(ends, self.slope.x, own)[::-1]) if own.any() else 0 * start for own in self.integrals
        ]

    def at(self, x: Array, z: Array) -> tuple[Array, Array, list[Array]]:
        """Depth under the surface, material, and the total, effective and (if any soil needs it) daily stress."""
        column = self.column(x)
        cell = column.copy()
        for tops in self.tops[1:]:
            cell += (z < tops.take(column)) * len(tops)
        stresses = [
            base.take(cell) + gradient.take(cell) * z for base, gradient in zip(self.lines[::2], self.lines[1::2])
        ]
        return self.slope.surface.take(column) - z, self.material.take(cell), stresses
