"""The cheapest design that meets a target, for many sections at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array

#: From sections, kinds and steps to whether each of those designs meets its section's target.
Meets = Callable[[Array, Array, Array], Array]


def cheapest(cost: Array, meets: Meets, bound: Array | float = np.inf) -> tuple[Array, Array]:
    """Per section the kind and the step, or -1 where none under `bound` will do.

    `cost` is (section, kind, step), infinite where there is no such design. Within a kind each step is dearer and
    safer than the one before, so it is bisected; its strongest step that could still win is tried first.
    """
    best = np.broadcast_to(bound, len(cost)).astype(float)
    kind, step = np.full((2, len(cost)), -1)
    steps, proven = np.arange(cost.shape[2]), np.zeros(cost.shape[:2], dtype=bool)
    failed = np.full(cost.shape[:2], -1)
    while True:
        open_ = (cost < best[:, None, None]) & (steps > failed[..., None])
        sections, kinds = np.nonzero(open_.any(axis=2))
        if not len(sections):
            return kind, step
        low, high = open_[sections, kinds].argmax(axis=1), steps[-1] - open_[sections, kinds, ::-1].argmax(axis=1)
        tried = np.where(proven[sections, kinds], (low + high) // 2, high)
        met = meets(sections, kinds, tried)
        failed[sections[~met], kinds[~met]], proven[sections[met], kinds[met]] = tried[~met], True
        for design in zip(sections[met], kinds[met], tried[met]):
            if cost[design] < best[design[0]]:
                best[design[0]], kind[design[0]], step[design[0]] = cost[design], *design[1:]
