"""The columns of remedies."""

from __future__ import annotations

from ..column import MECHANISMS, in_full, result

# fmt: off
_REMEDIES = {"wells": "Wells", "berm": "Berm", "combined": "Wells with a berm"}
_OF_WELLS = (("spacing", "spacing", "m"), ("penetration", "penetration", "-"), ("discharge", "discharge", "m3/d/m"),
             ("outlet", "outlet level", "m"))
_OF_BERMS = (("thickness", "thickness", "m"), ("length", "length", "m"))
_OF_ALL = (("beta", "reliability index", "-"), ("investment", "investment", "EUR/m"),
           ("present_value", "present value", "EUR/m"))
MEASURES = (
    result("design_section", "Designed section", "-", "The rows that share one design."),
    result("beta_target", "Target reliability index", "-"),
    result("beta_now", "Reliability index without measures", "-", "Of the section's worst cross-section."),
    result("advice", "Advice", help="`wells`, `berm`, `combined`, `none_needed` or `out_of_range`. A screen or a "
           "berm that was there already has `existing`."),
    result("investment", "Investment", "EUR/m", "Of the advice as it is drawn, per metre of its section."),
    result("present_value", "Present value", "EUR/m", "Of the advice."),
    *(result(f"{kind}_{name}", f"{title}, {label}", unit)
      for (kind, title), sizes in zip(_REMEDIES.items(), (_OF_WELLS, _OF_BERMS, _OF_WELLS + _OF_BERMS))
      for name, label, unit in sizes + _OF_ALL),
    result("wells_break_even_life", "Break-even life of the wells", "years", "From which they beat the berm."),
    *(result(f"length_{kind}", f"{title}, length of dike", "m") for kind, title in _REMEDIES.items()),
    result("length_unsolved", "Length without a remedy", "m", "Not in the totals."),
    result("length_unknown", "Length without a design", "m", "For lack of data. Not in the totals."),
    result("total_investment", "Total investment", "EUR"),
    result("total_present_value", "Total present value", "EUR"),
)
PROFILES = (
    result("place", "Place", "-", "The row of the input that a design is for."),
    result("rank", "Rank", "-", "By cost, among the designs that meet the target."),
    result("pf_target", "Target probability", "1/year"),
    *(result(f"design_{name}", f"Design, {label}", unit) for name, label, unit in (
        ("crest_level", "Crest level", "m"), ("outer_slope", "Outer slope", "-"), ("stone_size", "Stone size", "m"),
        ("berm_height", "Berm height", "m"), ("berm_width", "Berm width", "m"))),
    *(column for name in MECHANISMS[1:] for column in (
        result(f"design_pf_{name}", f"Design, probability of {in_full(name)}", "1/year"),
        result(f"share_{name}", f"Share of {in_full(name)}", "-"))),
    result("design_pf_total", "Design, total probability", "1/year", "That any of the three fails."),
    result("cost", "Cost", "EUR/m"),
    result("meets_target", "Meets the target"),
    result("meets_budget", "Meets the fixed budget"),
    result("cost_budget", "Cost with the fixed budget", "EUR/m"),
    result("saving_budget", "Saving against the fixed budget", "EUR/m"),
    result("cost_reference", "Cost of the reference", "EUR/m", "The profile that the row describes."),
    result("saving_reference", "Saving against the reference", "EUR/m"),
)
NEXT_STEPS = (
    result("next_step", "Next step", help="What to do on a section that is not plainly safe, the most urgent first."),
    result("next_step_kind", "Kind of next step", help="`remedy`, `measure`, `data` or `doubt`: of the first step."),
    result("next_step_rank", "Place in the list of work", "-", "Per trajectory. Neighbours with one step share it."),
    result("measure_quantity", "Quantity to measure", help="The one whose spread costs most, for the mechanism that "
           "misses its requirement furthest."),
    result("beta_if_halved", "Reliability index with half that spread", "-", "At the worst cross-section, if the mean "
           "stays. A measurement can also come out worse."),
)
_COMPARED = (("class_boi", "Class, BOI 2023", ""), ("class_wbi", "Class, WBI 2017", ""),
             ("pf_total", "Probability, all together", "1/year"),
             ("beta_total", "Reliability index, all together", "-"),
             ("beta_cross_section", "Reliability index for piping, worst cross-section", "-"),
             *((f"beta_{name}", f"Reliability index, {in_full(name)}", "-") for name in MECHANISMS))
COMPARISON = (
    result("change", "Change", help="`better`, `same` or `worse`; empty where the two runs cannot be compared."),
    result("beta_change", "Change of the reliability index", "-", "All together: after minus before."),
    *(result(f"{name}_{when}", f"{label}, {when}", unit) for name, label, unit in _COMPARED
      for when in ("before", "after")),
)
# fmt: on
