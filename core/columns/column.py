"""What is declared of a column."""

from __future__ import annotations

import math
from dataclasses import dataclass

LOW, HIGH = -1, 1
LEVEL = "m above datum"
MECHANISMS = ("piping", "stability", "overtopping", "armour")


def in_full(mechanism: str) -> str:
    """As it is shown. Of stability, only that of the inner slope is checked."""
    return "inner-slope stability" if mechanism == "stability" else mechanism


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    unit: str = ""  # empty for text
    low: float = -math.inf
    high: float = math.inf
    help: str = ""
    aliases: str = ""  # other headers, separated by spaces, the most trusted first
    default: float = math.nan
    sd: float = 0.0
    cov: float = 0.0
    dist: str = "lognormal"
    side: int = 0  # the characteristic value is the 5 % (LOW) or the 95 % (HIGH) quantile
    calibrated: float = math.nan  # stands in for default and spread in the methods that use safety factors
    inferred: tuple[str, ...] = ()  # other units that a bare header may be in: their ranges do not overlap


def level(name: str, label: str, help: str, aliases: str = "", sd: float = 0.0, side: int = LOW) -> Column:
    return Column(name, label, LEVEL, -450, 5000, help, aliases, sd=sd, dist="normal", side=side)


def text(name: str, label: str, help: str, aliases: str = "") -> Column:
    return Column(name, label, help=help, aliases=aliases)


def result(name: str, label: str, unit: str = "", help: str = "") -> Column:
    return Column(name, label, unit, help=help)


def reliability(name: str, label: str, factor: bool = False) -> tuple[Column, ...]:
    columns = (
        result(f"pf_{name}", f"Probability of {label}", "1/year"),
        result(f"beta_{name}", f"Reliability index, {label}", "-"),
    )
    return (*columns, result(f"fos_{name}", f"Safety factor, {label}", "-")) if factor else columns
