"""The effect of a failure at every point of every pipe, with the scenarios summed."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, first_known, groups, joined, lowest_per_group
from ..progress import Progress
from .craters import Craters
from .effects import MECHANISMS, Dike, Effect, Effects
from .pipes import DEEPEST, SHALLOWEST, Pipes
from .walk import IN_REACH, Points

#: A pipe fails at this share of the required probability, summed over the worst stretch of this length [m].
LIMIT, WINDOW = 0.01, 100.0
#: Beyond each of these offsets, failure points this near each other share one calculation [m].
_SHARED = ((60.0, 0.5), (IN_REACH + 30, 5.0))
#: The cover on a 3D line is rounded up to a multiple of this, so that points share calculations too [m].
_COVER_STEP = 0.2


@dataclass(frozen=True)
class Damage:
    effects: Effects  # per failure point
    added: Array  # per row of the table: what the pipes add to its probability, over its stretch
    #: Per mechanism and point: whether this is the stretch in which its failure does most harm.
    counts: dict[str, Array] = field(default_factory=dict)

    def terms(self, dike: Dike, rows: Array, frequency: Array) -> dict[str, Array]:
        """Per mechanism, what each point adds to the ratio. It lies in one of `rows`, and fails this often a year."""
        return {
            name: np.nan_to_num(frequency * self.effects.known(name) * counts / required(dike, name)[rows])
            for name, counts in self.counts.items()
        }


def required(dike: Dike, name: str) -> Array:
    """Per row. The loss of crest is held against the requirement for stability."""
    return dike.site.requirement.required(dike.site.settings.budgets["stability" if name == "crest" else name])


def worst_window(chainage: Array, terms: Array) -> tuple[float, int]:
    """The largest sum over 100 m of dike, and the point that adds most to it."""
    order = np.argsort(chainage, kind="stable")
    chainage, total = chainage[order], np.append(0.0, np.cumsum(terms[order]))
    ends = np.searchsorted(chainage, chainage + WINDOW - 1e-6)
    first = int(np.argmax(total[ends] - total[:-1]))
    window = order[first : ends[first]]
    return float(terms[window].sum()), int(window[np.argmax(terms[window])])


def by_label(labels: Array) -> list[Array]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def covers(pipes: Pipes, points: Points, ground: Array) -> tuple[Array, Array]:
    """The cover at each point, and whether it is from the line's own heights.

    A line that lies at the ground or above it was draped, or has another datum. A deeper `depth` counts before it,
    unless that is the depth of a drilling, whose ends come up.
    """
    given, diameter = pipes.reader.numbers("depth")[points.pipe], np.nan_to_num(pipes.diameter[points.pipe]) / 1000
    own = np.ceil((ground - points.level - diameter / 2) / _COVER_STEP - 1e-6) * _COVER_STEP
    is_own = (own >= SHALLOWEST) & ~((given > own) & (given <= DEEPEST))
    return np.where(is_own, own, pipes.cover[points.pipe]), is_own


def damage(
    dike: Dike,
    identity: Array,
    pipes: Pipes,
    points: Points,
    progress: Progress,
    sizes: Array | None = None,
    proven: Array | bool = True,
) -> Damage:
    """`identity` is each row's cross-section. `sizes` are per point, and only the `proven` ones add to the dike."""
    sizes = pipes.sizes()[points.pipe] if sizes is None else sizes
    sized, offset = np.flatnonzero(np.isfinite(sizes[:, 0] + sizes[:, 1])), points.offset
    offset = np.where(np.abs(offset) > _SHARED[0][0], np.round(offset / _SHARED[0][1] + 1e-6) * _SHARED[0][1], offset)
    offset = np.where(offset > _SHARED[1][0], np.floor(offset / _SHARED[1][1]) * _SHARED[1][1], offset)
    distinct, inverse = np.unique(np.column_stack([points.section, offset, sizes])[sized], axis=0, return_inverse=True)
    case = np.full(len(points), -1)
    case[sized] = inverse.ravel()
    scenarios = groups(identity.tolist())
    members = [scenarios[section] for section in distinct[:, 0].astype(int).tolist()]
    rows = np.concatenate([np.zeros(0, dtype=int), *members])
    owner = np.repeat(np.arange(len(distinct)), [len(some) for some in members]).astype(int)
    _, offset, radius, depth, axis, blast, leaks = distinct[owner].T
    found = dike.effects(Craters(rows, offset, radius, depth, axis, blast, leaks > 0), progress)

    reader = dike.site.reader
    weight = first_known(reader.numbers("scenario_weight"), 1.0)
    weight = (weight / np.bincount(identity, weight)[identity])[rows]
    summed = {}
    for name, effect in found.of.items():
        cause = effect.cause[lowest_per_group(owner, -np.nan_to_num(weight * effect.pf))]
        summed[name] = Effect(joined(np.bincount(owner, weight * effect.pf, len(distinct)), case), joined(cause, case))
    crest_left, cover_left = (
        joined(left[lowest_per_group(owner, left)], case) for left in (found.crest_left, found.cover_left)
    )
    effects = Effects(summed, crest_left, cover_left)
    counts = {name: _worst_of_each_failure(points, effects.known(name)) for name in summed}

    added, frequency = np.zeros(len(identity)), (pipes.rate[points.pipe] * points.length * proven)[sized]
    rises = {
        name: np.maximum(found.known(name) - np.nan_to_num(reader.numbers(f"pf_{name}"))[rows], 0)
        for name in MECHANISMS
    }
    together = np.maximum(sum(rises.values()), 1.0)  # a dike fails only once
    for name, rise in rises.items():
        per_case = np.bincount(case[sized], frequency * counts[name][sized], len(distinct))
        added += np.bincount(rows, per_case[owner] * rise / together, len(identity))
    return Damage(effects, np.where(dike.site.has_profile, np.minimum(added, 1.0), np.nan), counts)


def _worst_of_each_failure(points: Points, pf: Array) -> Array:
    """Where the stretches are alike, the one that the pipe lies in."""
    worst = np.zeros(len(points), dtype=bool)
    worst[
        lowest_per_group(points.failure, -pf * np.where(points.on_the_pipe, 1.001, 1.0), ~points.on_the_pipe * 1.0)
    ] = True
    return worst
