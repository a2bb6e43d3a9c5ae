"""The check of a table for inner-slope stability, by Bishop and Uplift-Van."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from shapely.geometry import LineString

from ...arrays import absent, groups, objects
from ...columns import results
from ...columns.reader import Reader
from ...columns.waterlevels import require_levels
from ...errors import MissingColumnError
from ...language import Text
from ...messages import general
from ...messages import stability as say
from ...normal import BETA_LIMIT, probability
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.frames import Frames, read_profiles
from ...terrain.profile import Profile
from ...terrain.standard import with_standard_profiles
from ..piping.site import Site
from . import probabilistic
from .schematisation import Slopes, calibrated_beta
from .soils import has_strengths

_NUMBERS = ("beta_stability", "fos_stability", "fos_bishop", "fos_uplift_van", "slip_entry_offset", "slip_exit_offset")
_TEXTS = ("stability_model", "stability_method", "slip_xz", "stability_fragility")


def check_stability(table: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    """The table with each row's critical slide, its safety factor and the yearly probability that the slope fails."""
    reader = with_standard_profiles(Reader(table, "stability", progress), settings)
    require_levels(reader)
    if not has_strengths(reader):
        what = Text("soil strengths, such as core_weight and core_friction, or a layer table")
        raise MissingColumnError(
            Text("Layer '{layer}' has no {what}. Strengths are never guessed.", layer=table.name, what=what), what
        )
    site = Site.read(reader, settings, curve_needed=False)
    slopes = Slopes.read(site)
    columns = {name: np.full(len(table), np.nan) for name in _NUMBERS} | {
        name: objects([None] * len(table)) for name in _TEXTS
    }
    usable = np.flatnonzero(~reader.notes.failed)
    alike = groups(map(slopes.loaded_key, usable))
    for number, members in enumerate(alike.values()):
        progress.reach(number / len(alike))
        rows = usable[members]
        for name, value in _check(slopes, rows).items():
            columns[name][rows] = value
    columns = {"pf_stability": probability(columns["beta_stability"])} | columns
    progress.reach(1.0)
    table = table.without(*(column.name for column in results.STABILITY))
    return reader.notes.write(table.with_columns(site.with_classes(columns)))


def _check(slopes: Slopes, rows: np.ndarray) -> dict[str, Any]:
    """For rows that are all alike."""
    site, row, notes = slopes.site, int(rows[0]), slopes.site.reader.notes
    slides = slopes.slides(row, site.loads.design_level[row])
    if not slides:
        notes.add(rows, say.NO_SLIP_SURFACE)
        return {}
    worst = slides[0]
    if worst.cramped:
        notes.add(rows, say.SLIDE_AT_END_OF_DATA)
    found: dict[str, Any] = {f"fos_{slide.model}": slide.factor for slide in slides}
    found |= {
        "beta_stability": min(calibrated_beta(worst), BETA_LIMIT),
        "fos_stability": worst.factor,
        "stability_model": worst.model,
        "stability_method": "design" if site.method[row] == "design" else "characteristic",
        "slip_entry_offset": worst.surface.entry[0],
        "slip_exit_offset": worst.surface.exit[0],
        "slip_xz": Profile(*worst.points().T).text(),
    }
    if slopes.is_probabilistic(row):
        curve = probabilistic.fragility(slopes, row, slopes.limits.take(rows[:1]))
        if np.isnan(curve.betas).any():
            notes.add(rows, general.SAMPLING_NOT_CONVERGED)
            return found | {"beta_stability": np.nan}
        if curve.slide is not None and curve.slide.cramped:
            notes.add(rows, say.SLIDE_AT_END_OF_DATA)
        found["beta_stability"] = curve.integrated(site.loads.curves.take(rows[:1]))
        found["stability_method"] = "probabilistic"
        found["stability_fragility"] = json.dumps(np.column_stack([curve.levels, curve.betas.round(3)]).tolist())
    return found


def slip_surfaces(checked: Table) -> Table:
    """A 3D line per row that has a slide. Without cross-section lines, x is the offset and y the level."""
    reader = Reader(checked, "stability")
    frames, slides = Frames.read(reader), read_profiles(reader, "slip_xz")
    rows, lines = np.flatnonzero(~absent(slides)), []
    for row in rows:
        x, z = slides[row].x, slides[row].z
        plan = frames.origin[row] + x[:, None] * frames.normal[row]
        lines.append(LineString(np.column_stack([plan if np.isfinite(plan).all() else np.column_stack([x, z]), z])))
    wanted = (
        "cross_section",
        "trajectory",
        "chainage",
        "scenario",
        "class_wbi_stability",
        *(c.name for c in results.STABILITY),
    )
    return Table.of("slip surfaces", {name: checked[name][rows] for name in wanted if name in checked}, lines)
