"""The manual, shown from the plugin's own files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QFont, QImage, QTextBlock, QTextCharFormat, QTextCursor, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from ..core.language import language, tr
from ..processing.package import ROOT

#: These come first; the other pages follow by their names.
_FIRST = ("walkthrough", "desktop", "glossary", "inputs", "algorithms", "results", "doubts", "methods", "validation")
_FOR_DEVELOPERS = ("architecture",)
#: Also in a list, a picture fits the window as it opens [pixels].
_PICTURE_WIDTH = 640
_DOCS = ROOT / "docs"


def pages() -> dict[str, Path]:
    """By name, each in the user's language where it has been written in that."""
    english = {path.stem: path for path in sorted(_DOCS.glob("*.md")) if "." not in path.stem}
    names = [name for name in dict.fromkeys((*_FIRST, *english)) if name in english and name not in _FOR_DEVELOPERS]
    own = {name: english[name].with_suffix(f".{language()}.md") for name in names}
    return {name: path if path.is_file() else english[name] for name, path in own.items()}


def _document(page: Path, parent: QWidget) -> QTextDocument:
    text, document = page.read_text(encoding="utf-8"), QTextDocument(parent)
    document.setMarkdown(text)
    for path in (own for own in (_DOCS / "images").glob("*.png") if own.name in text):
        image = QImage(str(path))
        image = image.scaledToWidth(min(image.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation)
        document.addResource(2, QUrl(f"images/{path.name}"), image)  # QTextDocument.ImageResource
    for heading in _headings(document):
        _give_anchor(heading)
    return document


def _headings(document: QTextDocument) -> Iterator[QTextBlock]:
    blocks = map(document.findBlockByNumber, range(document.blockCount()))
    return (block for block in blocks if block.blockFormat().headingLevel())


def _give_anchor(heading: QTextBlock) -> None:
    """Qt makes none of a heading. The name is the one that GitHub gives it."""
    anchor, cursor = QTextCharFormat(), QTextCursor(heading)
    anchor.setAnchor(True)
    anchor.setAnchorNames([re.sub(r"[^\w -]", "", heading.text().lower()).replace(" ", "-")])
    anchor.setFontWeight(QFont.Weight.Bold)  # Qt leaves a heading in `code` as plain text
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.mergeCharFormat(anchor)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("DikeScan manual"))
        self._listed = list(pages().values())
        self.pages, self.browser = QListWidget(), QTextBrowser()
        self.pages.addItems(page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for page in self._listed)
        self.pages.setFixedWidth(230)
        self.pages.setWordWrap(True)
        self.pages.currentRowChanged.connect(self._choose)
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        layout = QHBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(self.browser)
        self.resize(980, 640)
        self.pages.setCurrentRow(0)

    def _choose(self, row: int) -> None:
        if row >= 0:
            self._open(self._listed[row])

    def _open(self, page: Path) -> None:
        self._page = page
        self.browser.setDocument(_document(page, self.browser))

    def _follow(self, link: QUrl) -> None:
        """To the very file that it names, also one that is not listed: another language's, or the developers'."""
        page = _DOCS / link.fileName() if link.path() else self._page
        if link.scheme() or page.suffix != ".md" or not page.is_file():
            return
        self.pages.setCurrentRow(self._listed.index(page) if page in self._listed else -1)
        if page != self._page:
            self._open(page)
        self.browser.verticalScrollBar().setValue(0)
        self.browser.scrollToAnchor(link.fragment())

    def refresh(self) -> None:
        """The pages do not depend on the project."""

    def release(self) -> None:
        """Nothing is held outside the window."""
