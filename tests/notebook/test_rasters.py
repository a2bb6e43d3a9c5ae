"""Terrain models as they come, read with rasterio."""

import numpy as np
import pytest
import rasterio
from dikescan import InputError
from dikescan.notebook.raster import open_raster
from rasterio.enums import ColorInterp
from support.cleandike import levels, write_raster

HOLE = np.s_[200:240, :120]  # the crest, west of x = 150,050


def crest(path):
    """In the hole, and beside it."""
    raster, _ = open_raster("dem", str(path))
    return raster(np.array([[150_020.0, 450_000.0]]), np.array([[150_080.0, 450_000.0]]), 2)[0]


def holed(value, whole=None):
    z = levels() if whole is None else whole
    z[HOLE] = value
    return z


@pytest.mark.parametrize("kind", ["no_data", "undeclared", "mask", "alpha"])
def test_what_the_file_hides_is_no_ground(tmp_path, kind):
    path, seen = tmp_path / "dem.tif", holed(0, np.full_like(levels(), 255))
    if kind == "no_data":
        write_raster(path, holed(99), nodata=99)
    elif kind == "undeclared":
        write_raster(path, holed(3.4e38))
    elif kind == "alpha":
        write_raster(path, holed(0), seen, alpha="YES")
    else:
        with rasterio.open(write_raster(path, holed(0)), "r+") as raster:
            raster.write_mask(seen > 0)
    np.testing.assert_allclose(crest(path), [np.nan, 6])


def test_heights_are_in_metres(tmp_path):
    with rasterio.open(write_raster(tmp_path / "unit.tif", levels() / 0.3048), "r+") as raster:
        raster.units = ["ft"]
    with rasterio.open(write_raster(tmp_path / "scaled.tif", (100 * levels() - 200).astype("int16")), "r+") as raster:
        raster.scales, raster.offsets = [0.01], [2.0]
    write_raster(tmp_path / "compound.tif", levels() / 0.3048, crs="EPSG:28992+8228")
    for name in ("unit", "scaled", "compound"):
        np.testing.assert_allclose(crest(tmp_path / f"{name}.tif"), 6, rtol=1e-5)
    assert open_raster("dem", str(tmp_path / "compound.tif"))[1].to_epsg() == 28992


def test_a_picture_is_refused(tmp_path):
    write_raster(tmp_path / "grey.tif", (40 * levels()).astype("uint8"))
    with rasterio.open(write_raster(tmp_path / "rgb.tif", *[levels().astype("uint16")] * 3), "r+") as raster:
        raster.colorinterp = [ColorInterp.red, ColorInterp.green, ColorInterp.blue]
    for name in ("grey", "rgb"):
        with pytest.raises(InputError, match="is a picture"):
            crest(tmp_path / f"{name}.tif")


def test_a_file_that_was_cut_short_is_an_error(tmp_path):
    path = write_raster(tmp_path / "dem.tif", levels() + 1)
    path.write_bytes(path.read_bytes()[:50_000])
    with pytest.raises(InputError, match="Raster 'dem' cannot be read"):
        crest(path)
