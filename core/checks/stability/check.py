"""The check of a table for inner-slope stability, by Bishop and Uplift-Van."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import LineString

from ...arrays import Array, absent, groups, objects
from ...columns import results
from ...columns.reader import Reader
from ...columns.waterlevels import require_levels
from ...errors import MissingColumnError
from ...language import Text
from ...mechanisms.slope.search import Slide
from ...messages import general
from ...messages import stability as say
from ...messages.piping import EXIT_PAST_THE_END, HOUSE_OR_POND, UNSEEN_GROUND
from ...normal import BETA_LIMIT, probability, reliability
from ...parallel import Pause
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.frames import Frames, read_profiles
from ...terrain.line.polyline import right_of
from ...terrain.profile import Profile
from ...terrain.standard import with_standard_profiles
from ...terrain.strip.points import PAST, POND
from ..piping.site import Site
from . import strip
from .batches import AtDesignLevel, Found, Row, in_batches
from .probabilistic import Fragilities, Fragility
from .schematisation import Slopes, calibrated_beta
from .soils import has_strengths

_NUMBERS = (
    "beta_stability",
    "fos_stability",
    "fos_bishop",
    "fos_uplift_van",
    "slip_entry_offset",
    "slip_exit_offset",
    "slip_aside",
)
#: Soils without a spread matter if they hold this share of the slide, on a row whose beta has less than this to spare.
_MOST_OF_A_SLIDE, _LOST_TO_A_SPREAD = 0.5, 3.0
_TEXTS = (
    "stability_model",
    "stability_method",
    "slip_xz",
    "slip_profile_xz",
    "stability_fragility",
    "stability_influence",
)


def check_stability(
    table: Table, settings: Settings, progress: Progress = SILENT, found: dict[int, Found] | None = None
) -> Table:
    """The table with each row's critical slide, its safety factor and the yearly probability that the slope fails.

    `found` is filled with what the pipeline check of the resulting table would otherwise seek again.
    """
    reader = with_standard_profiles(Reader(table, "stability", progress), settings)
    require_levels(reader)
    if not has_strengths(reader):
        what = Text("soil strengths, such as core_weight and core_friction, or a layer table")
        raise MissingColumnError(
            Text("Layer '{layer}' has no {what}. Strengths are never guessed.", layer=table.name, what=what), what
        )
    site = Site.read(reader, settings, curve_needed=False)
    slopes = Slopes.read(site)
    columns = _check_rows(slopes, progress.part(0.0, 0.9), found)
    _take_worst_of_strip(slopes, columns, progress.part(0.9, 0.98))
    _doubt_unseen_ground(slopes, columns["beta_stability"], progress.part(0.98, 1.0))
    columns = {"pf_stability": probability(columns["beta_stability"])} | columns
    progress.reach(1.0)
    table = table.without(*(column.name for column in results.STABILITY))
    return reader.notes.write(table.with_columns(site.with_classes(columns)))


def _check_rows(slopes: Slopes, progress: Progress, found: dict[int, Found] | None = None) -> dict[str, Array]:
    count, usable = len(slopes.soils), np.flatnonzero(~slopes.site.reader.notes.failed)
    columns = {name: np.full(count, np.nan) for name in _NUMBERS} | {name: objects([None] * count) for name in _TEXTS}
    alike = [usable[members] for members in groups(map(slopes.loaded_key, usable)).values()]
    distinct = np.array([rows[0] for rows in alike], dtype=int)
    for number, (slides, curve, families) in in_batches(_searched, slopes, distinct, progress):
        if found is not None:
            families = replace(families, wetting=float(slopes.numbers["wetting"][distinct[number]]))
            found |= dict.fromkeys(alike[number].tolist(), families)
        for name, value in _check(slopes, alike[number], slides, curve).items():
            columns[name][alike[number]] = value
    return columns


def _searched(rows: list[Row], _: Array, pause: Pause) -> list[tuple[list[Slide], Fragility | None, Found]]:
    design = AtDesignLevel.of(rows, pause)
    slides = design.slides()
    if not rows[0].slopes.is_probabilistic(rows[0].number):
        return list(zip(slides, [None] * len(rows), Found.per_row(design.critical, None, np.arange(len(rows)))))
    each = Fragilities.of(rows, None, pause, design)
    return list(zip(slides, each.curves(), Found.per_row(each.found.families, each.found.points, each.first)))


def _check_variants(
    slopes: Slopes, variants: list[strip.Variant], progress: Progress
) -> tuple[Reader, dict[str, Array]]:
    reader = Reader(strip.as_table(slopes, variants), "stability", progress.silent())
    site = Site.read(reader, slopes.site.settings, curve_needed=False)
    # Only a profile through a hollow has another dike than its row.
    wetting = np.array([np.nan if own.is_hollow else slopes.numbers["wetting"][own.row] for own in variants])
    return reader, _check_rows(Slopes.read(site, wetting), progress)


def _take_worst_of_strip(slopes: Slopes, columns: dict[str, Array], progress: Progress) -> None:
    """A cross-section stands for its strip, so a weaker slope beside it replaces its results."""
    notes, beta = slopes.site.reader.notes, columns["beta_stability"]
    variants = strip.other_slopes(slopes, np.flatnonzero(np.isfinite(beta)))
    if not variants:
        return
    reader, found = _check_variants(slopes, variants, progress)
    governing = np.full(len(beta), -1)
    for number, variant in enumerate(variants):
        row = variant.row
        if np.isnan(found["beta_stability"][number]):
            notes.add(row, say.STRIP_UNCHECKED(offset=variant.offset, reason=reader.notes.reason(number)))
        elif found["beta_stability"][number] < beta[row]:
            governing[row] = number
            for name, values in found.items():
                columns[name][row] = values[number]
    notes.adopt(reader.notes, governing)
    profiles = reader.text("profile_xz")
    for row in np.flatnonzero(governing >= 0).tolist():
        variant = variants[governing[row]]
        columns["slip_profile_xz"][row], columns["slip_aside"][row] = profiles[governing[row]], variant.aside
        notes.add(row, (say.HOLLOW_GOVERNS if variant.is_hollow else say.OTHER_SUBSOIL_GOVERNS)(offset=variant.offset))
    for values in columns.values():
        values[notes.failed] = None if values.dtype == object else np.nan


def _doubt_unseen_ground(slopes: Slopes, beta: Array, progress: Progress) -> None:
    """On rows that meet their requirement, and would not with deeper water, a pit past the end or a house as a pond."""
    site = slopes.site
    required = reliability(site.requirement.required(site.settings.budgets["stability"]))
    rows = np.flatnonzero(beta >= required)
    tried = [(variant, UNSEEN_GROUND(offset=variant.offset)) for variant in strip.with_deepest_water(slopes, rows)]
    messages = {PAST: EXIT_PAST_THE_END, POND: HOUSE_OR_POND}
    tried += [(variant, messages[kind]()) for variant, kind in strip.with_supposed(slopes, rows, messages)]
    if tried:
        found = _check_variants(slopes, [variant for variant, _ in tried], progress)[1]["beta_stability"]
        for (variant, said), instead in zip(tried, found):
            if not instead >= required[variant.row]:
                site.reader.notes.add(variant.row, said)


def _check(slopes: Slopes, rows: Array, slides: list[Slide], curve: Fragility | None) -> dict[str, Any]:
    """For rows that are all alike."""
    site, row, notes = slopes.site, int(rows[0]), slopes.site.reader.notes
    if not slides:
        notes.add(rows, say.NO_SLIP_SURFACE)
        return {}
    worst = slides[0]
    slopes.remark(rows, slides)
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
    if curve is not None:
        if np.isnan(curve.betas).any():
            notes.add(rows, general.SAMPLING_NOT_CONVERGED)
            return found | {"beta_stability": np.nan}
        if curve.slide is not None and curve.slide.cramped:
            notes.add(rows, say.SLIDE_AT_END_OF_DATA)
        found["beta_stability"] = curve.integrated(site.loads.curves.take(rows[:1]))
        found["stability_method"] = "probabilistic"
        found["stability_influence"] = json.dumps({name: round(share, 4) for name, share in curve.influence.items()})
        found["stability_fragility"] = json.dumps(np.column_stack([curve.levels, curve.betas.round(3)]).tolist())
    if slopes.soils[row].uncertain and site.method[row] != "design":
        _doubt_certain_soils(slopes, rows, worst, found["beta_stability"])
    return found


def _doubt_certain_soils(slopes: Slopes, rows: Array, slide: Slide, beta: float) -> None:
    """Where other soils have a spread, a value without one is likely a mean too, and is then taken as certain."""
    site, soils = slopes.site, slopes.soils[rows[0]]
    share = np.bincount(slide.slices.material.ravel() // 2, minlength=len(soils.names)) / slide.slices.material.size
    share = np.where(soils.certain, share, 0.0)
    if share.sum() > _MOST_OF_A_SLIDE:
        spare = beta - reliability(site.requirement.required(site.settings.budgets["stability"]))[rows]
        could_decide, name = (spare >= 0) & (spare < _LOST_TO_A_SPREAD), soils.names[share.argmax()]
        site.reader.notes.add(rows[could_decide], say.SPREAD_MATTERS(soil=name))
        site.reader.notes.add(rows[~could_decide], say.SOIL_WITHOUT_SPREAD(soil=name))


def slip_surfaces(checked: Table) -> Table:
    """A 3D line per row that has a slide. Without cross-section lines, x is the offset and y the level."""
    reader = Reader(checked, "stability")
    frames, slides = Frames.read(reader), read_profiles(reader, "slip_xz")
    rows, lines = np.flatnonzero(~absent(slides)), []
    origin = frames.origin + np.nan_to_num(reader.numbers("slip_aside"))[:, None] * right_of(frames.normal)
    for row in rows:
        x, z = slides[row].x, slides[row].z
        plan = origin[row] + x[:, None] * frames.normal[row]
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
