"""An assessment in the project, and the parameters with which it can be run again."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...core.language import Text, catalogue, language
from ...core.report.results import column, stored
from ...core.table import Table
from ...processing.algorithms.assess import Assess
from ...processing.layers import geopackage
from ...processing.layers.resultset import ResultSet, file_of, table_of
from ...processing.layers.sources import describe
from ...processing.parameters import Layer, Parameter, Raster
from ...processing.start.parts import some_lines
from ..assess.stored import recall

#: The design gives these anew, with what they held.
_REPLACED = ("WELLS", "BERMS")
_WITH_MEASURES = Text("{name} with measures")
#: A line of the trajectory layer was assessed if its middle lies this near a section [m].
_ON_A_SECTION = 1.0


def with_measures(path: Path) -> Path:
    """The file for the run with the measures, beside that of the run without. One named in another language stays."""
    named = [catalogue(code).get(_WITH_MEASURES, _WITH_MEASURES) for code in (language(), "en", "nl")]
    paths = [path.with_name(text.format(name=path.stem) + ".gpkg") for text in named]
    return next((own for own in paths if own.exists()), paths[0])


@dataclass(frozen=True)
class Earlier:
    path: Path
    #: By parameter: those that are not at their default, and the layers as the summary names them.
    settings: dict[str, Any]
    inputs: dict[str, str]
    #: A run of exit points alone has no ground to build the measures on.
    has_terrain: bool
    has_measures: bool

    @classmethod
    def of(cls, sections: QgsVectorLayer | None) -> Earlier:
        if sections is None:
            raise InputError("Run an assessment, or add the sections of an earlier one to the project.")
        path, found = file_of(sections), ResultSet.around(sections).layers
        if path is None or not geopackage.is_geopackage(path) or not {"scenarios", "summary"} <= set(found):
            raise InputError(
                "Layer '{name}' is not in one GeoPackage with its scenarios and summary. Assess with the toolbar.",
                name=sections.name(),
            )
        summary = table_of(found["summary"], limit=1)
        if "TRAJECTORY" not in stored(summary, "inputs") or "INPUT" in stored(summary, "inputs"):
            raise InputError("Layer '{name}' was made step by step. Assess with the toolbar.", name=sections.name())
        settings = {name.upper(): value for name, value in stored(summary, "settings").items()}
        has_terrain = "inner_toe_offset" in found["scenarios"].fields().names()
        return cls(path.resolve(), settings, stored(summary, "inputs"), has_terrain, "measures" in found)

    def layer(self, name: str) -> str:
        return f"{self.path}|layername={name}"

    def totals(self) -> Table | None:
        """Those of its last design."""
        totals = QgsVectorLayer(self.layer("totals"), "", "ogr") if self.has_measures else None
        return table_of(totals) if totals is not None and totals.isValid() else None

    def is_compared_in(self, comparison: Table) -> bool:
        """Not if it has been assessed or designed for anew since."""
        totals, sections = self.totals(), table_of(QgsVectorLayer(self.layer("sections"), "", "ogr"))
        if totals is None or "advice" not in comparison:
            return False
        costs = ("total_investment", "total_present_value")
        return np.array_equal(
            column(comparison, "beta_total_before"), column(sections, "beta_total"), equal_nan=True
        ) and all(np.isclose(np.nansum(column(comparison, name)), np.nansum(column(totals, name))) for name in costs)

    def parameters(self) -> dict[str, Any]:
        """Those of `assess`, without its wells and berms. They keep alive the layers that are not in the project."""
        state, chosen, _ = recall()
        found, chosen = dict(self.settings), chosen if state else {}  # without a state, they are a guess
        for parameter in (p for p in Assess.PARAMETERS if isinstance(p, (Layer, Raster))):
            if parameter.name in self.inputs and parameter.name not in _REPLACED:
                layer = self._input(parameter, chosen.get(parameter.name))
                layer = self._assessed_lines(layer) if parameter.name == "TRAJECTORY" else layer
                # By its id, the run can tell that a layer of the project has been removed meanwhile.
                found[parameter.name] = layer if QgsProject.instance().mapLayer(layer.id()) is None else layer.id()
        choices = json.loads(self.inputs.get("COLUMNS") or "{}")
        choices = {role: own for role, own in choices.items() if role.upper() not in _REPLACED}
        return found | {"COLUMNS": json.dumps(choices) if choices else ""}

    def _input(self, parameter: Parameter, in_the_dialog: QgsMapLayer | None) -> QgsMapLayer:
        """From the project, or else from a file beside the results. No other layer ever stands in for it."""
        record, kind = self.inputs[parameter.name], QgsRasterLayer if isinstance(parameter, Raster) else QgsVectorLayer
        present = [own for own in QgsProject.instance().mapLayers().values() if isinstance(own, kind) and own.isValid()]
        matches = [layer for layer in present if record in _records(layer, parameter.name)]
        if in_the_dialog in matches:
            return in_the_dialog
        said = {"layer": record, "role": Text(parameter.label)}
        if len({layer.source() if file_of(layer) else layer.id() for layer in matches}) > 1:
            raise InputError("Several layers could be '{layer}' ({role}). Remove the others, or assess again.", **said)
        layer = matches[0] if matches else self._beside(record, kind)
        if layer is None:
            raise InputError(
                "The assessment had '{layer}' ({role}), which is not in the project under that name. Add it, or assess "
                "again.",
                **said,
            )
        return layer

    def _beside(self, record: str, kind: Any) -> QgsMapLayer | None:
        name, _, file = record.removesuffix(")").rpartition(" (")
        path = self.path.parent / Path(file).name
        if not name or not path.is_file():
            return None
        is_listed = kind is QgsVectorLayer and geopackage.is_geopackage(path) and name in geopackage.layer_names(path)
        layer = kind(f"{path}|layername={name}" if is_listed else str(path), name)
        return layer if layer.isValid() and (is_listed or name == path.stem) else None

    def _assessed_lines(self, lines: QgsVectorLayer) -> QgsVectorLayer:
        """The run may have been of a selection, which has changed since."""
        sections = QgsVectorLayer(self.layer("sections"), "", "ogr")
        shapes = [feature.geometry() for feature in sections.getFeatures(QgsFeatureRequest().setNoAttributes())]
        assessed = QgsGeometry.collectGeometry([shape for shape in shapes if not shape.isNull()])
        to_sections, kept = QgsCoordinateTransform(lines.crs(), sections.crs(), QgsProject.instance()), []
        for feature in lines.getFeatures(QgsFeatureRequest().setNoAttributes()):
            line = feature.geometry()
            if line.transform(to_sections) != Qgis.GeometryOperationResult.Success:
                continue
            middle = line.interpolate(line.length() / 2)
            if not middle.isNull() and 0 <= assessed.distance(middle) <= _ON_A_SECTION:
                kept.append(feature.id())
        if not kept:
            raise InputError(
                "Layer '{layer}' no longer holds the line that was assessed. Assess again.", layer=lines.name()
            )
        return lines if len(kept) == lines.featureCount() else some_lines(lines, kept)


def _records(layer: QgsMapLayer, role: str) -> set[str]:
    """What a summary may call it: by its name in the project, or by that in its file."""
    described = describe(layer, role)
    if described.path is None:
        return {described.name}
    own = described.layer_name or described.path.stem
    return {described.name, *(f"{name} ({described.path.name})" for name in (described.name, own))}
