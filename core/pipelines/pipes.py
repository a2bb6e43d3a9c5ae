"""What follows from a pipe alone: its crater, its failure rate and the statutory simple test."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, absent, first_known, groups, objects, only
from ..columns.reader import Reader
from ..language import Text
from ..messages import pipelines as say
from ..progress import SILENT, Progress
from ..table import Table
from . import craters, spelling
from .rates import failure_rate

#: The highest pressure of an ordinary distribution net [bar]: it stands in for an unknown one.
DEFAULT_PRESSURE = {"gas": 8.0, "water": 10.0}
#: As that, for gas in a network of a known kind, and for whatever a transport net carries.
NETWORK_PRESSURE = {"low_pressure": 1.0, "transport": 80.0}
#: An unknown diameter is taken to be about the largest that its kind of network has [mm].
LARGEST_DIAMETER = {"low_pressure": 800.0, "gas": 1220.0, "other": 1800.0}
#: The crater formulas take all the soil above a pipe away. They are used up to this cover [m].
DEEPEST = 5.0
#: The least cover that the heights of a 3D line are believed to give [m].
SHALLOWEST = 0.3
#: A pipe of unknown depth is also tried under the first cover, and one with only its network's default the second
#: deeper than that [m].
DEEP_TRENCH, BELOW_DEFAULT = 2.0, 0.5
#: Gas of unknown pressure and network is also tried as a transport main, if it could be of steel and this wide [mm].
_SMALLEST_TRANSPORT_MAIN = 100.0


@dataclass(frozen=True)
class Pipes:
    reader: Reader
    substance: Array
    material: Array
    diameter: Array  # mm
    pressure: Array  # NaN when unknown
    cover: Array
    disused: Array
    rate: Array
    radius: Array
    depth: Array
    cause: Array
    softening_radius: Array
    #: What the craters are computed with, known or not: the diameter [m], and the pressure as gas and as water.
    assumed: Array

    @classmethod
    def read(cls, reader: Reader, in_3d: Array | bool = False) -> Pipes:
        """What is unknown is taken at its worst, and named. The caller names the depth of lines `in_3d`."""
        reader.require("diameter")
        notes = reader.notes
        diameter, pressure = reader.numbers("diameter"), reader.numbers("pressure")
        pressure = np.where(pressure > 0, pressure, np.nan)
        cover = reader.with_default("depth", np.logical_not(in_3d))
        written = {name: reader.text(name) for name in ("substance", "material")}
        substance = _spelled(written["substance"], spelling.substance)
        material = _spelled(written["material"], spelling.material)
        notes.add(
            absent(substance),
            lambda row: say.UNKNOWN_SUBSTANCE(substance=written["substance"][row] or Text("unknown")),
        )
        networks = _spelled(reader.text("network"), spelling.network)
        assumed = {
            "gas": first_known(
                pressure, np.array([NETWORK_PRESSURE.get(kind, DEFAULT_PRESSURE["gas"]) for kind in networks])
            ),
            "water": first_known(
                pressure, np.where(networks == "transport", NETWORK_PRESSURE["transport"], DEFAULT_PRESSURE["water"])
            ),
        }
        for kind, pressures in assumed.items():
            for default, rows in groups(pressures.tolist()).items():
                unknown = np.isnan(pressure[rows]) & ((substance[rows] == kind) | absent(substance[rows]))
                notes.add(rows[unknown], say.UNKNOWN_PRESSURE(default=default, kind=Text(kind)))
        sources = reader.text("depth_source")
        named = ~absent(sources) & np.logical_not(in_3d)
        notes.add(named, lambda row: say.DEPTH_SOURCE(cover=cover[row], sources=Text(sources[row])))
        disused = _spelled(reader.text("condition"), spelling.is_disused).astype(bool)
        rate, own = reader.numbers("failure_rate").copy(), np.isfinite(reader.numbers("failure_rate"))
        notes.add(
            absent(material) & ~own,
            lambda row: say.UNKNOWN_MATERIAL(material=written["material"][row] or Text("unknown")),
        )
        keys = zip(substance, material, np.nan_to_num(diameter), np.nan_to_num(pressure), own | notes.failed)
        for (kind, made_of, size, bar, skip), rows in groups(keys).items():
            if not skip:
                rate[rows], hole = failure_rate(kind, made_of, size or np.nan, bar or np.nan)
                if hole and size:
                    notes.add(rows, say.NO_FAILURE_RATE)
        net = np.select([substance != "gas", networks == "low_pressure"], ["other", "low_pressure"], "gas")
        largest = np.array([LARGEST_DIAMETER[name] for name in net.tolist()])
        notes.add(np.isnan(diameter), lambda row: say.UNKNOWN_DIAMETER(diameter=largest[row]))
        taken = np.column_stack([first_known(diameter, largest) / 1000, assumed["gas"], assumed["water"]])
        crater = _damage(
            substance, np.where(notes.failed, np.nan, taken[:, 0]), assumed["gas"], assumed["water"], cover
        )
        return cls(reader, substance, material, diameter, pressure, cover, disused, rate, *crater, taken)

    def sizes(self, pipe: Array | None = None, cover: Array | None = None) -> Array:
        """The last five fields of `Craters`: per pipe, or for these pipes under these covers."""
        pipe = np.arange(len(self.cover)) if pipe is None else pipe
        cover = self.cover[pipe] if cover is None else cover
        kinds, kind = np.unique(pipe + 1j * cover, return_inverse=True)
        pipe, cover = kinds.real.astype(int), kinds.imag
        diameter, gas, water = self.assumed[pipe].T
        radius, depth, _, blast = _damage(self.substance[pipe], diameter, gas, water, cover)
        leaks = self.substance[pipe] != "gas"
        return np.column_stack([radius, depth, cover + diameter / 2, np.nan_to_num(blast), leaks])[kind.ravel()]

    def at_their_worst(self) -> Pipes:
        """With the cover and the pressure that a pipe could well have, where its own are only a guess."""
        reader = self.reader
        by_default = reader.text("depth_source") == "network default"
        deeper = np.maximum(np.minimum(self.cover + BELOW_DEFAULT, DEEPEST), self.cover)
        cover = np.select([np.isnan(reader.numbers("depth")), by_default], [DEEP_TRENCH, deeper], self.cover)
        of_steel = (self.material == "steel") | absent(reader.text("material"))
        transports = np.isnan(self.pressure) & absent(reader.text("network")) & (self.substance != "water")
        transports &= of_steel & ~(self.diameter < _SMALLEST_TRANSPORT_MAIN)
        assumed = self.assumed.copy()
        assumed[transports, 1] = NETWORK_PRESSURE["transport"]
        return replace(self, cover=cover, assumed=assumed)

    def reach(self) -> Array:
        """How far from each pipe the ground could be taken or softened, whatever its cover."""
        pipe = np.arange(len(self.cover))
        tried = (self.sizes(pipe, cover) for cover in (self.cover, np.full(len(pipe), SHALLOWEST)))
        return np.max([sizes[:, [0, 3]].max(axis=1) for sizes in tried], axis=0)

    def columns(self) -> dict[str, Array]:
        return {
            "crater_radius": self.radius,
            "crater_depth": self.depth,
            "crater_cause": self.cause,
            "softening_radius": self.softening_radius,
            "rate_used": self.rate,
            "simple_test": self._simple_test(),
        }

    def _simple_test(self) -> Array:
        """Under 10 bar, and steel up to 500 mm or another material up to 125 mm."""
        unnamed = absent(self.reader.text("material"))
        limit = np.where(self.material == "steel", 500, 125)
        fails = (self.pressure >= 10) | (self.diameter > np.where(unnamed, 500, limit))
        passes = (self.pressure < 10) & (self.diameter <= limit)
        return objects(["fail", "pass", "unknown"])[np.select([fails, passes], [0, 1], 2)]


def _spelled(cells: Array, name_of: Callable[[str | None], object]) -> Array:
    names = {cell: name_of(cell) for cell in set(cells.tolist())}
    return objects(names[cell] for cell in cells)


def _damage(
    substance: Array, diameter: Array, gas: Array, water: Array, cover: Array
) -> tuple[Array, Array, Array, Array]:
    """Radius, depth and cause of the widest crater that the pipe could leave, and the reach of any softening.

    A pipe that lies too deep has no depth of crater, and the radius that it would have at the limit.
    """
    too_deep, cover = cover > DEEPEST, np.minimum(cover, DEEPEST)
    found = {
        "gas_erosion": craters.gas_erosion(diameter, gas, cover),
        "gas_explosion": craters.gas_explosion(diameter, gas, cover),
        "water_erosion": craters.water_erosion(diameter, water, cover),
    }
    possible = np.array([substance != "water", substance != "water", substance != "gas"], dtype=bool)
    radii, depths = (np.where(possible, np.array(sizes), -1.0) for sizes in zip(*found.values()))
    widest = (np.argmax(radii, axis=0), np.arange(len(diameter)))
    depth = np.where(absent(substance), depths.max(axis=0), depths[widest])
    depth = np.where(too_deep, np.nan, depth)
    cause = only(np.isfinite(diameter), objects(found)[widest[0]])
    return radii[widest], depth, cause, np.where(possible[0], craters.softening_radius(diameter, gas), np.nan)


def damage_zones(table: Table, progress: Progress = SILENT) -> Table:
    """The pipes with their crater; the geometry becomes all the ground that a crater could take."""
    pipes = Pipes.read(Reader(table, "pipelines", progress))
    pipes.reader.notes.add(pipes.cover > DEEPEST, say.PIPE_TOO_DEEP(deepest=DEEPEST))
    return as_zones(pipes.reader.notes.write(table.with_columns(pipes.columns())), progress)


def as_zones(table: Table, progress: Progress = SILENT) -> Table:
    if table.geometry is None:
        return table
    zones = []
    for rows in progress.chunks(len(table), 500):
        for row in rows:
            shape, radius = table.geometry[row], table["crater_radius"][row]
            zones.append(shape.buffer(radius, 8) if shape is not None and radius > 0 else None)
    return Table(table.name, table.columns, table.origin, zones)
