"""Ids that link one table to another, however each table spells them."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from ..arrays import Array, groups

#: Words that one table puts before a number and another leaves out.
_PREFIXES = ("vak", "dijkvak", "dv", "section", "sectie", "nr")


def id_key(name: str) -> str:
    """Without what spreadsheets and people vary: letter case, separators, leading zeros and a word like `vak`.

    >>> [id_key(name) for name in ("MA_1_41-4_dk_00004", "ma 1 41_4 dk4", "Vak 07", "7.0", "7.10")]
    ['ma 1 41 4 dk 4', 'ma 1 41 4 dk 4', '7', '7', '7 10']
    """
    whole = re.fullmatch(r"(\d+)[.,]0+", name.strip())
    parts = re.findall(r"\d+|[^\W\d_]+", whole[1] if whole else name.casefold())
    while len(parts) > 1 and parts[0] in _PREFIXES:
        parts = parts[1:]
    return " ".join(part.lstrip("0") or "0" if part.isdecimal() else part for part in parts) or name


def linked(wanted: Iterable[str | None], names: Iterable[str | None]) -> Array:
    """The position in `names` of each wanted id, or -1. Another spelling counts only if it fits one name.

    >>> linked(["1.1", "1-01", "VAK 2", None, "3"], ["1.01", "1.1", "2"]).tolist()
    [1, -1, 2, -1, -1]
    """
    exact = {name: int(rows[0]) for name, rows in groups(names).items() if name}
    spelled = list(exact)
    alike = {key: exact[spelled[own[0]]] for key, own in groups(map(id_key, spelled)).items() if len(own) == 1}
    wanted = list(wanted)
    found = {name: exact.get(name, alike.get(id_key(name), -1)) for name in set(wanted) if name}
    return np.array([found[name] if name else -1 for name in wanted], dtype=int)
