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
    """Each run of positions under one child, as (x, y, z), with 0 for no z. An arc is straight between its points."""
    found, dimension = [], "2"
    for element in (inner for child in feature.all(name) for inner in child.descendants()):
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
            found.append(points)
    return found
