"""Long work that leaves the desktop free: written as one function, and run in tasks and in short steps."""

from __future__ import annotations

import gc
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Union

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.errors import CancelledError, InputError
from ...core.progress import Progress

Work = Callable[[Progress], Any]
#: Yields the share that is done after each short step, or work for another thread, whose result it is sent.
Steps = Generator[Union[float, Work], Any, Any]


class _Task(QgsTask):
    def __init__(self, title: str, work: Work) -> None:
        super().__init__(title)
        self._work = work
        self.result: Any = None
        self.error: Exception | None = CancelledError()  # until it has run

    def run(self) -> bool:
        try:
            progress = Progress(lambda share: self.setProgress(100 * share), cancelled=self.isCanceled)
            # QGIS reuses its threads, with a new Python state each time. The pybind11 in matplotlib remembers the state
            # of the thread that first loaded it, and crashes on it there later. A new thread has no such past.
            with ThreadPoolExecutor(1) as thread:
                self.result = thread.submit(self._work, progress).result()
            self.error = None
        except Exception as error:  # raised again on the main thread
            self.error = error
        return True


class Job(QObject):
    progressed = pyqtSignal(float)  # percent
    #: With what the steps returned, or else with the `InputError` or `CancelledError` that ended them.
    ended = pyqtSignal(object)

    def __init__(self, parent: QObject, title: str, steps: Steps) -> None:
        super().__init__(parent)
        self._title, self._steps, self._is_cancelled = title, steps, False
        self._task: _Task | None = None
        self._done: _Task | None = None
        # A moment between steps, in which Qt paints and handles the mouse.
        self._soon = QTimer(self, singleShot=True, interval=1, timeout=self._step)
        self._soon.start()
        # Charts leave garbage, and a search for it among all of QGIS's objects stops every thread for 0.2 s.
        gc.freeze()

    def cancel(self) -> None:
        self._is_cancelled = True
        if self._task is not None:
            self._task.cancel()

    def abandon(self) -> None:
        """Ends it now, without a signal."""
        self.cancel()
        self._soon.stop()
        if self._task is not None:
            self._task.statusChanged.disconnect(self._task_changed)
            self._task.waitForFinished()
        self._steps.close()
        gc.unfreeze()

    def _task_changed(self, status: int) -> None:
        if self._task is not None and status in (QgsTask.TaskStatus.Complete, QgsTask.TaskStatus.Terminated):
            self._done, self._task = self._task, None
            self._soon.start()

    def _step(self) -> None:
        done, self._done = self._done, None
        try:
            if done is not None and done.error is not None:
                raise done.error
            # Work that has finished is not undone by a late cancel, so the steps get to say that it has.
            if self._is_cancelled and done is None:
                raise CancelledError
            step = self._steps.send(None if done is None else done.result)
            if self._is_cancelled:
                raise CancelledError
        except StopIteration as end:
            self._end(end.value)
        except (InputError, CancelledError) as error:
            self._end(error.with_traceback(None))
        except Exception:
            self._end(CancelledError())
            raise
        else:
            self._take(step)

    def _take(self, step: float | Work) -> None:
        if callable(step):
            self._task = _Task(self._title, step)
            self._task.progressChanged.connect(self.progressed)
            self._task.statusChanged.connect(self._task_changed)
            QgsApplication.taskManager().addTask(self._task)
        else:
            self.progressed.emit(100 * step)
            self._soon.start()

    def _end(self, outcome: object) -> None:
        self._steps.close()
        gc.unfreeze()
        self.ended.emit(outcome)
        self.deleteLater()
