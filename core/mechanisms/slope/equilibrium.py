"""Bishop's simplified method and Uplift-Van, for many slip surfaces at once.

Uplift-Van has an active circle, a horizontal bar and a passive circle. The horizontal force between them acts at a
third of the bar's height. With one circle and no bar it is Bishop's method.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from ...arrays import Array
from .ground import Soils, Strata

#: A slip surface may graze the ground by this much; beyond it, it has come out and the slide ends there [m].
GRAZE = 0.08
#: Soil with less cohesion than this counts as sand, which an explosion softens [kPa].
_SAND = 2.0
#: A surface is cut into four parts with equally many slices. Of a circle, each is a quarter of its angle: these are
#: the shares at which they start and end.
_OF_CIRCLE = np.array([[0, 0.25, 0.5, 0.75], [0.25, 0.5, 0.75, 1]])[:, :, None]
#: Of Uplift-Van, two are halves of the active arc, the third is the bar and the last the passive arc.
_OF_ACTIVE, _OF_PASSIVE = np.array([[[1, 0.5, 0, 0], [0.5, 0, 0, 0]], [[0, 0, 0, 0], [0, 0, 0, 1]]])[..., None]
_IS_BAR, _IS_PASSIVE = np.eye(4, dtype=bool)[2:, :, None]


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
        return replace(self, **{field.name: getattr(self, field.name)[which] for field in fields(self)})

    def level(self, x: Array) -> Array:
        """Of a single surface."""
        radius = np.where(x < self.active_x, self.active_radius, self.passive_radius)
        beside = np.maximum(np.maximum(self.active_x - x, x - self.passive_x), 0)
        return self.tangent + radius - np.sqrt(np.maximum(radius**2 - beside**2, 0))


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
        return Slices(**{name: None if own is None else own[..., which] for name, own in vars(self).items()})


def _levers(strata: Strata, s: Surfaces, circles: Array) -> tuple[Array, Array]:
    """From the centres of the active and the passive circle to the force in the bar."""
    heights = strata.slope.surface[strata.column(np.array([s.active_x, s.passive_x]))] - s.tangent
    radii = np.array([s.active_radius, s.passive_radius])
    active, passive = radii - np.where(circles, 0.0, np.minimum(heights, radii) / 3)
    return active, passive


def _outside(strata: Strata, s: Surfaces, circles: Array, levers: tuple[Array, Array], state: Array) -> Array:
    """What the load and the open water add to the driving force."""
    ends = np.array([s.entry, np.where(circles, s.exit, s.active_x), np.where(circles, s.exit, s.passive_x), s.exit])
    integrals = strata.outside_forces(ends, state)
    on_active, on_bar, on_passive = (integrals[:, 1:] - integrals[:, :-1]).swapaxes(0, 1)

    def moment(forces: Array, centre: Array, radius: Array) -> Array:
        load, load_moment, thrust, thrust_moment = forces
        return centre * load - load_moment + (s.tangent + radius) * thrust - thrust_moment

    active, passive = moment(on_active, s.active_x, s.active_radius), moment(on_passive, s.passive_x, s.passive_radius)
    return active / levers[0] + on_bar[2] + passive / levers[1]


def slices(strata: Strata, surfaces: Surfaces, count: int, circles: Array | bool, state: Array | int = 0) -> Slices:
    """Slices of equal angle. Each moment is divided by the lever of its circle.

    In the bar they widen steadily, since a long one has most of its strength under the dike, where it begins.
    `circles` says which surfaces are Bishop's, and `state` under which of the strata's water levels each lies.
    """
    s, pieces, circles, state = surfaces, count // 4, np.asarray(circles), np.asarray(state)
    levers = _levers(strata, s, circles)
    sines = np.array([(s.entry - s.active_x) / s.active_radius, (s.exit - s.passive_x) / s.passive_radius])
    at_entry, at_exit = np.arcsin(np.minimum(np.maximum(sines, -1), 1))
    # Arrays (part, surface).
    first, last = np.where(
        circles, at_entry + _OF_CIRCLE * (at_exit - at_entry), _OF_ACTIVE * at_entry + _OF_PASSIVE * at_exit
    )
    centre = np.where(_IS_PASSIVE, s.passive_x, s.active_x)
    radius = np.where(_IS_PASSIVE, s.passive_radius, s.active_radius)
    turn, bar = (last - first) / pieces, _IS_BAR * (s.passive_x - s.active_x)
    resisting = turn * radius**2 / np.where(_IS_PASSIVE, levers[1], levers[0])
    # Arrays (part, piece, surface), in single precision.
    first, turn, bar, centre, radius, resisting = np.array(
        [first, turn, bar, centre, radius, resisting], dtype=np.float32
    )[:, :, None]
    middles = np.arange(0.5, pieces, dtype=np.float32)[:, None]
    angle, shape = first + middles * turn, (4 * pieces, len(s.entry))
    sine, cosine, run = np.sin(angle), np.cos(angle), bar * (2 * middles / pieces**2)
    x = (centre + radius * sine + bar * ((middles**2 + 0.25) / pieces**2)).reshape(shape)
    z = ((s.tangent - strata.datum).astype(np.float32) + radius * sine**2 / (1 + cosine)).reshape(shape)
    depth, cell, (total, effective, *daily) = strata.at(x, z, state)
    material = strata.material.take(cell)
    if strata.slope.strips:
        effective += _load(strata, x, (radius * turn * cosine + run).reshape(shape)) * (material & 1 == 0)
    arm = (sine * cosine * -resisting).reshape(shape)
    return Slices(
        material,
        np.maximum(effective, 1e-9),
        daily[0] if daily else None,
        (-sine / cosine).reshape(shape),
        _to_boundaries((resisting + run).reshape(shape), strata, cell, material, z),
        _friction_left(strata, material, x, z),
        (np.sum(total * arm, axis=0) + _outside(strata, s, circles, levers, state)).astype(np.float32),
        np.where(depth.min(axis=0) > -GRAZE, depth.max(axis=0), np.nan),
    )


def _load(strata: Strata, x: Array, widths: Array) -> Array:
    """The mean pressure on each slice."""
    left, right = x - widths / 2, x + widths / 2
    forces = (
        pressure * np.maximum(np.minimum(right, end) - np.maximum(left, start), 0)
        for start, end, pressure in strata.slope.strips
    )
    return sum(forces) / np.maximum(widths, 1e-4)


def _to_boundaries(lengths: Array, strata: Strata, cell: Array, material: Array, z: Array) -> Array:
    """The lengths, with the edge between two slices of an arc moved to where the material changes.

    Otherwise the factor would jump whenever a slice's middle passes a boundary, and a search would chase those jumps.
    """
    first = np.flatnonzero(material[:-1] != material[1:])
    second = first + material.shape[1]
    lengths, z = lengths.ravel(), z.ravel()
    falls = z[first] > z[second]
    upper, lower = np.where(falls, first, second), np.where(falls, second, first)
    drop, length = z[upper] - z[lower], lengths[lower]
    in_lower = (strata.material_tops.take(cell.take(lower)) - z[lower]) / np.maximum(drop, 1e-6)
    on_one_arc = (drop > 1e-4) & (np.abs(lengths[upper] - length) < 1e-3 * length)
    shift = on_one_arc * length * (np.minimum(in_lower, 1) - 0.5)
    to_first = np.where(falls, -shift, shift)
    lengths[first] += to_first
    lengths[second] -= to_first
    return lengths.reshape(material.shape)


def _friction_left(strata: Strata, material: Array, x: Array, z: Array) -> Array | None:
    slope = strata.slope
    if slope.softening is None:
        return None
    is_sand = np.column_stack([slope.soils.cohesion < _SAND, np.zeros(len(slope.soils.cohesion), dtype=bool)])
    return np.where(is_sand.take(material), slope.softening(x, z + strata.datum), 1.0).astype(np.float32)


def is_softened(cut: Slices, soils: Soils | None = None) -> bool:
    """Whether a slice lies in softened sand. The slices know their soils, so `soils` may be left out."""
    return cut.friction_left is not None and bool(np.any(cut.friction_left < 1))


def _friction_terms(degrees: Array, associated: Array) -> tuple[Array, Array, Array]:
    """Without dilatancy tan(phi) becomes sin(phi), and c becomes c cos(phi). A passive base is no steeper than
    45 degrees less half of phi, or its normal force would grow without bound."""
    angle = np.radians(np.fmin(np.fmax(degrees, 0), 80))
    reduction = np.where(associated, 1, np.cos(angle))
    return np.tan(angle) * reduction, reduction, -np.tan(np.pi / 4 - angle / 2)


def strength(cut: Slices, soils: Soils, sets: Array | None = None) -> tuple[Array, Array]:
    """Per slice: the shear strength on a horizontal base, and the tan(alpha) tan(phi) that tilts it.

    The soils' arrays are (soil,), or (soil, ..., surface) for a sample of strengths, or (soil, set) with the set of
    each surface in `sets`.
    """
    count, shape = len(soils.friction), soils.friction.shape[1:]
    cell = cut.material
    if shape:
        size = int(np.prod(shape))
        cell = cell * size + (np.arange(size).reshape(shape) if sets is None else sets)

    def of(drained: Array | float = 0.0, undrained: Array | float = 0.0) -> Array:
        """Each slice's value, from those of its soil."""
        table = np.empty((count, 2, *shape), dtype=np.float32)
        table[:, 0], table[:, 1] = drained, undrained
        return table.take(cell)

    if cut.friction_left is None:
        tangent, reduction, limit = _friction_terms(soils.friction, soils.associated)
        tangent, cohesion, limit = of(tangent), of(soils.cohesion * reduction), of(limit)
    else:
        tangent, reduction, limit = _friction_terms(of(soils.friction) * cut.friction_left, of(soils.associated) > 0)
        cohesion = of(soils.cohesion) * reduction
    tilt = np.maximum(cut.steepness, limit) * tangent
    if cut.daily is None:
        return cohesion + cut.effective * tangent, tilt
    overconsolidation = np.maximum((cut.daily + of(undrained=soils.pop)) / cut.effective, 1.0)
    shansep = of(undrained=soils.su_ratio) * np.exp(of(undrained=soils.su_exponent) * np.log(overconsolidation))
    return cohesion + cut.effective * (tangent + shansep), tilt


def safety_factor(cut: Slices, soils: Soils, iterations: int = 3, sets: Array | None = None) -> Array:
    """Per surface. `soils` and `sets` are as for `strength`."""
    return balanced(cut, *strength(cut, soils, sets), iterations)


def balanced(cut: Slices, shear: Array, tilt: Array, iterations: int) -> Array:
    """Solves sum(resisting shear / (F + tilt)) = driving, by Newton on its inverse, which is nearly straight."""
    capacity = cut.resisting * shear
    driving = np.maximum(cut.driving, 1e-6)
    floor = np.maximum(-np.min(tilt * (shear > 1e-6), axis=0), 0) + 1e-3
    factor = np.maximum(capacity.sum(axis=0) / driving, 2 * floor)
    for _ in range(iterations):
        inverse = 1 / np.maximum(factor + tilt, 1e-3)
        terms = capacity * inverse
        total = terms.sum(axis=0) + 1e-30
        step = total * (total / driving - 1) / (np.sum(terms * inverse, axis=0) + 1e-30)
        factor = np.maximum(factor + step, floor + 0.2 * (factor - floor))
    return factor.astype(float)
