"""Progress, log lines and cancelling, without knowing who listens."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from .arrays import Array
from .errors import CancelledError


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

    def silent(self) -> Progress:
        """For inner work that can be cancelled but has nothing to report."""
        return Progress(cancelled=self.cancelled)

    def pause(self) -> None:
        """A chance to cancel, which any thread may give."""
        if self.cancelled():
            raise CancelledError

    def reach(self, fraction: float) -> None:
        self.pause()
        self.report(self.start + fraction * (self.end - self.start))

    def chunks(self, count: int, size: int) -> Iterator[Array]:
        """Row numbers a chunk at a time, with a chance to cancel before each."""
        for first in range(0, count, size):
            self.reach(first / count)
            yield np.arange(first, min(first + size, count))
        self.reach(1.0)


SILENT = Progress()
