"""The gas and water pipes of a KLIC delivery, in IMKL 1.2 or 2.0. Nothing about people or companies is read."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import MultiLineString

from ..arrays import Array
from ..columns import numbers, units
from ..errors import InputError
from ..language import Text, listed
from ..messages import pipelines as say
from ..notes import Notes
from ..pipelines import spelling
from ..progress import SILENT, Progress
from ..table import Table
from ..terrain.line.polyline import Polyline
from .gml import Element, features

CRS = "EPSG:28992"
_GAS, _WATER, _SEWER, _HEAT = "OlieGasChemicalienPijpleiding", "Waterleiding", "Rioolleiding", "ThermischePijpleiding"
_WANTED = {_GAS, _WATER, _SEWER, _HEAT, "UtilityLink", "UtilityLinkSequence", "Utiliteitsnet", "DiepteTovMaaiveld"}
#: A depth point this near a pipe of its own network is about that pipe [m].
_NEAR = 2.0


@dataclass(frozen=True)
class _Depth:
    network: str | None
    point: Array | None
    metres: float
    #: The share of the diameter by which the measured point lies under the pipe's top.
    under_top: float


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
            self.links[key] = _coordinates(feature, key, "centrelineGeometry")
        elif feature.name == "UtilityLinkSequence":
            self.sequences[key] = [link for child in feature.descendants() for link in child.references("link")]
        elif feature.name == "Utiliteitsnet":
            self.networks[key] = Element(
                key, {}, "", feature.all("thema", "standaardDekking", "standaardDieptelegging")
            )
        elif feature.name == "DiepteTovMaaiveld":
            point = next((points[0] for points in _coordinates(feature, key, "ligging")), None)
            under = {"binnenonderkant": 1.0, "onderkant": 1.0, "hart": 0.5}.get(
                feature.reference("diepteAangrijpingspunt") or "", 0
            )
            self.depths[key] = _Depth(
                feature.reference("inNetwork"), point, abs(_measure(feature, "m", "dieptePeil")), under
            )
        else:
            self.pipes[key] = feature

    def lines(self, pipe: Element) -> list[Array | None]:
        """None for a link that the delivery lacks."""
        keys = [key for link in pipe.references("link") for key in self.sequences.get(link, [link])]
        found = [line for key in keys for line in self.links.get(key) or [None]]
        return [line for line in found if line is None or np.ptp(line, axis=0).any()]


def read_klic(path: Path, other_pipes: bool = False, progress: Progress = SILENT) -> Table:
    """With `other_pipes`, also pressure sewers and heat mains, which burst as water mains do."""
    delivery = _Delivery()
    for feature in features(path, _WANTED, progress):
        delivery.add(feature)
    if not delivery.networks and not delivery.pipes:
        raise InputError(
            "'{file}' holds no IMKL networks. Choose the zip of a KLIC delivery, or its GI_ XML file.", file=path.name
        )
    themes = {key: network.reference("thema") for key, network in delivery.networks.items()}
    pipes, left_out = [], 0
    for key, pipe in delivery.pipes.items():
        theme = themes.get(pipe.reference("inNetwork") or "")
        if pipe.name == _SEWER and "druk" not in (theme or "").lower() and not _measure(pipe, "bar", "pressure") > 0:
            continue
        if pipe.name in (_GAS, _WATER) or other_pipes:
            pipes.append((key, pipe, theme))
        else:
            left_out += 1
    if left_out:
        progress.warn(
            Text(
                "{left_out} pressure sewers and heat mains are left out. Set OTHER_PIPES to include them.",
                left_out=left_out,
            )
        )
    notes = Notes("klic", len(pipes))
    records, shapes = [], []
    for row, (key, pipe, theme) in enumerate(pipes):
        links = delivery.lines(pipe)
        lines = [line for line in links if line is not None]
        if len(lines) < len(links) or not lines:
            notes.add(row, say.PIPE_LINE_LACKING)
        records.append({"name": key, **_properties(pipe), "network": theme})
        records[-1] |= _cover(delivery, pipe, lines, records[-1]["diameter"])
        shapes.append(MultiLineString([line.tolist() for line in lines]) if lines else None)
    counts = Counter(record["substance"] for record in records)
    kinds = listed(listed([str(count), Text(name)], " ") for name, count in counts.items())
    progress.info(Text("Pipes: {kinds}.", kinds=kinds or Text("none")))
    texts = ("name", "substance", "material", "condition", "network", "depth_source")
    columns = {name: [record[name] for record in records] for name in texts}
    columns |= {
        name: np.array([record[name] for record in records], dtype=float) for name in ("diameter", "pressure", "depth")
    }
    return notes.write(Table.of(path.stem, columns, shapes))


def _properties(pipe: Element) -> dict[str, Any]:
    product = pipe.reference("oilGasChemicalsProductType")
    substance = {_WATER: "water", _SEWER: "sewage", _HEAT: "heat"}.get(pipe.name)
    material = pipe.reference("buismateriaalType")
    sizes = {"diameter": _measure(pipe, "mm", "pipeDiameter"), "pressure": _measure(pipe, "bar", "pressure")}
    return {
        "substance": substance or (spelling.substance(product) or product if product else "gas"),
        "material": spelling.material(material) or (None if numbers.is_empty(material) else material),
        "condition": pipe.reference("currentStatus"),
        **{name: value if value > 0 else math.nan for name, value in sizes.items()},  # 0 is how "unknown" is delivered
    }


def _cover(delivery: _Delivery, pipe: Element, lines: list[Array], diameter: float) -> dict[str, Any]:
    """The deepest of the pipe's own depth points, which gives the deepest crater; else its network's default."""
    network = pipe.reference("inNetwork")
    depths = [delivery.depths[key] for key in pipe.references("dieptelegging") if key in delivery.depths]
    beside = [depth for depth in delivery.depths.values() if depth.network == network and depth.point is not None]
    if beside and not depths:
        points = np.array([depth.point for depth in beside])
        for line in lines:
            close = np.flatnonzero(
                np.all((points > line.min(axis=0) - _NEAR) & (points < line.max(axis=0) + _NEAR), axis=1)
            )
            if len(close):
                depths += [beside[i] for i in close[Polyline.through(line).locate(points[close]).distance <= _NEAR]]
    covers = [depth.metres - depth.under_top * np.nan_to_num(diameter) / 1000 for depth in depths if depth.metres > 0]
    if covers:
        return {"depth": round(max(*covers, 0.0), 3), "depth_source": "depth point"}
    default = math.nan
    if network in delivery.networks:
        default = abs(_measure(delivery.networks[network], "m", "standaardDekking", "standaardDieptelegging"))
    return (
        {"depth": default, "depth_source": "network default"}
        if default > 0
        else {"depth": math.nan, "depth_source": None}
    )


def _measure(feature: Element, unit: str, *names: str) -> float:
    """NaN when it is absent, or in a unit that is not known: then the checks name it as missing."""
    for child in feature.all(*names):
        given = child.attributes.get("uom", "").rpartition(":")[2].rpartition("/")[2]
        try:
            return round(numbers.number(child.text) * (units.factor(given, unit) or math.nan), 9)
        except ValueError:
            break
    return math.nan


def _coordinates(feature: Element, key: str, name: str) -> list[Array]:
    """Each run of positions under one child, as (x, y). An arc is taken as straight between its points."""
    found, dimension = [], "2"
    for element in (inner for child in feature.all(name) for inner in child.descendants()):
        dimension = element.attributes.get("srsDimension", dimension)
        if not element.attributes.get("srsName", "28992").endswith(("28992", "7415")):
            raise InputError(
                "Feature {key} is in {srsName}; a KLIC delivery is in RD New.",
                key=key,
                srsName=element.attributes["srsName"],
            )
        texts = [element.text] if element.name == "posList" else [child.text for child in element.all("pos")]
        try:
            width = int(dimension) if element.name == "posList" or not texts else len(texts[0].split())
            points = np.array(" ".join(texts).split(), dtype=float).reshape(-1, width)[:, :2]
        except ValueError:
            raise InputError(
                "Feature {key} has coordinates that cannot be read. Download the delivery again.", key=key
            ) from None
        if len(points) and np.isfinite(points).all():
            found.append(points)
    return found
