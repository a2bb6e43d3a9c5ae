"""Everything that differs between QGIS 3.22 and later versions."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore, QtGui

_VERSION = Qgis.QGIS_VERSION_INT


def _member(new: str, old: str) -> Any:
    """An enum member from its home in `Qgis`, or else from the class that it had before."""
    enum, name = new.split(".")
    if hasattr(getattr(Qgis, enum, None), name):
        return getattr(getattr(Qgis, enum), name)
    owner, name = old.split(".")
    return getattr(getattr(core, owner), name)


ANY_TABLE = _member("ProcessingSourceType.Vector", "QgsProcessing.TypeVector")
POINTS = _member("ProcessingSourceType.VectorPoint", "QgsProcessing.TypeVectorPoint")
LINES = _member("ProcessingSourceType.VectorLine", "QgsProcessing.TypeVectorLine")
POLYGONS = _member("ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon")
ADVANCED = _member("ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")
DOUBLE = _member("ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
INTEGER = _member("ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer")
UNCHECKED_GEOMETRY = _member(
    "ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks",
)
NO_THREADING = _member("ProcessingAlgorithmFlag.NoThreading", "QgsProcessingAlgorithm.FlagNoThreading")
HIDDEN = _member("ProcessingAlgorithmFlag.HideFromToolbox", "QgsProcessingAlgorithm.FlagHideFromToolbox")
FORM_WITH_TABS = _member("AttributeFormLayout.DragAndDrop", "QgsEditFormConfig.TabLayout")
LINE_GEOMETRY = _member("GeometryType.Line", "QgsWkbTypes.LineGeometry")
POLYGON_GEOMETRY = _member("GeometryType.Polygon", "QgsWkbTypes.PolygonGeometry")
VECTOR_LAYERS = _member("LayerFilter.VectorLayer", "QgsMapLayerProxyModel.VectorLayer")
LINE_LAYERS = _member("LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
RASTER_LAYERS = _member("LayerFilter.RasterLayer", "QgsMapLayerProxyModel.RasterLayer")
FOLDER = _member("ProcessingFileParameterBehavior.Folder", "QgsProcessingParameterFile.Folder")
METRES = _member("DistanceUnit.Meters", "QgsUnitTypes.DistanceMeters")
STROKE_COLOUR = getattr(core.QgsSymbolLayer.Property, "StrokeColor" if _VERSION >= 33600 else "PropertyStrokeColor")


def wkb_type(name: str) -> Any:
    return _member(f"WkbType.{name}", f"QgsWkbTypes.{name}")


def field(name: str, kind: str) -> QgsField:
    """For a numpy kind: `f`, `i`, or anything else for text."""
    if _VERSION >= 33800:
        types = QtCore.QMetaType.Type
        return QgsField(name, {"f": types.Double, "i": types.LongLong}.get(kind, types.QString))
    variant = QtCore.QVariant
    return QgsField(name, {"f": variant.Double, "i": variant.LongLong}.get(kind, variant.String))


def is_null(value: object) -> bool:
    """Qt 5 gives a null QVariant, Qt 6 None."""
    return value is None or (isinstance(value, QtCore.QVariant) and value.isNull())


def set_sort_key(details: Any, key: int) -> None:
    """Higher keys load on top, from QGIS 3.32."""
    if _VERSION >= 33200:
        details.layerSortKey = key


def make_tab(container: Any) -> None:
    """Of a form's container, which has a type from QGIS 3.32."""
    if _VERSION >= 33200:
        container.setType(Qgis.AttributeEditorContainerType.Tab)
    else:
        container.setIsGroupBox(False)


def set_font(item: Any, font: QtGui.QFont) -> None:
    """Of a layout's label or a legend's style, which take a text format from QGIS 3.24 and 3.30."""
    if hasattr(item, "setTextFormat"):
        item.setTextFormat(core.QgsTextFormat.fromQFont(font))
    else:
        item.setFont(font)
