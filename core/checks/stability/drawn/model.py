"""A drawn slope, and the text in which it travels in a row. The land lies to the right."""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from ....arrays import Array
from ....messages import DECLARED, Said

_FORMAT = 1
_MOST_BYTES = 2**25


@dataclass(frozen=True)
class Strength:
    """Undrained if it has a `su_ratio`, and else drained."""

    cohesion: float = 0.0
    friction: float = 0.0
    associated: bool = False
    su_ratio: float | None = None
    su_exponent: float = 0.0


@dataclass(frozen=True)
class Soil:
    name: str
    weight: float
    dry_weight: float
    #: The phreatic line.
    above: Strength
    below: Strength
    #: The mean and standard deviation of those strengths, POP among them, that have a lognormal spread.
    spreads: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def undrained(self) -> bool:
        return self.above.su_ratio is not None or self.below.su_ratio is not None


@dataclass(frozen=True)
class State:
    """How far a soil is overconsolidated at a place: `kind` is Pop, Ocr or YieldStress."""

    kind: str
    value: float
    x: float
    z: float


@dataclass(frozen=True)
class Layer:
    soil: int
    points: Array  # (point, 2): an open ring
    state: State | None = None


@dataclass(frozen=True)
class StateLine:
    points: Array
    above: tuple[State, ...]
    below: tuple[State, ...]


@dataclass(frozen=True)
class Reference:
    """A line with the heads just above and under it. Where one is None, the head runs on to the next line."""

    points: Array
    above: Array | None
    below: Array | None


@dataclass(frozen=True)
class Stage:
    layers: tuple[Layer, ...]
    phreatic: Array | None
    references: tuple[Reference, ...]
    water_weight: float
    state_lines: tuple[StateLine, ...] = ()
    excavations: tuple[Array, ...] = ()
    #: The start, end and pressure of each.
    loads: tuple[tuple[float, float, float], ...] = ()

    @property
    def has_state(self) -> bool:
        return bool(self.state_lines) or any(layer.state for layer in self.layers)

    @property
    def corners(self) -> Array:
        """The lowest x and z of its layers, and the highest."""
        points = np.vstack([layer.points for layer in self.layers])
        return np.array([points.min(axis=0), points.max(axis=0)])


@dataclass(frozen=True)
class Stored:
    """What D-Stability found."""

    model: str
    factor: float = math.nan
    beta: float = math.nan
    points: Array | None = None
    #: The centres of the active and the passive circle, and the level that both touch.
    centres: Array | None = None
    tangent: float = math.nan


@dataclass(frozen=True)
class Drawing:
    soils: tuple[Soil, ...]
    #: The last is the one that is checked.
    stages: tuple[Stage, ...]
    #: Where the drawing's author lets a slide start, and how shallow it may be.
    entry: tuple[float, float] | None = None
    least_depth: float = math.nan
    stored: Stored | None = None
    #: The code and values of each message about what the file holds and the drawing does not.
    remarks: tuple[tuple[str, Mapping[str, Any]], ...] = ()

    @property
    def stored_points(self) -> Array | None:
        return None if self.stored is None else self.stored.points

    def said(self) -> list[Said]:
        return [DECLARED[code](**values) for code, values in self.remarks]

    def noting(self, *said: Said) -> Drawing:
        return replace(self, remarks=(*self.remarks, *((own.code, dict(own.text.values)) for own in said)))

    def text(self) -> str:
        """JSON, zlib and base64: the stages repeat each other, and a spreadsheet's cell is small."""
        plain = json.dumps([_FORMAT, asdict(self)], separators=(",", ":"), default=lambda a: a.round(4).tolist())
        return base64.b64encode(zlib.compress(plain.encode(), 9)).decode()

    @classmethod
    def parse(cls, text: str) -> Drawing:
        try:
            version, own = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES))
            soils, stages = tuple(map(_soil, own["soils"])), tuple(map(_stage, own["stages"]))
            stored = own["stored"] and Stored(**_with_arrays(own["stored"], "points", "centres"))
            drawing = cls(soils, stages, own["entry"], own["least_depth"], stored, tuple(map(tuple, own["remarks"])))
            is_known = version == _FORMAT and all(code in DECLARED for code, _ in drawing.remarks)
        except (zlib.error, ValueError, LookupError, TypeError, RecursionError):
            is_known = False
        if not is_known:
            raise ValueError("is cut short or changed; import the file again, into a GeoPackage")
        return drawing


def level_on(line: Array, x: Array | float) -> Array:
    """Beyond its ends a line runs on level."""
    return np.asarray(np.interp(x, *line.T))


def _with_arrays(cells: dict[str, Any], *names: str) -> dict[str, Any]:
    return cells | {name: np.array(cells[name], dtype=float) for name in names if cells[name] is not None}


def _soil(own: dict[str, Any]) -> Soil:
    return Soil(own["name"], own["weight"], own["dry_weight"], Strength(**own["above"]), Strength(**own["below"]))


def _stage(own: dict[str, Any]) -> Stage:
    def states(listed: list[dict[str, Any]]) -> tuple[State, ...]:
        return tuple(State(**state) for state in listed)

    return Stage(
        tuple(Layer(k["soil"], np.array(k["points"]), k["state"] and State(**k["state"])) for k in own["layers"]),
        _with_arrays(own, "phreatic")["phreatic"],
        tuple(Reference(**_with_arrays(line, "points", "above", "below")) for line in own["references"]),
        own["water_weight"],
        tuple(StateLine(np.array(k["points"]), states(k["above"]), states(k["below"])) for k in own["state_lines"]),
        tuple(map(np.array, own["excavations"])),
        tuple(map(tuple, own["loads"])),
    )
