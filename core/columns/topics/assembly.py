"""The columns of every result, of sections and of the trajectory."""

from __future__ import annotations

from ...language import Text, listed, marked, tr
from ..column import MECHANISMS, Column, in_full, result, text

#: The mechanisms that only other programs give a result for.
ADDED = {
    "revetment": Text("revetment"),
    "grass_revetment": Text("grass revetment"),
    "stone_revetment": Text("stone revetment"),
    "asphalt_revetment": Text("asphalt revetment"),
    "structures": Text("structures"),
    "structure_height": Text("height of structures"),
    "closure": Text("closure of structures"),
    "structure_piping": Text("piping at structures"),
    "structure_strength": Text("strength of structures"),
    "outer_stability": Text("outer-slope stability"),
    "dunes": Text("dune erosion"),
    "remaining": Text("remaining mechanisms"),
}
#: Before the user's own name for a mechanism, so that its columns cannot be mistaken for ours.
OWN_NAME = "other_"
_OF_AN_ADDED = {
    "pf_": Text("Probability, {mechanism} [1/year]"),
    "beta_": Text("Reliability index, {mechanism}"),
    "class_boi_": Text("Class, BOI 2023, {mechanism}"),
    "class_wbi_": Text("Class, WBI 2017, {mechanism}"),
    "p1_": Text("Sections as independent, {mechanism} [1/year]"),
    "p2_": Text("N_cross times the worst, {mechanism} [1/year]"),
    "source_": Text("Source, {mechanism}"),
}


def title_of(key: str) -> Text:
    if key in MECHANISMS:
        return marked(in_full(key))
    return ADDED.get(key) or listed([key.removeprefix(OWN_NAME).replace("_", " ")])


def added_alias(name: str) -> str:
    """The readable name of a column of an added mechanism; empty for any other column.

    >>> added_alias("beta_closure"), added_alias("source_other_flow_slide"), added_alias("pf_mine")
    ('Reliability index, closure of structures', 'Source, flow slide', '')
    """
    for prefix, label in _OF_AN_ADDED.items():
        key = name.removeprefix(prefix)
        if key != name and (key in ADDED or key.startswith(OWN_NAME)):
            return tr(label.template, mechanism=title_of(key))
    return ""


# fmt: off
OTHER_RESULTS = (
    text("mechanism", "Mechanism", "Our name, its statutory code such as STBI, or a name of your own.",
         "faalmechanisme mechanisme toetsspoor faalspoor failure_mechanism"),
    Column("pf", "Probability of failure", "1/year", 0, 1, "As 3e-4 or 1/3000; `NR` where the mechanism is not "
           "relevant.", "faalkans failure_probability"),
    Column("pf_section", "Probability of the section", "1/year", 0, 1, "As `pf`, with the length effect in it.",
           "p_section faalkans_per_vak faalkans_vak vakkans"),
    Column("beta", "Reliability index", "-", -8, 38, "Yearly.", "betrouwbaarheidsindex reliability_index"),
    Column("stability_factor", "Stability factor", "-", 0.1, 10, "Of the inner slope, with design values and without "
           "the model factor.", "stabiliteitsfactor veiligheidsfactor safety_factor factor_of_safety fos"),
    text("applies_to", "Applies to", "`section` or `cross_section`: whether the length effect is in the value.",
         "geldt_voor"),
    text("source", "Source", "The program or the report that the result is from.", "bron"),
    Column("n_trajectory", "Length effect over the trajectory", "-", 1, 1000, "N of the mechanism.", "n_traject"),
    Column("omega", "Share of the norm", "-", 0, 1, "Of a mechanism that is added.", "faalkansruimte"),
    text("correlated", "Correlated", "Of the mechanisms with `yes`, only the largest counts.", "gecorreleerd"),
)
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
    Column("pf_cross_section", "Worst cross-section", "1/year", help="For piping.",
           aliases="p_cross_section faalkans_per_doorsnede faalkans_doorsnede doorsnedekans"),
    result("pf_total", "Probability, all together", "1/year", "The mechanisms covered and the pipelines."),
    result("pf_without_pipelines", "Probability without pipelines", "1/year"),
    result("beta_total", "Reliability index, all together", "-"),
    *(result(f"{rule}_{name}", f"{label}, {in_full(name)}", "1/year")
      for name in MECHANISMS
      for rule, label in (("p1", "Sections as independent"), ("p2", "N_cross times the worst"))),
    *(result(f"class_boi_{name}", f"Class, BOI 2023, {in_full(name)}") for name in MECHANISMS),
    result("other_results", "Results of other programs", help="The mechanisms that have one, each with its source."),
    *(column for name in MECHANISMS for column in (
        result(f"source_{name}", f"Source, {in_full(name)}", help="Empty where the result is DikeScan's alone."),
        result(f"own_pf_{name}", f"DikeScan's own probability, {in_full(name)}", "1/year", "Where it is replaced."),
    )),
    result("class_trajectory", "Trajectory class", help="A+ to D; empty while a part without result could worsen "
            "a passing class."),
    result("accepted", "Accepted doubts", help="In the summary: those of `ACCEPT` that arose."),
    result("conclusion", "Conclusion", help="The verdict in a sentence."),
)
# fmt: on
