"""The first year of Pol's case 2a, against plain Monte Carlo at its own measured throughput."""

import numpy as np
from dikescan.core.checks.growth import yearly
from dikescan.core.settings import Settings
from support.measure import seconds
from support.pol import life


def test_against_plain_monte_carlo():
    case, samples = life(Settings(years=1)), 400_000
    found = [yearly.first_year(case, 100 * seed)[0].failing[0] for seed in range(20)]
    pf, spread = np.mean(found), np.std(found, ddof=1) / np.mean(found)
    ours = seconds(lambda: yearly.first_year(case, 12345 + np.random.default_rng().integers(10**6)), 5)
    theirs = seconds(lambda: yearly.monte_carlo(case, samples, 0), 2) / samples / (pf * 0.1**2)
    print(f"\n{pf:.2e} with a spread of {spread:.1%} in {ours:.2f} s; plain {theirs:.0f} s, {theirs / ours:.0f} times")
    assert spread <= 0.1 and theirs / ours >= 100
