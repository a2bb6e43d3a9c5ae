"""The columns of every result, of sections and of the trajectory."""

from __future__ import annotations

from ..column import MECHANISMS, in_full, result

# fmt: off
GENERAL = (
    result("status", "Status", help="`ok`, `warning` or `no_result`."),
    result("note", "Note", help="Causes, warnings and the defaults that stood in for missing values."),
    result("doubts", "Doubts", help="The codes of the assumptions that could make this result look better than it is."),
    result("method", "Method", help="`design`, `characteristic` or `probabilistic`."),
    result("run", "Run", help="The same in all outputs of one run."),
    result("settings", "Settings", help="JSON: those that differ from their default, in this and earlier steps."),
    result("inputs", "Inputs", help="In the summary, as JSON."),
    result("version", "Version", help="In the summary: of DikeScan."),
    result("n_cross", "Length effect N_cross", "-", "From the whole trajectory; for piping if the table has that."),
    result("pf_required", "Required probability", "1/year", "At a cross-section; as `n_cross`."),
    *(column for name in MECHANISMS for column in (
        result(f"n_cross_{name}", f"N_cross, {in_full(name)}", "-"),
        result(f"pf_required_{name}", f"Required probability, {in_full(name)}", "1/year"),
        result(f"class_wbi_{name}", f"Class, WBI 2017, {in_full(name)}"),
    )),
    result("class_wbi", "Class, WBI 2017", help="Iv to VIv, from the worst cross-section and mechanism."),
    result("class_boi", "Class, BOI 2023", help="+III to -III, from the section's probability."),
)
ASSEMBLY = (
    result("length", "Length", "m"),
    result("coverage", "Share of the length assessed", "-"),
    result("n_section", "Length effect in the section", "-", "For piping."),
    result("pf_cross_section", "Worst cross-section", "1/year", "For piping."),
    result("pf_total", "Probability, all together", "1/year", "The mechanisms covered and the pipelines."),
    result("pf_without_pipelines", "Probability without pipelines", "1/year"),
    result("beta_total", "Reliability index, all together", "-"),
    *(result(f"{rule}_{name}", f"{label}, {in_full(name)}", "1/year")
      for name in MECHANISMS
      for rule, label in (("p1", "Sections as independent"), ("p2", "N_cross times the worst"))),
    *(result(f"class_boi_{name}", f"Class, BOI 2023, {in_full(name)}") for name in MECHANISMS),
    result("class_trajectory", "Trajectory class", help="A+ to D; empty while a part without result could worsen "
            "a passing class."),
    result("accepted", "Accepted doubts", help="In the summary: those of `ACCEPT` that arose."),
    result("conclusion", "Conclusion", help="The verdict in a sentence."),
)
# fmt: on
