"""A drawing as a .stix file, in the layout of D-Stability 2025."""

from __future__ import annotations

import io
import json
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from pathlib import Path

import numpy as np

from ...arrays import Array, groups
from ...checks.stability.drawn.model import Drawing, Soil, Stage
from ...language import tr
from ...mechanisms.slope.search import BISHOP, Slide
from ..tables.archive import DAMAGE
from .archive import Part
from .blocks import UNNAMED, calculation_settings, point, points, rounded, soil_block, waternet_settings, with_spread

#: The notes of the scenario start with this, and go on with its place as JSON.
PLACE = "DikeScan: "
_COMMENT = b"As written by DikeScan"
_NAMES = {"scenarios": "scenario", "geometries": "geometry"}
_COLOURS = ("#80BFD59B", "#80DDAA00", "#80B9977A", "#80F1E2A6", "#808F8A80", "#80D9B98C", "#80A8B5A0")


@dataclass(frozen=True)
class Export:
    """Of one row: an ordinary day and the flood, and our slides with the governing one first."""

    drawing: Drawing
    slides: Sequence[Slide]
    marks: Mapping[str, float]
    title: str
    place: Mapping[str, object]
    remarks: str


def stix_bytes(export: Export) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = _COMMENT
        for name, part in _File(export).parts().items():
            archive.writestr(name, json.dumps(part | {"ContentVersion": "2"}, allow_nan=False))
    return buffer.getvalue()


