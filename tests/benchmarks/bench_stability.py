"""The search and the probability against slower methods."""

import numpy as np
import pytest
from dikescan.core.mechanisms.slope.ground import Strata
from dikescan.core.mechanisms.slope.search import BISHOP, critical_slide
from support.dikes import (
    BruteForce,
    checked,
    crater_excess,
    cratered,
    heavily_loaded_dike,
    improvements,
    layered_dike,
    random_dike,
    search_excess,
    strongly_covered_dike,
    thinly_covered_dike,
)
from support.measure import pyslope_search, seconds
from support.slopes import ACADS, published


def test_bishop_against_pyslope():
    slope, zone = published(ACADS)
    factor = critical_slide(Strata.of(slope), zone, BISHOP).factor
    found, ours = {}, np.inf
    for circles in (1000, 2500, 10000):  # in turns, since the pace of a shared machine drifts
        found[circles] = pyslope_search(circles), seconds(lambda circles=circles: pyslope_search(circles), 2)
        ours = min(ours, seconds(lambda: critical_slide(Strata.of(slope), zone, BISHOP), 20))
    print(f"\nDikeScan: {factor:.4f} in {ours * 1e3:.1f} ms")
    for circles, (reached, taken) in found.items():
        print(f"pyslope, {circles} circles: {reached:.4f} in {taken:.2f} s, {taken / ours:.0f} times")
    best = min(reached for reached, _ in found.values())
    quickest = min(taken for reached, taken in found.values() if reached <= 1.005 * best)
    assert factor <= 1.005 * best and quickest / ours >= 30


def test_the_search_on_148_random_dikes():
    dikes = [*map(random_dike, range(60)), *map(thinly_covered_dike, range(40)), *map(layered_dike, range(40, 50))]
    dikes += [*map(heavily_loaded_dike, range(24)), *map(strongly_covered_dike, range(14))]
    excess = np.array([search_excess(dike) for dike in dikes])
    print("\nover differential evolution, at 50, 95 and 100 %:", np.percentile(excess, [50, 95, 100]).round(4))
    assert excess.max() < 0.03


def test_the_search_at_120_random_craters():
    draw, excess = np.random.default_rng(0).uniform, []
    for seed in range(500, 540):
        for dike in (random_dike(seed), thinly_covered_dike(seed), heavily_loaded_dike(seed)):
            toe = dike["crest_width"] / 2 + dike["inner_slope"] * dike["crest_level"]
            excess.append(crater_excess(dike, float(round(draw(0, toe + 20))), draw(1, 7), draw(1, 2.8)))
    print(
        "\nbeta over differential evolution, at 0, 50, 95 and 100 %:", np.percentile(excess, [0, 50, 95, 100]).round(2)
    )
    assert max(excess) < 0.3  # 3 % of the factor, as for intact slopes


@pytest.mark.parametrize(("kind", "count"), [(random_dike, 30), (thinly_covered_dike, 5), (layered_dike, 5)])
def test_beta_against_brute_force(kind, count):
    excess = []
    for dike in map(kind, range(count)):
        excess.append(checked(dike)["beta_stability"] - BruteForce(dike).beta(256))
        print(f"{excess[-1]:+.2f}", end=" ", flush=True)
    assert min(excess) > -0.2 and max(excess) <= 0.1


def test_better_in_never_worse_out_on_30_random_dikes():
    falls, rises = [], []
    for dike in map(random_dike, range(30)):
        beta = checked(dike)["beta_stability"]
        falls.append([beta - checked(better)["beta_stability"] for better in improvements(dike).values()])
        found = cratered(dike, [0, 10, 20])
        rises += list(found[found != 38] - beta)
    print("\nlargest fall per improvement:", np.max(falls, axis=0).round(3), "largest rise by a crater:", np.max(rises))
    assert np.max(falls) < 0.03 and np.max(rises) < 1e-9
