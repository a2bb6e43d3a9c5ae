"""A table as another program shows it, held against the file that it came from.

A filter, a selection, a join or a virtual field exists only in QGIS, so such a layer cannot be read from its file.
QGIS, though, knows nothing of a title, a row of units or a cell's format.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...columns import headers
from ...columns.reader import Reader
from ...columns.topics.spellings import NAMES
from ...errors import InputError
from ...progress import SILENT, Progress
from ...table import Table
from .extrarows import without_extra_rows


def as_in_file(shown: Table, file: Table, edited: bool = False, progress: Progress = SILENT) -> Table:
    """The shown table with the file's units. Raises InputError if it lacks a quantity, or has other numbers."""
    shown = without_extra_rows(shown, progress)
    ours, theirs = headers.match(file), headers.match(shown)
    renamed = {
        theirs[name][0].text: own.text
        for name, (own, *_) in ours.items()
        if name in theirs and own.text.startswith(f"{theirs[name][0].text} [")
    }
    renamed |= {text.rpartition(" [")[0]: text for text in file.columns if headers.return_period(text)}
    shown = replace(shown, columns={renamed.get(text, text): values for text, values in shown.columns.items()})
    for name, (header, *_) in () if edited else ours.items():
        if name not in theirs or (headers.held_unit(name) and _has_other_numbers(shown, file, header, name)):
            raise InputError(
                "QGIS does not show column '{column}' of layer '{layer}' as its file has it. Use the file as it is, "
                "without a filter, selection, join or virtual field, or give it one header and plain numbers.",
                column=header.text,
                layer=shown.name,
            )
    return shown


def with_names_as_typed(shown: Table, file: Table) -> Table:
    """For a layer with all the file's rows. QGIS takes a column of names such as `007` and `1E5` for numbers."""
    texts = [found[0].text for name, found in headers.match(file).items() if name in NAMES]
    typed = {text: file[text] for text in texts if text in shown and shown[text].dtype != object}
    return shown.with_columns(typed) if len(shown) == len(file) else shown


def _has_other_numbers(shown: Table, file: Table, header: headers.Header, name: str) -> bool:
    """Where we cannot read the file's column, the settings that the user gave the layer decide."""
    if header.text not in shown:
        return False
    reader = Reader(file, "data")
    stored, seen = reader.numbers_as(name, header), Reader(shown, "data").numbers_as(name, header)
    is_stored = np.isin(seen.astype(np.float32), stored.astype(np.float32))
    return not reader.notes.failed.any() and bool(np.any(np.isfinite(seen) & ~is_stored))
