"""The map, the workbook and the web page, as they come out."""

import re
import subprocess
import threading
from shutil import which
from xml.etree import ElementTree

import pytest
from dikescan.processing.layers.disk import looks
from dikescan.processing.layers.resultset import ResultSet
from dikescan.processing.maps import styles
from qgis.core import (
    QgsLayoutItemLabel,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from support.browser import Browser
from support.cases import DIKE
from support.excelbook import MAIN, parts_of, users_workbook
from support.layers import layer, run

NAMES = {"m": MAIN}


@pytest.fixture(scope="module")
def folder(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("looks")
    line = layer("LineString", DIKE | {"aquifer_k": 1e-3}, ["LineString (150000 450000, 150300 450000)"])
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_CROSS_SECTIONS", "OUT_SUMMARY"), folder / "r.gpkg")
    run("assess", TRAJECTORY=line, SPACING=100, LAND_SIDE="right", METHOD="design", **outputs)
    users_workbook(folder / "mine.xlsx")
    files = {"PDF": folder / "r.pdf", "HTML": folder / "r.html", "XLSX": folder / "mine.xlsx"}
    run("report", INPUT=f"{folder}/r.gpkg|layername=sections", AUTHOR="Zoë Smit", REVISION="draft 2", **files)
    return folder


def colours_across(style="sections", **cells):
    """Those of a section, drawn in its own style."""
    columns = {"class_boi": "+I", "class_wbi": "IIv", "other_results": "", "doubts": ""} | cells
    section, settings = layer("LineString", columns, ["LineString (0 0, 100 0)"]), QgsMapSettings()
    styles.apply(section, style)
    settings.setLayers([section])
    settings.setOutputSize(QSize(60, 60))
    settings.setOutputDpi(254)
    settings.setExtent(QgsRectangle(40, -10, 60, 10))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return {job.renderedImage().pixelColor(30, y).name() for y in range(60)}


def test_the_marks_of_a_section(qgis):
    green, core, edge = "#c6e0b4", "#c00000", "#5e3c99"
    assert colours_across() & {green, core, edge} == {green}
    assert colours_across(class_wbi="IVv") & {green, core, edge} == {green, core}
    assert core not in colours_across(class_boi="-II", class_wbi="Vv")
    assert colours_across(other_results="piping: Riskeer") & {green, core, edge} == {green, edge}


@pytest.mark.parametrize("style", ["sections", "sections_wbi"])
def test_what_pipes_add_is_marked_in_either_scheme(qgis, style):
    for added, is_marked in ((2e-7, True), (5e-8, False)):
        assert ("#c000c0" in colours_across(style, pf_pipelines=added, pf_required=1e-5)) == is_marked


def test_the_spreadsheet_opens_with_what_the_first_page_says(folder):
    run("report", INPUT=f"{folder}/r.gpkg|layername=sections|subset=from_m > 150", XLSX=folder / "part.xlsx")
    (summary,) = QgsVectorLayer(f"{folder}/part.xlsx|layername=Summary").getFeatures()
    assert "filtered by 'from_m > 150'" in summary["Take note"]
    assert re.search(r": 1/[\d,.]+ a year against a norm of 1/10,000", summary["Conclusion"])


@pytest.mark.parametrize("scheme", ["boi", "wbi"])
def test_the_map_shows_one_scheme_and_the_report_follows_it(folder, scheme):
    shown = {kind: QgsVectorLayer(f"{folder}/r.gpkg|layername={kind}") for kind in ("sections", "cross_sections")}
    for kind, own in shown.items() if scheme == "wbi" else ():
        styles.show_classes(own, kind, "piping", scheme, True)
    labels = [category.label() for own in shown.values() for category in own.renderer().categories()]
    classes = {label.partition(":")[0] for label in labels}
    assert ("-II" in classes, "IVv" in classes) == (scheme == "boi", scheme == "wbi")
    assert all(re.search("strong|weak|attention", label) for label in labels if re.match(r"[-+0IV]+v?:", label))
    chosen = styles.colouring_of(shown["sections"])
    assert (chosen.column, chosen.colour_blind) == (("class_boi", False), ("class_wbi_piping", True))[scheme == "wbi"]


def test_a_filter_hides_no_cross_section_and_is_named(folder):
    sections, cuts = (QgsVectorLayer(f"{folder}/r.gpkg|layername={kind}") for kind in ("sections", "cross_sections"))
    assert sections.setSubsetString("from_m > 50") and cuts.setSubsetString("chainage < 100")
    read, found = ResultSet.later(sections, [cuts]), []
    del sections, cuts
    worker = threading.Thread(target=lambda: found.append(read()))
    worker.start()
    worker.join()
    assert (len(found[0].sections), len(found[0].cross_sections), len(found[0].summary)) == (2, 3, 1)
    run("report", INPUT=f"{folder}/r.gpkg|layername=sections|subset=from_m > 150", HTML=folder / "part.html")
    assert "filtered by &#x27;from_m &gt; 150&#x27;" in (folder / "part.html").read_text()


@pytest.mark.skipif(not which("pdftotext"), reason="poppler-utils is not installed")
def test_the_pdf_holds_text_with_the_verdict_on_its_first_page(folder):
    first = subprocess.run(["pdftotext", "-l", "1", folder / "r.pdf", "-"], capture_output=True, text=True).stdout
    assert all(text in first for text in ("Zoë Smit", "draft 2", "fails the norm", "List of work", "page 1 of"))


def test_an_edited_layout_is_printed_as_it_is(folder):
    sections, project = f"{folder}/r.gpkg|layername=sections", QgsProject.instance()
    run("report", INPUT=sections, PROJECT=folder / "r.qgz")
    assert project.read(str(folder / "r.qgz"))
    (made,) = project.layoutManager().printLayouts()
    next(item for item in made.items() if isinstance(item, QgsLayoutItemLabel)).setVisible(False)
    shown = [item.isVisible() for item in made.items()]
    run("report", INPUT=sections, LAYOUT=made.name(), PDF=folder / "edited.pdf")
    assert [item.isVisible() for item in made.items()] == shown
    project.clear()
    own, edited = (len(re.findall(rb"/Type /Page\b", (folder / name).read_bytes())) for name in ("r.pdf", "edited.pdf"))
    assert own == edited > 4


def test_a_click_on_the_map_shows_that_section_and_nothing_is_fetched(folder):
    with Browser(folder / "r.html", folder / "profile") as browser:
        panel = "document.querySelector('aside').hidden ? '' : document.querySelector('aside').innerText"
        assert browser.value(panel) == ""
        for section, on_map, expected in ((1, 0, "Section 2, 100 to 200 m"), (2, 1, "Section 3, 200 to 300 m")):
            browser.click_section(section, on_map)
            assert expected in browser.value(panel)
        # The mark of the chosen section lies under it: blue over yellow would make it green.
        assert browser.value("document.querySelector('path.chosen ~ polyline') !== null")
        assert browser.value("document.querySelector('polyline ~ path.chosen') === null")
        assert browser.value("document.querySelector('aside img').naturalWidth") > 500
        browser.ask("Input.dispatchKeyEvent", type="keyDown", key="Escape")
        assert browser.value(panel) == ""
        asked = [event["request"]["url"] for event in browser.said("Network.requestWillBeSent")]
        assert [url for url in asked if not url.startswith("data:")] == [(folder / "r.html").as_uri()]
        assert browser.said("Runtime.exceptionThrown") == browser.said("Log.entryAdded") == []


def test_our_sheets_in_a_users_workbook_have_a_frozen_header_filters_and_formats(folder):
    before = parts_of(folder / "mine.xlsx")
    run("report", INPUT=f"{folder}/r.gpkg|layername=sections", XLSX=folder / "mine.xlsx")
    parts = parts_of(folder / "mine.xlsx")
    assert parts["xl/styles.xml"] == before["xl/styles.xml"]  # the looks are entered once
    book, style, sheet = (
        ElementTree.fromstring(parts[f"xl/{name}.xml"]) for name in ("workbook", "styles", "worksheets/dikescan2")
    )
    formats = {"11": "0.00E+00", "2": "0.00"} | {n.get("numFmtId"): n.get("formatCode") for n in style[0]}
    each = style.find("m:cellXfs", NAMES)
    assert [own.attrib for own in each[:2]] == [{"numFmtId": "0"}, {"numFmtId": "0", "fontId": "1"}]  # the user's
    header, first = ({re.sub(r"\d", "", c.get("r")): c for c in row} for row in sheet.findall(".//m:row", NAMES)[:2])
    letters = {"".join(cell.itertext()): letter for letter, cell in header.items()}
    for name, expected in (
        ("Probability of piping [1/year]", "0.00E+00"),
        ("Reliability index, piping", "0.00"),
        ("All together, as odds a year", '"1/"#,##0'),
    ):
        assert formats[each[int(first[letters[name]].get("s"))].get("numFmtId")] == expected
    last = list(header)[-1]
    assert sheet.find(".//m:pane", NAMES).get("state") == "frozen"
    assert sheet.find("m:autoFilter", NAMES).get("ref") == f"A1:{last}4"
    names = [(name.get("localSheetId"), name.text) for name in book.findall(".//m:definedName", NAMES)]
    assert names.count(("3", f"'Sections'!$A$1:${last}$4")) == 1 and (None, "invoer!$A$2") in names


def test_styles_with_a_prefix_or_out_of_order():
    lists = '<x:fonts count="1"><x:font/></x:fonts><x:fills><x:fill/></x:fills><x:cellXfs count="1"><x:xf/></x:cellXfs>'
    text, numbers = looks.entered(f'<x:styleSheet xmlns:x="{MAIN}"><x:numFmts count="0"/>{lists}</x:styleSheet>')
    root = ElementTree.fromstring(text)
    assert all(item.tag.startswith(f"{{{MAIN}}}") for item in root.iter()) and sorted(numbers.values()) == [
        *range(1, 7)
    ]
    assert [(item.get("count"), len(item)) for item in root] == [("1", 1), ("2", 2), (None, 2), ("7", 7)]
    assert looks.entered("<styleSheet/>") == ("<styleSheet/>", {})
    assert looks.renumbered(b'<c r="A1" s="2"><v>1</v></c>', {}) == b'<c r="A1"><v>1</v></c>'
