"""The pressure pipes of a KLIC delivery, in IMKL 1.2 or 2.0. Nothing about people or companies is read."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString

from ..arrays import Array
from ..columns import numbers
from ..errors import InputError
from ..language import Text, listed
from ..messages import pipelines as say
from ..notes import Notes
from ..pipelines import spelling
from ..progress import SILENT, Progress
from ..table import Table
from ..terrain.line.polyline import Polyline
from .gml import Element, coordinates, features, measure

CRS = "EPSG:28992"
#: What each class of pipe carries, under its IMKL name and its INSPIRE one.
_CLASSES = {
    **dict.fromkeys(("OlieGasChemicalienPijpleiding", "OilGasChemicalsPipe"), "gas"),
    **dict.fromkeys(("Waterleiding", "WaterPipe"), "water"),
    **dict.fromkeys(("Rioolleiding", "SewerPipe"), "sewage"),
    **dict.fromkeys(("ThermischePijpleiding", "ThermalPipe"), "heat"),
    **dict.fromkeys(("Mantelbuis", "Pipe"), "casing"),
    "Overig": "other",
}
_DEPTHS = ("DiepteTovMaaiveld", "DiepteNAP")
_WANTED = {*_CLASSES, *_DEPTHS, "UtilityLink", "UtilityLinkSequence", "Utiliteitsnet"}
#: A depth point this near a pipe of its own network is about that pipe [m].
_NEAR = 2.0


@dataclass(frozen=True)
class _Depth:
    network: str | None
    point: Array | None
    metres: float  # under the ground
    level: float  # against NAP
    #: The share of the diameter by which the measured point lies under the pipe's top.
    under_top: float

    @classmethod
    def of(cls, feature: Element, key: str) -> _Depth:
        point = next((points[0, :2] for points in coordinates(feature, key, "ligging")), None)
        measured_to = (feature.reference("diepteAangrijpingspunt") or "").lower()
        under_top = 1.0 if "onderkant" in measured_to else 0.5 if "hart" in measured_to else 0.0
        given = measure(feature, "m", "dieptePeil")
        if feature.name == "DiepteNAP":
            return cls(
                feature.reference("inNetwork"), point, measure(feature, "m", "maaiveldPeil") - given, given, under_top
            )
        return cls(feature.reference("inNetwork"), point, abs(given), math.nan, under_top)


@dataclass
class _Delivery:
    """Features may come in any order, so they are linked only when all are read."""

    pipes: dict[str, Element] = field(default_factory=dict)
    links: dict[str, list[Array]] = field(default_factory=dict)
    sequences: dict[str, list[str]] = field(default_factory=dict)
    networks: dict[str, Element] = field(default_factory=dict)
    depths: dict[str, _Depth] = field(default_factory=dict)

    def add(self, feature: Element) -> None:
        key = feature.attributes.get("id", f"{feature.name} {len(self.pipes) + 1}")
        if feature.name == "UtilityLink":
            self.links[key] = coordinates(feature, key, "centrelineGeometry")
        elif feature.name == "UtilityLinkSequence":
            self.sequences[key] = [link for child in feature.descendants() for link in child.references("link")]
        elif feature.name == "Utiliteitsnet":
            self.networks[key] = Element(
                key, {}, "", feature.all("thema", "standaardDekking", "standaardDieptelegging")
            )
        elif feature.name in _DEPTHS:
            self.depths[key] = _Depth.of(feature, key)
        elif self.pipes.setdefault(key, feature) != feature:  # another pipe under the same id
            self.pipes[f"{key} ({len(self.pipes) + 1})"] = feature

    def theme(self, pipe: Element) -> str | None:
        network = self.networks.get(pipe.reference("inNetwork") or "")
        return network.reference("thema") if network else None

    def lines(self, pipe: Element) -> list[Array | None]:
        """None for a link that the delivery lacks."""
        keys = [key for link in pipe.references("link") for key in self.sequences.get(link, [link])]
        found = [line for key in keys for line in self.links.get(key) or [None]]
        return [line for line in found if line is None or np.ptp(line[:, :2], axis=0).any()]

    def depths_of(self, pipe: Element, lines: list[Array]) -> list[_Depth]:
        """Those that it names, and those of its network that lie on it."""
        network = pipe.reference("inNetwork")
        depths = [self.depths[key] for key in pipe.references("dieptelegging") if key in self.depths]
        beside = [depth for depth in self.depths.values() if depth.network == network and depth.point is not None]
        points = np.array([depth.point for depth in beside]).reshape(-1, 2)
        for xy in (line[:, :2] for line in lines if beside and not depths):
            close = np.flatnonzero(
                np.all((points > xy.min(axis=0) - _NEAR) & (points < xy.max(axis=0) + _NEAR), axis=1)
            )
            if len(close):
                depths += [beside[i] for i in close[Polyline.through(xy).locate(points[close]).distance <= _NEAR]]
        return depths


def read_klic(path: Path, other_pipes: bool = False, progress: Progress = SILENT) -> Table:
    """With `other_pipes`, also pressure sewers, heat mains and the class Overig. Whatever is left out is counted."""
    delivery = _Delivery()
    for feature in features(path, _WANTED, progress):
        delivery.add(feature)
    if not delivery.networks and not delivery.pipes:
        raise InputError(
            "'{file}' holds no IMKL networks. Choose the zip of a KLIC delivery, or its GI_ XML file.", file=path.name
        )
    kinds = {key: _kind(pipe, delivery.theme(pipe)) for key, pipe in delivery.pipes.items()}
    wanted = {"gas", "water", *(("sewage", "heat", "other") if other_pipes else ())}
    pipes = [(key, pipe) for key, pipe in delivery.pipes.items() if kinds[key] in wanted]
    _count_the_rest(Counter(kind for kind in kinds.values() if kind not in wanted), progress)
    notes = Notes("klic", len(pipes))
    records, courses = [], []
    for row, (key, pipe) in enumerate(pipes):
        links, theme = delivery.lines(pipe), delivery.theme(pipe)
        lines = [line for line in links if line is not None]
        if len(lines) < len(links) or not lines:
            notes.add(row, say.PIPE_LINE_LACKING)
        records.append({"name": key, **_properties(pipe, theme), "network": theme})
        depths, metres = delivery.depths_of(pipe, lines), np.nan_to_num(records[-1]["diameter"]) / 1000
        records[-1] |= _cover(depths, metres, delivery.networks.get(pipe.reference("inNetwork") or ""))
        courses.append([_with_level(line, depths, metres) for line in lines])
    counts = Counter(record["substance"] or "unknown" for record in records)
    found = listed(listed([str(count), Text(name)], " ") for name, count in counts.items())
    progress.info(Text("Pipes: {kinds}.", kinds=found or Text("none")))
    texts = ("name", "substance", "material", "condition", "network", "depth_source")
    columns = {name: [record[name] for record in records] for name in texts}
    columns |= {
        name: np.array([record[name] for record in records], dtype=float) for name in ("diameter", "pressure", "depth")
    }
    width = 3 if any(line[:, 2].any() for lines in courses for line in lines) else 2
    shapes = [MultiLineString([line[:, :width].tolist() for line in lines]) if lines else None for lines in courses]
    return notes.write(Table.of(path.stem, columns, shapes))


def _kind(pipe: Element, theme: str | None) -> str:
    """A sewer is under pressure unless its network says otherwise. Overig in a gas or water net is of that net."""
    kind, has_pressure = _CLASSES[pipe.name], measure(pipe, "bar", "pressure") > 0
    if kind == "sewage" and theme and "druk" not in theme.lower() and not has_pressure:
        return "gravity"
    if kind == "other" and (spelling.network(theme) or re.match("gas|water", theme or "")):
        return "gas"
    return kind


def _count_the_rest(counts: Counter[str], progress: Progress) -> None:
    if counts["sewage"] + counts["heat"]:
        progress.warn(
            Text(
                "{left_out} pressure sewers and heat mains are left out. Set OTHER_PIPES to include them.",
                left_out=counts["sewage"] + counts["heat"],
            )
        )
    if counts["other"]:
        progress.warn(
            Text(
                "{count} pipes of the class Overig are left out. Set OTHER_PIPES to include them.",
                count=counts["other"],
            )
        )
    if counts["gravity"] + counts["casing"]:
        progress.warn(
            Text(
                "{sewers} gravity sewers and {casings} casings are left out: without pressure they leave no crater. "
                "Seepage along them is not checked.",
                sewers=counts["gravity"],
                casings=counts["casing"],
            )
        )


def _properties(pipe: Element, theme: str | None) -> dict[str, Any]:
    substance: str | None = _CLASSES[pipe.name]
    if substance in ("gas", "other"):
        described = (child.text.strip() for child in pipe.all("producttype"))
        product = pipe.reference("oilGasChemicalsProductType") or next(described, None)
        is_gas_net = substance == "gas" and spelling.network(theme) != "transport"
        substance = spelling.substance(product) or product or ("gas" if is_gas_net else spelling.substance(theme))
    material = pipe.reference("buismateriaalType")
    sizes = {"diameter": measure(pipe, "mm", "pipeDiameter"), "pressure": measure(pipe, "bar", "pressure")}
    return {
        "substance": substance,
        "material": spelling.material(material) or (None if numbers.is_empty(material) else material),
        "condition": pipe.reference("currentStatus"),
        **{name: value if value > 0 else math.nan for name, value in sizes.items()},  # 0 is how "unknown" is delivered
    }


def _cover(depths: list[_Depth], diameter: float, network: Element | None) -> dict[str, Any]:
    """The deepest of the pipe's own depth points, which gives the deepest crater; else its network's default."""
    covers = [depth.metres - depth.under_top * diameter for depth in depths if depth.metres > 0]
    if covers:
        return {"depth": round(max(*covers, 0.0), 3), "depth_source": "depth point"}
    default = abs(measure(network, "m", "standaardDekking", "standaardDieptelegging")) if network else math.nan
    return (
        {"depth": default, "depth_source": "network default"}
        if default > 0
        else {"depth": math.nan, "depth_source": None}
    )


def _with_level(line: Array, depths: list[_Depth], diameter: float) -> Array:
    """A level against NAP without the ground above it becomes the line's height: the terrain then gives the cover."""
    axes = [d.level + (d.under_top - 0.5) * diameter for d in depths if math.isfinite(d.level) and not d.metres > 0]
    if not axes or line[:, 2].any():
        return line
    return np.column_stack([line[:, :2], np.full(len(line), min(axes) or -0.001)])  # 0 stands for no height
