"""How a table of a workbook says where its rows hold: by section, by exit point, or not at all."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import absent, first_known, groups
from ..columns.mapping import in_use
from ..columns.reader import Reader
from ..errors import InputError
from ..inputs.attach import WEIGHT_TOLERANCE
from ..messages import Said
from ..messages import data as say
from ..table import Table
from .sections import names_a_section


def unlinked(table: Table, row: int, name: str | None) -> Said:
    return say.UNLINKED_ROW(place=table.place(row), name=name or "")


def is_by_id(table: Table | None) -> bool:
    """Whether the table has no place but the section that each row names."""
    if table is None or table.has_shapes():
        return False
    reader = Reader(table, "data")
    return names_a_section(reader) and "from_m" not in reader


def sections_in(subsoil: Table | None) -> Table | None:
    """A table of scenarios that gives the range of each one's section will do as the sections."""
    reader = None if subsoil is None or subsoil.has_shapes() else Reader(subsoil, "data")
    if subsoil is None or reader is None or not all(name in reader for name in ("from_m", "to_m")):
        return None
    texts = [
        reader.header(name).text for name in ("from_m", "to_m", "section_id", "section", "trajectory") if name in reader
    ]
    first = [rows[0] for rows in groups(zip(*(subsoil[text].tolist() for text in texts))).values()]
    ranges = replace(subsoil, columns={text: subsoil[text] for text in texts}).take(np.array(first, dtype=int))
    return ranges if names_a_section(reader) else None


def is_by_exit(subsoil: Table) -> bool:
    """Whether the scenarios name their exit points."""
    return not subsoil.has_shapes() and not absent(Reader(subsoil, "data").text("exit_id")).all()


def require_a_link(subsoil: Table | None) -> None:
    """Rows without a place hold everywhere, which the scenarios of many sections are not meant to."""
    if subsoil is None or subsoil.has_shapes():
        return
    reader = Reader(in_use(subsoil), "data")
    has_place = names_a_section(reader) or any(name in reader for name in ("from_m", "trajectory"))
    if not has_place and np.sum(first_known(reader.numbers("scenario_weight"), 1.0)) >= 2 - 2 * WEIGHT_TOLERANCE:
        raise no_link(subsoil)


def no_link(table: Table) -> InputError:
    return InputError(
        "No row of layer '{layer}' names a section on the line. Choose the column that links them.", layer=table.name
    )
