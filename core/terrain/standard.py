"""A profile from a few dimensions, for a dike without terrain data."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, absent, first_known
from ..columns.reader import Reader
from ..columns.results import LANDMARKS
from ..messages import terrain as say
from ..notes import blocked
from ..settings import Settings
from ..table import Table
from .detection import Landmarks
from .profile import Profile

_DITCH_BANK = 1.5  # horizontal per vertical


def has_standard_profile(lines: Table) -> bool:
    reader = Reader(lines, "terrain")
    return bool(np.isfinite(reader.numbers("crest_level") + reader.numbers("ground_level")).any())


def standard_profiles(
    reader: Reader, settings: Settings, wanted: Array | bool = True
) -> list[tuple[Profile, Landmarks] | None]:
    """One per row of the trajectory layer; None where crest or ground level is absent or the dimensions clash."""
    crest, ground = reader.numbers("crest_level"), reader.numbers("ground_level")
    given = np.isfinite(crest + ground) & wanted
    reader.notes.add(~given & wanted, say.NO_TERRAIN)
    width, outer, inner = (reader.with_default(name, given) for name in ("crest_width", "outer_slope", "inner_slope"))
    foreland = first_known(reader.numbers("foreland_level"), ground)
    berm_level, berm_width = reader.numbers("berm_level"), first_known(reader.numbers("berm_width"), 0.0)
    ditch_depth = first_known(reader.numbers("ditch_depth"), 0.0)
    ditch_width = reader.with_default("ditch_width", given & (ditch_depth > 0))
    ditch_distance = reader.numbers("ditch_distance")
    reader.notes.add(given & (ditch_depth > 0) & np.isnan(ditch_distance), say.DEFAULT_DITCH_DISTANCE)
    place = reader.table.place
    reader.notes.add(
        given & (crest <= np.maximum(ground, foreland)),
        lambda row: say.CREST_NOT_ABOVE_GROUND(place=place(row, "crest_level")),
    )
    reader.notes.add(
        given & (berm_width > 0) & ~((berm_level > ground) & (berm_level < crest)),
        lambda row: say.BERM_LEVEL_OUT_OF_RANGE(place=place(row, "berm_level")),
    )
    reader.need(given & (ditch_distance >= 0) & np.isnan(reader.numbers("ditch_depth")), "ditch_depth")

    def build(row: int) -> tuple[Profile, Landmarks]:
        half, low = width[row] / 2, ground[row]
        points = {
            "outer_toe": (-half - outer[row] * (crest[row] - foreland[row]), foreland[row]),
            "outer_crest": (-half, crest[row]),
            "inner_crest": (half, crest[row]),
        }
        if berm_width[row] > 0:
            start = half + inner[row] * (crest[row] - berm_level[row])
            points |= {"berm_start": (start, berm_level[row]), "berm_edge": (start + berm_width[row], berm_level[row])}
        toe = half + inner[row] * (crest[row] - low) + berm_width[row]
        points["inner_toe"] = (toe, low)
        if ditch_depth[row] > 0:
            edge, bottom = toe + np.nan_to_num(ditch_distance[row]), low - ditch_depth[row]
            bank = min(_DITCH_BANK * ditch_depth[row], 0.45 * ditch_width[row])
            points["ditch_edge_dike"], points["ditch_bottom_dike"] = (edge, low), (edge + bank, bottom)
            points["ditch_bottom_polder"] = (edge + ditch_width[row] - bank, bottom)
            points["ditch_edge_polder"] = (edge + ditch_width[row], low)
        corners = list(points.values())
        first = (min(-settings.reach_water, corners[0][0] - 10), foreland[row])
        last = (max(settings.reach_land, corners[-1][0] + 10), low)
        return Profile(*np.array([first, *corners, last]).T), {name: float(x) for name, (x, _) in points.items()}

    return [build(row) if given[row] and not reader.notes.failed[row] else None for row in range(len(crest))]


def with_standard_profiles(reader: Reader, settings: Settings) -> Reader:
    """A reader of the same table in which the rows without a profile have the standard one, if they describe it."""
    texts = reader.text("profile_xz")
    if not absent(texts).any():
        return reader
    offsets = {name: reader.numbers(f"{name}_offset").copy() for name in LANDMARKS}
    for row, shape in enumerate(standard_profiles(reader, settings, absent(texts) & ~blocked(reader.table))):
        if shape is not None:
            texts[row] = shape[0].text()
            for name, values in offsets.items():
                values[row] = shape[1].get(name, np.nan)
    columns = {f"{name}_offset": values for name, values in offsets.items()} | {"profile_xz": texts}
    return reader.of(reader.table.with_columns(columns))
