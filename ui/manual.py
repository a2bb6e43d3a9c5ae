"""The manual, shown from the plugin's own files."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from ..core.language import language, tr
from ..processing.package import ROOT

#: These come first; the other pages follow by their names.
_FIRST = ("walkthrough", "desktop", "glossary", "inputs", "algorithms", "results", "doubts", "methods", "validation")
_FOR_DEVELOPERS = ("architecture",)
_PICTURE_WIDTH = 700


def pages() -> dict[str, Path]:
    """By name, each in the user's language where it has been written in that."""
    english = {path.stem: path for path in sorted((ROOT / "docs").glob("*.md")) if "." not in path.stem}
    names = [name for name in dict.fromkeys((*_FIRST, *english)) if name in english and name not in _FOR_DEVELOPERS]
    own = {name: english[name].with_suffix(f".{language()}.md") for name in names}
    return {name: path if path.is_file() else english[name] for name, path in own.items()}


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("DikeScan manual"))
        self._names = list(pages())
        self._texts = [path.read_text(encoding="utf-8") for path in pages().values()]
        self.pages, self.browser = QListWidget(), QTextBrowser()
        self.pages.addItems(text.partition("\n")[0].lstrip("# ") for text in self._texts)
        self.pages.setFixedWidth(230)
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
        for path in (own for own in (ROOT / "docs" / "images").glob("*.png") if own.name in self._texts[row]):
            image = QImage(str(path))
            image = image.scaledToWidth(min(image.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation)
            document.addResource(2, QUrl(f"images/{path.name}"), image)  # QTextDocument.ImageResource
        self.browser.setDocument(document)

    def _follow(self, link: QUrl) -> None:
        name = link.fileName().partition(".")[0]
        if name in self._names and not link.scheme():
            self.pages.setCurrentRow(self._names.index(name))

    def refresh(self) -> None:
        """The pages do not depend on the project."""

    def release(self) -> None:
        """Nothing is held outside the window."""
