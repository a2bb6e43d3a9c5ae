"""The design of profiles against pyslope's searches, and of wells against OpenTURNS's FORM."""

import numpy as np
from dikescan.core.design.measures import Plan
from dikescan.core.design.profiles import optimise_profiles
from dikescan.core.settings import Settings
from support import reference
from support.cases import table
from support.measure import pyslope_search, seconds
from support.vanloon import HIS_RANGES, PLACE


def test_van_loons_designs():
    ours = seconds(lambda: optimise_profiles(table(PLACE), HIS_RANGES), 1)
    theirs = seconds(lambda: pyslope_search(10000), 2)
    print(f"\n1,470 designs in {ours:.1f} s: as long as {ours / theirs:.1f} pyslope searches")
    assert ours < 30 * theirs


def test_a_well_design():
    columns, settings = reference.random_sections(200, seed=21), Settings(target_beta=5.0)
    theirs = seconds(lambda: [reference.openturns_form(reference.row(columns, i), False) for i in range(200)], 2) / 200
    plan = Plan.of(table(columns, hinterland_c=100.0), settings)
    short = np.flatnonzero(plan.trials.now() < 5)
    assert np.isfinite(plan.designer(short).wells().beta).mean() > 0.5
    together = seconds(lambda: plan.designer(short).wells()) / len(short)
    alone = np.mean([seconds(lambda one=one: plan.designer(one).wells(), 1) for one in short[:20, None]])
    print(f"\nFORM {theirs * 1e3:.0f} ms; wells {together * 1e3:.0f} ms each of {len(short)}, {alone * 1e3:.0f} alone")
    assert together < theirs
