"""The algorithm `dikescan:assess`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputString

from .. import compat
from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Assess(Algorithm):
    """From a dike line to a colour-coded reliability map: cuts cross-sections, attaches the data, checks piping, relief
    wells, overtopping, stability and pipelines, and assembles the sections and the trajectory.

    Only the trajectory is required. Stability needs soil strengths, and the probability of overtopping a water-level
    curve. What cannot be computed is grey, and its note says why. The verdict covers the
    mechanisms and the share of the length that it names, and no more.
    """

    TITLE = "Assess a dike"
    GROUP = ""
    PARAMETERS = (
        *(p.TRAJECTORY, p.DEM, p.PROFILES, p.SECTIONS, *p.DATA, p.PIPELINES, p.WELLS, *p.MARKS, p.HYDROGRAPH),
        *(p.WATER_BODIES, p.BERMS, p.OTHER_RESULTS),
        *(*p.METHOD, *p.NORM, *p.CUTTING, *p.JOINING, *p.ASSEMBLING, *p.DAMAGING, p.DISUSED, *p.SLIDING),
        *(*p.GROWING, *p.BUDGETS),
        p.COLUMNS,
        *(p.OUT_PIPELINES, p.OUT_SECTIONS),
        p.Output(
            "OUT_EXITS", "Exit points", "Each cross-section's governing exit.", "exits", compat.POINTS, by_default=False
        ),
        p.OUT_CROSS_SECTIONS,
        p.Output(
            "OUT_CRATERS",
            "Damage zones",
            "The ground that each pipe's crater could take.",
            "craters",
            compat.POLYGONS,
            by_default=False,
            stamp=p.Stamp.PIPES,
        ),
        p.Output(
            "OUT_SCENARIOS",
            "Scenarios",
            "A row per cross-section and scenario.",
            "scenarios",
            compat.LINES,
            by_default=False,
        ),
        *(p.OUT_SLIP_SURFACES, p.OUT_SUMMARY, p.OUT_FRAGILITY),
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputString("VERDICT", "Verdict"))

    def compute(self, run: Run) -> dict[str, Result | str]:
        from ...core.assessment import Case, assess
        from ...core.checks.fragility import fragility
        from ...core.checks.piping.check import exit_points
        from ...core.checks.stability.check import slip_surfaces
        from ...core.pipelines.pipes import as_zones
        from ..extras import announce, shares
        from ..layers.writing import Result

        lines, pipes = run.source("TRAJECTORY").table, run.optional_source("PIPELINES")
        layers = (run.raster("DEM"), run.table("PROFILES"), run.table("SECTIONS"), run.data())
        main, rest = shares(run)
        done = assess(
            Case(
                lines,
                *layers,
                pipes.table if pipes else None,
                run.table("WELLS"),
                run.flood(),
                run.marks(),
                run.table("WATER_BODIES"),
                run.table("BERMS"),
                run.table("OTHER_RESULTS"),
            ),
            run.settings,
            main,
        )
        results: dict[str, Result | str] = {
            "OUT_SECTIONS": Result(done.assembled.sections, shape="MultiLineString"),
            "OUT_CROSS_SECTIONS": Result(done.assembled.cross_sections, shape="LineString"),
            "OUT_SCENARIOS": Result(done.scenarios, shape="LineString"),
            "OUT_SUMMARY": Result(done.assembled.summary),
        }
        if run.given("OUT_EXITS"):
            results["OUT_EXITS"] = Result(exit_points(done.assembled.cross_sections), shape="Point")
        if run.given("OUT_SLIP_SURFACES"):
            results["OUT_SLIP_SURFACES"] = Result(slip_surfaces(done.scenarios), shape="LineStringZ")
        if run.given("OUT_FRAGILITY"):
            results["OUT_FRAGILITY"] = Result(fragility(done.scenarios, run.settings, rest))
        if done.pipelines is not None:
            results["OUT_PIPELINES"] = Result(done.pipelines, pipes)
            if run.given("OUT_CRATERS"):
                results["OUT_CRATERS"] = Result(as_zones(done.pipelines, rest.silent()), pipes, "MultiPolygon")
        return results | {"VERDICT": announce(run, done.assembled.summary)}
