"""What is left out, or is wrong, must not make a slope look safer."""

import numpy as np
from dikescan.core.checks.stability import check_stability
from dikescan.core.settings import Settings
from support.cases import DESIGN, table

RIVER = {"crest_level": 9.0, "ground_level": 4.0, "crest_width": 6.0, "water_level": 8.0, "polder_level": 3.3}
RIVER |= {"aquifer_top": -1.0, "response": 0.6, "aquifer_weight": 20.0, "aquifer_friction": 33.0, "dike_type": "clay"}
RIVER |= {"core_weight": 18.5, "core_friction": 30.0, "core_cohesion": 3.0, "norm": 3000, "trajectory_length": 15000}
RIVER |= {"cover_weight": 16.5, "cover_su_ratio": 0.32, "cover_su_exponent": 0.85, "cover_pop": 25.0}
PEAT_QUAY = RIVER | {"crest_level": 0.1, "ground_level": -2.0, "crest_width": 2.0, "inner_slope": 4.0}
PEAT_QUAY |= {"water_level": -0.3, "polder_level": -2.4, "ditch_distance": 4.0, "ditch_depth": 1.0}
PEAT_QUAY |= {"aquifer_top": -10.0, "response": 0.05, "cover_weight": 10.5, "cover_pop": 8.0, "core_weight": 14.0}


def test_a_polder_level_above_the_land_is_no_berm_of_water():
    found = check_stability(table(RIVER, polder_level=[4.0, 4.5, 5.0]), DESIGN)
    assert np.all(np.diff(found["beta_stability"]) < 0.02)
    assert ["above the land" in note for note in found["note"]] == [False, True, True]


def test_a_quay_without_a_daily_level_is_no_safer_than_with_that_of_its_canal():
    unknown, *known = check_stability(table(PEAT_QUAY, daily_phreatic_level=[np.nan, -0.6, -1.0]), DESIGN)[
        "fos_stability"
    ]
    assert unknown <= min(known)


def test_a_soil_without_a_spread_among_others_is_a_doubt_where_it_could_decide():
    """The slide runs through the cover. The first row fails anyway, and the last has the cover's spread."""
    row = RIVER | {"water_level": None, "level_loc": 5.0, "level_scale": 0.2, "core_friction_sd": 2.0}
    row |= {"core_cohesion": 15.0, "daily_phreatic_level": 5.0}
    covers = {"cover_pop": [10.0, 25.0, 25.0], "cover_su_ratio_sd": [np.nan, np.nan, 0.04]}
    found = check_stability(table(row, **covers), Settings())
    assert (found["pf_stability"] < found["pf_required"]).tolist() == [False, True, False]
    assert found["doubts"].tolist() == [None, "spread_matters", None]
    assert ["runs through cover" in note for note in found["note"]] == [True, True, False]
