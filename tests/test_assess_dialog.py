"""What the Assess dialog concludes from layers, where that needs no desktop."""

import pytest
from dikescan.core.language import set_language
from dikescan.core.settings import Settings
from dikescan.ui import layers, notices, preflight
from dikescan.ui.assess import findings, offers, running
from dikescan.ui.assess.lacks import elsewhere, lacks
from dikescan.ui.assess.pickers import INPUTS, Pickers
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from support import cleandike, shared
from support.layers import layer

HERE, FAR = "Point(150050 450080)", "Point(190050 450080)"
STRATA = {"top_level": [0, -5], "is_aquifer": ["no", "yes"]}
SAND = {"weight": 18, "aquifer_k": 2e-4, "d70": 3e-4}
CURVE = {"location": "a", "frequency": [0.01, 0.001]}


@pytest.fixture
def made(qgis):
    found = {
        "dike": layer("LineString", {"norm": 1e4, "crest_level": 6}, ["LineString(150000 450000, 151000 450000)"]),
        "soil": layer("None", cleandike.SOIL, [None]),
        "strata": layer("Point", STRATA | SAND, [HERE] * 2),
        "far strata": layer("Point", STRATA | SAND, [FAR] * 2),
        "strengths": layer("Point", {"top_level": 0, "weight": 18, "friction": 30}, [HERE]),
        "cpts": layer("Point", STRATA | {"sounding": "S1", "cone_weight": 17}, [HERE] * 2),
        "sand": layer("None", {"name": ["aquifer_k", "d70", "aquifer_thickness"], "value": [2e-4, 3e-4, 9]}, [""] * 3),
        "levels": layer("Point", CURVE | {"level": [3, 4]}, [HERE] * 2),
        "far levels": layer("Point", {"water_level": 3}, [FAR]),
        "crests": layer("Point", CURVE | {"required_crest": [5, 6]}, [HERE] * 2),
    }
    for name, own in found.items():
        own.setName(name)
    return found


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["crests"], {"CREST_CURVES": "crests"}),
        (["crests", "levels"], {"CREST_CURVES": "crests", "WATER_LEVELS": "levels"}),
        (["cpts", "strata"], {"LAYERS": "strata", "SUBSOIL": "cpts"}),
        (["cpts", "soil"], {"LAYERS": "cpts", "SUBSOIL": "soil"}),
    ],
)
def test_which_layer_is_taken_for_what(made, names, expected):
    assert {role: own.name() for role, own in layers.guess(map(made.get, names)).items()} == expected


@pytest.mark.parametrize(
    ("role", "new", "old", "expected"),
    [
        ("SUBSOIL", "cpts", "soil", {"LAYERS": "cpts"}),
        ("SUBSOIL", "soil", "cpts", {"SUBSOIL": "soil", "LAYERS": "cpts"}),
        ("LAYERS", "strata", "cpts", {"LAYERS": "strata", "SUBSOIL": "cpts"}),
        ("LAYERS", "strata", "far strata", {"LAYERS": "strata"}),
    ],
)
def test_cpts_and_other_soil_data_do_not_oust_each_other(made, role, new, old, expected):
    assert offers.placed(role, made[new], {role: made[old]}) == {key: made[name] for key, name in expected.items()}


def lacking(chosen):
    return [str(lack.text) for lack in lacks(preflight.look(chosen, False), chosen, Settings())]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"SUBSOIL": "soil"}, None),
        ({"LAYERS": "strata"}, None),
        ({"LAYERS": "cpts", "CONSTANTS": "sand"}, None),
        ({"LAYERS": "cpts"}, "lack: Aquifer thickness, Aquifer permeability, Grain size d70."),
        ({"LAYERS": "strengths"}, "no subsoil data for piping"),
        ({"LAYERS": "far strata"}, "'far strata' has nothing along this dike"),
        ({"SUBSOIL": "soil", "WATER_LEVELS": "far levels"}, "'far levels' has nothing along this dike"),
        ({"SUBSOIL": "soil", "WATER_LEVELS": "crests"}, "no water levels"),
    ],
)
def test_what_is_lacking(made, given, expected):
    said = lacking(
        {role: made[name] for role, name in ({"TRAJECTORY": "dike", "WATER_LEVELS": "levels"} | given).items()}
    )
    assert said == [] if expected is None else len(said) == 1 and expected in said[0]


def test_profiles_along_a_part_of_the_dike(made):
    survey = layer("LineStringZ", {"profile_id": "p"}, ["LineStringZ(150125 450050 0, 150125 449950 6)"])
    chosen = {"TRAJECTORY": made["dike"], "PROFILES": survey, "SUBSOIL": made["soil"], "WATER_LEVELS": made["levels"]}
    assert lacking(chosen) == ["Layer 'made' has nothing along some 75 % of this dike."]


def test_an_engineers_workbook_is_recognised_and_lacks_nothing(qgis):
    files = {"SECTIONS": "sections", "EXIT_POINTS": "exit_points", "SUBSOIL": "scenarios", "CONSTANTS": "constants"}
    files["WATER_LEVELS"] = "DT41-4_WBI2017"
    tables = [QgsVectorLayer(str(shared(f"data/41-4/{name}.csv")), name) for name in files.values()]
    chosen = layers.guess(tables)
    assert {role: own.name() for role, own in chosen.items()} == files
    line = QgsVectorLayer(f"{shared('data/national/normtrajecten.shp')}|subset=\"traject-id\" = '41-4'", "dikes")
    assert lacking({"TRAJECTORY": line} | chosen) == []


def test_a_layer_whose_file_has_gone_stops_the_run(made, tmp_path):
    gone = QgsVectorLayer(str(tmp_path / "gone.gpkg"), "gone")
    said = findings.of_layers({"TRAJECTORY": made["dike"], "WELLS": gone}, {}).html()
    assert "cannot be opened" in said and "Ready" not in said


def test_every_offer_fits_its_algorithm(qgis):
    for offer in offers.OFFERS:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"dikescan:{offer.algorithm}")
        assert offer.role in INPUTS and algorithm.parameterDefinition("OUTPUT")
        assert all(algorithm.parameterDefinition(key).checkValueIsAcceptable(value) for key, value in offer.fixed)


def test_what_a_run_said_in_dutch_is_not_taken_for_english(qgis):
    feedback = running.Feedback()
    feedback.pushWarning("sterkten of een lagentabel")
    set_language("nl")
    try:
        assert "sterkten of een lagentabel" in notices.caution(feedback.warnings[0])
    finally:
        set_language("en")


@pytest.mark.parametrize(("x", "count"), [(150_500, 0), (151_900, 0), (152_100, 1)])
def test_pipes_of_another_area_are_named(made, x, count):
    pipes = layer("LineString", {"diameter": 300}, [f"LineString({x} 449900, {x} 450100)"])
    assert len(list(elsewhere(preflight.look({"TRAJECTORY": made["dike"], "PIPELINES": pipes}, False)))) == count


def test_a_layer_that_an_import_pushes_out_is_named(made):
    QgsProject.instance().addMapLayers(list(made.values()))
    pickers = Pickers(None)
    try:
        pickers.put_in({"WATER_LEVELS": made["levels"], "LAYERS": made["cpts"]})
        pickers.put_in({"WATER_LEVELS": made["far levels"], "LAYERS": made["strata"], "SUBSOIL": made["cpts"]})
        assert [text.split(":")[0] for text in pickers.ousted.values()] == ["Layer 'levels' no longer counts"]
        pickers.choose({"WATER_LEVELS": made["levels"]})
        assert not pickers.ousted
    finally:
        pickers.release()
        QgsProject.instance().clear()
