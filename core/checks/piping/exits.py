"""The places behind a dike where a pipe could start."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from ...arrays import Array, repeated
from ...terrain.profile import Profile, lowest_offsets
from ...terrain.strip.points import TILE


@dataclass(frozen=True)
class Exits:
    """Any number per row of the table. What is NaN here is as the row has it."""

    row: Array
    from_toe: Array
    ground: Array
    cover: Array
    #: Set by a crater in the foreland: the entry is at most this far in front of the outer toe. Else NaN.
    entry_limit: Array
    added_length: Array
    #: Of a measure that is being tried; else NaN. The berm's is its thickness over this exit.
    berm_load: Array
    well_spacing: Array
    well_penetration: Array
    well_outlet: Array
    #: How far a berm that is being tried has moved the toe.
    toe_moved: Array
    #: True where the wells are lost, as in a crater.
    without_wells: Array
    #: The place in plan: along the cross-section, and to the right of it.
    offset: Array
    aside: Array
    #: The width of the dike on the shortest way to this exit, and how much longer the foreland is on that way.
    base: Array
    extra_foreland: Array
    #: As `entry_limit`, by a pit or a channel that cuts the foreland's cover.
    pit_limit: Array
    #: Which of the row's subsoils lies here, as in a `Strip`.
    soil: Array
    #: Where that has layers: the sand that the water comes through. NaN is the first under the cover.
    sand_top: Array
    sand_bottom: Array
    #: Where the subsoil or a raster puts the top of the sand here, which may be above that of the layers.
    known_top: Array

    @classmethod
    def of(cls, row: Array, from_toe: Array, ground: Array, cover: Array, **others: Array) -> Exits:
        count = len(row)
        usual = {field.name: np.full(count, np.nan) for field in fields(cls)}
        usual |= {name: np.zeros(count) for name in ("added_length", "toe_moved", "extra_foreland", "aside")}
        usual |= {"without_wells": np.zeros(count, dtype=bool), "soil": np.zeros(count, dtype=int)}
        return cls(**usual | {"row": row, "from_toe": from_toe, "ground": ground, "cover": cover} | others)

    @classmethod
    def joined(cls, *parts: Exits) -> Exits:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.row)

    def take(self, which: Array) -> Exits:
        return replace(self, **{field.name: getattr(self, field.name)[which] for field in fields(self)})

    def alike(self, owner: Array) -> Array:
        """A number that the exits of one owner share if they have one subsoil, and one sand in it."""
        subsoil = owner * 1000 + np.maximum(self.soil, 0)
        if np.isnan(self.sand_bottom).all():
            return subsoil
        sands, sand = np.unique(np.nan_to_num(self.sand_bottom), return_inverse=True)
        return subsoil * len(sands) + sand

    def same_as(self, others: Exits) -> Array:
        """Pair by pair, whatever length has been added to them."""
        pairs = ((getattr(self, f.name), getattr(others, f.name)) for f in fields(self) if f.name != "added_length")
        return np.all([(own == other) | ((own != own) & (other != other)) for own, other in pairs], axis=0)

    def of_rows(self, rows: Array) -> tuple[Exits, Array]:
        """The exits of each of these rows, repeats included, and the position in `rows` that each belongs to."""
        first, last = np.searchsorted(self.row, rows), np.searchsorted(self.row, rows, side="right")
        owner, rank = repeated(last - first)
        return self.take(first[owner] + rank), owner


def candidates(profile: Profile, start: float, aquifer: Profile | None) -> Array:
    """Offsets worth checking. A place cannot govern if one nearer the dike is as low and has as little cover."""
    known = profile.known()
    lowest = lowest_offsets(known, start)
    if aquifer is None:
        return lowest
    x = np.unique(
        np.concatenate(
            [lowest, known.x[known.x > start], np.arange(start, known.x[-1], TILE), aquifer.x[aquifer.x > start]]
        )
    )
    x = x[x <= known.x[-1]]
    z = known.at(x)
    cover = z - np.interp(x, aquifer.x, aquifer.z)
    outdone = (z[:, None] <= z + 1e-6) & (cover[:, None] <= cover + 1e-6)
    return x[~np.triu(outdone, 1).any(axis=0)]
