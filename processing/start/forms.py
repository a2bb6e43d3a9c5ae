"""Empty layers in a GeoPackage, each with a form that gives units, ranges and help."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorField,
    QgsAttributeEditorHtmlElement,
    QgsCoordinateReferenceSystem,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsFieldConstraints,
    QgsFillSymbol,
    QgsVectorLayer,
)

from ...core.arrays import objects
from ...core.language import tr
from ...core.table import Table
from .. import compat
from ..layers import geopackage
from ..layers.disk.faults import gdal_quiet
from ..layers.disk.tables import write_table
from ..layers.staging import Staging
from ..layers.writing import Result
from .inputlayers import Field, InputLayer

#: Areas are see-through, as they lie over the dike.
_FILLS = {"SUBSOIL": "191,129,45", "WATER_BODIES": "44,123,182"}


def write_empty(path: Path, layers: Sequence[InputLayer], crs: QgsCoordinateReferenceSystem) -> None:
    with Staging() as staging:
        for layer in layers:
            columns = {field.name: np.zeros(0) if field.column.unit else objects([]) for field in layer.fields}
            table = Table(layer.name, columns, np.arange(0), [])
            staged = write_table(Result(table, shape=layer.shape), staging.place_for(path), layer.name, crs)
            with gdal_quiet():
                geopackage.finish(staged, layer.name, {layer.name: partial(_dress, layer)})
        staging.commit()


def _dress(kind: InputLayer, layer: QgsVectorLayer) -> None:
    for number, field in enumerate(kind.fields):
        _set_up(layer, field, kind.rule if number == 0 else None)
    form = layer.editFormConfig()
    form.setLayout(compat.FORM_WITH_TABS)
    form.clearTabs()
    for number, (title, fields) in enumerate(kind.tabs.items()):
        tab = QgsAttributeEditorContainer(title, form.invisibleRootContainer())
        compat.make_tab(tab)
        for field in fields:
            tab.addChildElement(QgsAttributeEditorField(field.name, layer.fields().indexOf(field.name), tab))
        explanation = QgsAttributeEditorHtmlElement(title, tab)
        opening = [kind.how, *(kind.rule or ())[1:]] if number == 0 else []
        explanation.setHtmlCode(_help(opening, fields))
        explanation.setShowLabel(False)
        tab.addChildElement(explanation)
        form.addTab(tab)
    layer.setEditFormConfig(form)
    if kind.role in _FILLS:
        colour = _FILLS[kind.role]
        layer.renderer().setSymbol(QgsFillSymbol.createSimple({"color": f"{colour},60", "outline_color": colour}))


def _set_up(layer: QgsVectorLayer, field: Field, rule: tuple[str, str] | None) -> None:
    """A number is typed as text: a spin box would turn one that is out of range into its limit, without a word."""
    index, column = layer.fields().indexOf(field.name), field.column
    layer.setFieldAlias(index, f"{tr(column.label)} [{tr(column.unit)}]" if column.unit else tr(column.label))
    choices = {"map": [{shown: value} for shown, value in field.choices.items()]}
    editor = QgsEditorWidgetSetup("ValueMap", choices) if field.choices else QgsEditorWidgetSetup("TextEdit", {})
    layer.setEditorWidgetSetup(index, editor)
    if field.required:
        layer.setFieldConstraint(index, QgsFieldConstraints.Constraint.ConstraintNotNull)
    name, rules = QgsExpression.quotedColumnRef(field.name), [rule] if rule else []
    if math.isfinite(column.low):
        rules.append((f"{name} IS NULL OR ({name} >= {column.low:.6g} AND {name} <= {column.high:.6g})", _range(field)))
    if rules:
        expressions, meanings = zip(*rules)
        layer.setConstraintExpression(index, " AND ".join(f"({part})" for part in expressions), " ".join(meanings))
        layer.setFieldConstraint(index, QgsFieldConstraints.Constraint.ConstraintExpression)


def _range(field: Field) -> str:
    return tr("From {low:.7g} to {high:.7g}.", low=field.column.low, high=field.column.high)


def _help(opening: Sequence[str], fields: Sequence[Field]) -> str:
    lines = []
    for field in fields:
        column = field.column
        said = [tr(column.help).replace("`", "")] if column.help else []
        said += [_range(field)] if math.isfinite(column.low) else []
        said += [] if math.isnan(column.default) else [tr("Default {value}.", value=column.default)]
        lines.append(f"<b>{html.escape(tr(column.label))}</b>: {html.escape(' '.join(said))}")
    body = f"<p>{html.escape(' '.join(opening))}</p><p>{'<br>'.join(lines)}</p>"
    return f'<body style="font: 9pt sans-serif; color: #202020; background-color: #F7F7F7">{body}</body>'
