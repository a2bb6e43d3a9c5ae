"""A user's own columns on their way through the algorithms."""

import pytest
from dikescan.processing import headless
from support.disks import rows_in
from support.layers import MEMORY, layer, rows, run
from support.userfiles import enter, piping, query, write_table

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def here(qgis, tmp_path, monkeypatch):
    return enter(tmp_path, monkeypatch)


@pytest.mark.parametrize("name", ["FID", "fid", "geom", "run", "method"])
def test_a_users_column_with_a_name_that_we_or_the_file_need(name):
    piping("out.gpkg", write_table("own.csv", **{name: ["7", "0", "7"]}))
    piping("again.gpkg", "out.gpkg")
    once, twice = rows_in("out.gpkg"), rows_in("again.gpkg")
    assert [row[f"input_{name}"] for row in twice] == ["7", "0", "7"] and set(twice[0]) == set(once[0])


def test_rows_keep_their_key_unless_they_are_repeated():
    piping("own.gpkg", write_table("own.csv", name=["a", "b", "c"]))
    query("own.gpkg", "delete from own where fid = 2")
    piping("out.gpkg", "own.gpkg")
    assert query("out.gpkg", "select fid, name from out") == [(1, "a"), (3, "c")]
    soil = write_table("soil.csv", scenario_weight=["0.5", "0.5"])
    headless.run("attachdata", {"INPUT": "own.gpkg", "SUBSOIL": soil, "OUTPUT": "more.gpkg"})
    assert query("more.gpkg", "select fid, name from more") == [(1, "a"), (2, "a"), (3, "c"), (4, "c")]


def test_our_own_results_do_not_pile_up():
    """Each step twice, the second time with other data, so that its results differ."""
    screen = layer(
        "LineString", {"well_spacing": 10.0, "well_penetration": 1.0}, ["LineString (150000 449980, 150100 449980)"]
    )
    pipe = {"substance": "water", "material": "PVC", "diameter": 160.0, "pressure": 3.0, "verdict": "akkoord"}
    pipes = layer("LineString", pipe, ["LineString (150020 449980, 150080 449980)"])
    table = run("crosssections", TRAJECTORY="p.gpkg", SPACING=50, LAND_SIDE="right")["OUTPUT"]
    for rise in (0.0, 0.5):
        soil = layer("None", {"polder_level": -rise, "wave_height": 0.6 + rise, "wave_period": 3.0}, [None])
        table = run("attachdata", INPUT=table, SUBSOIL=soil)["OUTPUT"]
        for step, more in (
            ("piping", {}),
            ("reliefwells", {"WELLS": screen}),
            ("overtopping", {}),
            ("designmeasures", {}),
        ):
            table = run(step, INPUT=table, **more)["OUTPUT"]
        done = run("pipelines", INPUT=table, PIPELINES=pipes, OUT_PIPELINES=MEMORY)
        table, pipes = (
            run("assemble", INPUT=done["OUTPUT"], OUT_CROSS_SECTIONS=MEMORY)["OUT_CROSS_SECTIONS"],
            done["OUT_PIPELINES"],
        )
    copies = [
        {name: cell for name, cell in rows(found)[0].items() if name.startswith("input_")} for found in (table, pipes)
    ]
    assert copies == [{}, {"input_verdict": "akkoord"}]


def test_a_column_that_a_choice_of_columns_sets_aside():
    pipe = {"substance": "water", "material": "PVC", "diameter": 0.0, "buiten": 160.0, "pressure": 3.0}
    pipes = layer("LineString", pipe, ["LineString (150020 449980, 150080 449980)"])
    choice = '{"PIPELINES": {"diameter": {"column": "buiten", "unit": "mm"}}}'
    done = run("assess", TRAJECTORY="p.gpkg", SPACING=100, PIPELINES=pipes, COLUMNS=choice, OUT_PIPELINES=MEMORY)
    (row,) = rows(done["OUT_PIPELINES"])
    assert (row["input_diameter"], row["diameter [mm]"], row["buiten"]) == (0, 160, 160)
