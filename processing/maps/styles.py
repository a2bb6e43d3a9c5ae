"""How result layers look: colours, legend, field aliases and map tips."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsRendererCategory,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...core.columns.results import LANDMARKS, MECHANISMS, alias
from ...core.language import language, local_number, tr
from ...core.norms.classes import Grade
from ...core.report import legend
from ...core.report.legend import Colouring
from . import symbols
from .symbols import line, marker, zone

GREY = legend.GREY
#: Beside sections in BOI classes, cross-sections show no classes of their own.
_REQUIREMENT = (
    Grade("meets", "#8A8A8A", "Meets its requirement"),
    Grade("misses", legend.MISSES.colour, "Misses its requirement"),
    replace(legend.NO_RESULT, colour="#D0D0D0"),
)
_MEMBERS = {"meets": list(legend.MEETING), "misses": list(legend.MISSING)}
_POINT_COLOURS = {"toe": "#8C510A", "crest": "#D7191C", "berm": "#FDAE61", "ditch": "#2C7BB6"}
_POINTS = tuple(
    Grade(name, next(colour for part, colour in _POINT_COLOURS.items() if part in name), label)
    for name, label in LANDMARKS.items()
)
_EXITS = tuple(
    Grade(name, colour, f"Exit {where}")
    for name, colour, where in (
        ("toe", "#8C510A", "at the toe"),
        ("berm", "#FDAE61", "on the berm"),
        ("ditch", "#2C7BB6", "in the ditch"),
        ("low_ground", "#FFFFFF", "in low ground"),
    )
)


@dataclass(frozen=True)
class _Style:
    tip: str  # the columns of the map tip
    column: str = ""
    grades: Sequence[Grade] = ()  # one without a name takes all other values
    symbol: Callable[[Grade], QgsSymbol] = marker
    smallest_scale: int = 0
    #: Of sections, which carry marks beside their class.
    colouring: Colouring | None = None


_PROBABILITIES = " ".join(f"pf_{name}" for name in MECHANISMS)
_CAUSES_OF_COLOUR = f"{_PROBABILITIES} exit_type seepage_deficit fos_stability required_crest_level"
_SECTION_TIP = (
    f"section trajectory from_m to_m class_boi class_wbi pf_total mechanisms other_results {_CAUSES_OF_COLOUR} "
    "pf_pipelines next_step doubts note"
)
_CHECK_TIP = f"trajectory chainage scenario class_wbi {_CAUSES_OF_COLOUR} doubts note"
_PIPE_TIP = "name verdict position governing_cause ratio_piping ratio_stability ratio_overtopping simple_test note"
_STATUSES = (Grade("ok", legend.INK, "Cross-section"), Grade("warning", "#E08000", "With a warning"), legend.NO_RESULT)
_SUBSTANCES = (Grade("gas", "#E08000", "Gas"), Grade("water", "#1F62C4", "Water"), Grade("", "#7B3294", "Other"))
_CAUSES = (
    Grade("water_erosion", "#1F62C4", "Crater of a water main"),
    Grade("gas_erosion", "#E08000", "Crater of escaping gas"),
    Grade("gas_explosion", "#D7191C", "Crater of a gas explosion"),
)
_REMEDIES = (
    Grade("wells", "#00A0B0", "Relief wells"),
    Grade("berm", "#8C510A", "Berm"),
    Grade("combined", "#7B3294", "Wells with a berm"),
)
_EXISTING = Grade("existing", "#707070", "There already")
#: Not green: a section that has become stronger may still be too weak.
_CHANGES = (
    Grade("better", "#4575B4", "Stronger than before"),
    Grade("same", "#F2F2F2", "As before"),
    Grade("worse", "#D7191C", "Weaker than before"),
    legend.NO_RESULT,
)
_COMPARISON_TIP = "section class_boi_before class_boi_after pf_total_before pf_total_after advice total_investment"
_ADVICE = (*_REMEDIES, Grade("none_needed", "#E8E8E8", "None needed"), Grade("out_of_range", "#D7191C", "No remedy"))
_ADVICE_TIP = "advice investment present_value well_spacing well_penetration berm_thickness berm_length"


def _sections(colouring: Colouring) -> _Style:
    return _Style(_SECTION_TIP, colouring.column, colouring.grades, line(symbols.BAND, legend.INK), 0, colouring)


def _cross_sections(colouring: Colouring) -> _Style:
    grades = colouring.grades if colouring.scheme == "wbi" else _REQUIREMENT
    return _Style(_CHECK_TIP, colouring.named("class_wbi"), grades, line(0.3), smallest_scale=25000)


_BY_CLASS = {"sections": _sections, "cross_sections": _cross_sections}
_STYLES = {
    "measures": _Style(
        f"{_ADVICE_TIP} wells_spacing beta_now beta_target note", "advice", (*_ADVICE, legend.NO_RESULT), line(0.4)
    ),
    "screens": _Style(_ADVICE_TIP, "advice", (*_REMEDIES[::2], _EXISTING), line(0.5)),
    "wells": _Style(_ADVICE_TIP, "advice", _REMEDIES[::2], marker),
    "berms": _Style(_ADVICE_TIP, "advice", (*_REMEDIES[1:], _EXISTING), zone),
    "comparison": _Style(_COMPARISON_TIP, "change", _CHANGES, line(1.2, legend.INK)),
    **{
        colouring.named(name): style(colouring)
        for kind, style in _BY_CLASS.items()
        for name, colouring in (
            (kind, Colouring()),
            (f"{kind}_wbi", Colouring("wbi")),
            *((kind, Colouring("boi", mechanism)) for mechanism in MECHANISMS),
        )
    },
    "slip_surfaces": _Style(
        "chainage scenario fos_stability stability_model", "class_wbi_stability", _REQUIREMENT, line(0.8)
    ),
    "terrain": _Style("trajectory chainage scenario crest_level dike_width note", "status", _STATUSES, line(0.3)),
    "soundings": _Style("sounding layer top_level bottom_level is_aquifer"),
    "points": _Style("label chainage offset z", "label", _POINTS, marker),
    "exits": _Style(_CHECK_TIP, "exit_type", _EXITS, marker, smallest_scale=25000),
    "pipelines": _Style(_PIPE_TIP, "verdict", legend.VERDICTS, line(0.7, "#FFFFFF")),
    "imported_pipes": _Style(
        "substance material diameter pressure depth condition", "substance", _SUBSTANCES, line(0.4)
    ),
    "craters": _Style("name crater_radius crater_depth crater_cause note", "crater_cause", _CAUSES, zone),
}


def legend_texts() -> list[str]:
    marks = (legend.DOUBT, legend.MISSES, legend.PIPES, legend.OTHERS)
    return [grade.meaning for style in _STYLES.values() for grade in (*style.grades, *marks)]


def variants(name: str, columns: Sequence[str]) -> list[str]:
    """The style itself, then the others that are stored with it because the layer has their column."""
    return [
        name,
        *(other for other, style in _STYLES.items() if other.startswith(f"{name}_") and style.column in columns),
    ]


def to_store(layer_name: str, style: str, columns: Sequence[str]) -> dict[str, Callable[[QgsVectorLayer], None]]:
    """By title. The default style comes last, under the layer's own name."""
    names = reversed(variants(style, columns))
    return {layer_name if name == style else name: partial(apply, name=name) for name in names}


