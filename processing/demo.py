"""`dikescan demo`: writes the example, assesses it, and saves a project and a picture."""

from __future__ import annotations

import gc
from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem

from ..core import example
from ..core.errors import InputError
from ..core.language import tr
from . import headless
from .layers.disk import refusals
from .layers.disk.faults import CutShortError, gdal_quiet
from .layers.disk.tables import write_table
from .layers.disk.targets import Target
from .layers.staging import Staging
from .layers.writing import Result
from .maps import picture
from .package import say

_NO_DATA = -9999.0
_FILES = ("inputs.gpkg", "dem.tif", "results.gpkg", "map.png", "demo.qgz")
_OUTPUTS = ("SECTIONS", "CROSS_SECTIONS", "EXITS", "PIPELINES", "CRATERS", "SCENARIOS", "SLIP_SURFACES", "SUMMARY")


def write_example(folder: Path) -> dict[str, str]:
    """Returns the parameters with which `assess` reads it."""
    made, crs = example.build(), QgsCoordinateReferenceSystem(example.CRS)
    inputs, dem = folder / "inputs.gpkg", folder / "dem.tif"
    with Staging() as staging:
        for name, table in made.layers.items():
            write_table(Result(table, shape=table.shapes()[0].geom_type), staging.place_for(inputs), name, crs)
        _write_terrain(made, crs, staging.place_for(dem))
        staging.commit()
    return {"DEM": str(dem)} | {name.upper(): f"{inputs}|layername={name}" for name in made.layers}


def _write_terrain(made: example.Example, crs: QgsCoordinateReferenceSystem, path: Path) -> None:
    height, width = made.dem.shape
    with gdal_quiet():
        options = ["TILED=YES", "COMPRESS=DEFLATE"]
        raster = gdal.GetDriverByName("GTiff").Create(str(path), width, height, 1, gdal.GDT_Float32, options)
        if raster is None:
            raise OSError(gdal.GetLastErrorMsg())
        raster.SetGeoTransform((made.corner[0], 1.0, 0.0, made.corner[1], 0.0, -1.0))
        raster.SetProjection(crs.toWkt())
        raster.GetRasterBand(1).SetNoDataValue(_NO_DATA)
        levels = np.nan_to_num(made.dem, nan=_NO_DATA).tobytes()
        raster.WriteRaster(0, 0, width, height, levels)
        raster = None  # closes the file
        stored = gdal.Open(str(path))
        is_whole = stored is not None and stored.ReadRaster() == levels
        stored = None
    if not is_whole:
        raise CutShortError(path)


def make_demo(folder: Path) -> None:
    """All of it is made in the hidden folder, where the project's relative paths are what they will be."""
    folder = folder.resolve()
    _claim(folder)
    for name in _FILES:
        refusals.check(name, Target(folder / name))
    with Staging() as staging:
        places = {name: staging.place_for(folder / name) for name in _FILES}
        parameters = write_example(places["inputs.gpkg"].parent)
        outputs = {f"OUT_{name}": str(places["results.gpkg"]) for name in _OUTPUTS}
        written = headless.run("assess", parameters | outputs)
        project = picture.project(parameters, written)
        try:
            picture.export(project, written["VERDICT"], places["map.png"])
            if not project.write(str(places["demo.qgz"])):
                raise OSError(project.error())
        finally:
            project.clear()
        gc.collect()  # the run's layers hold their files open until they are freed, and Windows moves no open file
        staging.commit()
    advice = tr(
        "Open {project} in QGIS, or look at {picture}.", project=folder / "demo.qgz", picture=folder / "map.png"
    )
    say(f"\n{written['VERDICT']}\n\n{advice}")


def _claim(folder: Path) -> None:
    """An earlier demo may be overwritten; a user's own files of the same name may not."""
    marker = folder / ".dikescan-demo"
    taken = [name for name in _FILES if (folder / name).exists()]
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
            strerror=error,
        ) from None
