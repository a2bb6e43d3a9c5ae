"""The names that modules had in earlier releases. Importing one gives the module that does its job now."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

MOVED = {
    "core.checks.evaluate": "core.checks.piping.evaluate",
    "core.checks.exits": "core.checks.piping.exits",
    "core.checks.interaction": "core.checks.growth.smallslides",
    "core.checks.lives": "core.checks.growth.lives",
    "core.checks.models": "core.checks.piping.models",
    "core.checks.needs": "core.checks.piping.needs",
    "core.checks.site": "core.checks.piping.site",
    "core.checks.sliding": "core.checks.stability.probabilistic",
    "core.checks.slopes": "core.checks.stability.schematisation",
    "core.checks.soils": "core.checks.stability.soils",
    "core.checks.wells": "core.checks.piping.wells",
    "core.inputs.gml": "core.formats.gml",
    "core.inputs.headers": "core.columns.headers",
    "core.inputs.hydra": "core.formats.hydra",
    "core.inputs.klic": "core.formats.klic",
    "core.inputs.mapping": "core.columns.mapping",
    "core.inputs.numbers": "core.columns.numbers",
    "core.inputs.reader": "core.columns.reader",
    "core.inputs.results": "core.columns.results",
    "core.inputs.surfacelines": "core.formats.surfacelines",
    "core.inputs.textfile": "core.formats.textfile",
    "core.inputs.units": "core.columns.units",
    "core.inputs.vocabulary": "core.columns.vocabulary",
    "core.inputs.waterlevels": "core.columns.waterlevels",
    "core.norms.lengtheffect": "core.budget",
    "core.norms.section": "core.norms.sectionresult",
    "core.norms.sections": "core.norms.division",
    "core.pipelines.slides": "core.pipelines.damagedslope",
    "core.reliability.interaction": "core.reliability.trigger",
    "core.reliability.lifetime": "core.checks.growth.yearly",
    "core.reliability.normal": "core.normal",
    "core.terrain.landmarks": "core.terrain.detection",
    "core.terrain.landside": "core.terrain.line.landside",
    "core.terrain.marks": "core.terrain.givenpoints",
    "core.terrain.polyline": "core.terrain.line.polyline",
    "core.terrain.trajectory": "core.terrain.line.trajectory",
    "processing.crs": "processing.layers.crs",
    "processing.designing": "processing.designparameters",
    "processing.geopackage": "processing.layers.geopackage",
    "processing.inputs": "processing.layers.sources",
    "processing.layout": "processing.maps.layout",
    "processing.picture": "processing.maps.picture",
    "processing.raster": "processing.layers.raster",
    "processing.reading": "processing.layers.reading",
    "processing.reporting": "processing.maps.reporting",
    "processing.resultset": "processing.layers.resultset",
    "processing.spreadsheet": "processing.layers.spreadsheet",
    "processing.staging": "processing.layers.staging",
    "processing.styles": "processing.maps.styles",
    "processing.writing": "processing.layers.writing",
}

#: What such a module held that its successor does not, and where that is now.
LEFT = {
    "core.checks.interaction": {"LABEL": "core.messages.growth:INTERACTION_NOT_STATUTORY.template"},
    "core.checks.site": {"methods": "core.checks.conditions:methods"},
    "processing.geopackage": {"finish": "oldnames:_finish"},
}

_PREFIX = f"{__package__}."


def _finish(path: Any, layer_name: str, style: str, columns: list[str]) -> None:
    from .processing.layers import geopackage
    from .processing.maps import styles

    geopackage.finish(path, layer_name, styles.to_store(layer_name, style, columns))


class _OldNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_old = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED
        return importlib.util.spec_from_loader(name, self) if is_old else None

    def exec_module(self, module: ModuleType) -> None:
        """An import hands out whatever `sys.modules` holds once this returns."""
        old = module.__name__.removeprefix(_PREFIX)
        successor = importlib.import_module(_PREFIX + MOVED[old])
        if old in LEFT:
            vars(module).update({name: value for name, value in vars(successor).items() if not name.startswith("__")})
            vars(module).update({name: resolve_name(_PREFIX + place) for name, place in LEFT[old].items()})
        else:
            sys.modules[module.__name__] = successor


def install() -> None:
    """QGIS imports a plugin anew at each reload, so an earlier finder makes way."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder).__module__ != __name__]
    sys.meta_path.append(_OldNames())
