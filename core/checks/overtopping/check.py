"""The check of a table for wave overtopping, overflow and damage to rock armour."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, only, spread_out
from ...columns import results
from ...columns.reader import Reader
from ...columns.waterlevels import require_levels
from ...mechanisms import overtopping
from ...mechanisms.piping import safety_factor
from ...messages import overtopping as say
from ...normal import BETA_LIMIT, probability, reliability
from ...progress import SILENT, Progress
from ...reliability.curves import Curves
from ...settings import Settings
from ...table import Table
from ..conditions import Conditions
from .crests import LONGEST_WAVES, Crests, critical_height
from .required import doubt_the_curves, without_water_levels
from .waves import attack, discharge, needed_freeboards, rows_of

__all__ = ["Crests", "check_overtopping", "critical_height", "needed_freeboards"]

_ALONG_THE_DIKE = 90.0  # degrees from its normal
_STEEPER = 2.0


def check_overtopping(table: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    """Without any curve, of water levels or of required crest levels, the table gets no `pf_overtopping`."""
    reader, is_bare = without_water_levels(Reader(table, "overtopping", progress))
    require_levels(reader)
    reader.require("crest_level")
    site = Conditions.read(reader, settings, curve_needed=False)
    crests = Crests.read(site)
    rows, notes = np.flatnonzero(~reader.notes.failed), reader.notes
    v = rows_of(crests.values, rows)
    wavy = v["wave_height"] > 0
    by_curve = crests.required.known[rows]
    # A curve does not tell the discharge, and that of overflow alone would say there is none.
    found = {
        "overtopping_discharge": only(wavy | ~by_curve, discharge(v)),
        "required_crest_level": crests.required_level(rows),
    }
    if wavy.any():
        met = {"mean_slope": 1 / v["slope"], "berm_factor": v["berm"], "breaker_parameter": attack(v).breaker}
        found |= {name: only(wavy, values) for name, values in met.items()}
    too_long = v["slope"] / np.sqrt(v["steepness"]) > overtopping.END_OF_RANGE
    notes.add(rows[too_long & (v["steepness"] > LONGEST_WAVES)], say.LONG_WAVES)
    notes.add(rows[found["required_crest_level"] > v["crest_level"]], say.CREST_TOO_LOW)
    deciding = v["level"]
    if site.loads.curves.known.any() or by_curve.any():
        beta, failing = crests.failure(rows, progress.part(0.0, 0.9))
        found["beta_overtopping"] = crests.with_curve(rows, beta, progress)
        notes.add(rows[~site.loads.curves.known[rows] & ~by_curve], say.NEEDS_LEVEL_CURVE)
        reader.need(
            np.isin(np.arange(len(table)), rows[np.isnan(found["beta_overtopping"])]), "a converged probability"
        )
        own = wavy | ~by_curve
        notes.add(_beyond_table(site, site.loads.curves, rows[own], failing[own], beta[own]), say.FAILURE_BEYOND_TABLE)
        beyond = _beyond_table(site, crests.required, rows, v["crest_level"], found["beta_overtopping"])
        notes.add(beyond, say.FAILURE_BEYOND_CURVE)
        doubt_the_curves(site, crests.required, is_bare)
        deciding = failing
    else:
        notes.add(rows, say.NO_LEVEL_CURVE)
    _doubt_the_depth(crests, rows, v, deciding)
    notes.add(rows[wavy & (np.abs(reader.numbers("wave_angle")[rows]) > _ALONG_THE_DIKE)], say.WAVES_LEAVE_THE_DIKE)
    for word, said in (("dam", say.BREAKWATER), ("sheet_pile", say.WALL_ON_SLOPE)):
        has_it = np.array([word in (text or "") for text in reader.text("not_modelled")[rows]], dtype=bool)
        notes.add(rows[has_it & wavy & ~by_curve], said)
    found |= _armour(crests, rows, v, progress.part(0.9, 1.0))
    for name in [name for name in found if name.startswith("beta_")]:
        found[name.replace("beta_", "pf_")] = probability(found[name])
    columns = {name: spread_out(values, rows, len(table)) for name, values in found.items()}
    table = table.without(*(column.name for column in results.OVERTOPPING))
    columns = site.with_classes(columns) | {"design_level": only(~is_bare, site.loads.design_level)}
    return notes.write(table.with_columns(columns))


def _beyond_table(site: Conditions, curves: Curves, rows: Array, failing: Array, beta: Array) -> Array:
    """The rows that fail beyond the table of their curve, and miss the requirement with a steeper curve there.

    That curve rises twice as fast as the extrapolation, and at least as fast as the table does on average.
    """
    tabulated = curves.take(rows).extrapolated(failing)
    rows, failing, beta = rows[tabulated], failing[tabulated], beta[tabulated]
    levels = curves.take(rows)
    first, last = levels.table_range[levels.index].T + levels.offset
    at_first, at_last, at_failure = (levels.log_frequency(level) for level in (first, last, failing))
    at_mean_rate = (failing - last) * (at_first - at_last) / np.maximum(last - first, 1e-6)
    rarer_than_last = np.minimum((at_last - at_failure) / _STEEPER, at_mean_rate)
    # Uncertain waves and coefficients make failure more likely than the failing level alone tells.
    by_spread = np.maximum(reliability(levels.exceedance(failing)) - beta, 0)
    steeper = probability(reliability(np.exp(np.minimum(at_last - rarer_than_last, 0))) - by_spread)
    required = site.requirement.required(site.settings.budgets["overtopping"])[rows]
    return rows[steeper > required]


def _doubt_the_depth(crests: Crests, rows: Array, v: dict[str, Array], failing: Array) -> None:
    """Waves are cut down to the depth at the toe. That flatters if the toe is a water surface or the edge of a berm."""
    cut_down = np.minimum(v["level"], failing) - crests.faces.toe(rows) < v["wave_height"]
    crests.site.reader.notes.add(rows[cut_down], say.WAVES_OVER_DEPTH)


def _armour(crests: Crests, rows: Array, v: dict[str, Array], progress: Progress) -> dict[str, Array]:
    rocky = np.isfinite(v["stone_size"]) & (v["wave_height"] > 0)
    if not rocky.any():
        return {}
    notes = crests.site.reader.notes
    factor = only(rocky, safety_factor(critical_height(v)[0], v["wave_height"]))
    notes.add(rows[factor < 1], say.STONES_TOO_SMALL)
    found = {"fos_armour": factor, "required_stone_size": v["stone_size"] / factor}
    if not crests.waves.known[rows[rocky]].any():
        notes.add(rows[rocky], say.NO_WAVE_DISTRIBUTION)
        return found
    beta = np.full(len(rows), BETA_LIMIT)
    beta[rocky] = crests.armour(rows[rocky], progress)
    notes.add(rows[np.isnan(beta)], say.ARMOUR_NEEDS_DISTRIBUTION)
    return found | {"beta_armour": beta}
