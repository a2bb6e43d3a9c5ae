"""The algorithm `dikescan:optimiseprofile`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import designparameters
from .. import parameters as p
from ..base import REMEDIES, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class OptimiseProfile(Algorithm):
    """Tries crest levels, outer slopes, stone sizes and berms, and finds the cheapest profile whose total probability
    of overtopping, armour damage and sliding meets the target.

    The target is the norm itself unless a reliability index is given: it leaves no room for the length effect or for
    piping. The profile that a row describes is the reference for the saving.
    """

    TITLE = "Find the cheapest profile"
    GROUP = REMEDIES
    PARAMETERS = (
        p.table_input("A row per place, with ground_level, the water-level curve, the waves and the soils."),
        *(
            *designparameters.RANGES,
            designparameters.TARGET[1],
            *designparameters.PROFILE_PRICES,
            *p.METHOD[1:],
            p.NORM[0],
            *p.SLIDING,
        ),
        *(setting for setting in p.BUDGETS if setting.name in ("OMEGA_OVERTOPPING", "OMEGA_ARMOUR", "OMEGA_STABILITY")),
        p.table_output("Cheapest profiles", "profiles"),
        p.Output("OUT_DESIGNS", "Ranked designs", "Every design, with its cost and its probabilities.", "designs"),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.design.profiles import optimise_profiles
        from ..layers.writing import Result

        source = run.source("INPUT")
        found = optimise_profiles(source.table, run.settings, run.progress)
        return {"OUTPUT": Result(found.places, source), "OUT_DESIGNS": Result(found.designs)}
