"""The CPT nearest to each cross-section, in the text that the inspector draws it from."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, objects
from ...terrain.frames import Frames
from ..joins import Placed, Targets
from .logs import Log, Logs, bottoms


@dataclass(frozen=True)
class Nearest:
    name: str
    #: Along the cross-section, and how far beside it [m].
    offset: float
    aside: float
    #: Top, bottom and whether it is sand; None where there are no readings.
    layers: list[tuple[float, float, bool | None]]
    #: Level, and cone resistance [MPa].
    trace: list[tuple[float, float]]

    @classmethod
    def parse(cls, text: str | None) -> Nearest | None:
        """None too for a text that a shapefile has cut short."""
        try:
            return cls(**json.loads(text or ""))
        except (ValueError, TypeError):
            return None


def nearest_soundings(logs: Logs, frames: Frames, targets: Targets, farthest: float) -> Array:
    placed, texts = Placed(logs.reader, farthest, targets), objects([None] * len(targets.chainage))
    if placed.kinds != {"Point"} or not placed.is_drawn:
        return texts
    labels = placed.at(targets)[0]
    for label in np.unique(labels[labels > 0]).tolist():
        log = logs.of(placed.sets[label])[0]
        if log.sounding is None or logs.reader.notes.failed[log.rows].any():
            continue
        rows, drawn = np.flatnonzero(labels == label), _drawn(log)
        way = np.array(logs.reader.table.shapes()[log.rows[0]].bounds[:2]) - frames.origin[rows]
        # Its offset is that in the nearest cross-section, so that a CPT on the crest stays there in a bend.
        distance = np.hypot(*way.T)
        offset = round(float(np.nan_to_num(way[distance.argmin()] @ frames.normal[rows[distance.argmin()]])), 1)
        for row, aside in zip(rows, np.sqrt(np.maximum(distance**2 - offset**2, 0)).round(1).tolist()):
            place = {"name": log.sounding, "offset": offset, "aside": aside}
            texts[row] = json.dumps(place | drawn, separators=(",", ":"))
    return texts


def _drawn(log: Log) -> dict[str, object]:
    ends = [end if np.isfinite(end) else layer["top_level"] for layer, end in zip(log.layers, bottoms(log.layers))]
    trace: list[list[float]] = []
    for text in (layer["cone_trace"] for layer in log.layers if "cone_trace" in layer):
        with suppress(ValueError):
            trace += json.loads(text)
    return {
        "layers": [(layer["top_level"], end, layer.get("is_aquifer")) for layer, end in zip(log.layers, ends)],
        "trace": trace,
    }
