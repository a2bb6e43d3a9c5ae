"""What a crater at one place in a cross-section does to the dike."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import minimum_filter1d

from ..arrays import Array, first_known, groups
from ..checks.evaluate import worst_beta
from ..checks.site import Site
from ..progress import Progress
from ..reliability.normal import probability
from ..terrain.profile import Profile

CREST_NEEDED = 3.0  # m
_GRID = 0.05  # m


@dataclass(frozen=True)
class Craters:
    """Half-ellipses, each in one row of the table of cross-sections."""

    row: Array
    offset: Array
    radius: Array
    depth: Array


def surface(site: Site, craters: Craters) -> Array:
    """The ground above each pipe. Beyond the terrain data it is taken as the lowest ground on that side."""
    levels = np.full(len(craters.row), np.nan)
    for row, members in groups(craters.row.tolist()).items():
        if site.has_profile[row]:
            known = site.profiles[row].known()
            left, right = (known.z[side].min(initial=known.z.max()) for side in (known.x <= 0, known.x >= 0))
            levels[members] = np.interp(craters.offset[members], known.x, known.z, left, right)
    return levels


def on_piping(site: Site, craters: Craters, checkable: Array, progress: Progress) -> Array:
    """The probability of piping along the path that each crater opens: 0 if it opens none, NaN if unknown."""
    rows, offset, marks = craters.row, craters.offset, site.landmarks
    bottom = surface(site, craters) - craters.depth
    first_exit = first_known(marks["berm_start"], marks["inner_toe"])
    landward = offset > (marks["outer_crest"] + marks["inner_crest"])[rows] / 2
    # A crater in the dike's body matters only once it cuts below the foot of its slope.
    new_exit = landward & ((offset >= first_exit[rows]) | (bottom < site.level_at(first_exit)[rows]))
    cuts = (offset <= marks["outer_toe"][rows]) | (bottom < site.level_at(marks["outer_toe"])[rows])
    entry = marks["outer_toe"][rows] - (offset + craters.radius / 2)
    new_entry = ~landward & cuts & (entry < entry_length(site)[rows])
    pf = np.where(site.has_profile[rows] & ~new_exit & ~new_entry, 0.0, np.nan)

    which = np.flatnonzero(new_exit & checkable[rows])
    exits = site.exits_at(rows[which], (offset - craters.radius / 2)[which], bottom[which])
    pf[which] = probability(worst_beta(site, exits, np.arange(len(which)), progress.part(0.0, 0.6)))

    which = np.flatnonzero(new_entry & checkable[rows])
    exits, owner = site.exits(np.unique(rows[which])).of_rows(rows[which])
    exits = replace(exits, entry_limit=entry[which][owner])
    pf[which] = probability(worst_beta(site, exits, owner, progress.part(0.6, 1.0)))
    return pf


def entry_length(site: Site) -> Array:
    """How far in front of the outer toe the intact entry lies."""
    return np.fmax(np.nan_to_num(site.mean("foreland_length")), site.mean("seepage_length") - site.dike_width)


def on_crest(site: Site, craters: Craters) -> tuple[Array, Array]:
    """The widest piece of crest left, and the probability that the dike fails for want of it."""
    rows = craters.row
    outer, inner = site.landmarks["outer_crest"][rows], site.landmarks["inner_crest"][rows]
    start, end = craters.offset - craters.radius, craters.offset + craters.radius
    left = np.clip(np.maximum(start - outer, inner - end), 0.0, inner - outer)
    pf = np.where(np.isnan(left), np.nan, 0.0)
    lost = np.flatnonzero((left < CREST_NEEDED) & (left < inner - outer) & site.has_profile[rows])
    if site.settings.crest_rule == "certain":
        pf[lost] = 1.0
    elif len(lost):
        ground = surface(site, craters)
        level = np.array(
            [
                retaining_level(
                    site.profiles[rows[i]], craters.offset[i], craters.radius[i], craters.depth[i], ground[i]
                )
                for i in lost
            ]
        )
        rows, loads = rows[lost], site.loads
        # Without a curve all that is known is that the level at the norm is exceeded with the norm's probability.
        bound = np.where(level >= loads.design_level[rows], site.requirement.p_norm[rows], 1.0)
        pf[lost] = first_known(loads.curves.take(rows).exceedance(level), bound)
    return left, pf


def retaining_level(profile: Profile, offset: float, radius: float, depth: float, ground: float) -> float:
    """The highest level at which the damaged dike is still 3 m wide."""
    known = profile.known()
    x = np.arange(offset - 2 * radius - 4 * CREST_NEEDED, offset + 2 * radius + 4 * CREST_NEEDED, _GRID)
    inside = np.abs(x - offset) < radius
    hollow = ground - depth * np.sqrt(np.maximum(1 - ((x - offset) / radius) ** 2, 0))
    z = np.interp(x, known.x, known.z)
    z = np.where(inside, np.minimum(z, hollow), z)
    return float(minimum_filter1d(z, round(CREST_NEEDED / _GRID) + 1, mode="constant", cval=-np.inf).max())
