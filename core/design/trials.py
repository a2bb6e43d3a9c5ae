"""The reliability against piping of sections with a well screen, a berm, or both."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, first_known, lowest_per_group, repeated
from ..checks.piping.evaluate import PIPING, WELLS, Mechanism, calibrated, factors, lowest_beta, wells_flow, worst_beta
from ..checks.piping.exits import Exits
from ..checks.piping.site import Site
from ..columns.reader import Reader
from ..columns.units import DAY
from ..normal import probability, reliability
from ..progress import Progress
from ..terrain.berms import built, under_berm
from ..terrain.strip.points import Strip
from .existing import berms_in

#: Berms are a whole number of metres long, so their ends fall on these points [m].
_POINT_STEP = 1.0
_THICKEST = 4.0  # m


def weighed_beta(beta: Array, weight: Array, place: Array) -> Array:
    """Per place, numbered from 0: its scenarios summed by weight, or the worst of them where they have none."""
    with np.errstate(all="ignore"):
        mean = reliability(np.bincount(place, weight * probability(beta)) / np.bincount(place, weight))
    unweighed = np.isnan(np.bincount(place, weight)) | (np.bincount(place) == 1)
    return np.where(unweighed, beta[lowest_per_group(place, beta)], mean)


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
    #: Whether new wells discharge into a drain at the polder level, and not on the ground.
    has_drain: bool = False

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
    def earlier_berms(self) -> Array:
        """Per row of the table, a thickness and a length; 0 without one."""
        return np.nan_to_num(berms_in(self.site.reader))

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

    def seen_as(self, site: Site, sections: Array) -> Array:
        """As `now`, for these sections, with the quantities that another site gives for the same rows."""
        rows, owner = self.members(sections)
        return self._summed(worst_beta(site, *self._exits.of_rows(rows), self.progress), rows, owner)

    def _summed(self, beta: Array, rows: Array, owner: Array) -> Array:
        _, first, place = np.unique(owner * len(self.identity) + self.identity[rows], True, True)
        summed = weighed_beta(beta, self.site.reader.numbers("scenario_weight")[rows], place)
        return summed[lowest_per_group(owner[first], summed)]

    def _drained(self, exits: Exits, spacing: Array, penetration: Array, outlet: Array) -> Exits:
        return replace(exits, well_spacing=spacing, well_penetration=penetration, well_outlet=outlet)

    def outlets(self, sections: Array, length: Array | float = 0.0) -> Array:
        """New wells stand at the toe, behind any new berm, and discharge on the section's highest ground there."""
        site, (rows, owner) = self.site, self.members(sections)
        offsets = site.landmarks["inner_toe"][rows] + np.broadcast_to(length, len(sections))[owner]
        ground = np.array(
            [
                np.nan if site.profiles[row] is None else site.profiles[row].known().at(x)
                for row, x in zip(rows, offsets)
            ]
        )
        polder = first_known(site.mean("polder_level")[rows], ground)
        levels = polder + 0 * ground if self.has_drain else np.maximum(ground, polder)
        return np.fmax.reduceat(levels, np.searchsorted(owner, np.arange(len(sections))))

    @cached_property
    def _outlets(self) -> Array:
        return self.outlets(np.arange(self.count))

    def with_wells(self, sections: Array, spacing: Array, penetration: Array) -> Array:
        rows, owner = self.members(sections)
        exits, member = self._exits.of_rows(rows)
        exits = self._drained(
            exits, *(values[owner][member] for values in (spacing, penetration, self._outlets[sections]))
        )
        exits, member = self._likeliest(exits, member, WELLS)
        worst, beta = lowest_beta(self.site, WELLS, exits, member, self.progress, self.near)
        beta[~wells_flow(self.site, exits.take(worst))] = -np.inf
        # A new screen replaces one that is there, whose credit must then not count.
        kept = np.where(self.site.has_wells[rows], -np.inf, self._as_it_is[rows])
        return self._summed(np.fmax(beta, kept), rows, owner)

    def discharge(self, sections: Array, spacing: Array, penetration: Array) -> Array:
        """To the polder at the norm's water level [m3/day per metre of dike]; the largest of each section."""
        rows, owner = self.members(sections)
        exits, member = self._exits.of_rows(rows)
        in_each_sand = lowest_per_group(replace(exits, soil=0 * exits.soil).alike(member), np.arange(len(exits)))
        exits, owner = exits.take(in_each_sand), owner[member[in_each_sand]]
        exits = self._drained(exits, spacing[owner], penetration[owner], self._outlets[sections][owner])
        found = factors(self.site, WELLS, exits)["discharge"]
        return found[lowest_per_group(owner, -found)] * DAY / spacing

    def with_berm(
        self, sections: Array, thickness: Array, length: Array, wells: tuple[Array, Array] | None = None
    ) -> Array:
        """An infinite thickness leaves the exits behind the berm alone."""
        rows, owner = self.members(sections)
        parts = [way(rows, thickness[owner], length[owner]) for way in (self._on_terrain, self._under, self._behind)]
        exits, member = Exits.joined(*(own for own, _ in parts)), np.concatenate([own for _, own in parts])
        if wells is not None:
            exits = self._drained(
                exits, *(values[owner][member] for values in (*wells, self.outlets(sections, length)))
            )
        exits, member = self._likeliest(exits, member, PIPING if wells is None else WELLS)
        return self._summed(worst_beta(self.site, exits, member, self.progress, self.near), rows, owner)

    def proven(
        self, sections: Array, thickness: Array, length: Array, wells: tuple[Array, Array] | None = None
    ) -> Array:
        """As `with_berm`, but built as `assess` builds it, and checked as any other dike."""
        rows, owner = self.members(sections)
        if not self.site.has_profile[rows].all():
            return self.with_berm(sections, thickness, length, wells)
        table = built(Reader(self.site.reader.table.take(rows), "measures"), thickness[owner], length[owner])
        if wells is not None:
            screen = dict(
                zip(("well_spacing", "well_penetration", "well_outlet_level"), (*wells, self.outlets(sections, length)))
            )
            table = table.with_columns(
                {name: values[owner] for name, values in screen.items()} | {"well_from_toe": 0.0}
            )
        site = Site.read(Reader(table, "measures"), self.site.settings)
        exits = site.exits(np.arange(len(rows)))
        return self._summed(worst_beta(site, exits, exits.row, self.progress), rows, owner)

    def _likeliest(self, exits: Exits, member: Array, mechanism: Mechanism) -> tuple[Exits, Array]:
        if self.near is None or np.bincount(member).max() <= 2:
            return exits, member
        order = np.lexsort((calibrated(self.site, mechanism, exits).max(axis=1), member))
        kept = order[np.arange(len(order)) - np.searchsorted(member[order], member[order]) < 2]
        return exits.take(kept), member[kept]

    @cached_property
    def _toe_level(self) -> Array:
        return first_known(self.site.level_at(self.site.landmarks["inner_toe"]), self.site.mean("ground_level"))

    @cached_property
    def _points(self) -> tuple[Array, Strip, Array]:
        """All of them: once a berm fills the nearest ditch, a place that could not govern may."""
        rows = np.sort(self.rows)
        return self.site.points(rows[self.site.has_profile[rows]], step=_POINT_STEP)

    def _on_terrain(self, rows: Array, thickness: Array, length: Array) -> tuple[Exits, Array]:
        """The exits of the rows that have a profile, with the berm as ground, and the position in `rows` of each."""
        owner, points, pit = self._points
        first = np.searchsorted(owner, rows)
        member, rank = repeated(np.searchsorted(owner, rows, side="right") - first)
        own = first[member] + rank
        points, sizes = points.take(own), (np.minimum(thickness, _THICKEST)[member], length[member])
        points = under_berm(points, points.path - points.base, self._toe_level[owner[own]], *sizes)
        exits, kept = self.site.weakest(owner[own], points, pit[own], points.ground, member)
        return replace(exits, toe_moved=length[member[kept]]), member[kept]

    def _plain(self, rows: Array) -> tuple[Exits, Array]:
        member = np.flatnonzero(~self.site.has_profile[rows])
        exits, owner = self._exits.of_rows(rows[member])
        return exits, member[owner]

    def _under(self, rows: Array, thickness: Array, length: Array) -> tuple[Exits, Array]:
        """On the one exit of a plain row the berm adds its submerged weight, as in Miranda (2014)."""
        exits, member = self._plain(rows)
        kept = np.flatnonzero((exits.from_toe < length[member]) & np.isfinite(thickness[member]))
        return replace(exits.take(kept), berm_load=thickness[member[kept]]), member[kept]

    def _behind(self, rows: Array, _: Array, length: Array) -> tuple[Exits, Array]:
        exits, member = self._plain(rows)
        moved = np.maximum(length[member] - exits.from_toe, 0)
        given = np.where(self.site.given("seepage_length")[exits.row], moved, 0.0)
        return replace(exits, from_toe=exits.from_toe + moved, added_length=given), member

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
