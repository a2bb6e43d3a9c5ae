"""The algorithm `dikescan:crosssections`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import compat
from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class CrossSections(Algorithm):
    """Cuts cross-sections normal to a smoothed dike line, and finds the toes, crest lines, berm and ditch on each.

    The terrain comes from surveyed profiles and the terrain model, of which every cell is searched. Without either it
    is a standard profile from the trajectory's crest_level and ground_level. Water levels and the entry line only serve
    to tell the land side.
    """

    TITLE = "1. Cut cross-sections"
    PARAMETERS = (
        *(p.TRAJECTORY, p.DEM, p.PROFILES, p.WATER_LEVELS, p.ENTRY_LINE, *p.MARKS, *p.CUTTING, *p.NORM),
        p.WATER_BODIES,
        p.Output("OUTPUT", "Cross-sections", "Lines from the water to the land.", "terrain", compat.LINES, False),
        p.Output(
            "POINTS",
            "Characteristic points",
            "With their name in the column label.",
            "points",
            compat.POINTS,
            stamp=p.Stamp.NONE,
        ),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.terrain.crosssections import cut
        from ...core.terrain.frames import landmark_points
        from ..layers.writing import Result

        lines = run.source("TRAJECTORY").table
        water = (run.table("WATER_LEVELS"), run.table("ENTRY_LINE"))
        table = cut(
            lines,
            run.settings,
            run.raster("DEM"),
            run.table("PROFILES"),
            water,
            run.progress,
            run.marks(),
            run.table("WATER_BODIES"),
        )
        results = {"OUTPUT": Result(table, shape="LineString")}
        if run.given("POINTS"):
            results["POINTS"] = Result(landmark_points(table), shape="Point")
        return results
