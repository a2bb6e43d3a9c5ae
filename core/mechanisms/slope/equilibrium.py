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
_GRAZE = 0.08
#: Soil with less cohesion than this counts as sand, which an explosion softens [kPa].
_SAND = 2.0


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


def _arc(
    strata: Strata, centre: Array, radius: Array, tangent: Array, start: Array, end: Array, count: int, lever: Array
) -> tuple[Array, ...]:
    """Slices of equal angle, with the moments about the centre divided by `lever`."""
    first, last = (np.arcsin(np.clip((x - centre) / radius, -1, 1)) for x in (start, end))
    angle = (first + (np.arange(count)[:, None] + 0.5) * ((last - first) / count)).astype(np.float32)
    sine, cosine, length = np.sin(angle).astype(float), np.cos(angle).astype(float), radius * (last - first) / count
    load, load_moment, thrust, thrust_moment = strata.outside_forces(start, end)
    outside = (centre * load - load_moment + (tangent + radius) * thrust - thrust_moment) / lever
    resisting = np.broadcast_to(length * radius / lever, angle.shape)
    return (
        centre + radius * sine,
        tangent + radius * (1 - cosine),
        -sine / cosine,
        resisting,
        -sine * cosine * resisting,
        outside,
    )


def slices(strata: Strata, surfaces: Surfaces, count: int, circles: bool) -> Slices:
    s = surfaces
    if circles:
        x, z, steepness, resisting, arm, outside = _arc(
            strata, s.active_x, s.active_radius, s.tangent, s.entry, s.exit, count, s.active_radius
        )
    else:
        heights = (strata.slope.surface[strata.column(x)] - s.tangent for x in (s.active_x, s.passive_x))
        active, passive = (
            radius - np.minimum(height, radius) / 3
            for radius, height in zip((s.active_radius, s.passive_radius), heights)
        )
        pieces, flat = count // 4, np.zeros((count // 4, len(s.entry)))
        width = (s.passive_x - s.active_x) / pieces + flat
        middles = s.active_x + (np.arange(pieces)[:, None] + 0.5) * width
        parts = (
            _arc(strata, s.active_x, s.active_radius, s.tangent, s.entry, s.active_x, count // 2, active),
            (middles, s.tangent + flat, flat, width, flat, strata.outside_forces(s.active_x, s.passive_x)[2]),
            _arc(strata, s.passive_x, s.passive_radius, s.tangent, s.passive_x, s.exit, pieces, passive),
        )
        x, z, steepness, resisting, arm = (np.concatenate(column) for column in list(zip(*parts))[:5])
        outside = np.sum([part[5] for part in parts], axis=0)
    depth, material, (total, effective, *daily) = strata.at(x, z)
    soften = strata.slope.softening
    return Slices(
        material,
        np.maximum(effective, 1e-9),
        daily[0] if daily else None,
        steepness,
        resisting,
        None if soften is None else soften(x, z),
        np.sum(total * arm, axis=0) + outside,
        np.where(depth.min(axis=0) > -_GRAZE, depth.max(axis=0), np.nan),
    )


def is_softened(cut: Slices, soils: Soils) -> bool:
    sand = (soils.cohesion[cut.material >> 1] < _SAND) & (cut.material & 1 == 0)
    return cut.friction_left is not None and bool(np.any(sand & (cut.friction_left < 1)))


def strength(cut: Slices, soils: Soils) -> tuple[Array, Array]:
    """Per slice: the shear strength on a horizontal base, and the tan(alpha) tan(phi) that tilts it.

    The soils' arrays are (soil,), or (soil, ..., surface) for a sample of strengths.
    """
    soil, undrained = cut.material >> 1, (cut.material & 1).astype(bool)

    def of(values: Array) -> Array:
        return values.take(soil) if values.ndim == 1 else np.take_along_axis(values, soil, axis=0)

    def friction_terms(degrees: Array, associated: Array) -> tuple[Array, Array, Array]:
        """Without dilatancy tan(phi) becomes sin(phi), and c becomes c cos(phi). A passive base is no steeper than
        45 degrees less half of phi, or its normal force would grow without bound."""
        angle = np.radians(np.clip(np.nan_to_num(degrees), 0, 80))
        reduction = np.where(associated, 1.0, np.cos(angle))
        return np.tan(angle) * reduction, reduction, -np.tan(np.pi / 4 - angle / 2)

    if cut.friction_left is None:
        tangent, reduction, limit = friction_terms(soils.friction, soils.associated)
        tangent, cohesion, limit = of(tangent), of(soils.cohesion * reduction), of(limit)
    else:
        left = np.where(of(soils.cohesion) < _SAND, cut.friction_left, 1.0)
        tangent, reduction, limit = friction_terms(of(soils.friction) * left, of(soils.associated))
        cohesion = of(soils.cohesion) * reduction
    shear, tilt = cohesion + cut.effective * tangent, np.maximum(cut.steepness, limit) * tangent
    if cut.daily is None:
        return shear, tilt
    overconsolidation = np.maximum((cut.daily + of(soils.pop)) / cut.effective, 1.0)
    su = of(soils.su_ratio) * cut.effective * np.exp(of(soils.su_exponent) * np.log(overconsolidation))  # SHANSEP
    return np.where(undrained, su, shear), tilt * ~undrained


def safety_factor(cut: Slices, soils: Soils, iterations: int = 3) -> Array:
    """Solves sum(resisting shear / (F + tilt)) = driving, by Newton on its inverse, which is nearly straight."""
    shear, tilt = strength(cut, soils)
    capacity = cut.resisting * shear
    driving = np.maximum(cut.driving, 1e-9)
    floor = np.maximum(-np.min(tilt * (shear > 1e-6), axis=0), 0) + 1e-3
    factor = np.maximum(capacity.sum(axis=0) / driving, 2 * floor)
    for _ in range(iterations):
        inverse = 1 / np.maximum(factor + tilt, 1e-3)
        terms = capacity * inverse
        total = terms.sum(axis=0) + 1e-30
        step = total * (total / driving - 1) / (np.sum(terms * inverse, axis=0) + 1e-30)
        factor = np.maximum(factor + step, floor + 0.2 * (factor - floor))
    return factor
