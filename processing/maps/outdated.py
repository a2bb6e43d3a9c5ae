"""A print layout holds its verdict and charts as they were. Once its results are replaced, it must say so."""

from __future__ import annotations

from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QFont

from ...core.language import tr
from .. import compat
from ..layers.resultset import run_of

#: Of a layout: the id and the source of the sections that it was made from, their run, and whether it has been marked.
SECTIONS, _SOURCE, _RUN, _MARKED = (f"dikescan/{key}" for key in ("sections", "source", "run", "outdated"))
_BANNER = 6.0  # mm


def remember(layout: QgsPrintLayout, sections: QgsVectorLayer) -> None:
    """Notes in the layout which results it shows."""
    layout.setCustomProperty(SECTIONS, sections.id())
    layout.setCustomProperty(_SOURCE, _source(sections))
    layout.setCustomProperty(_RUN, str(run_of(sections) or ""))


def shows_other_run(layout: QgsPrintLayout, sections: QgsVectorLayer) -> bool:
    """False for a layout of the user's own making, of which we know nothing."""
    made_from, now = layout.customProperty(_RUN, ""), run_of(sections)
    return bool(made_from and now) and made_from != str(now)


def mark_outdated(project: QgsProject) -> None:
    """Marks each of our layouts whose file now holds another run, whoever ran that."""
    for layout in project.layoutManager().printLayouts():
        layer = project.mapLayer(layout.customProperty(SECTIONS, ""))
        source = layout.customProperty(_SOURCE, "") if layer is None else _source(layer)
        if source and not layout.customProperty(_MARKED, ""):
            stored = QgsVectorLayer(source, "", "ogr")
            if stored.isValid() and shows_other_run(layout, stored):
                mark(layout)


def _source(layer: QgsMapLayer) -> str:
    return str(layer.source()).partition("|subset=")[0] if layer.providerType() == "ogr" else ""


def mark(layout: QgsPrintLayout) -> None:
    """In its name and on every page. What the user changed in it stays."""
    if layout.customProperty(_MARKED, ""):
        return
    layout.setCustomProperty(_MARKED, "yes")
    layout.removeCustomProperty(SECTIONS)
    layout.setName(free_name(layout.project(), tr("{name} (outdated)", name=layout.name())))
    font = QFont()
    font.setPointSizeF(10)
    font.setBold(True)
    for number, page in enumerate(layout.pageCollection().pages()):
        banner = QgsLayoutItemLabel(layout)
        layout.addLayoutItem(banner)
        compat.set_font(banner, font)
        banner.setText(tr("OUTDATED: this page shows the results of an earlier run. Export a new report."))
        banner.setHAlign(Qt.AlignmentFlag.AlignHCenter)
        banner.setVAlign(Qt.AlignmentFlag.AlignVCenter)
        banner.setBackgroundColor(QColor("#FFB3B3"))
        banner.setBackgroundEnabled(True)
        banner.attemptMove(QgsLayoutPoint(0, 0), page=number)
        banner.attemptResize(QgsLayoutSize(page.rect().width(), _BANNER))


def free_name(project: QgsProject, wanted: str) -> str:
    """With a number behind it, if the project has a layout of that name."""
    taken = {other.name() for other in project.layoutManager().layouts()}
    names = (wanted + f" ({number})" * (number > 1) for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
