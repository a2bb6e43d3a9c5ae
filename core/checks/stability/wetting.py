"""The water level from which so much runs over the dike that its inner slope is saturated."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, first_known
from ...columns.reader import Reader
from ...messages import stability as say
from ...progress import SILENT
from ..conditions import Conditions
from ..overtopping import Crests
from ..overtopping.required import wetting_by_curve

_WAVES = ("wave_height", "wave_loc")
#: The overtopping check's own criteria, which do not bear on the wetting.
_UNRELATED = ("stone_size", *(f"tolerable_discharge{suffix}" for suffix in ("", "_sd", "_cov", "_dist", "_shift")))


def wetting_levels(site: Conditions, known: Array | float = np.nan) -> Array:
    """Per row, to the centimetre below. Without waves or required crest levels it is the crest.

    It is not sought where it is `known` from an earlier step.
    """
    reader, given = site.reader, first_known(site.reader.numbers("wetting_level"), known)
    crest = np.fmax(*(site.level_at(site.landmarks[name]) for name in ("outer_crest", "inner_crest")))
    crest = first_known(reader.numbers("crest_level"), crest)
    sought = np.isnan(given) & site.has_profile & ~reader.notes.failed
    wavy = sought & np.any([reader.numbers(name) > 0 for name in _WAVES], axis=0)
    level = crest.copy()
    if wavy.any():
        level[wavy] = _under_waves(site, crest, reader.with_default("wetting_discharge", wavy), wavy)[wavy]
    level = np.fmin(level, wetting_by_curve(site, crest, sought, wavy))
    return np.floor(100 * first_known(given, np.fmin(level, crest)) + 1e-6) / 100


def _under_waves(site: Conditions, crest: Array, discharge: Array, wavy: Array) -> Array:
    """With a distribution of the waves, it is the level that is exceeded as often as the discharge is."""
    reader = site.reader
    table = reader.table.without(*(reader.header(name).text for name in (*_UNRELATED, "crest_level") if name in reader))
    own = Reader(table.with_columns({"crest_level": crest, "tolerable_discharge": discharge}), reader.notes.step)
    crests = Crests.read(Conditions.read(own, site.settings, curve_needed=False))
    level, rows = np.full(len(crest), np.nan), np.flatnonzero(wavy & ~own.notes.failed)
    level[rows] = crests.wetting_level(rows, discharge[rows])
    rows = rows[(crests.waves.known & site.loads.curves.known & (site.method == "probabilistic"))[rows]]
    if len(rows):
        level[rows] = first_known(site.loads.curves.take(rows).at(crests.beta(rows, SILENT)), level[rows])
    reader.notes.add(wavy & np.isnan(level), lambda row: say.WETTING_UNKNOWN(reason=own.notes.reason(row)))
    return level
