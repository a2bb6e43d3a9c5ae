"""From a table to a GeoDataFrame, or to a DataFrame where it has no geometry."""

from __future__ import annotations

from typing import Any

import geopandas
import numpy as np
import pandas
from pyproj import CRS
from shapely.geometry import Point

from ..core.arrays import Array, objects
from ..core.columns.ownership import PREFIX, free_name, keep_users_columns
from ..core.table import Dot, Table
from .reading import Source


def to_frame(table: Table, crs: CRS | None, source: Source | None = None, own_shapes: bool = False) -> pandas.DataFrame:
    """With a `source` the rows come from that layer, and keep its index, its types and, if not new, its shapes."""
    table = table if source is None else keep_users_columns(table, source.table)
    columns = {name: _column(table, name, source) for name in table.columns}
    frame = pandas.DataFrame(columns, index=range(len(table)))
    # A GeoPackage takes `fid` for its key, and refuses the rows of a table that repeats one.
    keys = [name for name in frame.columns if name.lower() == "fid" and not frame[name].is_unique]
    frame = frame.rename(columns={name: free_name(name, table.columns) for name in keys})
    if table.geometry is not None:
        if source is not None and source.geometry is not None and not own_shapes:
            shapes, crs = list(source.geometry[table.origin]), source.crs or crs
        else:
            shapes = [Point(shape) if isinstance(shape, Dot) else shape for shape in table.geometry]
        frame = frame.rename(columns={"geometry": free_name("geometry", table.columns)})
        frame = geopandas.GeoDataFrame(frame, geometry=geopandas.GeoSeries(objects(shapes), crs=crs))
    if source is not None and source.index is not None and len(set(table.origin.tolist())) == len(table):
        frame.index = source.index[table.origin]
        frame = _without_index_columns(frame)
    return frame


def _without_index_columns(frame: pandas.DataFrame) -> pandas.DataFrame:
    """A named index was read as a column. Where a result has taken that name, the index makes way."""
    for level, name in enumerate(frame.index.names):
        if name in frame and list(frame[name]) == list(frame.index.get_level_values(level)):
            frame = frame.drop(columns=name)
        elif name in frame:
            return frame.reset_index(drop=True)
    return frame


def _column(table: Table, name: str, source: Source | None) -> Any:
    """A column that no step changed keeps its own type: dates stay dates, long integers whole."""
    values = table[name]
    if source is not None and source.frame is not None:
        for own in (name, name.removeprefix(PREFIX)):
            if own in source.frame and _same(values, source.table[own][table.origin]):
                return source.frame[own].iloc[table.origin].reset_index(drop=True)
    if values.dtype == object:
        return objects(map(_plain, values.tolist()))
    # As in the plugin's files, where an infinite reliability index is an empty cell.
    return np.where(np.isfinite(values), values, np.nan) if values.dtype.kind == "f" else values


def _same(now: Array, before: Array) -> bool:
    if now.dtype != before.dtype:
        return False
    return all(a is b for a, b in zip(now, before)) if now.dtype == object else np.array_equal(now, before, True)


def _plain(cell: object) -> object:
    """A note is a subclass of `str`, which neither pickle nor a file's writer would take."""
    if isinstance(cell, str):
        return str.__str__(cell)
    return cell.item() if isinstance(cell, np.generic) else cell
