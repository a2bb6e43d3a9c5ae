"""From the parts of a file to a drawing for each calculation. Before 2023 a file was one row of stages."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array
from ...checks.stability.drawn.model import (
    Drawing,
    Layer,
    Reference,
    Soil,
    Stage,
    State,
    StateLine,
    Stored,
    level_on,
)
from ...language import Text
from ...messages import stability as say
from .archive import Archive, Part
from .unmodelled import unmodelled
from .values import Values, label, number, optional

MOST_STAGES, MOST_LINES, MOST_POINTS = 20, 200, 20_000
NARROWEST, WIDEST = 2.0, 2000.0  # m
_MODELS = {"bishop": "bishop", "upliftvan": "uplift_van", "spencer": "spencer"}


@dataclass(frozen=True)
class Calculation:
    archive: Archive
    scenario: Part
    stages: list[Part]
    own: Part

    @property
    def settings(self) -> Part:
        return self.archive.find("calculationsettings", self.own.get("CalculationSettingsId")) or {}

    @property
    def result(self) -> Part | None:
        return self.archive.find("results", self.own.get("ResultId"))

    @property
    def name(self) -> str:
        return ": ".join(dict.fromkeys(filter(None, (label(self.scenario), label(self.own)))))

    def drawing(self, mirrored: bool = False) -> Drawing:
        """Raises LookupError, TypeError or ValueError on a part that is missing or makes no sense."""
        values = Values(self.settings.get("CalculationType", "Deterministic") == "Deterministic")
        reading = _Reading(self.archive, values, -1.0 if mirrored else 1.0)
        stages = tuple(map(reading.stage, at_most(self.stages, MOST_STAGES, Text("stages"))))
        limits = (self.settings.get(self.settings.get("AnalysisType", "")) or {}).get("SlipPlaneConstraints") or {}
        entry = None
        if limits.get("IsZoneAConstraintsEnabled"):
            start = number(limits, "XLeftZoneA")
            entry = reading.span(start, start + number(limits, "WidthZoneA"))
        depth = number(limits, "MinimumSlipPlaneDepth") if limits.get("IsSizeConstraintsEnabled") else np.nan
        stored = None if self.result is None else reading.stored(self.result)
        drawing = Drawing(tuple(reading.soils.values()), stages, entry, depth, stored)
        said = [*values.said, *unmodelled(self.archive, self.stages, self.settings, drawing)]
        said += [say.STIX_FIXED()] if values.fixed else []
        return drawing.noting(*dict.fromkeys(said))


def calculations(archive: Archive) -> Iterator[Calculation]:
    for scenario in archive.parts.get("scenarios", ()):
        for own in scenario.get("Calculations") or [{}]:
            yield Calculation(archive, scenario, scenario["Stages"], own)
    stages = archive.parts.get("stages", [])
    for count, stage in enumerate(stages, start=1):
        yield Calculation(archive, {}, stages[:count], stage)


def at_most(listed: list[Any], most: int, name: str, least: int = 1) -> list[Any]:
    if not least <= len(listed) <= most:
        counts = {"count": len(listed), "least": least, "most": most}
        raise ValueError(Text("it has {count} {name}, and not from {least} to {most}", name=name, **counts))
    return listed


@dataclass
class _Reading:
    archive: Archive
    values: Values
    sign: float  # of x
    #: Those that are used so far, by their Id.
    soils: dict[str, Soil] = field(default_factory=dict)

    def points(self, listed: list[Part], least: int = 1) -> Array:
        listed = at_most(listed, MOST_POINTS, Text("points in a line"), least)
        return np.array([(self.sign * number(point, "X"), number(point, "Z", -1e4, 1e4)) for point in listed])

    def line(self, listed: list[Part]) -> Array:
        """From left to right, with the two ends of a vertical step in their own order."""
        points = self.points(listed)
        points = points[::-1] if points[0, 0] > points[-1, 0] else points
        return points[np.argsort(points[:, 0], kind="stable")]

    def span(self, start: float, end: float) -> tuple[float, float]:
        return min(self.sign * start, self.sign * end), max(self.sign * start, self.sign * end)

    def stage(self, stage: Part) -> Stage:
        part = self.archive.part
        net, state = part("waternets", stage["WaternetId"]), part("states", stage["StateId"])
        heads = {line["Id"]: self.line(line["Points"]) for line in _listed(net, "HeadLines")}

        def head(identity: str | None) -> Array | None:
            return None if identity is None else heads[identity]

        own = Stage(
            self._layers(stage, _listed(state, "StatePoints")),
            head(net["PhreaticLineId"]),
            tuple(
                Reference(self.line(line["Points"]), head(line["TopHeadLineId"]), head(line["BottomHeadLineId"]))
                for line in _listed(net, "ReferenceLines")
            ),
            number(net, "UnitWeightWater", 5, 20),
            tuple(self._state_line(line) for line in _listed(state, "StateLines") if line["Values"]),
            tuple(self.line(k["Points"]) for k in _listed(part("decorations", stage["DecorationsId"]), "Excavations")),
            tuple(
                (*self.span(number(load, "Start"), number(load, "End")), number(load, "Magnitude", 0))
                for load in _listed(part("loads", stage["LoadsId"]), "UniformLoads")
            ),
        )
        number({"Width": np.ptp(own.corners[:, 0])}, "Width", NARROWEST, WIDEST)
        return own

    def _layers(self, stage: Part, state_points: list[Part]) -> tuple[Layer, ...]:
        filled = self.archive.part("soillayers", stage["SoilLayersId"])["SoilLayers"]
        soil_of, layers = {own["LayerId"]: own["SoilId"] for own in filled}, []
        library = {soil["Id"]: soil for soil in self.archive.parts["soils"][0]["Soils"]}
        drawn = self.archive.part("geometries", stage["GeometryId"])["Layers"]
        for layer in at_most(drawn, MOST_LINES, Text("layers")):
            identity = soil_of.get(layer["Id"], "")
            if identity not in library:
                raise ValueError(Text("its layer '{layer}' has no soil", layer=label(layer) or label(layer, "Id")))
            if identity not in self.soils:
                self.soils[identity] = self.values.soil(library[identity])
            points = [point for point in state_points if point["LayerId"] == layer["Id"]]
            states = [self._state_point(point, self.soils[identity].name) for point in points]
            state = min(states, key=lambda own: own.value, default=None)
            layers.append(Layer(list(self.soils).index(identity), self.points(layer["Points"], 3), state))
        return tuple(layers)

    def _state_point(self, point: Part, soil: str) -> State:
        x, z = self.points([point["Point"]])[0].tolist()
        return self.values.state(point["Stress"], bool(point.get("IsProbabilistic")), soil, x, z)

    def _state_line(self, line: Part) -> StateLine:
        points = self.line(line["Points"])
        sides: dict[str, list[State]] = {"Above": [], "Below": []}
        for own in sorted(_listed(line, "Values"), key=lambda own: self.sign * number(own, "X")):
            x = self.sign * number(own, "X")
            for side, states in sides.items():
                is_random = bool(own.get("IsProbabilistic"))
                states.append(self.values.state(own[side], is_random, label(own), x, float(level_on(points, x))))
        return StateLine(points, tuple(sides["Above"]), tuple(sides["Below"]))

    def stored(self, result: Part) -> Stored | None:
        model = next((ours for theirs, ours in _MODELS.items() if result["name"].startswith(f"results/{theirs}")), "")
        factor, beta = optional(result, "FactorOfSafety"), optional(result, "ReliabilityIndex")
        if not (np.isfinite(factor) or np.isfinite(beta)):
            return None
        points, centres, tangent = self.line(result["Points"]) if result.get("Points") else None, None, np.nan
        if points is not None and result.get("Circle"):
            centres = self.points(2 * [result["Circle"]["Center"]])
            tangent = centres[0, 1] - number(result["Circle"], "Radius")
        elif points is not None and result.get("LeftCenter"):
            centres, tangent = self.line([result["LeftCenter"], result["RightCenter"]]), number(result, "TangentLine")
        return Stored(model, factor, beta, points, centres, float(tangent))


def _listed(part: Part, key: str) -> list[Part]:
    return at_most(part[key] or [], MOST_LINES, key, least=0)
