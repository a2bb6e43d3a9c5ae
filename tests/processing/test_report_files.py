"""A report spares the user's files, and a second run spares the user's layers and layouts."""

from pathlib import Path

import pytest
from dikescan.core.errors import InputError
from dikescan.core.report import charts
from dikescan.core.table import Table
from dikescan.processing import headless
from dikescan.processing.layers.resultset import ResultSet
from dikescan.processing.maps import groups, layout, outdated, reportfiles, reporting, reportsheets
from qgis.core import QgsLayoutItemLabel, QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QImage
from support.cases import DIKE
from support.disks import layers_in, rows_in, stored
from support.excelbook import parts_of, users_workbook
from support.layers import Failed, layer, rows, run

SECTIONS = "r.gpkg|layername=sections"


def dike(**more):
    return layer("LineString", DIKE | more, ["LineString (150000 450000, 150400 450000)"])


def assess(**more):
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_SUMMARY"), Path("r.gpkg").resolve())
    run("assess", SPACING=200, LAND_SIDE="right", **{"TRAJECTORY": dike(), "METHOD": "design"} | outputs | more)


@pytest.fixture(autouse=True)
def here(qgis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assess()
    yield tmp_path
    QgsProject.instance().clear()


@pytest.fixture
def quick(monkeypatch):
    """A layout of one small page: its charts are not what is tested."""

    def build(project, *_):
        sheets = layout.Sheets(project, (60, 40))
        sheets.page("Report")
        return sheets.layout

    monkeypatch.setattr(layout, "build", build)
    monkeypatch.setattr(charts, "png", lambda *_: b"")


def report(source=SECTIONS, **files):
    return headless.run("report", {"INPUT": str(Path.cwd() / source)} | files)


@pytest.mark.parametrize(
    ("typed", "stem"), [("report v1.2", "report v1.2"), ("report v1.2.pdf", "report v1.2"), ("x.xlsx", "x")]
)
def test_export_names_its_files(here, typed, stem):
    files = reportfiles.beside(here / typed, ["PDF", "XLSX"])
    assert files == {"PDF": here / f"{stem}.pdf", "XLSX": here / f"{stem}.xlsx"}


def test_a_report_takes_the_place_of_no_other_kind_of_file(here, quick):
    before = layers_in("r.gpkg")
    assert report(PDF="r.gpkg", HTML="v1.2") == {"PDF": str(here / "r.gpkg.pdf"), "HTML": str(here / "v1.2.html")}
    assert layers_in("r.gpkg") == before


def test_a_report_replaces_nothing_that_it_reads(here):
    picture = QImage(8, 8, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save("map.png")
    assess(OUT_SECTIONS=here / SECTIONS, OUT_SUMMARY=here / "summary.xlsx")
    project = QgsProject.instance()
    assert project.addMapLayer(QgsVectorLayer(str(here / "summary.xlsx"))) and project.write("mine.qgz")
    before = stored(here)
    for files in ({"BACKGROUND": "map.png", "PNG": "MAP.png"}, {"XLSX": "summary.xlsx"}, {"PROJECT": "mine.qgz"}):
        with pytest.raises(Failed, match="would overwrite the input"):
            run("report", INPUT=here / SECTIONS, **files)
    assert stored(here) == before


def test_a_report_goes_beside_the_users_sheets(here, quick):
    own = {name: part for name, part in parts_of(users_workbook(here / "x.xlsx")).items() if "sheets/" in name}
    report(XLSX="x.xlsx")
    report(XLSX="alone.xlsx")
    assess(OUT_SUMMARY=None, OUT_SECTIONS=SECTIONS)
    report(XLSX="x.xlsx")
    report(XLSX="alone.xlsx")
    assert own.items() <= parts_of(here / "x.xlsx").items()
    assert list(layers_in("x.xlsx")) == ["invoer", "sommen", "Summary", "Sections", "Record of the run"]
    assert ["Outdated", "Summary"] in [list(row.values())[:2] for row in rows_in("x.xlsx", "Record of the run")]
    assert list(layers_in("alone.xlsx")) == ["Sections", "Record of the run"]
    users_workbook(here / "clash.xlsx", second="Sections")
    with pytest.raises(InputError, match="'Sections' that DikeScan did not write"):
        report(XLSX="clash.xlsx")


def test_results_in_a_csv_file_are_read_as_they_were_written(here):
    for file in ("s.csv", "s.gpkg"):
        assess(OUT_SECTIONS=here / file)
    as_text, direct = (
        ResultSet.around(QgsVectorLayer(str(here / file))).read().sections for file in ("s.csv", "s.gpkg")
    )
    assert direct["class_boi"][0][0] in "+-"
    assert all(as_text[name].tolist() == direct[name].tolist() for name in ("class_boi", "pf_total", "section"))


def test_sections_that_are_filtered_away():
    with pytest.raises(InputError, match="Clear its filter"):
        report(f"{SECTIONS}|subset=from_m < 0", PDF="a.pdf")


def test_a_layout_is_marked_once_its_results_are_replaced(here, quick):
    project, sections = QgsProject.instance(), QgsVectorLayer(str(here / SECTIONS))
    found = ResultSet.around(project.addMapLayer(sections))
    made = layout.build(project)
    made.setName("Report")
    outdated.remember(made, sections)
    project.layoutManager().addLayout(made)
    run("report", INPUT=found.layers["sections"], LAYOUT="Report", HTML="a.html")
    assess(OUT_SECTIONS=here / "other.gpkg", OUT_SUMMARY=None)
    assert made.name() == "Report"
    for _ in range(2):
        assess(LEVEL_OFFSET=1)
    banners = [item for item in made.items() if isinstance(item, QgsLayoutItemLabel) and "OUTDATED" in item.text()]
    assert made.name() == "Report (outdated)" and len(banners) == 1
    with pytest.raises(Failed, match="verdict of another run"):
        run("report", INPUT=str(here / SECTIONS), LAYOUT=made.name(), HTML="a.html")


def test_a_layer_that_stays_open_shows_the_new_columns(here):
    shown = QgsProject.instance().addMapLayer(QgsVectorLayer(str(here / SECTIONS)))
    shown.setSubsetString("from_m > 50")
    shown.renderer().setClassAttribute("class_wbi")
    assert rows(shown) and "pf_overtopping" not in shown.fields().names()
    assess(TRAJECTORY=dike(wave_height=0.6, wave_period=3.0, level_loc=2.0, level_scale=0.25), METHOD="auto")
    assert "pf_overtopping" in rows_in("r.gpkg", "sections")[0]
    assert "pf_overtopping" in shown.fields().names() and shown.renderer().classAttribute() == "class_wbi"
    assert rows(shown) == rows(QgsVectorLayer(str(here / SECTIONS)))[1:]


@pytest.mark.parametrize("noted", [True, False], ids=["today's group", "an earlier release's"])
def test_a_second_run_leaves_the_users_layers_in_the_group(here, noted):
    project, path = QgsProject.instance(), here / "r.gpkg"
    group = groups.emptied_group(project, path)
    ours = QgsVectorLayer(f"{path}|layername=sections", reporting.titles()["sections"])
    copy, own = ours.clone(), layer("Point", {"name": "well"}, ["Point (0 0)"])
    for parent, added in ((group, ours), (group, copy), (group.addGroup("field visit"), own)):
        parent.addLayer(project.addMapLayer(added, False))
    if noted:
        groups.remember(group, [ours])
    assert groups.emptied_group(project, path) is group
    assert set(group.findLayerIds()) == set(project.mapLayers()) == {copy.id(), own.id()}


def test_lists_of_points_stay_out_of_the_spreadsheet():
    long = ("profile_xz", "strip", "hollows", "other_soils", "line_xy", "phreatic_xz", "head_xz", "slip_profile_xz")
    cells = {"beta_piping": [3.0], "own_xy": ["a"], "note": [""]} | {name: ["[[0, 1]]"] for name in long}
    assert len(reportsheets.sheet_of(Table.of("sections", cells))[0].columns) == 3
