import numpy as np
import pytest
from dikescan.core.reliability.curves import Curve, Curves
from scipy import stats

TABLE = Curve.tabulated(np.array([5.0, 3.0, 4.0, 5.5]), np.array([1e-2, 4.0, 0.4, 1e-3]))


def test_frequencies_above_one_are_converted_and_interpolated_in_their_log():
    assert Curves.of([TABLE] * 2).exceedance(np.array([3.0, 5.25])) == pytest.approx(1 - np.exp([-4, -(10**-2.5)]))


def test_beyond_the_table_the_outermost_decade_continues():
    curves, levels = Curves.of([TABLE] * 3), np.array([2.0, 5.0, 6.5])
    assert np.exp(curves.log_frequency(levels)) == pytest.approx([40, 1e-2, 1e-5])
    assert curves.extrapolated(levels).tolist() == [True, False, True]


def test_a_ragged_last_step_does_not_set_the_extrapolation():
    ragged = Curve.tabulated(np.array([4.0, 5.0, 5.001]), np.array([1e-2, 1e-4, 0.8e-4]))
    assert Curves.of([ragged]).level(np.log([0.8e-5])) == pytest.approx(5.45, abs=0.01)


def test_rows_with_different_curves_or_none():
    curves, u = Curves.of([Curve.gumbel(2, 0.3), None, TABLE]), np.full(3, 3.0)
    levels = curves.at(u)
    assert levels[0] == pytest.approx(stats.gumbel_r(2, 0.3).isf(stats.norm.sf(3)))
    assert np.isnan(levels[1])
    assert curves.exceedance(levels)[[0, 2]] == pytest.approx(stats.norm.sf(3))


@pytest.mark.parametrize(("levels", "message"), [([5.0, 4.0], "must be higher"), ([5.0, np.nan], "two levels")])
def test_a_bad_table_is_refused(levels, message):
    with pytest.raises(ValueError, match=message):
        Curve.tabulated(np.array(levels), np.array([0.1, 0.01]))