def is_as_written(path: Path) -> bool:
    """Whether the file is one of ours that no other program has saved since."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _COMMENT and "checksum" not in archive.namelist()
    except DAMAGE:
        return False


@dataclass
class _File:
    export: Export
    _parts: dict[str, Part] = field(default_factory=dict)
    _in_folder: Counter[str] = field(default_factory=Counter)
    #: An Id is unique in the whole file.
    _ids: Iterator[str] = field(default_factory=lambda: map(str, count()))

    def _add(self, folder: str, part: Part) -> str:
        number, identity = self._in_folder[folder], next(self._ids)
        self._in_folder[folder] += 1
        self._parts[f"{folder}/{_NAMES.get(folder, folder)}{f'_{number}' if number else ''}.json"] = {
            "Id": identity,
            **part,
        }
        return identity

    def _named(self, label: str) -> Part:
        return {"Id": next(self._ids), "Label": label, "Notes": ""}

    def parts(self) -> dict[str, Part]:
        export, drawing = self.export, self.export.drawing
        soils = [next(self._ids) for _ in drawing.soils]
        labels = (tr("Ordinary day"), tr("Water level of the norm"))
        stages = [self._stage(stage, label, soils) for stage, label in zip(drawing.stages, labels)]
        calculations = [
            self._named("Bishop" if slide.model == BISHOP else "Uplift-Van")
            | {"CalculationSettingsId": self._add("calculationsettings", calculation_settings(drawing, slide))}
            | {"ResultId": None}
            for slide in export.slides
        ]
        named = {"Label": export.title, "Notes": PLACE + json.dumps(export.place)}
        self._add("scenarios", named | {"Stages": stages, "Calculations": calculations})
        return {"projectinfo.json": self._project(), **self._soils(soils), **self._parts}

    def _project(self) -> Part:
        return {
            **dict.fromkeys(("Path", "Project", "Analyst", "ApplicationCreated", "ApplicationModified"), ""),
            **dict.fromkeys(("Created", "Date", "LastModified"), f"{date.today():%d-%m-%Y}"),
            **{"CrossSection": self.export.title, "Remarks": self.export.remarks},
            **{"LastModifier": "DikeScan", "IsDataValidated": False},
        }

    def _soils(self, identities: list[str]) -> dict[str, Part]:
        soils = self.export.drawing.soils
        looks = [
            {"SoilId": identity, "Color": _COLOURS[number % len(_COLOURS)], "PersistableShadingType": "None"}
            for number, identity in enumerate(identities)
        ]
        nails = {
            "CompressionRatio": 1.0,
            "RheologicalCoefficient": 0.0,
            "BondStresses": [],
            "AreBondStressesActive": False,
        }
        return {
            "soils.json": {"Soils": [soil_block(own, soil, soil.name) for own, soil in zip(identities, soils)]},
            "soilvisualizations.json": {"SoilVisualizations": looks},
            "soilcorrelations.json": {"SoilCorrelations": []},
            "nailpropertiesforsoils.json": {"NailPropertiesForSoils": [{"SoilId": own} | nails for own in identities]},
        }

    def _stage(self, stage: Stage, label: str, soil_ids: list[str]) -> Part:
        soils = [self.export.drawing.soils[layer.soil] for layer in stage.layers]
        layers = [self._named(soil.name) | {"Points": points(own.points)} for own, soil in zip(stage.layers, soils)]
        ids = [str(layer["Id"]) for layer in layers]
        filled = [{"LayerId": identity, "SoilId": soil_ids[own.soil]} for identity, own in zip(ids, stage.layers)]
        states, correlations = self._states(stage, ids, soils)
        mesh = {"UnitWeightWater": stage.water_weight, "Elements": None, "WaterMeshProperties": None}
        return self._named(label) | {
            "GeometryId": self._add("geometries", {"Layers": layers}),
            "DecorationsId": self._add("decorations", {"Excavations": [], "Elevations": []}),
            "SoilLayersId": self._add("soillayers", {"SoilLayers": filled}),
            "WaternetId": self._add("waternets", self._waternet(stage)),
            "WaternetCreatorSettingsId": self._add("waternetcreatorsettings", waternet_settings(self.export.marks)),
            "WaterMeshId": self._add("watermeshes", mesh),
            "WaterDefinitionType": "WaterLines",
            "StateId": self._add("states", {"StatePoints": states, "StateLines": []}),
            "StateCorrelationsId": self._add("statecorrelations", {"StateCorrelations": correlations}),
            "LoadsId": self._add("loads", _loads(stage, ids, soils)),
            "ReinforcementsId": self._add("reinforcements", {"ForbiddenLines": [], "Geotextiles": [], "Nails": []}),
        }

    def _states(self, stage: Stage, layer_ids: list[str], soils: list[Soil]) -> tuple[list[Part], list[Part]]:
        """A point in each layer with a POP. Those in one soil are one variable."""
        states = [
            self._named(soil.name)
            | {"LayerId": identity, "IsProbabilistic": "pop" in soil.spreads, "Point": point(state.x, state.z)}
            | {
                "Stress": {"StateType": "Pop", "Ocr": 1.0, "YieldStress": 0.0}
                | with_spread("Pop", state.value, soil.spreads.get("pop"))
            }
            for identity, soil, state in zip(layer_ids, soils, (layer.state for layer in stage.layers))
            if state is not None
        ]
        uncertain = [state for state in states if state["IsProbabilistic"]]
        return states, [
            {"CorrelatedStateIds": [uncertain[member]["Id"] for member in members], "IsFullyCorrelated": True}
            for members in groups(state["Label"] for state in uncertain).values()
            if len(members) > 1
        ]

    def _waternet(self, stage: Stage) -> Part:
        heads: dict[bytes, Part] = {}

        def head(line: Array | None, label: str = "") -> str | None:
            if line is not None and line.tobytes() not in heads:
                name = label or tr("Head line {number}", number=len(heads))
                heads[line.tobytes()] = self._named(name) | {"Points": points(np.asarray(line))}
            return None if line is None else str(heads[line.tobytes()]["Id"])

        phreatic = head(stage.phreatic, tr("Phreatic line"))
        references = [
            self._named(tr("Reference line {number}", number=number))
            | {"Points": points(line.points), "TopHeadLineId": head(line.above), "BottomHeadLineId": head(line.below)}
            for number, line in enumerate(stage.references, start=1)
        ]
        lines = {"PhreaticLineId": phreatic, "HeadLines": list(heads.values()), "ReferenceLines": references}
        return {"UnitWeightWater": stage.water_weight} | lines


def _loads(stage: Stage, layer_ids: list[str], soils: list[Soil]) -> Part:
    """The layers have consolidated. Under the traffic, undrained soil does not."""
    done = [{"LayerId": identity, "Degree": 100.0} for identity in layer_ids]
    under_traffic = [own | {"Degree": 0.0} if soil.undrained else own for own, soil in zip(done, soils)]
    traffic = [
        {"Label": tr("Traffic load"), "Notes": "", "Start": rounded(start), "End": rounded(end)}
        | {"Magnitude": pressure, "Spread": 0.0, "Consolidations": under_traffic}
        for start, end, pressure in stage.loads
    ]
    factors = dict.fromkeys(("HorizontalFactor", "VerticalFactor", "FreeWaterFactor"), 0.0)
    return {
        "LayerLoads": [{"LayerId": own["LayerId"], "Consolidations": [k for k in done if k != own]} for own in done],
        **{"UniformLoads": traffic, "LineLoads": [], "Trees": []},
        "Earthquake": UNNAMED | factors | {"IsEnabled": False, "Consolidations": done},
    }
