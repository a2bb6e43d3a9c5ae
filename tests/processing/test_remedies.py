"""The remedies and piping in time through QGIS, and in the report."""

import numpy as np
import pytest
from support import cases, pol, vanloon
from support.layers import MEMORY, Failed, assess, column, layer, run

pytestmark = pytest.mark.usefixtures("qgis")


def table(columns):
    return layer("None", columns, [None])


def test_the_advised_wells_turn_a_red_dike_green_and_are_reported(tmp_path):
    given = cases.DIKE | cases.GUMBEL | {"hinterland_c": 30.0, "aquifer_top": -3.5, "aquifer_k": 6e-4, "level_loc": 2.5}
    del given["water_level"]
    dike = {"TRAJECTORY": layer("LineString", given, ["LineString(150000 450000, 150300 450050)"]), "SPACING": 50}
    file = tmp_path / "results.gpkg"
    before = assess(**dike, **dict.fromkeys(("OUT_SECTIONS", "OUT_CROSS_SECTIONS", "OUT_SUMMARY"), file))
    outputs = dict.fromkeys(("OUTPUT", "OUT_SCREENS", "OUT_WELLS", "OUT_BERMS", "OUT_TOTALS"), file)
    found = run(
        "designmeasures", INPUT=before["OUT_CROSS_SECTIONS"], SECTIONS=before["OUT_SECTIONS"], BERM_PRICE=500, **outputs
    )
    after = assess(**dike, WELLS=found["OUT_SCREENS"])
    assert set(column(before["OUT_SECTIONS"], "class_wbi_piping")) <= {"IVv", "Vv", "VIv"}
    assert set(column(after["OUT_SECTIONS"], "class_wbi_piping")) <= {"Iv", "IIv", "IIIv"}
    assert found["OUT_SCREENS"].featureCount() == before["OUT_SECTIONS"].featureCount()
    assert column(found["OUT_TOTALS"], "length_wells") == pytest.approx(np.hypot(300, 50))
    ranges = {"CREST_LEVELS": "5.6:6.4:0.4", "BERM_HEIGHTS": "2", "SLIP_MODEL": "bishop", "DILATANCY": "associated"}
    best = run("optimiseprofile", INPUT=table(vanloon.PLACE), **ranges, OUT_DESIGNS=f"{file}|layername=designs")
    assert column(best["OUTPUT"], "cost") == column(best["OUT_DESIGNS"], "cost")[0]
    run("report", INPUT=f"{file}|layername=sections", HTML=tmp_path / "a.html", PDF=tmp_path / "a.pdf")
    page = (tmp_path / "a.html").read_text()
    assert page.count('alt="Measures"') == 3 + 1
    assert ">500<" in next(row for row in page.split("<tr") if ">BERM_PRICE<" in row)
    with pytest.raises(Failed, match="Choose the scenarios"):
        run("designmeasures", INPUT=before["OUT_SECTIONS"])


def test_a_remedy_for_lower_water_than_was_assessed_is_refused():
    dike = layer("LineString", cases.DIKE, ["LineString(150000 450000, 150100 450000)"])
    with pytest.raises(Failed, match=r"checked with LEVEL_OFFSET=0\.5, and this step has 0"):
        run("designmeasures", INPUT=assess(TRAJECTORY=dike, LEVEL_OFFSET=0.5, SPACING=100)["OUT_CROSS_SECTIONS"])


def test_pipe_growth_with_a_users_hydrograph(tmp_path):
    """His river flood with the mean duration, typed in days."""
    (tmp_path / "wave.csv").write_text("tijd [d];waterstand\n0;0\n7;1,5\n9;1,5\n16;0\n")
    river = table(pol.BASE | {"flood_type": "river", "peak_duration_sd": 0.0})
    own, usual = (
        run("pipegrowth", INPUT=river, YEARS=5, OUT_YEARS=MEMORY, **more)
        for more in ({"HYDROGRAPH": tmp_path / "wave.csv"}, {})
    )
    assert column(own["OUTPUT"], "pf_cumulative") == pytest.approx(column(usual["OUTPUT"], "pf_cumulative"), rel=0.2)
    assert list(column(own["OUT_YEARS"], "year")) == [1, 2, 3, 4, 5]
