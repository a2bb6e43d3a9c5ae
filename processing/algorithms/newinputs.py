"""The algorithm `dikescan:newinputs`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)

from ...core.errors import InputError
from ...core.language import Text, tr
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..run import Run

_LAYERS = (p.SUBSOIL, p.WATER_LEVELS, p.WATER_BODIES, p.WELLS, p.PIPELINES)
ROLES = tuple(layer.name for layer in _LAYERS)


@dataclass(frozen=True)
class _Kinds(p.Parameter):
    def _create(self) -> QgsProcessingParameterDefinition:
        labels = [tr(layer.label) for layer in _LAYERS]
        return QgsProcessingParameterEnum(self.name, tr(self.label), labels, True, list(range(len(labels))))


@dataclass(frozen=True)
class _GeoPackage(p.FileOutput):
    optional: bool = False

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFileDestination(self.name, tr(self.label), "GeoPackage (*.gpkg)")


class NewInputs(Algorithm):
    """Makes empty layers for the subsoil, water levels, water bodies, relief wells and pipelines, in the dike's CRS,
    and adds them to the project. Draw in them; each has a form with units, ranges and help.

    A layer that the file has already is kept as it is, so that nothing you typed is lost.
    """

    TITLE = "New input layers"
    GROUP = IMPORTS
    PARAMETERS = (
        p.TRAJECTORY,
        _Kinds("KINDS", "Layers", "0 subsoil, 1 water levels, 2 water bodies, 3 wells, 4 pipelines. All when absent."),
        _GeoPackage("OUTPUT", "Input layers", "A GeoPackage, with the layers input_subsoil, input_wells and so on."),
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        super().initAlgorithm(config)
        for layer in _LAYERS:
            self.addOutput(QgsProcessingOutputVectorLayer(layer.name, tr(layer.label)))

    def compute(self, run: Run) -> dict[str, str]:
        from ..layers import geopackage
        from ..layers.disk import refusals
        from ..layers.disk.faults import gdal_quiet
        from ..layers.disk.targets import Target, with_extension
        from ..start.forms import write_empty
        from ..start.inputlayers import input_layers

        file = self.parameterAsFileOutput(run.parameters, "OUTPUT", run.context)
        path = with_extension(Path(file), ".gpkg").resolve()
        kinds = self.parameterAsEnums(run.parameters, "KINDS", run.context)
        layers = [input_layers()[ROLES[number]] for number in dict.fromkeys(kinds)]
        if not layers:
            raise InputError("KINDS: choose at least one layer.")
        for layer in layers:
            refusals.check("OUTPUT", Target(path, layer.name), self.files_read)
        lines = run.source("TRAJECTORY").table
        if run.crs is None:
            raise InputError(
                "Layer '{layer}' holds no lines. Choose the layer with the dike's centre line.", layer=lines.name
            )
        with gdal_quiet():
            present = [name.lower() for name in geopackage.layer_names(path)] if path.is_file() else []
        for layer in (layer for layer in layers if layer.name in present):
            run.progress.info(Text("The file has a layer '{layer}' already, which is kept.", layer=layer.name))
        write_empty(path, [layer for layer in layers if layer.name not in present], run.crs)
        if Path(QgsProcessingUtils.tempFolder()).resolve() in path.parents:
            run.progress.warn(Text("This file is temporary: what you draw in it is gone when QGIS closes."))
        addresses = {layer.role: f"{path}|layername={layer.name}" for layer in layers}
        if run.context.project() is not None:
            for layer in layers:
                details = QgsProcessingContext.LayerDetails(layer.title, run.context.project(), layer.role)
                details.forceName = True
                run.context.addLayerToLoadOnCompletion(addresses[layer.role], details)
        return addresses | {"OUTPUT": str(path)}
