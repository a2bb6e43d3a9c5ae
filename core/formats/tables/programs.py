"""Tables that other programs lay out in their own way. Each function gives any other table back as it is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Array, absent, first_known, groups, objects
from ...columns import headers
from ...columns.column import Column
from ...columns.numbers import is_empty as is_empty_cell
from ...columns.reader import Reader
from ...columns.units import DAY
from ...columns.vocabulary import INPUTS
from ...errors import InputError
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from ...terrain.givenpoints import _LABELS
from .coordinates import check_coordinates
from .totals import without_totals

_PART_OF_PATH = Column("seepage_length", "", "m", 0, 5000)
#: Rounding makes kD and k times D differ by up to this factor.
_SAME_K = 1.1
_DISCHARGE = "overslagdebiet_l_s_m_type_bekleding"
#: Hydra-NL's kinds of calculation, by a word in their name. The first that fits counts: `Overslagdebiet` is no level.
_CALCULATIONS = {
    "other": ("golf", "periode", "bekleding", "debiet"),
    "required_crest": ("belastingniveau", "hbn", "overslag"),
    "level": ("waterstand",),
}


def _by_bare_name(table: Table) -> dict[str, str]:
    return {headers.split(text)[0]: text for text in table.columns}


def _numbers(reader: Reader, text: str, column: Column) -> Array:
    values = reader.numbers_under(headers.Header(text, headers.split(text)[1]), column)
    if reader.notes.failed.any():
        raise InputError("A cell cannot be read: {reason}.", reason=reader.notes.reason(reader.notes.failed.argmax()))
    return values


def from_vrtool(table: Table) -> Table:
    """VRTOOL gives the seepage length in two parts, `l_voor` and `l_achter`."""
    bare = _by_bare_name(table)
    if "l_voor" not in bare or "l_achter" not in bare:
        return table
    reader = Reader(table, "data")
    length = _numbers(reader, bare["l_voor"], _PART_OF_PATH) + _numbers(reader, bare["l_achter"], _PART_OF_PATH)
    if "seepage_length" not in reader:
        return table.with_columns({"seepage_length": length})
    for row in np.flatnonzero(np.abs(reader.numbers("seepage_length") - length) > 0.01 * length)[:1]:
        raise InputError(
            "The seepage length in {place} is not l_voor + l_achter, which is {length:g} m. Remove or rename one.",
            place=table.place(row, reader.header("seepage_length").text),
            length=length[row],
        )
    return table


def from_transmissivity(table: Table) -> Table:
    """GeoProb-Pipe gives kD and its spread. All of that spread goes to k, which is the cautious way to divide it."""
    reader = Reader(table, "data")
    if "transmissivity" not in reader or "aquifer_thickness" not in reader:
        return table
    transmissivity, given = reader.numbers("transmissivity"), reader.numbers("aquifer_k")
    k = transmissivity / reader.numbers("aquifer_thickness") / DAY
    for row in np.flatnonzero(k > _SAME_K * given)[:1]:
        raise InputError(
            "The transmissivity in {place} is more than permeability times thickness. Correct or remove one.",
            place=table.place(row, reader.header("transmissivity").text),
        )
    cov = first_known(reader.numbers("transmissivity_cov"), reader.numbers("transmissivity_sd") / transmissivity)
    # A cell that cannot be read stays as it is, for the step that reads it to name.
    for name, derived in (("aquifer_k", k), ("aquifer_k_cov", cov)):
        has_rival = name == "aquifer_k_cov" and "aquifer_k_sd" in reader
        is_empty = name not in reader or all(map(is_empty_cell, table[reader.header(name).text].tolist()))
        if is_empty and not has_rival and np.isfinite(derived).any():
            table = table.with_columns({name: derived})
    return table


def from_krp(table: Table, progress: Progress = SILENT) -> Table:
    """Riskeer's and DAM's characteristic points, a row per profile, as a row per point. -1;-1;-1 is no point."""
    bare = _by_bare_name(table)
    labels = [name[2:] for name in bare if name.startswith("x_") and {f"y_{name[2:]}", f"z_{name[2:]}"} <= set(bare)]
    used = [label for label in labels if label in _LABELS]
    if not used:
        return table
    if len(used) < len(labels):
        others = ", ".join(label for label in labels if label not in used)
        progress.info(Text("Layer '{layer}': these points play no part: {names}.", layer=table.name, names=others))
    table = without_totals(table, progress)
    rows = np.repeat(np.arange(len(table)), len(used))
    columns = {"profile_id": Reader(table, "terrain").text("profile_id")[rows], "label": objects(used * len(table))}
    for axis in "xyz":
        columns[axis] = np.column_stack([table[bare[f"{axis}_{label}"]].astype(object) for label in used]).ravel()
    points = Table(table.name, columns, table.origin[rows])
    reader = Reader(points, "terrain")
    x, y, z = (_numbers(reader, axis, INPUTS[axis]) for axis in "xyz")
    present = np.isfinite(x + y) & ~((x == -1) & (y == -1))
    check_coordinates(points.take(np.flatnonzero(present)))
    return points.with_columns({"x": x, "y": y, "z": z}).take(np.flatnonzero(present))


def hydra_nl_quantity(table: Table) -> str | None:
    """`level` or `required_crest` for a table of results of Hydra-NL, whichever it holds; else None."""
    if not {"type_berekening", "belastingniveau"} <= set(_by_bare_name(table)):
        return None
    return "level" if _calculated(table, "level").any() else "required_crest"


def _calculated(table: Table, quantity: str) -> Array:
    """The rows whose kind of calculation gives this quantity; for an empty one, those of an unknown kind."""
    names = table[_by_bare_name(table)["type_berekening"]].tolist()
    return np.array([_kind(str(name).lower()) == quantity for name in names], dtype=bool)


def _kind(name: str) -> str:
    return next((kind for kind, words in _CALCULATIONS.items() if any(word in name for word in words)), "")


def from_hydra_nl(table: Table, quantity: str, progress: Progress = SILENT) -> Table:
    """The rows of one kind of calculation. Every kind has its result in the column `Belastingniveau`."""
    if hydra_nl_quantity(table) is None:
        return table
    bare = _by_bare_name(table)
    _require_whole(table)
    own = table.take(np.flatnonzero(_calculated(table, quantity)))
    if not len(own):
        raise InputError(
            "Layer '{layer}' holds Hydra-NL's results for '{kind}', which give no {name}. Export that calculation.",
            layer=table.name,
            kind=next(iter(table[bare["type_berekening"]]), ""),
            name=quantity,
        )
    for row in np.flatnonzero(_calculated(table, ""))[:1]:  # it may be the highest point of a curve
        raise InputError(
            "The kind of calculation is empty or unknown: {place}. Fill it in, as in Waterstand, or remove the row.",
            place=table.place(row, bare["type_berekening"]),
        )
    if len(own) < len(table):
        progress.info(
            Text(
                "Layer '{layer}': {count} rows of other kinds of calculation are passed over.",
                layer=table.name,
                count=len(table) - len(own),
            )
        )
    for text in (bare[name] for name in ("klimaatscenario", _DISCHARGE) if name in bare):
        if len(set(map(str, own[text].tolist()))) > 1:
            raise InputError(
                "Layer '{layer}' holds several calculations: column '{column}' varies. Keep the rows of one.",
                layer=table.name,
                column=text,
            )
    reader = Reader(own, "data")
    kept = [reader.header(name).text for name in ("location", "x", "y", "return_period") if name in reader]
    columns = {text: own[text] for text in kept} | {quantity: own[bare["belastingniveau"]]}
    if quantity == "required_crest" and _DISCHARGE in bare:
        columns["crest_discharge"] = own[bare[_DISCHARGE]]
    return replace(own, columns=columns)


def _require_whole(table: Table) -> None:
    """Hydra-NL fills every cell, and gives each location the same return periods. A file that was cut does not."""
    reader, empty = Reader(table, "data"), absent(list(table.columns.values())[-1])
    is_cut = len(table) > 1 and empty[-1] and not empty[:-1].any()
    counts = [len(rows) for rows in groups(reader.text("location")).values()]
    if is_cut or (len(counts) > 2 and len(set(counts[:-1])) == 1 and counts[-1] < counts[0]):
        raise InputError(
            "Hydra-NL's table stops halfway a location, in {place}. Export it again.", place=table.place(len(table) - 1)
        )
