"""Numbers, strengths and states as a file gives them, and the values that we compute with."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ...checks.stability.drawn.model import Soil, State, Strength
from ...language import Text
from ...messages import Said
from ...messages import stability as say
from ...reliability.distributions import U_95, Variable
from .archive import Part

_FAR = 1e6
#: A fixed strength may be this many times the 5 % value of its distribution, as rounding makes it.
_ROUNDED = 1.03
_LONGEST_NAME = 80


def number(part: Part, key: str, low: float = -_FAR, high: float = _FAR) -> float:
    """An absent number is the text NaN in these files."""
    value = float(part[key])
    if not low <= value <= high:
        limits = {"low": low, "high": high}
        raise ValueError(Text("{name} is {value:g}, and not from {low:g} to {high:g}", name=key, value=value, **limits))
    return value


def optional(part: Part, key: str) -> float:
    """NaN where it is absent."""
    return math.nan if part.get(key) is None else float(part[key])


def label(part: Part, key: str = "Label") -> str:
    return " ".join(str(part.get(key) or "").split())[:_LONGEST_NAME]


@dataclass
class Values:
    """A deterministic calculation has fixed values. Any other takes the 5 % value of each that has a distribution."""

    fixed: bool
    said: list[Said] = field(default_factory=list)

    def _value(self, part: Part, key: str, high: float, is_random: bool, soil: str, low: float = 0.0) -> float:
        spread = part.get(f"{key}StochasticParameter") or {}
        if not (is_random and spread.get("IsProbabilistic")):
            return number(part, key, low, high)
        variable = Variable.of(np.array(number(spread, "Mean", low, high)), number(spread, "StandardDeviation", 0))
        characteristic = float(variable.at(-U_95)[0])
        if not self.fixed:
            self.said.append(say.STIX_CHARACTERISTIC())
            return characteristic
        if number(part, key, low, high) > _ROUNDED * characteristic + 1e-6:
            self.said.append(say.STIX_ABOVE_CHARACTERISTIC(soil=soil))
        return number(part, key)

    def soil(self, part: Part) -> Soil:
        name = label(part, "Name") or label(part, "Code")
        below, above = (number(part, f"VolumetricWeight{side}PhreaticLevel", 0, 100) for side in ("Below", "Above"))
        return Soil(name, below, above, self._strength(part, "Above", name), self._strength(part, "Below", name))

    def _strength(self, soil: Part, side: str, name: str) -> Strength:
        kind = soil[f"ShearStrengthModelType{side}PhreaticLevel"]
        own = soil.get(f"{kind}ShearStrengthModel", soil)  # before 2023 all stood in the soil itself

        def value(key: str, high: float, low: float = 0.0) -> float:
            return self._value(own, key, high, bool(soil.get("IsProbabilistic")), name, low)

        if kind == "Su":
            return Strength(su_ratio=value("ShearStrengthRatio", 10), su_exponent=value("StrengthIncreaseExponent", 2))
        if kind == "MohrCoulombClassic":
            return Strength(value("Cohesion", _FAR), value("FrictionAngle", 90), associated=True)
        if kind in ("MohrCoulombAdvanced", "CPhi"):
            return with_dilatancy(value("Cohesion", _FAR), value("FrictionAngle", 90), value("Dilatancy", 90, -90))
        if kind != "None":
            self.said.append(say.STIX_STRENGTH_TABLE(soil=name, kind=str(kind)[:_LONGEST_NAME]))
        return Strength()

    def state(self, stress: Part, is_random: bool, soil: str, x: float, z: float) -> State:
        kind = stress["StateType"]
        if kind not in ("Pop", "Ocr", "YieldStress"):
            raise KeyError("StateType")
        return State(kind, self._value(stress, kind, _FAR, is_random, soil), x, z)


def with_dilatancy(cohesion: float, friction: float, dilatancy: float) -> Strength:
    """Between none and the friction angle, the associated soil that is as strong: Davis (1968).

    >>> round(with_dilatancy(0.0, 30.0, 10.0).friction, 1)
    28.3
    """
    if dilatancy == 0 or dilatancy >= friction:
        return Strength(cohesion, friction, associated=dilatancy > 0)
    phi, psi = math.radians(friction), math.radians(dilatancy)
    share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
    return Strength(share * cohesion, math.degrees(math.atan(share * math.tan(phi))), associated=True)
