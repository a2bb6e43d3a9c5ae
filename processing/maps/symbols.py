"""The symbols of a class, and the marks on a section that its class does not show."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from qgis.core import (
    QgsFillSymbol,
    QgsHashedLineSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsSymbol,
    QgsSymbolLayer,
)

from ...core.norms.classes import Grade
from ...core.report import legend
from .. import compat

#: A legend has no row to ask and takes a mark's plain colour. So that is clear, and the row makes it visible.
_CLEAR = "0,0,0,0"
BAND = 2.2  # mm, of a section


def _stroke(colour: str, width: float, offset: float = 0.0) -> QgsLineSymbol:
    look = {"color": colour, "width": str(width), "offset": str(offset), "capstyle": "flat", "joinstyle": "round"}
    return QgsLineSymbol.createSimple(look)


def line(width: float, casing: str = "") -> Callable[[Grade], QgsSymbol]:
    def symbol(grade: Grade) -> QgsSymbol:
        if not casing:
            return _stroke(grade.colour, width if grade.name else width / 2)
        band, under = _stroke(grade.colour, width), _stroke(casing, width + 0.5)
        band.insertSymbolLayer(0, under.symbolLayer(0).clone())
        return band

    return symbol


def marker(grade: Grade) -> QgsSymbol:
    return QgsMarkerSymbol.createSimple({"color": grade.colour, "size": "1.8", "outline_color": legend.INK})


def zone(grade: Grade) -> QgsSymbol:
    symbol = QgsFillSymbol.createSimple({"color": grade.colour, "outline_color": grade.colour, "outline_width": "0.2"})
    symbol.setOpacity(0.3)
    return symbol


def with_start_tick(band: QgsSymbol) -> QgsSymbol:
    """A copy with a stroke across its start: that of a hatching whose next stroke lies beyond any page."""
    tick, copy = QgsHashedLineSymbolLayer(), band.clone()
    tick.setSubSymbol(_stroke(legend.INK, 0.25))
    tick.setInterval(1e5)
    tick.setHashLength(BAND + 2.4)
    if not copy.appendSymbolLayer(tick):
        raise TypeError("only a line has a start")
    return copy


def conditions(colouring: legend.Colouring, columns: Sequence[str]) -> dict[Grade, str]:
    """The marks that a layer with these columns can carry, each with the expression for where it does."""
    found, own = {}, colouring.named("class_wbi")
    if "pf_pipelines" in columns and "pf_required" in columns:  # first, so that a red core is drawn over it
        found[legend.PIPES] = f'"pf_pipelines" > {legend.PIPES_SHARE} * "pf_required"'
    if colouring.scheme == "boi" and own in columns:
        shown = f"coalesce(\"{colouring.column}\", '')"
        found[legend.MISSES] = f'"{own}" in {legend.MISSING} and {shown} not in {legend.FAILING}'
    for mark, column in ((legend.OTHERS, colouring.source_column), (legend.DOUBT, "doubts")):
        if column in columns:
            found[mark] = f"coalesce(\"{column}\", '') <> ''"
    return found


def add_mark(symbol: QgsSymbol, mark: Grade, condition: str = "") -> None:
    """Without a condition it always shows, as in a legend."""
    for part in _parts(mark, condition):
        if not symbol.appendSymbolLayer(part):
            raise TypeError("only a line can be marked")


def _parts(mark: Grade, condition: str) -> Iterator[QgsSymbolLayer]:
    def stroke(colour: str, width: float, offset: float = 0.0) -> QgsLineSymbol:
        made = _stroke(_CLEAR if condition else colour, width, offset)
        if condition:
            where = QgsProperty.fromExpression(f"if({condition}, '{colour}', '{_CLEAR}')")
            made.symbolLayer(0).setDataDefinedProperty(compat.STROKE_COLOUR, where)
        return made

    if mark == legend.DOUBT:
        hatching = QgsHashedLineSymbolLayer()
        hatching.setSubSymbol(stroke("#000000", 0.3))
        hatching.setInterval(1.2)
        hatching.setHashLength(3.2)
        hatching.setHashAngle(40)
        yield hatching
        return
    core = (stroke("#FFFFFF", 1.2), stroke(mark.colour, 0.8))
    edges = (stroke(mark.colour, 0.7, side * (BAND / 2 + 0.45)) for side in (-1, 1))
    for made in core if mark in (legend.MISSES, legend.PIPES) else edges:
        yield made.symbolLayer(0).clone()
