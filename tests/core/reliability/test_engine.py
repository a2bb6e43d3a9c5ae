import numpy as np
import pytest
from dikescan.core.checks.piping.evaluate import PIPING, problem
from dikescan.core.checks.piping.site import Site
from dikescan.core.columns.reader import Reader
from dikescan.core.errors import CancelledError
from dikescan.core.normal import reliability
from dikescan.core.progress import Progress
from dikescan.core.reliability.curves import Curve, Curves
from dikescan.core.reliability.distributions import Variable
from dikescan.core.reliability.engine import estimate
from dikescan.core.reliability.problem import Problem
from dikescan.core.reliability.sampling import monte_carlo
from dikescan.core.settings import Settings
from scipy import integrate, stats
from support import reference
from support.cases import table

AT_ZERO = Curves.fixed(np.zeros(1))
STANDARD = Variable.of(0.0, 1.0, "normal")


def piping(columns):
    site = Site.read(Reader(table(columns), "piping"), Settings())
    return problem(site, PIPING, site.exits(np.arange(len(site.method))))


@pytest.mark.parametrize(
    ("variable", "expected"),
    [
        (Variable.of(3.0, 0.5, "normal"), stats.norm(3, 0.5)),
        (Variable.of(3.0, 0.5, "gumbel"), stats.gumbel_r(3 - 0.5 * 0.450053, 0.5 * 0.779697)),
        (Variable.of(np.exp(0.125), np.sqrt(np.expm1(0.25) * np.exp(0.25))), stats.lognorm(0.5)),
        (Variable.of(10 + np.exp(0.125), np.sqrt(np.expm1(0.25) * np.exp(0.25)), shift=10), stats.lognorm(0.5, 10)),
    ],
)
def test_distributions_have_scipys_quantiles(variable, expected):
    for u in (-4.0, 0.3, 5.0):
        assert variable.at(u) == pytest.approx(expected.isf(stats.norm.sf(u)), rel=1e-5)


def test_a_linear_limit_state_with_correlation():
    variables = {"a": Variable.of(10.0, 1.0, "normal"), "b": Variable.of(4.0, 2.0, "normal")}
    found = estimate(Problem(lambda v: [v["a"] + v["b"] - 3], variables, AT_ZERO, {("a", "b"): np.array([0.5])}))
    exact = 11 / np.sqrt(1 + 4 + 2 * 0.5 * 2)
    assert found.parts[0, 0] == pytest.approx(exact, abs=1e-4)
    assert found.beta == pytest.approx(exact, abs=0.03)
    assert found.influence["a"] == pytest.approx(4 / 7, abs=1e-3)
    assert found.design_point["a"] + found.design_point["b"] == pytest.approx(3, abs=1e-3)


def test_a_parallel_system_is_safer_than_its_strongest_part():
    found = estimate(Problem(lambda v: [3 - v["a"], 2.5 - v["b"]], {"a": STANDARD, "b": STANDARD}, AT_ZERO))
    assert found.parts[0] == pytest.approx([3, 2.5], abs=1e-4)
    assert found.beta == pytest.approx(reliability(stats.norm.sf(3) * stats.norm.sf(2.5)), abs=0.03)


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        (lambda v: [4 - np.abs(v["a"] + 0.05) + 0 * v["b"]], stats.norm.sf(3.95) + stats.norm.sf(4.05)),
        (
            lambda v: [np.minimum(np.minimum(4 - v["a"], 2 * (4.1 - v["b"])), 3 * (4.05 + v["a"]))],
            stats.norm.sf([4, 4.1, 4.05]).sum(),
        ),
        # The first search walks to the farther point, because the origin is on that branch.
        (lambda v: [np.minimum(5 - v["a"], 3 * (3.5 - v["b"]))], stats.norm.sf([5, 3.5]).sum()),
    ],
    ids=["two", "three", "the nearest hidden"],
)
def test_more_than_one_design_point(model, exact):
    found = estimate(Problem(model, {"a": STANDARD, "b": STANDARD}, AT_ZERO))
    assert found.beta == pytest.approx(reliability(exact), abs=0.03)


def test_a_tabulated_variable_and_load_against_quadrature():
    levels, frequencies = np.array([1.0, 2.0, 2.6, 3.0]), np.array([3.0, 1e-1, 1e-3, 1e-6])
    curves = Curves.of([Curve.tabulated(levels, frequencies)])

    def exceeded(level):
        return -np.expm1(-np.exp(np.interp(level, levels, np.log(frequencies))))

    exact = integrate.quad(lambda z: exceeded(z) * stats.norm.pdf(z, 2.6, 0.07), 2, 3, points=[2.6])[0]
    strength = Variable.of(2.6, 0.07, "normal")
    as_load = estimate(Problem(lambda v: [v["r"]], {"r": strength}, curves))
    as_variable = estimate(Problem(lambda v: [v["r"] - v["h"]], {"r": strength, "h": curves}, AT_ZERO))
    assert as_load.beta == pytest.approx(reliability(exact), abs=0.005)
    assert as_variable.beta == pytest.approx(reliability(exact), abs=0.03)


def test_form_finds_a_design_point_on_a_kink():
    levels, frequencies = np.array([1.0, 2.6, 2.9]), np.array([1e-1, 1e-3, 1e-8])
    means = np.linspace(2.5, 4.0, 40)
    load = Curves.of([Curve.tabulated(levels, frequencies)] * 40)
    found = estimate(Problem(lambda v: [v["r"]], {"r": Variable.of(means, 0.3, "normal")}, load))
    grid = np.linspace(1.0, 2.9, 20001)
    scores = stats.norm.isf(-np.expm1(-np.exp(np.interp(grid, levels, np.log(frequencies)))))
    assert found.parts[:, 0] == pytest.approx(np.hypot(scores, (means[:, None] - grid) / 0.3).min(axis=1), abs=0.005)


def test_without_random_strength_the_curve_gives_the_answer():
    found = estimate(Problem(lambda v: [v["r"]], {"r": Variable.of(4.0)}, Curves.of([Curve.gumbel(2.0, 0.25)])))
    assert found.beta == pytest.approx(stats.norm.isf(stats.gumbel_r(2, 0.25).sf(4)))


def test_plain_monte_carlo_agrees():
    columns = reference.random_sections(40, seed=4)
    found, (pf, error) = estimate(piping(columns)), monte_carlo(piping(columns), 100_000, seed=1)
    resolved = (error < 0.02 * pf) & (pf < 0.5)
    assert resolved.sum() > 8
    assert found.beta[resolved] == pytest.approx(reliability(pf[resolved]), abs=0.03)


def test_a_row_depends_on_itself_and_the_seed_alone():
    columns = reference.random_sections(300, seed=5)
    columns["d70_cov"] = np.tile([0.0, 0.12, 0.3], 100)
    columns["response"][::7] = np.nan
    together = estimate(piping(columns), seed=7, threads=1).beta
    assert estimate(piping(columns), seed=7, threads=2, chunk=37).beta == pytest.approx(together, abs=1e-9)
    for row in (0, 151, 299):
        alone = piping({name: values[row : row + 1] for name, values in columns.items()})
        assert estimate(alone, seed=7).beta == pytest.approx(together[row], abs=1e-9)
    assert 1e-4 < np.median(np.abs(estimate(piping(columns), seed=8).beta - together)) < 0.02


def test_cancelling_stops_between_chunks():
    seen = []
    with pytest.raises(CancelledError):
        estimate(
            piping(reference.random_sections(200, 6)),
            progress=Progress(seen.append, cancelled=lambda: bool(seen)),
            chunk=20,
        )
    assert seen == [0.1]
