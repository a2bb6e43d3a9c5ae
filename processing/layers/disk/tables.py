"""Writing one table to its file in the hidden folder, in the format that the file's name asks for."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsVectorFileWriter,
)

from ....core.arrays import Array
from ....core.columns.ownership import free_name
from ....core.language import Text
from ....core.progress import SILENT, Progress
from ..writing import BATCH, Result, is_key
from . import cells, whole
from .csvfile import write_csv
from .dialect import POINT, Dialect
from .faults import WriteError, gdal_quiet
from .sheets import add_sheets
from .targets import DRIVERS

#: The columns that a database has of its own: its key, and the geometry.
_RESERVED = {"GPKG": ("fid", "geom"), "SQLite": ("ogc_fid", "geometry")}


def write_table(
    result: Result,
    path: Path,
    layer: str,
    crs: QgsCoordinateReferenceSystem,
    progress: Progress = SILENT,
    options: Mapping[str, Any] | None = None,
    dialect: Dialect = POINT,
) -> Path:
    """`options` are a Processing output's `createOptions`. Returns the file to open: of a shapefile without shapes,
    there is only the `.dbf`.
    """
    driver = DRIVERS[path.suffix.lower()]
    fields, columns = result.columns()
    has_own_options = bool((options or {}).get("LAYER_OPTIONS"))  # such as GEOMETRY=AS_WKT, which GDAL carries out
    if driver == "XLSX" or (driver == "CSV" and not has_own_options):
        typed = cells.typed({name: values.tolist() for name, values in zip(fields.names(), columns)}, driver == "XLSX")
        progress.reach(0.5)
        if driver == "CSV":
            write_csv(path, typed, dialect)
        else:
            add_sheets(path, {layer: typed})
        return path
    if driver == "FlatGeobuf" and any(shape is None for shape in result.table.shapes()):
        raise WriteError(Text("'{file}' can only hold rows with a geometry. Choose a GeoPackage.", file=path.name))
    if driver in _RESERVED:
        fields, columns = _making_way(fields, columns, *_RESERVED[driver])
    with gdal_quiet():
        how = _options(driver, path, layer or path.stem, options or {})
        writer = QgsVectorFileWriter.create(
            str(path), fields, result.wkb_type, result.crs(crs), QgsCoordinateTransformContext(), how
        )
        try:
            if writer.hasError():
                raise OSError(writer.errorMessage())
            add_rows(writer, result, fields, columns, progress)
        finally:
            del writer  # closes the file
    path = _as_written(path)
    if driver != "PGDUMP":  # which GDAL cannot read
        whole.check_rows(path, layer if driver == "GPKG" else "", len(result.table))
    return path


def _as_written(path: Path) -> Path:
    """QGIS goes by its own idea of the extension, and makes `a.json.geojson` of `a.json`."""
    if path.exists():
        return path
    if path.suffix.lower() == ".shp":
        return next((file for file in map(path.with_suffix, (".shp", ".dbf")) if file.exists()), path)
    longer = [file for file in path.parent.iterdir() if file.stem == path.name]
    return longer[0].replace(path) if longer else path


def add_rows(sink: QgsFeatureSink, result: Result, fields: QgsFields, columns: list[Array], progress: Progress) -> None:
    for number, batch in enumerate(result.features(fields, columns)):
        progress.reach(number * BATCH / len(result.table))
        if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
            raise OSError(sink.lastError())


def _options(driver: str, path: Path, layer: str, given: Mapping[str, Any]) -> QgsVectorFileWriter.SaveVectorOptions:
    how = QgsVectorFileWriter.SaveVectorOptions()
    how.driverName, how.layerName, how.fileEncoding = driver, layer, given.get("fileEncoding") or "UTF-8"
    for_file, for_layer = (str(given.get(key) or "") for key in ("DATASOURCE_OPTIONS", "LAYER_OPTIONS"))
    how.datasourceOptions = for_file.split("|") if for_file else QgsVectorFileWriter.defaultDatasetOptions(driver)
    how.layerOptions = for_layer.split("|") if for_layer else QgsVectorFileWriter.defaultLayerOptions(driver)
    if path.exists():
        how.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    return how


def _making_way(fields: QgsFields, columns: list[Array], key: str, geometry: str) -> tuple[QgsFields, list[Array]]:
    """A user's `fid` is renamed. An input's key stays the key, unless rows were repeated and need new ones."""
    kept, values = QgsFields(), []
    for field, column in zip(map(QgsField, fields), columns):
        if field.name().lower() == key and is_key(field):
            if not _is_rising(column):
                continue
        elif field.name().lower() in (key, geometry):
            field.setName(free_name(field.name(), [*fields.names(), *kept.names()]))
        kept.append(field)
        values.append(column)
    return kept, values


def _is_rising(keys: Array) -> bool:
    return all(isinstance(key, int) and key >= 0 for key in keys.tolist()) and bool(np.all(keys[1:] > keys[:-1]))
