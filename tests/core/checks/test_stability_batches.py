"""Slopes are searched in batches and on several cores, and no result may depend on either."""

import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import parallel
from dikescan.core.checks.stability import batches, check_stability
from dikescan.core.checks.stability.schematisation import Damage, calibrated_beta
from dikescan.core.errors import CancelledError
from dikescan.core.mechanisms.slope import families
from dikescan.core.mechanisms.slope.ground import Strata
from dikescan.core.mechanisms.slope.layers import Damaged
from dikescan.core.pipelines.craters import dug
from dikescan.core.pipelines.verdicts import check_pipelines
from dikescan.core.progress import Progress
from support.cases import beside, table
from support.dikes import (
    PROBABILISTIC,
    cratered,
    in_one_table,
    layered_dike,
    random_dike,
    rows_of,
    slopes_of,
    thinly_covered_dike,
    without_spreads,
)

#: With other numbers of layers, of variables and of columns, drained and undrained, and by both methods.
DIKES = [*map(random_dike, (0, 1, 2, 5)), layered_dike(3), *map(without_spreads, map(random_dike, (3, 5, 6)))]
RESULTS = ("beta_stability", "fos_bishop", "fos_uplift_van", "slip_xz", "stability_fragility")
forks = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def results(checked):
    return list(zip(*(checked[name].tolist() for name in RESULTS)))


def test_a_row_has_the_same_result_alone_as_in_any_company(monkeypatch):
    alone = [results(check_stability(rows_of(dike), PROBABILISTIC))[0] for dike in DIKES]
    assert results(check_stability(in_one_table(DIKES), PROBABILISTIC)) == alone
    monkeypatch.setattr(families, "_BLOCK", 5000)
    assert results(check_stability(in_one_table(DIKES[::-1]), PROBABILISTIC)) == alone[::-1]


@pytest.mark.parametrize("dike", [DIKES[1], DIKES[5]], ids=["with spreads", "without"])
def test_a_crater_has_the_same_result_alone_as_among_others(dike):
    offsets = [2.0, 12.0, 21.0, 30.0]
    together = cratered(dike, offsets)
    assert together.tolist() == [cratered(dike, [offset])[0] for offset in offsets] and len(set(together)) > 2


@forks
def test_two_cores_give_what_one_does(monkeypatch):
    rows = in_one_table(DIKES)
    one = results(check_stability(rows, PROBABILISTIC))
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    monkeypatch.setattr(batches, "_PLAIN", 2)
    with parallel.processes_allowed():
        assert parallel.processes() == 2 and results(check_stability(rows, PROBABILISTIC)) == one
    assert parallel.processes() == 1


@pytest.mark.parametrize("dike", [DIKES[1], DIKES[5]], ids=["with spreads", "without"])
def test_pipes_get_the_same_from_the_slides_of_the_stability_check_as_from_their_own(dike):
    found = {}
    rows = check_stability(rows_of(dike), PROBABILISTIC, found=found)
    pipe = table({"substance": "gas", "material": "steel", "diameter": 300, "pressure": 8.0}, [beside(20, 0, 25)])
    kept, anew = (check_pipelines(rows, pipe, PROBABILISTIC, slides=known).pipelines for known in (found, None))
    assert list(found) == [0] and kept["ratio_stability"][0] == anew["ratio_stability"][0] > 0


@pytest.mark.parametrize("seed", [0, 4, 7])
def test_seeking_only_slides_at_a_crater_finds_what_a_whole_search_does(seed):
    dike, offsets = without_spreads(thinly_covered_dike(seed)), [8.0, 16.0, 24.0, 32.0]
    slopes = slopes_of(dike)
    level = slopes.site.loads.design_level[0]
    holes = [Damage(lambda x, z, offset=offset: dug(x, z, offset, 3.0, 1.5)) for offset in offsets]
    intact, *whole = (calibrated_beta(slopes.slides(0, level, hole)[0]) for hole in (Damage(), *holes))
    assert min(whole) < intact - 0.2
    # 0.1 in beta is about 1 % of the factor.
    assert np.minimum(cratered(dike, offsets), intact) == pytest.approx(np.minimum(whole, intact), abs=0.1)


