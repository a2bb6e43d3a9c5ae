"""The effect of a failure at every point of every pipe, with the scenarios summed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, first_known, groups, joined, lowest_per_group
from ..progress import Progress
from .craters import Craters
from .effects import MECHANISMS, Dike, Effect, Effects
from .pipes import Pipes
from .walk import Points

#: Beyond this offset, failure points within half a metre of each other share one calculation [m].
_FAR = 60.0


@dataclass(frozen=True)
class Damage:
    effects: Effects  # per failure point
    added: Array  # per row of the table: what the pipes add to its probability, over its stretch


def damage(dike: Dike, identity: Array, pipes: Pipes, points: Points, progress: Progress) -> Damage:
    """`identity` is each row's cross-section."""
    offset = np.where(np.abs(points.offset) > _FAR, np.round(2 * points.offset + 1e-6) / 2, points.offset)
    kinds, kind = np.unique(np.nan_to_num(pipes.sizes(), nan=-1.0), axis=0, return_inverse=True)
    sized = np.flatnonzero(np.isfinite(pipes.radius[points.pipe]))
    keys = np.column_stack([points.section, offset, kind.ravel()[points.pipe]])[sized]
    distinct, inverse = np.unique(keys, axis=0, return_inverse=True)
    case = np.full(len(points), -1)
    case[sized] = inverse.ravel()
    scenarios = groups(identity.tolist())
    members = [scenarios[section] for section in distinct[:, 0].astype(int).tolist()]
    rows = np.concatenate([np.zeros(0, dtype=int), *members])
    owner = np.repeat(np.arange(len(distinct)), [len(some) for some in members]).astype(int)
    radius, depth, axis, blast, leaks = kinds[distinct[owner, 2].astype(int)].T
    found = dike.effects(Craters(rows, distinct[owner, 1], radius, depth, axis, blast, leaks > 0), progress)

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

    frequency = np.bincount(case[sized], (pipes.rate[points.pipe] * points.length)[sized], len(distinct))[owner]
    known = {name: found.of[name].pf for name in MECHANISMS}
    known["stability"] = first_known(known["stability"], found.of["crest"].pf)
    rise = sum(
        np.nan_to_num(np.maximum(pf - np.nan_to_num(reader.numbers(f"pf_{name}"))[rows], 0))
        for name, pf in known.items()
    )
    added = np.minimum(np.bincount(rows, frequency * np.minimum(rise, 1.0), len(identity)), 1.0)
    return Damage(Effects(summed, crest_left, cover_left), np.where(dike.site.has_profile, added, np.nan))
