"""A user's table of soil layers, joined to cross-sections and read back."""

from __future__ import annotations

import json

import numpy as np

from ..arrays import Array, absent, groups, objects
from ..columns import vocabulary
from ..columns.reader import Reader
from ..columns.topics.soil import STRATUM
from ..errors import InputError
from ..language import Text
from ..messages import data as say
from ..notes import Notes
from ..progress import Progress
from ..settings import Settings
from ..table import Table
from .joins import Targets, match
from .layered import rivals
from .layered.cells import without_derived
from .layered.join import with_layers
from .layered.logs import marks_aquifers
from .strips import Strips
from .subsoil import with_subsoil


def with_soil(
    table: Table,
    strips: Strips,
    targets: Targets,
    subsoil: Table | None,
    layers: Table | None,
    settings: Settings,
    progress: Progress,
) -> tuple[Table, Array, Notes]:
    """A row per scenario; the row of `table` that each comes from; and their notes."""
    rows, notes = np.arange(len(table)), strips.reader.notes
    subsoil, layers, local = _roles(subsoil, layers)
    farthest, for_piping = settings.subsoil_distance, marks_aquifers(layers)
    if layers is not None:
        table = without_derived(table, keep_top=not for_piping)
    if subsoil is not None:
        share = progress.part(0.0, 0.5 if for_piping else 1.0)
        table, rows, notes = with_subsoil(table, strips, targets, subsoil, farthest, share)
    if layers is not None and for_piping:
        return with_layers(table, rows, notes, strips, targets, (layers, local), farthest, progress.part(0.5, 1.0))
    if layers is not None:
        texts = layer_texts(
            targets.take(rows), Reader(table, "data").text("scenario"), layers, farthest, notes, progress
        )
        table = table.with_columns({"soil_layers": texts})
    return table, rows, notes


def _roles(subsoil: Table | None, layers: Table | None) -> tuple[Table | None, Table | None, Table | None]:
    """The plain subsoil, the layers, and the CPTs or borings that sharpen those. SUBSOIL may hold layers too."""
    if subsoil is None or not marks_aquifers(subsoil):
        return subsoil, layers, None
    if layers is None:
        return None, subsoil, None
    if not marks_aquifers(layers):
        raise InputError(
            "Layer '{layer}' holds soil layers, and can only sharpen '{layer_2}' if that marks its aquifers too. Add "
            "the column 'is_aquifer' to it.",
            layer=subsoil.name,
            layer_2=layers.name,
        )
    is_swapped = "sounding" in Reader(layers, "data") and "sounding" not in Reader(subsoil, "data")
    return (None, subsoil, layers) if is_swapped else (None, layers, subsoil)


def layer_texts(
    targets: Targets, scenario: Array, layers: Table, farthest: float, notes: Notes, progress: Progress
) -> Array:
    """Per target its layers as JSON, from the top down. A layer with a `scenario` serves only that scenario."""
    reader = Reader(layers, notes.step, progress)
    reader.require("top_level")
    reader.require("weight")
    if "aquifer_k" in reader or "d70" in reader:
        progress.warn(
            Text("Layer '{layer}' serves stability only. For piping, add the column 'is_aquifer'.", layer=layers.name)
        )
    columns = reader.normalised(STRATUM + vocabulary.STRENGTH)
    reader.need(np.isnan(columns["top_level"]), "top_level")
    empty, own = {name: absent(values) for name, values in columns.items()}, reader.text("scenario")
    texts = objects([None] * len(scenario))
    for (matched, name), rows in groups(zip(map(tuple, match(targets, reader, farthest).rows), scenario)).items():
        chosen = sorted(
            (row for row in matched if own[row] in (None, name)), key=lambda row: -columns["top_level"][row]
        )
        broken = [row for row in chosen if reader.notes.failed[row]]
        if not broken and len(set(columns["top_level"][chosen].tolist())) < len(chosen):
            reader.notes.add(chosen[0], say.EQUAL_LAYER_TOPS(place=layers.place(chosen[0], 'top_level')))  # fmt: skip
            broken = chosen[:1]
        if broken:
            texts[rows] = json.dumps({"fault": reader.notes.reason(broken[0])})
        elif chosen:
            texts[rows] = json.dumps([{k: v[row] for k, v in columns.items() if not empty[k][row]} for row in chosen])
        else:
            notes.add(rows, say.NO_SOIL_LAYERS(layer=layers.name))
    return texts


def serves_stability(text: str | None) -> bool:
    """Layers that mark their aquifers and have no strengths are for piping alone."""
    return text is not None and ('"is_aquifer"' not in text or '"friction"' in text or '"su_ratio"' in text)


def read_layers(text: str) -> Table:
    """Raises ValueError for a fault in the user's table, which costs only the stability check its result."""
    try:
        layers = json.loads(text)
    except ValueError:
        raise ValueError("soil_layers is cut short; use a GeoPackage") from None
    if isinstance(layers, dict) or not layers:
        raise ValueError(layers["fault"] if layers else "soil_layers is empty")
    names = dict.fromkeys(name for layer in layers for name in layer if name != rivals.KEY)
    return Table.of("soil layers", {name: objects(layer.get(name) for layer in layers) for name in names})
