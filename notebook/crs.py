"""The metric CRS in which a run is computed: the plugin's rule, with pyproj. None stands for local metres."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError
from shapely import ops

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.language import Text
from ..core.progress import Progress

#: West, south, east, north.
Extent = Sequence[float]

RD_NEW = "EPSG:28992"
_RD_EXTENT = (-7e3, 289e3, 300e3, 629e3)
_NETHERLANDS = (3.2, 50.7, 7.3, 53.7)
_LARGEST_SCALE_ERROR = 0.002


def misplaced(name: str) -> InputError:
    return InputError(
        "The coordinates of layer '{name}' do not fit its CRS. Give it the CRS that they are really in, with "
        "set_crs(..., allow_override=True).",
        name=name,
    )


def _holds(outer: Extent, inner: Extent) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def assumed(name: str, extent: Extent, progress: Progress) -> CRS | None:
    """For a first layer without a CRS: RD New where its coordinates fit, else local metres."""
    if _holds(_RD_EXTENT, extent):
        template = "Layer '{name}' has no CRS; its coordinates fit RD New ({rd_new}), which is assumed."
        progress.warn(Text(template, name=name, rd_new=RD_NEW))
        return CRS(RD_NEW)
    if _holds((-180, -90, 180, 90), extent) and max(extent[2] - extent[0], extent[3] - extent[1]) < 5:
        raise InputError("Layer '{name}' has no CRS and seems to be in degrees. Give it one, with set_crs.", name=name)
    progress.warn(Text("Layer '{name}' has no CRS; its coordinates are taken as metres.", name=name))
    return None


def metric(name: str, crs: CRS | None, extent: Extent) -> CRS | None:
    """The layer's own CRS if its metres are true (Web Mercator's are not); else RD New, or the UTM zone abroad.

    >>> metric("dike", CRS(4326), (5.1, 52.0, 5.2, 52.1)).to_epsg(), metric("dike", CRS(4326), (9, 54, 9, 54)).to_epsg()
    (28992, 32632)
    """
    if crs is None:
        return None
    if crs.is_geographic and not _holds((-360, -90, 360, 90), extent):
        raise misplaced(name)
    in_metres = not crs.is_geographic and crs.axis_info[0].unit_conversion_factor == 1
    if crs.is_engineering and in_metres:
        return crs
    centre = np.reshape(extent, (2, 2)).mean(axis=0)
    steps = np.array([[0.0, 0.0], [100.0, 0.0], [0.0, 100.0]]) * in_metres
    places = moved_points(transformer(name, crs, CRS("EPSG:4326")), centre + steps)
    if not np.isfinite(places).all():
        raise misplaced(name)
    longitude, latitude = places[0]
    lengths = [Geod(ellps="WGS84").inv(longitude, latitude, *place)[2] for place in places[1:]]
    if in_metres and all(abs(length / 100 - 1) < _LARGEST_SCALE_ERROR for length in lengths):
        return crs
    if _holds(_NETHERLANDS, (longitude, latitude) * 2):
        return CRS(RD_NEW)
    zone = math.floor((longitude + 180) / 6) % 60 + 1
    return CRS((32600 if latitude >= 0 else 32700) + zone)


def transformer(name: str, source: CRS, target: CRS) -> Transformer:
    """`name` is the layer that an error is about."""
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        raise InputError(
            "Layer '{name}': there is no way from {source} to {target}. Give the layers a CRS that is on the map.",
            name=name,
            source=source.name,
            target=target.name,
        ) from None


def moved_points(transform: Transformer, points: Array) -> Array:
    """Points (n, 2), with NaN where the transformation fails."""
    moved = np.column_stack(transform.transform(points[:, 0].tolist(), points[:, 1].tolist()))
    return np.where(np.isfinite(moved), moved, np.nan)


def moved_shape(name: str, transform: Transformer, shape: Any) -> Any:
    """Heights stay as they are, as in QGIS: they are levels, in the datum of all the other levels."""

    def move(points: Array) -> Array:
        moved = moved_points(transform, points)
        if np.isnan(moved).any():
            raise misplaced(name)
        return np.column_stack([moved, points[:, 2:]])

    if shape is None:
        return None
    if hasattr(shapely, "transform"):  # from shapely 2
        return shapely.transform(shape, move, include_z=shape.has_z)
    return ops.transform(lambda *axes: tuple(move(np.column_stack(axes)).T), shape)
