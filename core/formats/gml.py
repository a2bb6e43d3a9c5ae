"""The features of a large GML file, or of those in a zip, one at a time."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.parsers import expat

from ..errors import InputError
from ..progress import Progress

#: A hundred times a large delivery.
MOST_BYTES = 4 * 2**30
_BLOCK = 2**18
_FEATURE_DEPTH = 3  # collection, member, feature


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
