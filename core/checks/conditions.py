"""What every check knows of each row: its norm, water levels, method and profile."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, absent, groups, objects
from ..columns.reader import Reader
from ..columns.waterlevels import Loads
from ..norms.requirement import Requirement
from ..notes import blocked
from ..settings import Settings
from ..terrain.frames import read_landmarks, read_profiles


def methods(reader: Reader, loads: Loads, choice: str, curve_needed: bool) -> Array:
    """Each row's method; a row without the water level that its method needs is failed."""
    method = objects([choice] * len(loads.has_curve))
    if choice == "auto":
        method[:] = np.where(loads.has_curve, "probabilistic", "characteristic")
    reader.need(np.isnan(loads.design_level), "the water level")
    reader.need(
        (method == "probabilistic") & ~loads.curves.known & curve_needed,
        "a water-level curve (h_10, h_100, ..., or level_loc and level_scale), which the probabilistic method needs,",
    )
    return method


@dataclass(frozen=True)
class Conditions:
    reader: Reader
    settings: Settings
    requirement: Requirement
    loads: Loads
    method: Array
    profiles: Array
    landmarks: dict[str, Array]

    @classmethod
    def read(cls, reader: Reader, settings: Settings, curve_needed: bool = True) -> Conditions:
        reader.notes.failed |= blocked(reader.table)
        requirement = Requirement.read(reader, settings)
        loads = Loads.read(reader, requirement.p_norm, settings.level_offset)
        landmarks, profiles = read_landmarks(reader), read_profiles(reader)
        profiles[np.isnan(landmarks["inner_toe"] + landmarks["outer_toe"])] = None
        method = methods(reader, loads, settings.method, curve_needed)
        return Conditions(reader, settings, requirement, loads, method, profiles, landmarks)

    def with_classes(self, columns: dict[str, Array]) -> dict[str, Array]:
        general = {"method": self.method, "design_level": self.loads.design_level}
        return general | self.requirement.classed(self.reader, columns, self.settings)

    @cached_property
    def has_profile(self) -> Array:
        return ~absent(self.profiles)

    def level_at(self, offsets: Array) -> Array:
        """The ground of each row's own profile at one offset per row."""
        levels = np.full(len(offsets), np.nan)
        for rows in groups(map(id, self.profiles)).values():
            if self.has_profile[rows[0]]:
                known = self.profiles[rows[0]].known()
                levels[rows] = np.interp(offsets[rows], known.x, known.z)
        return levels
