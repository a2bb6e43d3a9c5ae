"""Ways to get an input that the user lacks, and putting what they make into the dialog."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.utils import iface

from ...core.errors import InputError
from ...core.language import Text, tr
from ...processing.algorithms.newinputs import ROLES
from ...processing.start.inputlayers import input_layers
from .. import home
from .pickers import INPUTS
from .running import Feedback


@dataclass(frozen=True)
class Offer:
    role: str
    algorithm: str
    caption: Text
    #: The end of its file's name.
    file: str = "inputs.gpkg"
    fixed: tuple[tuple[str, str], ...] = ()
    #: Of the layer, where the input's label would mislead.
    title: str = ""

    @property
    def key(self) -> str:
        return f"{self.algorithm}/{self.role}"


#: Terrain is fetched this much further than the assessment looks [m].
_BEYOND_REACH = 50.0
_LEVELS, _CRESTS = (("QUANTITY", "water_level"),), (("QUANTITY", "required_crest"),)
OFFERS = (
    Offer("DEM", "fetchterrain", Text("Fetch the AHN..."), "ahn.tif"),
    Offer("PROFILES", "importprofiles", Text("Import surveyed profiles..."), "profiles.gpkg"),
    Offer("LAYERS", "importsoil", Text("Import a D-Soil Model file..."), "soil.gpkg"),
    Offer("SUBSOIL", "importsoundings", Text("Import CPTs..."), "soundings.gpkg", title=Text("CPTs")),
    Offer("WATER_LEVELS", "importwaterlevels", Text("Import Hydra's water levels..."), "levels.gpkg", _LEVELS),
    Offer("CREST_CURVES", "importwaterlevels", Text("Import Hydra's crest levels..."), "crests.gpkg", _CRESTS),
    Offer("OUTER_PROFILES", "importprofiles", Text("Import .prfl files..."), "outer_profiles.gpkg"),
    Offer("PIPELINES", "importklic", Text("Import a KLIC delivery..."), "klic.gpkg"),
    *(Offer(role, "newinputs", Text("Draw a new layer")) for role in ROLES),
)


def offers_for(*roles: str) -> list[Offer]:
    return [offer for role in roles for offer in OFFERS if offer.role == role]


def _algorithm(offer: Offer) -> Any:
    return QgsApplication.processingRegistry().algorithmById(f"dikescan:{offer.algorithm}")


def take_up(offer: Offer, trajectory: Any, name: str, made: Callable[[str, QgsMapLayer], None], reach: float) -> Any:
    """Returns the window that it opens, if any, which stops working unless the caller keeps it.

    `trajectory` is that parameter's value, `name` its number, and `reach` how far from it the assessment looks.
    """
    from qgis import processing

    stem, _, extension = offer.file.partition(".")
    home.make_folder(home.folder())
    if offer.algorithm == "newinputs":
        made(offer.role, _new_layer(offer.role, trajectory, home.beside_project(stem, f".{extension}")))
        return None
    path = home.unused(home.beside_project(f"{name}_{stem}".lstrip("_"), f".{extension}"))
    given = {"TRAJECTORY": trajectory, "OUTPUT": QgsProcessingOutputLayerDefinition(str(path), QgsProject.instance())}
    given["REACH"] = reach + _BEYOND_REACH
    known = {key: value for key, value in (given | dict(offer.fixed)).items() if value is not None}
    window = processing.createAlgorithmDialog(
        f"dikescan:{offer.algorithm}", {k: v for k, v in known.items() if _algorithm(offer).parameterDefinition(k)}
    )

    def finished(is_done: bool, results: dict[str, Any]) -> None:
        if is_done and results.get("OUTPUT"):
            title = f"{tr(offer.title or INPUTS[offer.role].label)} {name}".strip()
            layer = _in_project(results["OUTPUT"], title, offer.role == "DEM")
            layer.setName(title)
            made(offer.role, layer)

    window.algorithmFinished.connect(finished)
    window.show()
    return window


def placed(role: str, layer: QgsMapLayer, chosen: Mapping[str, QgsMapLayer]) -> dict[str, QgsMapLayer]:
    """The inputs that change by a new layer. CPTs add to other soil data, so they take the soil input that is free."""
    other = {"SUBSOIL": "LAYERS", "LAYERS": "SUBSOIL"}.get(role)
    if other is None or other in chosen or role not in chosen:
        return {role: layer}
    new, old = ("sounding" in own.fields().names() for own in (layer, chosen[role]))
    return {role: layer} if new == old else {other: layer} if new else {role: layer, other: chosen[role]}


def _new_layer(role: str, trajectory: Any, path: Path) -> QgsVectorLayer:
    """Ready to be drawn in."""
    if trajectory is None:
        raise InputError("Choose the dike trajectory.")
    context, feedback, kind = QgsProcessingContext(), Feedback(), input_layers()[role]
    context.setProject(QgsProject.instance())
    parameters = {"TRAJECTORY": trajectory, "KINDS": [ROLES.index(role)], "OUTPUT": str(path)}
    algorithm = QgsApplication.processingRegistry().algorithmById("dikescan:newinputs")
    results, is_done = algorithm.run(parameters, context, feedback)
    if not is_done:
        raise InputError(feedback.errors[0])
    layer = _in_project(results[role], kind.title, False)
    iface.setActiveLayer(layer)
    if layer.isEditable() or layer.startEditing():
        iface.actionAddFeature().trigger()
    iface.messageBar().pushInfo(kind.title, tr(kind.how))
    return layer


def _in_project(address: str, title: str, is_raster: bool) -> QgsMapLayer:
    """The toolbox has added it, unless the user asked it not to."""
    project, context = QgsProject.instance(), QgsProcessingContext()
    context.setProject(project)
    layer = QgsProcessingUtils.mapLayerFromString(address, context, False)
    if layer is None:
        layer = project.addMapLayer((QgsRasterLayer if is_raster else QgsVectorLayer)(address, title), False)
        if layer is None:
            raise InputError("Layer '{name}' cannot be added to the project. Check that its file is there.", name=title)
        project.layerTreeRoot().insertLayer(0, layer)
    return layer
