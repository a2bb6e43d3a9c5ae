"""The algorithm `dikescan:fetchterrain`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
)
from qgis.PyQt.QtCore import QThread

from ...core.errors import InputError
from ...core.language import tr
from .. import compat
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..run import Run

PDOK = "https://service.pdok.nl/rws/ahn/wcs/v1_0"


@dataclass(frozen=True)
class _Reach(p.Parameter):
    default: float = 200.0
    limits: tuple[float, float] = (10.0, 2500.0)

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterNumber(self.name, tr(self.label), compat.DOUBLE, self.default, False, *self.limits)


@dataclass(frozen=True)
class _Switch(p.Parameter):
    advanced: bool = True

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, tr(self.label), False)


@dataclass(frozen=True)
class _RasterOutput(p.FileOutput):
    optional: bool = False

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterDestination(self.name, tr(self.label))


_REACH = _Reach(
    "REACH", "Reach on both sides [m]", "From the line. Keep it 50 m beyond the reach of the assessment, or more."
)


class FetchTerrain(Algorithm):
    """Downloads the AHN's terrain model along a dike, in cells of 0.5 m, into one compressed GeoTIFF. Only the corners
    of the tiles are sent.

    A tile that fails is asked for again. If it keeps failing, or you cancel, no raster is written; a new run into the
    same file goes on where this one stopped. This has been tested against an imitation of PDOK's service, and not
    against the live one.
    """

    TITLE = "Fetch the AHN along a dike"
    GROUP = IMPORTS
    PARAMETERS = (
        p.TRAJECTORY,
        _REACH,
        p.Text(
            "URL",
            "Address of the service",
            "A WCS with the coverage dtm_05m. When empty: the environment variable DIKESCAN_TERRAIN_URL, or else PDOK.",
            advanced=True,
        ),
        _Switch(
            "ACCEPT_GAPS",
            "Accept missing tiles",
            "true: ground for which the service gives no heights, or zeros, is stored as a gap. For a dike on the "
            "border.",
        ),
        _RasterOutput("OUTPUT", "Terrain model", "A GeoTIFF in RD New, with no data beyond the tiles."),
    )
    _fetched: Path | None = None

    def compute(self, run: Run) -> dict[str, str]:
        from ...core.columns.typed import number_of
        from ...core.terrain.line.polyline import lines_in
        from ..layers import crs
        from ..layers.disk import refusals
        from ..layers.disk.targets import Target
        from ..start.download import download, plan
        from ..start.service import Service

        typed = self.parameterAsString(run.parameters, "URL", run.context).strip()
        service = Service(typed or os.environ.get("DIKESCAN_TERRAIN_URL") or PDOK, run.feedback)
        reach = run.parameters.get("REACH")
        reach = reach if isinstance(reach, str) else self.parameterAsDouble(run.parameters, "REACH", run.context)
        path = self._destination(run)
        refusals.check("OUTPUT", Target(path), self.files_read)
        run.crs = QgsCoordinateReferenceSystem(crs.RD_NEW)
        table = run.source("TRAJECTORY").table
        lines = [line for shape in table.shapes() for line in lines_in(shape)]
        tiles = plan(table.name, lines, number_of("REACH", reach, _REACH.limits))
        download(tiles, service, path, self.parameterAsBool(run.parameters, "ACCEPT_GAPS", run.context), run.progress)
        self._fetched = path
        return {"OUTPUT": str(path)}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """A layer that shows the file would keep the extent and the heights of the raster that was replaced."""
        from ..layers.disk.targets import same_file

        project = context.project()
        if self._fetched and project is not None and project.thread() == QThread.currentThread():
            for layer in project.mapLayers().values():
                if layer.providerType() == "gdal" and same_file(Path(layer.source()), self._fetched):
                    layer.setDataSource(layer.source(), layer.name(), "gdal", QgsDataProvider.ProviderOptions())
                    layer.triggerRepaint()
        return {}

    def _destination(self, run: Run) -> Path:
        path = Path(self.parameterAsOutputLayer(run.parameters, "OUTPUT", run.context)).resolve()
        if path.suffix.lower() not in (".tif", ".tiff"):
            raise InputError("OUTPUT: the terrain is written as a GeoTIFF. End the file's name in .tif.")
        return path
