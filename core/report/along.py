"""The probability of failure along a trajectory, as odds."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..columns.column import in_full
from ..language import tr
from . import wording
from .charts import COLOURS, dress, literal, say
from .legend import OTHERS, texts
from .results import Results, column, covered_title

_LOWEST = 1e-9


def odds_along(figure: Figure, results: Results, trajectory: object) -> None:
    """Of the sections, so that it shows the results that count, whoever made them."""
    table = results.sections.take(np.flatnonzero(results.sections["trajectory"] == trajectory))
    title = literal(wording.shortened(str(trajectory or "")))
    axes = dress(figure.add_subplot(), tr("Chainage [m]"), tr("Probability of failure a year"), title)
    start, end = table["from_m"], table["to_m"]
    joined = np.append(np.where(start[1:] > end[:-1] + 1, np.nan, end[:-1]), np.nan)
    x, known = np.column_stack([start, end, joined]).ravel(), np.zeros(len(table), dtype=bool)
    lines = [("total", tr("All together"), "#B8B8B8", 3.5)]
    lines += [(name, covered_title(table, name, in_full(name)), COLOURS[name], 1.2) for name in results.mechanisms]
    for name, label, colour, width in lines:
        pf = np.maximum(column(table, f"pf_{name}"), _LOWEST)
        known |= np.isfinite(pf)
        axes.plot(x, np.repeat(pf, 3), color=colour, linewidth=width, label=label)
    if not known.any():
        say(axes, tr("No results on this trajectory"))
        return
    for name, label, style in (("norm", tr("Lower limit (norm)"), "--"), ("signal_value", tr("Signal value"), ":")):
        if name == "norm" or (column(table, name) != column(table, "norm")).any():
            axes.plot(x, np.repeat(1 / column(table, name), 3), "k", linestyle=style, linewidth=0.9, label=label)
    strips = (
        (np.isnan(column(table, "pf_total")), 1.0, "#EAEAEA", wording.capital(tr("no result"))),
        (np.array(texts(table, "other_results")) != "", 0.03, OTHERS.colour, tr("Results of other programs")),
    )
    for rows, height, colour, label in (strip for strip in strips if strip[0].any()):
        bars = list(zip(start[rows], (end - start)[rows]))
        axes.broken_barh(
            bars, (0, height), color=colour, linewidth=0, transform=axes.get_xaxis_transform(), label=label
        )
    margin = 0.25 * (end[known].max() - start[known].min())  # of what has no result
    axes.set_xlim(max(start[known].min() - margin, start.min()), min(end[known].max() + margin, end.max()))
    axes.set_yscale("log")
    axes.set_ylim(_LOWEST / 2, 1.5)
    ticks = 10.0 ** np.arange(0, -9, -2)
    axes.set_yticks(ticks)
    axes.set_yticklabels([wording.odds(tick) for tick in ticks])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.legend(fontsize=6.5, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
