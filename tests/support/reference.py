"""Piping written a second time, straight from the formulas, with scipy and OpenTURNS to solve it.

Nothing in here imports the product.
"""

import math

import numpy as np
from scipy import optimize, special, stats

NAMES = ("d", "D", "gamma", "d70", "L", "k", "r", "hp", "ic", "mu", "mp")


def random_sections(count, seed):
    """Columns of a plain table, with reliabilities from about 0 to 7 and every part governing somewhere."""
    draw = np.random.default_rng(seed).uniform
    columns = {
        "cover_thickness": draw(0.3, 6, count),
        "aquifer_thickness": draw(5, 60, count),
        "cover_weight": draw(13, 19, count),
        "d70": draw(1.6e-4, 4e-4, count),
        "seepage_length": np.exp(draw(np.log(20), np.log(160), count)),
        "aquifer_k": np.exp(draw(np.log(5e-5), np.log(1e-3), count)),
        "response": draw(0.4, 0.95, count),
        "polder_level": draw(-1, 0.2, count),
        "ground_level": np.zeros(count),
        "level_loc": draw(0.8, 4.5, count),
        "level_scale": draw(0.1, 0.45, count),
    }
    return columns | {"norm": np.full(count, 1e4)}


def row(columns, number):
    return {name: values[number] for name, values in columns.items()}


def moments(section):
    """Mean and standard deviation of each variable; all but the polder level are lognormal."""
    s = section
    return {
        "d": (s["cover_thickness"], 0.5),
        "D": (s["aquifer_thickness"], 0.5),
        "gamma": (s["cover_weight"], 0.05 * s["cover_weight"]),
        "d70": (s["d70"], 0.12 * s["d70"]),
        "L": (s["seepage_length"], 0.1 * s["seepage_length"]),
        "k": (s["aquifer_k"], 0.5 * s["aquifer_k"]),
        "r": (s["response"], 0.1),
        "hp": (s["polder_level"], 0.1),
        "ic": (0.5, 0.1),
        "mu": (1.0, 0.1),
        "mp": (1.0, 0.12),
    }


def sellmeijer(L, D, k, d70):
    resistance = 0.25 * 16.19 / 9.81 * math.tan(math.radians(37))
    scale = 2.08e-4 / (1.33e-6 * k / 9.81 * L) ** (1 / 3) * (d70 / 2.08e-4) ** 0.4
    return L * resistance * scale * 0.91 * (D / L) ** (0.28 / ((D / L) ** 2.8 - 1) + 0.04)


def critical_levels(section, u):
    """For scores (variable, ...)."""
    x = {}
    for (name, (mean, sd)), score in zip(moments(section).items(), u):
        sigma = 0 if name == "hp" else math.sqrt(math.log(1 + (sd / mean) ** 2))
        x[name] = mean + sd * score if name == "hp" else mean * np.exp(sigma * score - sigma**2 / 2)
    r, exit_level = np.minimum(x["r"], 1), np.maximum(section["ground_level"], x["hp"])
    uplift = x["hp"] + (x["mu"] * x["d"] * (x["gamma"] - 9.81) / 9.81 + exit_level - x["hp"]) / r
    heave = x["hp"] + (x["ic"] * x["d"] + exit_level - x["hp"]) / r
    erosion = exit_level + 0.3 * x["d"] + x["mp"] * sellmeijer(x["L"], x["D"], x["k"], x["d70"])
    return np.array([uplift, heave, erosion])


def _log_exceedance(section, level):
    reduced = (level - section["level_loc"]) / section["level_scale"]
    return np.where(reduced > 30, -reduced, np.log(-np.expm1(-np.exp(-np.clip(reduced, -30, 30)))))


