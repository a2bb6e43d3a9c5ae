import math

import numpy as np
import pytest
from dikescan.core.mechanisms import piping, seepage
from dikescan.core.normal import probability, reliability
from support import reference, shared_csv


def test_akkermans_appendix_f_given_his_critical_heads():
    rows = shared_csv("reference/akkerman_piping.csv")
    assert len(rows["location"]) == 72
    cover = (rows["head_difference"] / rows["heave_gradient"]).round(2)  # he works in whole centimetres
    uplift = piping.uplift_head(cover, 15.6)
    assert uplift == pytest.approx(rows["critical_uplift_head"], abs=6e-4)
    factors = {
        "uplift": piping.safety_factor(uplift, rows["head_difference"]),
        "heave": piping.safety_factor(0.3 * cover, rows["head_difference"]),
        "erosion": piping.safety_factor(rows["critical_head"], rows["head_difference"] - piping.CRACK_FACTOR * cover),
    }
    for part, factor in factors.items():
        pf = probability(piping.calibrated_beta(part, factor, reliability(1e-4)))
        assert factor == pytest.approx(rows[f"fos_{part}"], abs=6e-4)
        # He prints three decimals, or three digits.
        assert pf == pytest.approx(rows[f"pf_{part}"], **({"rel": 6e-3} if part == "erosion" else {"abs": 6e-4}))


def test_critical_head_is_sellmeijers():
    length, thickness = np.array([20.0, 60, 300]), np.array([45.0, 10, 25])
    expected = reference.sellmeijer(length, thickness, 3e-4, 2.2e-4)
    assert piping.critical_head(length, thickness, 3e-4, 2.2e-4) == pytest.approx(expected, rel=1e-12)


def test_critical_head_has_its_limit_where_thickness_equals_length():
    around = [reference.sellmeijer(40.0, 40.0 + step, 3e-4, 2.2e-4) for step in (-1e-3, 1e-3)]
    assert piping.critical_head(40.0, 40.0, 3e-4, 2.2e-4) == pytest.approx(np.mean(around), rel=1e-7)


def test_decay_is_the_ratio_of_sinh_and_does_not_overflow():
    assert seepage.decay(80.0, 30.0, 200.0) == pytest.approx(math.sinh(170 / 80) / math.sinh(200 / 80))
    assert seepage.decay(1.0, 3.0, 5000.0) == pytest.approx(math.exp(-3))
    assert seepage.decay(80.0, 250.0, 200.0) == 0
