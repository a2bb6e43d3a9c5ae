"""The reliability of exits, by each row's method."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ...arrays import Array, lowest_per_group, objects, only, spread_out
from ...columns.vocabulary import INPUTS
from ...language import Text
from ...mechanisms.piping import calibrated_beta
from ...messages import general
from ...messages import piping as say
from ...normal import reliability
from ...progress import SILENT, Progress
from ...reliability.curves import Curves
from ...reliability.distributions import Variable
from ...reliability.engine import LOAD, Estimate, estimate
from ...reliability.problem import Model, Problem, Values, alike
from . import models, site
from .exits import Exits
from .site import Site, per_pattern

_CHUNK = 20_000
#: Standard deviations toward the weak side: of most quantities, of the cover, and of what resists erosion.
_WEAKENINGS = ((0.5, 1.2, 1.2), (0.3, 2.0, 0.7), (0.3, 0.5, 2.0))
_OF_THE_COVER = ("cover_thickness", "cover_weight", "heave_gradient")
_OF_EROSION = ("aquifer_k", "d70", "seepage_length", "model_erosion")
#: Where the probability is this small, no engineer cares what it rests on.
_RELEVANT_BETA = 8.0


@dataclass(frozen=True)
class Mechanism:
    name: str
    parts: tuple[str, ...]
    quantities: tuple[str, ...]
    factors: Callable[[Values], Mapping[str, Array]]
    levels: Model


PIPING = Mechanism("piping", ("uplift", "heave", "erosion"), site.PIPING, models.piping_factors, models.piping_levels)
WELLS = Mechanism("wells", ("uplift", "heave"), site.WELLS, models.well_factors, models.well_levels)


def problem(where: Site, mechanism: Mechanism, exits: Exits, load: Curves | None = None) -> Problem:
    variables = where.distributions(exits, mechanism.quantities, probabilistic=True)
    correlation = np.nan_to_num(where.reader.numbers("k_d70_correlation"))[exits.row]
    load = where.loads.curves.take(exits.row) if load is None else load
    return Problem(mechanism.levels, variables, load, {("aquifer_k", "d70"): correlation})


def factors(where: Site, mechanism: Mechanism, exits: Exits) -> dict[str, Array]:
    return per_pattern(mechanism.factors, where.values(exits, mechanism.quantities))


def calibrated(where: Site, mechanism: Mechanism, exits: Exits) -> Array:
    """Betas (exit, part) from the safety factors."""
    found, beta_norm = factors(where, mechanism, exits), reliability(where.requirement.p_norm[exits.row])
    return np.column_stack([calibrated_beta(part, found[part], beta_norm) for part in mechanism.parts])


def betas(where: Site, mechanism: Mechanism, exits: Exits, progress: Progress, near: Array | None = None) -> Array:
    """Per exit; NaN where the estimate did not converge. `near`, per row of the table, is as in `estimate`."""
    result = np.empty(len(exits))
    for chunk in progress.chunks(len(exits), _CHUNK):
        is_random = where.method[exits.row[chunk]] == "probabilistic"
        random, plain = chunk[is_random], chunk[~is_random]
        if len(plain):
            result[plain] = calibrated(where, mechanism, exits.take(plain)).max(axis=1)
        if len(random):
            share = progress.part(chunk[0] / len(exits), (chunk[-1] + 1) / len(exits))
            asked, limit = (
                problem(where, mechanism, exits.take(random)),
                np.nan if near is None else near[exits.row[random]],
            )
            result[random] = estimate(asked, where.settings.seed, share, near=limit).beta
    return result


def likeliest(where: Site, mechanism: Mechanism, exits: Exits, owner: Array, progress: Progress = SILENT) -> Array:
    """Positions of the few exits of each owner that the engine needs to see.

    All exits of a row have one water level, so the one that fails at the lowest level governs. Which one that is
    depends on the soil's values, and so it is sought for several: from the means to beyond any design point.
    """
    is_random = where.method[exits.row] == "probabilistic"
    crowded = np.flatnonzero(is_random & (np.bincount(owner)[owner] > 2)) if len(owner) else owner
    kept = [np.delete(np.arange(len(owner)), crowded)]
    for chunk in (crowded[chunk] for chunk in progress.silent().chunks(len(crowded), _CHUNK)):
        some = exits.take(chunk)
        variables = where.distributions(some, mechanism.quantities, probabilistic=True)
        # Each subsoil has its own spreads, and so its own design point.
        subsoil = some.alike(owner[chunk])
        weakened = {name: _weakened(name, variable) for name, variable in variables.items()}
        for levels in _critical_levels(mechanism, variables, weakened):
            kept.append(chunk[lowest_per_group(subsoil, levels)])
    return np.unique(np.concatenate(kept))


def _weakened(name: str, variable: Variable) -> Array:
    """(weakening, exit), or just the means. The first weakening is none."""
    side = INPUTS[name].side if name in INPUTS else 0
    if not side or not variable.spread.any():
        return variable.mean
    which = 1 if name in _OF_THE_COVER else 2 if name in _OF_EROSION else 0
    return np.vstack([variable.mean, variable.at(side * np.array(_WEAKENINGS)[:, [which]])])


def _critical_levels(mechanism: Mechanism, variables: dict[str, Variable], weakened: Values) -> Array:
    """(weakening, exit): the water level at which all parts have failed."""
    lacking = np.isnan([variable.mean for variable in variables.values()])
    found = np.empty((1 + len(_WEAKENINGS), lacking.shape[1]))
    for rows in alike(lacking.T):
        own = slice(None) if len(rows) == lacking.shape[1] else rows
        present = {name: weakened[name][..., own] for name, lacks in zip(variables, lacking[:, rows[0]]) if not lacks}
        with np.errstate(all="ignore"):
            found[:, own] = reduce(np.maximum, mechanism.levels(present))
    return found


def lowest_beta(
    where: Site, mechanism: Mechanism, exits: Exits, owner: Array, progress: Progress, near: Array | None = None
) -> tuple[Array, Array]:
    """By ascending owner: the position of its worst exit, and that exit's beta.

    One that could not be computed counts as the worst, so that it is not passed over.
    """
    tried = likeliest(where, mechanism, exits, owner, progress)
    beta = betas(where, mechanism, exits.take(tried), progress, near)
    worst = lowest_per_group(owner[tried], beta)
    return tried[worst], beta[worst]


def governing(where: Site, mechanism: Mechanism, exits: Exits, owner: Array, progress: Progress) -> Exits:
    """Each owner's worst exit. Where only one is in question, the engine is not asked."""
    tried = likeliest(where, mechanism, exits, owner, progress)
    exits, owner = exits.take(tried), owner[tried]
    contested = np.flatnonzero(np.bincount(owner)[owner] > 1) if len(owner) else owner
    scores = np.zeros(len(exits))
    scores[contested] = betas(where, mechanism, exits.take(contested), progress)
    return exits.take(lowest_per_group(owner, scores))


