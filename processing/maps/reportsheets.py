"""The report as a workbook: a sheet for each table, the list of work, and the record of the run."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...core.advice import worklist
from ...core.arrays import Array, objects
from ...core.columns.results import COLUMNS, alias
from ...core.language import tr, tr_note
from ...core.progress import SILENT, Progress
from ...core.report.document import cells, doubts, record
from ...core.report.document.blocks import Cover
from ...core.report.document.front import cautions
from ...core.report.results import WORDS, Results, cell_text, column
from ...core.table import Table
from ..layers.disk.looks import Look
from ..layers.spreadsheet import write_sheets
from . import reportfiles

_TOO_LONG = (
    *("fid", "level_curve", "soil_layers", "settings", "inputs", "run", "strip", "hollows", "other_soils"),
    *("nearest_sounding", "cone_trace"),
)
#: The endings of our columns that hold a list of points.
_POINTS = ("_xz", "_xy")
_KINDS = ("summary", "sections", "cross_sections", "pipelines", "measures")
_SENTENCES = (
    "conclusion",
    "mechanisms",
    "governing_mechanism",
    "next_step",
    "other_results",
    "dominant_variable",
    "measure_quantity",
)


def titles() -> dict[str, str]:
    return {
        "sections": tr("Sections"),
        "cross_sections": tr("Cross-sections"),
        "scenarios": tr("Scenarios"),
        "pipelines": tr("Pipeline verdicts"),
        "craters": tr("Damage zones"),
        "exits": tr("Exit points"),
        "slip_surfaces": tr("Slip surfaces"),
        "summary": tr("Summary"),
        "measures": tr("Measures"),
    }


def names(results: Results) -> list[str]:
    tables = [titles()[kind] for kind in _KINDS if getattr(results, kind) is not None]
    return [*tables, *[tr("List of work")] * bool(worklist.work_list(results.sections)), tr("Record of the run")]


def write(path: Path, results: Results, cover: Cover, workbook: Path, progress: Progress = SILENT) -> bool:
    """To `path`, which is to take the place of `workbook`, or go into it."""
    sheets, looks = {}, {}
    for number, kind in enumerate(_KINDS):
        progress.reach(number / len(_KINDS))
        if getattr(results, kind) is not None:
            sheets[titles()[kind]], looks[titles()[kind]] = sheet_of(getattr(results, kind))
    if results.summary is not None:
        sheets[titles()["summary"]] = _with_cautions(sheets[titles()["summary"]], results)
    if not cells.has_own_numbers(results.sections):
        numbered = {tr("Number on the maps"): np.arange(len(results.sections)) + 1}
        sheets[titles()["sections"]] = Table.of("sections", numbered | dict(sheets[titles()["sections"]].columns))
    if worklist.work_list(results.sections):
        sheets[tr("List of work")] = _work(results)
    sheets[tr("Record of the run")] = _record(results, cover, reportfiles.earlier_sheets(workbook, names(results)))
    return write_sheets(path, sheets, looks)


def sheet_of(table: Table) -> tuple[Table, dict[str, Look]]:
    """Under readable headers, with the look of each column that has one by its meaning."""
    kept = [name for name in table.columns if name not in _TOO_LONG and not (name.endswith(_POINTS) and alias(name))]
    headers = [alias(name) or name for name in kept]
    columns, looks = {}, {}
    for name, text in zip(kept, headers):
        header = text if headers.count(text) == 1 else f"{text} ({name})"
        columns[header] = _in_words(name, table[name])
        if look := _look(name):
            looks[header] = look
        if name == "pf_total":
            pf, header = column(table, name), tr("All together, as odds a year")
            columns[header], looks[header] = (
                np.floor(1 / np.where((pf > 1e-12) & (pf <= 1), pf, np.nan) + 1e-6),
                Look.ODDS,
            )
    return Table(table.name, columns, table.origin), looks


def _with_cautions(summary: Table, results: Results) -> Table:
    """The sheet that opens first says what the first page says."""
    said = " ".join(caution.sentence for caution in cautions.of_the_run(results))
    first = {tr("Take note"): objects([said] * len(summary))} if said else {}
    return Table.of("summary", first | dict(summary.columns) | {alias("conclusion"): objects(results.conclusions())})


def _in_words(name: str, values: Array) -> Array:
    if name == "note":
        return objects(" | ".join(tr_note(note or "")) for note in values)
    if name in (*WORDS, *_SENTENCES) and values.dtype == object:
        return objects(cell_text(name, cell).replace("\n", " | ") or None for cell in values)
    return values


def _look(name: str) -> Look | None:
    unit = COLUMNS[name].unit if name in COLUMNS else ""
    if name.startswith(("pf_", "p1_", "p2_", "own_pf_")) or unit in ("1/year", "1/m/year"):
        return Look.SCIENTIFIC
    if name in ("norm", "signal_value"):
        return None  # an input may hold a probability or a return period
    if name == "coverage" or name.startswith("ratio_"):
        return Look.PERCENT
    return Look.THOUSANDS if unit.startswith("EUR") else None


def _work(results: Results) -> Table:
    header = (tr("No."), tr("Trajectory"), tr("Sections"), alias("from_m"), alias("to_m"), tr("Work"), tr("Next step"))
    rows = [
        (item.rank, item.trajectory, item.sections, item.from_m, item.to_m, item.title, " | ".join(item.steps))
        for item in worklist.work_list(results.sections)
    ]
    return _table(header, rows)


def record_lines(results: Results, cover: Cover) -> list[tuple[str, str, str, str]]:
    """Each with its heading, name, value and code."""
    about = {tr("Title"): cover.title, tr("Author"): cover.author, tr("Version of the report"): cover.revision}
    about |= {tr("Results"): cover.source, tr("Filter"): results.filter, "DikeScan": results.version}
    lines = [(tr("Report"), name, value, "") for name, value in about.items() if value]
    lines += [(tr("Report"), tr("Take note"), caution.sentence, "") for caution in cautions.of_the_run(results)]
    lines += [(tr("Doubts"), d.described(), d.where, d.code) for d in doubts.doubts_in(results)]
    for part in record.parts(results, cover.labels, cover.design_labels):
        lines += [(part.heading, row[0], "".join(row[1:2]), "".join(row[2:][-1:])) for row in part.rows]
    return lines


def _record(results: Results, cover: Cover, left: Sequence[str]) -> Table:
    outdated = [(tr("Outdated"), name, tr("This sheet is of an earlier report."), "") for name in left]
    return _table((tr("Heading"), tr("Name"), tr("Value"), tr("Code")), outdated + record_lines(results, cover))


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Table:
    return Table.of("report", dict(zip(header, map(objects, zip(*rows)))))
