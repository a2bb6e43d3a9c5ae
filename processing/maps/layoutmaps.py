"""The maps of a print layout. They draw the project's layers, so the user can move them, or add layers."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    Qgis,
    QgsFeatureRequest,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsPalLayerSettings,
    QgsRuleBasedLabeling,
    QgsTextFormat,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor, QFont

from ...core.report.document.cells import has_own_numbers
from ...core.report.document.marks import BLACK
from ...core.table import Table
from .. import compat
from ..layers.resultset import is_kind
from . import styles, symbols
from .painting import FAMILY

_PLACEMENTS = getattr(Qgis, "LabelPlacement", None) or QgsPalLayerSettings.Placement
#: Of the sections that hold a round chainage, so that the labels lie some 16 mm apart.
_CHAINAGE = """with_variable('step',
    array_first(array_filter(array(50, 100, 200, 500, 1000, 2000, 5000, 20000, 1e6), @element > 0.016 * @map_scale)),
    if(floor(("from_m" - 0.5) / @step) < floor(("to_m" - 0.5) / @step), round("from_m") || ' m', NULL))"""
NORTH_ARROW = b"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="-7 -7 14 14" width="140" height="140">
<circle r="6.8" fill="#fff" fill-opacity=".7"/>
<g stroke="#303030" stroke-width=".2"><path d="M0-2.2v6.4l-1.7 1.6z" fill="#303030"/>
<path d="M0-2.2v6.4l1.7 1.6z" fill="#fff"/>
<path d="M-.9-3.2v-2.6l1.8 2.6v-2.6" fill="none" stroke-width=".4"/></g></svg>"""


def font(size: float, bold: bool = False) -> QFont:
    made = QFont(FAMILY)
    made.setPointSizeF(size)
    made.setBold(bold)
    return made


def set_font(label: QgsLayoutItemLabel, chosen: QFont, colour: QColor) -> None:
    compat.set_font(label, chosen)
    if hasattr(label, "textFormat"):
        text = label.textFormat()
        text.setColor(colour)
        label.setTextFormat(text)
    else:
        label.setFontColor(colour)


def _text_format(size: float, colour: str, bold: bool = False) -> QgsTextFormat:
    text = QgsTextFormat.fromQFont(font(size, bold))
    text.setColor(QColor(colour))
    halo = text.buffer()
    halo.setEnabled(True)
    halo.setSize(0.5)
    text.setBuffer(halo)
    return text


def _number_expression(sections: QgsVectorLayer) -> str:
    """The same numbers as the report's tables have."""
    if "section" not in sections.fields().names():
        return "''"
    request = QgsFeatureRequest().setSubsetOfAttributes(["section"], sections.fields())
    names = {feature.id(): str(feature["section"]) for feature in sections.getFeatures(request)}
    if has_own_numbers(Table.of("sections", {"section": list(names.values())})):
        return '"section"'
    return f"array_find(array({', '.join(map(str, names))}), $id) + 1"


def style_for(layer: QgsVectorLayer) -> str:
    """Today's style for sections or pipes, also if an earlier release has stored another with them."""
    copy = QgsVectorLayer(QgsWkbTypes.displayString(layer.wkbType()), "", "memory")
    copy.dataProvider().addAttributes(layer.fields())
    copy.updateFields()
    if is_kind(layer, "sections"):
        chosen = styles.colouring_of(layer)
        styles.show_classes(copy, "sections", chosen.mechanism, chosen.scheme, chosen.colour_blind)
        for number, category in enumerate(copy.renderer().categories()):
            copy.renderer().updateCategorySymbol(number, symbols.with_start_tick(category.symbol()))
        copy.setLabeling(_labels(layer))
        copy.setLabelsEnabled(True)
    else:
        styles.apply(copy, "pipelines")
    style = QgsMapLayerStyle()
    style.readFromLayer(copy)
    return str(style.xmlData())


def _labels(sections: QgsVectorLayer) -> QgsRuleBasedLabeling:
    """Each section's number to its left, and the chainage to the right of its start."""
    rules = QgsRuleBasedLabeling.Rule(None)
    for text, look, share, aside, priority in (
        (_number_expression(sections), _text_format(7, BLACK, bold=True), 0.5, -4.0, 9),
        (_CHAINAGE, _text_format(6, BLACK), 0.0, 6.0, 3),
    ):
        along = f"$geometry, {share} * length($geometry)"
        label = QgsPalLayerSettings()
        label.fieldName, label.isExpression, label.priority = text, True, priority
        label.placement, label.geometryGeneratorEnabled = _PLACEMENTS.OverPoint, True
        label.geometryGeneratorType = QgsWkbTypes.geometryType(compat.wkb_type("Point"))
        label.geometryGenerator = (
            f"project(line_interpolate_point({along}), {aside} * @map_scale / 1000, "
            f"radians(line_interpolate_angle({along}) + 90))"
        )
        label.setFormat(look)
        rules.appendChild(QgsRuleBasedLabeling.Rule(label))
    return QgsRuleBasedLabeling(rules)


def fill_legend(legend: QgsLayoutItemLegend, layers: Sequence[QgsMapLayer], scale: float, size: float = 7.5) -> None:
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().removeAllChildren()
    for layer in layers:
        if isinstance(layer, QgsVectorLayer) and layer.isInScaleRange(scale):
            legend.model().rootGroup().addLayer(layer)
    legend.model().setLayerStyleOverrides(legend.linkedMap().layerStyleOverrides())
    for node in legend.model().rootGroup().findLayers():
        legend.model().refreshLayerLegend(node)
    compat.set_font(legend.rstyle(QgsLegendStyle.Style.Subgroup), font(size + 1, bold=True))
    compat.set_font(legend.rstyle(QgsLegendStyle.Style.SymbolLabel), font(size))
    legend.setSymbolHeight(size / 3)
    legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, size / 7)


def link_scale_bar(scale: QgsLayoutItemScaleBar, view: QgsLayoutItemMap) -> None:
    scale.setLinkedMap(view)
    scale.applyDefaultSize()
    scale.setHeight(1.2)
    scale.setLabelBarSpace(1)
    scale.setTextFormat(_text_format(7, BLACK))


def link_north_arrow(arrow: QgsLayoutItemPicture, view: QgsLayoutItemMap) -> None:
    arrow.setLinkedMap(view)
    arrow.setResizeMode(QgsLayoutItemPicture.ResizeMode.Zoom)
