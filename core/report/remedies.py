"""Charts of remedies: wells over spacing and penetration, and the cost of profiles against their probability."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, ScalarFormatter

from ..arrays import groups
from ..design.measures import well_contours
from ..design.remedies import PENETRATIONS
from ..errors import InputError
from ..language import local_number, tr
from ..settings import Settings
from ..table import Table
from .charts import COLOURS, Drawing, dress, literal, say
from .legend import texts
from .results import Results, column, settings_of
from .wording import odds, word

_MOST = 4


def contours(figure: Figure, rows: Table, settings: Settings, title: str = "") -> None:
    axes, found = dress(figure.add_subplot(), tr("Well spacing [m]"), tr("Well penetration")), None
    with suppress(InputError):
        found = well_contours(rows, settings)
    if found is None or len(found[0]) < 2 or not np.isfinite(found[1]).all():
        say(axes, tr("Wells cannot be designed here"))
        return
    spacings, beta, cost, target = found
    axes.contourf(spacings, PENETRATIONS, (beta - target).clip(-9, 9), [-10, 0, 10], colors=["#FBE3D6", "#DDEEDD"])
    for values, colour, digits, label in (
        (beta.clip(-2, 9), COLOURS["piping"], "%.1f", tr("Reliability index")),
        (cost, "#606060", "%.0f", tr("Investment [EUR/m]")),
    ):
        levels = np.unique(np.quantile(values, [0.1, 0.3, 0.5, 0.7, 0.9]).round(1 if "1" in digits else -1))
        if np.ptp(values) > 0.2:
            drawn = axes.contour(spacings, PENETRATIONS, values, levels, colors=colour, linewidths=0.8)
            axes.clabel(drawn, fmt=lambda value, digits=digits: local_number(digits % value), fontsize=7)
        axes.plot([], [], color=colour, linewidth=0.8, label=label)
    axes.plot([], [], "s", color="#BBDDBB", label=tr("meets the target of {target:.2f}", target=target))
    advice = texts(rows, "advice")[0]
    cheapest = column(rows, "wells_spacing")[0], column(rows, "wells_penetration")[0]
    if advice == "wells":
        axes.plot(*cheapest, "k*", markersize=11, clip_on=False, zorder=5, label=tr("the advice"))
    elif np.isfinite(cheapest[0]):
        label = tr("cheapest wells; the advice is: {advice}", advice=word(advice))
        axes.plot(*cheapest, "ko", markerfacecolor="white", markersize=5, clip_on=False, zorder=5, label=label)
    axes.set_xscale("log")
    axes.set_xticks([tick for tick in (3, 5, 10, 20, 30, 50, 100) if spacings.min() <= tick <= spacings.max()])
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(
        fontsize=7,
        ncol=2,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        frameon=False,
        title=title or None,
        title_fontsize=9,
    )


def cost_against_probability(figure: Figure, designs: Table) -> None:
    title = tr("Profiles for row {place:.0f}", place=designs["place"][0])
    axes = dress(figure.add_subplot(), tr("Probability of failure"), tr("Cost [EUR/m]"), title)
    pf, cost = np.maximum(column(designs, "design_pf_total"), 1e-12), column(designs, "cost")
    meets = designs["meets_target"] == "yes"
    axes.semilogx(pf[~meets], cost[~meets], ".", color="#BBBBBB", markersize=3)
    axes.semilogx(pf[meets], cost[meets], ".", color=COLOURS["piping"], markersize=3, label=tr("meets the target"))
    axes.axvline(designs["pf_target"][0], color="black", linestyle="--", linewidth=0.9, label=tr("required"))
    best = column(designs, "rank") == 1
    axes.plot(pf[best], cost[best], "*", color=COLOURS["stability"], markersize=12, label=tr("cheapest"))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: odds(value) if value <= 1 else ""))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(fontsize=7, frameon=False)


def drawings(results: Results) -> list[Drawing]:
    """For the report: the dearest sections where wells are the advice, and the first places with a cheapest profile."""
    found: list[Drawing] = []
    if results.measures is not None:
        table = results.measures
        cost = np.where(table["advice"] == "wells", np.nan_to_num(column(table, "wells_investment")), 0.0)
        sections = [rows for rows in groups(np.nan_to_num(table["design_section"]).tolist()).values() if cost[rows[0]]]
        for rows in sorted(sections, key=lambda rows: -cost[rows[0]])[:_MOST]:
            own = table.take(rows)
            name, at = own["trajectory"][0] if "trajectory" in own else "", column(own, "chainage")
            title = literal(
                tr("{name}: chainage {first:.0f} to {last:.0f} m", name=name or "", first=at.min(), last=at.max())
            )
            found.append(partial(contours, rows=own, settings=settings_of(table), title=title))
    if results.designs is not None:
        for rows in list(groups(results.designs["place"].tolist()).values())[:_MOST]:
            found.append(partial(cost_against_probability, designs=results.designs.take(rows)))
    return found
