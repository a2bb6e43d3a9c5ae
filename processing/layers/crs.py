"""The metric CRS in which a run is computed."""

from __future__ import annotations

import math

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsDistanceArea,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsPointXY,
    QgsRectangle,
)

from ...core.errors import InputError
from ...core.language import Text
from ...core.progress import Progress
from .. import compat

RD_NEW = "EPSG:28992"
_RD_EXTENT = (-7e3, 289e3, 300e3, 629e3)
_NETHERLANDS = (3.2, 50.7, 7.3, 53.7)
_LARGEST_SCALE_ERROR = 0.002


def misplaced(name: str) -> InputError:
    return InputError(
        "The coordinates of layer '{name}' do not fit its CRS. Assign the CRS that they are really in, in "
        "the layer's properties.",
        name=name,
    )


def extent_of(source: QgsFeatureSource) -> QgsRectangle:
    """Null without geometries. QGIS 3.40 may report that of a filtered file too, so then its rows are asked."""
    extent = source.sourceExtent()
    if extent.isNull():
        for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes()):
            if feature.hasGeometry():
                return feature.geometry().boundingBox()
    return extent


def assumed(name: str, extent: QgsRectangle, progress: Progress) -> QgsCoordinateReferenceSystem:
    """For a first layer without a CRS: RD New where its coordinates fit, else local metres."""
    if QgsRectangle(*_RD_EXTENT).contains(extent):
        progress.warn(
            Text(
                "Layer '{name}' has no CRS; its coordinates fit RD New ({rd_new}), which is assumed.",
                name=name,
                rd_new=RD_NEW,
            )
        )
        return QgsCoordinateReferenceSystem(RD_NEW)
    if QgsRectangle(-180, -90, 180, 90).contains(extent) and max(extent.width(), extent.height()) < 5:
        raise InputError(
            "Layer '{name}' has no CRS and seems to be in degrees. Assign its CRS in its properties.", name=name
        )
    progress.warn(Text("Layer '{name}' has no CRS; its coordinates are taken as metres.", name=name))
    return QgsCoordinateReferenceSystem()


def metric(
    name: str, crs: QgsCoordinateReferenceSystem, extent: QgsRectangle, context: QgsCoordinateTransformContext
) -> QgsCoordinateReferenceSystem:
    """The layer's own CRS if its metres are true (Web Mercator's are not); else RD New, or the UTM zone abroad."""
    if not crs.isValid() or extent.isNull():
        return crs
    centre = extent.center()
    if crs.isGeographic() and not QgsRectangle(-360, -90, 360, 90).contains(extent):
        raise misplaced(name)
    in_metres = not crs.isGeographic() and crs.mapUnits() == compat.METRES
    try:
        if in_metres and _is_true_to_scale(crs, centre, context):
            return crs
        place = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem("EPSG:4326"), context).transform(centre)
    except QgsCsException:
        raise misplaced(name) from None
    if QgsRectangle(*_NETHERLANDS).contains(place):
        return QgsCoordinateReferenceSystem(RD_NEW)
    zone = math.floor((place.x() + 180) / 6) % 60 + 1
    return QgsCoordinateReferenceSystem(f"EPSG:{(32600 if place.y() >= 0 else 32700) + zone}")


def _is_true_to_scale(
    crs: QgsCoordinateReferenceSystem, at: QgsPointXY, context: QgsCoordinateTransformContext
) -> bool:
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(crs, context)
    if not ruler.setEllipsoid("EPSG:7030"):
        return False
    lengths = (ruler.measureLine(at, QgsPointXY(at.x() + dx, at.y() + dy)) for dx, dy in ((100, 0), (0, 100)))
    return all(abs(length / 100 - 1) < _LARGEST_SCALE_ERROR for length in lengths)
