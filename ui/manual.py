"""The manual, shown from the plugin's own files."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from ..core.language import tr
from ..processing.package import ROOT

_PAGES = ("walkthrough", "inputs", "algorithms", "results", "methods", "validation")
_PICTURE_WIDTH = 700


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("DikeScan manual"))
        self._texts = [(ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8") for name in _PAGES]
        self.pages, self.browser = QListWidget(), QTextBrowser()
        self.pages.addItems(text.partition("\n")[0].lstrip("# ") for text in self._texts)
        self.pages.setFixedWidth(190)
        self.pages.currentRowChanged.connect(self._open)
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        layout = QHBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(self.browser)
        self.resize(980, 640)
        self.pages.setCurrentRow(0)

    def _open(self, row: int) -> None:
        document = QTextDocument(self.browser)
        document.setMarkdown(self._texts[row])
        for path in (ROOT / "docs" / "images").glob("*.png"):
            image = QImage(str(path))
            image = image.scaledToWidth(min(image.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation)
            document.addResource(2, QUrl(f"images/{path.name}"), image)  # QTextDocument.ImageResource
        self.browser.setDocument(document)

    def _follow(self, link: QUrl) -> None:
        name = link.fileName().removesuffix(".md")
        if name in _PAGES:
            self.pages.setCurrentRow(_PAGES.index(name))

    def refresh(self) -> None:
        """The pages do not depend on the project."""

    def release(self) -> None:
        """Nothing is held outside the window."""
