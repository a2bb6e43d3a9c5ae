"""Cover and aquifer from soil layers, by the rule of Riskeer, for many places at once.

The aquifer is an unbroken run of aquifer layers. Its k is the mean by thickness, and its d70 that of its top. The cover
is what lies between it and the ground, and has the mean weight. Where the layers' spreads differ, Riskeer gives no
value; here the widest counts.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known, groups, objects, repeated
from ...columns.reader import Reader
from ...columns.vocabulary import INPUTS
from ...mechanisms.piping import WATER_WEIGHT
from ...reliability.distributions import Variable
from ...table import Table
from .filling import IN_A_LAYER
from .logs import Layer, with_spreads

#: What the layers give, beside the top of the sand.
DERIVED = ("cover_weight", "aquifer_thickness", "aquifer_k", "d70")
#: The first layer reaches up to any ground, and one without a bottom down to the second level [m].
_SKY, _ABYSS = 1e4, -1e5
#: Less soil than this between two sands, the spread of a cover's thickness, may not part them [m].
_LENS = 0.5
_SLIVER = 1e-6  # m
_EMPTY = {"mean": np.nan, "sd": 0.0, "cov": 0.0, "shift": 0.0, "family": 0}


@dataclass(frozen=True)
class Span:
    """Per log and layer: the top and bottom of the sand that the layer is part of. NaN for other layers."""

    top: Array
    bottom: Array


@dataclass(frozen=True)
class Strata:
    """The arrays have a row per distinct log and a column per layer; short logs end in layers of no thickness."""

    #: Per text that was read, its row in the arrays; -1 where it marks no aquifers.
    log: Array
    top: Array
    bottom: Array
    is_aquifer: Array
    top_sd: Array
    quantities: dict[str, Variable]

    @classmethod
    def read(cls, texts: Array) -> Strata:
        """From cells of `soil_layers`. Raises ValueError for one that is not whole."""
        log = np.full(len(texts), -1)
        logs: list[list[Layer]] = []
        for text, rows in groups(texts).items():
            if text is not None and '"is_aquifer"' in text:
                log[rows] = len(logs)
                logs.append(json.loads(text))
        counts = np.array([len(layers) for layers in logs], dtype=int)
        places, shape = repeated(counts), (len(logs), counts.max(initial=1))
        layers = [layer for own in logs for layer in own]

        def laid(values: object, empty: float) -> Array:
            grid = np.full(shape, empty)
            grid[places] = values
            return grid

        top = laid([layer["top_level"] for layer in layers], _ABYSS)
        bottom = np.column_stack([top[:, 1:], np.full(len(logs), _ABYSS)])
        bottom[np.arange(len(logs)), counts - 1] = [own[-1].get("bottom_level", _ABYSS) for own in logs]
        top[:, 0] = _SKY
        quantities = {
            name: replace(flat, **{part: laid(getattr(flat, part), empty) for part, empty in _EMPTY.items()})
            for name, flat in _variables(layers).items()
        }
        is_aquifer = laid([bool(layer.get("is_aquifer")) for layer in layers], False)
        top_sd = laid([layer.get("top_level_sd", 0.0) for layer in layers], 0.0)
        return cls(log, top, bottom, is_aquifer, top_sd, quantities)

    @cached_property
    def runs(self) -> Span:
        return self._span(_SLIVER)

    @cached_property
    def joined_runs(self) -> Span:
        """Sands with only a lens between them, as one."""
        return self._span(_LENS)

    @cached_property
    def ceiling(self) -> Array:
        """Per layer, the bottom of the nearest aquifer layer above it."""
        ends = np.where(self.is_aquifer, self.bottom, np.inf)
        return np.column_stack([np.full(len(ends), np.inf), np.minimum.accumulate(ends, axis=1)[:, :-1]])

    def _span(self, gap: float) -> Span:
        begins = self.is_aquifer & (self.ceiling - self.top >= gap)
        top = np.minimum.accumulate(np.where(begins, self.top, np.inf), axis=1)
        bottom = np.full(top.shape, np.nan)
        for layer in range(top.shape[1]):
            together = self.is_aquifer & (top == top[:, [layer]])
            bottom[:, layer] = np.where(together, self.bottom, np.inf).min(axis=1)
        return Span(*(np.where(self.is_aquifer, levels, np.nan) for levels in (top, bottom)))

    def first_sand(self, logs: Array, level: Array) -> tuple[Array, Array]:
        """Top and bottom of the first run that reaches under this level; NaN where there is none."""
        reaches = self.is_aquifer[logs] & (self.bottom[logs] < level[:, None])
        layer, found = reaches.argmax(axis=1), np.where(reaches.any(axis=1), 0.0, np.nan)
        return self.runs.top[logs, layer] + found, self.runs.bottom[logs, layer] + found

    def layer_at(self, logs: Array, level: Array) -> Array:
        """The one just under this level."""
        return np.sum(self.top[logs] >= level[:, None], axis=1).clip(1) - 1

    def derived(self, logs: Array, ground: Array, top: Array, bottom: Array) -> Derived:
        """For the sand between `top` and `bottom`, with the exit at `ground`."""
        sand = np.where(self.is_aquifer[logs], self._overlap(logs, top, bottom), 0.0)
        cover = self._overlap(logs, ground, top)
        under_the_exit = (sand > 0) & (self.bottom[logs] < ground[:, None])
        grains = (under_the_exit & (np.cumsum(under_the_exit, axis=1) == 1)).astype(float)
        thickness = np.where(bottom > _ABYSS, np.maximum(top - bottom, INPUTS["aquifer_thickness"].low), np.nan)
        variables, unequal = {}, {}
        for name, shares in (("cover_weight", cover), ("aquifer_k", sand), ("d70", grains)):
            variables[name], unequal[name] = _mixed(self._known[name].take(logs), shares, name != "cover_weight")
        return Derived(variables, thickness, np.sum(grains * self.top_sd[logs], axis=1), unequal)

    def _overlap(self, logs: Array, high: Array, low: Array) -> Array:
        overlap = np.minimum(self.top[logs], high[:, None]) - np.maximum(self.bottom[logs], low[:, None])
        return np.where(overlap > _SLIVER / 2, overlap, 0.0)

    @cached_property
    def _known(self) -> dict[str, Variable]:
        """Soil without a weight, such as a sand within the cover of a deeper one, adds nothing against uplift."""
        weight = self.quantities["cover_weight"]
        shift = np.where(np.isnan(weight.mean), 0.0, weight.shift)
        return self.quantities | {
            "cover_weight": replace(weight, mean=first_known(weight.mean, WATER_WEIGHT), shift=shift)
        }

    def lacks(self, name: str, logs: Array, ground: Array) -> Array:
        """Whether a layer that an exit may need is without this quantity."""
        is_sand = self.is_aquifer[logs]
        if name == "aquifer_thickness":
            return np.any(is_sand & (self.bottom[logs] <= _ABYSS), axis=1)
        over_sand = np.cumsum(is_sand[:, ::-1], axis=1)[:, ::-1] > 0
        covers = ~is_sand & over_sand & ~(self.bottom[logs] >= ground[:, None])
        return np.any(
            (covers if name == "cover_weight" else is_sand) & np.isnan(self.quantities[name].mean[logs]), axis=1
        )


@dataclass(frozen=True)
class Derived:
    variables: dict[str, Variable]
    thickness: Array
    #: Of the level of the sand's top, where the layers give it.
    top_sd: Array
    #: Per quantity, where the layers differ in its spread.
    unequal: dict[str, Array]

    def mean(self, name: str) -> Array:
        return self.thickness if name == "aquifer_thickness" else self.variables[name].mean


def _variables(layers: list[Layer]) -> dict[str, Variable]:
    """Read as the subsoil's own quantities, so that they have the same default spreads."""
    columns = {}
    for quantity, name in IN_A_LAYER.items():
        for header, own in zip(with_spreads(quantity), with_spreads(name)):
            cells = [layer.get(own) for layer in layers]
            columns[header] = objects(cells) if own.endswith("_dist") else np.array(cells, dtype=float)
    reader = Reader(Table("soil layers", columns, np.arange(len(layers))), "data")
    return {name: reader.variable(name, np.ones(len(layers), dtype=bool)) for name in IN_A_LAYER}


def _mixed(layers: Variable, shares: Array, relative: bool) -> tuple[Variable, Array]:
    """The mean by these shares, with the widest spread and the lowest bound; and where the layers differ in those."""
    counts, places = shares > 0, np.arange(len(shares))
    with np.errstate(invalid="ignore"):
        mean = np.where(counts, shares * layers.mean, 0.0).sum(axis=1) / shares.sum(axis=1)
    spreads = np.where(counts, np.nan_to_num(layers.spread / layers.mean if relative else layers.spread), -1.0)
    widest = spreads.argmax(axis=1)
    spread, none = np.maximum(spreads[places, widest], 0.0), np.zeros(len(shares))
    shift = np.where(counts.any(axis=1), np.where(counts, layers.shift, np.inf).min(axis=1), 0.0)
    differs = ~np.isclose(spreads, spread[:, None], rtol=1e-3, atol=0) | (layers.shift != shift[:, None])
    sd, cov = (none, spread) if relative else (spread, none)
    return Variable(mean, sd, cov, shift, layers.family[places, widest], True), np.any(counts & differs, axis=1)
