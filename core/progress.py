"""Progress, log lines and cancelling, without knowing who listens."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from .arrays import Array
from .errors import CancelledError
from .language import Text


def _ignore(_: object) -> None:
    return None


@dataclass(frozen=True)
class Progress:
    """The share from `start` to `end` of a run."""

    report: Callable[[float], None] = _ignore
    info: Callable[[str], None] = _ignore
    warn: Callable[[str], None] = _ignore
    cancelled: Callable[[], bool] = bool
    start: float = 0.0
    end: float = 1.0
    #: What the log has warned of so far, once `recording`.
    warnings: list[str] | None = None
    #: Is told the name of the step before each report, if it has one.
    announce: Callable[[str], None] = _ignore
    step: str = ""

    def recording(self) -> Progress:
        """So that the summary can store what the log warns of."""
        if self.warnings is not None:
            return self
        said: list[str] = []

        def warn(text: str) -> None:
            if text not in said:
                said.append(text)
            self.warn(text)

        return replace(self, warn=warn, warnings=said)

    def part(self, start: float, end: float) -> Progress:
        span = self.end - self.start
        return replace(self, start=self.start + start * span, end=self.start + end * span)

    def divided(self, efforts: Mapping[str, float]) -> list[Progress]:
        """A part for each step, as long as its effort.

        >>> [(part.step, part.end) for part in Progress().divided({"a": 1, "b": 0, "c": 3})]
        [('a', 0.25), ('b', 0.25), ('c', 1.0)]
        """
        edges = (np.cumsum([0, *efforts.values()]) / max(sum(efforts.values()), 1e-9)).tolist()
        return [replace(self.part(*span), step=name) for name, *span in zip(efforts, edges, edges[1:])]

    def begun(self) -> Progress:
        """So that a step is named before it has anything to report."""
        self.reach(0.0)
        return self

    def silent(self) -> Progress:
        """For inner work that can be cancelled but has nothing to report."""
        return Progress(cancelled=self.cancelled)

    def pause(self) -> None:
        """A chance to cancel, which any thread may give."""
        if self.cancelled():
            raise CancelledError

    def reach(self, fraction: float) -> None:
        self.pause()
        if self.step:
            self.announce(self.step)
        self.report(self.start + fraction * (self.end - self.start))

    def chunks(self, count: int, size: int) -> Iterator[Array]:
        """Row numbers a chunk at a time, with a chance to cancel before each."""
        for first in range(0, count, size):
            self.reach(first / count)
            yield np.arange(first, min(first + size, count))
        self.reach(1.0)


SILENT = Progress()


class Pace:
    """Words for how far a run is. They are given at each new step, and else seldom, since QGIS also logs them."""

    #: A run that is over within this time says nothing [s].
    QUIET = 3.0

    def __init__(self, step: str, clock: Callable[[], float] = time.monotonic) -> None:
        self.step, self._clock, self._started = step, clock, clock()
        self._said, self._next = "", 0.0

    def begin(self, step: str) -> None:
        self.step = step

    def words(self, fraction: float) -> Text | None:
        """None when there is no news."""
        passed = self._clock() - self._started
        if passed < self.QUIET or fraction >= 1 or (self.step == self._said and passed < self._next):
            return None
        left = passed * (1 - fraction) / max(fraction, 1e-9)
        self._said, self._next = self.step, passed + max(self.QUIET, min(passed, left) / 10)
        where = {"step": Text(self.step), "percent": int(100 * fraction)}
        if fraction < 0.02:
            return Text("{step}: {percent} %", **where)
        if left < 90:
            return Text("{step}: {percent} %, about {seconds} s left", **where, seconds=5 * int(left / 5 + 1))
        return Text("{step}: {percent} %, about {minutes} minutes left", **where, minutes=round(left / 60))
