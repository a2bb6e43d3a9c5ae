"""What a project shows of an earlier run into the same file: its group, and its layers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from qgis.core import QgsDataProvider, QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsProviderRegistry

from ..layers.disk.targets import same_file
from ..layers.resultset import KINDS
from . import outdated

#: Of a group: its file, and the ids of the layers that we put in it.
_FILE, _LAYERS = "dikescan/results", "dikescan/layers"


def emptied_group(project: QgsProject, path: Path) -> QgsLayerTreeGroup:
    """The group of an earlier run into this file, with only the user's own layers left in it; or else a new group."""
    root = project.layerTreeRoot()
    earlier = [group for group in _groups(root) if group.customProperty(_FILE, "") and _is_of(group, path)]
    for group in earlier:
        ours = _our_layers(group)
        for layout in project.layoutManager().printLayouts():
            if layout.customProperty(outdated.SECTIONS, "") in ours:
                outdated.mark(layout)
        for node in filter(None, map(root.findLayer, ours)):
            node.parent().removeChildNode(node)
        project.removeMapLayers([layer for layer in ours if project.mapLayer(layer) is not None])
    group = earlier[0] if earlier else root.insertGroup(0, "")
    group.setCustomProperty(_FILE, str(path))
    group.setItemVisibilityChecked(True)
    return group


def remember(group: QgsLayerTreeGroup, layers: list[QgsMapLayer]) -> None:
    """Notes which layers the next run may take away. A copy that the user makes of one is the user's."""
    group.setCustomProperty(_LAYERS, " ".join(layer.id() for layer in layers))


def reopen_layers(project: QgsProject, written: Iterable[str]) -> None:
    """A layer whose table was replaced keeps its old list of columns, and would show values under wrong names."""
    tables = [_table_of(address) for address in written]
    for layer in project.mapLayers().values():
        if layer.providerType() != "ogr" or layer.isEditable():
            continue
        file, name = _table_of(layer.source())
        if any(same_file(file, other) and (name == own or not (name and own)) for other, own in tables):
            options = QgsDataProvider.ProviderOptions()
            options.transformContext = project.transformContext()
            layer.reload()  # closes the connections that QGIS keeps for reading
            layer.setDataSource(layer.source(), layer.name(), "ogr", options)


def _table_of(address: str) -> tuple[Path, str]:
    parts = QgsProviderRegistry.instance().decodeUri("ogr", address)
    return Path(parts.get("path") or ""), (parts.get("layerName") or "").casefold()


def _groups(parent: QgsLayerTreeGroup) -> Iterator[QgsLayerTreeGroup]:
    for child in parent.children():
        if isinstance(child, QgsLayerTreeGroup):
            yield child
            yield from _groups(child)


def _is_of(group: QgsLayerTreeGroup, path: Path) -> bool:
    return same_file(Path(group.customProperty(_FILE)), path)


def _our_layers(group: QgsLayerTreeGroup) -> list[str]:
    if group.customProperty(_LAYERS, ""):
        return list(group.customProperty(_LAYERS).split())
    # An earlier release did not note them. They are the first of each source, since a copy goes under its original.
    found: dict[str, str] = {}
    for layer in filter(None, (node.layer() for node in group.findLayers())):
        file, _, kind = layer.source().partition("|subset=")[0].partition("|layername=")
        if kind in ("sections", *KINDS) and _is_of(group, Path(file)):
            found.setdefault(kind, layer.id())
    return list(found.values())
