"""The reliability against piping of sections with a well screen, a berm, or both."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, absent, first_known, lowest_per_group, repeated
from ..checks.piping.evaluate import PIPING, WELLS, Mechanism, betas, calibrated, factors, worst_beta
from ..checks.piping.exits import Exits, candidates
from ..checks.piping.site import Site
from ..columns.units import DAY
from ..normal import probability, reliability
from ..progress import Progress


@dataclass(frozen=True)
class Trials:
    """A section's beta is that of its worst cross-section, whose scenarios are summed by weight."""

    site: Site
    rows: Array  # of the table, in order of section
    section: Array  # per entry of `rows`, rising from 0
    identity: Array  # of the cross-section, per row of the table
    progress: Progress
    #: For a search, and not for a result: each row's target. Its beta is then exact only near that, and only its two
    #: exits with the lowest safety factors are tried.
    near: Array | None = None

    @property
    def count(self) -> int:
        return int(self.section.max(initial=-1)) + 1

    def members(self, sections: Array) -> tuple[Array, Array]:
        """The table's rows of each of these sections, and the position in `sections` that each belongs to."""
        first = np.searchsorted(self.section, sections)
        owner, rank = repeated(np.searchsorted(self.section, sections, side="right") - first)
        return self.rows[first[owner] + rank], owner

    def largest(self, values: Array) -> Array:
        """Per section, of a value per row of the table."""
        return np.fmax.reduceat(values[self.rows], np.searchsorted(self.section, np.arange(self.count)))

    @cached_property
    def _exits(self) -> Exits:
        return self.site.exits(np.sort(self.rows))

    @cached_property
    def _as_it_is(self) -> Array:
        """Per row of the table."""
        exits, owner = self._exits.of_rows(self.rows)
        beta = np.full(len(self.identity), np.nan)
        beta[self.rows] = worst_beta(self.site, exits, owner, self.progress)
        return beta

    def now(self) -> Array:
        return self._summed(self._as_it_is[self.rows], self.rows, self.section)

    def _summed(self, beta: Array, rows: Array, owner: Array) -> Array:
        _, first, place = np.unique(owner * len(self.identity) + self.identity[rows], True, True)
        weight = self.site.reader.numbers("scenario_weight")[rows]
        with np.errstate(all="ignore"):
            mean = reliability(np.bincount(place, weight * probability(beta)) / np.bincount(place, weight))
        unweighed = np.isnan(weight[first]) | (np.bincount(place) == 1)
        summed = np.where(unweighed, beta[lowest_per_group(place, beta)], mean)
        return summed[lowest_per_group(owner[first], summed)]

    def _drained(self, exits: Exits, spacing: Array, penetration: Array) -> Exits:
        return replace(exits, well_spacing=spacing, well_penetration=penetration)

    def with_wells(self, sections: Array, spacing: Array, penetration: Array) -> Array:
        rows, owner = self.members(sections)
        exits, member = self._exits.of_rows(rows)
        exits = self._drained(exits, spacing[owner][member], penetration[owner][member])
        exits, member = self._likeliest(exits, member, WELLS)
        beta = betas(self.site, WELLS, exits, self.progress, self.near)
        # A new screen replaces one that is there, whose credit must then not count.
        kept = np.where(self.site.has_wells[rows], -np.inf, self._as_it_is[rows])
        return self._summed(np.fmax(beta[lowest_per_group(member, beta)], kept), rows, owner)

    def discharge(self, sections: Array, spacing: Array, penetration: Array) -> Array:
        """To the polder at the norm's water level [m3/day per metre of dike]; the largest of each section."""
        rows, owner = self.members(sections)
        exits = self._exits.take(np.searchsorted(self._exits.row, rows))
        found = factors(self.site, WELLS, self._drained(exits, spacing[owner], penetration[owner]))["discharge"]
        return found[lowest_per_group(owner, -found)] * DAY / spacing

    def with_berm(
        self, sections: Array, thickness: Array, length: Array, wells: tuple[Array, Array] | None = None
    ) -> Array:
        """An infinite thickness leaves the exits behind the berm alone."""
        rows, owner = self.members(sections)
        under, covered = self._under(rows, thickness[owner], length[owner])
        behind, beyond = self._behind(rows, length[owner])
        exits, member = Exits.joined(under, behind), np.concatenate([covered, beyond])
        if wells is not None:
            exits = self._drained(exits, *(values[owner][member] for values in wells))
        exits, member = self._likeliest(exits, member, PIPING if wells is None else WELLS)
        return self._summed(worst_beta(self.site, exits, member, self.progress, self.near), rows, owner)

    def _likeliest(self, exits: Exits, member: Array, mechanism: Mechanism) -> tuple[Exits, Array]:
        if self.near is None or np.bincount(member).max() <= 2:
            return exits, member
        order = np.lexsort((calibrated(self.site, mechanism, exits).max(axis=1), member))
        kept = order[np.arange(len(order)) - np.searchsorted(member[order], member[order]) < 2]
        return exits.take(kept), member[kept]

    @cached_property
    def _toe_level(self) -> Array:
        return first_known(self.site.level_at(self.site.landmarks["inner_toe"]), self.site.mean("ground_level"))

    def _under(self, rows: Array, thickness: Array, length: Array) -> tuple[Exits, Array]:
        """Hollows are filled to the toe's level with soil like the cover; the berm adds its submerged weight."""
        exits, member = self._exits.of_rows(rows)
        # Once filled, a hollow is no weaker than the toe, unless the aquifer rises there.
        filled = (exits.from_toe > 0) & (member == np.append(-1, member[:-1])) & absent(self.site.aquifers[exits.row])
        filled &= np.append(False, exits.from_toe[:-1] >= 0)
        kept = np.flatnonzero((exits.from_toe < length[member]) & np.isfinite(thickness[member]) & ~filled)
        exits, member = exits.take(kept), member[kept]
        lower = np.nan_to_num(self._toe_level[exits.row] - exits.ground)
        filled, load = np.maximum(lower, 0), np.maximum(thickness[member] + np.minimum(lower, 0), 0)
        return replace(exits, ground=exits.ground + filled, cover=exits.cover + filled, berm_load=load), member

    def _behind(self, rows: Array, length: Array) -> tuple[Exits, Array]:
        site, plain = self.site, np.flatnonzero(~self.site.has_profile[rows])
        exits = self._exits.take(np.searchsorted(self._exits.row, rows[plain]))
        moved = np.maximum(length[plain] - exits.from_toe, 0)
        given = np.where(site.given("seepage_length")[exits.row], moved, 0.0)
        exits = replace(exits, from_toe=exits.from_toe + moved, added_length=given)
        drawn, points = np.flatnonzero(site.has_profile[rows]), [np.zeros((2, 0))]
        for row, reach in zip(rows[drawn], length[drawn]):
            x = candidates(site.profiles[row], site.landmarks["inner_toe"][row] + reach, site.aquifers[row])
            points.append(np.stack([x, np.interp(x, site.profiles[row].known().x, site.profiles[row].known().z)]))
        member = np.repeat(drawn, [point.shape[1] for point in points[1:]]).astype(int)
        return Exits.joined(exits, site.exits_at(rows[member], *np.hstack(points))), np.concatenate([plain, member])

    def hollows(self, lengths: Array) -> Array:
        """Per section and berm length, the mean area to fill; infinite where the berm would leave the terrain data."""
        site, area = self.site, np.zeros((len(self.rows), len(lengths)))
        for position, row in enumerate(self.rows):
            if site.has_profile[row]:
                x = np.arange(0.25, lengths[-1] + 1, 0.5)
                depth = self._toe_level[row] - site.profiles[row].known().at(site.landmarks["inner_toe"][row] + x)
                area[position] = np.cumsum(0.5 * np.maximum(depth, 0))[np.searchsorted(x, lengths)]
        starts = np.searchsorted(self.section, np.arange(self.count))
        return np.nan_to_num(np.add.reduceat(area, starts) / np.bincount(self.section)[:, None], nan=np.inf)
