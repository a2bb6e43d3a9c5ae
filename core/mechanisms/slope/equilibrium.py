"""Bishop's simplified method and Uplift-Van, for many slip surfaces at once.

A search spends most of its time here, so the arrays (slice, surface) are worked on in place.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .arcs import BAR, Arcs, Surfaces
from .ground import Soils, Strata
from .shear import Shear, Slices, summed

__all__ = ["GRAZE", "Slices", "Surfaces", "is_softened", "safety_factor", "sliced", "slices", "strength"]

#: A slip surface may graze the ground by this much; beyond it, it has come out and the slide ends there [m].
GRAZE = 0.08
#: Soil with less cohesion than this counts as sand, which an explosion softens [kPa].
_SAND = 2.0


def slices(strata: Strata, surfaces: Surfaces, count: int, circles: Array | bool, state: Array | int = 0) -> Slices:
    """`circles` says which surfaces are Bishop's, and `state` in which of the strata's slopes each lies."""
    each = np.zeros(len(surfaces.entry), dtype=np.intp)
    return sliced(strata, Arcs.of(strata, surfaces, count // 4, circles | (each > 0), state + each), count // 4)


def sliced(strata: Strata, arcs: Arcs, pieces: int) -> Slices:
    """Slices of equal angle, so many in each part.

    In the bar they widen steadily, since a long one has most of its strength under the dike, where it begins.
    """
    shape, state = (4 * pieces, len(arcs.state)), arcs.state
    # Arrays (part, piece, surface).
    middles = np.arange(0.5, pieces, dtype=np.float32)[:, None]
    angle, run = middles * arcs.turn, arcs.bar * (2 * middles / pieces**2)
    angle += arcs.first
    sine, cosine = np.sin(angle), np.cos(angle, out=angle)
    x = arcs.radius * sine
    z = x * sine
    z /= 1 + cosine
    z += arcs.level
    np.subtract(arcs.centre, x, out=x)
    x[BAR] += arcs.bar * ((middles**2 + 0.25) / pieces**2)
    lengths = arcs.resisting.repeat(pieces, axis=1)
    widths = lengths * cosine  # but for the bar, whose weight does not drive
    lengths[BAR] += run
    x, z = x.reshape(shape), z.reshape(shape)

    depth, cell, (total, effective, *daily) = strata.at(x, z, state)
    material = strata.stresses.material.take(cell, mode="wrap")
    if len(strata.strips):
        strips = strata.strips.take(state, axis=2).astype(np.float32)
        ends = x[pieces - 1 : -1 : pieces].min(axis=1, initial=np.inf)
        parts = 1 + np.count_nonzero(ends < strips[:, 1].max(initial=0))  # the others lie behind every load
        halves, near = (arcs.radius * arcs.turn * -0.5)[:parts] * cosine[:parts], slice(parts * pieces)
        halves[BAR : BAR + 1] += run / 2
        effective[near] += _load(strips, x[near], halves.reshape(x[near].shape)) * (material[near] & 1 == 0)
    widths *= sine
    total *= widths.reshape(shape)
    return Slices(
        material,
        np.maximum(effective, np.full(shape[1], 1e-9, dtype=np.float32), out=effective),
        daily[0] if daily else None,
        np.divide(sine, cosine, out=sine).reshape(shape),
        _to_boundaries(lengths.reshape(shape), strata, cell, material, z),
        _friction_left(strata, material, x, z, state),
        arcs.outside + summed(total),
        np.where(np.minimum.reduce(depth) > -GRAZE, np.maximum.reduce(depth), np.nan),
    )


def _load(strips: Array, x: Array, halves: Array) -> Array:
    """The mean pressure on each slice, which reaches `halves` to either side."""
    left, right, forces = x - halves, x + halves, []
    for start, end, pressure in strips:
        first, covered = np.maximum(left, start), np.minimum(right, end)
        np.maximum(covered, first, out=covered)
        covered -= first
        forces.append(np.multiply(covered, pressure / 2, out=covered))
    return sum(forces[1:], forces[0]) / (halves + 1e-6)


def _to_boundaries(lengths: Array, strata: Strata, cell: Array, material: Array, z: Array) -> Array:
    """The lengths, with the edge between two slices of an arc moved to where the material changes.

    Otherwise the factor would jump whenever a slice's middle passes a boundary, and a search would chase those jumps.
    """
    first = (material[:-1] != material[1:]).ravel().nonzero()[0]
    if not len(first):
        return lengths
    second, lengths = first + material.shape[1], lengths.ravel()
    z_first, z_second, of_first, of_second = (
        values.take(which, mode="wrap") for values in (z, lengths) for which in (first, second)
    )
    fall = z_first - z_second
    lower, drop = first + (fall > 0) * material.shape[1], np.abs(fall)
    boundary = strata.stresses.material_tops.take(cell.take(lower, mode="wrap"), mode="wrap")
    in_lower = (boundary - np.minimum(z_first, z_second)) / (drop + 1e-9)
    on_one_arc = (drop > 1e-4) & (np.abs(of_first - of_second) < 1e-3 * of_first)
    to_second = np.copysign(of_first, fall) * on_one_arc * (np.minimum(in_lower, 1) - 0.5)
    lengths[first] = of_first - to_second
    lengths[second] += to_second
    return lengths.reshape(material.shape)


def _friction_left(strata: Strata, material: Array, x: Array, z: Array, state: Array) -> Array | None:
    """Each run of surfaces with the same softening is done at once."""
    softened_as = strata.softened_as.take(state)
    if softened_as.max(initial=-1) < 0:
        return None
    left, edges = np.ones(x.shape, dtype=np.float32), np.flatnonzero(np.diff(softened_as, prepend=-2, append=-2))
    for first, last in zip(edges.tolist(), edges[1:].tolist()):
        softening, own = strata.slopes[state[first]].softening, (slice(None), slice(first, last))
        if softening is not None:
            left[own] = softening(x[own], z[own] + float(strata.datum[state[first]]))
    weakened = np.flatnonzero(left < 1)
    soil, is_undrained = np.divmod(material.take(weakened), 2)
    is_sand = (strata.soils.cohesion[soil, state[weakened % len(state)]] < _SAND) & (is_undrained == 0)
    left.put(weakened[~is_sand], 1.0)
    return left if is_sand.any() else None


def is_softened(cut: Slices, soils: Soils | None = None) -> bool:
    """Whether a slice lies in softened sand. The slices know their soils, so `soils` may be left out."""
    return cut.friction_left is not None and bool(np.any(cut.friction_left < 1))


def strength(cut: Slices, soils: Soils) -> tuple[Array, Array]:
    """Per slice: the shear strength on a horizontal base, and the tan(alpha) tan(phi) that tilts it.

    The soils' arrays are (soil,), or (soil, ..., surface) for a sample of strengths.
    """
    shear = Shear.of(soils)
    return shear.of_slices(cut, shear.cells(cut))


def safety_factor(cut: Slices, soils: Soils, iterations: int = 3) -> Array:
    """Per surface. `soils` is as for `strength`."""
    return Shear.of(soils).factors(cut, None, iterations)
