"""Charts, drawn on a matplotlib figure that the caller sizes. No window or global state is involved."""

from __future__ import annotations

import io
import json
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ..arrays import Array, groups
from ..columns.column import in_full
from ..columns.results import alias
from ..language import local_number, tr
from ..normal import reliability
from ..norms.others.whose import whose
from ..table import Table
from .legend import MISSING
from .results import Results, column

#: Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = {
    "piping": "#0072B2",
    "stability": "#D55E00",
    "overtopping": "#009E73",
    "armour": "#CC79A7",
    "wells": "#56B4E9",
}
_HIGHEST_BETA = 8.0
Drawing = Callable[[Figure], None]


def literal(text: object) -> str:
    """A user's text, which matplotlib must not take for a formula."""
    return str(text).replace("$", r"\$")


def draw(drawing: Drawing, width: float, height: float, dpi: float = 100) -> Figure:
    """Sizes in inches."""
    figure = Figure((width, height), dpi, constrained_layout=True)
    FigureCanvasAgg(figure)
    drawing(figure)
    return figure


def png(drawing: Drawing, width: float, height: float, dpi: float = 130) -> bytes:
    buffer = io.BytesIO()
    draw(drawing, width, height, dpi).savefig(buffer, format="png")
    return buffer.getvalue()


class LocalNumbers(ScalarFormatter):
    """Ticks in full, with the decimal mark of the user's language."""

    def __init__(self) -> None:
        super().__init__(useOffset=False)
        self.set_scientific(False)

    def __call__(self, x: float, pos: int | None = None) -> str:
        return local_number(super().__call__(x, pos))


def dress(axes: Axes, x: str, y: str, title: str = "") -> Axes:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(LocalNumbers())
    axes.set_xlabel(x, size=8)
    axes.set_ylabel(y, size=8)
    axes.set_title(title, size=9, loc="left")
    axes.tick_params(labelsize=7)
    axes.grid(alpha=0.25, linewidth=0.5)
    return axes


def say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", size=8, color="#606060", transform=axes.transAxes, wrap=True)
    axes.set_axis_off()


def beta_along(
    figure: Figure, results: Results, trajectory: object, marked: float = np.nan, mechanism: str = ""
) -> None:
    """The reliability of each cross-section against its requirement, over the part that has results.

    A red bar marks where a requirement is missed: that of any mechanism, or of the one that is named.
    """
    is_small = figure.get_figheight() <= 2
    label = "β" if is_small else tr("Reliability index")
    title = "" if is_small and len(set(results.sections["trajectory"])) == 1 else literal(trajectory or "")
    axes = dress(figure.add_subplot(), tr("Chainage [m]"), label, title)
    table = results.cross_sections if results.cross_sections is not None else results.sections
    table = table.take(np.flatnonzero(table["trajectory"] == trajectory))
    start, end = (
        column(table, a) if a in table else column(table, b)
        for a, b in (("stretch_from", "from_m"), ("stretch_to", "to_m"))
    )
    x, known = np.column_stack([start, end]).ravel(), np.zeros(len(table), dtype=bool)
    missed = known.copy()
    for name in [mechanism] if mechanism in results.mechanisms else results.mechanisms:
        beta = column(table, f"beta_{name}")
        known |= np.isfinite(beta)
        missed |= column(table, f"pf_{name}") > column(table, f"pf_required_{name}")
        axes.plot(
            x,
            np.repeat(np.clip(beta, -1, _HIGHEST_BETA), 2),
            color=COLOURS[name],
            linewidth=1.4,
            label=tr(in_full(name)),
        )
        required = np.repeat(reliability(column(table, f"pf_required_{name}")), 2)
        axes.plot(x, required, color=COLOURS[name], linestyle="--", linewidth=0.9)
    if not known.any():
        say(axes, tr("No results on this trajectory"))
        return
    axes.plot([], [], "k--", linewidth=0.9, label=tr("required"))
    missed |= _other_results(axes, results.sections, trajectory, mechanism, (start + end) / 2)
    bars = ((missed, 0.07, "#D7191C", tr("misses it")), (~known, 1, "#DDDDDD", tr("no result")))
    for where, top, colour, text in (bar for bar in bars if bar[0].any()):
        look = {"color": colour, "linewidth": 0, "label": text, "transform": axes.get_xaxis_transform()}
        axes.fill_between(x, 0, top, where=np.repeat(where, 2), **look)
    margin = 0.04 * (end[known].max() - start[known].min())
    axes.set_xlim(max(start[known].min() - margin, start.min()), min(end[known].max() + margin, end.max()))
    axes.set_ylim(axes.get_ylim()[0] - 0.5, _HIGHEST_BETA + 0.3)
    if marked == marked:
        axes.axvline(marked, color="black", linewidth=1)
    axes.legend(fontsize=7, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, labelspacing=0.2)


def _other_results(axes: Axes, sections: Table, trajectory: object, mechanism: str, middles: Array) -> Array:
    """Draws the sections' betas that other programs give. Returns which of `middles` lie where those miss."""
    missed, drawn = np.zeros(len(middles), dtype=bool), []
    for row in np.flatnonzero(sections["trajectory"] == trajectory) if "other_results" in sections else ():
        start, end = sections["from_m"][row], sections["to_m"][row]
        for own in (own for own in whose(sections, row) if own.source and mechanism in ("", own.key)):
            drawn.append((np.clip(reliability(own.pf), -1, _HIGHEST_BETA), start, end))
            if f"class_wbi_{own.key}" in sections and sections[f"class_wbi_{own.key}"][row] in MISSING:
                missed |= (middles >= start) & (middles <= end)
    if drawn:
        axes.hlines(*np.array(drawn).T, color="#7B3294", linewidth=2.5, zorder=3, label=tr("another program"))
    return missed


def fragility_and_influence(figure: Figure, curves: Table | None, row: Table) -> None:
    left, right = figure.subplots(1, 2)
    dress(left, tr("Water level [m]"), tr("Probability of failure"), tr("Fragility curve"))
    if curves is None or not len(curves):
        say(left, tr("No fragility curve"))
    else:
        for name, rows in groups(curves["mechanism"]).items():
            pf = np.maximum(curves["pf_conditional"][rows], 1e-30)
            left.semilogy(curves["water_level"][rows], pf, color=COLOURS[name], label=tr(in_full(name)))
        left.axvline(column(row, "design_level")[0], color="black", linestyle=":", linewidth=1, label=tr("at the norm"))
        left.set_ylim(1e-8, 1.5)
        left.legend(fontsize=7, frameon=False)
    dress(right, "", "", tr("Influence on piping"))
    shares = json.loads(row["influence_factors"][0] or "{}") if "influence_factors" in row else {}
    if not shares:
        say(right, tr("Only with the probabilistic method"))
        return
    names = list(shares)[:6][::-1]
    right.barh(
        [alias(name).partition(" [")[0] for name in names], [shares[name] for name in names], color=COLOURS["piping"]
    )
