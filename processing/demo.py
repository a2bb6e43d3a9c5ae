"""`dikescan demo`: writes the example, assesses it, and saves a project and a picture."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsVectorFileWriter

from ..core import example
from ..core.errors import InputError
from . import headless
from .layers.writing import Result
from .maps import picture

_NO_DATA = -9999.0
_OUTPUTS = ("SECTIONS", "CROSS_SECTIONS", "EXITS", "PIPELINES", "CRATERS", "SCENARIOS", "SLIP_SURFACES", "SUMMARY")


def write_example(folder: Path) -> dict[str, str]:
    """Returns the parameters with which `assess` reads it."""
    made, crs = example.build(), QgsCoordinateReferenceSystem(example.CRS)
    inputs, dem = folder / "inputs.gpkg", folder / "dem.tif"
    parameters = {"DEM": str(dem)}
    for number, (name, table) in enumerate(made.layers.items()):
        result = Result(table, shape=table.shapes()[0].geom_type)
        fields, columns = result.columns()
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.layerName = name
        if number:
            options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        writer = QgsVectorFileWriter.create(
            str(inputs), fields, result.wkb_type, crs, QgsCoordinateTransformContext(), options
        )
        if writer.hasError() or not all(writer.addFeatures(batch) for batch in result.features(fields, columns)):
            raise InputError(
                "'{inputs}' cannot be written: {errormessage}", inputs=inputs, errormessage=writer.errorMessage()
            )
        del writer
        parameters[name.upper()] = f"{inputs}|layername={name}"
    height, width = made.dem.shape
    raster = gdal.GetDriverByName("GTiff").Create(
        str(dem), width, height, 1, gdal.GDT_Float32, ["TILED=YES", "COMPRESS=DEFLATE"]
    )
    raster.SetGeoTransform((made.corner[0], 1.0, 0.0, made.corner[1], 0.0, -1.0))
    raster.SetProjection(crs.toWkt())
    raster.GetRasterBand(1).SetNoDataValue(_NO_DATA)
    raster.WriteRaster(0, 0, width, height, np.nan_to_num(made.dem, nan=_NO_DATA).tobytes())
    raster.FlushCache()
    return parameters


def make_demo(folder: Path) -> None:
    folder = folder.resolve()
    _claim(folder)
    parameters, results = write_example(folder), folder / "results.gpkg"
    results.unlink(missing_ok=True)
    written = headless.run("assess", parameters | {f"OUT_{name}": str(results) for name in _OUTPUTS})
    project = picture.project(parameters, written)
    picture.export(project, written["VERDICT"], folder / "map.png")
    if not project.write(str(folder / "demo.qgz")):
        raise InputError("The project cannot be written: {error}", error=project.error())
    project.clear()
    print(f"\n{written['VERDICT']}\n\nOpen {folder / 'demo.qgz'} in QGIS, or look at {folder / 'map.png'}.")


def _claim(folder: Path) -> None:
    """An earlier demo may be overwritten; a user's own files of the same name may not."""
    marker = folder / ".dikescan-demo"
    taken = [
        name for name in ("inputs.gpkg", "dem.tif", "results.gpkg", "map.png", "demo.qgz") if (folder / name).exists()
    ]
    if taken and not marker.exists():
        raise InputError(
            "'{folder}' already holds a {taken} that is not the demo's. Choose an empty folder.",
            folder=folder,
            taken=taken[0],
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        marker.touch()
    except OSError as error:
        raise InputError(
            "'{folder}' cannot be written to: {strerror}. Choose another folder.",
            folder=folder,
            strerror=error.strerror,
        ) from None
