"""What a crater, an explosion's softening and a creeping leak do to the stability of the inner slope."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..arrays import Array, objects
from ..checks.piping.site import Site
from ..checks.stability.schematisation import INTACT, Damage, Slopes, calibrated_beta
from ..mechanisms.slope.equilibrium import is_softened
from ..mechanisms.slope.search import REACH, Slide
from ..normal import probability
from ..progress import Progress
from .craters import Craters, dug, friction_left

#: A search takes tens of milliseconds, so craters are tried on a lattice of offsets. The worse neighbour counts.
_LATTICE = 1.0  # m
#: A fall in beta smaller than this is the search's own scatter.
_SCATTER = 0.03


def on_slope(site: Site, slopes: Slopes | None, craters: Craters, progress: Progress) -> tuple[Array, Array]:
    """The probability from the calibrated safety factor, and its cause: `crater`, `softening` or `leak`."""
    marks = {name: offsets[craters.row] for name, offsets in site.landmarks.items()}
    height = np.maximum(site.level_at(site.landmarks["inner_crest"]) - site.level_at(site.landmarks["inner_toe"]), 2.0)
    reach, height = np.maximum(craters.radius, craters.softening_radius), height[craters.row]
    last = np.fmax(marks["inner_toe"] + REACH * height, marks["ditch_edge_polder"])
    digs = (craters.offset + reach > marks["outer_crest"] - height) & (craters.offset - reach < last)
    leaks = craters.leaks & (craters.offset >= marks["outer_toe"]) & (craters.offset <= marks["inner_toe"])
    pf = np.where(site.has_profile[craters.row] & ~digs & ~leaks, 0.0, np.nan)
    cause = objects(["crater"] * len(pf))
    if slopes is None:
        return pf, cause
    searches = _Searches(slopes, craters)
    wanted = np.flatnonzero((digs | leaks) & ~slopes.site.reader.notes.failed[craters.row])
    for chunk in progress.chunks(len(wanted), 5):
        for which in wanted[chunk].tolist():
            position = round(craters.offset[which] / _LATTICE, 6)
            nodes = {np.floor(position), np.ceil(position)} if digs[which] else set()
            found = [searches.crater(which, node * _LATTICE) for node in nodes]
            found += [searches.leak(which)] if leaks[which] else []
            pf[which], cause[which] = found[int(np.argmax([chance for chance, _ in found]))]
    return pf, cause


@dataclass(frozen=True)
class _Searches:
    """Remembers each slide, since along a uniform dike many craters are the same."""

    slopes: Slopes
    craters: Craters
    _slides: dict[object, Slide | None] = field(default_factory=dict)
    _kinds: dict[object, int] = field(default_factory=dict)
    _kind_of_row: dict[int, int] = field(default_factory=dict)

    def _slide(self, row: int, name: object, damage: Damage) -> Slide | None:
        level = self.slopes.site.loads.design_level[row]
        if row not in self._kind_of_row:
            self._kind_of_row[row] = self._kinds.setdefault((self.slopes.key(row), level), len(self._kinds))
        key = (self._kind_of_row[row], name)
        if key not in self._slides:
            self._slides[key] = next(iter(self.slopes.slides(row, level, damage)), None)
        return self._slides[key]

    def leak(self, which: int) -> tuple[float, str]:
        return _probability(self._slide(self.craters.row[which], "leak", Damage(saturated=True))), "leak"

    def crater(self, which: int, offset: float) -> tuple[float, str]:
        """It counts if it weakens the slope, or if the critical slide passes through it."""
        craters, row = self.craters, self.craters.row[which]
        known = self.slopes.site.profiles[row].known()
        ground, blast = float(np.interp(offset, known.x, known.z)), craters.softening_radius[which]

        def softening(x: Array, z: Array) -> Array:
            return friction_left(np.hypot(x - offset, z - ground + craters.axis[which]), blast)

        name = (offset, craters.radius[which], craters.depth[which], blast, craters.axis[which])
        damaged = self._slide(
            row,
            name,
            Damage(
                partial(dug, offset=offset, radius=craters.radius[which], depth=craters.depth[which]),
                softening=softening if blast > 0 else None,
            ),
        )
        intact = self._slide(row, "intact", INTACT)
        if damaged is None or intact is None:
            return np.nan, "crater"
        reach = max(craters.radius[which], blast)
        crossed = damaged.surface.entry[0] - reach < offset < damaged.surface.exit[0] + craters.radius[which]
        counts = crossed or calibrated_beta(damaged) < calibrated_beta(intact) - _SCATTER
        softened = is_softened(damaged.slices, self.slopes.soils[row].soils(False, False))
        return _probability(damaged) if counts else 0.0, "softening" if softened else "crater"


def _probability(slide: Slide | None) -> float:
    return np.nan if slide is None else float(probability(calibrated_beta(slide)))
