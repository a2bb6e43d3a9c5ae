"""The empty input layers: their forms, and that what is typed in them reaches an assessment as it was meant."""

import pytest
from dikescan.core.language import catalogue
from dikescan.core.pipelines import spelling
from dikescan.processing import headless
from dikescan.processing.algorithms.newinputs import ROLES
from dikescan.processing.start.inputlayers import input_layers
from qgis.core import QgsGeometry, QgsMapLayerStyle, QgsVectorLayer, QgsVectorLayerUtils, edit
from support import cleandike
from support.layers import assess, changed, column, layer, rows

AREA = "MultiPolygon(((149900 449700, 150200 449700, 150200 450200, 149900 450200, 149900 449700)))"
SOIL = {name: value for name, value in cleandike.SOIL.items() if name not in ("aquifer_k", "d70")}
SOIL |= {"aquifer_k [m/d]": 2e-4 * 86400, "d70 [mm]": 0.3}


def dike():
    return layer("LineString", {"trajectory": "T", "norm": 1e4}, ["LineString(150000 450000, 150100 450000)"])


def new_inputs(path, line=None, **parameters):
    written = headless.run("newinputs", {"TRAJECTORY": line or dike(), "OUTPUT": str(path)} | parameters)
    return {role: QgsVectorLayer(address, role) for role, address in written.items() if role != "OUTPUT"}


def drawn(target, values, shape=""):
    attributes = {target.fields().indexOf(name): value for name, value in values.items()}
    assert -1 not in attributes
    return QgsVectorLayerUtils.createFeature(target, QgsGeometry.fromWkt(shape), attributes)


def refused(target, values):
    feature, names = drawn(target, values), target.fields().names()
    checked = {name: QgsVectorLayerUtils.validateAttribute(target, feature, n)[0] for n, name in enumerate(names)}
    return [name for name, is_good in checked.items() if not is_good and name != "fid"]


def add(target, values, shape):
    assert not refused(target, values)
    with edit(target):
        assert target.addFeature(drawn(target, values, shape))


@pytest.fixture
def layers(qgis, tmp_path):
    return new_inputs(tmp_path / "inputs.gpkg", changed(dike(), "EPSG:4326"))


def test_five_empty_layers_in_metres_with_forms_that_refuse_slips(layers):
    assert tuple(layers) == ROLES == tuple(input_layers())
    for made in layers.values():
        assert made.featureCount() == 0 and made.crs().authid() == "EPSG:28992"
        shown = [child.name() for tab in made.editFormConfig().tabs() for child in tab.children()]
        assert all(field.alias() and field.name() in shown for field in list(made.fields())[1:])
        assert refused(made, {})
    soil, levels = layers["SUBSOIL"], layers["WATER_LEVELS"]
    assert soil.fields().field("d70 [mm]").alias() == "Grain size d70 [mm]"
    stored = QgsMapLayerStyle()
    stored.readFromLayer(soil)
    assert "At the top of the sand. From 0.04 to 10." in stored.xmlData()
    for name, slip in (("d70 [mm]", 300), ("d70 [mm]", 3e-4), ("aquifer_k [m/d]", 2e-4), ("cover_weight", 1800)):
        assert refused(soil, SOIL | {name: slip}) == [name]
    assert refused(levels, {"h_100": 3}) and not refused(levels, {"h_100": 3, "h_1000": 4})
    assert not refused(levels, {"water_level": 3}) and not refused(layers["WATER_BODIES"], {"water_depth": 1})


def test_each_choice_in_a_list_is_one_that_the_check_knows(layers):
    def listed(name):
        choices = layers["PIPELINES"].fields().field(name).editorWidgetSetup().config()["map"]
        return [value for choice in choices for value in choice.values()]

    assert list(map(spelling.substance, listed("substance"))) == ["gas", "water"]
    assert len(set(map(spelling.material, listed("material"))) - {None}) == 6


