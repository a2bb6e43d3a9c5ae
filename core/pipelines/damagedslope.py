"""What a crater, an explosion's softening and a creeping leak do to the stability of the inner slope."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..arrays import Array, absent, groups, objects
from ..checks.piping.site import Site
from ..checks.stability.probabilistic import fragility
from ..checks.stability.schematisation import INTACT, Damage, Slopes, calibrated_beta
from ..mechanisms.slope.equilibrium import is_softened
from ..mechanisms.slope.search import REACH, Slide
from ..normal import probability
from ..progress import Progress
from .craters import Craters, dug, friction_left

#: A search takes tens of milliseconds, so craters are tried on a lattice of offsets. The worse neighbour counts.
_LATTICE, _FAR_LATTICE = 1.0, 3.0  # m: near the dike, and where only a slide by uplift comes
#: A fall in beta smaller than this is the search's own scatter.
_SCATTER = 0.03
#: Floods that are this much rarer than a slide of the intact slope cannot matter to the damaged one.
_NEGLIGIBLE = 0.01
#: A slide goes on for this many dike heights past the last ground that the aquifer can lift.
_PAST_UPLIFT = 4
#: Where the data end in such ground, a slide is taken to reach this far behind the toe [m].
_LONGEST_SLIDE = 200.0


def on_slope(site: Site, slopes: Slopes | None, craters: Craters, progress: Progress) -> tuple[Array, Array]:
    """The probability of a slide, by the method of the intact slope, and its cause: `crater`, `softening` or `leak`.

    It is 0 for damage that no slide meets, NaN where that is unknown, and else never under the intact slope's.
    """
    rows = craters.row
    marks = {name: offsets[rows] for name, offsets in site.landmarks.items()}
    first, near, last = (offsets[rows] for offsets in _reach_of_slides(site, slopes, np.unique(rows)))
    radius = np.maximum(craters.radius, craters.softening_radius)
    digs = (craters.offset + radius > first) & (craters.offset - radius < last)
    leaks = craters.leaks & (craters.offset >= marks["outer_toe"]) & (craters.offset <= marks["inner_toe"])
    pf = np.where(site.has_profile[rows] & ~digs & ~leaks, 0.0, np.nan)
    cause = objects(["crater"] * len(pf))
    if slopes is None:
        return pf, cause
    searches = _Searches(slopes, craters)
    wanted = np.flatnonzero((digs | leaks) & ~slopes.site.reader.notes.failed[rows] & ~beyond_the_data(site, craters))
    wanted = wanted[np.argsort(rows[wanted], kind="stable")]
    for chunk in progress.chunks(len(wanted), 2):
        for which in wanted[chunk].tolist():
            step = _LATTICE if craters.offset[which] <= near[which] else _FAR_LATTICE
            position = round(craters.offset[which] / step, 6)
            nodes = {np.floor(position), np.ceil(position)} if digs[which] else set()
            found = [searches.crater(which, node * step) for node in nodes]
            found += [searches.leak(which)] if leaks[which] else []
            pf[which], cause[which] = found[int(np.argmax([chance for chance, _ in found]))]
    # Where a weaker slope of the strip gave the row its result, the damaged dike has that slope too.
    reader = site.reader
    weakest = np.where(absent(reader.text("slip_profile_xz")), 0.0, np.nan_to_num(reader.numbers("pf_stability")))
    return np.where(pf > 0, np.maximum(pf, weakest[rows]), pf), cause


def beyond_the_data(site: Site, craters: Craters) -> Array:
    """The craters whose deepest point lies behind the end of the terrain data."""
    ends = np.full(len(craters.row), np.nan)
    for row, members in groups(craters.row.tolist()).items():
        if site.has_profile[row]:
            ends[members] = site.profiles[row].known().x[-1]
    return craters.offset > ends


def _reach_of_slides(site: Site, slopes: Slopes | None, rows: Array) -> tuple[Array, Array, Array]:
    """Per row, the offsets at which slides can begin, end without uplift, and (for these `rows`) end with it."""
    marks, toe = site.landmarks, site.landmarks["inner_toe"]
    height = np.maximum(site.level_at(marks["inner_crest"]) - site.level_at(toe), 2.0)
    near = np.fmax(toe + REACH * height, marks["ditch_edge_polder"])
    last = near.copy()
    if slopes is not None:
        rows = rows[~slopes.site.reader.notes.failed[rows]]
        for members in groups(map(slopes.loaded_key, rows)).values():
            alike = rows[members]
            x, lifted = slopes.uplift(int(alike[0]))
            if lifted.any():
                farthest = x[lifted][-1] + _PAST_UPLIFT * height[alike]
                last[alike] = np.maximum.reduce([last[alike], farthest, toe[alike] + _LONGEST_SLIDE * lifted[-1]])
    return marks["outer_crest"] - height, near, last


@dataclass(frozen=True)
class _Judged:
    beta: float
    slide: Slide | None  # the one that governs


@dataclass(frozen=True)
class _Searches:
    """Remembers each result, since along a uniform dike many craters are the same."""

    slopes: Slopes
    craters: Craters
    _results: dict[object, _Judged] = field(default_factory=dict)
    _kinds: dict[object, int] = field(default_factory=dict)
    _kind_of_row: dict[int, int] = field(default_factory=dict)

    def _judged(self, row: int, name: object, damage: Damage) -> _Judged:
        if row not in self._kind_of_row:
            self._kind_of_row[row] = self._kinds.setdefault(self.slopes.loaded_key(row), len(self._kinds))
        key = (self._kind_of_row[row], name)
        if key not in self._results:
            least = 0.0 if damage is INTACT else np.nan_to_num(probability(self._judged(row, "intact", INTACT).beta))
            self._results[key] = _judge(self.slopes, row, damage, _NEGLIGIBLE * float(least))
        return self._results[key]

    def leak(self, which: int) -> tuple[float, str]:
        row = self.craters.row[which]
        damaged, intact = self._judged(row, "leak", Damage(saturated=True)), self._judged(row, "intact", INTACT)
        return float(probability(np.minimum(damaged.beta, intact.beta))), "leak"

    def crater(self, which: int, offset: float) -> tuple[float, str]:
        """It counts if it weakens the slope, or if the slide that governs passes through it."""
        craters, row = self.craters, self.craters.row[which]
        known = self.slopes.site.profiles[row].known()
        ground, radius = float(np.interp(offset, known.x, known.z)), craters.radius[which]
        blast = craters.softening_radius[which]

        def softening(x: Array, z: Array) -> Array:
            return friction_left(np.hypot(x - offset, z - ground + craters.axis[which]), blast)

        hole = partial(dug, offset=offset, radius=radius, depth=craters.depth[which])
        name = (offset, radius, craters.depth[which], blast, craters.axis[which])
        damaged = self._judged(row, name, Damage(hole, softening=softening if blast > 0 else None))
        intact = self._judged(row, "intact", INTACT)
        if damaged.slide is None or intact.slide is None or np.isnan(damaged.beta + intact.beta):
            return np.nan, "crater"
        crossed = any(
            slide.surface.entry[0] - max(radius, blast) < offset < slide.surface.exit[0] + radius
            for slide in (damaged.slide, intact.slide)
        )
        counts = crossed or damaged.beta < intact.beta - _SCATTER
        pf = float(probability(min(damaged.beta, intact.beta))) if counts else 0.0
        return pf, "softening" if is_softened(damaged.slide.slices) else "crater"


def _judge(slopes: Slopes, row: int, damage: Damage, negligible: float) -> _Judged:
    """As the stability check does."""
    loads, rows = slopes.site.loads, np.array([row])
    if slopes.is_probabilistic(row):
        curve = fragility(slopes, row, slopes.limits.take(rows), damage, negligible)
        return _Judged(curve.integrated(loads.curves.take(rows)), curve.slide)
    slides = slopes.slides(row, loads.design_level[row], damage)
    return _Judged(calibrated_beta(slides[0]), slides[0]) if slides else _Judged(np.nan, None)
