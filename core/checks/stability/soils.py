"""The soils of each cross-section: the dike's cover and core, on a cover layer and aquifer or on a table's layers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known, groups, objects
from ...columns.reader import Reader
from ...columns.vocabulary import BODIES, BODY_STRENGTH, STRENGTH
from ...inputs.layers import read_layers, serves_stability
from ...mechanisms.slope.ground import Soils
from ...messages import general
from ...reliability.distributions import FIXED, U_95, Variable

#: Unit weights are taken at their mean: they drive a slide and resist it, so neither side is the safe one.
STRENGTHS = ("cohesion", "friction", "su_ratio", "su_exponent", "pop")
#: A soil under the dike that has a friction angle or an su_ratio of its own takes none of these from beside it.
_KIND_OF_SOIL = ("cohesion", "friction", "su_ratio")
_PARTS = ("mean", "sd", "cov", "shift", "family")
_FIRST_LAYER = 2


@dataclass(frozen=True)
class SoilSet:
    """Soil 0 is the dike's cover and 1 its core. Each variable has one entry per soil."""

    names: tuple[str, ...]
    variables: Mapping[str, Variable]
    layer_tops: Array | None  # of soils 2 and on, when they come from a layer table
    #: The layers that are another soil under the dike. Those soils come last, in this order.
    twinned: tuple[int, ...] = ()

    @property
    def layer(self) -> Array:
        """Per soil, the layer that it is part of."""
        return np.append(np.arange(len(self.names) - len(self.twinned)), self.twinned).astype(int)

    def under_dike(self, layers: Array) -> Array:
        """The soil that each of these layers is there."""
        soil = np.arange(len(self.names))
        soil[list(self.twinned)] = soil[len(soil) - len(self.twinned) :]
        return soil[layers]

    def lacking(self, soil: int) -> str:
        """What this soil needs and does not have."""
        has = {name: np.isfinite(variable.mean[soil]) for name, variable in self.variables.items()}
        needs = {"weight": has["weight"], "friction or su_ratio": has["friction"] or has["su_ratio"]}
        needs["su_exponent"] = has["su_exponent"] or not has["su_ratio"]
        return ", ".join(f"{self.names[soil]}_{name}" for name, met in needs.items() if not met)

    @cached_property
    def uncertain(self) -> bool:
        return any(np.any(self.variables[name].kind > FIXED) for name in STRENGTHS)

    @property
    def certain(self) -> Array:
        """Per soil: none of its strengths has a spread."""
        return ~np.any([self.variables[name].kind > FIXED for name in STRENGTHS], axis=0)

    @cached_property
    def _as_soils(self) -> dict[tuple[bool, bool], Soils]:
        return {}

    def soils(self, characteristic: bool, associated: bool) -> Soils:
        """A soil that is not there may be empty, and gets zeros."""
        if (characteristic, associated) not in self._as_soils:
            self._as_soils[characteristic, associated] = self._soils(characteristic, associated)
        return self._as_soils[characteristic, associated]

    def _soils(self, characteristic: bool, associated: bool) -> Soils:
        at = {
            name: self.variables[name].at(-U_95) if characteristic else self.variables[name].mean for name in STRENGTHS
        }
        weight = np.nan_to_num(self.variables["weight"].mean)
        at |= {name: np.nan_to_num(at[name]) for name in ("cohesion", "su_exponent", "pop")}
        dry = first_known(self.variables["dry_weight"].mean, weight)
        return Soils(weight, dry, associated=np.full(len(weight), associated), **at)


def has_strengths(reader: Reader) -> bool:
    texts = set(reader.text("soil_layers").tolist())
    has_layers = "soil_layers" in reader and (texts == {None} or any(map(serves_stability, texts)))
    return has_layers or "stix_section" in reader or any(column.name in reader for column in BODY_STRENGTH)


def _stacked(variables: list[Variable]) -> Variable:
    mean, sd, cov, shift, family = (np.concatenate([getattr(v, part) for v in variables]) for part in _PARTS)
    return Variable(mean, sd, cov, shift, family, positive=True)


def _with_soils_under_dike(soils: SoilSet, under: Mapping[str, Variable]) -> SoilSet:
    """`under` has an entry for each layer from the first under the dike. What it lacks is as beside the dike."""
    given = np.flatnonzero(np.any([np.isfinite(variable.mean) for variable in under.values()], axis=0))
    if not len(given):
        return soils
    layers, variables = given + _FIRST_LAYER, {}
    other_kind = np.isfinite(under["friction"].mean[given]) | np.isfinite(under["su_ratio"].mean[given])
    for name, variable in soils.variables.items():
        own, beside = under[name].take(given), variable.take(layers)
        beside_cov = np.nan_to_num(beside.spread / np.maximum(beside.mean, 1e-9))
        own = replace(own, cov=np.where(own.spread > 0, own.cov, beside_cov))
        is_own = np.isfinite(own.mean) | (other_kind & (name in _KIND_OF_SOIL))
        if name == "dry_weight":
            is_own |= np.isfinite(under["weight"].mean[given])
        chosen = np.arange(len(given)) + len(given) * is_own
        variables[name] = _stacked([variable, _stacked([beside, own]).take(chosen)])
    names = ["under_dike" if soils.layer_tops is None else f"{soils.names[layer]} under_dike" for layer in layers]
    return SoilSet((*soils.names, *names), variables, soils.layer_tops, tuple(layers.tolist()))


def read_soils(reader: Reader) -> Array:
    """A SoilSet per row, or None; rows with the same soils share one."""
    count, properties = len(reader.table), [column.name for column in STRENGTH]
    fixed, prefixes = np.zeros(count, dtype=bool), (*BODIES, "under_dike")
    bodies = {name: [reader.variable(f"{body}_{name}", fixed) for body in prefixes] for name in properties}
    numbers = np.column_stack(
        [part for own in bodies.values() for v in own for part in (v.mean, v.spread, v.shift, v.family)]
    )
    sets = objects([None] * count)
    for (text, _), rows in groups(zip(reader.text("soil_layers"), map(np.ndarray.tobytes, numbers))).items():
        own = {name: [variable.take(rows[:1]) for variable in variables] for name, variables in bodies.items()}
        names, tops, under = tuple(BODIES), None, {name: variables.pop() for name, variables in own.items()}
        if serves_stability(text):
            try:
                layers = Reader(read_layers(text), reader.notes.step)
            except ValueError as error:
                reader.notes.add(rows, general.FAULT(reason=error))
                continue
            plain = np.zeros(len(layers.table), dtype=bool)
            own = {name: [*variables[:2], layers.variable(name, plain)] for name, variables in own.items()}
            under = {name: layers.variable(f"under_dike_{name}", plain) for name in properties}
            if layers.notes.failed.any():
                reader.notes.add(rows, general.FAULT(reason=layers.notes.reason(int(layers.notes.failed.argmax()))))
            labels = (
                f"layer {number} ({name})" if name else f"layer {number}"
                for number, name in enumerate(layers.text("layer"), 1)
            )
            names, tops = (*names[:2], *labels), layers.numbers("top_level")
        beside = SoilSet(names, {name: _stacked(variables) for name, variables in own.items()}, tops)
        sets[rows] = _with_soils_under_dike(beside, under)
    return sets
