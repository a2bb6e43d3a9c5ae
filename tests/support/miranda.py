"""Miranda's two rings (table 1 of his short paper), and their reliability with a measure by a run of its own."""

import numpy as np
from dikescan.core.mechanisms.wells import Screen
from scipy.special import ndtri

from .cases import table

#: (mean, standard deviation) of cover weight, cover, aquifer, k; the Gumbel level; polder level and entry distance.
RING_36 = ((16, 1.6), (3, 0.15), (26.3, 5.05), (1.74e-4, 3.29e-4), (3.79, 0.304), (4.3, 0.25), (28.5, 3.42))
RING_52 = ((17.1, 1.7), (4.11, 1.23), (9.3, 3), (5.79e-4, 7.56e-4), (8.45, 0.3), (8.7, 0.1), (22.86, 2.29))


def ring(weight, cover, thickness, k, level, polder, entry, spacing, penetration):
    random = {"cover_weight": weight, "cover_thickness": cover, "aquifer_thickness": thickness, "aquifer_k": k}
    random |= {"cover_k": (1.16e-6, 1.16e-6), "polder_level": polder, "entry_distance": entry, "model_uplift": (1, 0)}
    random |= {"heave_gradient": (0.7, 0.1), "well_entrance_loss": (0.05, 0.05) if spacing else (5, 0)}
    columns = {key: value for name, (m, sd) in random.items() for key, value in ((name, m), (f"{name}_sd", sd))}
    columns |= {f"{name}_dist": "normal" for name in ("cover_weight", "aquifer_thickness", "entry_distance")}
    columns |= {"level_loc": level[0], "level_scale": level[1], "water_weight": 10, "norm": 1250, "well_radius": 0.15}
    # "No wells" are wells whose outlet is too high to flow.
    return table(
        columns, well_spacing=spacing or 20, well_penetration=penetration, well_outlet_level=None if spacing else 99
    )


def to_design(place):
    """As he has it: uplift and heave alone decide, with the exit at the toe."""
    return ring(*place, 20, 1).without("well_spacing", "well_penetration")


def _beta(place, critical_difference):
    """Many draws, wider than the distributions and weighed back; the water level is integrated exactly."""
    weight, cover, thickness, k, level, polder, entry = place
    u = np.random.default_rng(5).standard_normal((10, 400_000))
    u[:3] *= 1.6
    weights = 1.6**3 * np.exp(-0.5 * (1 - 1.6**-2) * np.sum(u[:3] ** 2, axis=0))

    def lognormal(score, mean, sd):
        sigma = np.sqrt(np.log1p((sd / mean) ** 2))
        return mean * np.exp(sigma * score - sigma**2 / 2)

    v = {"weight": weight[0] + weight[1] * u[0], "d": lognormal(u[1], *cover), "k": lognormal(u[2], *k)}
    v |= {"D": np.maximum(thickness[0] + thickness[1] * u[3], 0.01), "S": entry[0] + entry[1] * u[4]}
    v |= {"heave": lognormal(u[5], 0.7, 0.1) * v["d"], "uplift": v["d"] * (v["weight"] / 10 - 1)}
    v |= {"X3": np.sqrt(v["k"] * v["D"] * v["d"] / lognormal(u[6], 1.16e-6, 1.16e-6))}
    v |= {"loss": lognormal(u[7], 0.05, 0.05), "berm": 18 + 1.8 * u[8]}
    critical = polder[0] + polder[1] * u[9] + critical_difference(v)
    return -ndtri(np.mean(weights * -np.expm1(-np.exp(-(critical - level[0]) / level[1]))))


def with_wells(place, spacing, penetration):
    def difference(v):
        screen = Screen.of(v["S"], v["X3"], v["k"], v["D"], spacing, penetration, 0.15, v["loss"])
        return screen.critical_difference(np.maximum(v["uplift"], v["heave"]), 1.0, 0.0)

    return _beta(place, difference)


def with_berm(place, thickness, length):
    def toe(v):
        return np.maximum(v["uplift"] + thickness * (v["berm"] / 10 - 1), v["heave"]) * (1 + v["S"] / v["X3"])

    def end(v):
        return np.maximum(v["uplift"], v["heave"]) * (1 + v["S"] / v["X3"]) * np.exp(np.minimum(length / v["X3"], 9))

    with np.errstate(over="ignore"):
        return min(_beta(place, toe), _beta(place, end))
