"""Work on all cores.

Threads serve where numpy and GDAL spend long in one call. A slope search makes many short ones, and gains only from
processes. Those would open more QGIS windows on Windows, so only the command line allows them, and only on Linux, where
a forked process has all that its parent has read.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from .errors import CancelledError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
#: Is called often, and raises an error to end the work.
Pause = Callable[[], object]

_MAY_FORK = ContextVar("may_fork", default=False)
#: In a forked process: does one item, by its number.
_WORK: ContextVar[Callable[[int], Any]] = ContextVar("work")


def cores() -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(available or 1, 8)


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


@contextmanager
def processes_allowed() -> Iterator[None]:
    token = _MAY_FORK.set(sys.platform == "linux")
    try:
        yield
    finally:
        _MAY_FORK.reset(token)


def processes() -> int:
    """How many `side_by_side` may use."""
    return cores() if _MAY_FORK.get() else 1


def side_by_side(
    work: Callable[[Item, Pause], Outcome], items: Sequence[Item], pause: Pause
) -> Generator[Outcome, None, None]:
    """The outcomes in order. They must be picklable, and be all that `work` leaves behind."""
    count = min(processes(), len(items))
    if count > 1:
        try:
            stop = multiprocessing.get_context("fork").Event()
        except OSError:  # a system without shared memory
            pass
        else:
            return _forked(work, items, pause, count, stop)
    return (work(item, pause) for item in items)


def _forked(
    work: Callable[[Item, Pause], Outcome], items: Sequence[Item], pause: Pause, count: int, stop: Any
) -> Generator[Outcome, None, None]:
    def unless_stopped() -> None:
        if stop.is_set():
            raise CancelledError

    def prepare() -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears it too, and then stops us
        threading.Thread(target=_end_with_parent, daemon=True).start()
        _MAY_FORK.set(False)
        _WORK.set(lambda number: work(items[number], unless_stopped))

    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), prepare)
    try:
        futures = deque(pool.submit(_do, number) for number in range(len(items)))
        while futures:
            pause()
            if wait([futures[0]], timeout=0.1).done:
                yield futures.popleft().result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _do(number: int) -> Any:
    return _WORK.get()(number)


def _end_with_parent() -> None:
    """A parent that is killed cannot stop us."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
