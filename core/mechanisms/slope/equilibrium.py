"""Bishop's simplified method and Uplift-Van, for many slip surfaces at once.

Uplift-Van has an active circle, a horizontal bar and a passive circle. The horizontal force between them acts at a
third of the bar's height. With one circle and no bar it is Bishop's method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .ground import Soils, Strata
from .shear import Shear, Slices, summed

__all__ = ["GRAZE", "Slices", "Surfaces", "is_softened", "safety_factor", "slices", "strength"]

#: A slip surface may graze the ground by this much; beyond it, it has come out and the slide ends there [m].
GRAZE = 0.08
#: Soil with less cohesion than this counts as sand, which an explosion softens [kPa].
_SAND = 2.0
#: A surface is cut into four parts with equally many slices. Of a circle, each is a quarter of its angle. Of
#: Uplift-Van, two are halves of the active arc, and then come these.
_BAR, _PASSIVE = 2, 3


@dataclass(frozen=True)
class Surfaces:
    entry: Array
    exit: Array
    tangent: Array  # the level of the circles' lowest points
    active_x: Array
    active_radius: Array
    passive_x: Array
    passive_radius: Array

    def take(self, which: Array) -> Surfaces:
        return Surfaces(*(values[which] for values in vars(self).values()))

    def level(self, x: Array) -> Array:
        """Of a single surface."""
        radius = np.where(x < self.active_x, self.active_radius, self.passive_radius)
        beside = np.maximum(np.maximum(self.active_x - x, x - self.passive_x), 0)
        return self.tangent + radius - np.sqrt(np.maximum(radius**2 - beside**2, 0))


def _levers(strata: Strata, s: Surfaces, circles: Array, state: Array) -> Array:
    """From the centres of the active and the passive circle to the force in the bar."""
    heights = strata.surface.take(strata.column(np.array([s.active_x, s.passive_x]), state)) - s.tangent
    radii = np.array([s.active_radius, s.passive_radius])
    return radii - np.minimum(heights, radii) * (~circles / 3)


def _outside(strata: Strata, s: Surfaces, circles: Array, levers: Array, state: Array) -> Array:
    """What the load and the open water add to the driving force. A circle is all active arc."""
    ends = np.array([s.entry, s.active_x, s.passive_x, s.exit])
    np.copyto(ends[1:3], s.exit, where=circles)
    integrals = strata.thrust_up_to(ends, state)
    thrust, thrust_moment = integrals[:, 1:] - integrals[:, :-1]
    # Arrays (arc, surface).
    moments = (s.tangent + np.array([s.active_radius, s.passive_radius])) * thrust[::2] - thrust_moment[::2]
    centres = np.array([s.active_x, s.passive_x])
    for start, end, pressure in strata.strips.take(state, axis=2):
        left, right = np.maximum(ends[::2], start), np.minimum(ends[1::2], end)
        moments += pressure * np.maximum(right - left, 0) * (centres - (left + right) / 2)
    return moments[0] / levers[0] + thrust[1] + moments[1] / levers[1]


def _parts(s: Surfaces, circles: Array, levers: Array, pieces: int) -> Array:
    """The first angle, the angle of a slice, the centre, the radius and a slice's part in the resistance.

    Each is an array (part, 1, surface), in single precision.
    """
    sines = np.array([(s.entry - s.active_x) / s.active_radius, (s.exit - s.passive_x) / s.passive_radius])
    at_entry, at_exit = np.arcsin(np.minimum(np.maximum(sines, -1), 1))
    parts = np.empty((5, 4, len(at_entry)), dtype=np.float32)
    first, turn, centre, radius, resisting = parts
    quarter = (at_exit - at_entry) / 4
    turn[:_BAR] = np.where(circles, quarter, -at_entry / 2)
    turn[_BAR], turn[_PASSIVE] = circles * quarter, np.where(circles, quarter, at_exit)
    first[0], first[1] = at_entry, at_entry + turn[0]
    first[_BAR], first[_PASSIVE] = circles * (at_entry + 2 * quarter), circles * (at_exit - quarter)
    turn /= pieces
    centre[:_PASSIVE], centre[_PASSIVE] = s.active_x, s.passive_x
    radius[:_PASSIVE], radius[_PASSIVE] = s.active_radius, s.passive_radius
    resisting[:_PASSIVE], resisting[_PASSIVE] = s.active_radius**2 / levers[0], s.passive_radius**2 / levers[1]
    resisting *= turn
    return parts[:, :, None]


def slices(strata: Strata, surfaces: Surfaces, count: int, circles: Array | bool, state: Array | int = 0) -> Slices:
    """Slices of equal angle. Each moment is divided by the lever of its circle.

    In the bar they widen steadily, since a long one has most of its strength under the dike, where it begins.
    `circles` says which surfaces are Bishop's, and `state` in which of the strata's slopes each lies.
    """
    s, pieces = surfaces, count // 4
    circles, state = circles | np.zeros(len(s.entry), dtype=bool), state + np.zeros(len(s.entry), dtype=np.intp)
    levers, shape = _levers(strata, s, circles, state), (4 * pieces, len(s.entry))
    first, turn, centre, radius, resisting = _parts(s, circles, levers, pieces)
    # Arrays (part, piece, surface).
    middles, bar = np.arange(0.5, pieces, dtype=np.float32)[:, None], (s.passive_x - s.active_x).astype(np.float32)
    angle, run = first + middles * turn, bar * (2 * middles / pieces**2)
    sine, cosine = np.sin(angle), np.cos(angle, out=angle)
    beside = radius * sine
    x, z = centre + beside, beside * sine / (1 + cosine) + (s.tangent - strata.datum.take(state)).astype(np.float32)
    x[_BAR] += bar * ((middles**2 + 0.25) / pieces**2)
    lengths = resisting.repeat(pieces, axis=1)
    lengths[_BAR] += run
    x, z = x.reshape(shape), z.reshape(shape)
    depth, cell, (total, effective, *daily) = strata.at(x, z, state)
    material = strata.stresses.material.take(cell, mode="clip")
    if len(strata.strips):
        halves = (radius * turn / 2) * cosine
        halves[_BAR] += run / 2
        effective += _load(strata, x, halves.reshape(shape), state) * (material & 1 == 0)
    total *= (sine * cosine * resisting).reshape(shape)
    return Slices(
        material,
        np.maximum(effective, np.full(shape[1], 1e-9, dtype=np.float32), out=effective),
        daily[0] if daily else None,
        np.negative(sine / cosine).reshape(shape),
        _to_boundaries(lengths.reshape(shape), strata, cell, material, z),
        _friction_left(strata, material, x, z, state),
        (_outside(strata, s, circles, levers, state) - summed(total)).astype(np.float32),
        np.where(depth.min(axis=0) > -GRAZE, depth.max(axis=0), np.nan),
    )


def _load(strata: Strata, x: Array, halves: Array, state: Array) -> Array:
    """The mean pressure on each slice, which reaches `halves` to either side."""
    left, right, forces = x - halves, x + halves, []
    for start, end, pressure in strata.strips.take(state, axis=2).astype(np.float32):
        first = np.maximum(left, start)
        forces.append((np.maximum(np.minimum(right, end), first) - first) * (pressure / 2))
    return sum(forces[1:], forces[0]) / (halves + 1e-6)


def _to_boundaries(lengths: Array, strata: Strata, cell: Array, material: Array, z: Array) -> Array:
    """The lengths, with the edge between two slices of an arc moved to where the material changes.

    Otherwise the factor would jump whenever a slice's middle passes a boundary, and a search would chase those jumps.
    """
    first = np.flatnonzero(material[:-1] != material[1:])
    second, lengths = first + material.shape[1], lengths.ravel()
    z_first, z_second, of_first, of_second = z.take(first), z.take(second), lengths.take(first), lengths.take(second)
    fall = z_first - z_second
    lower, drop = first + (fall > 0) * material.shape[1], np.abs(fall)
    boundary = strata.stresses.material_tops.take(cell.take(lower))
    in_lower = (boundary - np.minimum(z_first, z_second)) / (drop + 1e-9)
    on_one_arc = (drop > 1e-4) & (np.abs(of_first - of_second) < 1e-3 * of_first)
    to_second = on_one_arc * of_first * np.sign(fall) * (np.minimum(in_lower, 1) - 0.5)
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
