"""What the engine is asked, and its standard normal space."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, groups
from .curves import Curves
from .distributions import ABSENT, FIXED, Marginal, Variable

Values = Mapping[str, Array]
#: Gives the critical water level of each part of a parallel system. A quantity that is absent has no key.
Model = Callable[[Values], Sequence[Array]]


@dataclass(frozen=True)
class Problem:
    """Per row: the dike fails when the yearly highest level exceeds all of the model's critical levels."""

    model: Model
    variables: Mapping[str, Variable | Curves]
    load: Curves
    #: (leader, follower) -> correlation of their normal scores. A variable follows at most one other.
    correlations: Mapping[tuple[str, str], Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.load.index)

    def spaces(self, size: int) -> Iterator[tuple[Array, Space]]:
        """Chunks of rows that have the same random variables, so that no row is affected by its neighbours."""
        kinds = {
            name: variable.kind if isinstance(variable, Variable) else np.where(variable.known, FIXED + 1, ABSENT)
            for name, variable in self.variables.items()
        }
        for rows in alike(np.stack(list(kinds.values()), axis=1)):
            for chunk in np.array_split(rows, -(-len(rows) // size)):
                yield chunk, self._space(chunk, {name: kind[chunk[0]] for name, kind in kinds.items()})

    def _space(self, rows: Array, kinds: Mapping[str, int]) -> Space:
        fixed: dict[str, Array] = {}
        random: dict[str, Marginal | Curves] = {}
        for name, variable in self.variables.items():
            if kinds[name] == ABSENT:
                continue
            if isinstance(variable, Curves):
                random[name] = variable.take(rows)
            elif kinds[name] == FIXED:
                fixed[name] = variable.mean[rows]
            else:
                random[name] = variable.take(rows).marginal()
        pairs = {pair: rho[rows] for pair, rho in self.correlations.items() if set(pair) <= set(random)}
        return Space(self.model, fixed, random, pairs, self.load.take(rows))


def alike(signature: Array) -> list[Array]:
    """Row numbers per distinct row of a matrix of small integers."""
    compact = np.ascontiguousarray(signature, dtype=np.int8)
    if len(compact) and np.all(compact == compact[0]):
        return [np.arange(len(compact))]
    return list(groups(row.tobytes() for row in compact).values())


@dataclass(frozen=True)
class Space:
    """Points are arrays (variable, ..., row) of independent standard normal scores."""

    model: Model
    fixed: Mapping[str, Array]
    random: Mapping[str, Marginal | Curves]
    correlations: Mapping[tuple[str, str], Array]
    load: Curves

    def __len__(self) -> int:
        return len(self.load.index)

    def take(self, rows: Array) -> Space:
        return Space(
            self.model,
            {name: values[rows] for name, values in self.fixed.items()},
            {name: marginal.take(rows) for name, marginal in self.random.items()},
            {pair: rho[rows] for pair, rho in self.correlations.items()},
            self.load.take(rows),
        )

    def values(self, u: Array) -> dict[str, Array]:
        scores = dict(zip(self.random, u))
        for (leader, follower), correlation in self.correlations.items():
            if correlation.any():
                rho = correlation.astype(u.dtype)
                scores[follower] = rho * scores[leader] + np.sqrt(1 - rho**2) * scores[follower]
        fixed = {name: values.astype(u.dtype, copy=False) for name, values in self.fixed.items()}
        return {**fixed, **{name: marginal.at(scores[name]) for name, marginal in self.random.items()}}

    def critical(self, u: Array) -> Array:
        """Critical levels (part, ..., row). A last score in `u`, the water level's, is ignored."""
        return self._levels(self.values(u), u.shape[1:])

    def critical_around(self, u: Array, delta: float) -> Array:
        """Critical levels (part, point, row): at `u`, and then with each score in turn raised by `delta`."""
        count = len(u)
        if any(rho.any() for rho in self.correlations.values()):
            return self.critical(u[:, None] + delta * np.eye(count, count + 1, 1)[:, :, None])
        values = self.values(u[:, None] + np.array([[0.0], [delta]]))
        for name, is_raised in zip(self.random, np.eye(count, count + 1, 1, dtype=int)):
            values[name] = values[name].take(is_raised, axis=0)
        return self._levels(values, (count + 1, u.shape[-1]))

    def _levels(self, values: Values, shape: tuple[int, ...]) -> Array:
        with np.errstate(all="ignore"):
            levels = self.model(values)
        found = np.empty((len(levels), *shape), np.result_type(*levels))
        for part, level in enumerate(levels):
            found[part] = level
        return found