def apply(layer: QgsVectorLayer, name: str) -> None:
    columns = layer.fields().names()
    for index, column in enumerate(columns):
        if alias(column):
            layer.setFieldAlias(index, alias(column))
    style = _STYLES.get(name)
    if style is not None and name.startswith("cross_sections") and "scenarios" not in columns:
        style = replace(style, grades=Colouring("wbi").grades)  # of a single check, with no sections beside it
    if style is None or not layer.isSpatial():
        return
    layer.setMapTipTemplate(_map_tip(layer, [column for column in style.tip.split() if column in columns]))
    if style.column in columns:
        fits = style.symbol(legend.NO_RESULT).type() == QgsSymbol.symbolTypeForGeometryType(layer.geometryType())
        drawn = style if fits else replace(style, symbol=partial(_plain, layer), colouring=None)
        layer.setRenderer(_renderer(drawn, columns))
        if style.smallest_scale and fits:
            layer.setMinimumScale(style.smallest_scale)
            layer.setScaleBasedVisibility(True)


def _renderer(style: _Style, columns: Sequence[str]) -> QgsCategorizedSymbolRenderer:
    drawn = [(grade, style.symbol(grade)) for grade in style.grades]
    marks = symbols.conditions(style.colouring, columns) if style.colouring else {}
    for _, symbol in drawn:
        for mark, condition in marks.items():
            symbols.add_mark(symbol, mark, condition)
    for mark in marks:  # no row has these classes: they are there for the legend
        drawn.insert(-1, (mark, style.symbol(replace(mark, colour="#FFFFFF"))))
        symbols.add_mark(drawn[-2][1], mark)
    members = _MEMBERS if style.grades == _REQUIREMENT else {}
    categories = [
        QgsRendererCategory(members.get(grade.name, grade.name), symbol, legend.label(grade)) for grade, symbol in drawn
    ]
    return QgsCategorizedSymbolRenderer(style.column, categories)


