"""What a pipe that fails at one place in a cross-section does to the dike, per mechanism."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import minimum_filter1d

from ..arrays import Array, first_known, groups, objects
from ..checks.overtopping.check import Crests
from ..checks.piping import needs
from ..checks.piping.evaluate import worst_beta
from ..checks.piping.site import Site
from ..checks.stability.batches import Found
from ..checks.stability.schematisation import Slopes
from ..checks.stability.soils import has_strengths
from ..columns.reader import Reader
from ..errors import MissingColumnError
from ..language import Text
from ..normal import probability
from ..progress import SILENT, Progress
from ..settings import Settings
from .craters import Craters, dug
from .damagedslope import on_slope

MECHANISMS = ("piping", "stability", "overtopping")
CREST_NEEDED = 3.0  # m
#: A hole wider than this breaks the grass, which then tolerates only the discharge below.
_HOLE, _BROKEN_GRASS = 0.15, 0.1  # m, l/s/m
_GRID = 0.05  # m


@dataclass(frozen=True)
class Effect:
    """Per crater: the probability that the dike then fails, 0 where its input is unchanged and NaN where unknown."""

    pf: Array
    cause: Array

    def worse(self, other: Effect) -> Effect:
        return Effect(np.maximum(self.pf, other.pf), np.where(other.pf > self.pf, other.cause, self.cause))


@dataclass(frozen=True)
class Effects:
    #: The three mechanisms, and `crest`: the part of stability that needs no soil data.
    of: dict[str, Effect]
    crest_left: Array
    cover_left: Array

    def known(self, name: str) -> Array:
        """As much of a mechanism's probability as is known."""
        pf = self.of[name].pf
        return np.nan_to_num(first_known(pf, self.of["crest"].pf) if name == "stability" else pf)


