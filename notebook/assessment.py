"""`dikescan.assess`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..core import assessment
from ..core.checks.piping import check as piping
from ..core.checks.stability.check import slip_surfaces
from ..core.pipelines.pipes import as_zones
from .keywords import ASSEMBLING, CHECK, CUTTING, GROWING, JOINING, PIPES, SLIDING
from .maps import as_sections
from .results import Assessment, Layer, RasterPath
from .run import Run


def assess(
    trajectory: Layer,
    dem: RasterPath | None = None,
    *,
    profiles: Layer | None = None,
    sections: Layer | None = None,
    subsoil: Layer | None = None,
    layers: Layer | None = None,
    aquifer_top: RasterPath | None = None,
    water_levels: Layer | None = None,
    water_level_table: Layer | None = None,
    crest_curves: Layer | None = None,
    entry_line: Layer | None = None,
    outer_profiles: Layer | None = None,
    constants: Layer | None = None,
    pipelines: Layer | None = None,
    wells: Layer | None = None,
    landmarks: Layer | None = None,
    outer_toe: Layer | None = None,
    inner_toe: Layer | None = None,
    exit_points: Layer | None = None,
    hydrograph: Layer | None = None,
    water_bodies: Layer | None = None,
    berms: Layer | None = None,
    other_results: Layer | None = None,
    columns: Mapping[str, Any] | str | None = None,
    **settings: Any,
) -> Assessment:
    """From a dike line to its sections, with their probabilities and classes, and the verdict on the trajectory.

    The keywords are the parameters of the algorithm `assess`, in lower case. `columns` is for the columns that are
    not recognised, as in `{"subsoil": {"aquifer_k": {"column": "k1", "unit": "m/d"}}}`.

    >>> import geopandas
    >>> from shapely.geometry import LineString
    >>> line = LineString([(150_000, 450_000), (150_200, 450_000)])
    >>> dike = {"norm": [3000], "crest_level": [4.0], "ground_level": [0.0], "level_loc": [3.0], "level_scale": [0.2]}
    >>> result = assess(geopandas.GeoDataFrame(dike, geometry=[line], crs=28992), land_side="right")
    >>> result.sections["to_m"].tolist(), result.summary["verdict"].tolist()
    ([100.0, 200.0], ['fail'])
    """
    run = Run("assess", locals(), (*CHECK, *CUTTING, *JOINING, *ASSEMBLING, *PIPES, *SLIDING, *GROWING))
    case = assessment.Case(
        trajectory=run.required("trajectory"),
        dem=run.raster("dem"),
        profiles=run.table("profiles"),
        sections=run.table("sections"),
        data=run.data(),
        pipelines=run.table("pipelines"),
        wells=run.table("wells"),
        flood=run.flood(),
        marks=run.marks(),
        water_bodies=run.table("water_bodies"),
        berms=run.table("berms"),
        other_results=run.table("other_results"),
    )
    done = assessment.assess(case, run.settings, run.progress)
    verdicts = None if done.pipelines is None else run.named(done.pipelines)
    return Assessment(
        sections=as_sections(run.frame(run.stamped(done.assembled.sections))),
        cross_sections=run.checked(done.assembled.cross_sections, rows_of=""),
        summary=run.summary(done.assembled.summary),
        scenarios=run.frame(run.stamped(done.scenarios)),
        exits=run.frame(run.stamped(piping.exit_points(done.assembled.cross_sections))),
        slip_surfaces=run.frame(run.stamped(slip_surfaces(done.scenarios))),
        pipelines=None if verdicts is None else run.frame(verdicts, "pipelines"),
        craters=None if verdicts is None else run.frame(as_zones(verdicts), "pipelines", own_shapes=True),
    )