def show_classes(layer: QgsVectorLayer, kind: str, mechanism: str, scheme: str, colour_blind: bool) -> None:
    """Recolour sections or cross-sections. `scheme` is `boi` or `wbi`; an empty `mechanism` means all together."""
    style = _BY_CLASS[kind](Colouring(scheme, mechanism or "", colour_blind))
    layer.setRenderer(_renderer(style, layer.fields().names()))
    layer.triggerRepaint()


def colouring_of(sections: QgsVectorLayer) -> Colouring:
    """What the layer shows now; BOI for all mechanisms if that is none of our classes."""
    renderer = sections.renderer()
    if not isinstance(renderer, QgsCategorizedSymbolRenderer):
        return Colouring()
    column = renderer.classAttribute()
    if not column.startswith(("class_boi", "class_wbi")) or column not in sections.fields().names():
        return Colouring()
    _, scheme, mechanism = f"{column}_".split("_", 2)
    safe = Colouring(scheme, mechanism.removesuffix("_"), colour_blind=True)
    categories = renderer.categories()
    colours = {part.color().name().upper() for category in categories for part in category.symbol().symbolLayers()}
    return replace(safe, colour_blind=safe.grades[0].colour in colours)


def _plain(layer: QgsVectorLayer, grade: Grade) -> QgsSymbol:
    """A table algorithm's input may be points or polygons where the style expects lines."""
    symbol = QgsSymbol.defaultSymbol(layer.geometryType())
    symbol.setColor(QColor(grade.colour))
    return symbol


def _map_tip(layer: QgsVectorLayer, columns: list[str]) -> str:
    """Text is escaped, so that what users wrote stays text."""
    rows = []
    for column in columns:
        if not layer.fields().field(column).isNumeric():
            value = f"replace(\"{column}\", array('&', '<', ' | '), array('&amp;', '&lt;', '<br>'))"
        elif column.startswith("pf_"):
            years = f'format_number(1 / "{column}", if("{column}" > 0.1, 1, 0), \'{language()}\')'
            value = f"if(\"{column}\" > 1e-12, '{tr('1 in')} ' || {years}, '{tr('negligible')}')"
        else:
            value = f'round("{column}", {4 if column.startswith("ratio_") else 2})'
            value = f"replace(to_string({value}), '.', '{local_number('.')}')"
        label = (alias(column) or column).replace("'", "''")
        row = f"'<tr><td>{label}</td><td><b>' || {value} || '</b></td></tr>'"
        rows.append(f"[% if(coalesce(to_string(\"{column}\"), '') = '', '', {row}) %]")
    return f'<table style="max-width: 36em" cellspacing="3">{"".join(rows)}</table>'


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        apply(layer, self._name)
        layer.triggerRepaint()


#: QGIS does not keep a post-processor's Python half alive.
_stylers: list[_Styler] = []


def post_processor(name: str) -> QgsProcessingLayerPostProcessorInterface:
    _stylers.append(_Styler(name))
    return _stylers[-1]
