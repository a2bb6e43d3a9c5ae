"""The probability that any of overtopping, armour and stability fails, under one water level and one wave height.

Each mechanism is a fragility on a grid of the two loads, so a design costs a few sums and no sampling of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..checks.overtopping import Crests, critical_height, needed_freeboards
from ..checks.overtopping.waves import PLAIN
from ..reliability.distributions import FIXED
from ..reliability.problem import Values
from ..reliability.sampling import sobol

_LEVEL_EDGES, _WAVE_EDGES = np.linspace(-5, 8, 1041), np.linspace(-5, 8, 261)  # standard normal scores
_SAMPLES = 4096
#: The strengths are drawn this much wider than they are, and weighed back, to fill their tails.
_WIDTH = 1.4


def _middles(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2


@dataclass(frozen=True)
class Joint:
    crests: Crests
    row: int
    levels: Array
    heights: Array
    weights: Array  # (level, height)

    @classmethod
    def of(cls, crests: Crests, row: int) -> Joint:
        rows, u = np.array([row]), _middles(_LEVEL_EDGES)
        levels, mass = crests.site.loads.curves.take(rows).at(u[:, None])[:, 0], -np.diff(ndtr(-_LEVEL_EDGES))[:, None]
        if not crests.waves.known[row]:
            return cls(crests, row, levels, crests.values["wave_height"][rows], mass)
        rho = crests.site.reader.with_default("wave_correlation", np.arange(len(crests.site.method)) == row)[row]
        edges = np.concatenate([[-np.inf], _WAVE_EDGES[1:-1], [np.inf]])
        given = -np.diff(ndtr((rho * u[:, None] - edges) / np.sqrt(max(1 - rho**2, 1e-12))), axis=1)
        return cls(crests, row, levels, crests.waves.take(rows).at(_middles(_WAVE_EDGES)[:, None])[:, 0], mass * given)

    def _sampled(
        self, model: Callable[[Values], Array], fixed: Mapping[str, Array | float], *names: str
    ) -> tuple[Array, Array]:
        """The model's values, rising along the last axis, and the probability of each or a lower one."""
        rows = np.array([self.row])
        values = {name: own[self.row] for name, own in self.crests.values.items()} | dict(fixed)
        random = [name for name in names if self.crests.variables[name].kind[self.row] > FIXED]
        u = _WIDTH * sobol(len(random) + 1, _SAMPLES, self.crests.site.settings.seed)[1:].astype(float)
        values |= {name: self.crests.variables[name].mean[self.row] for name in names}
        values |= {name: self.crests.variables[name].take(rows).marginal().at(own) for name, own in zip(random, u)}
        weights = np.exp(-0.5 * (1 - _WIDTH**-2) * np.sum(u**2, axis=0))
        found = model(values) + np.zeros(_SAMPLES)
        order = np.argsort(found, axis=-1)
        return np.take_along_axis(found, order, axis=-1), np.cumsum(weights[order], axis=-1) / weights.sum()

    def overtopping(self, crests: Array, slope: float) -> Array:
        """(crest, level, height). A designed slope is plain, and all of it as smooth as the row's smoothest part."""
        faces = self.crests.faces
        lining = faces.smoothest[self.row] / faces.roughness[self.row]
        mean = self.crests.variables["crest_level"].mean[self.row]
        spare, below = self._sampled(
            lambda v: v["crest_level"] - mean - np.minimum(*needed_freeboards(v)),
            {**PLAIN, "wave_height": self.heights[:, None], "slope": slope, "lining": lining},
            *("crest_level", "tolerable_discharge", "model_breaking", "model_surging", "roughness"),
        )
        over = self.levels - crests[:, None]
        return np.stack([np.interp(over, x, p, left=0.0, right=1.0) for x, p in zip(spare, below)], axis=-1)

    def armour(self, stones: Array, slope: float) -> Array:
        """(stone, height); none without rock."""
        if not stones.any():
            return np.zeros((len(stones), len(self.heights)))
        mean = self.crests.variables["stone_size"].mean[self.row]
        names = ("stone_size", "stone_density", "water_density", "damage_level", "wave_count", "model_armour")
        height, below = self._sampled(
            lambda v: critical_height(v)[0] / mean, {"slope": slope}, *names, "notional_permeability"
        )
        return np.interp(self.heights / stones[:, None], height, below, left=0.0, right=1.0)

    def probabilities(self, overtopping: Array, armour: Array, stability: Array) -> list[Array]:
        """Of each alone and of any, as (stone, berm), for one crest and slope. `stability` is (berm, level)."""
        standing = self.weights * (1 - overtopping)
        alone = np.sum(self.weights * overtopping)
        either = (armour @ standing.sum(axis=0))[:, None] + stability @ standing.sum(axis=1)
        total = alone + either - armour @ (stability @ standing).T
        parts = (alone, (armour @ self.weights.sum(axis=0))[:, None], stability @ self.weights.sum(axis=1))
        return [*np.broadcast_arrays(*parts, np.minimum(total, 1.0))]
