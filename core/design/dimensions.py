"""A surveyed cross-section as the dimensions of a standard profile, which is what the profile search varies."""

from __future__ import annotations

import numpy as np

from ..arrays import absent, first_known
from ..columns.reader import Reader
from ..messages import remedies as say
from ..terrain.frames import read_landmarks, read_profiles
from ..terrain.profile import Profile

_OF_THE_STRIP = ("strip", "hollows", "other_soils", "exits_xz")
_SLOPES = (1.0, 30.0)
#: A ditch or a berm that is lower than this is none [m].
_LEAST = 0.1


def with_dimensions(reader: Reader) -> Reader:
    """The slopes, berm, ditch and foreland of each profile, where the row does not give them. The strip is left out."""
    profiles, marks, ground = read_profiles(reader), read_landmarks(reader), reader.numbers("ground_level")
    rows = np.flatnonzero(~absent(profiles) & np.isfinite(marks["inner_toe"] + marks["outer_toe"] + ground))
    found = {
        row: _dimensions(profiles[row].known(), {name: at[row] for name, at in marks.items()}, ground[row])
        for row in rows.tolist()
    }
    table = reader.table
    for name in dict.fromkeys(name for own in found.values() for name in own):
        measured = np.array([found.get(row, {}).get(name, np.nan) for row in range(len(table))])
        values = first_known(reader.numbers(name), measured)
        table = table.without(*([reader.header(name).text] if name in reader else [])).with_columns({name: values})
    others = [[cell not in (None, "[]") for cell in reader.text(name)] for name in ("hollows", "other_soils")]
    reader.notes.add(np.any(others, axis=0), say.STRIP_LEFT_OUT)
    reader.notes.add(reader.numbers("scenarios") > 1, say.WORST_SCENARIO_ONLY)
    return reader.of(table.without(*_OF_THE_STRIP))


def _dimensions(profile: Profile, at: dict[str, float], ground: float) -> dict[str, float]:
    level = {name: float(np.interp(offset, profile.x, profile.z)) for name, offset in at.items()}

    def slope(top: str, foot: str) -> float:
        return float(np.clip(abs(at[foot] - at[top]) / max(level[top] - level[foot], _LEAST), *_SLOPES))

    found = {"outer_slope": slope("outer_crest", "outer_toe"), "foreland_level": level["outer_toe"]}
    has_berm = level["berm_edge"] > ground + _LEAST and at["berm_edge"] > at["berm_start"]
    found["inner_slope"] = slope("inner_crest", "berm_start" if has_berm else "inner_toe")
    if has_berm:
        found |= {"berm_level": level["berm_edge"], "berm_width": at["berm_edge"] - at["berm_start"]}
    depth = ground - np.fmin(level["ditch_bottom_dike"], level["ditch_bottom_polder"])
    width = at["ditch_edge_polder"] - at["ditch_edge_dike"]
    if depth > _LEAST and width > 0:
        found["ditch_distance"] = max(at["ditch_edge_dike"] - at["inner_toe"], 0.0)
        found |= {"ditch_depth": min(depth, 10.0), "ditch_width": float(np.clip(width, 0.5, 100))}
    return found
