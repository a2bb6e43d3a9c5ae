"""The algorithm `dikescan:assemble`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Assemble(Algorithm):
    """Sums scenarios, applies the length effect, and classes the sections and the trajectory.

    The input needs pf_piping, pf_stability or pf_overtopping, and a chainage. Rows with only from_m and to_m are taken
    as the sections themselves.

    Results of other programs replace ours or add a mechanism. With those, the input needs only its places and its norm.
    """

    TITLE = "8. Assemble sections and trajectory"
    PARAMETERS = (
        p.table_input("Checked cross-sections."),
        replace(p.TRAJECTORY, help="Gives the sections their exact line.", optional=True),
        *(p.SECTIONS, p.OTHER_RESULTS),
        p.Layer("PIPE_VERDICTS", "Pipeline verdicts", "The conclusion names the pipes that fail."),
        *(*p.NORM, *p.ASSEMBLING, *p.BUDGETS),
        *(replace(p.OUT_SECTIONS, name="OUTPUT", optional=False), p.OUT_CROSS_SECTIONS, p.OUT_SUMMARY),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.advice.nextsteps import advised
        from ...core.norms.assembly import assemble
        from ...core.report.results import settings_of
        from ..extras import announce
        from ..layers.writing import Result

        source = run.source("INPUT")
        lines, sections, others, pipes = map(run.table, ("TRAJECTORY", "SECTIONS", "OTHER_RESULTS", "PIPE_VERDICTS"))
        assembled = assemble(source.table, run.settings, lines, sections, run.progress, others, pipes)
        assembled = advised(assembled, source.table, settings_of(source.table), pipes, run.progress.silent())
        announce(run, assembled.summary)
        return {
            "OUTPUT": Result(assembled.sections, shape="MultiLineString"),
            "OUT_CROSS_SECTIONS": Result(assembled.cross_sections, source),
            "OUT_SUMMARY": Result(assembled.summary),
        }
