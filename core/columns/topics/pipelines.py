"""The columns of pipelines."""

from __future__ import annotations

from ..column import Column, result, text

# fmt: off
PIPES = (
    text("substance", "Substance", "Gas or water; a pressure sewer or heat main counts as water.",
          "medium stof product thema"),
    text("material", "Material", "Steel, PE, PVC, asbestos cement, grey or ductile cast iron.", "materiaal"),
    Column("diameter", "Diameter", "mm", 10, 4000, "Outer diameter.", "diam dn"),
    Column("pressure", "Pressure", "bar", 0, 200, "Gauge pressure; 0 counts as unknown.", "druk werkdruk"),
    Column("depth", "Depth of cover", "m", 0, 60, "Soil above the pipe.", "dekking gronddekking diepte", default=1),
    Column("failure_rate", "Failure rate", "1/m/year", 1e-12, 0.1, "Looked up when absent.", "faalfrequentie"),
    text("condition", "Condition", "`disused` or `buiten gebruik` leaves a pipe out of the verdict.",
          "currentstatus toestand"),
    text("network", "Network", "The KLIC theme; it sets the default pressure of gas."),
    text("depth_source", "Source of the depth", "As `importklic` writes it."),
)
PIPELINES = (
    result("crater_radius", "Crater radius", "m"),
    result("crater_depth", "Crater depth", "m"),
    result("crater_cause", "Crater cause", help="`water_erosion`, `gas_erosion` or `gas_explosion`."),
    result("softening_radius", "Softening radius", "m", "Reach of a gas explosion's softening of sand."),
    result("rate_used", "Failure rate used", "1/m/year"),
    result("simple_test", "Statutory simple test", help="`pass`, `fail`, or `unknown` when data is lacking."),
    result("position", "Position", help="`foreland`, `outer_slope`, `crest`, `inner_slope`, `hinterland`, "
            "`crossing`, `out_of_reach` or `unknown`; in the screening table, the location."),
    result("dike_distance", "Distance to the dike line", "m"),
    result("crest_left", "Crest width left", "m", "The least that any of its craters leaves."),
    result("cover_left", "Cover left", "m", "The least under any new exit."),
    result("ratio_piping", "Ratio, piping", "-", "Over the worst 100 m; the limit is 0.01."),
    result("ratio_stability", "Ratio, inner-slope stability", "-",
            "Empty where data is lacking and the rest passes."),
    result("ratio_overtopping", "Ratio, overtopping", "-"),
    result("ratio_crest", "Ratio, loss of crest", "-", "The part of stability's ratio that needs no soil data."),
    result("governing_mechanism", "Governing mechanism"),
    result("governing_cause", "Governing cause", help="`exit`, `entry`, `wells`, `crest`, `crater`, `softening`, "
            "`leak` or `grass`."),
    result("governing_chainage", "Governing failure point, chainage", "m"),
    result("governing_offset", "Governing failure point, offset", "m"),
    result("pf_damaged", "Probability after that failure", "1/year"),
    result("pf_pipelines", "Probability added by pipelines", "1/year", "Over the stretch or section."),
    result("verdict", "Verdict", help="`pass`, `fail` or `incomplete`; for a pipe also `disused`."),
    result("max_diameter", "Largest admissible diameter", "mm", "It and every smaller one tried pass; 0 for none."),
    result("passing_diameters", "Diameters that pass", help="A large main fails less often, and may pass alone."),
    result("mechanisms", "Mechanisms covered", help="What the verdict is about; it says nothing of the rest."),
)
# fmt: on
