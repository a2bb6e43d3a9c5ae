"""A flood with the pipe that grows in it, and the probability over the years."""

from __future__ import annotations

import json

import numpy as np
from matplotlib.figure import Figure

from ..checks.growth import yearly
from ..checks.growth.lives import Lives
from ..checks.piping.exits import Exits
from ..language import tr
from ..mechanisms.pipegrowth import course
from .charts import COLOURS, dress, say
from .inspection import Inspection
from .results import column


def flood_and_years(figure: Figure, seen: Inspection) -> None:
    """The dike is the one most likely to fail in its first year, and the flood that of the norm."""
    row = seen.summed
    if "growth_years" not in row or not row["growth_years"][0]:
        say(figure.add_subplot(), tr("Assess with pipe growth switched on"))
        return
    figure.suptitle(tr("Not the statutory method"), size=8, color="#B00020")
    left, right = figure.subplots(1, 2)
    site = seen.site()
    life = Lives.read(site, None).life(
        Exits.of(np.zeros(1, dtype=int), *np.array(json.loads(row["growth_exit"][0]))[:, None])
    )
    pipe, peak = life.pipes(yearly.first_year(life, seen.settings.seed)[1][:, None]), site.loads.design_level
    span, level_at = life.flood.course(peak, life.duration.mean)
    hours, start = np.linspace(span[0], span[-1], 400), life.start(pipe)
    dress(left, tr("Time [hours]"), tr("Water level [m]"), tr("Flood at the norm, weak soil"))
    left.plot(hours - span[0], level_at(hours), color=COLOURS["piping"], linewidth=1)
    times, fractions = course(pipe, start, life.flood, peak, life.duration.mean, life.steps)
    grown = (
        np.interp(hours[:, 0], times[:, 0], fractions[:, 0], start[0])
        if peak > pipe.growing_level(start)
        else start + 0 * hours
    )
    length = dress(left.twinx(), "", tr("Pipe length [%]"))
    length.plot(hours - span[0], 100 * grown, color=COLOURS["stability"])
    length.yaxis.label.set_color(COLOURS["stability"])
    length.set_ylim(-2, 102)
    length.grid(False)
    dress(right, tr("Year"), "", tr("Probability of failure"))
    labels = (tr("cumulative"), tr("a year"), tr("instantaneous, cumulative"))
    for values, label, style in zip(np.array(json.loads(row["growth_years"][0])).T, labels, ("-", "-", ":")):
        right.semilogy(np.arange(len(values)) + 1, np.maximum(values, 1e-14), style, linewidth=1.2, label=label)
    right.axhline(column(row, "pf_required")[0], color="black", linestyle="--", linewidth=0.9, label=tr("required"))
    right.legend(fontsize=6, frameon=False)
