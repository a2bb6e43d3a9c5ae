"""The files that a run reads, so that no output replaces one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...parameters import File, Raster
from ..sources import Input
from .faults import gdal_quiet
from .targets import SHARED, Target, family, same_file
from .workbook import Workbook


@dataclass(frozen=True)
class Read:
    """A file that is read under this `title`. `layer` is empty when it is not known which part of it."""

    title: str
    path: Path
    layer: str = ""


def read_by(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
    inputs: Mapping[str, Input],
) -> list[Read]:
    """To be asked on the main thread. `inputs` know the files that QGIS does not open, and which sheet is read."""
    found = []
    for parameter in algorithm.PARAMETERS:
        name, value = parameter.name, parameters.get(parameter.name)
        if isinstance(parameter, File) and value:
            path = Path(algorithm.parameterAsFile(parameters, name, context)).resolve()
            found.append(Read(path.name, path))
        if name not in inputs:
            continue
        own = inputs[name]
        value = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        look_up = (
            algorithm.parameterAsRasterLayer if isinstance(parameter, Raster) else algorithm.parameterAsVectorLayer
        )
        files = behind([look_up({name: value}, name, context)])
        if own.path is not None and (own.layer_name or not files):
            files = [Read(own.name, own.path, own.layer_name), *files[1:]]
        found += files
    return found


def behind(layers: Iterable[QgsMapLayer]) -> list[Read]:
    """The files of these layers, of the layers that are joined to them, and those that a mosaic is made of."""
    found: list[Read] = []
    waiting, seen = list(layers), set()
    while waiting:
        layer = waiting.pop(0)
        if layer is None or layer.id() in seen:
            continue
        seen.add(layer.id())
        found += _files_of(layer)
        if isinstance(layer, QgsVectorLayer):
            waiting += [join.joinLayer() for join in layer.vectorJoins()]
        if layer.project() is not None:  # what a virtual layer draws on
            waiting += [layer.project().mapLayer(other.layerId()) for other in layer.dependencies()]
    return found


def _files_of(layer: QgsMapLayer) -> Iterator[Read]:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return
    path, name = Path(parts["path"]).resolve(), parts.get("layerName") or ""
    files: list[Any] = []
    is_raster = layer.providerType() == "gdal"
    with suppress(OSError), gdal_quiet():
        if path.suffix.lower() == ".gpkg" and not name and not is_raster:
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
            first = None if dataset is None else dataset.GetLayer(int(parts.get("layerId") or 0))
            name = "" if first is None else first.GetName()
        elif (is_raster or path.suffix.lower() == ".vrt") and path.is_file():
            dataset = gdal.OpenEx(str(path))
            files = (dataset.GetFileList() or []) if dataset is not None else []
    if path.suffix.lower() == ".csv" and layer.isSpatial():
        files = [path.with_suffix(".prj")]
    if path.is_dir():  # a folder of shapefiles or CSV files
        files = [file for file in path.iterdir() if file.stem == name or not name]
    yield Read(name or layer.name(), path, name)
    yield from (Read(layer.name(), Path(file).resolve()) for file in files)


def replaced(target: Target, inputs: Iterable[Read]) -> Read | None:
    """The input that writing this target would harm, if any."""
    for read in inputs:
        if target.kind in SHARED and target.layer:
            harmed = same_file(target.path, read.path) and _is_part_read(target, read)
        else:
            own = [file for file in family(read.path) if file.exists()]
            harmed = any(same_file(written, file) for written in family(target.path) for file in own)
        if harmed:
            return read
    return None


def _is_part_read(target: Target, read: Read) -> bool:
    wanted = target.layer.casefold()
    if read.layer:
        return read.layer.casefold() == wanted
    if target.kind == ".gpkg":  # a raster, which the check of the GeoPackage itself protects
        return False
    # Any sheet may hold the data, except for one of our own that was added behind the user's.
    book, after_users = Workbook(read.path), False
    for name in book.names:
        if name.casefold() == wanted:
            return not (after_users and book.mark(name))
        after_users = after_users or not book.mark(name)
    return False
