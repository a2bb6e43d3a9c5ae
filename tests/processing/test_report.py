"""The report's files, the example models, and the choice of columns."""

import json
import re
import zipfile

import numpy as np
import pytest
from dikescan.processing.demo import write_example
from dikescan.processing.layers.spreadsheet import read_sheet
from qgis.core import QgsApplication, QgsLayoutItemLabel, QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QImage
from support import cases, shared
from support.layers import MEMORY, Failed, assess, column, layer, run

AWKWARD = '=1+1 <script>x</script> [% 6 * 7 %] $\\frac$ "&'
FILES = {"PDF": "pdf", "PNG": "png", "HTML": "html", "XLSX": "xlsx", "PROJECT": "qgz"}


def line(**changes):
    columns = {name: value for name, value in (cases.DIKE | changes).items() if value is not None}
    return layer("LineString", columns, ["LineString(150000 450000, 151500 450000)"])


@pytest.fixture(scope="module")
def reported(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_CROSS_SECTIONS", "OUT_SUMMARY"), folder / "results.gpkg")
    run("assess", TRAJECTORY=line(trajectory=AWKWARD), SPACING=250, SECTION_LENGTH=500, LAND_SIDE="right", **outputs)
    files = {name: folder / f"report.{suffix}" for name, suffix in FILES.items()}
    run("report", INPUT=f"{folder / 'results.gpkg'}|layername=sections", TITLE=AWKWARD, **files)
    return files


def test_the_pdf_has_a_verdict_an_overview_sheets_tables_drawings_and_the_record(reported):
    assert len(re.findall(rb"/Type /Page\b", reported["PDF"].read_bytes())) >= 6


def test_each_file_records_the_run(reported):
    record = read_sheet(reported["XLSX"], "Record of the run")
    texts = (reported["HTML"].read_text(), QImage(str(reported["PNG"])).text("Description"), str(record))
    for text in texts:
        assert all(word in text for word in ("TRAJECTORY", "SPACING", "250", "0.1.0", "Response factor"))
    assert not re.search(r'(src|href)="(?!data:)', texts[0])


def test_users_text_stays_text(reported):
    assert "<script>" not in reported["HTML"].read_text() and "&lt;script&gt;" in reported["HTML"].read_text()
    with zipfile.ZipFile(reported["XLSX"]) as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())
    assert AWKWARD in read_sheet(reported["XLSX"], "Sections")[1]
    project = QgsProject()
    assert project.read(str(reported["PROJECT"]))
    items = project.layoutManager().printLayouts()[0].items()
    labels = [item.currentText() for item in items if isinstance(item, QgsLayoutItemLabel)]
    assert sum("6 * 7" in text for text in labels) >= 3 and any(
        "a year against a norm" in " ".join(text.split()) for text in labels
    )
    project.clear()


def test_a_report_of_something_else_or_to_nowhere_is_refused(reported, tmp_path):
    with pytest.raises(Failed, match="holds no DikeScan sections"):
        run("report", INPUT=line(), PDF=tmp_path / "a.pdf")
    sections = f"{reported['PDF'].parent / 'results.gpkg'}|layername=sections"
    with pytest.raises(Failed, match="could not be written"):
        run("report", INPUT=sections, HTML=tmp_path / "a.html", XLSX=tmp_path / "absent" / "a.xlsx")
    assert not list(tmp_path.iterdir())


def model(title, **parameters):
    found = QgsApplication.processingRegistry().algorithmById(f"dikescan:{title}")
    outputs = {output.description(): output.name() for output in found.destinationParameterDefinitions()}
    results = run(found.id(), **parameters, **dict.fromkeys(outputs.values(), MEMORY))
    return {label: results[name] for label, name in outputs.items()}


def test_the_step_by_step_model_gives_the_numbers_of_assess(qgis, tmp_path):
    given = {key: value for key, value in write_example(tmp_path).items() if key not in ("WELLS", "PIPELINES")}
    steps, whole = model("Piping step by step", **given), assess(**given, SLIP_MODEL="bishop")
    for label, output in (("Sections", "OUT_SECTIONS"), ("Cross-sections", "OUT_CROSS_SECTIONS")):
        for name in ("pf_piping", "pf_overtopping"):
            assert np.nanmax(column(whole[output], name)) > 0
            np.testing.assert_allclose(column(steps[label], name), column(whole[output], name), rtol=1e-6)


def test_the_klic_model_finds_the_crossing_pipes(qgis):
    national = QgsVectorLayer(str(shared("data/national/normtrajecten.shp")))
    (shape,) = (feature.geometry().asWkt() for feature in national.getFeatures() if feature["traject-id"] == "79-1")
    dike = layer("MultiLineString", {"norm": 100, "crest_level": 23.0, "ground_level": 21.0}, [shape])
    given = {"TRAJECTORY": dike, "KLIC": shared("data/79-1/klic_imkl_2.0.zip")}
    anywhere = layer("None", cases.SOIL | {"water_level": 22.4, "aquifer_top": 19.0, "polder_level": 20.5}, [None])
    found = model("From KLIC to pipeline verdicts", SUBSOIL=anywhere, WATER_LEVELS=anywhere, **given)
    assert list(column(found["Pipeline verdicts"], "position")).count("crossing") == 3


def test_a_chosen_column_unit_or_value_gives_the_plain_result(qgis):
    plain = assess(TRAJECTORY=line(), SPACING=500)["OUT_SECTIONS"]
    choices = {"aquifer_k": {"column": "k1", "unit": "m/d"}, "d70": {"value": "0,3", "unit": "mm"}, "response": {}}
    odd = line(k1=8.64, aquifer_k=5e-3, d70=None, response=0.01)
    chosen = assess(TRAJECTORY=odd, SPACING=500, COLUMNS=json.dumps({"TRAJECTORY": choices}))["OUT_SECTIONS"]
    np.testing.assert_allclose(column(chosen, "pf_piping"), column(plain, "pf_piping"), rtol=1e-6)
    with pytest.raises(Failed, match="no column 'k1'"):
        assess(TRAJECTORY=line(), COLUMNS=json.dumps({"TRAJECTORY": choices}))
