"""The shape of slip surfaces: all that their equilibrium needs which is the same for every slice.

Uplift-Van has an active circle, a horizontal bar and a passive circle. The horizontal force between them acts at a
third of the bar's height. With one circle and no bar it is Bishop's method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .ground import Strata

#: A surface is cut into four parts with equally many slices. Of a circle, each is a quarter of its angle. Of
#: Uplift-Van, two are halves of the active arc, and then come these.
BAR, _PASSIVE = 2, 3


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


@dataclass(frozen=True)
class Arcs:
    """In single precision, with the surfaces on the last axis. Each moment is divided by the lever of its circle."""

    # These are (part, 1, surface). An angle is positive where the base falls in the direction of the slide.
    first: Array  # the angle at which the part begins
    turn: Array  # the angle of one slice
    centre: Array
    radius: Array
    resisting: Array  # the length of a slice, times what its shear counts for in the equilibrium
    # These are per surface.
    bar: Array  # its length
    level: Array  # of the lowest point, above the datum
    outside: Array  # what the load and the open water add to the driving force
    state: Array

    @classmethod
    def of(cls, strata: Strata, s: Surfaces, pieces: int, circles: Array, state: Array) -> Arcs:
        """With so many slices in each part."""
        # Of the active arc, the bar and the passive arc. A circle is all active arc.
        ends = np.array([s.entry, s.active_x, s.passive_x, s.exit])
        np.copyto(ends[1:3], s.exit, where=circles)
        places = strata.places(ends, state)
        # These are (arc, surface). A lever goes from the centre to the force in the bar.
        centres, radii = np.array([s.active_x, s.passive_x]), np.array([s.active_radius, s.passive_radius])
        heights = strata.surface.take(places.nearest(slice(1, 3)), mode="wrap") - s.tangent
        levers = radii - np.minimum(heights, radii) * (~circles / 3)

        thrust, thrust_moment = (sums[1:] - sums[:-1] for sums in map(places.between, strata.thrust))
        moments = (s.tangent + radii) * thrust[::2] - thrust_moment[::2]
        for start, end, pressure in strata.strips.take(state, axis=2):
            left, right = np.maximum(ends[::2], start), np.minimum(ends[1::2], end)
            moments += pressure * (np.maximum(right, left) - left) * (centres - (left + right) / 2)
        moments /= levers
        each = (s.passive_x - s.active_x, s.tangent - strata.datum.take(state), moments[0] + thrust[1] + moments[1])
        parts = _parts((centres - ends[::3]) / radii, centres, radii, radii**2 / levers, circles, pieces)
        return cls(*[*parts, *np.array(each, dtype=np.float32), state])

    def block(self, which: slice) -> Arcs:
        return Arcs(*(values[..., which] for values in vars(self).values()))


def _parts(sines: Array, centres: Array, radii: Array, resisting: Array, circles: Array, pieces: int) -> Array:
    """The five arrays of `Arcs` that differ by part. The `sines` are those at the entry and the exit."""
    at_entry, at_exit = np.arcsin(np.minimum(np.maximum(sines, -1), 1).astype(np.float32))
    parts, is_circle = np.empty((5, 4, len(at_entry)), dtype=np.float32), circles.astype(np.float32)
    first, turn, has_bar = parts[0], parts[1], 1 - is_circle
    turn[BAR] = quarter = is_circle * (at_exit - at_entry) / 4
    turn[:BAR], turn[_PASSIVE] = quarter - has_bar * at_entry / 2, quarter + has_bar * at_exit
    first[0], first[1] = at_entry, at_entry + turn[0]
    first[BAR], first[_PASSIVE] = is_circle * at_entry + 2 * quarter, is_circle * at_exit - quarter
    turn /= pieces
    for part, of_arcs in zip(parts[2:], (centres, radii, -resisting)):
        part[0], part[_PASSIVE] = of_arcs
        part[1:_PASSIVE] = part[0]
    parts[4] *= turn
    return parts[:, :, None]
