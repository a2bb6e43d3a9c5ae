"""The outer slopes of cross-sections as `.prfl` profiles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, first_known, objects
from ...columns.pairs import read_pairs
from ...columns.reader import Reader
from ...language import Text
from ...terrain.profile import Profile
from .outerslope import computable
from .prfl import ROUGHEST, SMOOTHEST, Prfl
from .roughness import SHORTEST, by_segment

#: An outer slope that had to move more than this is worth a look [m].
_NEAR = 0.25
_WALL, _NOT_COMPUTABLE, _STRAIGHTENED, _TOO_ROUGH = (
    Text("These cross-sections have a wall or no outer slope, and get no .prfl file: {names}."),
    Text("These outer slopes are not between 1:8 and 1:1; Riskeer imports them, but cannot compute them: {names}."),
    Text("These outer slopes moved more than 0.25 m to become slopes and berms that Riskeer computes: {names}."),
    Text("These outer slopes are rougher than Riskeer allows, and get a factor of 0.5: {names}."),
)
_NO_PAIRS = np.zeros((0, 2))


@dataclass(frozen=True)
class DikeProfiles:
    """Per row. An outer profile that was given goes before the terrain, as in the check."""

    crest: Array
    roughness: Array
    zones: Array
    given: Array
    forelands: Array
    walls: Array

    @classmethod
    def read(cls, reader: Reader) -> DikeProfiles:
        pairs = (_pairs(reader, name) for name in ("roughness_by_level", "outer_xz", "foreland_xz"))
        walls = np.array(["sheet_pile" in (text or "") for text in reader.text("not_modelled")])
        roughness = first_known(reader.numbers("roughness"), SMOOTHEST)
        return cls(reader.numbers("crest_level"), roughness, next(pairs), next(pairs), next(pairs), walls)

    def of(
        self, row: int, key: str, known: Profile, marks: Mapping[str, float], normal: Array
    ) -> tuple[Prfl | None, list[Text]]:
        """The profile, and what there is to say of it. The terrain's foreland gets no credit, as in the check."""
        x, z = (self.given[row].T if len(self.given[row]) else _between(known, marks)).round(3)
        if self.walls[row] or len(x) < 2:
            return None, [_WALL]
        kept = computable(x, z)
        remarks = [_NOT_COMPUTABLE] if kept is None else []
        if kept is not None:
            remarks += [_STRAIGHTENED] if np.abs(np.interp(x, x[kept], z[kept]) - z).max() > _NEAR else []
            x, z = x[kept], z[kept]
        dike = by_segment(*_rising(x, z), self.roughness[row], self.zones[row])
        remarks += [_TOO_ROUGH] if dike[:, 2].min() < ROUGHEST else []
        dike[:, 2] = np.clip(dike[:, 2], ROUGHEST, SMOOTHEST)
        foreland = np.column_stack([*_rising(*self.forelands[row].T), np.full(len(self.forelands[row]), SMOOTHEST)])
        direction = round(float(np.degrees(np.arctan2(-normal[0], -normal[1]))), 2) % 360
        return Prfl(key, direction, float(first_known(self.crest[row], z[-1])), dike, foreland), remarks


def _pairs(reader: Reader, name: str) -> Array:
    found = objects([_NO_PAIRS] * len(reader.table))
    for row, text in enumerate(reader.text(name)):
        try:
            found[row] = _NO_PAIRS if text is None else read_pairs(text)
        except ValueError as error:
            reader.refuse(np.array([row]), name, error)
        if np.isnan(found[row]).any() or (np.diff(found[row][:, 0]) < 0).any():
            reader.refuse(np.array([row]), name, Text("needs pairs of numbers, in rising order"))
    return found


def _between(known: Profile, marks: Mapping[str, float]) -> Array:
    toe, crest = marks["outer_toe"], marks["outer_crest"]
    inside = (known.x >= toe + SHORTEST) & (known.x <= crest - SHORTEST)
    ends = known.at(np.array([toe, crest]))
    points = np.array([[toe, *known.x[inside], crest], [ends[0], *known.z[inside], ends[1]]])
    return points if crest > toe else points[:, :1]


def _rising(x: Array, z: Array) -> tuple[Array, Array]:
    """A vertical face leans by two millimetres, as the file's x must rise."""
    steps = 0.002 * np.arange(len(x))
    return np.maximum.accumulate(x - steps) + steps, z
