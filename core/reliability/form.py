"""Design points by the Hasofer-Lind-Rackwitz-Fiessler iteration with step control, for all rows at once.

A point has one score per variable and, last, the water level's. Part k fails where its critical level is below the
water level; a design point is the point nearest the origin where all parts under study fail.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Array
from ..normal import BETA_LIMIT
from .problem import Space

_DELTA = 1e-5
_STEPS = np.array([1.0, 0.55, 0.2])
_CAREFUL_STEPS = np.array([1.0, 0.7, 0.45, 0.25, 0.1, 0.03, 0.01])
_TOLERANCE = 0.05  # on the step; the error in beta is of its square
_ON_SURFACE = 0.01
#: How far ahead the careful iteration looks for the other side of a kink.
_PROBE = 0.1


@dataclass(frozen=True)
class DesignPoints:
    point: Array  # (variable, row)
    converged: Array

    @property
    def distance(self) -> Array:
        return np.linalg.norm(self.point, axis=0)


@dataclass(frozen=True)
class Planes:
    """Tangent planes: a point u is on the failing side of each where distance + normal . u <= 0."""

    normals: Array  # (plane, variable, row)
    distances: Array  # (plane, row)
    steepness: Array  # the length of the gradient that each was scaled by

    def outside(self, u: Array) -> Array:
        """How far `u` is from failing, by the planes that were taken at `u` itself."""
        return np.max((self.distances + np.sum(self.normals * u, axis=1))[: len(self.steepness)], axis=0)

    def joined(self, other: Planes) -> Planes:
        scale = other.steepness / self.steepness
        normals = np.vstack([self.normals, scale[:, None] * other.normals])
        return Planes(normals, np.vstack([self.distances, scale * other.distances]), self.steepness)

    def nearest(self) -> tuple[Array, Array]:
        """The failing point nearest the origin, and the sum of its Lagrange multipliers.

        With so few planes, trying every set of active ones is quicker than a general solver.
        """
        planes, _, count = self.normals.shape
        if planes == 1:
            multiplier = np.maximum(self.distances[0], 0)
            return -multiplier * self.normals[0], multiplier
        gram = np.nan_to_num(np.einsum("ivn,jvn->nij", self.normals, self.normals)) + 1e-7 * np.eye(planes)
        wanted = np.nan_to_num(self.distances.T)
        best, chosen = np.where(wanted.max(axis=1) <= 0, 0.0, np.inf), np.zeros((count, planes))
        for size in range(1, planes + 1):
            for subset in map(list, combinations(range(planes), size)):
                weights = np.zeros((count, planes))
                weights[:, subset] = np.linalg.solve(gram[:, subset][:, :, subset], wanted[:, subset, None])[:, :, 0]
                reached = np.einsum("nij,nj->ni", gram, weights)
                squared = np.sum(weights * reached, axis=1)
                better = np.all(wanted - reached <= 1e-6 * (1 + np.abs(wanted)), axis=1) & (squared < best)
                best[better], chosen[better] = squared[better], weights[better]
        return -np.einsum("np,pvn->vn", chosen, self.normals), np.abs(chosen).sum(axis=1)


@dataclass(frozen=True)
class Margins:
    """The limit states under study: all parts, or per row one part with a sign that makes the origin safe."""

    space: Space
    part: Array | None = None
    sign: Array | float = 1.0

    def take(self, rows: Array) -> Margins:
        part = None if self.part is None else self.part[rows]
        return Margins(self.space.take(rows), part, self.sign[rows] if isinstance(self.sign, np.ndarray) else self.sign)

    def _pick(self, levels: Array) -> Array:
        if self.part is None:
            return levels
        picked = levels[:1].copy()
        for part in range(1, len(levels)):
            np.copyto(picked, levels[part], where=self.part == part)
        return picked

    def at(self, u: Array) -> Array:
        return self.sign * (self._pick(self.space.critical(u)) - self.space.load.at(u[-1]))

    def tangents(self, u: Array) -> Planes:
        levels = self._pick(self.space.critical_around(u[:-1], _DELTA))
        load, above = self.space.load.at(u[-1] + np.array([[0.0], [_DELTA]]))
        last = np.broadcast_to(load - above, (len(levels), 1, u.shape[-1]))
        gradient = self.sign / _DELTA * np.concatenate([levels[:, 1:] - levels[:, :1], last], axis=1)
        steepness = np.maximum(np.linalg.norm(gradient, axis=1), 1e-12)
        normals = gradient / steepness[:, None]
        return Planes(normals, self.sign * (levels[:, 0] - load) / steepness - np.sum(normals * u, axis=1), steepness)


def search(margins: Margins, start: Array) -> DesignPoints:
    """The quick iteration, and a careful one for the rows on which that stalls."""
    with np.errstate(all="ignore"):
        found = _iterate(margins, start, careful=False)
        rows = np.flatnonzero(~found.converged)
        if len(rows):
            again = _iterate(margins.take(rows), found.point[:, rows], careful=True)
            found.point[:, rows], found.converged[rows] = again.point, again.converged
    return found


def _aim(margins: Margins, u: Array, careful: bool) -> tuple[Planes, Array, Array]:
    """A design point likes to sit on a kink, of a table or of a `max`. There it takes a plane on either side."""
    planes = margins.tangents(u)
    target, multiplier = planes.nearest()
    for _ in range(2 if careful and len(planes.distances) == 1 else 0):
        step = target - u
        planes = planes.joined(margins.tangents(u + step * np.minimum(1.0, _PROBE / np.linalg.norm(step, axis=0))))
        target, multiplier = planes.nearest()
    return planes, target, multiplier


def _iterate(margins: Margins, start: Array, careful: bool) -> DesignPoints:
    point, converged = start.copy(), np.zeros(start.shape[1], dtype=bool)
    active = np.arange(start.shape[1])
    steps = _CAREFUL_STEPS if careful else _STEPS
    for _ in range(50 if careful else 8):
        u = point[:, active]
        planes, target, multiplier = _aim(margins, u, careful)
        radius, move, outside = np.linalg.norm(u, axis=0), np.linalg.norm(target - u, axis=0), planes.outside(u)
        done = (move < _TOLERANCE) & (outside < _ON_SURFACE)
        point[:, active[done]] = target[:, done]
        done |= (radius >= BETA_LIMIT) & (outside > -_ON_SURFACE)
        converged[active[done]] = True
        going = np.flatnonzero(~done & np.isfinite(move))
        if not len(going):
            break
        active, margins, u = active[going], margins.take(going), u[:, going]
        radius, outside, steepness = radius[going], outside[going], planes.steepness[:, None, going]
        direction = (target[:, going] - u) * np.minimum(1.0, np.maximum(5.0, radius) / move[going])
        trials = u[:, None] + steps[:, None] * direction[:, None]
        # A merit function: the distance, and a penalty on the margins, scaled to distances.
        penalty = 1.3 * np.maximum(multiplier[going], radius) + 0.3
        violation = np.maximum(margins.at(trials) / steepness, 0).max(axis=0)
        merits = np.fmin(0.5 * np.sum(trials**2, axis=0) + penalty * violation, np.inf)
        best, columns = np.argmin(merits, axis=0), np.arange(len(going))
        gain = 0.5 * radius**2 + penalty * np.maximum(outside, 0) - merits[best, columns]
        point[:, active] = np.where(gain > 0, trials[:, best, columns], u)
        if len(steepness) > 1:  # a system's point only centres the sampling, so near it is near enough
            stalled = gain < 0.01
            converged[active[stalled & (outside < 0.1)]] = True
        else:
            stalled = gain <= (1e-5 if careful else 0.0)
            converged[active[stalled & careful & (outside < _ON_SURFACE)]] = True
        if stalled.any():
            active, margins = active[~stalled], margins.take(np.flatnonzero(~stalled))
        if not len(active):
            break
    return DesignPoints(point, converged)
