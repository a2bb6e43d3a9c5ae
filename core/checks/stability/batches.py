"""Rows in batches: large enough for numpy to spend its time on numbers, and small enough to share among the cores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from ...arrays import Array, groups
from ...mechanisms.slope.ground import Slope
from ...mechanisms.slope.search import Searches, Slide, Zone
from ...parallel import side_by_side
from ...progress import Progress
from ...reliability.curves import Curves
from .designpoints import uncertainty
from .schematisation import INTACT, Damage, Slopes, calibrated_beta

Outcome = TypeVar("Outcome")
Pause = Callable[[], object]
#: Searches per batch: at one water level, and along a fragility curve.
_PLAIN, _PROBABILISTIC = 64, 24


@dataclass(frozen=True)
class Row:
    """One row of the slopes, which keeps its cross-section at hand while others are worked on."""

    slopes: Slopes
    number: int

    @classmethod
    def of(cls, slopes: Slopes, number: int) -> Row:
        return cls(replace(slopes, _recent={}), int(number))

    @property
    def design_level(self) -> float:
        return float(self.slopes.site.loads.design_level[self.number])

    @cached_property
    def load(self) -> Curves:
        return self.slopes.site.loads.curves.take(np.array([self.number]))

    def slope(self, level: float, damage: Damage = INTACT) -> Slope:
        return self.slopes.slope(self.number, level, damage)

    def zone(self, slope: Slope) -> Zone:
        return self.slopes.zone(self.number, slope)


def in_batches(
    work: Callable[[list[Row], Array, Pause], Sequence[Outcome]],
    slopes: Slopes,
    rows: Array,
    progress: Progress,
    searches: Array | None = None,
) -> Iterator[tuple[int, Outcome]]:
    """Each position in `rows` with its outcome. `searches` is how much work each is, if more than one.

    `work` gets rows that are judged by one method and have the same variables, their positions, and what to call
    often, so that it can be cancelled. It must leave the notes alone.
    """
    searches = np.ones(len(rows)) if searches is None else searches
    variables = cache(lambda key: uncertainty(soils[key]))
    soils = {id(own): own for own in slopes.soils[rows]}
    kinds = (variables(id(slopes.soils[row])) if slopes.is_probabilistic(row) else b"" for row in rows.tolist())
    batches, effort = [], []
    for kind, members in groups(kinds).items():
        size, total = _PROBABILISTIC if kind else _PLAIN, searches[members].cumsum()
        for batch in groups((total * np.ceil(total[-1] / size) / (total[-1] + 1e-6)).astype(int).tolist()).values():
            batches.append(members[batch])
            effort.append(searches[members[batch]].sum() / size)

    def of_batch(batch: Array, pause: Pause) -> Sequence[Outcome]:
        with np.errstate(all="ignore"):
            return work([Row.of(slopes, row) for row in rows[batch]], batch, pause)

    done = np.cumsum(effort) / max(sum(effort), 1e-9)
    for share, batch, outcomes in zip(done.tolist(), batches, side_by_side(of_batch, batches, progress.pause)):
        yield from zip(batch.tolist(), outcomes)
        progress.reach(share)


def at_design_level(rows: Sequence[Row], pause: Pause) -> Searches:
    """With a state for each row."""
    slopes = [row.slope(row.design_level) for row in rows]
    return Searches.of(slopes, [row.zone(slope) for row, slope in zip(rows, slopes)], pause)


def per_state(slides: Sequence[Slide], state: Array, count: int) -> list[list[Slide]]:
    """The governing one first."""
    members = groups(state.tolist())
    return [sorted((slides[one] for one in members.get(own, ())), key=calibrated_beta) for own in range(count)]


def critical_slides(rows: Sequence[Row], pause: Pause) -> list[list[Slide]]:
    """Per row at its design level: the critical slide of each model that finds one, the governing one first."""
    search, models = at_design_level(rows, pause), rows[0].slopes.models
    found = search.critical(models, search.families(models, np.arange(len(rows))))
    return per_state(search.slides(found), found.state, len(rows))
