"""Required crest levels tell when the inner slope is saturated."""

import numpy as np
import pytest
from dikescan.core.checks.conditions import Conditions
from dikescan.core.checks.stability.wetting import wetting_levels
from dikescan.core.columns.reader import Reader
from dikescan.core.settings import Settings
from support import cases

SETTINGS = Settings(land_side="right")


@pytest.mark.parametrize(("discharge", "is_doubted"), [(1.0, False), (10.0, True), (np.nan, True)])
@pytest.mark.parametrize(
    ("water", "level"), [({"level_curve": "[[3, 0.01], [4, 1e-6]]"}, 3.25), ({"water_level": 3.5}, 3.0)]
)
def test_the_level_that_is_exceeded_as_often_as_the_crest_is_too_low(water, level, discharge, is_doubted):
    """The crest of 5 m is too low once in 1000 years. At the norm it should be 5.5 m."""
    table = cases.sections(100.0, SETTINGS, **{"water_level": None} | water)
    table = table.with_columns({"crest_curve": "[[4.5, 0.01], [6.5, 1e-6]]", "crest_discharge": discharge})
    reader = Reader(table, "stability")
    assert wetting_levels(Conditions.read(reader, SETTINGS, curve_needed=False)) == pytest.approx(level, abs=0.011)
    assert ("wetting_by_curve" in (reader.notes.write(table)["doubts"][0] or "")) == is_doubted
