"""A cross-section as it is at its governing exit, which may lie anywhere in its strip."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..checks.piping.exits import Exits
from ..checks.piping.site import Site
from ..columns.reader import Reader
from ..columns.results import LANDMARKS
from ..inputs.layered.strata import DERIVED
from ..terrain.profile import Profile
from ..terrain.strip import hollows
from .results import column

#: A profile that passes this near the exit's level goes through it [m].
_SAME_LEVEL = 0.1
#: An exit that lies on no stored profile is drawn as a notch with banks of this slope.
_BANK = 1.0


@dataclass(frozen=True)
class ExitView:
    #: Of the one row, with the profile through the exit and the subsoil there.
    site: Site
    #: How far to the right of the cross-section that profile lies; 0 for its own.
    aside: float
    #: How far in front of the outer toe the entry lies.
    foreland: float

    @classmethod
    def of(cls, site: Site) -> ExitView:
        row, foreland = site.reader.table, float(np.nan_to_num(site.mean("foreland_length")[0]))
        offset, aside, ground = (column(row, f"exit_{name}")[0] for name in ("offset", "aside", "ground"))
        if not site.has_profile[0] or np.isnan(offset + aside + ground):
            return cls(site, 0.0, foreland)
        exits = Exits.joined(*site.all_exits(np.zeros(1, dtype=int))[:2])
        miss = np.hypot(exits.offset - offset, exits.aside - aside) + np.abs(exits.ground - ground)
        exit_ = exits.take(np.lexsort((exits.cover, miss.round(2)))[:1])
        profile, columns = site.profiles[0].known(), _subsoil(site, exit_)
        is_beside = abs(np.interp(offset, profile.x, profile.z) - ground) > _SAME_LEVEL
        stored = hollows.parse(site.reader.text("hollows")[0]) if is_beside else []
        if stored:
            nearest = min(stored, key=lambda hollow: np.hypot(hollow.offset - offset, hollow.aside - aside))
            profile = nearest.profile.known()
            columns |= {f"{name}_offset": nearest.landmarks.get(name, np.nan) for name in LANDMARKS}
        columns["profile_xz"] = _through(profile, offset, ground).text()
        there = Site.read(Reader(row.with_columns(columns), "report"), site.settings, curve_needed=False)
        foreland = float(np.fmin(foreland + exit_.extra_foreland[0], exit_.pit_limit[0]))
        return cls(there, float(aside) if is_beside or exit_.soil[0] > 0 else 0.0, foreland)


def _subsoil(site: Site, exit_: Exits) -> dict[str, object]:
    if exit_.soil[0] <= 0:
        return {}
    soil = site.subsoils.index(exit_.row, exit_.soil)[0]
    own = {name: site.subsoils.mean(name)[soil] for name in ("polder_level", "cover_thickness")}
    if site.sands is not None:
        own |= {name: site.subsoils.mean(name)[soil] for name in DERIVED} | {"soil_layers": site.subsoils.layers[soil]}
    return own | {"aquifer_top": site.subsoils.aquifer_top[soil]}


def _through(profile: Profile, offset: float, ground: float) -> Profile:
    depth = float(np.interp(offset, profile.x, profile.z)) - ground
    if depth <= _SAME_LEVEL:
        return profile
    x = np.unique(np.append(profile.x, offset + _BANK * depth * np.array([-1.0, 0.0, 1.0])))
    return Profile(x, np.minimum(np.interp(x, profile.x, profile.z), ground + np.abs(x - offset) / _BANK))
