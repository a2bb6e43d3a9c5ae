"""What each row of the other results says. A cell that cannot be read stops the run: it could hold the worst result."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...columns import headers, numbers
from ...columns.column import MECHANISMS
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text
from ...messages import Said
from ...messages import assembly as say
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from .kinds import KINDS, Kind, kind_of
from .values import CROSS_SECTION, PROBABILITIES, SECTION, read_values, worst_value

_VALUES = (*PROBABILITIES, "beta", "stability_factor", "fos_stability", "return_period")
_PREFIXES = {"pf": "pf", "faalkans": "pf", "beta": "beta", "fos": "stability_factor"}
#: Anywhere in a header, these tell of a result.
_RESULT_WORDS = {*_PREFIXES, "kans", "probability", "betrouwbaarheidsindex", "sf", "stabiliteitsfactor"}
_RESULT_WORDS |= {"veiligheidsfactor", "overstromingskans", "vakkans", "doorsnedekans", "terugkeertijd"}
_SCALES = dict.fromkeys((SECTION, "vak", "dijkvak"), SECTION)
_SCALES |= dict.fromkeys((CROSS_SECTION, "doorsnede", "dwarsdoorsnede", "dwarsprofiel"), CROSS_SECTION)
_NUMBER = re.compile(r"[-<>\s]*\d(?:[-+\d.,/:%\s]|e|op|in)*", re.IGNORECASE)
_YES = dict.fromkeys(("yes", "ja", "true", "waar", "1"), True)
_YES |= dict.fromkeys(("no", "nee", "false", "onwaar", "0"), False)


@dataclass(frozen=True)
class Given:
    """One row. Its `pf` is NaN while the result is still to come."""

    row: int
    place: Text
    kind: Kind
    pf: float
    applies_to: str | None
    pf_cross_section: float  # where it is given beside the section's
    source: str
    factor: float
    weight: float
    n_trajectory: float
    omega: float
    correlated: bool
    said: tuple[Said, ...]


def read_results(table: Table, settings: Settings, progress: Progress = SILENT) -> list[Given]:
    if not len(table):
        raise InputError("Layer '{layer}' has no rows. Fill it in, or leave it out.", layer=table.name)
    wide = {} if "mechanism" in Reader(table, "assembly") else _per_mechanism(table)
    rest, found = table.without(*(text for columns in wide.values() for text in columns.values())), []
    if not wide or any(name in Reader(rest, "assembly") for name in _VALUES):
        return _rows(Reader(table, "assembly", progress), settings, progress)
    for mechanism, columns in wide.items():
        own = rest.with_columns({"mechanism": mechanism} | {name: table[text] for name, text in columns.items()})
        rows = _rows(Reader(own, "assembly", progress), settings, progress)
        found += [given for given in rows if not np.isnan(given.pf)]
    return found


def _per_mechanism(table: Table) -> dict[str, dict[str, str]]:
    """Of columns such as `pf_stability`: by mechanism, the header of each kind of value."""
    found: dict[str, dict[str, str]] = {}
    for text in table.columns:
        (bare, unit), meant = headers.split(text), headers.meaning(text)
        first, _, mechanism = bare.partition("_")
        if first in _PREFIXES and mechanism and (meant is None or mechanism in MECHANISMS):
            name = f"{_PREFIXES[first]} [{unit}]" if unit else _PREFIXES[first]
            if found.setdefault(mechanism, {}).setdefault(name, text) != text:
                raise _would_not_count(table, text)
    return found


def _rows(reader: Reader, settings: Settings, progress: Progress) -> list[Given]:
    table = reader.table
    reader.require("mechanism")
    if not any(name in reader for name in _VALUES):
        reader.require("pf", "beta", "stability_factor")
    _refuse_unread_results(reader)
    kinds = [kind_of(name) if name else None for name in reader.text("mechanism")]
    values, factors = read_values(reader, kinds)
    scales, correlated = _words(reader, "applies_to", _SCALES), _words(reader, "correlated", _YES)
    weights, lengths, omegas = map(reader.numbers, ("scenario_weight", "n_trajectory", "omega"))
    stop_at_a_bad_cell(reader)
    found = []
    for row, (kind, source) in enumerate(zip(kinds, reader.text("source"))):
        place = table.place(row)
        if kind is None:
            raise InputError("In {place}: give the mechanism, such as piping or STBI.", place=place)
        _check_share(place, kind, omegas[row], settings)
        value = worst_value(values[row], scales[row], place)
        said = value.said if source else (*value.said, say.OTHER_WITHOUT_SOURCE(place=place))
        result = (value.pf, value.applies_to, value.pf_cross_section)
        read = (factors[row], weights[row], lengths[row], omegas[row], bool(correlated[row]))
        found.append(Given(row, place, kind, *result, source or table.name, *read, said))
    for title in dict.fromkeys(given.kind.title for given in found if given.kind.key not in KINDS):
        progress.info(Text("'{name}' is no mechanism that DikeScan knows; it is added, and replaces none.", name=title))
    return found


def stop_at_a_bad_cell(reader: Reader) -> None:
    if reader.notes.failed.any():
        raise InputError("A cell cannot be read: {reason}.", reason=reader.notes.reason(reader.notes.failed.argmax()))


def _refuse_unread_results(reader: Reader) -> None:
    """A column that is named like a result and is not read could hold a worse one."""
    taken = {header.text for name in _VALUES for header, _ in headers.candidates(reader.table).get(name, ())}
    for text in reader.table.columns:
        cells = [cell for cell in reader.table[text].tolist() if not numbers.is_empty(cell)]
        if cells and text not in taken and _looks_like_a_result(text, cells):
            raise _would_not_count(reader.table, text)


def _looks_like_a_result(header: str, cells: list[Any]) -> bool:
    """By its first word; or, if it holds numbers, by any word or by being named after a mechanism."""
    words = headers.split(header.replace("β", " beta "))[0].split("_")
    if words[0] in _PREFIXES:
        return True
    is_named = bool(_RESULT_WORDS.intersection(words)) or kind_of(header).key in KINDS
    return is_named and headers.meaning(header) is None and any(_NUMBER.fullmatch(str(cell)) for cell in cells)


def _would_not_count(table: Table, column: str) -> InputError:
    return InputError(
        "Layer '{layer}': column '{column}' would not count. Give each result its own row, under 'pf' or 'beta', or "
        "rename the column.",
        layer=table.name,
        column=column,
    )


def _words(reader: Reader, name: str, known: dict[str, Any]) -> list[Any]:
    texts = reader.text(name)
    for row, text in enumerate(texts):
        if text and headers.split(text)[0] not in known:
            problem = Text("'{text}' is none of {names}", text=text, names=", ".join(known))
            reader.refuse(np.array([row]), reader.header(name).text, problem)
    return [text and known.get(headers.split(text)[0]) for text in texts]


def _check_share(place: Text, kind: Kind, omega: float, settings: Settings) -> None:
    if kind.key in settings.budgets and abs(omega - settings.budgets[kind.key].omega) > 1e-9:
        raise InputError(
            "In {place}: the share of this mechanism is a setting. Set OMEGA_{name}, and empty the cell.",
            place=place,
            name=kind.key.upper(),
        )
