"""Overtopping from a curve of the required crest level.

Hydra-NL and Hydra-Ring combine water level, wind and waves, and give how often each crest level would be too low for
the tolerable discharge. The probability of failure is that curve, read at the crest.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array, absent, groups, objects, only
from ...columns.pairs import read_pairs
from ...columns.reader import Reader
from ...columns.waterlevels import level_columns
from ...messages import overtopping as say
from ...reliability.curves import Curve, Curves
from ..conditions import Conditions

#: A required crest that is no more than this above the water has no waves in it [m].
_CALM = 0.01
#: Rounding makes two discharges differ by up to this factor.
_SAME_DISCHARGE = 1.01


def required_crests(site: Conditions) -> Curves:
    """They rise with the water."""
    curves = objects([None] * len(site.method))
    for text, rows in groups(site.reader.text("crest_curve")).items():
        try:
            curves[rows] = None if text is None else Curve.tabulated(*read_pairs(text).T)
        except ValueError as error:
            site.reader.refuse(rows, "crest_curve", error)
    return Curves.of(curves).raised(site.settings.level_offset)


def without_water_levels(reader: Reader) -> tuple[Reader, Array]:
    """A curve needs no water level, but a check does. Returns a reader with a stand-in, and the rows that have it."""
    curves, levels = reader.text("crest_curve"), level_columns(reader)
    waves = [reader.numbers(name) for name in ("wave_height", "wave_loc")]
    is_bare = ~absent(curves) & np.all([absent(values) for values in (*levels.values(), *waves)], axis=0)
    if not is_bare.any():
        return reader, is_bare
    stand_in = np.where(is_bare, curves, levels.get("level_curve", None))
    return reader.of(reader.table.with_columns({"level_curve": stand_in})), is_bare


def doubt_the_curves(site: Conditions, curves: Curves, is_bare: Array) -> None:
    reader, notes = site.reader, site.reader.notes
    notes.add(curves.known, say.FROM_CREST_CURVE)
    above_water = curves.level(np.log(site.requirement.p_norm)) - site.loads.design_level
    notes.add(curves.known & ~is_bare & (above_water <= _CALM), say.CURVE_WITHOUT_WAVES)
    tolerable, computed_for = reader.numbers("tolerable_discharge"), reader.numbers("crest_discharge")
    notes.add(
        curves.known & (computed_for > _SAME_DISCHARGE * tolerable),
        lambda row: say.CURVE_FOR_MORE(discharge=computed_for[row]),
    )
    notes.add(curves.known & np.isnan(computed_for) & np.isfinite(tolerable), say.CURVE_DISCHARGE_UNKNOWN)
    notes.add(curves.known & (site.settings.level_offset > 0), say.CURVE_RAISED)


def wetting_by_curve(site: Conditions, crest: Array, used: Array, has_waves: Array) -> Array:
    """The water level that is exceeded as often as the curve exceeds the crest; NaN without a curve.

    Without a curve of the water levels, the waves take as much of the freeboard as they do at the norm.
    """
    reader, required = site.reader, required_crests(site)
    used = used & required.known & np.isfinite(crest)
    if not used.any():
        return np.full(len(crest), np.nan)
    at_norm = required.level(np.log(site.requirement.p_norm))
    by_freeboard = crest - (at_norm - site.loads.design_level)
    as_often = site.loads.curves.level(required.log_frequency(np.nan_to_num(crest)))
    is_shown = reader.numbers("crest_discharge") <= _SAME_DISCHARGE * reader.with_default("wetting_discharge", used)
    reader.notes.add(used & ~is_shown & ~has_waves, say.WETTING_BY_CURVE)
    return only(used, np.where(site.loads.curves.known, as_often, by_freeboard))
