"""Work that would hold up the desktop, done in a thread. Only the latest request is answered."""

from __future__ import annotations

import gc
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ...core.errors import InputError

_AT_WORK: set[int] = set()


def thread() -> ThreadPoolExecutor:
    """For the workers that take turns in it."""
    return ThreadPoolExecutor(1, "DikeScan")


def _among_new_objects(work: Callable[[], Any]) -> Any:
    """Charts leave garbage, and a search for it among all of QGIS's objects stops every thread for 0.2 s.

    So the objects that there were are set aside meanwhile, and the garbage is cleared before they return.
    """
    _AT_WORK.add(threading.get_ident())
    gc.freeze()
    try:
        return work()
    finally:
        gc.collect()
        _AT_WORK.discard(threading.get_ident())
        if not _AT_WORK:
            gc.unfreeze()


class Worker(QObject):
    #: The text of an `InputError`.
    refused = pyqtSignal(object)
    _ended = pyqtSignal(object)

    def __init__(self, parent: QObject, thread: ThreadPoolExecutor) -> None:
        super().__init__(parent)
        self._thread = thread
        self._asked: tuple[Callable[[], Any], Callable[[Any], None]] | None = None
        self._future: Future | None = None
        # The thread competes for Python's lock, so it starts once the desktop has finished its own step.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._start)
        self._ended.connect(self._answer, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._asked is not None

    def ask(self, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        """`work` may touch no widget or layer of the project. `done` gets its result, on the main thread."""
        self.forget()
        self._asked = work, done
        self._soon.start()

    def forget(self) -> None:
        future, self._asked, self._future = self._future, None, None
        if future is not None:
            future.cancel()

    def _start(self) -> None:
        if self._asked is not None and self._future is None:
            self._future = self._thread.submit(_among_new_objects, self._asked[0])
            self._future.add_done_callback(self._tell)

    def _tell(self, future: Future) -> None:
        with suppress(RuntimeError):  # Qt has deleted this object meanwhile
            self._ended.emit(future)

    def _answer(self, future: Future) -> None:
        if future is not self._future or self._asked is None:
            return
        done, self._asked, self._future = self._asked[1], None, None
        try:
            result = future.result()
        except InputError as error:
            self.refused.emit(str(error))
        else:
            done(result)