def test_the_stresses_that_are_looked_up_are_those_of_the_slope():
    """On a layered slope, and on the same with a crater, which shares most of its columns."""
    slopes, draw = slopes_of(layered_dike(1)), np.random.default_rng(0)
    crater = Damage(lambda x, z: dug(x, z, 20.0, 4.0, 2.5))
    intact, damaged = slopes.slope(0, 3.0), slopes.slope(0, 3.0, crater)
    strata = Strata.of_states([slopes_of(random_dike(2)).slope(0, 2.0), intact])
    hole = Damaged.of(slopes.slope(0, 1.0, crater), intact.surface, (16.0, 24.0))
    strata = strata.with_damaged([hole], [slopes.slope(0, 3.0, crater, hole.columns)], np.array([1]))
    assert strata.thrust[:, strata.start[2] :] == pytest.approx(Strata.of(damaged).thrust)
    for state, slope in ((1, intact), (2, damaged)):
        z = slope.surface - draw.uniform(0.01, 12, (5, len(slope.x)))
        x = np.broadcast_to(slope.x, z.shape).astype("f4")
        depth, _, found = strata.at(x, (z - strata.datum[state]).astype("f4"), np.full(len(slope.x), state))
        effective = [own.total_stress(z) - np.maximum(own.water.pressure(z), 0) for own in (slope, slope.daily)]
        assert depth == pytest.approx(slope.surface - z, abs=0.006)
        assert np.abs(np.array(found) - [slope.total_stress(z), *effective]).max() < 0.25  # 5 mm of each line


@pytest.mark.parametrize("top", [-1.13, -1.57, -2.21, -2.63])
def test_lifted_ground_gets_no_strength_from_rounding(top):
    uplift = {"aquifer_top": top, "response": 0.9, "polder_level": 0.0, "cover_su_ratio": 0.3}
    slope = slopes_of(random_dike(1) | uplift).slope(0, 5.0)
    z = np.full((1, len(slope.x)), -0.7)
    lifted = (np.abs(slope.total_stress(z) - slope.water.pressure(z)) < 1e-9)[0]
    strata = Strata.of(replace(slope, load=None))
    found = strata.at(slope.x[None].astype("f4"), (z - strata.datum[0]).astype("f4"), np.zeros(len(slope.x), int))
    assert lifted.sum() > 100 and found[2][1][0, lifted].max() <= 0


def test_a_slope_that_is_certain_to_fail_has_a_result():
    mud = {"core_friction": 3.0, "core_cohesion": 0.1, "core_friction_cov": 0.02, "core_cohesion_cov": 0.02}
    checked = check_stability(rows_of(random_dike(1) | mud), PROBABILISTIC)
    assert checked["fos_stability"][0] < 0.3 and checked["pf_stability"][0] == pytest.approx(1.0)
    assert cratered(random_dike(1) | mud, [10.0])[0] < -5


def test_a_search_can_be_cancelled_within_its_batch():
    asked, reached = [], []
    progress = Progress(reached.append, cancelled=lambda: asked.append(1) or len(asked) > 10)
    with pytest.raises(CancelledError):
        list(
            batches.in_batches(
                lambda rows, _, pause: [batches.AtDesignLevel.of(rows, pause).critical],
                slopes_of(DIKES[5]),
                np.array([0]),
                progress,
            )
        )
    assert not reached


@forks
@pytest.mark.parametrize("error", [CancelledError, ZeroDivisionError])
def test_cancelling_or_a_fault_ends_every_process(monkeypatch, error):
    """The other items would go on for an hour."""

    def work(item, pause):
        for _ in range(360_000 * item):
            pause()
            time.sleep(0.01)
        return 1 / (error is CancelledError)

    monkeypatch.setattr(parallel, "cores", lambda: 2)
    done = []
    with parallel.processes_allowed(), pytest.raises(error):
        done.extend(parallel.side_by_side(work, [0, 1, 1, 1], Progress(cancelled=lambda: bool(done)).pause))
    assert not parallel.multiprocessing.active_children()
