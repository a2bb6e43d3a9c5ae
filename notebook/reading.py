"""From a GeoDataFrame, a DataFrame or a file to a table."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import shapely
from pyproj import CRS
from shapely import wkt
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from ..core.arrays import Array, objects
from ..core.errors import InputError
from ..core.formats.tables import SUFFIXES, read_table
from ..core.progress import Progress
from ..core.table import Table


@dataclass(frozen=True)
class Source:
    """A layer as a table in its own CRS, and as it was: what a step passes through is given back untouched."""

    table: Table
    crs: CRS | None = None
    #: Without its geometry, and with a named index among its columns.
    frame: pandas.DataFrame | None = None
    index: pandas.Index | None = None
    geometry: Any = None


def read(keyword: str, given: Any, progress: Progress) -> Source:
    """Messages call a frame by its keyword, and a file by its name."""
    if isinstance(given, (str, os.PathLike)):
        return _from_file(keyword, os.fspath(given), progress)
    if isinstance(given, geopandas.GeoSeries):
        given = geopandas.GeoDataFrame(geometry=given)
    if not isinstance(given, pandas.DataFrame):
        raise InputError(
            "{keyword} is a {kind}. Give a GeoDataFrame, a DataFrame or the path of a file.",
            keyword=keyword,
            kind=type(given).__name__,
        )
    return _from_frame(keyword, given)


def _from_frame(name: str, given: pandas.DataFrame) -> Source:
    if given.columns.nlevels > 1:
        raise InputError("Layer '{name}' has a header of several rows. Give it one, as in 'd70 [mm]'.", name=name)
    headers = [str(header) for header in given.columns]
    for header in {header for header in headers if headers.count(header) > 1}:
        raise InputError(
            "Layer '{name}' has two columns called '{text}'. Remove or rename one.", name=name, text=header
        )
    shapes_in = _geometry_column(given)
    geometry = None if shapes_in is None else geopandas.GeoSeries(given[shapes_in]).values
    frame = pandas.DataFrame(given).drop(columns=[] if shapes_in is None else [shapes_in]).rename(columns=str)
    frame = frame.reset_index(drop=True)
    for level, header in enumerate(given.index.names):
        if header is not None and str(header) not in frame:
            frame[str(header)] = given.index.get_level_values(level)
    columns = {header: _values(frame[header]) for header in frame.columns}
    shapes = None if geometry is None else [_shape(shape) for shape in geometry]
    table = Table(name, columns, np.arange(len(frame)), shapes)
    return Source(table, None if geometry is None else geometry.crs, frame, given.index, geometry)


def _geometry_column(frame: pandas.DataFrame) -> Any:
    """The active one. A merge can leave a plain DataFrame that holds shapes all the same."""
    if isinstance(frame, geopandas.GeoDataFrame) and hasattr(frame, "geometry"):
        return frame.geometry.name
    for header, cells in frame.items():
        filled = cells.dropna()
        if len(filled) and isinstance(filled.iloc[0], BaseGeometry):
            return header
    return None


def _values(cells: pandas.Series) -> Array:
    """pandas has many ways to leave a cell empty. A table has NaN among numbers, and None elsewhere."""
    if pandas.api.types.is_numeric_dtype(cells) and not pandas.api.types.is_bool_dtype(cells):
        return np.array(cells.astype(float))
    plain = (cell.item() if isinstance(cell, np.generic) else cell for cell in cells.tolist())
    return objects(None if is_empty else cell for cell, is_empty in zip(plain, cells.isna()))


def _shape(shape: Any) -> Any:
    """Without measures, which would be taken for heights; None for what is empty."""
    if shape is None or shape.is_empty:
        return None
    if getattr(shape, "has_m", False):
        return shapely.from_wkb(shapely.to_wkb(shape, output_dimension=3)) if shape.has_z else shapely.force_2d(shape)
    return shape


def _from_file(keyword: str, address: str, progress: Progress) -> Source:
    """As in QGIS, `file.gpkg|layername=dike` is one layer or sheet of a file."""
    file, _, layer = address.partition("|layername=")
    path = Path(file).expanduser()
    name = layer or path.stem
    if not path.exists():
        raise InputError("{name}: '{value}' cannot be opened as a layer. Check the path.", name=keyword, value=address)
    if path.suffix.lower() in SUFFIXES:
        return Source(_with_wkt(read_table(path, keyword.upper(), layer, name, progress)))
    try:
        frame = geopandas.read_file(path, layer=layer or None)
    except Exception as error:  # fiona and pyogrio each have their own
        raise InputError(
            "{name}: '{value}' cannot be opened as a layer: {error}", name=keyword, value=address, error=error
        ) from error
    return _from_frame(name, frame)


def _with_wkt(table: Table) -> Table:
    """QGIS saves a layer's shapes to a CSV file in a column WKT, and opens that as a layer again."""
    header = next((header for header in table.columns if header.upper() == "WKT"), None)
    if header is None:
        return table
    shapes = []
    for row, cell in enumerate(table[header]):
        try:
            shapes.append(_shape(wkt.loads(str(cell))) if cell else None)
        except ShapelyError:
            raise InputError("{place}: this is no WKT. Correct it.", place=table.place(row, header)) from None
    return Table(table.name, table.without(header).columns, table.origin, shapes)
