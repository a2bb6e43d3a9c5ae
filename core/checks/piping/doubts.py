"""What could make piping look better than it is: ground that was not seen, a long foreland, inputs that clash.

Each is tried at its worst, and is a doubt only where that would decide.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, lowest_per_group, spread_out
from ...messages import Said
from ...messages import piping as say
from ...normal import probability, reliability
from ...norms.classes import boi_class
from ...notes import doubts_of
from ...progress import Progress
from ...terrain.gaps import ASSUMED_DEPTH
from ...terrain.strip.points import LOWEST, NO_SOIL, PAST, POND, POND_IN_FRONT
from .evaluate import PIPING, Mechanism, Outcome, lowest_beta
from .exits import Exits
from .site import Site

#: A beta that is this little lower is the same.
_SAME = 0.05
#: The user's exit points miss a weaker place if its beta is this much lower.
_MISSED = 0.15
#: A hollow of the first depth whose bottom is this near the polder level holds water [m].
_HOLLOW, _AT_THE_WATER = 0.2, 0.1
#: In a terrain without any gap a deeper hollow may be filled-in water. That stood up to this far under the polder
#: level, as in winter, or this far above it. Further under it lies an ordinary ditch's bed [m].
_DEEP_HOLLOW, _IN_WINTER, _RISEN = 0.4, 0.25, 0.4
#: Water is level: so many tiles reach down to within this of its lowest cell [m].
_LEVEL_TILES, _RIPPLE = 4, 0.06
#: A bank this far above the polder level is not the water's edge [m].
_HIGH_BANK = 0.6
#: No cover is thicker, and a thicker one than the second is seldom seen [m].
_THICKEST_COVER, _THICK_COVER = 50.0, 20.0
#: How far the polder level can lie above the general ground, and under it [m].
_FLOODED, _DRAINED = 0.1, 2.5
#: Water at the norm that stays under this share of the dike's height, and this far [m] under the crest, is suspect.
_LOW_WATER, _LARGE_FREEBOARD = 0.25, 3.0


def required_beta(site: Site) -> Array:
    """Infinite where the requirement is not known."""
    return np.nan_to_num(reliability(site.requirement.required(site.settings.budgets["piping"])), nan=np.inf)


def _tried(site: Site, mechanism: Mechanism, exits: Exits, progress: Progress) -> tuple[Array, Array]:
    """Per row of the table: the position of the worst of these exits, and its beta. NaN for a row that has none."""
    count, position = len(site.method), np.zeros(len(site.method), dtype=int)
    worst, beta = lowest_beta(site, mechanism, exits, exits.row, progress)
    position[exits.row[worst]] = worst
    return position, spread_out(np.nan_to_num(beta, nan=-np.inf), exits.row[worst], count)


@dataclass(frozen=True)
class Unseen:
    """Per row of the table: the beta that is left with its unseen ground at the deepest, and where that ground lies."""

    beta: Array
    offset: Array

    def doubt(self, site: Site, outcome: Outcome) -> None:
        """Where the deepest ground would miss the requirement, and the assumed bed makes a difference."""
        rows, required = outcome.exits.row, required_beta(site)[outcome.exits.row]
        makes_a_difference = (self.beta[rows] < outcome.beta - _SAME) | (outcome.beta >= required)
        decides = rows[(self.beta[rows] < required) & makes_a_difference]
        site.reader.notes.add(decides, lambda row: say.UNSEEN_GROUND(offset=self.offset[row]))


def with_unseen_ground(
    site: Site, mechanism: Mechanism, worst: Exits, deepest: Exits, progress: Progress, anyway: Array | float = -np.inf
) -> tuple[Exits, Unseen]:
    """The governing exits, given that some ground is under water or beyond the data.

    If the row meets its requirement with that ground at its deepest, the deepest stands. If not, the assumed bed
    stands, and is for `Unseen` to doubt. `anyway` is the beta that each row has whatever comes of this.
    """
    if not len(deepest):
        return worst, Unseen(*np.full((2, len(site.method)), np.nan))
    position, at_deepest = _tried(site, mechanism, deepest, progress.part(0.0, 0.6))
    left = np.where(np.isnan(at_deepest), np.nan, np.fmax(at_deepest, anyway))
    meeting = worst.take(np.flatnonzero((left >= required_beta(site))[worst.row]))
    replaced = (at_deepest < _tried(site, mechanism, meeting, progress.part(0.6, 1.0))[1])[worst.row]
    site.reader.notes.add(worst.row[replaced], say.DEEPEST_GROUND)
    chosen = np.where(replaced, len(worst) + position[worst.row], np.arange(len(worst)))
    return Exits.joined(worst, deepest).take(chosen), Unseen(left, deepest.offset[position])


def of_exits(site: Site, exits: Exits, unsearched: Exits, worst: Exits, beta: Array, progress: Progress) -> None:
    """`worst` are the governing exits, with their `beta`."""
    beta = spread_out(beta, worst.row, len(site.method))
    site.reader.notes.add(worst.row[worst.soil == NO_SOIL], say.EXIT_OUTSIDE_SUBSOIL)
    _of_long_forelands(site, exits, worst, beta, progress.part(0.0, 0.2))
    of_other_ground(site, PIPING, exits, unsearched, beta, progress.part(0.2, 1.0))


def of_other_ground(
    site: Site, mechanism: Mechanism, exits: Exits, unsearched: Exits, beta: Array, progress: Progress
) -> None:
    """Tries what the rows of these exits may have besides them. `beta` is per row of the table."""
    rows = np.unique(exits.row)
    is_measured = (site.reader.text("terrain")[unsearched.row] != "standard") & np.isin(unsearched.row, rows)
    measured = unsearched.take(np.flatnonzero(is_measured))
    position, found = _tried(site, mechanism, measured, progress.part(0.0, 0.6))
    for row in np.flatnonzero((found < beta - _MISSED) & (found < required_beta(site))).tolist():
        site.reader.notes.add(row, say.EXIT_NOT_GIVEN(offset=measured.offset[position[row]], beta=found[row]))
    _of_hidden_beds(site, mechanism, exits, beta, progress.part(0.6, 0.8))
    _of_supposed_points(site, mechanism, rows, beta, progress.silent())
    _of_low_hinterlands(site, mechanism, rows, beta, progress.part(0.8, 1.0))


def deciding(other: Site, mechanism: Mechanism, rows: Array, soils: Array, beta: Array, progress: Progress) -> Exits:
    """The worst exit of each of these rows that the other site takes under its `beta`, and under the requirement.

    `soils` marks the subsoils whose exits are tried.
    """
    if not len(rows):
        return Exits.of(rows, *np.zeros((3, 0)))
    (exits, deepest, _), required = other.all_exits(rows), required_beta(other)
    # A row that holds with its unseen ground at the deepest must do so on the other site too.
    holds, notes = np.zeros(len(beta), dtype=bool), other.reader.notes
    for row in np.unique(deepest.row).tolist():
        holds[row] = beta[row] >= required[row] and say.UNSEEN_GROUND.code not in doubts_of(notes.entries(row))
    exits = Exits.joined(exits, deepest.take(np.flatnonzero(holds[deepest.row])))
    exits = exits.take(np.flatnonzero(soils[other.subsoils.index(exits.row, exits.soil)]))
    worst, instead = lowest_beta(other, mechanism, exits, exits.row, progress)
    own = exits.row[worst]
    return exits.take(worst[~(instead >= np.minimum(beta[own] - _SAME, required[own]))])


def _of_supposed_points(site: Site, mechanism: Mechanism, rows: Array, beta: Array, progress: Progress) -> None:
    tried = (((PAST,), say.EXIT_PAST_THE_END), ((POND, POND_IN_FRONT), say.HOUSE_OR_POND))
    for kinds, message in tried:
        own = np.intersect1d(rows, [row for row, found in site.left_out.items() if found & set(kinds)]).astype(int)
        soils = np.ones(len(site.subsoils.row), dtype=bool)
        found = deciding(replace(site, supposed=kinds), mechanism, own, soils, beta, progress)
        site.reader.notes.add(found.row, message)


def _of_low_hinterlands(site: Site, mechanism: Mechanism, rows: Array, beta: Array, progress: Progress) -> None:
    """A given thickness may have been meant for the higher ground around. The level of the sand leaves no such room."""
    soils, level = site.subsoils, site.reader.numbers("surrounding_level")
    is_low = np.isnan(soils.aquifer_top) & (site.ground_by_soil == site.general_ground[soils.row])
    is_low &= level[soils.row] > site.ground_by_soil
    higher = replace(site, subsoils=soils.with_ground(np.where(is_low, level[soils.row], np.nan)))
    found = deciding(higher, mechanism, rows[soils.any_in_row(is_low)[rows]], is_low, beta, progress)
    site.reader.notes.add(found.row, lambda row: say.LOW_HINTERLAND(metres=level[row] - site.general_ground[row]))


def _of_hidden_beds(site: Site, mechanism: Mechanism, exits: Exits, beta: Array, progress: Progress) -> None:
    """The polder level shows what the terrain alone cannot: that the lowest place may be deeper than it was taken."""
    lowest = exits.take(lowest_per_group(exits.row, exits.ground))
    row, reader = lowest.row, site.reader
    polder = site.subsoils.mean("polder_level")[site.subsoils.index(row, lowest.soil)]
    off_level, depth = lowest.ground - polder, site.general_ground[row] - lowest.ground
    at_the_level = (np.abs(off_level) <= _AT_THE_WATER) & (depth > _HOLLOW)
    is_surface = at_the_level | ((off_level >= -_IN_WINTER) & (off_level <= _RISEN) & (depth > _DEEP_HOLLOW))
    is_surface &= (reader.text("terrain")[row] == "dem") & ~site.has_given_exits[row]
    for own in np.flatnonzero(is_surface).tolist():
        strip = site.strip(int(row[own]))
        above = strip.ground[strip.kind == LOWEST] - lowest.ground[own]
        as_low, on_banks = np.sum(above < _RIPPLE), np.sum((above >= 2 * _RIPPLE) & (above < _DEEP_HOLLOW))
        # A bowl has more ground just above its bottom than on it.
        is_filled = on_banks <= as_low / 2 and np.isnan(strip.deepest).all()
        is_surface[own] = as_low >= _LEVEL_TILES and (at_the_level[own] or is_filled)
    freeboard = reader.numbers("bank_level")[row] - polder
    deeper = np.where(freeboard > _HIGH_BANK, freeboard, np.where(is_surface, ASSUMED_DEPTH, 0.0))
    dug = replace(lowest, ground=lowest.ground - deeper, cover=np.maximum(lowest.cover - deeper, 0))
    found = _tried(site, mechanism, site.in_each_sand(dug.take(np.flatnonzero(deeper > 0)))[0], progress)[1]
    for own in np.flatnonzero(((found < beta - _SAME) & (found < required_beta(site)))[row]).tolist():
        surface, bank = say.WATER_SURFACE(offset=lowest.offset[own]), say.DEPTH_FROM_BANK(metres=freeboard[own])
        reader.notes.add(int(row[own]), bank if freeboard[own] > _HIGH_BANK else surface)


def _of_long_forelands(site: Site, exits: Exits, worst: Exits, beta: Array, progress: Progress) -> None:
    """A pipe grows about as far as the dike is wide before it is critical, and must not get under the foreland."""
    at_exit = site.distributions(worst, PIPING.quantities, probabilistic=True)
    base = at_exit["dike_width"].mean
    rows = worst.row[at_exit["seepage_length"].mean - worst.from_toe > 2 * base]
    own = exits.take(np.flatnonzero(np.isin(exits.row, rows)))
    shortened = _tried(site, PIPING, replace(own, entry_limit=site.dike_width[own.row]), progress)[1]
    budget, norms = site.settings.budgets["piping"], (site.requirement.p_signal, site.requirement.p_norm)
    before, after = probability(beta), probability(shortened)
    worse = site.requirement.wbi_grade(after, budget) > site.requirement.wbi_grade(before, budget)
    worse |= boi_class(after, *norms) != boi_class(before, *norms)
    site.reader.notes.add(worse & (shortened < beta - _SAME), say.LONG_FORELAND)


def of_inputs(site: Site) -> None:
    """Centimetres, another datum and a lost minus sign show as inputs that cannot both be true."""
    notes, soils = site.reader.notes, site.subsoils

    def of_soils(message: Callable[..., Said], where: Array, values: Array) -> None:
        for soil in np.flatnonzero(where & ~notes.failed[soils.row]).tolist():
            notes.add(int(soils.row[soil]), message(metres=values[soil]))

    derived = np.where(np.isnan(soils.mean("cover_thickness")), site.cover_by_soil, 0.0)
    of_soils(say.IMPOSSIBLE_COVER, derived > _THICKEST_COVER, derived)
    of_soils(say.THICK_COVER, derived > _THICK_COVER, derived)
    # A plain row's ground is that of its exit, which may be a ditch's bed.
    toe = site.at_inner_toe
    ground, polder = np.where(site.has_profile[soils.row], site.ground_by_soil, np.nan), soils.mean("polder_level")
    above = polder - np.maximum(ground, toe[soils.row])
    of_soils(say.POLDER_ABOVE_GROUND, above > _FLOODED, above)
    is_own = np.arange(len(soils.row)) < len(site.method)
    under = np.where(is_own, np.fmin(site.ground_by_soil, toe[soils.row]) - polder, np.nan)
    # Behind a canal's dike the land goes on falling past the toe.
    for row in np.flatnonzero(under[is_own] > _DRAINED).tolist():
        if site.has_profile[row]:
            known = site.profiles[row].known()
            hinterland = known.at(np.linspace(site.landmarks["inner_toe"][row], known.x[-1], 50))
            under[row] = np.fmin(under[row], np.median(hinterland) - polder[row])
    of_soils(say.POLDER_FAR_UNDER_GROUND, under > _DRAINED, under)

    crest, level = site.reader.numbers("crest_level"), site.loads.design_level
    land = np.fmax(site.general_ground, site.mean("polder_level"))
    is_low = (level - land < _LOW_WATER * (crest - land)) & (crest - level > _LARGE_FREEBOARD)
    notes.add((level <= land) | is_low, lambda row: say.WATER_TOO_LOW(level=level[row], ground=land[row]))
