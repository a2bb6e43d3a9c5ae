"""The manual holds together: its links, its table of pages, its pictures and its floor plan."""

import re

from support import ROOT

README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").glob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page, text=None):
    """The file and the anchor of each link that is no web address."""
    targets = re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose(page) if text is None else text)
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in targets]


def dead_links(page):
    return [
        (file.name, anchor)
        for file, anchor in links(page)
        if not file.is_file() or (anchor and anchor not in anchors(file))
    ]


def test_a_dead_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## From `.prfl`\n[a](#from-prfl) [b](page.md#gone) [c](gone.md) [d](page.md) [e](https://a.b)")
    assert dead_links(page) == [("page.md", "gone"), ("gone.md", "")]


def test_no_link_is_dead():
    assert {page.name: dead for page in (README, *PAGES) if (dead := dead_links(page))} == {}


def test_the_readmes_table_has_every_page():
    table = prose(README).partition("## Manual")[2]
    assert {file for file, _ in links(README, table)} == {page.resolve() for page in PAGES}


def test_every_picture_is_shown():
    shown = {file.name for page in (README, *PAGES) for file, _ in links(page) if file.suffix == ".png"}
    assert shown == {picture.name for picture in (ROOT / "docs" / "images").iterdir()}


def test_the_floor_plan_has_every_folder():
    plan = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    tops = [ROOT / top for top in ("core", "notebook", "processing", "ui")]
    inner = [path.parent for top in ("core", "processing") for path in (ROOT / top).glob("*/__init__.py")]
    assert set(re.findall(r"^ *(\w+)/ ", plan, re.MULTILINE)) == {folder.name for folder in (*tops, *inner)}
