"""The cells of an other result as a probability."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, objects
from ...columns import headers, numbers
from ...columns.reader import Reader
from ...columns.results import COLUMNS
from ...errors import InputError
from ...language import Text
from ...messages import Said
from ...messages import assembly as say
from ...normal import probability, reliability
from ..calibration import MODEL_FACTORS, beta_of_factor
from .kinds import KINDS, Kind

SECTION, CROSS_SECTION = "section", "cross_section"
#: The columns that can hold a probability, and what each says that it applies to.
PROBABILITIES: dict[str, str | None] = {"pf": None, "probability": None, "frequency": None}
PROBABILITIES |= {"pf_section": SECTION, "pf_cross_section": CROSS_SECTION}
_MODELS = {model: model for model in MODEL_FACTORS} | {"upliftvan": "uplift_van", "liftvan": "uplift_van"}
_NOT_RELEVANT = {"nr", "not relevant", "niet relevant"}
_ONE_IN = re.compile(r"1\s*(?:/|:|op|in)\s*(oneindig|∞|[1-9][\d.,' ]*(?:e\+?\d+)?)", re.IGNORECASE)
#: Two values of one row that differ by less than this in beta are one, rounded.
_SAME_BETA = 0.06


@dataclass(frozen=True)
class Value:
    column: str
    pf: float
    applies_to: str | None = None
    said: tuple[Said, ...] = ()
    #: Where it is given beside the section's.
    pf_cross_section: float = math.nan


def read_values(reader: Reader, kinds: list[Kind | None]) -> tuple[list[list[Value]], Array]:
    """Per row each value that it has, as a probability; and the stability factors."""
    table = reader.table
    found: list[list[Value]] = [[] for _ in kinds]
    for name in (name for name in PROBABILITIES if name in reader):
        header = reader.header(name)
        pf, is_meant = _probabilities(reader, header)
        for row in np.flatnonzero(np.isfinite(pf)).tolist():
            rounded = () if pf[row] or is_meant[row] else (say.OTHER_IS_ZERO(place=table.place(row, header.text)),)
            found[row].append(Value(header.text, pf[row], PROBABILITIES[name], rounded))
    for name, pf in (
        ("beta", probability(reader.numbers("beta"))),
        ("return_period", np.minimum(1 / reader.numbers("return_period"), 1.0)),
    ):
        for row in np.flatnonzero(np.isfinite(pf)).tolist():
            found[row].append(Value(reader.header(name).text, pf[row]))
    names = [name for name in ("stability_factor", "fos_stability") if name in reader]
    columns = [reader.numbers_as("stability_factor", reader.header(name)) for name in names]
    factors = np.fmin.reduce([np.full(len(table), np.nan), *columns])
    models = reader.text("stability_model")
    for row in np.flatnonzero(np.isfinite(factors)).tolist():
        column = reader.header(names[0]).text
        if kinds[row] not in (None, KINDS["stability"]):
            problem = Text("a factor gives a probability only for inner-slope stability; give a probability or a beta")
            reader.refuse(np.array([row]), column, problem)
        found[row].append(_of_factor(column, factors[row], models[row]))
    return found, factors


def _of_factor(column: str, factor: float, named: str | None) -> Value:
    model = _MODELS.get(headers.split(named or "")[0])
    pf = float(probability(beta_of_factor(factor, model or "bishop")))
    return Value(column, pf, CROSS_SECTION, () if model else (say.OTHER_AS_BISHOP(),))


def _probabilities(reader: Reader, header: headers.Header) -> tuple[Array, Array]:
    """The column's values, and where a zero is spelled out and so cannot be a small number that was rounded."""
    cells = objects(reader.table[header.text].tolist())
    spelled = np.array([_spelled_out(cell) for cell in cells])
    cells[np.isfinite(spelled)] = None
    plain = reader.of(reader.table.with_columns({header.text: cells}))
    pf = plain.numbers_under(header, replace(COLUMNS["pf"], high=math.inf))
    for row in np.flatnonzero(pf > 1):
        raise InputError(
            "In {place}: {value:g} is no probability. Write a return period as 1/{value:g}, and put a reliability "
            "index under 'beta'.",
            place=reader.table.place(row, header.text),
            value=pf[row],
        )
    return np.fmax(spelled, pf), spelled == 0


def _spelled_out(cell: object) -> float:
    """A probability as Riskeer shows it; NaN for any other cell. The mark in `1/3.000` separates thousands.

    >>> [_spelled_out(cell) for cell in ("1/4.000", "1 op 2,5", "1/Oneindig", "NR", "0.1")]
    [0.00025, 0.4, 0.0, 0.0, nan]
    """
    text = numbers.clean(cell).lower() if isinstance(cell, str) else ""
    one_in = _ONE_IN.fullmatch(text)
    if text in _NOT_RELEVANT or (one_in and not one_in[1][0].isdigit()):
        return 0.0
    try:
        return 1 / numbers.return_period(text) if one_in else math.nan
    except ValueError:
        return math.nan


def worst_value(values: list[Value], applies_to: str | None, place: Text) -> Value:
    """Riskeer gives the section's probability beside the cross-section's. Of other rivals the highest counts."""
    if not values:
        return Value("", math.nan)
    worst = max(values, key=lambda value: (value.pf, value.applies_to == SECTION))
    if {value.applies_to for value in values} == {SECTION, CROSS_SECTION} and worst.applies_to == SECTION:
        return replace(worst, pf_cross_section=max(value.pf for value in values if value.applies_to == CROSS_SECTION))
    betas = reliability(np.array([value.pf for value in values]))
    differ = (say.OTHER_VALUES_DIFFER(place=place, column=worst.column),) if np.ptp(betas) > _SAME_BETA else ()
    scales = {applies_to, *(value.applies_to for value in values)}
    scale = next((scale for scale in (CROSS_SECTION, SECTION) if scale in scales), None)
    return replace(worst, applies_to=scale, said=worst.said + differ)
