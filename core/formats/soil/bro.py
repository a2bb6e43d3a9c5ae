"""CPTs in the XML of the BRO, the Dutch register of the subsoil. Only their id, place and readings are read."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...errors import InputError
from ...language import Text
from ...progress import Progress
from ..gml import Element, features
from .cpt import Cpt, UnusableError

_CELLS, _VOID = 25, -999999
_PLACES = {"length": 0, "depth": 1, "cone": 3, "friction": 18, "pore": 22, "ratio": 24}


def read_bro(path: Path, progress: Progress) -> list[Cpt]:
    found = [_cpt(path, element) for element in features(path, ("CPT_O", "CPT"), progress)]
    if not found:
        raise UnusableError(
            Text("'{file}' holds no CPT of the BRO. Choose a CPT as GEF or as BRO XML.", file=path.name)
        )
    return found


def _find(element: Element, *names: str) -> Element:
    """Each name anywhere within the one before it; an empty element where there is none."""
    for name in names:
        element = next((inner for inner in element.descendants() if inner.name == name), Element(name, {}))
    return element


def _cpt(path: Path, test: Element) -> Cpt:
    def number(name: str) -> float:
        return float(_find(test, name).text.strip() or "nan")

    location, result = _find(test, "deliveredLocation", "location"), _find(test, "cptResult")
    in_rd = any("28992" in own.attributes.get("srsName", "") for own in (location, *location.descendants()))
    in_nap = _find(test, "verticalDatum").text.strip() == "NAP"
    marks = _find(result, "TextEncoding").attributes
    records = (
        record for record in _find(result, "values").text.split(marks.get("blockSeparator", ";")) if record.strip()
    )
    try:
        x, y = map(float, _find(location, "pos").text.split()) if in_rd else (np.nan, np.nan)
        cells = [record.split(marks.get("tokenSeparator", ",")) for record in records]
        table = np.array([[float(cell.replace(",", ".")) for cell in row] for row in cells]).reshape(len(cells), _CELLS)
        place = (x, y, number("offset") if in_nap else np.nan)
        area_ratio, dug = number("coneSurfaceQuotient"), number("predrilledDepth")
    except ValueError:
        raise InputError("'{file}' has numbers that cannot be read. Download it again.", file=path.name) from None
    table[table == _VOID] = np.nan
    name = _find(test, "broId").text.strip() or path.stem
    return Cpt.of(path.name, name, place, {key: table[:, cell] for key, cell in _PLACES.items()}, area_ratio, dug)
