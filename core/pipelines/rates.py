"""Failure rates per metre per year: Ouwendijk et al. (2020), as printed in Akkerman (2024) tables 12 and 13."""

from __future__ import annotations

import numpy as np

_ = np.nan
_WATER_DIAMETERS = (89, 124, 200, 400, 700)  # mm, upper limits
_GAS_DIAMETERS = (124, 200, 315)
_GAS_PRESSURES = (0.1, 1, 4, 8)  # bar gauge, upper limits

# In 1e-5, as (diameter, pressure).
_TABLES: dict[str, dict[str, list[list[float]]]] = {
    "water": {
        "asbestos_cement": [[11], [9], [4], [_], [1]],
        "grey_cast_iron": [[12], [8], [2], [_], [1]],
        "ductile_iron": [[4], [4], [0.4], [_], [0.3]],
        "steel": [[24], [25], [9], [_], [0.2]],
        "pe": [[1], [2], [1], [_], [0.2]],
        "pvc": [[3], [2], [2], [_], [1]],
    },
    "gas": {
        "asbestos_cement": [[14, _, _, _], [16, _, _, _], [17, _, _, _]],
        "grey_cast_iron": [[18, 59, _, _], [23, 24, _, _], [30, 35, _, _]],
        "ductile_iron": [[12, 26, 5, 2], [18, 8, 3, 2], [22, 21, 2, 4]],
        "steel": [[11, 23, 3, 1], [9, 6, 2, 1], [17, 10, 2, 1]],
        "pe": [[2, 4, 3, 1], [5, 3, 3, 1], [11, 3, 1, 5]],
        "pvc": [[3, _, _, _], [3, _, _, _], [5, _, _, _]],
    },
}
MATERIALS = tuple(_TABLES["water"])


def failure_rate(substance: str | None, material: str | None, diameter: float, pressure: float) -> tuple[float, bool]:
    """The rate, and whether the table has a hole there. For whatever is unknown, the worst rate it could be.

    >>> failure_rate("water", "steel", 100, 3)
    (0.00025, False)
    """
    found = []
    for kind in [substance] if substance else list(_TABLES):
        rows = _bands(_WATER_DIAMETERS if kind == "water" else _GAS_DIAMETERS, diameter)
        # 100 mbar is the usual low-pressure net and lies on the border of two bands: it gets the worse.
        columns = [0] if kind == "water" else [0, 1] if pressure == 0.1 else _bands(_GAS_PRESSURES, pressure)
        for table in [_TABLES[kind][material]] if material else _TABLES[kind].values():
            found += [_look_up(np.array(table, dtype=float), row, column) for row in rows for column in columns]
    rate, hole = max(found, key=lambda cell: (cell[0], not cell[1]))
    return round(rate * 1e-5, 12), hole


def _bands(limits: tuple[float, ...], value: float) -> list[int]:
    return list(range(len(limits))) if np.isnan(value) else [int(np.searchsorted(limits, value - 1e-9))]


def _look_up(table: np.ndarray, row: int, column: int) -> tuple[float, bool]:
    """In a hole or beyond the table, the worst of the nearest cells that are filled."""
    rows, columns = np.nonzero(np.isfinite(table))
    steps = np.abs(rows - row) + np.abs(columns - column)
    return float(table[rows, columns][steps == steps.min()].max()), bool(steps.min())
