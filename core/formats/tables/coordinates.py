"""Coordinates that were typed with a thousands separator.

`188.420` for 188420 is a number too. Such a point lies far from the dike, and its neighbour would silently serve in its
place.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...columns import numbers
from ...columns.reader import Reader
from ...errors import InputError
from ...table import Table

#: The range of x and of y in RD New [km].
_RD_NEW = ((1.0, 300.0), (289.0, 629.0))
#: Coordinates above this are metres in a national grid [m].
_NATIONAL = 10_000.0
#: A thousand times a slipped coordinate lies this near to the others [m].
_NEAR = 50_000.0


def check_coordinates(table: Table) -> None:
    """Raises InputError if the table is placed by its x and y, and one of them has slipped."""
    reader = Reader(table, "data")
    if table.has_shapes() or "x" not in reader or "y" not in reader:
        return
    texts = [reader.header(axis).text for axis in "xy"]
    points = np.column_stack([reader.numbers(axis) for axis in "xy"])
    if found := slipped(points, np.column_stack([table[text].astype(object) for text in texts])):
        raise too_small(table.place(found[0], texts[found[1]]), points[found])


def slipped(points: Array, typed: Array) -> tuple[int, int] | None:
    """The row and the axis of a coordinate that is a thousand times too small, if there is one.

    `points` has a row of x and y per point, and `typed` the cells that they were read from.

    >>> slipped(np.array([[188420, 418765], [188.52, 418770]]), np.array([["188420", "418765"], ["188.520", "418770"]]))
    (1, 0)
    >>> slipped(np.array([[12.5, 0.0], [188.42, 0.0]]), np.array([["12.500", "0.000"], ["188.420", "0.000"]]))
    """
    for axis, values in enumerate(points.T):
        national = values[values >= _NATIONAL]
        if len(national):
            fits_in = (national.min() - _NEAR <= 1000 * values) & (1000 * values <= national.max() + _NEAR)
            for row in np.flatnonzero(fits_in & (values >= 1) & (values < 1000))[:1]:
                return int(row), axis
    # With no coordinate to compare it with, only the way it is written tells it from a local one.
    low, high = np.transpose(_RD_NEW)
    in_kilometres = (low <= points) & (points <= high)
    in_metres = (1000 * low <= points) & (points <= 1000 * high)
    known = np.isfinite(points).all(axis=1)
    if (in_kilometres | in_metres)[known].all():
        for row, axis in np.argwhere(in_kilometres & known[:, None]).tolist():
            if numbers.lone_separator(typed[row, axis]):
                return row, axis
    return None


def too_small(place: str, value: float) -> InputError:
    """For what `slipped` found."""
    return InputError(
        "The coordinate {value:g} seems to have a thousands separator ({place}). Write it as {metres:.0f}.",
        value=value,
        place=place,
        metres=1000 * value,
    )
