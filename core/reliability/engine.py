"""The probability that all parts of a parallel system fail together: FORM finds where, sampling finds how much."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..normal import BETA_LIMIT
from ..parallel import ahead, cores
from ..progress import SILENT, Progress
from . import form
from .problem import Problem, Space
from .sampling import importance

LOAD = "water_level"
#: Per try: points per centre, width of the density, and whether the mean of its failures joins the next try's centres.
_STAGES = ((256, 1.0, False), (1024, 1.0, True), (8192, 1.0, True), (32768, 1.2, False))
_WANTED_ERROR = 0.012
_LARGEST_ERROR = 0.05
#: Beyond this the probability is under 1e-30 and FORM's value stands.
_SAMPLED_UP_TO = 11.5
_NEAR_CERTAIN = -2.0
_EXTRA_DESIGN_POINTS = 2
#: A design point whose squared distance exceeds the first one's by this adds under 0.3 % to the probability.
_MATTERS = 12.0
#: Fewer rows than this are not worth a thread of their own.
_SMALLEST_SHARE = 1024


@dataclass(frozen=True)
class Estimate:
    """Per row. `beta` is NaN where no trustworthy estimate was reached, and so is a part's where FORM failed."""

    beta: Array
    error: Array
    parts: Array  # (row, part): FORM's beta of each part alone
    influence: dict[str, Array]  # alpha squared; NaN for a variable that is not random in that row
    design_point: dict[str, Array]


