"""Water levels in every form they come in, as one curve per row."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from ..arrays import Array, absent, first_known, groups, objects
from ..language import Text
from ..messages import cells as say
from ..messages import general
from ..reliability.curves import Curve, Curves
from ..reliability.distributions import FIXED, Variable
from . import headers, vocabulary
from .pairs import read_pairs
from .reader import Reader

_RATES = ("frequency", "return_period", "probability")
_RARE, _SAME_RATE = 0.1, 1.25


def curve_text(levels: Array, frequencies: Array) -> str:
    """Raises ValueError unless the pairs make a curve."""
    Curve.tabulated(levels, frequencies)
    pairs = sorted(zip(levels.tolist(), frequencies.tolist()))
    return json.dumps([[round(level, 6), float(f"{f:.9g}")] for level, f in pairs if f > 0 and level == level])


def period_headers(reader: Reader) -> dict[str, float]:
    """The columns such as `h_1000`, with their return periods."""
    periods = {text: headers.return_period(text) for text in reader.table.columns}
    return {text: period for text, period in periods.items() if period}


def level_columns(reader: Reader) -> dict[str, Array]:
    """The table's water-level columns, with `h_10`, `h_100`, ... folded into `level_curve`."""
    found = reader.normalised(vocabulary.WATER)
    periods = period_headers(reader)
    if not periods:
        return found
    column = vocabulary.INPUTS["level"]
    levels = np.column_stack(
        [reader.numbers_under(headers.Header(text, headers.split(text)[1]), column) for text in periods]
    )
    frequencies = 1 / np.array(list(periods.values()))
    curves = reader.text("level_curve")
    known = np.isfinite(levels).sum(axis=1)
    pending = np.flatnonzero((known > 0) & absent(curves))
    for members in groups(levels[row].tobytes() for row in pending).values():
        rows = pending[members]
        if known[rows[0]] == 1:
            curves[rows] = json.dumps([[np.nanmax(levels[rows[0]]), frequencies[np.nanargmax(levels[rows[0]])]]])
            continue
        try:
            curves[rows] = curve_text(levels[rows[0]], frequencies)
        except ValueError as error:
            reader.refuse(rows, next(iter(periods)), error)
    return found | {"level_curve": curves}


def is_long(reader: Reader) -> bool:
    return any(rate in reader for rate in _RATES) and ("level" in reader or "water_level" in reader)


def long_curves(reader: Reader, places: list[Array], quantity: str = "") -> Array:
    """A curve text per group of rows of a long table. A fault is noted on the group's first row."""
    reader.require(*([quantity] if quantity else ["level", "water_level"]))
    reader.require(*_RATES)
    levels = reader.numbers(quantity or ("level" if "level" in reader else "water_level"))
    with np.errstate(divide="ignore"):
        from_probability = -np.log1p(-reader.numbers("probability"))
    rates = (reader.numbers("frequency"), 1 / reader.numbers("return_period"), from_probability)
    frequencies = first_known(*rates)
    # A return period is often the inverse of the probability, which is the frequency only for rare floods.
    understated = (frequencies < _RARE) & (np.fmax.reduce(rates) > _SAME_RATE * frequencies)
    given = [reader.header(name).text for name in _RATES if name in reader]
    reader.refuse(understated, given[0], Text("another column of this row gives a higher frequency; keep one of them"))
    texts = objects([None] * len(places))
    for place, rows in enumerate(places):
        bad = rows[reader.notes.failed[rows]]
        try:
            if len(bad):
                reader.notes.add(int(rows[0]), general.FAULT(reason=reader.notes.reason(int(bad[0]))))
            else:
                texts[place] = curve_text(levels[rows], frequencies[rows])
        except ValueError as error:
            reader.notes.add(int(rows[0]), say.BAD_CURVE(place=reader.table.place(rows[0]), error=error))
    return texts


def require_levels(reader: Reader) -> None:
    if not period_headers(reader):
        reader.require("water_level", "level_loc", "level_curve")


def gumbels(reader: Reader, location_name: str, scale_name: str, curves: Array) -> Array:
    """The curves, with the rows that have none filled from a pair of Gumbel columns."""
    location, scale = reader.numbers(location_name), reader.numbers(scale_name)
    reader.need(
        np.isfinite(location) != np.isfinite(scale),
        Text("one of {one} and {other}", one=location_name, other=scale_name),
    )
    rows, curves = np.flatnonzero(np.isfinite(location + scale) & absent(curves)), curves.copy()
    for pair, members in groups(zip(location[rows].tolist(), scale[rows].tolist())).items():
        curves[rows[members]] = Curve.gumbel(*pair)
    return curves


def yearly_maxima(variable: Variable, or_fixed: bool = False) -> Array:
    """A variable's distribution as a curve per row; None where it has no spread, unless `or_fixed`."""
    curves, scores = objects([None] * len(variable.mean)), np.linspace(-6.0, 9.0, 121)
    rows = np.flatnonzero(variable.kind >= (FIXED if or_fixed else FIXED + 1))
    keys = np.column_stack([variable.mean, variable.spread, variable.shift, variable.kind])[rows].tolist()
    for (mean, _, _, kind), members in groups(map(tuple, keys)).items():
        if kind == FIXED:
            curves[rows[members]] = Curve.fixed(mean)
        else:
            levels = replace(variable, positive=False).take(rows[members[:1]]).marginal().at(scores[:, None])[:, 0]
            curves[rows[members]] = Curve(levels, np.log(-log_ndtr(scores)))
    return curves


@dataclass(frozen=True)
class Loads:
    curves: Curves  # of the yearly highest level
    has_curve: Array  # from a table or a Gumbel, not from the spread of `water_level`
    design_level: Array

    @classmethod
    def read(cls, reader: Reader, p_norm: Array, offset: float) -> Loads:
        """A given `water_level` is the level at the norm; else that level is read from the curve."""
        count = len(reader.table)
        curves, single = objects([None] * count), np.full(count, np.nan)
        for text, rows in groups(level_columns(reader).get("level_curve", curves)).items():
            try:
                pairs = None if text is None else read_pairs(text)
                if pairs is not None and len(pairs) == 1:
                    single[rows] = np.where(np.isclose(pairs[0, 1], p_norm[rows], atol=0), pairs[0, 0], np.nan)
                elif pairs is not None:
                    curves[rows] = Curve.tabulated(*pairs.T)
            except ValueError as error:
                reader.refuse(rows, "level_curve", error)
        curves = gumbels(reader, "level_loc", "level_scale", curves)
        has_curve, level = ~absent(curves), reader.variable("water_level", np.ones(count, dtype=bool))
        curves = np.where(has_curve, curves, yearly_maxima(level))
        result = Curves.of(curves).raised(offset)
        from_curve = result.level(np.log(p_norm))
        return cls(result, has_curve, first_known(level.mean + offset, from_curve, single + offset))
