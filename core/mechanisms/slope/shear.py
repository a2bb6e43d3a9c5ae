"""The shear strength of the slices of a slip surface, and the safety factor that it gives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .layers import Soils


@dataclass(frozen=True)
class Slices:
    """Arrays (slice, surface): all that the strength does not change."""

    material: Array
    effective: Array
    daily: Array | None
    steepness: Array  # tan alpha, positive where the base falls in the direction of the slide
    resisting: Array  # the base's length, times what its shear counts for in the equilibrium
    friction_left: Array | None
    driving: Array  # per surface
    depth: Array  # per surface; NaN for one that does not stay in the ground

    def take(self, which: Array) -> Slices:
        """With positions of two dimensions, such as (1, surface), the surfaces get those."""
        return Slices(**{name: None if own is None else own.take(which, axis=-1) for name, own in vars(self).items()})


def summed(values: Array) -> Array:
    """Down the first axis, in order. numpy sums a lone column in another, so that a slide would depend on company."""
    return values.cumsum(axis=0)[-1] if values.size == len(values) else np.add.reduce(values, axis=0)


def _friction_terms(degrees: Array, associated: Array) -> tuple[Array, Array, Array]:
    """Without dilatancy tan(phi) becomes sin(phi), and c becomes c cos(phi). A passive base is no steeper than
    45 degrees less half of phi, or its normal force would grow without bound."""
    angle = np.radians(np.fmin(np.fmax(degrees, 0), 80)).astype("f4")
    sine, cosine = np.sin(angle), np.cos(angle)
    reduction = np.maximum(cosine, associated.astype("f4"))
    return sine / cosine * reduction, reduction, -cosine / (1 + sine)


@dataclass(frozen=True)
class Shear:
    """Sets of strengths, as tables in which a slice finds its own at 2 (soils x set + soil) + 1 if undrained."""

    soils: Soils
    #: (term, cell). Drained: tan(phi), the cohesion and the steepest passive base. Undrained: S, POP and m.
    tables: Array

    @classmethod
    def of(cls, soils: Soils) -> Shear:
        """The soils' arrays are (soil,) for one set, or (soil, ...)."""
        tangent, reduction, limit = _friction_terms(soils.friction, soils.associated)
        drained = np.array([tangent, soils.cohesion * reduction, limit], dtype="f4")
        undrained = np.array([soils.su_ratio, soils.pop, soils.su_exponent], dtype="f4")
        count = len(soils.friction)
        tables = np.empty((3, soils.friction.size // count, count, 2), dtype="f4")
        tables[..., 0] = drained.reshape(3, count, -1).swapaxes(1, 2)
        tables[..., 1] = undrained.reshape(3, count, -1).swapaxes(1, 2)
        return cls(soils, tables.reshape(3, -1))

    def cells(self, cut: Slices, sets: Array | None = None) -> Array:
        """Without `sets`, the soils' arrays are (soil,) or (soil, ..., surface)."""
        count, *shape = self.soils.friction.shape
        sets = np.arange(self.tables.shape[1] // (2 * count)).reshape(shape) if sets is None or not shape else sets
        return cut.material.astype(np.intp) + np.atleast_1d(2 * count * sets)

    def of_slices(self, cut: Slices, cell: Array) -> tuple[Array, Array]:
        """The shear strength on a horizontal base, and the tan(alpha) tan(phi) that tilts it."""
        ratio, constant, last = (table.take(cell, mode="wrap") for table in self.tables)
        if cut.friction_left is not None:
            self._soften(np.broadcast_to(cut.friction_left, cell.shape), cell, (ratio, constant, last))
        tilt = np.maximum(cut.steepness, last)
        tilt *= ratio
        if cut.daily is not None:
            is_drained = (cut.material & 1 == 0).astype(np.float32)
            tilt *= is_drained
            # In place, as this is where a search spends its time. SHANSEP, with an exponent of 0 where it is drained.
            over = constant + cut.daily  # the yield stress
            np.maximum(over, cut.effective, out=over)
            over /= cut.effective
            constant *= is_drained
            last *= np.subtract(1, is_drained, out=is_drained)
            last *= np.log(over, out=over)
            ratio *= np.exp(last, out=last)
        ratio *= cut.effective
        return np.add(constant, ratio, out=constant), tilt

    def _soften(self, left: Array, cell: Array, terms: tuple[Array, Array, Array]) -> None:
        where, soils = np.flatnonzero(left < 1), self.soils
        sets, soil = np.divmod(cell.take(where) >> 1, len(soils.friction))
        friction, cohesion, associated = (
            own.reshape(len(own), -1)[soil, sets] for own in (soils.friction, soils.cohesion, soils.associated)
        )
        tangent, reduction, limit = _friction_terms(friction * left.flat[where], associated)
        for term, softened in zip(terms, (tangent, cohesion * reduction, limit)):
            term.put(where, softened)

    def factors(self, cut: Slices, sets: Array | None = None, iterations: int = 3) -> Array:
        return balanced(cut, *self.of_slices(cut, self.cells(cut, sets)), iterations)


def balanced(cut: Slices, shear: Array, tilt: Array, iterations: int) -> Array:
    """Solves sum(resisting shear / (F + tilt)) = driving, by Newton on its inverse, which is nearly straight.

    F stays above the floor at which a slice's normal force would be infinite.
    """
    capacity = cut.resisting * shear
    driving = np.maximum(cut.driving, 1e-6)
    tilt = tilt * (shear > 1e-6)
    floor = np.maximum(-np.minimum.reduce(tilt, axis=0), 0) + 1e-3
    factor = np.maximum(summed(capacity) / driving, 2 * floor)
    divisor, terms = np.empty_like(capacity), np.empty_like(capacity)
    for _ in range(iterations):
        np.add(factor, tilt, out=divisor)
        total = summed(np.divide(capacity, divisor, out=terms)) + 1e-30
        step = total * (total / driving - 1) / (summed(np.divide(terms, divisor, out=terms)) + 1e-30)
        factor = np.maximum(factor + step, floor + 0.2 * (factor - floor))
    return factor.astype(float)
