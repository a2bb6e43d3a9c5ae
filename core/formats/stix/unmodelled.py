"""What a file holds and its drawing does not. Leaving out a load could flatter, and leaving out a nail cannot."""

from __future__ import annotations

from collections.abc import Iterator

from ...checks.stability.drawn.model import Drawing
from ...messages import Said
from ...messages import stability as say
from .archive import Archive, Part
from .values import number, optional

_KNOWN_LAYOUTS = ("1", "2")
_REINFORCEMENTS = {"ForbiddenLines": say.STIX_FORBIDDEN_LINES, "Nails": say.STIX_NAILS}
_REINFORCEMENTS["Geotextiles"] = say.STIX_GEOTEXTILES


def unmodelled(archive: Archive, stages: list[Part], settings: Part, drawing: Drawing) -> Iterator[Said]:
    last = stages[-1]
    loads, added = archive.part("loads", last["LoadsId"]), archive.part("reinforcements", last["ReinforcementsId"])
    yield from (message() for key, message in _REINFORCEMENTS.items() if added.get(key))
    if optional(settings, "MinimumEffectiveStress") > 0:
        yield say.STIX_LEAST_STRESS()
    if loads.get("LineLoads"):
        yield say.STIX_LINE_LOADS()
    if loads.get("Trees"):
        yield say.STIX_TREES()
    if (loads.get("Earthquake") or {}).get("IsEnabled"):
        yield say.STIX_EARTHQUAKE()
    if not (loads.get("UniformLoads") or loads.get("LineLoads")):
        yield say.STIX_NO_LOAD()
    if any(optional(load, "Spread") > 0 for load in loads.get("UniformLoads") or ()):
        yield say.STIX_LOAD_SPREAD()
    degree = min(_degrees(archive, stages, drawing), default=100.0)
    if degree < 100:
        yield say.STIX_CONSOLIDATION(degree=degree)
    if any((stage.get("WaterDefinitionType") or "WaterLines") != "WaterLines" for stage in stages):
        yield say.STIX_WATER_MESH()
    decorations, layers = archive.part("decorations", last["DecorationsId"]), _layer_ids(archive, last)
    if any(
        own.get("AddedLayerId") not in layers for key in ("Elevations", "Berms") for own in decorations.get(key) or ()
    ):
        yield say.STIX_ELEVATION()
    versions = (part.get("ContentVersion") or "1" for parts in archive.parts.values() for part in parts)
    if any(str(version) not in _KNOWN_LAYOUTS for version in versions):
        yield say.STIX_NEWER()


def _layer_ids(archive: Archive, stage: Part) -> list[str]:
    return [layer["Id"] for layer in archive.part("geometries", stage["GeometryId"])["Layers"]]


def _degrees(archive: Archive, stages: list[Part], drawing: Drawing) -> Iterator[float]:
    """The degrees of consolidation that we take as 100 %.

    Those are all under the weight of a layer, and under a load those of drained soil: undrained soil gains nothing.
    """
    for stage in stages:
        for load in archive.part("loads", stage["LoadsId"]).get("LayerLoads") or ():
            yield from (number(own, "Degree") for own in load["Consolidations"] or ())
    soils = (drawing.soils[layer.soil] for layer in drawing.stages[-1].layers)
    drained = [name for name, soil in zip(_layer_ids(archive, stages[-1]), soils) if soil.below.su_ratio is None]
    for load in archive.part("loads", stages[-1]["LoadsId"]).get("UniformLoads") or ():
        yield from (number(own, "Degree") for own in load["Consolidations"] or () if own["LayerId"] in drained)
