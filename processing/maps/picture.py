"""A project with the layers of an assessment, and a picture of it."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.core import (
    QgsColorRampShader,
    QgsLayoutExporter,
    QgsLineSymbol,
    QgsProject,
    QgsRasterLayer,
    QgsRasterShader,
    QgsReferencedRectangle,
    QgsSingleBandPseudoColorRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...core.language import Text, local_number, tr
from ...core.report.wording import in_odds
from ..layers.staging import Staging
from . import styles
from .layout import Sheets
from .painting import image_bytes, measure

_MAP, _CAPTION = (240, 112), 18  # mm
_TERRAIN = ((0.0, "#A9CBE3"), (0.3, "#D5E3DF"), (0.45, "#F1F0E6"), (0.6, "#E2DCC8"), (1.0, "#B8A98A"))
#: From the top of the legend down: the parameter, the layer's title, and whether it is shown.
_LAYERS = (
    ("OUT_PIPELINES", "Pipelines", True),
    ("WELLS", "Relief wells", True),
    ("OUT_SECTIONS", Text("Sections (BOI 2023)"), True),
    ("OUT_EXITS", "Exit points", False),
    ("OUT_CRATERS", "Damage zones", True),
    ("OUT_CROSS_SECTIONS", "Cross-sections", False),
    ("OUT_SUMMARY", "Summary", False),
    ("TRAJECTORY", "Trajectory", False),
    ("ENTRY_LINE", "Entry line", False),
    ("WATER_LEVELS", "Water levels", False),
    ("PIPELINES", Text("Pipelines, input"), False),
    ("SUBSOIL", "Subsoil", False),
    ("DEM", Text("Terrain"), True),
)


def project(inputs: Mapping[str, str], outputs: Mapping[str, str]) -> QgsProject:
    """The results bring their own styles. The view is that of the terrain."""
    made, uris = QgsProject(), {**inputs, **outputs}
    for key, title, shown in _LAYERS:
        if key not in uris:
            continue
        layer = terrain_layer(uris[key], tr(title)) if key == "DEM" else QgsVectorLayer(uris[key], tr(title))
        if key == "WELLS":
            dots = {"color": "#00A0B0", "width": "0.9", "line_style": "dot", "capstyle": "round"}
            layer.renderer().setSymbol(QgsLineSymbol.createSimple(dots))
        node = made.layerTreeRoot().addLayer(made.addMapLayer(layer, False))
        node.setItemVisibilityChecked(shown)
        node.setExpanded(shown and key != "DEM")
        if key in ("OUT_SECTIONS", "DEM"):
            made.setCrs(layer.crs())
            made.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(layer.extent(), layer.crs()))
    return made


def terrain_layer(uri: str, title: str) -> QgsRasterLayer:
    layer = QgsRasterLayer(uri, title)
    statistics = layer.dataProvider().bandStatistics(1)
    low, span = statistics.minimumValue, statistics.maximumValue - statistics.minimumValue
    ramp = QgsColorRampShader(low, low + span)
    levels = ((low + share * span, colour) for share, colour in _TERRAIN)
    ramp.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(z, QColor(colour), local_number(f"{z:.1f} m")) for z, colour in levels]
    )
    shader = QgsRasterShader()
    shader.setRasterShaderFunction(ramp)
    layer.setRenderer(QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader))
    return layer


def export(made: QgsProject, caption: str, path: Path) -> None:
    legend = max(measure(tr(text), False) for text in styles.legend_texts()) * 7.5 + 26
    sheets = Sheets(made, (_MAP[0] + legend, _MAP[1] + _CAPTION))
    sheets.page()
    shown = [layer for layer in made.layerTreeRoot().checkedLayers() if layer.isSpatial()]
    sheets.map(shown, made.crs(), made.viewSettings().defaultViewExtent(), (3, 3, *_MAP))
    sheets.text(in_odds(caption), (3, _MAP[1] + 5, sheets.size[0] - 6, 12), 9)
    image = QgsLayoutExporter(sheets.layout).renderPageToImage(0, dpi=120)
    with Staging() as staging:
        staging.place_for(path).write_bytes(image_bytes(image))
        staging.commit()
