"""A slope's soils and water, and the stresses in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array
from ..piping import WATER_WEIGHT

_DEEP = 500.0  # m: the thickness of the last stratum
_THINNEST = 1e-4  # m
#: Neighbouring columns whose lines differ less than this share their stresses [m].
_ALIKE = 0.005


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

    @cached_property
    def strips(self) -> list[tuple[float, float, float]]:
        """The start, end and pressure of each even stretch of the load."""
        if self.load is None:
            return []
        edges = np.flatnonzero(np.diff(self.load, prepend=0, append=0))
        offsets = (self.x[0] + (edges - 0.5) * (self.x[1] - self.x[0])).tolist()
        return [strip for strip in zip(offsets, offsets[1:], self.load[edges[:-1]].tolist()) if strip[2]]

    def take(self, columns: Array) -> Slope:
        """These columns alone, which need not be evenly spaced."""
        water, lines = self.water, ("phreatic", "levels", "heads")
        return replace(
            self,
            **{name: getattr(self, name).take(columns, axis=-1) for name in ("x", "tops", "soil")},
            water=replace(water, **{name: getattr(water, name).take(columns, axis=-1) for name in lines}),
            load=None if self.load is None else self.load[columns],
            daily=self.daily and self.daily.take(columns),
        )

    def total_stress(self, z: Array) -> Array:
        """For levels (..., column), without the load."""
        stress = self.ponding + np.zeros(z.shape)
        for top, bottom, soil in zip(self.tops, [*self.tops[1:], -np.inf], self.soil):
            if np.any(top > bottom):
                floor, weight = np.maximum(z, bottom), self.soils.weight[soil]
                stress += weight * np.maximum(top - floor, 0)
                lighter = weight - self.soils.dry_weight[soil]
                if lighter.any():
                    stress -= lighter * np.maximum(top - np.maximum(floor, self.water.phreatic), 0)
        return stress


@dataclass(frozen=True)
class Strata:
    """A slope cut at every layer and water line, so that all stresses are straight within a stratum.

    A search asks for the stresses at a million points, and each is then one look-up. The same ground under several
    water levels can be searched at once: each is a `state`, and their columns stand one after another.
    """

    slope: Slope
    #: Levels here are above this one, which keeps them exact in single precision.
    datum: float
    #: Per state and column of the slope, its column in the next four. On flat land many share one.
    shared: Array
    tops: Array  # (stratum, column)
    lines: Array  # (quantity, stratum, column): the value at the datum and the gradient of each stress
    material: Array  # (stratum, column): twice the soil, plus one if it is undrained there
    material_tops: Array  # (stratum, column): the level at which that material begins
    #: Running integrals along x of the load, its moment about x = 0, the water's thrust and its moment about z = 0.
    integrals: Array

    @classmethod
    def of(cls, slope: Slope) -> Strata:
        """Of one state."""
        datum, is_new = float(slope.surface[-1]), _differs(slope)
        stresses = _stresses(slope.take(np.flatnonzero(is_new)), datum)
        return cls(slope, datum, np.cumsum(is_new) - 1, *stresses, _integrals(slope))

    @classmethod
    def of_states(cls, slopes: Sequence[Slope]) -> Strata:
        """Of slopes that differ in their water alone."""
        each = [cls.of(slope) for slope in slopes]
        most, widths = max(len(own.tops) for own in each), [own.tops.shape[1] for own in each]

        def joined(name: str) -> Array:
            """A state with fewer strata repeats its last."""
            parts = (getattr(own, name).take(np.arange(most), axis=-2, mode="clip") for own in each)
            return np.concatenate(list(parts), axis=-1)

        shared = np.concatenate([own.shared + start for own, start in zip(each, np.cumsum([0, *widths]))])
        per_stratum = {name: joined(name) for name in ("tops", "lines", "material", "material_tops")}
        return replace(each[0], shared=shared, integrals=np.hstack([own.integrals for own in each]), **per_stratum)

    def column(self, x: Array) -> Array:
        grid = self.slope.x
        position = (x - float(grid[0])) * float(1 / (grid[1] - grid[0])) + 0.5
        return np.minimum(np.maximum(position, 0), len(grid) - 1).astype(np.intp)

    def outside_forces(self, x: Array, state: Array) -> Array:
        """The four integrals up to each offset."""
        grid = self.slope.x
        position = np.minimum(np.maximum((x - grid[0]) / (grid[1] - grid[0]), 0), len(grid) - 1.000001)
        left = position.astype(np.intp)
        before, after = (self.integrals.take(left + (state * len(grid) + step), axis=1) for step in (0, 1))
        return before + (position - left) * (after - before)

    def at(self, x: Array, z: Array, state: Array) -> tuple[Array, Array, list[Array]]:
        """Depth under the surface, the cell, and the total, effective and (if any soil needs it) daily stress.

        The stresses are without the load, and `z` is above the datum. A cell is a position in the flattened arrays
        (stratum, column).
        """
        column = self.shared.take(self.column(x) + state * len(self.slope.x))
        stratum = np.zeros(z.shape, dtype=np.uint8)
        for tops in self.tops[1:]:
            stratum += (z < tops.take(column)).view(np.uint8)
        cell = stratum.astype(np.intp) * self.tops.shape[1] + column
        stresses = [
            base.take(cell) + gradient.take(cell) * z for base, gradient in zip(self.lines[::2], self.lines[1::2])
        ]
        return self.tops[0].take(column) - z, cell, stresses


def _differs(slope: Slope) -> Array:
    """Per column: whether its lines have moved since the last column for which that held."""
    lines = []
    for state in filter(None, (slope, slope.daily)):
        lines += [state.tops, state.soil, state.water.phreatic, state.water.levels, state.water.heads]
    moved = np.cumsum(np.fmax.reduce(np.abs(np.diff(np.vstack(lines))), axis=0))
    return np.diff(np.floor(moved / _ALIKE), prepend=[-1.0, 0.0]) > 0


def _stresses(slope: Slope, datum: float) -> tuple[Array, Array, Array, Array]:
    """The `tops`, `lines`, `material` and `material_tops` of its strata. A line goes through two points inside one."""
    water, daily, soils = slope.water, slope.daily or slope, slope.soils
    any_undrained = bool(np.isfinite(soils.su_ratio).any())
    tops = _cuts(slope, any_undrained)
    thickness = np.maximum(-np.diff(tops, axis=0, append=tops[-1:] - _DEEP), _THINNEST)
    z = np.stack([tops - 0.25 * thickness, tops - 0.75 * thickness])
    soil = np.take_along_axis(slope.soil, np.sum(slope.tops[1:, None] > z[0], axis=0), axis=0)
    undrained = np.isfinite(soils.su_ratio)[soil] & ((z[0] < water.phreatic) | np.isnan(soils.friction)[soil])
    total = slope.total_stress(z)
    stresses = [total, total - np.maximum(water.pressure(z), 0)]
    if any_undrained:
        stresses.append(daily.total_stress(z) - np.maximum(daily.water.pressure(z), 0))
    lines = []
    for upper, lower in stresses:
        gradient = (upper - lower) / (0.5 * thickness)
        lines += [upper - gradient * (z[0] - datum), gradient]
    tops, material = (tops - datum).astype(np.float32), 2 * soil + undrained
    begins = np.diff(material, axis=0, prepend=-1) != 0
    return tops, np.array(lines, np.float32), material, np.minimum.accumulate(np.where(begins, tops, np.inf))


def _integrals(slope: Slope) -> Array:
    load = np.zeros(len(slope.x)) if slope.load is None else slope.load
    pressures = np.array([load, load * slope.x, slope.ponding, slope.ponding * slope.surface])
    extents = np.diff([slope.x, slope.x, slope.surface, slope.surface])
    return np.hstack([np.zeros((4, 1)), np.cumsum(extents * (pressures[:, 1:] + pressures[:, :-1]) / 2, axis=1)])


def _cuts(slope: Slope, with_daily: bool) -> Array:
    """The levels (stratum, column) at which a stress can bend, from the top down. Few columns need them all."""
    water = slope.water
    cuts = [slope.tops, water.phreatic[None], *([water.levels, water.heads[:1]] if len(water.levels) > 1 else [])]
    if with_daily and slope.daily is not None:
        cuts += [slope.daily.water.phreatic[None], slope.daily.water.levels]
    levels = np.sort(np.minimum(np.concatenate(cuts), slope.surface), axis=0)[::-1]
    is_new = np.ones(levels.shape, dtype=bool)
    is_new[1:] = levels[1:] < levels[:-1]
    stratum = np.cumsum(is_new, axis=0) - 1
    tops = np.tile(levels[-1], (stratum[-1].max() + 1, 1))
    tops[stratum, np.arange(len(slope.x))] = levels
    return tops
