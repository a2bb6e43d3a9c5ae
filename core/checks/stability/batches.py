"""Rows in batches: large enough for numpy to spend its time on numbers, and small enough to share among the cores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ...arrays import Array, groups
from ...mechanisms.slope.families import Families
from ...mechanisms.slope.ground import Slope
from ...mechanisms.slope.search import Searches, Slide, Zone
from ...parallel import Pause, processes, side_by_side
from ...progress import Progress
from ...reliability.curves import Curves
from .designpoints import DesignPoints, uncertainty
from .schematisation import INTACT, Damage, Slopes, calibrated_beta

Outcome = TypeVar("Outcome")
#: Searches per batch: at one water level, and along a fragility curve.
_PLAIN, _PROBABILISTIC = 128, 48
#: A fragility curve is as much work as this many searches at one level.
_CURVE_EFFORT = 4


@dataclass(frozen=True)
class Found:
    """The families that decide an intact row, which a later step of the run need not seek again.

    With design points, their states count the row's levels.
    """

    families: Families
    points: DesignPoints | None = None
    wetting: float = np.nan  # the level from which the row's slope is saturated

    @classmethod
    def per_row(cls, families: Families, points: DesignPoints | None, first: Array) -> list[Found]:
        """`first` is the lowest state of each row."""
        row = first.searchsorted(families.state, side="right") - 1
        families = replace(families, state=families.state - first[row])
        each = (np.flatnonzero(row == number) for number in range(len(first)))
        return [cls(families.take(own), points and points.take(own)) for own in each]

    @classmethod
    def of_rows(cls, rows: Sequence[Row], first: Array) -> Found | None:
        """The reverse; None unless it is known for all."""
        each = [row.found for row in rows if row.found]
        if len(each) < len(rows):
            return None
        families = [replace(own.families, state=own.families.state + lowest) for own, lowest in zip(each, first)]
        points = [own.points for own in each if own.points]
        return cls(Families.joined(families), DesignPoints.joined(points) if points else None)


@dataclass(frozen=True)
class Row:
    """One row of the slopes, which keeps its cross-section at hand while others are worked on."""

    slopes: Slopes
    number: int
    found: Found | None = None

    @classmethod
    def of(cls, slopes: Slopes, number: int, found: Found | None = None) -> Row:
        return cls(replace(slopes, _recent={}), int(number), found)

    @property
    def design_level(self) -> float:
        return float(self.slopes.site.loads.design_level[self.number])

    @cached_property
    def load(self) -> Curves:
        return self.slopes.site.loads.curves.take(np.array([self.number]))

    def slope(self, level: float, damage: Damage = INTACT, columns: slice | None = None) -> Slope:
        return self.slopes.slope(self.number, level, damage, columns)

    def zone(self, slope: Slope) -> Zone:
        return self.slopes.zone(self.number, slope)


def in_batches(
    work: Callable[[list[Row], Array, Pause], Sequence[Outcome]],
    slopes: Slopes,
    rows: Array,
    progress: Progress,
    searches: Array | None = None,
    found: dict[int, Found] | None = None,
    all_curves: bool = False,
) -> Iterator[tuple[int, Outcome]]:
    """Each position in `rows` with its outcome. `searches` is how much work each is, if more than one.

    `work` gets rows that are judged by one method and have the same variables, their positions, and what to call
    often, so that it can be cancelled. It must leave the notes alone. With `all_curves`, it makes a fragility curve
    whatever the method.
    """
    searches = np.ones(len(rows)) if searches is None else searches
    batches, effort = [], []
    for variables, members in groups(_variables(slopes, rows, all_curves, progress)).items():
        size, total = _PROBABILISTIC if variables else _PLAIN, searches[members].cumsum()
        count = processes() * np.ceil(total[-1] / size / processes()) if total[-1] > size / 6 else 1
        for batch in groups((total * count / (total[-1] + 1e-6)).astype(int).tolist()).values():
            batches.append(members[batch])
            effort.append(searches[members[batch]].sum() * (_CURVE_EFFORT if variables else 1))

    def of_batch(batch: Array, pause: Pause) -> Sequence[Outcome]:
        with np.errstate(all="ignore"):
            return work([Row.of(slopes, row, (found or {}).get(row)) for row in rows[batch].tolist()], batch, pause)

    done = np.cumsum(effort) / max(sum(effort), 1e-9)
    with closing(side_by_side(of_batch, batches, progress.pause)) as each:
        for share, batch, outcomes in zip(done.tolist(), batches, each):
            yield from zip(batch.tolist(), outcomes)
            progress.reach(share)


def _variables(slopes: Slopes, rows: Array, all_curves: bool, progress: Progress) -> Iterator[bytes]:
    """Per row what its fragility curve has for variables; empty without a curve."""
    known: dict[int, bytes] = {}
    for row, soils in zip(rows.tolist(), slopes.soils[rows]):
        progress.pause()
        has_curve = all_curves or slopes.is_probabilistic(row)
        if has_curve and id(soils) not in known:
            known[id(soils)] = uncertainty(soils)
        yield known[id(soils)] if has_curve else b""


@dataclass(frozen=True)
class AtDesignLevel:
    """A search with a state for each row."""

    rows: Sequence[Row]
    search: Searches

    @classmethod
    def of(cls, rows: Sequence[Row], pause: Pause) -> AtDesignLevel:
        slopes = [row.slope(row.design_level) for row in rows]
        return cls(rows, Searches.of(slopes, [row.zone(slope) for row, slope in zip(rows, slopes)], pause))

    @cached_property
    def wide(self) -> Families:
        """The best of the wide trials."""
        return self.search.families(self.rows[0].slopes.models, np.arange(len(self.rows)))

    @cached_property
    def critical(self) -> Families:
        """Of each row and model."""
        known = Found.of_rows(self.rows, np.arange(len(self.rows)))
        return known.families if known else self.search.critical(self.rows[0].slopes.models, self.wide)

    def slides(self) -> list[list[Slide]]:
        return per_state(self.search.slides(self.critical), self.critical.state, len(self.rows))


def per_state(slides: Sequence[Slide], state: Array, count: int) -> list[list[Slide]]:
    """The governing one first."""
    members = groups(state.tolist())
    return [sorted((slides[one] for one in members.get(own, ())), key=calibrated_beta) for own in range(count)]