def worst_beta(where: Site, exits: Exits, owner: Array, progress: Progress, near: Array | None = None) -> Array:
    """Per owner, numbered from 0: piping at its worst exit, or the wells' result where that is better."""
    beta = lowest_beta(where, PIPING, exits, owner, progress.part(0.0, 0.7), near)[1]
    has_wells = where.has_wells[exits.row] | np.isfinite(exits.well_spacing)
    drained = np.flatnonzero(has_wells & ~np.isin(owner, owner[exits.without_wells]))
    worst, relieved = lowest_beta(where, WELLS, exits.take(drained), owner[drained], progress.part(0.7, 1.0), near)
    owners = owner[drained][worst]
    beta[owners] = np.fmax(beta[owners], np.where(wells_flow(where, exits.take(drained[worst])), relieved, np.nan))
    return beta


def wells_flow(where: Site, exits: Exits) -> Array:
    """Whether the wells give any water at the norm's level. Those that do not, gain nothing."""
    return factors(where, WELLS, exits)["discharge"] > 0 if len(exits) else np.zeros(0, dtype=bool)


@dataclass(frozen=True)
class Outcome:
    """One exit per row, in full."""

    exits: Exits
    beta: Array
    parts: Array
    factors: dict[str, Array]
    #: The columns of the probabilistic method; none when no row uses it.
    explanation: dict[str, Array]


def explain(where: Site, mechanism: Mechanism, exits: Exits, progress: Progress) -> Outcome:
    """Also notes, on the exits' rows, what the probabilistic method has to warn of."""
    parts = calibrated(where, mechanism, exits)
    outcome = Outcome(exits, parts.max(axis=1), parts, factors(where, mechanism, exits), {})
    random = np.flatnonzero(where.method[exits.row] == "probabilistic")
    if not len(random):
        return outcome
    found = estimate(problem(where, mechanism, exits.take(random)), where.settings.seed, progress)
    outcome.beta[random], outcome.parts[random] = found.beta, found.parts
    rows, notes = exits.row[random], where.reader.notes
    notes.add(rows[np.isnan(found.beta)], general.SAMPLING_NOT_CONVERGED)
    for part, beta in zip(mechanism.parts, found.parts.T):
        notes.add(rows[np.isnan(beta)], say.PART_NOT_CONVERGED(part=Text(part)))
    curves, level = where.loads.curves.take(rows), found.design_point[LOAD]
    beyond = curves.extrapolated(level) & (level > curves.table_range[curves.index, 0] + curves.offset)
    beyond &= found.beta < _RELEVANT_BETA
    notes.add(rows[beyond & table_too_short(where)[rows]], say.DESIGN_POINT_BEYOND_TABLE)
    columns = {name: spread_out(values, random, len(exits)) for name, values in explanation(found).items()}
    return replace(outcome, explanation=columns)


def table_too_short(where: Site) -> Array:
    """Whether the floods beyond the water-level table are frequent enough to decide the requirement."""
    curves = where.loads.curves
    beyond = curves.exceedance(np.minimum(curves.table_range[curves.index, 1], 1e4) + curves.offset)
    return ~(beyond <= where.requirement.required(where.settings.budgets["piping"]))


def explanation(found: Estimate) -> dict[str, Array]:
    names = list(found.influence)
    shares, points = (np.column_stack(list(table.values())) for table in (found.influence, found.design_point))
    ranked = [[i for i in np.argsort(-row).tolist() if row[i] >= 0] for row in shares]
    known = np.isfinite(found.beta)

    def texts(values: Array, digits: str) -> Array:
        cells = (
            json.dumps({names[i]: float(f"{row[i]:{digits}}") for i in order}) for row, order in zip(values, ranked)
        )
        return only(known, objects(cells))

    return {
        "beta_error": np.where(known, found.error, np.nan),
        "dominant_variable": only(known, objects(names[order[0]] if order else None for order in ranked)),
        "influence_factors": texts(shares, ".4f"),
        "design_point": texts(points, ".5g"),
    }
