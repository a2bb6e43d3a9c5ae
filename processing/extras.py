"""Optional outputs and log lines that several algorithms give."""

from __future__ import annotations

from collections.abc import Callable

from ..core.checks.fragility import fragility
from ..core.language import listed, tr
from ..core.progress import Progress
from ..core.table import Table
from .layers.reading import Source
from .layers.writing import Result
from .run import Run


def shares(run: Run) -> tuple[Progress, Progress]:
    """The progress of the main work, and of the fragility curves."""
    split = 0.5 if run.given("OUT_FRAGILITY") else 1.0
    return run.progress.part(0.0, split), run.progress.part(split, 1.0)


def with_fragility(run: Run, source: Source, check: Callable[[Progress], Table]) -> dict[str, Result]:
    main, rest = shares(run)
    table = check(main)
    results = {"OUTPUT": Result(table, source)}
    if run.given("OUT_FRAGILITY"):
        results["OUT_FRAGILITY"] = Result(fragility(table, run.settings, rest))
    return results


def announce(run: Run, summary: Table) -> str:
    verdict = listed(summary["conclusion"], "\n")
    run.progress.info(verdict)
    return tr(verdict)
