"""A table with a row per constant, for the cross-sections that no other layer gives a value."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, absent, objects
from ..columns import cells, headers, numbers, vocabulary
from ..columns.reader import Reader
from ..columns.results import SPREADS
from ..columns.topics.spellings import SUFFIXES
from ..errors import InputError
from ..language import Text
from ..mechanisms import piping
from ..messages import data as say
from ..notes import Notes
from ..progress import SILENT, Progress
from ..table import Table

#: What a column holds, by the last word of its header. A word for a spread is in SUFFIXES.
_PARTS = dict.fromkeys(("name", "naam", "parameter", "parametername", "parameternaam", "symbool", "symbol"), "name")
_PARTS |= dict.fromkeys(("variabele", "variable", "constante", "constant", "grootheid", "quantity"), "name")
_PARTS |= dict.fromkeys(("unit", "eenheid", "parameterunit"), "unit") | {"parameterdistribution": "_dist"}
_PARTS |= dict.fromkeys(("value", "waarde", "parametervalue", "mu"), "") | SUFFIXES
#: The constants of Sellmeijer's rule, which cannot be changed, by their usual names. Grains weigh 26 kN/m3.
_FIXED = {
    name: value
    for names, value in (
        ("r_c r_c_deklaag rc", piping.CRACK_FACTOR),
        ("eta white", 0.25),
        ("theta rolweerstandshoek", 37.0),
        ("d70_m d70m d70_ref", piping.D70_REFERENCE),
        ("g", piping.GRAVITY),
        ("v nu viscositeit", piping.VISCOSITY),
        ("gamma_korrel", piping.GRAIN_WEIGHT + piping.WATER_WEIGHT),
    )
    for name in names.split()
}
#: These could give the hinterland a resistance, but only with its general cover, which an exit does not tell.
#: Without them it is sealed, which is cautious.
_HARMLESS = ("k_v_boven_gws", "k_v_onder_gws", "gws_m_mv")
_SAME = 0.005


def parts_of(texts: list[str]) -> dict[str, str]:
    """The header of the names, of the unit, of the value (under "") and of each spread; empty for another table.

    >>> parts_of(["ParameterName", "Toelichting", "ParameterValue_mean", "ParameterValue_stdev"])
    {'name': 'ParameterName', '': 'ParameterValue_mean', '_sd': 'ParameterValue_stdev'}
    """
    found: dict[str, str] = {}
    for text in texts:
        part = _PARTS.get(headers.split(text)[0].rpartition("_")[2])
        if part is not None:
            found.setdefault(part, text)
    return found if "name" in found and "" in found else {}


def read_constants(constants: Table, notes: Notes | None = None, progress: Progress = SILENT) -> dict[str, Array]:
    """One cell for each quantity and spread that the table gives. Every row of `notes` gets its doubts."""
    given = Reader(_as_one_row(constants, notes or Notes("data", 0), progress), "data", progress)
    return _checked(given)


def _checked(given: Reader) -> dict[str, Array]:
    values = given.normalised(vocabulary.PROPERTIES)
    if given.notes.failed.any():
        raise InputError("A cell cannot be read: {reason}.", reason=given.notes.reason(0))
    return values


def with_constants(table: Table, constants: Table, notes: Notes, progress: Progress) -> Table:
    """A constant's spread comes with its value only, unless it has none."""
    values, reader = read_constants(constants, notes, progress), Reader(table, "data")
    columns: dict[str, Array] = {}
    for column in vocabulary.PROPERTIES:
        names = [name for name in (column.name, *(f"{column.name}_{end}" for end in SPREADS)) if name in values]
        own = reader.normalised([column]) if names else {}
        has_value, has_spread = (
            np.any([np.zeros(len(table), dtype=bool), *(~absent(own[name]) for name in some if name in own)], axis=0)
            for some in ([column.name], [f"{column.name}_sd", f"{column.name}_cov"])
        )
        for name in names:
            is_free = ~has_value if name == column.name else ~has_spread & ~(has_value & (column.name in values))
            before = own.get(name, objects([None] * len(table)) if values[name].dtype == object else np.nan)
            columns[name] = np.where(is_free & absent(np.broadcast_to(before, len(table))), values[name][0], before)
    return table.with_columns(columns)


def _as_one_row(constants: Table, notes: Notes, progress: Progress) -> Table:
    """With a column per constant and spread. A table that has them so already is taken as it is."""
    parts = parts_of(list(constants.columns))
    if not parts:
        if len(constants) == 1 and Reader(constants, "data").normalised(vocabulary.PROPERTIES):
            return constants
        raise InputError(
            "Layer '{layer}' holds no constants. Give it the columns name and value, and a row per quantity.",
            layer=constants.name,
        )
    known = {column.name for column in vocabulary.PROPERTIES}
    columns: dict[str, Array] = {}
    unused, everywhere = [], np.arange(len(notes.failed))
    for row, cell in enumerate(constants[parts["name"]].tolist()):
        name, own = cells.as_text(cell, True) or "", {part: constants[text][row] for part, text in parts.items()}
        meant, fixed = headers.meaning(name), _FIXED.get(headers.split(name)[0])
        if fixed is not None:
            if _differs(own, fixed):
                said = say.OTHER_CONSTANT(place=constants.place(row), name=name, value=fixed)
                notes.add(everywhere, said)
        elif meant is None or not {meant.name, meant.name.rpartition("_")[0]} & known:
            unused.append(name)
            if headers.split(name)[0] not in _HARMLESS and not numbers.is_empty(own[""]):
                notes.add(everywhere, say.UNKNOWN_CONSTANT(place=constants.place(row), name=name))
        elif any(headers.split(text)[0] == meant.name for text in columns):
            raise InputError("{place}: {name} is given twice. Remove one.", place=constants.place(row), name=name)
        else:
            unit = (cells.as_text(own.pop("unit", None)) or meant.unit).strip("[]() ")
            for part in (part for part in own if part != "name" and not numbers.is_empty(own[part])):
                has_unit = unit not in ("", "-") and part in ("", "_sd", "_shift")
                columns[meant.name + part + (f" [{unit}]" if has_unit else "")] = objects([own[part]])
            _checked(Reader(Table(constants.name, columns, constants.origin[[row]]), "data"))  # to name this row
    if harmless := [name for name in unused if headers.split(name)[0] in _HARMLESS]:
        notes.add(everywhere, say.CONSTANTS_UNUSED(names=", ".join(harmless)))
    if unused:
        progress.warn(
            Text(
                "Layer '{layer}': these constants play no part: {names}.", layer=constants.name, names=", ".join(unused)
            )
        )
    return Table(constants.name, columns, np.zeros(1, dtype=int))


def _differs(own: dict[str, object], fixed: float) -> bool:
    try:
        has_spread = any(numbers.number(own.get(part)) > 0 for part in ("_sd", "_cov"))
        return has_spread or abs(numbers.number(own[""]) / fixed - 1) > _SAME
    except ValueError:
        return True