def estimate(
    problem: Problem,
    seed: int = 0,
    progress: Progress = SILENT,
    threads: int | None = None,
    chunk: int = 4096,
    near: Array | float = np.nan,
) -> Estimate:
    """A row's result depends on its own data and the seed alone.

    With `near`, a row is sampled only until it is plain on which side of that beta it lies.
    """
    count = len(problem)
    limits = np.broadcast_to(near, count)
    names = [*problem.variables, LOAD]
    beta, error, parts = np.full(count, np.nan), np.full(count, np.nan), np.empty((count, 0))
    influence = {name: np.full(count, np.nan) for name in names}
    design_point = {name: np.full(count, np.nan) for name in names}
    threads = threads or cores()
    finished = 0
    spaces = problem.spaces(min(chunk, max(_SMALLEST_SHARE, -(-count // threads))))

    def solve(item: tuple[Array, Space]) -> Estimate:
        return _solve(item[1], seed, limits[item[0]])

    in_turn = ((item, solve(item)) for item in spaces)
    for (rows, _), some in in_turn if count <= _SMALLEST_SHARE else ahead(solve, spaces, threads):
        if not parts.size:
            parts = np.full((count, some.parts.shape[1]), np.nan)
        beta[rows], error[rows], parts[rows] = some.beta, some.error, some.parts
        for name in some.influence:
            influence[name][rows], design_point[name][rows] = some.influence[name], some.design_point[name]
        finished += len(rows)
        progress.reach(finished / count)
    return Estimate(beta, error, parts, influence, design_point)


def _solve(space: Space, seed: int, near: Array) -> Estimate:
    count = len(space)
    parts, points, converged = _each_part(space)
    leading = np.argmax(parts, axis=0)
    columns = np.arange(count)
    point = points[:, leading, columns]
    joint = _joint(space, point, parts[leading, columns], converged[leading, columns])
    centres, used = _further_points(space, joint)
    nearest = np.argmin(np.where(used, np.linalg.norm(centres, axis=1), np.inf), axis=0)
    safe_origin = parts[leading, columns] > 0
    point = np.where(safe_origin, centres[nearest, :, columns].T, point)
    distance = np.minimum(np.linalg.norm(point, axis=0), BETA_LIMIT)
    beta, error = np.where(safe_origin, distance, -distance), np.zeros(count)
    if space.random:
        exact = (distance > _SAMPLED_UP_TO) & joint.converged
        for number in np.unique(used.sum(axis=0)):
            rows = np.flatnonzero((used.sum(axis=0) == number) & ~exact)
            if len(rows):
                middles = centres[:number, :-1, rows]
                beta[rows], error[rows] = _sample(space.take(rows), middles, joint.converged[rows], seed, near[rows])
        # Sampling cannot tell a probability from 1. The system stands if any one part does, which FORM can.
        certain = converged.all(axis=0) & (parts.max(axis=0) < _NEAR_CERTAIN)
        beta = np.where(certain, ndtri(np.clip(ndtr(parts).sum(axis=0), 1e-300, 0.5)), beta)
    else:
        beta = _level_score(space, space.critical(point).max(axis=0))
    squares = point**2
    shares = np.where(distance > 0, squares, 1.0) / np.where(distance > 0, squares.sum(axis=0), len(point))
    values = {**space.values(point), LOAD: space.load.at(point[-1])}
    names = [*space.random, LOAD]
    parts = np.where(converged, parts, np.nan).T
    return Estimate(beta, error, parts, dict(zip(names, shares)), {name: values[name] for name in names})


def _level_score(space: Space, level: Array) -> Array:
    """The standard normal score at which the water reaches a level."""
    return np.clip(-ndtri(space.load.exceedance(level)), -BETA_LIMIT, BETA_LIMIT)


def _each_part(space: Space) -> tuple[Array, Array, Array]:
    """Signed betas (part, row), design points (variable, part, row) and convergence of each part alone."""
    count, dimensions = len(space), len(space.random) + 1
    at_origin = form.Margins(space).at(np.zeros((dimensions, count)))
    parts = len(at_origin)
    sign = np.where(at_origin > 0, 1.0, -1.0).ravel()
    margins = form.Margins(space.take(np.tile(np.arange(count), parts)), np.repeat(np.arange(parts), count), sign)
    found = form.search(margins, np.zeros((dimensions, parts * count)))
    betas = sign * np.minimum(found.distance, BETA_LIMIT)
    return betas.reshape(parts, -1), found.point.reshape(dimensions, parts, -1), found.converged.reshape(parts, -1)


def _joint(space: Space, leading_point: Array, leading_beta: Array, leading_converged: Array) -> form.DesignPoints:
    """The strongest part's design point serves the system too, if the other parts fail there."""
    point, converged = np.where(leading_beta > 0, leading_point, 0.0), leading_converged.copy()
    margins = form.Margins(space)
    ranked = np.sort(margins.at(point), axis=0)
    others_hold = ranked[-2] > -1e-3 if len(ranked) > 1 else np.zeros(len(space), dtype=bool)
    unsettled = others_hold | (ranked[-1] > 0.01) | ~converged
    rows = np.flatnonzero(unsettled & (leading_beta > 0) & (leading_beta < BETA_LIMIT))
    if len(rows):
        found = form.search(margins.take(rows), point[:, rows])
        point[:, rows], converged[rows] = found.point, found.converged
    return form.DesignPoints(point, converged)


def _further_points(space: Space, first: form.DesignPoints) -> tuple[Array, Array]:
    """Design points (point, variable, row), and which are in use: the first, and others that carry probability.

    Probes along every axis, and opposite the first point, look for failure on the near side of the known points'
    tangent planes.
    """
    dimensions, count = first.point.shape
    centres = np.zeros((1 + _EXTRA_DESIGN_POINTS, dimensions, count))
    used = np.zeros((len(centres), count), dtype=bool)
    centres[0], used[0] = first.point, True
    distance = first.distance
    if dimensions == 1:
        return centres, used
    axes = np.eye(dimensions - 1)[:, :, None] + np.zeros(count)
    opposite = -first.point[:-1] / np.maximum(np.linalg.norm(first.point[:-1], axis=0), 1e-9)
    directions, radius = np.hstack([axes, -axes, opposite[:, None]]), np.minimum(distance, 8.0)
    probes = np.hstack([0.6 * radius * directions, np.sqrt(radius**2 + _MATTERS) * directions])
    scores = _level_score(space, space.critical(probes).max(axis=0))
    probes = np.concatenate([probes, np.maximum(scores, 0.0)[None]])
    squares = np.where(distance > 1, np.nan_to_num(np.sum(probes**2, axis=0), nan=np.inf), np.inf)
    for _ in range(_EXTRA_DESIGN_POINTS):
        for centre, in_use in zip(centres, used):
            radius = np.linalg.norm(centre, axis=0)
            squares[in_use & (np.einsum("vpn,vn->pn", probes, centre) > radius * (radius - 1.0))] = np.inf
        best = np.argmin(squares, axis=0)
        rows = np.flatnonzero(squares[best, np.arange(count)] < 1.5 * distance**2 + _MATTERS)
        if not len(rows):
            break
        squares[best[rows], rows] = np.inf
        found = form.search(form.Margins(space.take(rows)), probes[:, best[rows], rows])
        apart = np.where(used[:, rows], np.linalg.norm(centres[:, :, rows] - found.point, axis=1), np.inf).min(axis=0)
        new = (apart > 1.0) & (found.distance**2 < distance[rows] ** 2 + _MATTERS)
        slot = used[:, rows[new]].sum(axis=0)
        centres[slot, :, rows[new]], used[slot, rows[new]] = found.point[:, new].T, True
    return centres, used


def _sample(space: Space, centres: Array, located: Array, seed: int, near: Array) -> tuple[Array, Array]:
    """Beta and its error. A row that falls short, or whose design point was not found, is sampled again."""
    beta, error = np.full(len(space), np.nan), np.full(len(space), np.inf)
    rows, plain = np.arange(len(space)), np.zeros(len(space), dtype=bool)
    for count, width, adapt in _STAGES:
        sampled = importance(space.take(rows), centres, count, seed, width, adapt)
        beta[rows], error[rows] = sampled.beta, sampled.beta_error
        plain[rows] = (np.abs(beta[rows] - near[rows]) > 0.1 + 5 * error[rows]) & (located[rows] | adapt)
        again = (~(error[rows] <= _WANTED_ERROR) | ~located[rows]) & ~plain[rows]
        if adapt:
            centres = np.concatenate([centres, np.where(np.isfinite(sampled.centre), sampled.centre, centres[0])[None]])
        rows, centres = rows[again], centres[:, :, again]
        if not len(rows):
            break
    return np.where(plain | (error <= np.where(located, _LARGEST_ERROR, _WANTED_ERROR)), beta, np.nan), error
