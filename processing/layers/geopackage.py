"""What a result GeoPackage holds beside its rows: the format version and the styles."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsVectorLayer

from ...core.errors import InputError
from ..package import version

FORMAT_VERSION = 1
_FORMAT_KEY, _VERSION_KEY = "DIKESCAN_FORMAT", "DIKESCAN_VERSION"


def is_geopackage(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".gpkg"


def format_version(path: Path) -> int:
    """0 for a file that DikeScan did not write."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    return int(dataset.GetMetadataItem(_FORMAT_KEY) or 0) if dataset else 0


def layer_names(path: Path) -> list[str]:
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    return [dataset.GetLayer(number).GetName() for number in range(dataset.GetLayerCount())] if dataset else []


def check_format(path: Path) -> None:
    if format_version(path) > FORMAT_VERSION:
        raise InputError(
            "'{file}' was written by a newer DikeScan than {version}. Update the plugin.",
            file=path.name,
            version=version(),
        )


def finish(path: Path, layer_name: str, styles: Mapping[str, Callable[[QgsVectorLayer], None]]) -> None:
    """So that a file made without the desktop opens coloured. The style with the layer's name is its default."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
    if dataset is None:
        raise OSError(gdal.GetLastErrorMsg())
    dataset.SetMetadataItem(_FORMAT_KEY, str(FORMAT_VERSION))
    dataset.SetMetadataItem(_VERSION_KEY, version())
    # Finding a style of the same name, QGIS 3.22 opens a dialog, also in a background task or without a screen.
    stored = dataset.GetLayerByName("layer_styles")
    for row in list(stored) if stored is not None else []:
        if row["f_table_name"] == layer_name and row["styleName"] in styles:
            stored.DeleteFeature(row.GetFID())
    stored = dataset = None
    options = QgsVectorLayer.LayerOptions()
    options.loadDefaultStyle = False
    layer = QgsVectorLayer(f"{path}|layername={layer_name}", layer_name, "ogr", options)
    for title, apply in styles.items():
        apply(layer)
        problem = layer.saveStyleToDatabase(title, f"DikeScan format {FORMAT_VERSION}", title == layer_name, "")
        if problem:
            raise OSError(problem)
