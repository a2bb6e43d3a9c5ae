"""The run with the measures in the project, and the switch between it and the run without."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer

from ...core.language import tr
from ...processing.layers.disk.targets import same_file
from ...processing.layers.resultset import file_of
from ...processing.maps import groups
from .. import layers
from .earlier import Earlier, with_measures


def load(earlier: Earlier, path: Path, kinds: Iterable[str]) -> QgsVectorLayer:
    """As a group of its own, with the measures on top. Returns its sections."""
    project = QgsProject.instance()
    present, sections = set(project.mapLayers()), layers.load_results(path, kinds)
    group = project.layerTreeRoot().findLayer(sections).parent()
    ours = [node.layer() for node in group.findLayers() if node.layerId() not in present]
    for source, title, is_shown in (
        (f"{path}|layername=comparison", tr("Comparison"), False),
        (earlier.layer("berms"), tr("Berms"), True),
        (earlier.layer("screens"), tr("Well screens"), True),
    ):
        ours.append(project.addMapLayer(QgsVectorLayer(source, title), False))
        node = group.insertLayer(0, ours[-1])
        node.setItemVisibilityChecked(is_shown)
        node.setExpanded(False)
    groups.remember(group, ours)
    return sections


def unload(path: Path) -> None:
    """Of a run whose measures have been replaced: its colours would lie under the new ones."""
    group = groups.emptied_group(QgsProject.instance(), path)
    if not group.children():
        group.parent().removeChildNode(group)


def designed_for(sections: QgsVectorLayer | None) -> QgsVectorLayer | None:
    """The sections of the run with the measures, if the project has them."""
    path = None if sections is None else file_of(sections)
    if path is None:
        return None
    return next((own for own in layers.result_layers() if same_file(file_of(own) or Path(), with_measures(path))), None)


def show_instead(shown: QgsVectorLayer, hidden: QgsVectorLayer | None) -> None:
    """Each goes with its group."""
    root = QgsProject.instance().layerTreeRoot()
    for layer, is_shown in ((hidden, False), (shown, True)):
        node = None if layer is None else root.findLayer(layer)
        if node is not None:
            (node if node.parent() is root else node.parent()).setItemVisibilityChecked(is_shown)
