"""Work in threads, which numpy and GDAL let run side by side. Processes would open more QGIS windows on Windows."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def cores() -> int:
    return min(os.cpu_count() or 1, 8)


def ahead(work: Callable[[Item], Outcome], items: Iterable[Item], threads: int) -> Iterator[tuple[Item, Outcome]]:
    """Each item with its outcome, in order. Few are under way at once, so memory stays flat and cancelling quick."""
    pending: deque[tuple[Item, Future[Outcome]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            pending.append((item, pool.submit(work, item)))
            if len(pending) > threads:
                first, future = pending.popleft()
                yield first, future.result()
        for first, future in pending:
            yield first, future.result()


def side_by_side(
    work: Callable[[Item, Callable[[], object]], Outcome], items: list[Item], pause: Callable[[], object]
) -> Iterator[Outcome]:
    """The outcomes in order. `work` calls its second argument often, which raises an error to end it."""
    return (work(item, pause) for item in items)
