"""The inner-slope stability of every shape that the profile search tries."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..checks.conditions import Conditions
from ..checks.stability.check import check_stability
from ..checks.stability.probabilistic import Fragility
from ..checks.stability.wetting import wetting_levels
from ..columns.reader import Reader
from ..language import listed
from ..messages import Level
from ..messages import remedies as say
from ..notes import read, reasons
from ..progress import Progress
from ..table import Table
from ..terrain.standard import with_standard_profiles
from .joint import Joint

_ALWAYS = -400.0  # m: a wetting level under any water


@dataclass(frozen=True)
class Sliding:
    """The steepest outer slope, which lets the water in furthest, stands for all. Each has its own wetting level."""

    #: The probability of a slide (crest, berm, level), NaN for a berm as high as the crest.
    dry: Array
    wet: Array
    wetting: Array  # (crest, slope)
    #: Per level of the grid, the one at which the slope is judged: itself, or without a fragility curve the norm's.
    judged_at: Array

    @classmethod
    def of(
        cls, place: Table, joint: Joint, crests: Array, slopes: Array, berms: Array, progress: Progress
    ) -> Sliding | None:
        """None, with the reason in the notes, when no shape has a result."""
        site = joint.crests.site
        crest, berm = (values.ravel() for values in np.meshgrid(crests, berms, indexing="ij"))
        level = site.reader.numbers("ground_level")[joint.row] + berm
        rows = np.flatnonzero(level < crest - 0.05)
        shape = {"crest_level": crest[rows], "outer_slope": 1 / slopes.max(), "berm_level": level[rows]}
        shape["berm_width"] = site.settings.berm_ratio * berm[rows]
        wetting = _wetting(place, site, crests, slopes)
        if "wetting_level" in site.reader:
            place = place.without(site.reader.header("wetting_level").text)
        shapes = place.take(0 * rows).with_columns(shape)
        dry = check_stability(shapes.with_columns({"wetting_level": crest[rows]}), site.settings, progress.part(0, 0.5))
        if not _any_result(dry, joint):
            return None
        wet = dry
        if np.any(wetting < crests[:, None] - 0.011):
            wet = check_stability(shapes.with_columns({"wetting_level": _ALWAYS}), site.settings, progress.part(0.5, 1))
        curves = np.full((2, len(crest), len(joint.levels)), np.nan)
        curves[:, rows] = [_conditional(checked, joint.levels) for checked in (dry, wet)]
        on_dry, on_wet = curves.reshape(2, len(crests), len(berms), -1)
        has_curve = any(dry["stability_fragility"])
        return cls(on_dry, on_wet, wetting, joint.levels if has_curve else site.loads.design_level[[joint.row]])

    def at(self, crest: int, slope: int) -> Array:
        """(berm, level)."""
        return np.where(self.judged_at >= self.wetting[crest, slope], self.wet[crest], self.dry[crest])


def _wetting(place: Table, site: Conditions, crests: Array, slopes: Array) -> Array:
    crest, slope = (values.ravel() for values in np.meshgrid(crests, slopes, indexing="ij"))
    shapes = place.take(np.zeros(len(crest), dtype=int)).with_columns({"crest_level": crest, "outer_slope": 1 / slope})
    reader = with_standard_profiles(Reader(shapes, "stability"), site.settings)
    return wetting_levels(Conditions.read(reader, site.settings, curve_needed=False)).reshape(len(crests), -1)


def _any_result(checked: Table, joint: Joint) -> bool:
    site, failed = joint.crests.site, np.flatnonzero(np.isnan(checked["pf_stability"]))
    none = len(failed) == len(checked)
    if len(failed):
        reason = listed((entry.text for entry in reasons(read(checked)[failed[0]])), "; ")
        said = say.SHAPES_UNKNOWN(count=len(failed), reason=reason)
        site.reader.notes.add(joint.row, said if none else replace(said, level=Level.WARNING))
    if none:
        site.reader.need(np.arange(len(site.method)) == joint.row, "a berm height under the crest")
    return not none


def _conditional(checked: Table, levels: Array) -> list[Array]:
    """Per row, the probability of a slide at each of the levels."""
    return [
        ndtr(-Fragility(*np.array(json.loads(text)).T).at(levels)) if text else np.full(len(levels), pf)
        for text, pf in zip(checked["stability_fragility"], checked["pf_stability"])
    ]
