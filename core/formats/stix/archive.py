"""A .stix file is a zip of JSON parts, which refer to each other by their `Id`."""

from __future__ import annotations

import json
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...language import Text
from ..tables.archive import DAMAGE

Part = dict[str, Any]

#: Unpacked: of one part, and of all together.
MOST_PART_BYTES, MOST_BYTES = 64 * 2**20, 256 * 2**20
MOST_PARTS = 5000
#: No other part is opened. `projectinfo` holds the names of people and the path on their computer.
_READ = re.compile(
    r"(soils)\.json|(scenarios|stages|geometries|soillayers|waternets|waternetcreatorsettings|states|loads"
    r"|reinforcements|decorations|calculationsettings|results)/.*\.json"
)
_BULK = ("Slices", "SlipPlaneResults")


@dataclass(frozen=True)
class Archive:
    #: Per folder, in the order of the numbers in their names.
    parts: dict[str, list[Part]]

    @classmethod
    def read(cls, path: Path) -> Archive:
        try:
            parts = _parts(path)
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            raise InputError("'{file}' cannot be opened: {cause}.", file=path.name, cause=error) from None
        except (*DAMAGE, TypeError):
            raise InputError(
                "'{file}' is cut short, damaged, or no D-Stability file. Save it again in D-Stability, as .stix.",
                file=path.name,
            ) from None
        if "soils" not in parts or not ("scenarios" in parts or "stages" in parts):
            raise InputError(
                "'{file}' is no D-Stability file: it holds no soils and stages. Choose a .stix file.", file=path.name
            )
        return cls(parts)

    def find(self, folder: str, identity: object) -> Part | None:
        found = [part for part in self.parts.get(folder, ()) if identity is not None and part.get("Id") == identity]
        if len(found) > 1:
            raise ValueError(Text("two of its parts have one Id"))
        return found[0] if found else None

    def part(self, folder: str, identity: object) -> Part:
        found = self.find(folder, identity)
        if found is None:
            raise KeyError(folder)
        return found


def _parts(path: Path) -> dict[str, list[Part]]:
    parts: dict[str, list[Part]] = {}
    if path.stat().st_size > MOST_BYTES:
        raise _too_large(path)
    with zipfile.ZipFile(path) as archive:
        # D-Stability writes some names with a backslash.
        named = [(entry.filename.replace("\\", "/").lower(), entry) for entry in archive.infolist()]
        wanted = sorted(((n, e) for n, e in named if _READ.fullmatch(n)), key=lambda pair: (len(pair[0]), pair[0]))
        sizes = [entry.file_size for _, entry in wanted]
        if len(named) > MOST_PARTS or sum(sizes) > MOST_BYTES or max(sizes, default=0) > MOST_PART_BYTES:
            raise _too_large(path)
        for name, entry in wanted:
            # Only with these methods does Python stop unpacking at the size that was asked for.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(entry) as file:
                part = json.loads(file.read(entry.file_size + 1))
            kept = {key: part[key] for key in dict(part) if key not in _BULK}
            parts.setdefault(re.split(r"[/.]", name)[0], []).append(kept | {"name": name})
    return parts


def _too_large(path: Path) -> InputError:
    return InputError(
        "'{file}' is too large: the limits are {size} MB unpacked, {part} MB for a part, and {count} parts. Save it "
        "with fewer scenarios.",
        file=path.name,
        size=MOST_BYTES // 2**20,
        part=MOST_PART_BYTES // 2**20,
        count=MOST_PARTS,
    )
