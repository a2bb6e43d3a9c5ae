"""The shapefiles that go with Riskeer's files."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...core.formats.riskeer.outerprofiles import POINT_COLUMNS, files_in
from ...core.progress import Progress
from ...core.table import Table
from .disk.faults import gdal_quiet
from .disk.tables import write_table
from .reading import read_layer
from .writing import Result


def shapefile(name: str, table: Table, crs: QgsCoordinateReferenceSystem) -> dict[str, bytes]:
    """The contents of each of its files, by name."""
    path = Path(QgsProcessingUtils.generateTempFilename("layer.shp"))
    write_table(Result(table, shape=table.shapes()[0].geom_type), path, "", crs)
    files = {Path(name).with_suffix(file.suffix).name: file.read_bytes() for file in path.parent.glob("layer.*")}
    for file in path.parent.glob("layer.*"):
        file.unlink()
    return files


def _opened(path: Path) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions()
    options.loadDefaultStyle, options.skipCrsValidation = False, True
    with gdal_quiet():
        return QgsVectorLayer(str(path), path.name, "ogr", options)


def point_files(path: Path) -> list[Path]:
    """The shapefiles that place the profiles: `path` itself, or those with ID and X0 in it or beside it."""
    if path.suffix.lower() == ".shp":
        return [path]
    folder = path if path.is_dir() else path.parent
    found = files_in(folder, ".shp") if folder.is_dir() else []
    return [file for file in found if set(map(str.lower, _opened(file).fields().names())) >= POINT_COLUMNS]


def read_points(
    files: list[Path], crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext, progress: Progress
) -> Table | None:
    """A shapefile that does not say its CRS has the given one."""
    if len(files) > 1:
        raise InputError(
            "Several shapefiles could place these profiles: {names}. Choose one as INPUT.",
            names=", ".join(file.name for file in files),
        )
    for file in files:
        layer = _opened(file)
        if not layer.isValid():
            raise InputError("{name}: '{value}' cannot be opened as a layer. Check the path.", name="INPUT", value=file)
        is_other = layer.crs().isValid() and layer.crs() != crs
        transform = QgsCoordinateTransform(layer.crs(), crs, context) if is_other else None
        return read_layer(layer, file.name, transform, progress).table
    return None
