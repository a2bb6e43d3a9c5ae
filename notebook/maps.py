"""Sections drawn with matplotlib, as the plugin's map shows them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import geopandas
import numpy as np
from geopandas.plotting import GeoplotAccessor
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.norms.classes import BOI, WBI, Grade
from ..core.report.legend import DOUBT, INK, MISSES, NO_RESULT, OTHERS, PIPES, Colouring, label
from ..core.table import Table
from ..core.terrain.line.polyline import simple_shapes

_SCHEMES = {"class_boi": BOI, "class_wbi": WBI}
_WIDTH, _EDGE = 6.0, 5.5  # points
_CORE = 0.35  # of the width
_HATCH_ANGLE = np.radians(50)
#: So many strokes of hatching fit across the map.
_STROKES = 90


def plot(
    sections: geopandas.GeoDataFrame,
    column: str = "class_boi",
    *,
    ax: Axes | None = None,
    figsize: tuple[float, float] = (10, 5),
    legend: bool = True,
    linewidth: float = _WIDTH,
    **style: Any,
) -> Axes:
    """Draws sections in the colours of their class: grey without a result, and hatched where there is a doubt.

    A red core marks a cross-section that misses its requirement, a magenta core what pipes add, and a purple edge
    another program's result.

    `column` is any of the `class_boi` and `class_wbi` columns, such as `class_wbi_piping`. `style`, such as `alpha`,
    goes to matplotlib.
    """
    scheme = _scheme(column)
    if scheme is None or column not in sections:
        names = ", ".join(name for name in sections.columns if _scheme(name)) or "class_boi"
        raise InputError("There is no column of classes '{column}'. Give {names}.", column=column, names=names)
    shapes = sections.geometry if isinstance(sections, geopandas.GeoDataFrame) else ()
    lines = [(row, part) for row, shape in enumerate(shapes) for part in simple_shapes(shape)]
    lines = [(row, part) for row, part in lines if part.geom_type == "LineString"]
    if not lines:
        raise InputError("These sections have no lines to draw. Give assemble the trajectory.")
    if ax is None:
        from matplotlib import pyplot  # which chooses a backend

        ax = pyplot.subplots(figsize=figsize, constrained_layout=True, subplot_kw={"adjustable": "datalim"})[1]
    # The worst come last, so that no better neighbour is painted over them.
    order = [*scheme[:3], NO_RESULT, *scheme[3:]]
    ranks = {grade.name: rank for rank, grade in enumerate(order)}
    rank = [ranks.get(name, ranks[""]) for name in sections[column]]
    lines.sort(key=lambda pair: rank[pair[0]])
    points = [np.array(part.coords)[:, :2] for _, part in lines]
    marked = _marked(sections, column)
    for colours, width in (
        ([OTHERS.colour if marked[OTHERS][row] else "none" for row, _ in lines], linewidth + _EDGE),
        (INK, linewidth + 1.5),
        ([order[rank[row]].colour for row, _ in lines], linewidth),
        ([_core(marked, row) for row, _ in lines], linewidth * _CORE),
    ):
        ax.add_collection(
            LineCollection(points, colors=colours, linewidths=width, **{"capstyle": "butt", "zorder": 2, **style})
        )
    doubts = sections["doubts"].tolist() if "doubts" in sections else [None] * len(sections)
    west, south, east, north = sections.total_bounds
    doubted = [part for row, part in lines if isinstance(doubts[row], str) and doubts[row]]
    _hatch(ax, doubted, max(east - west, north - south) / _STROKES, linewidth, style.get("zorder", 2))
    in_degrees = sections.crs is not None and sections.crs.is_geographic
    ax.set_aspect(1 / np.cos(np.radians((south + north) / 2)) if in_degrees else 1)
    ax.autoscale_view()
    ax.ticklabel_format(style="plain", useOffset=False)
    if legend:
        _legend(ax, scheme, [mark for mark, rows in marked.items() if rows.any()])
    return ax


def _scheme(column: object) -> Sequence[Grade] | None:
    return next((scheme for start, scheme in _SCHEMES.items() if str(column).startswith(start)), None)


def _marked(sections: geopandas.GeoDataFrame, column: str) -> dict[Grade, Array]:
    _, scheme, mechanism = f"{column}_".split("_", 2)
    colouring = Colouring(scheme, mechanism.rstrip("_"))
    wanted = (column, colouring.named("class_wbi"), colouring.source_column, "pf_pipelines", "pf_required")
    names = [name for name in wanted if name in sections]
    table = Table.of("sections", {name: sections[name].to_numpy(object, na_value=None) for name in names})
    return {mark: rows for mark, rows in colouring.marks(table).items() if mark != DOUBT}


def _core(marked: dict[Grade, Array], row: int) -> str:
    return next((mark.colour for mark in (MISSES, PIPES) if marked[mark][row]), "none")


def _stroke(direction: Array) -> Path:
    angle = np.arctan2(direction[1], direction[0]) + _HATCH_ANGLE
    return Path(np.outer([-0.5, 0.5], [np.cos(angle), np.sin(angle)]))


def _hatch(ax: Axes, lines: Sequence[Any], spacing: float, linewidth: float, zorder: float) -> None:
    """Each line gets at least one stroke, however short it is on the map."""
    places, strokes = [], []
    for line in lines:
        count = max(round(line.length / spacing), 1)
        ends = np.array([line.interpolate(end / count, normalized=True).coords[0][:2] for end in range(count + 1)])
        places += [line.interpolate((n + 0.5) / count, normalized=True).coords[0][:2] for n in range(count)]
        strokes += [_stroke(direction) for direction in np.diff(ends, axis=0)]
    if places:
        hatching = ax.scatter(*np.transpose(places), (2 * linewidth) ** 2, "black", linewidths=0.9, zorder=zorder + 0.1)
        hatching.set_paths(strokes)


def _legend(ax: Axes, scheme: Sequence[Grade], marks: Sequence[Grade]) -> None:
    def line(colour: str, width: float) -> Line2D:
        return Line2D([], [], color=colour, linewidth=width, solid_capstyle="butt")

    grades = [*scheme, DOUBT, NO_RESULT]
    keys: list[tuple[Line2D, ...]] = [(line(INK, _WIDTH + 1.5), line(grade.colour, _WIDTH)) for grade in grades]
    keys[-2] += (Line2D([], [], color="black", linestyle="", marker=_stroke(np.array([1, 0])), markersize=9),)
    plain = (line(INK, _WIDTH + 1.5), line("white", _WIDTH))
    of_marks = {
        MISSES: (*plain, line(MISSES.colour, _WIDTH * _CORE)),
        PIPES: (*plain, line(PIPES.colour, _WIDTH * _CORE)),
        OTHERS: (line(OTHERS.colour, _WIDTH + _EDGE), *plain),
    }
    keys, labels = keys + [of_marks[mark] for mark in marks], [label(grade) for grade in (*grades, *marks)]
    ax.legend(keys, labels, numpoints=3, fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1.01, 1))


class _Plot(GeoplotAccessor):
    def __call__(self, column: Any = None, *arguments: Any, **options: Any) -> Axes:
        """The map in our colours. With a column of other values, a `color`, a `cmap` or a `kind`, it is geopandas's."""
        is_class = isinstance(column, str) and _scheme(column)
        if (is_class or column is None) and not arguments and not {"color", "cmap", "kind"} & options.keys():
            return plot(self._parent, column or "class_boi", **options)
        return super().__call__(*(() if column is None else (column,)), *arguments, **options)


class Sections(geopandas.GeoDataFrame):
    """A GeoDataFrame whose `plot()` is `dikescan.plot`. So is a selection of it, or a copy in another CRS."""

    @property
    def plot(self) -> _Plot:
        return _Plot(self)

    # geopandas makes a plain GeoDataFrame of each derived frame, in a way that differs between its versions.

    @property
    def _constructor(self) -> Any:
        plain = super()._constructor
        return lambda *arguments, **options: as_sections(plain(*arguments, **options))

    def _constructor_from_mgr(self, *arguments: Any, **options: Any) -> Any:
        return as_sections(super()._constructor_from_mgr(*arguments, **options))

    def __getitem__(self, key: Any) -> Any:
        return as_sections(super().__getitem__(key))

    def copy(self, deep: bool = True) -> Any:
        return as_sections(super().copy(deep))


def as_sections(frame: Any) -> Any:
    """A frame that has lost its geometry or its classes is an ordinary one."""
    if isinstance(frame, geopandas.GeoDataFrame):
        frame.__class__ = Sections if "class_boi" in frame.columns else geopandas.GeoDataFrame
    return frame
