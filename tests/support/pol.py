"""Pol's base case: his table 6.1."""

import numpy as np
from dikescan.core.checks.growth.lives import Lives
from dikescan.core.checks.piping.site import Site
from dikescan.core.columns.reader import Reader
from dikescan.core.settings import Settings

from .cases import table

_RANDOM = {
    "seepage_length": (50, 5),
    "aquifer_thickness": (20, 0.5),
    "cover_thickness": (3, 0.5),
    "cover_weight": (18, 1),
    "heave_gradient": (0.7, 0.1),
    "d70": (1.5e-4, 1.5e-5),
    "aquifer_k": (1e-4, 5e-5),
    "response": (0.6, 0),
    "polder_level": (0, 0),
    "erosion_coefficient": (0.044, 0.048),
    "intervention_time": (10, 0.6),
}
BASE = {key: float(value) for name, (mean, sd) in _RANDOM.items() for key, value in ((name, mean), (f"{name}_sd", sd))}
BASE |= {"norm": 10000, "trajectory_length": 10000, "level_loc": 3.0, "level_scale": 0.25, "flood_type": "coast"}
BASE |= {"detection_probability": 0.9}
UNTIL_2050 = Settings(years=26)


def life(settings=UNTIL_2050, flood=None, **changes):
    site = Site.read(Reader(table(BASE, **changes), "growth"), settings)
    return Lives.read(site, flood).life(site.exits(np.zeros(1, dtype=int)))
