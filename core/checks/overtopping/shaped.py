"""The probability of overtopping on a slope with berms, bends or a revetment, by integration over the loads.

On such a slope the water level that fails is no smooth function of the waves: a little more wave height can make the
slope under a berm fail first, a metre lower. A design point cannot describe that. But how the waves meet the slope
depends on the water level and the wave height alone. So it is found on a lattice of the two, the chance that the
other variables make the dike fail is computed at each node, and that is summed with the probability of the loads.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from ...arrays import Array
from ...mechanisms.runup import NO_WAVES
from ...normal import reliability
from ...progress import Progress
from ...reliability.curves import Curves
from ...reliability.distributions import Variable
from ...reliability.problem import Values
from .waves import Faces, needed_freeboards, rows_of

#: Normal scores of the nodes: of the wave height, and of the part of the water level that does not follow it.
_RARE = [8.0, 9.0, 10.0, 12.0, 15.0, 20.0, 28.0, 37.0]
_LEVEL_SCORES = np.concatenate([[-6.0, -4.0, -3.0], np.arange(-2.0, 7.1, 0.25), _RARE])
_WAVE_SCORES = np.concatenate([[-7.0, -6.0, -5.0], np.arange(-4.0, 7.1, 0.5), _RARE])
#: The probability is summed over this many cells between two nodes, with one load and with two.
_CELLS = {1: 16, 2: 4}
_NODES_AT_ONCE = 16384
_COEFFICIENTS = ("model_breaking", "model_surging")
_LEAST_SPREAD = 1e-3  # m of freeboard


def integrated_beta(
    faces: Faces,
    rows: Array,
    v: Values,
    variables: Mapping[str, Variable],
    loads: tuple[Curves, Curves],
    correlation: Array,
    progress: Progress,
) -> Array:
    """The yearly reliability of `rows`, which all other arguments describe.

    `loads` are the curves of the water level and of the waves. Waves without a curve have their height in `v`.
    """
    pf, (levels, waves) = np.zeros(len(rows)), loads
    has_own_part = waves.known & (correlation < 1)
    for part, wave_scores in enumerate((np.zeros(1), _WAVE_SCORES)):
        chosen = np.flatnonzero(has_own_part == bool(part))
        at_once = _NODES_AT_ONCE // (len(wave_scores) * len(_LEVEL_SCORES))
        for chunk in progress.part(part / 2, (part + 1) / 2).chunks(len(chosen), at_once):
            some = chosen[chunk]
            wave_score, level_score = _scores(correlation[some], bool(part))
            height = waves.take(some).at(wave_score)
            height = np.where(waves.known[some], np.maximum(height, NO_WAVES), v["wave_height"][some])
            level = levels.take(some).at(level_score)
            owner = np.broadcast_to(some, height.shape).ravel()
            nodes = rows_of(v, owner) | {"level": level.ravel(), "wave_height": height.ravel()}
            found = _at_nodes(faces, rows[owner], nodes, {name: own.take(owner) for name, own in variables.items()})
            pf[some] = _summed(found.reshape(-1, *height.shape), wave_scores)
    return reliability(np.minimum(pf, 1.0))


def _scores(correlation: Array, has_own_part: bool) -> tuple[Array, Array]:
    """Of the wave height and of the water level, each as (wave node, level node, row)."""
    rising = _LEVEL_SCORES[None, :, None] + np.zeros(len(correlation))
    if not has_own_part:
        return rising, rising
    wave = _WAVE_SCORES[:, None, None] + np.zeros_like(rising)
    return wave, np.clip(correlation * wave + np.sqrt(1 - correlation**2) * rising, -_RARE[-1], _RARE[-1])


def _at_nodes(faces: Faces, rows: Array, v: dict[str, Array], variables: Mapping[str, Variable]) -> Array:
    """Given the loads: the spare freeboard by each of the two formulas, the spread of each, and their correlation.

    A formula's own coefficient acts as a lognormal factor on the freeboard that it needs. The crest, the roughness and
    the tolerable discharge, which both share, act as a normal term.
    """
    v = v | {name: own.at(np.zeros(len(rows))) for name, own in variables.items()}
    v |= faces.met(rows, v)
    freeboard, needed = v["crest_level"] - v["level"], np.array(needed_freeboards(v))
    own_spread, of_needed, of_crest = np.zeros((3, *needed.shape))
    for name, variable in variables.items():
        low, high = (v | {name: variable.at(np.full(len(rows), score))} for score in (-1.0, 1.0))
        if np.array_equal(low[name], high[name]):
            continue
        at_low, at_high = np.array(needed_freeboards(low)), np.array(needed_freeboards(high))
        if name in _COEFFICIENTS:
            own_spread = np.hypot(own_spread, np.log((at_low + 1e-9) / (at_high + 1e-9)) / 2)
        else:
            of_needed = np.hypot(of_needed, (at_high - at_low) / 2)
            of_crest = np.hypot(of_crest, (high["crest_level"] - low["crest_level"]) / 2)
    between = _logarithmic_mean(freeboard, needed)
    own_variance = (own_spread * between) ** 2 + _LEAST_SPREAD**2
    # On the way to failure the coefficient, for its share of that way, also multiplies the spread of what is needed.
    own_share = own_variance / (own_variance + of_needed**2 + of_crest**2)
    growth = np.clip(between / np.maximum(needed, 1e-6), 0.5, 2.0) ** own_share
    shared_variance = (growth * of_needed) ** 2 + of_crest**2
    variance = own_variance + shared_variance
    return np.vstack([freeboard - needed, np.sqrt(variance), np.sqrt(np.prod(shared_variance / variance, axis=0))])


def _logarithmic_mean(one: Array, other: Array) -> Array:
    """Their difference over that of their logarithms. It turns the spread of a factor into one in metres."""
    one, other = np.maximum(one, 1e-6), np.maximum(other, 1e-6)
    apart = np.log(one / other)
    return np.divide(one - other, apart, out=other.copy(), where=np.abs(apart) > 1e-6)


def _summed(nodes: Array, wave_scores: Array) -> Array:
    """`nodes` is (quantity of `_at_nodes`, wave score, level score, row)."""
    loads, wave_chance = 1 + (len(wave_scores) > 1), np.ones(1)
    if loads == 2:
        nodes, wave_chance = _in_cells(nodes, 1, wave_scores, _CELLS[loads])
    cells, level_chance = _in_cells(nodes, 2, _LEVEL_SCORES, _CELLS[loads])
    (first, second), alike = cells[:2] / cells[2:4], cells[4]
    # Both formulas have to fail: a product if they are independent, and the rarer one if they share all their spread.
    both = ndtr(-np.maximum(first, second)) * ndtr(-np.minimum(first, second)) ** (1 - alike)
    on_the_way_up = np.maximum.accumulate(both, axis=1)
    return np.einsum("wlr,w,l->r", on_the_way_up, wave_chance, level_chance)


def _in_cells(nodes: Array, axis: int, scores: Array, count: int) -> tuple[Array, Array]:
    """The values in the middle of `count` cells between each two nodes, and the probability of each cell."""
    middle = (np.arange(count * (len(scores) - 1)) + 0.5) / count
    before, share = middle.astype(int), (middle % 1).reshape(-1, *[1] * (nodes.ndim - axis - 1))
    values = np.take(nodes, before, axis) * (1 - share) + np.take(nodes, before + 1, axis) * share
    borders = np.interp(middle[1:] - 0.5 / count, np.arange(len(scores)), scores)
    return values, -np.diff(np.concatenate([[1.0], ndtr(-borders), [0.0]]))
