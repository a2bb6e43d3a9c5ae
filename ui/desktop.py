"""The toolbar and the menu, and the windows that they open. Those are imported late, as they need numpy."""

from __future__ import annotations

import html
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any

from qgis.core import QgsApplication, QgsProject, QgsTask
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction
from qgis.utils import iface

from ..core.errors import InputError
from ..core.language import tr
from ..processing.package import ICON, lacking_libraries

MENU = "&DikeScan"
_MODULES = {"inspect": "inspector", "design": "design", "export": "export"}


def _load(module: str) -> None:
    """Not in the task's own thread, which QGIS reuses: pybind11 would crash there in a later task."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(import_module, module).result()


class Desktop:
    def __init__(self) -> None:
        self.windows: dict[str, Any] = {}
        self._loading: dict[str, QgsTask] = {}
        self.toolbar = iface.addToolBar("DikeScan")
        self.toolbar.setObjectName("DikeScanToolbar")
        self.actions: dict[str, QAction] = {}
        for name, icon, title, work in (
            ("assess", "dikescan", tr("Assess..."), self.assess),
            ("inspect", "inspect", tr("Inspect"), self.inspect),
            ("design", "design", tr("Design..."), self.design),
            ("export", "export", tr("Export..."), self.export),
            ("example", "example", tr("Load example"), self.example),
            ("help", "help", tr("Help"), self.help),
        ):
            action = self.actions[name] = QAction(QIcon(str(ICON.with_name(f"{icon}.svg"))), title, iface.mainWindow())
            action.triggered.connect(lambda _=False, name=name, work=work: self._once_loaded(name, work))
            self.toolbar.addAction(action)
            iface.addPluginToMenu(MENU, action)
        iface.projectRead.connect(self._project_read)

    def _project_read(self) -> None:
        """Its results may have been replaced while it was closed."""
        if QgsProject.instance().layoutManager().printLayouts() and not lacking_libraries():
            from ..processing.maps.outdated import mark_outdated

            mark_outdated(QgsProject.instance())

    def close(self) -> None:
        iface.projectRead.disconnect(self._project_read)
        for window in self.windows.values():
            window.close()
            window.release()
            window.deleteLater()
        for action in self.actions.values():
            iface.removePluginMenu(MENU, action)
            action.deleteLater()
        self.toolbar.deleteLater()

    def _once_loaded(self, name: str, work: Callable[[], None]) -> None:
        """Numpy and matplotlib take a second or more to load, which the desktop does not wait for."""

        def loaded(*_: object) -> None:
            del self._loading[name]
            if not sip.isdeleted(self.toolbar):
                self._guarded(work)

        module = f"{__package__}.{_MODULES.get(name)}"
        if name in self._loading:
            return
        if name not in _MODULES or lacking_libraries() or module in sys.modules:
            self._guarded(work)
        else:
            self._loading[name] = QgsTask.fromFunction("DikeScan", lambda _: _load(module), on_finished=loaded)
            QgsApplication.taskManager().addTask(self._loading[name])

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            if work != self.help and lacking_libraries():
                raise InputError(lacking_libraries())
            work()
        except InputError as error:
            iface.messageBar().pushWarning("DikeScan", html.escape(tr(str(error))))

    def _show(self, name: str, create: Callable[[], Any]) -> Any:
        if name not in self.windows:
            self.windows[name] = create()
        window = self.windows[name]
        window.refresh()
        window.show()
        window.raise_()
        return window

    def assess(self) -> None:
        from .assess import AssessDialog

        self._show("assess", lambda: AssessDialog(self._assessed))

    def _assessed(self, sections: Any) -> None:
        """A design for the earlier run into this file must not cover the new results."""
        from .design import maps

        maps.show_instead(sections, maps.designed_for(sections))
        self._inspect(sections)
        if "design" in self.windows:
            self.windows["design"].refresh()

    def _inspect(self, sections: Any, section: int | None = None) -> None:
        self.inspect()
        self.windows["inspect"].choose(sections, section)

    def design(self) -> None:
        from .design import DesignDialog

        self._show("design", lambda: DesignDialog(self._inspect))

    def inspect(self) -> None:
        from .inspector import Inspector

        def create() -> Inspector:
            dock = Inspector()
            iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
            iface.mainWindow().resizeDocks([dock], [520], Qt.Orientation.Horizontal)
            return dock

        self._show("inspect", create).pick_on_map()

    def export(self) -> None:
        from .export import ExportDialog

        self._show("export", lambda: ExportDialog())

    def example(self) -> None:
        from .layers import load_example

        load_example()

    def help(self) -> None:
        from .manual import Manual

        self._show("help", lambda: Manual(iface.mainWindow()))