def test_filled_in_they_give_the_known_beta(layers, tmp_path):
    """The levels are those of the clean dike's Gumbel curve, 1.8 m + 0.15 m ln(T)."""
    add(layers["SUBSOIL"], SOIL, AREA)
    curve = {"h_10": 2.145, "h_100": 2.491, "h_1000": 2.836, "h_10000": 3.182, "h_100000": 3.527}
    add(layers["WATER_LEVELS"], curve, "Point(150050 450080)")
    given = {"TRAJECTORY": dike(), "DEM": cleandike.write_raster(tmp_path / "dem.tif", cleandike.levels())}

    def assessed():
        return assess(**given, **layers, SPACING=100)

    (clean,) = rows(assessed()["OUT_CROSS_SECTIONS"])
    assert clean["beta_piping"] == pytest.approx(cleandike.BETA, abs=0.06) and not clean["doubts"]
    pond = "MultiPolygon(((150020 449960, 150080 449960, 150080 449970, 150020 449970, 150020 449960)))"
    add(layers["WATER_BODIES"], {"bed_level": -3}, pond)
    (dug,) = rows(assessed()["OUT_CROSS_SECTIONS"])
    assert dug["exit_ground"] == -3 and dug["beta_piping"] < clean["beta_piping"] - 0.1
    screen = "MultiLineString((150000 449978, 150100 449978))"
    add(layers["WELLS"], {"well_spacing": 10, "well_penetration": 0.8}, screen)
    add(layers["PIPELINES"], {"substance": "water", "diameter": 100}, screen.replace("449978", "449870"))
    results = assessed()
    assert column(results["OUT_CROSS_SECTIONS"], "beta_piping")[0] > dug["beta_piping"]
    assert column(results["OUT_PIPELINES"], "crater_radius")[0] > 0


def test_a_second_run_keeps_what_was_typed(qgis, tmp_path):
    path = tmp_path / "inputs.gpkg"
    (soil,) = new_inputs(path, KINDS="0").values()
    add(soil, SOIL, AREA)
    again = new_inputs(path, KINDS="0,3")
    assert [made.featureCount() for made in again.values()] == [1, 0] and again["WELLS"].fields()[1].alias()
    assert column(new_inputs(path, KINDS="0")["SUBSOIL"], "d70 [mm]").tolist() == [0.3]


def test_a_temporary_file_is_warned_of(qgis, capsys):
    assert new_inputs("TEMPORARY_OUTPUT", KINDS="3")["WELLS"].isValid()
    assert "gone when QGIS closes" in capsys.readouterr().err


def test_the_help_in_the_forms_is_dutch():
    helps = {field.column.help for kind in input_layers().values() for field in kind.fields} - {""}
    assert len(helps) > 25 and helps - set(catalogue("nl")) == set()


def test_a_ditch_counts_before_it_is_saved(qgis, tmp_path):
    dem = str(cleandike.write_raster(tmp_path / "dem.tif", cleandike.levels(), nodata=-9999))
    water = layer("Point", {"level_loc": 1.8, "level_scale": 0.15}, ["Point(150050 450080)"])
    ditches = new_inputs(tmp_path / "inputs.gpkg", KINDS=[ROLES.index("WATER_BODIES")])["WATER_BODIES"]
    shape = "MultiPolygon(((149990 449950, 150110 449950, 150110 449970, 149990 449970, 149990 449950)))"
    assert ditches.startEditing() and ditches.addFeature(drawn(ditches, {"bed_level": -4.0}, shape))
    given = {"DEM": dem, "SUBSOIL": layer("None", cleandike.SOIL, [None]), "WATER_LEVELS": water, "SPACING": 100}
    (row,) = rows(assess(TRAJECTORY=dike(), WATER_BODIES=ditches, **given)["OUT_CROSS_SECTIONS"])
    ditches.rollBack()
    assert 30 <= row["exit_offset"] <= 50 and row["beta_piping"] < cleandike.BETA - 1
