"""The features of a large GML file, or of those in a zip, one at a time."""

from __future__ import annotations

import math
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.parsers import expat

import numpy as np

from ..arrays import Array
from ..columns import numbers, units
from ..errors import InputError
from ..progress import Progress

#: A hundred times a large delivery.
MOST_BYTES = 4 * 2**30
_BLOCK = 2**18
_FEATURE_DEPTH = 3  # collection, member, feature
_ARCS, _CHORD = ("Arc", "ArcString"), np.radians(3)
#: RD New, alone or with NAP, in a URN, a URL or a bare code.
_RD_NEW = re.compile(r"(?<![0-9])(28992|7415)(?![0-9])")


@dataclass
class Element:
    """Names are without their namespace, which differs between versions of a schema."""

    name: str
    attributes: dict[str, str]
    text: str = ""
    children: list[Element] = field(default_factory=list)

    def all(self, *names: str) -> list[Element]:
        return [child for child in self.children if child.name in names]

    def descendants(self) -> Iterator[Element]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def references(self, *names: str) -> list[str]:
        """The last part of what these children point to: an id, or a code-list value."""
        targets = (child.attributes.get("href", "") for child in self.all(*names))
        return [target.rstrip("/").rpartition("/")[2].rpartition("#")[2] for target in targets if target]

    def reference(self, *names: str) -> str | None:
        return next(iter(self.references(*names)), None)


def features(path: Path, wanted: Collection[str], progress: Progress) -> Iterator[Element]:
    """Nothing of any other feature is kept."""
    try:
        if not zipfile.is_zipfile(path):
            with path.open("rb") as file:
                yield from _parse(file, path.name, path.stat().st_size, wanted, progress)
            return
        with zipfile.ZipFile(path) as archive:
            members = [item for item in archive.infolist() if item.filename.lower().endswith((".xml", ".gml"))]
            members = [item for item in members if not item.filename.startswith("__MACOSX/")]
            if sum(item.file_size for item in members) > MOST_BYTES:
                raise InputError(
                    "'{file}' unpacks to over {most_bytes} GB. Request a smaller area.",
                    file=path.name,
                    most_bytes=MOST_BYTES // 2**30,
                )
            for number, item in enumerate(members):
                share = progress.part(number / len(members), (number + 1) / len(members))
                with archive.open(item) as member:
                    yield from _parse(member, item.filename, item.file_size, wanted, share)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            "'{file}' cannot be read: {error}. Check the path, or download it again.", file=path.name, error=error
        ) from None


def _parse(file: IO[bytes], name: str, size: int, wanted: Collection[str], progress: Progress) -> Iterator[Element]:
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    ready: list[Element] = []
    inside: list[Element] = []
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        tag = tag.rpartition(" ")[2]
        if inside or (depth == _FEATURE_DEPTH and tag in wanted):
            element = Element(tag, {key.rpartition(" ")[2]: value for key, value in attributes.items()})
            if inside:
                inside[-1].children.append(element)
            inside.append(element)

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1
        if inside:
            element = inside.pop()
            if not inside:
                ready.append(element)

    def text(characters: str) -> None:
        if inside:
            inside[-1].text += characters

    def refuse(*_: object) -> None:
        raise InputError(
            "'{name}' has a DOCTYPE, which a delivery does not have and which is not read. Use the original file.",
            name=name,
        )

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.StartDoctypeDeclHandler = refuse  # without one there are no entities, external or other
    done = 0
    while True:
        progress.reach(min(done / max(size, 1), 1.0))
        block = file.read(_BLOCK)
        done += len(block)
        try:
            parser.Parse(block, not block)
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise InputError(
                "'{name}' is not whole XML: {error}. Use the delivery's zip, or download it again.",
                name=name,
                error=error,
            ) from None
        yield from ready
        ready.clear()
        if not block:
            return


def measure(feature: Element, unit: str, *names: str) -> float:
    """NaN when it is absent, or in a unit that is not known: then the checks name it as missing."""
    for child in feature.all(*names):
        given = child.attributes.get("uom", "").rpartition(":")[2].rpartition("/")[2]
        try:
            return round(numbers.number(child.text) * (units.factor(given, unit) or math.nan), 9)
        except ValueError:
            break
    return math.nan


def coordinates(feature: Element, key: str, name: str) -> list[Array]:
    """Each run of positions under one child, as (x, y, z), with 0 for no z."""
    found, dimension = [], "2"
    elements = [inner for child in feature.all(name) for inner in child.descendants()]
    curved = {id(part) for arc in elements if arc.name in _ARCS for part in (arc, *arc.all("posList"))}
    for element in elements:
        crs = element.attributes.get("srsName", "28992")
        if not _RD_NEW.search(crs):
            raise InputError("Feature {key} is in {srsName}; a KLIC delivery is in RD New.", key=key, srsName=crs)
        dimension = element.attributes.get("srsDimension", "3" if "7415" in crs else dimension)
        texts = [element.text] if element.name == "posList" else [child.text for child in element.all("pos")]
        try:
            width = int(dimension) if element.name == "posList" or not texts else len(texts[0].split())
            given = np.array(" ".join(texts).split(), dtype=float).reshape(-1, width)
            points = np.column_stack([given[:, 0], given[:, 1], np.nan_to_num(given[:, 2:3]).sum(axis=1)])
        except (ValueError, IndexError):
            raise InputError(
                "Feature {key} has coordinates that cannot be read. Download the delivery again.", key=key
            ) from None
        if len(points) and np.isfinite(points).all():
            found.append(_along_arcs(points) if id(element) in curved else points)
    return found


def _along_arcs(points: Array) -> Array:
    """Each arc is given by its start, a point on it and its end, and is followed in short chords.

    >>> half = _along_arcs(np.array([[0.0, 0, 0], [10, 10, 0], [20, 0, 0]]))
    >>> round(float(np.hypot(*np.diff(half[:, :2], axis=0).T).sum()), 1)
    31.4
    """
    found = [points[:1]]
    for first in range(0, len(points) - 2, 2):
        three = points[first : first + 3]
        start, *others = three[:, 0] + 1j * three[:, 1]
        middle, end = np.array(others) - start
        turn = (middle.conjugate() * end).imag  # positive to the left
        if abs(turn) <= 1e-6 * abs(middle) * abs(end):
            found.append(three[1:])
            continue
        centre = (abs(middle) ** 2 * end - abs(end) ** 2 * middle) / (2j * turn)
        swept = np.sign(turn) * (np.sign(turn) * np.angle(1 - np.array([middle, end]) / centre) % (2 * np.pi))
        shares = np.linspace(0, 1, int(abs(swept[1]) / _CHORD) + 2)[1:]
        plan = start + centre * (1 - np.exp(1j * swept[1] * shares))
        heights = np.interp(shares, [0, swept[0] / swept[1], 1], three[:, 2])
        found.append(np.column_stack([plan.real, plan.imag, heights]))
    return np.concatenate([*found, points[len(points) - 1 + len(points) % 2 :]])
