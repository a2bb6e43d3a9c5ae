"""The joint probability of piping, against OpenTURNS's three FORM runs on the same sections."""

import tracemalloc

import numpy as np
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.evaluate import PIPING, problem
from dikescan.core.checks.piping.site import Site
from dikescan.core.columns.reader import Reader
from dikescan.core.reliability.engine import estimate
from dikescan.core.settings import Settings
from support import reference
from support.cases import table
from support.measure import seconds

DISTINCT = 200


def sections(copies):
    """The sections that OpenTURNS gets, repeated; the engine does not notice repeats."""
    return {name: np.tile(values, copies) for name, values in reference.random_sections(DISTINCT, seed=21).items()}


def as_problem(columns):
    site = Site.read(Reader(table(columns), "piping"), Settings())
    return problem(site, PIPING, site.exits(np.arange(len(site.method))))


def test_against_openturns():
    columns, count = sections(50), 50 * DISTINCT
    asked = as_problem(columns)
    assert np.isfinite(estimate(asked).beta).all()
    ours = {
        "one thread": seconds(lambda: estimate(asked, threads=1)) / count,
        "all cores": seconds(lambda: estimate(asked)) / count,
        "whole table, all columns": seconds(lambda: check_piping(table(columns), Settings())) / count,
    }
    theirs = {}
    for name, symbolic in (("Python", False), ("symbolic", True)):
        betas = []

        def solve(symbolic=symbolic, betas=betas):
            betas.extend(reference.openturns_form(reference.row(columns, i), symbolic) for i in range(DISTINCT))

        theirs[name] = seconds(solve, 2) / DISTINCT
        assert np.isfinite(betas).mean() > 0.9
    print(f"\nOpenTURNS: {theirs['Python'] * 1e3:.1f} ms a section, symbolic {theirs['symbolic'] * 1e3:.1f} ms")
    for name, time in ours.items():
        print(f"{name}: {time * 1e3:.3f} ms, {theirs['Python'] / time:.0f} and {theirs['symbolic'] / time:.0f} times")
    assert theirs["Python"] / ours["all cores"] >= 150


def working_megabytes(asked):
    """The peak, less what the results themselves take."""
    tracemalloc.start()
    result = estimate(asked)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(result.beta) == len(asked)
    return (peak - kept) / 1e6


def test_ten_times_the_sections():
    few, many = as_problem(sections(80)), as_problem(sections(800))
    ratio = seconds(lambda: estimate(many), 2) / seconds(lambda: estimate(few))
    memory = [working_megabytes(asked) for asked in (few, many)]
    print(f"\n16,000 to 160,000 sections: {ratio:.1f} times as long, memory {memory[0]:.0f} and {memory[1]:.0f} MB")
    assert ratio <= 11 and memory[1] < 1.5 * memory[0]
