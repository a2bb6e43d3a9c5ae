"""A berm, built onto the profiles of a table."""

from __future__ import annotations

import numpy as np

from ..arrays import first_known
from ..checks.piping.site import Site
from ..table import Table
from ..terrain.profile import Profile

_END_SLOPE = 3.0  # horizontal per vertical


def with_berm(site: Site, thickness: float, length: float) -> Table:
    """Its top lies `thickness` above the toe, and reaches `length` behind it; it fills any ditch in its way."""
    table = site.reader.table
    marks = {name: offsets.copy() for name, offsets in site.landmarks.items()}
    texts = site.reader.text("profile_xz")
    for row in np.flatnonzero(site.has_profile):
        known, crest, toe = site.profiles[row].known(), marks["inner_crest"][row], marks["inner_toe"][row]
        x = np.unique(np.concatenate([known.x, np.arange(crest, known.x[-1], 0.1), [min(toe + length, known.x[-1])]]))
        ground = known.at(x)
        berm = np.where(x > crest, known.at(toe) + thickness - np.maximum(x - toe - length, 0) / _END_SLOPE, -np.inf)
        raised = x[berm > ground]
        if len(raised):
            texts[row] = Profile(x, np.maximum(ground, berm)).simplified().text()
            marks["berm_start"][row] = np.fmin(marks["berm_start"][row], raised[0])
            marks["berm_edge"][row], marks["inner_toe"][row] = min(toe + length, raised[-1]), max(raised[-1], toe)
    for name in (name for name in marks if name.startswith("ditch")):
        marks[name] = np.where(
            marks["ditch_bottom_polder"] < marks["inner_toe"], np.nan, np.maximum(marks[name], marks["inner_toe"])
        )
    moved = marks["inner_toe"] - site.landmarks["inner_toe"]
    # A given cover thickness takes no credit for higher ground, so it is turned into the aquifer's top.
    top = np.fmax(site.aquifer_top, site.general_ground - site.mean("cover_thickness"))
    columns = {"profile_xz": texts, "exits_xz": None, "aquifer_top": top, "ground_level": site.general_ground}
    columns["cover_thickness"] = np.where(site.has_profile, np.nan, site.mean("cover_thickness"))
    columns |= {"seepage_length": site.mean("seepage_length") + first_known(moved, 0.0)}
    columns |= {"well_from_toe": site.mean("well_from_toe") - first_known(moved, 0.0)}
    return table.with_columns(columns | {f"{name}_offset": offsets for name, offsets in marks.items()})
