"""Per section the cheapest well screen, the cheapest berm, and the cheapest pair of the two."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, first_known, spread_out
from ..checks.piping.layered import sand_for_wells
from ..mechanisms.wellfactors import outside_table
from . import costs
from .search import cheapest
from .trials import Trials

#: From weak to strong. Shallower wells than these lie where the table of well factors is coarse.
SPACINGS = np.arange(150.0, 2.0, -1.0)
PENETRATIONS = np.array([0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
THICKNESSES = np.arange(2, 41) / 10
LENGTHS = np.arange(2.0, 151.0)
#: Tried beyond the shortest berm: with several scenarios a longer one may be thinner.
_LONGER = np.array([0, 1, 3, 8])
_MOST_GROWTH = 3
#: The berms that are tried with wells, as (thickness, length).
_WITH_WELLS = np.array([(thickness, length) for thickness in (0.3, 0.6, 1.0, 2.0) for length in (3, 6, 12, 25, 50)]).T


@dataclass(frozen=True)
class Remedy:
    """Per section; NaN where it cannot reach the target, and in the sizes of a part that it does not have."""

    spacing: Array
    penetration: Array
    thickness: Array
    length: Array
    beta: Array
    discharge: Array
    investment: Array
    present_value: Array
    outlet: Array
    #: The wells' part of the investment.
    of_wells: Array


FIELDS = len(fields(Remedy))


def _fill(remedy: Remedy, which: Array, other: Remedy) -> None:
    for values, new in zip(vars(remedy).values(), vars(other).values()):
        values[which] = new


@dataclass(frozen=True)
class Designer:
    trials: Trials
    sections: Array  # those to design for
    target: Array  # beta, for each of those
    thorough: bool = False

    @cached_property
    def _quick(self) -> Trials:
        rows, owner = self.trials.members(self.sections)
        near = spread_out(self.target[owner], rows, len(self.trials.identity))
        return self.trials if self.thorough else replace(self.trials, near=near)

    def remedies(self) -> list[Remedy]:
        """Wells, berm and both. Where a design misses its target on an exit that the search skipped, it starts over."""
        wells = self.wells()
        found = [wells, self.berm(), self.combined(wells)]
        # Wells that overflow on the ground may not keep a ditch's bed down. With a drain they can.
        lacking = np.flatnonzero(np.isnan(wells.beta) & np.isfinite(self.trials.outlets(self.sections)))
        if len(lacking):
            drained = replace(self.trials, has_drain=True)
            _fill(
                wells, lacking, Designer(drained, self.sections[lacking], self.target[lacking], self.thorough).wells()
            )
        missed = np.flatnonzero(np.any([remedy.beta < self.target for remedy in found], axis=0))
        if len(missed) and not self.thorough:
            again = Designer(self.trials, self.sections[missed], self.target[missed], thorough=True).remedies()
            for remedy, better in zip(found, again):
                _fill(remedy, missed, better)
        return found

    def _largest(self, values: Array) -> Array:
        return self.trials.largest(values)[self.sections]

    @cached_property
    def well_costs(self) -> Array:
        """(section, penetration, spacing); infinite outside the table of well factors."""
        site = self.trials.site
        (thickness, depth), radius = sand_for_wells(site), site.mean("well_radius")
        deepest, cover = (self._largest(values)[:, None, None] for values in (thickness, depth))
        outside = self._largest(outside_table(thickness[:, None], SPACINGS, radius[:, None]))[:, None]
        return np.where(outside, np.inf, costs.wells(SPACINGS, PENETRATIONS[:, None] * deepest, cover, site.settings))

    @cached_property
    def _hollows(self) -> Array:
        return self.trials.hollows(LENGTHS)[self.sections]

    @cached_property
    def _earlier(self) -> Array:
        """The thickness and the length of the berms that are there, as (section, row); NaN past a section's rows."""
        rows, owner = self.trials.members(self.sections)
        if not self.trials.earlier_berms[:, rows].any():
            return np.zeros((2, len(self.sections), 1))
        rank = np.arange(len(rows)) - np.searchsorted(owner, owner)
        sizes = np.full((2, len(self.sections), rank.max() + 1), np.nan)
        sizes[:, owner, rank] = self.trials.earlier_berms[:, rows]
        return sizes

    def _as_built(self, which: Array, thickness: Array) -> Array:
        """A new berm behind an earlier one makes one with it, as thick as the thicker."""
        return np.maximum(thickness, np.nanmin(self._earlier[0], axis=1)[which])

    def _berm_costs(self, which: Array, thickness: Array, length: Array) -> tuple[Array, Array]:
        """Investment and present value. Land is bought once."""
        settings = self.trials.site.settings
        land = self._largest(first_known(self.trials.site.reader.numbers("land_price"), settings.land_price))[which]
        fill = self._hollows[which, np.minimum(np.searchsorted(LENGTHS, length), len(LENGTHS) - 1)]
        earlier, its_length = self._earlier[:, which]
        built = np.maximum(thickness[..., None], earlier)
        on_top = np.nanmean((built - earlier) * its_length, axis=-1)
        investment = costs.berm(np.nanmean(built, axis=-1), length, land, settings, fill + on_top)
        return investment, (investment - land * length) * costs.renewals(settings.berm_life, settings) + land * length

    def wells(self) -> Remedy:
        def meets(which: Array, kind: Array, step: Array) -> Array:
            return (
                self._quick.with_wells(self.sections[which], SPACINGS[step], PENETRATIONS[kind]) >= self.target[which]
            )

        # Full wells are mostly the cheapest, and their cost rules out most of the others unseen.
        full, every = len(PENETRATIONS) - 1, np.arange(len(self.sections))
        _, first = cheapest(self.well_costs[:, full:], lambda which, kind, step: meets(which, kind + full, step))
        kind, step = cheapest(
            self.well_costs[:, :full], meets, np.where(first < 0, np.inf, self.well_costs[every, full, first])
        )
        kind, step = np.where(step < 0, full, kind), np.where(step < 0, first, step)
        return self._remedy(step >= 0, wells=(kind, step))

    def berm(self) -> Remedy:
        def meets(which: Array, thickness: Array, length: Array) -> Array:
            thickness = self._as_built(which, thickness)
            return self._quick.with_berm(self.sections[which], thickness, length) >= self.target[which]

        _, shortest = cheapest(
            (LENGTHS + self._hollows)[:, None],
            lambda which, _, step: meets(which, np.full(len(step), np.inf), LENGTHS[step]),
        )
        every = np.arange(len(self.sections))
        lengths = LENGTHS[np.minimum(shortest[:, None] + _LONGER, len(LENGTHS) - 1)]
        cost = self._berm_costs(every[:, None, None], THICKNESSES, lengths[..., None])[1]
        kind, step = cheapest(
            np.where(shortest[:, None, None] < 0, np.inf, cost),
            lambda which, kind, step: meets(which, THICKNESSES[step], lengths[which, kind]),
        )
        return self._remedy(step >= 0, berm=(THICKNESSES[step], lengths[every, kind]))

    def combined(self, wells: Remedy) -> Remedy:
        """With the penetration of the best wells alone. Those with the smallest berm are the pair to beat."""
        settings, every = self.trials.site.settings, np.arange(len(self.sections))
        depth = np.searchsorted(PENETRATIONS, first_known(wells.penetration, 1.0))
        berms = self._berm_costs(every[:, None], *_WITH_WELLS)[1]
        cost = berms[..., None] + self.well_costs[every, depth][:, None] * costs.renewals(settings.well_life, settings)

        def meets(which: Array, kind: Array, step: Array) -> Array:
            screen = SPACINGS[step], PENETRATIONS[depth[which]]
            thickness, length = self._as_built(which, _WITH_WELLS[0, kind]), _WITH_WELLS[1, kind]
            return self._quick.with_berm(self.sections[which], thickness, length, screen) >= self.target[which]

        kind, step = cheapest(cost, meets, first_known(wells.present_value + berms[:, 0] + 0.01, np.inf))
        return self._remedy(step >= 0, (depth, step), (_WITH_WELLS[0, kind], _WITH_WELLS[1, kind]))

    def _remedy(
        self, reached: Array, wells: tuple[Array, Array] | None = None, berm: tuple[Array, Array] | None = None
    ) -> Remedy:
        found, which = np.full((FIELDS, len(reached)), np.nan), np.flatnonzero(reached)
        spacing, penetration, thickness, length, beta, discharge, investment, value, outlet, of_wells = found
        settings, sections, screen = self.trials.site.settings, self.sections[which], None
        if len(which):
            discharge[which] = investment[which] = value[which] = of_wells[which] = 0.0
            if wells is not None:
                kind, step = (values[which] for values in wells)
                spacing[which], penetration[which] = screen = SPACINGS[step], PENETRATIONS[kind]
                investment[which] = of_wells[which] = self.well_costs[which, kind, step]
                value[which] = investment[which] * costs.renewals(settings.well_life, settings)
                discharge[which] = self.trials.discharge(sections, *screen)
            if berm is None:
                beta[which] = self.trials.with_wells(sections, spacing[which], penetration[which])
            else:
                thickness[which], length[which] = self._as_built(which, berm[0][which]), berm[1][which]
                beta[which] = self._prove(which, thickness, length, spacing, penetration)
                found[6:8, which] += self._berm_costs(which, thickness[which], length[which])
            if wells is not None:
                outlet[which] = self.trials.outlets(sections, np.nan_to_num(length[which]))
        if self.thorough:
            found[:, ~(beta >= self.target)] = np.nan
        return Remedy(*found)

    def _prove(self, which: Array, thickness: Array, length: Array, spacing: Array, penetration: Array) -> Array:
        """The ordinary check has the last word. A berm that it finds just short grows, in place, until it will do."""
        beta, short = np.full(len(thickness), np.nan), which
        for turn in range(_MOST_GROWTH + 1):
            screen = (spacing[short], penetration[short]) if np.isfinite(spacing[short]).all() else None
            beta[short] = self.trials.proven(self.sections[short], thickness[short], length[short], screen)
            short = short[beta[short] < self.target[short]]
            if not len(short) or turn == _MOST_GROWTH:
                break
            length[short] += 1.0
            thickness[short] = self._as_built(short, np.minimum(thickness[short] + 0.1, THICKNESSES[-1]).round(1))
        return beta[which]

    def contours(self, which: int) -> tuple[Array, Array, Array]:
        """Of one section: a choice of spacings, and beta and investment (penetration, spacing) at those."""
        allowed = np.flatnonzero(np.isfinite(self.well_costs[which, 0]))
        wanted = np.geomspace(*SPACINGS[allowed[[0, -1]]], 12) if len(allowed) else np.zeros(0)
        steps = np.unique(np.abs(SPACINGS - wanted[:, None]).argmin(axis=1))
        spacing, penetration = (grid.ravel() for grid in np.meshgrid(SPACINGS[steps], PENETRATIONS))
        sections = np.full(len(spacing), self.sections[which])
        beta = self._quick.with_wells(sections, spacing, penetration) if len(steps) else np.zeros(0)
        return SPACINGS[steps], beta.reshape(len(PENETRATIONS), len(steps)), self.well_costs[which][:, steps]
