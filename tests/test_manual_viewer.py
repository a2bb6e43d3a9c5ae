"""The Help window follows the manual's links, and shows its pictures whole."""

import re

import pytest
from dikescan.core.language import set_language
from dikescan.ui.manual import Manual
from qgis.PyQt.QtCore import QPoint, QUrl
from support import ROOT


@pytest.fixture
def manual(qgis, request):
    set_language(getattr(request, "param", "en"))
    window = Manual(None)
    window.show()
    yield window
    window.close()
    set_language("en")


def click(manual, link):
    """Gives the paragraph that is then at the top of the window."""
    manual.browser.anchorClicked.emit(QUrl(link))
    return manual.browser.cursorForPosition(QPoint(10, 10)).block().text()


def test_a_link_goes_to_its_heading(manual):
    assert click(manual, "riskeer.md#dike-profiles-from-prfl") == "Dike profiles from .prfl"
    assert manual.pages.currentItem().text().startswith("Riskeer")
    assert click(manual, "#export-to-riskeer") == "Export to Riskeer"
    assert click(manual, "riskeer.md").startswith("Riskeer and")
    assert click(manual, "algorithms.md#importklic") == "importklic"


@pytest.mark.parametrize("manual", ["en", "nl"], indirect=True)
def test_a_link_goes_to_the_language_that_it_names(manual):
    assert click(manual, "walkthrough.nl.md") == "Stap voor stap"
    assert click(manual, "walkthrough.md") == "Walk-through"
    assert click(manual, "walkthrough.nl.md") == "Stap voor stap"


def test_a_page_that_is_not_listed_opens_and_can_be_left(manual):
    click(manual, "architecture.md")
    assert "Working on it" in manual.browser.toPlainText() and not manual.pages.selectedItems()
    manual.pages.setCurrentRow(0)
    assert manual.browser.toPlainText().startswith("Walk-through")
    assert click(manual, "gone.md") == "Walk-through"


def test_no_picture_reaches_past_the_window(manual, qgis):
    for name in ("walkthrough.md", "walkthrough.nl.md"):
        assert re.search(r"^ +!\[", (ROOT / "docs" / name).read_text(encoding="utf-8"), re.MULTILINE)  # in a list
        click(manual, name)
        qgis.processEvents()
        document = manual.browser.document()
        document.size()  # lays it out
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        layouts = [block.layout() for block in blocks if "\N{OBJECT REPLACEMENT CHARACTER}" in block.text()]
        lines = [(own.position().x(), own.lineAt(n)) for own in layouts for n in range(own.lineCount())]
        edges = [left + line.naturalTextRect().right() for left, line in lines]
        assert 500 < max(edges) <= manual.browser.viewport().width()