def joint_beta(section, samples, seed):
    """Beta and its standard error: random draws around the most likely failure, a third of them spread wide."""
    size = len(NAMES)

    def cost(u):
        smooth_max = special.logsumexp(20 * critical_levels(section, u), axis=0) / 20
        return 0.5 * np.sum(u**2, axis=0) - _log_exceedance(section, smooth_max)

    def with_gradient(u):
        values = cost(u[:, None] + 1e-6 * np.eye(size, size + 1, 1))
        return values[0], (values[1:] - values[0]) / 1e-6

    centre = optimize.minimize(with_gradient, np.zeros(size), jac=True, method="L-BFGS-B", tol=1e-5).x[:, None]
    z = np.random.default_rng(seed).standard_normal((size, samples))
    z[:, : samples // 3] *= 1.5
    u, squares = centre + z, np.sum(z**2, axis=0)
    density = np.logaddexp(np.log(2 / 3) - squares / 2, np.log(1 / 3) - squares / 4.5 - size * np.log(1.5))
    level = critical_levels(section, u).max(axis=0)
    terms = np.exp(_log_exceedance(section, level) - np.sum(u**2, axis=0) / 2 - density)
    beta = -special.ndtri(min(terms.mean(), 1.0))
    return beta, terms.std() / math.sqrt(samples) / stats.norm.pdf(beta)


_EXIT = "max(ground, hp)"
_LOAD = f"(hp + min(r, 1) * (h - hp) - {_EXIT})"
_HEAD = (
    "L * 0.25 * 16.19 / 9.81 * tan(37 * pi_ / 180) * 2.08e-4 / (1.33e-6 * k / 9.81 * L)^(1/3) * (d70 / 2.08e-4)^0.4"
    " * 0.91 * (T / L)^(0.28 / ((T / L)^2.8 - 1) + 0.04)"
)
_SYMBOLIC = (f"mu * d * (w - 9.81) / 9.81 - {_LOAD}", f"ic * d - {_LOAD}", f"mp * {_HEAD} - (h - {_EXIT} - 0.3 * d)")


def _python_limit_state(part, ground):
    def margin(x):
        d, D, gamma, d70, L, k, r, hp, ic, mu, mp, h = x
        exit_level = max(ground, hp)
        if part == 2:
            return [mp * sellmeijer(L, D, k, d70) - (h - exit_level - 0.3 * d)]
        return [(ic * d if part else mu * d * (gamma - 9.81) / 9.81) - (hp + min(r, 1) * (h - hp) - exit_level)]

    return margin


def openturns_form(section, symbolic=False, solver="AbdoRackwitz"):
    """The signed FORM beta of uplift, heave and erosion; NaN where OpenTURNS does not converge."""
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    marginals = [
        ot.Normal(*pair) if name == "hp" else ot.LogNormalMuSigma(*pair).getDistribution()
        for name, pair in moments(section).items()
    ]
    joint = ot.JointDistribution([*marginals, ot.Gumbel(section["level_scale"], section["level_loc"])])
    betas = []
    for part in range(3):
        if symbolic:
            names = [{"D": "T", "gamma": "w"}.get(name, name) for name in NAMES] + ["h"]  # both are taken
            model = ot.SymbolicFunction(names, [_SYMBOLIC[part].replace("ground", f"({section['ground_level']})")])
        else:
            model = ot.PythonFunction(12, 1, _python_limit_state(part, section["ground_level"]))
            model.setGradient(
                ot.CenteredFiniteDifferenceGradient(
                    [1e-5 * s for s in joint.getStandardDeviation()], model.getEvaluation()
                )
            )
        event = ot.ThresholdEvent(ot.CompositeRandomVector(model, ot.RandomVector(joint)), ot.Less(), 0.0)
        optimiser = getattr(ot, solver)()
        optimiser.setStartingPoint(joint.getMean())
        optimiser.setMaximumCallsNumber(100_000)
        analysis = ot.FORM(optimiser, event)
        try:
            analysis.run()
            betas.append(analysis.getResult().getGeneralisedReliabilityIndex())
        except Exception:  # OpenTURNS raises plain exceptions
            betas.append(math.nan)
    return betas
