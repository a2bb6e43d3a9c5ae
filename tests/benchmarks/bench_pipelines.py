"""What pipes cost: next to nothing out of reach, and in proportion to their length within it."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.pipelines.verdicts import check_pipelines
from dikescan.core.settings import Settings
from shapely.geometry import LineString
from support.cases import AKKERMAN_SOILS, GUMBEL, beside, dike, table, terrain, trapezium
from support.measure import seconds

PIPE = {"substance": "water", "material": "PVC", "diameter": 160, "pressure": 3.0, "depth": 1.0}
SETTINGS = Settings(land_side="right")
LENGTH = 5000.0
#: No two cross-sections are alike, so that no result can be reused.
CASE = Case(
    dike(LENGTH, **AKKERMAN_SOILS | GUMBEL, hinterland_c=20.0),
    terrain(lambda x, y: trapezium(y) * (1 + 0.1 * np.sin(x / 310)) + 0.2 * np.sin(x / 170 + y / 23)),
)


@pytest.mark.xfail(reason="reading their lines takes too long: see docs/performance.md", strict=False)
def test_10000_pipes_out_of_reach():
    draw = np.random.default_rng(0).uniform
    starts = np.column_stack([draw(0, LENGTH, 10_000), draw(-2000, -250, 10_000)])
    far = [LineString(start + np.cumsum(draw(-5, 5, (6, 2)), axis=0)) for start in starts]
    near = [beside(25.0, 1000, 1200)]
    done = assess(CASE, SETTINGS)
    whole = seconds(lambda: assess(replace(CASE, pipelines=table(PIPE, near)), SETTINGS), 1)
    few, many = (
        seconds(lambda lines=lines: check_pipelines(done.scenarios, table(PIPE, lines), SETTINGS))
        for lines in (near, near + far)
    )
    print(f"\n5 km takes {whole:.1f} s; 10,000 far pipes add {many - few:.2f} s, {100 * (many - few) / whole:.1f} %")
    assert many - few < 0.1 * whole


def test_time_grows_linearly_with_the_length_in_reach():
    checked = assess(CASE, SETTINGS).scenarios
    times = [
        seconds(lambda end=end: check_pipelines(checked, table(PIPE, [beside(25.0, 0, end)]), SETTINGS), 2)
        for end in (500, 1500, 4500)
    ]
    print("\n0.5, 1.5 and 4.5 km of pipe: " + ", ".join(f"{time:.2f} s" for time in times))
    assert times[2] / times[0] < 9 * 1.15