@dataclass(frozen=True)
class Dike:
    """A table of cross-sections, as each of the checks reads it."""

    site: Site
    checkable: Array  # rows that have what piping needs
    lacking: dict[str, Callable[[int], str]]  # per mechanism, why a row cannot be checked
    slopes: Slopes | None
    crests: Crests
    #: The mechanisms that no row has the columns for, and that the verdict on the dike therefore leaves out.
    left_out: tuple[str, ...] = ()
    #: What the stability check has found on these very rows, if it was part of this run.
    slides: dict[int, Found] | None = None

    @classmethod
    def read(
        cls, reader: Reader, settings: Settings, progress: Progress = SILENT, slides: dict[int, Found] | None = None
    ) -> Dike:
        def site(step: str) -> Site:
            return Site.read(Reader(reader.table, step, progress.silent()), settings, curve_needed=step == "piping")

        seepage, checkable = site("piping"), np.zeros(len(reader.table), dtype=bool)
        left_out = []
        try:
            checkable[needs.for_piping(seepage)] = True
        except MissingColumnError as error:
            seepage.reader.need(~checkable, error.what)
            left_out.append("piping")
        wetting = np.array(
            [slides[row].wetting if slides and row in slides else np.nan for row in range(len(checkable))]
        )
        slopes = Slopes.read(site("stability"), wetting) if has_strengths(reader) else None
        crests = Crests.read(site("overtopping"))
        lacking: dict[str, Callable[[int], str]]
        lacking = {"piping": seepage.reader.notes.reason, "overtopping": crests.site.reader.notes.reason}
        lacking["stability"] = (
            slopes.site.reader.notes.reason if slopes else lambda _: Text("no soil strengths are given")
        )
        left_out += [] if slopes else ["stability"]
        return cls(seepage, checkable, lacking, slopes, crests, tuple(left_out), slides)

    @property
    def entry_length(self) -> Array:
        """How far in front of the outer toe the intact entry lies."""
        site = self.site
        return np.fmax(np.nan_to_num(site.mean("foreland_length")), site.mean("seepage_length") - site.dike_width)

    def effects(self, craters: Craters, progress: Progress) -> Effects:
        split = 0.9 if self.slopes is None else 0.1
        bottom = self.surface(craters.row, craters.offset) - craters.depth
        piping, cover_left = self._on_piping(craters, bottom, progress.part(0.0, split))
        crest, crest_left = self._on_crest(craters)
        sliding = Effect(
            *on_slope(self.site, self.slopes, craters, progress.part(split, 0.98), crest.pf == 1, self.slides)
        )
        found = {"piping": piping, "stability": sliding.worse(crest), "crest": crest}
        return Effects(
            found | {"overtopping": self._on_grass(craters, progress.part(0.98, 1.0))}, crest_left, cover_left
        )

    def surface(self, rows: Array, offset: Array) -> Array:
        """The ground above each pipe. Beyond the terrain data it is taken as the lowest ground on that side."""
        levels = np.full(len(rows), np.nan)
        for row, members in groups(rows.tolist()).items():
            if self.site.has_profile[row]:
                known = self.site.profiles[row].known()
                left, right = (known.z[side].min(initial=known.z.max()) for side in (known.x <= 0, known.x >= 0))
                levels[members] = np.interp(offset[members], known.x, known.z, left, right)
        return levels

    def _on_piping(self, craters: Craters, bottom: Array, progress: Progress) -> tuple[Effect, Array]:
        """Piping along the path that each crater opens, and the cover left under a new exit."""
        site, rows, offset = self.site, craters.row, craters.offset
        marks = site.landmarks
        first_exit = first_known(marks["berm_start"], marks["inner_toe"])
        landward = offset > (marks["outer_crest"] + marks["inner_crest"])[rows] / 2
        # A crater in the dike's body matters only once it cuts below the foot of its slope.
        new_exit = landward & ((offset >= first_exit[rows]) | (bottom < site.level_at(first_exit)[rows]))
        cuts = (offset <= marks["outer_toe"][rows]) | (bottom < site.level_at(marks["outer_toe"])[rows])
        entry = marks["outer_toe"][rows] - (offset + craters.radius / 2)
        new_entry = ~landward & cuts & (entry < self.entry_length[rows])
        pf, cover = np.where(site.has_profile[rows] & ~new_exit & ~new_entry, 0.0, np.nan), np.full(len(rows), np.nan)
        wells = (marks["inner_toe"] + np.nan_to_num(site.mean("well_from_toe")))[rows]
        takes_wells = site.has_wells[rows] & (np.abs(offset - wells) < craters.radius)

        which = np.flatnonzero(new_exit & self.checkable[rows])
        exits = site.exits_at(rows[which], (offset - craters.radius / 2)[which], bottom[which])
        exits, cover[which] = replace(exits, without_wells=takes_wells[which]), exits.cover
        pf[which] = probability(worst_beta(site, *site.in_each_sand(exits), progress.part(0.0, 0.6)))

        which = np.flatnonzero(new_entry & self.checkable[rows])
        exits, owner = site.exits(np.unique(rows[which])).of_rows(rows[which])
        exits = replace(exits, entry_limit=entry[which][owner], without_wells=takes_wells[which][owner])
        pf[which] = probability(worst_beta(site, exits, owner, progress.part(0.6, 0.9)))
        found = Effect(pf, objects(["entry", "exit"])[landward.astype(int)])
        return found.worse(self._without_wells(rows, takes_wells, progress.part(0.9, 1.0))), cover

    def _without_wells(self, rows: Array, lost: Array, progress: Progress) -> Effect:
        """Wells that a crater takes no longer relieve the exits that were there before it either."""
        pf, which = np.where(lost, np.nan, 0.0), np.flatnonzero(lost & self.checkable[rows])
        distinct, position = np.unique(rows[which], return_inverse=True)
        exits, owner = self.site.exits(distinct).of_rows(distinct)
        exits = replace(exits, without_wells=np.ones(len(exits), dtype=bool))
        pf[which] = probability(worst_beta(self.site, exits, owner, progress))[position]
        return Effect(pf, objects(["wells"] * len(rows)))

    def _on_crest(self, craters: Craters) -> tuple[Effect, Array]:
        """The probability that the dike fails for want of crest, and the widest piece of crest left."""
        site, rows = self.site, craters.row
        outer, inner = site.landmarks["outer_crest"][rows], site.landmarks["inner_crest"][rows]
        start, end = craters.offset - craters.radius, craters.offset + craters.radius
        left = np.clip(np.maximum(start - outer, inner - end), 0.0, inner - outer)
        pf = np.where(np.isnan(left), np.nan, 0.0)
        lost = np.flatnonzero((left < CREST_NEEDED) & (left < inner - outer) & site.has_profile[rows])
        if site.settings.crest_rule == "certain":
            pf[lost] = 1.0
        elif len(lost):
            level, rows = np.array([self._retaining_level(craters, i) for i in lost]), rows[lost]
            # Without a curve all that is known is that the level at the norm is exceeded with the norm's probability.
            bound = np.where(level >= site.loads.design_level[rows], site.requirement.p_norm[rows], 1.0)
            pf[lost] = first_known(site.loads.curves.take(rows).exceedance(level), bound)
        return Effect(pf, objects(["crest"] * len(pf))), left

    def _retaining_level(self, craters: Craters, which: int) -> float:
        """The highest level at which the damaged dike is still 3 m wide."""
        known, offset = self.site.profiles[craters.row[which]].known(), craters.offset[which]
        reach = 2 * craters.radius[which] + 4 * CREST_NEEDED
        x = np.arange(offset - reach, offset + reach, _GRID)
        z = dug(x, np.interp(x, known.x, known.z), offset, craters.radius[which], craters.depth[which])
        return float(minimum_filter1d(z, round(CREST_NEEDED / _GRID) + 1, mode="constant", cval=-np.inf).max())

    def _on_grass(self, craters: Craters, progress: Progress) -> Effect:
        site, crests, rows = self.site, self.crests, craters.row
        start = np.maximum(craters.offset - craters.radius, site.landmarks["outer_crest"][rows])
        hole = np.minimum(craters.offset + craters.radius, site.landmarks["inner_toe"][rows]) - start
        broken = np.unique(rows[hole > _HOLE])
        required = site.requirement.required(site.settings.budgets["overtopping"])
        pf = required.copy()
        if site.settings.grass_rule == "computed":
            # A row with a bad wave input is unknown. One without water levels is not: it has no curve.
            failed = crests.site.reader.notes.failed[broken]
            pf[broken[failed & site.loads.curves.known[broken]]] = np.nan
            known = broken[~failed & site.loads.curves.known[broken]]
            computed = probability(crests.beta(known, progress, _BROKEN_GRASS))
            pf[known] = np.where(
                crests.values["wave_height"][known] > 0, computed, np.maximum(computed, required[known])
            )
        return Effect(
            np.where(np.isnan(hole), np.nan, np.where(hole > _HOLE, pf[rows], 0.0)), objects(["grass"] * len(rows))
        )
