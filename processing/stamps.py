"""What a report and the inspector need to know of a run, in columns of its outputs."""

from __future__ import annotations

import json
from dataclasses import asdict

from ..core.settings import Settings
from ..core.table import Table
from .package import version
from .parameters import Output, Setting, Stamp
from .run import Run


def stamped(run: Run, output: Output, table: Table) -> Table:
    """The user's own table gets no stamp from a check, unless it is one of our cross-sections or has a stamp."""
    is_ours = "cross_section" in table or "run" in table
    if output.stamp is Stamp.NONE or (output.stamp is Stamp.CHECKED and not is_ours):
        return table
    # Measures belong with the assessment that they were designed for.
    columns = {} if output.stamp is Stamp.MEASURES and "run" in table else {"run": run.identity}
    if output.stamp is not Stamp.PIPES:
        columns["settings"] = json.dumps(_settings(run))
    if output.stamp is Stamp.SUMMARY:
        columns |= {"inputs": json.dumps(_inputs(run), ensure_ascii=False), "version": version()}
    return table.with_columns(columns)


def _settings(run: Run) -> dict[str, object]:
    """Those that differ from their default, in this step and in the ones before it."""
    own = {p.name.lower() for p in run.algorithm.PARAMETERS if isinstance(p, Setting)}
    earlier = {name: value for name, value in run.earlier.items() if name not in own}
    return earlier | {name: v for name, v in asdict(run.settings).items() if v == v and v != getattr(Settings, name)}


def _inputs(run: Run) -> dict[str, str]:
    inputs = {key: f"{item.name} ({item.path.name})" if item.path else item.name for key, item in run.inputs.items()}
    return inputs | ({"COLUMNS": run.parameters["COLUMNS"]} if run.given("COLUMNS") else {})
