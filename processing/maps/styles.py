"""How result layers look: colours, legend, field aliases and map tips."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsHashedLineSymbolLayer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProperty,
    QgsRendererCategory,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...core.columns.results import LANDMARKS, MECHANISMS, alias
from ...core.language import tr
from ...core.norms.classes import BOI, WBI, Grade
from .. import compat

GREY = "#A6A6A6"
#: Blue to red, from ColorBrewer's RdYlBu, which the colour-blind can tell apart.
_RAMP = ("#313695", "#74ADD1", "#E0F3F8", "#FFFFBF", "#FDAE61", "#F46D43", "#A50026")
_SAFE = dict(zip((grade.name for grade in BOI), _RAMP)) | dict(zip((g.name for g in WBI), _RAMP[:2] + _RAMP[3:]))
_INK = "#303030"
_NO_RESULT = Grade("", GREY, "No result: see the note")
_DOUBT = Grade("doubt", "#FFFFFF", "Hatched: a doubt could hide a weaker dike")
#: Pipes have colours of their own, so that none is taken for a section.
_VERDICTS = (
    Grade("fail", "#C000C0", "Fails the 1 % criterion"),
    Grade("pass", "#1F62C4", "Meets the 1 % criterion"),
    Grade("disused", "#D0D0D0", "Disused: not checked"),
    Grade("", "#606060", "Incomplete: see the note"),
)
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


def _line(width: float, casing: str = "") -> Callable[[Grade], QgsSymbol]:
    def symbol(grade: Grade) -> QgsSymbol:
        def stroke(colour: str, wide: float) -> QgsLineSymbol:
            return QgsLineSymbol.createSimple(
                {"color": colour, "width": str(wide), "capstyle": "flat", "joinstyle": "round"}
            )

        if not casing:
            return stroke(grade.colour, width if grade.name else width / 2)
        line, under = stroke(grade.colour, width), stroke(casing, width + 0.5)
        line.insertSymbolLayer(0, under.symbolLayer(0).clone())
        return line

    return symbol


def _marker(grade: Grade) -> QgsSymbol:
    return QgsMarkerSymbol.createSimple({"color": grade.colour, "size": "1.8", "outline_color": _INK})


def _zone(grade: Grade) -> QgsSymbol:
    symbol = QgsFillSymbol.createSimple({"color": grade.colour, "outline_color": grade.colour, "outline_width": "0.2"})
    symbol.setOpacity(0.3)
    return symbol


def _graded(scheme: Sequence[Grade]) -> tuple[Grade, ...]:
    return (*(Grade(grade.name, grade.colour, grade.meaning) for grade in scheme), _NO_RESULT)


@dataclass(frozen=True)
class _Style:
    tip: str  # the columns of the map tip
    column: str = ""
    grades: Sequence[Grade] = ()  # one without a name takes all other values
    symbol: Callable[[Grade], QgsSymbol] = _marker
    smallest_scale: int = 0
    hatched: bool = False  # where a row has doubts


_PROBABILITIES = " ".join(f"pf_{name}" for name in MECHANISMS)
_CAUSES_OF_COLOUR = f"{_PROBABILITIES} exit_type seepage_deficit fos_stability required_crest_level doubts note"
_SECTION_TIP = f"section trajectory from_m to_m class_boi class_wbi pf_total mechanisms {_CAUSES_OF_COLOUR}"
_CHECK_TIP = f"trajectory chainage scenario class_wbi {_CAUSES_OF_COLOUR}"
_PIPE_TIP = "name verdict position governing_cause ratio_piping ratio_stability ratio_overtopping simple_test note"
_STATUSES = (Grade("ok", _INK, "Cross-section"), Grade("warning", "#E08000", "With a warning"), _NO_RESULT)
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
_ADVICE = (*_REMEDIES, Grade("none_needed", "#E8E8E8", "None needed"), Grade("out_of_range", "#D7191C", "No remedy"))
_ADVICE_TIP = "advice investment present_value well_spacing well_penetration berm_thickness berm_length"
_STYLES = {
    "measures": _Style(
        f"{_ADVICE_TIP} wells_spacing beta_now beta_target note", "advice", (*_ADVICE, _NO_RESULT), _line(0.4)
    ),
    "screens": _Style(_ADVICE_TIP, "advice", _REMEDIES[::2], _line(0.5)),
    "wells": _Style(_ADVICE_TIP, "advice", _REMEDIES[::2], _marker),
    "berms": _Style(_ADVICE_TIP, "advice", _REMEDIES[1:], _zone),
    "sections": _Style(_SECTION_TIP, "class_boi", _graded(BOI), _line(2.2, _INK), hatched=True),
    "sections_wbi": _Style(_SECTION_TIP, "class_wbi", _graded(WBI), _line(2.2, _INK), hatched=True),
    "cross_sections": _Style(_CHECK_TIP, "class_wbi", _graded(WBI), _line(0.3), smallest_scale=25000),
    **{
        f"sections_{name}": _Style(_SECTION_TIP, f"class_boi_{name}", _graded(BOI), _line(2.2, _INK), hatched=True)
        for name in MECHANISMS
    },
    **{
        f"cross_sections_{name}": _Style(_CHECK_TIP, f"class_wbi_{name}", _graded(WBI), _line(0.3), 25000)
        for name in MECHANISMS
    },
    "slip_surfaces": _Style(
        "chainage scenario fos_stability stability_model", "class_wbi_stability", _graded(WBI), _line(0.8)
    ),
    "terrain": _Style("trajectory chainage scenario crest_level dike_width note", "status", _STATUSES, _line(0.3)),
    "points": _Style("label chainage offset z", "label", _POINTS, _marker),
    "exits": _Style(_CHECK_TIP, "exit_type", _EXITS, _marker, smallest_scale=25000),
    "pipelines": _Style(_PIPE_TIP, "verdict", _VERDICTS, _line(0.7, "#FFFFFF")),
    "imported_pipes": _Style(
        "substance material diameter pressure depth condition", "substance", _SUBSTANCES, _line(0.4)
    ),
    "craters": _Style("name crater_radius crater_depth crater_cause note", "crater_cause", _CAUSES, _zone),
}


def legend_texts() -> list[str]:
    return [grade.meaning for style in _STYLES.values() for grade in (*style.grades, _DOUBT)]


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
    if style is None or not layer.isSpatial():
        return
    layer.setMapTipTemplate(_map_tip(layer, [column for column in style.tip.split() if column in columns]))
    if style.column in columns:
        fits = style.symbol(_NO_RESULT).type() == QgsSymbol.symbolTypeForGeometryType(layer.geometryType())
        drawn = style if fits else replace(style, symbol=partial(_plain, layer), hatched=False)
        layer.setRenderer(_renderer(drawn, columns))
        if style.smallest_scale and fits:
            layer.setMinimumScale(style.smallest_scale)
            layer.setScaleBasedVisibility(True)


def _renderer(style: _Style, columns: Sequence[str]) -> QgsCategorizedSymbolRenderer:
    symbols = [(grade, style.symbol(grade)) for grade in style.grades]
    if style.hatched and "doubts" in columns:
        for _, symbol in symbols:
            _hatch(symbol, is_legend=False)
        # No row has this class: it is there for the legend.
        symbols.insert(-1, (_DOUBT, style.symbol(_DOUBT)))
        _hatch(symbols[-2][1], is_legend=True)
    categories = [QgsRendererCategory(grade.name, symbol, _label(grade)) for grade, symbol in symbols]
    return QgsCategorizedSymbolRenderer(style.column, categories)


def _hatch(symbol: QgsSymbol, is_legend: bool) -> None:
    """A legend has no row to ask and takes the strokes' plain colour, so that is clear, and a doubt makes it black."""
    hatching = QgsHashedLineSymbolLayer()
    stroke = QgsLineSymbol.createSimple({"color": "0,0,0,255" if is_legend else "0,0,0,0", "width": "0.3"})
    if not is_legend:
        where = QgsProperty.fromExpression("""if(coalesce("doubts", '') <> '', '0,0,0,255', '0,0,0,0')""")
        stroke.symbolLayer(0).setDataDefinedProperty(compat.STROKE_COLOUR, where)
    hatching.setSubSymbol(stroke)
    hatching.setInterval(1.2)
    hatching.setHashLength(3.2)
    hatching.setHashAngle(40)
    if not symbol.appendSymbolLayer(hatching):
        raise TypeError("only a line can be hatched")


def _label(grade: Grade) -> str:
    return f"{grade.name}: {tr(grade.meaning)}" if grade.name in _SAFE else tr(grade.meaning)


def show_classes(layer: QgsVectorLayer, kind: str, mechanism: str, scheme: str, colour_blind: bool) -> None:
    """Recolour sections or cross-sections. `scheme` is `boi` or `wbi`; an empty `mechanism` means all together."""
    style = _STYLES[kind]
    scheme = scheme if kind == "sections" else "wbi"
    grades = _graded(BOI if scheme == "boi" else WBI)
    if colour_blind:
        grades = tuple(replace(grade, colour=_SAFE.get(grade.name, grade.colour)) for grade in grades)
    column = "_".join(filter(None, ("class", scheme, mechanism)))
    layer.setRenderer(_renderer(replace(style, column=column, grades=grades), layer.fields().names()))
    layer.triggerRepaint()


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
            years = f'format_number(1 / "{column}", if("{column}" > 0.1, 1, 0))'
            value = f"if(\"{column}\" > 1e-12, '{tr('1 in')} ' || {years}, '{tr('negligible')}')"
        else:
            value = f'round("{column}", {4 if column.startswith("ratio_") else 2})'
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
