"""The sands that can feed an exit on layered soil, and the cover and aquifer that each gives it.

Riskeer takes the first sand under the exit, from the exit's level down. Three more ways are tried, and the worst
governs: each deeper sand, under all that lies above it; sands with only a lens between them, as one; and sand that a
hollow cuts into or through, which comes out bare in its bank and is as thick under the dike as ever.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, absent, first_known, groups, only, spread_out
from ...columns.reader import Reader
from ...inputs.layered.strata import DERIVED, Derived, Span, Strata
from ...language import Text
from ...mechanisms.piping import D70_TESTED
from ...messages import piping
from ...messages import soil as say
from ...reliability.distributions import Variable
from .exits import Exits
from .subsoils import Subsoils

#: Exits in bare sand have the same aquifer if their ground differs by less than this [m].
_SLICE = 0.25
#: An exit in a bank lies this far above the bottom of its layer [m].
_ABOVE = 1e-4
#: A stored value that differs by this share from what the layers give was changed.
_ROUNDING = 2e-3
#: A stored top that lies this much above that of the layers came from other data [m].
_HIGHER = 0.01
_PARTS = ("mean", "sd", "cov", "shift", "family")


@dataclass(frozen=True)
class Ways:
    """Any number per place, in the order of the places."""

    source: Array
    #: Equal for the ways of one subsoil that differ only in ground level and cover.
    kind: Array
    of_exits: dict[str, Array]


@dataclass(frozen=True)
class Sands:
    """The arrays have an entry per subsoil."""

    reader: Reader
    subsoils: Subsoils
    strata: Strata
    #: The general level of the hinterland, and that of the outer toe.
    ground: Array
    foreland: Array

    @classmethod
    def read(cls, reader: Reader, subsoils: Subsoils, ground: Array, foreland: Array) -> Sands | None:
        texts = subsoils.layers.copy()
        for text, soils in groups(texts).items():
            if text is not None and '"is_aquifer"' in text and not text.rstrip().endswith("}]"):
                reader.refuse(subsoils.row[soils], "soil_layers", Text("is cut short; use a GeoPackage"))
                texts[soils] = None
        try:
            strata = Strata.read(texts)
        except (ValueError, KeyError, TypeError):
            reader.refuse(np.unique(subsoils.row), "soil_layers", Text("is not as attachdata writes it"))
            return None
        return cls(reader, subsoils, strata, ground, foreland) if np.any(strata.log >= 0) else None

    @cached_property
    def _layered(self) -> Array:
        return np.flatnonzero(self.strata.log >= 0)

    def _of_layered(self, values: Array) -> Array:
        return spread_out(values, self._layered, len(self.ground))

    @cached_property
    def first_top(self) -> Array:
        """Of the first sand under the general ground; far above it where that sand is the top layer."""
        return self._of_layered(self.strata.first_sand(self.strata.log[self._layered], self.ground[self._layered])[0])

    @cached_property
    def last_top(self) -> Array:
        """Of the lowest aquifer layer, or the general ground where it lies in that."""
        tops = np.where(self.strata.is_aquifer, self.strata.top, np.inf).min(axis=1)
        return np.minimum(self._of_layered(tops[self.strata.log[self._layered]]), self.ground)

    @cached_property
    def _overruled(self) -> dict[str, Array]:
        """Per quantity, the subsoils whose stored value is no longer what their layers gave."""
        soils, logs = self._layered, self.strata.log[self._layered]
        ground = first_known(self.subsoils.layers_ground, self.ground)[soils]
        top, bottom = self.strata.first_sand(logs, ground)
        derived, found = self.strata.derived(logs, ground, np.minimum(top, ground), bottom), {}
        for name in DERIVED:
            stored = self.subsoils.variables[name][0].take(soils)
            same = np.isclose(stored.mean, derived.mean(name), rtol=_ROUNDING, atol=0)
            if name in derived.variables:
                same &= np.isclose(stored.spread, derived.variables[name].spread, rtol=2 * _ROUNDING, atol=0)
            found[name] = self._of_layered(1.0 * (np.isfinite(stored.mean) & ~same)) > 0
        return found

    def with_other_layers(self, texts: Array) -> Subsoils:
        """The subsoils with these layers where there is a text. What was given beside their own layers stays."""
        soils, is_other, strata = self.subsoils, ~absent(texts), Strata.read(texts)
        top = np.minimum(strata.first_sand(strata.log, self.ground)[0], self.ground)
        given = only(soils.aquifer_top > np.minimum(self.first_top, self.ground) + _HIGHER, soils.aquifer_top)
        variables = dict(soils.variables)
        for name in DERIVED:
            mean = np.where(is_other & ~self._overruled[name], np.nan, soils.mean(name))
            variables[name] = (replace(variables[name][0], mean=mean), replace(variables[name][1], mean=mean))
        top = np.where(is_other, np.fmax(top, given), soils.aquifer_top)
        return replace(soils, layers=np.where(is_other, texts, soils.layers), aquifer_top=top, variables=variables)

    def check(self, rows: Array) -> None:
        """Tells these rows what their layers lack as a whole."""
        notes, is_layered, in_row = self.reader.notes, self.strata.log >= 0, self.subsoils.any_in_row
        self.reader.need(rows & in_row(is_layered & np.isnan(self.ground)), "ground_level")
        notes.add(rows & in_row(is_layered & np.isnan(self.first_top)) & ~notes.failed, say.NO_AQUIFER)
        for name, where in self._overruled.items():
            notes.add(rows & in_row(where), say.LAYERS_OVERRULED(name=name))

    def lacks(self, name: str, otherwise: Array) -> Array:
        """`otherwise` is the answer for the subsoils without layers."""
        soils, lacking = self._layered, otherwise.copy()
        lacking[soils] = self.strata.lacks(name, self.strata.log[soils], self.ground[soils])
        return lacking & ~self._overruled[name]

    def ways(self, soil: Array, ground: Array, cover: Array, known_top: Array) -> Ways:
        """A place without layers, or with no sand to feed it, stays as it is."""
        logs, strata = self.strata.log[soil], self.strata
        layered = np.flatnonzero(logs >= 0)
        where = (logs[layered], ground[layered], known_top[layered], soil[layered])
        found = [(np.zeros(0, dtype=int), *np.zeros((3, 0)))]
        found += [way for span in (strata.runs, strata.joined_runs) for way in self._through(span, *where)]
        place, level, top, bottom = (np.concatenate(parts) for parts in zip(*found))
        way = np.repeat(np.arange(len(found)), [len(own[0]) for own in found])
        depth = np.where(top == level, np.floor((self.ground[where[3][place]] - level) / _SLICE), 0)
        kind = _numbered(way, strata.layer_at(where[0][place], level), depth.astype(int))
        plain = np.setdiff1d(np.arange(len(soil)), layered[place])
        source, none = np.append(layered[place], plain), np.full(len(plain), np.nan)
        order = np.argsort(source, kind="stable")
        columns = {
            "ground": np.append(level, ground[plain]),
            "cover": np.append(np.maximum(level - top, 0), cover[plain]),
            "sand_top": np.append(top, none),
            "sand_bottom": np.append(bottom, none),
            "known_top": known_top[source],
        }
        kind = np.append(kind + 1, np.zeros(len(plain), dtype=int))
        return Ways(source[order], kind[order], {name: values[order] for name, values in columns.items()})

    def _through(
        self, span: Span, logs: Array, ground: Array, known_top: Array, soil: Array
    ) -> Iterator[tuple[Array, Array, Array, Array]]:
        """Per layer, from under the exit and then from its bank: the places, their exit's level, and the sand."""
        strata, runs = self.strata, self.strata.runs
        is_new = strata.is_aquifer & ((span is runs) | (span.top != runs.top) | (span.bottom != runs.bottom))
        for layer in np.flatnonzero(is_new.any(axis=0)).tolist():
            own = np.flatnonzero(is_new[logs, layer])
            log, z, known, usual = logs[own], ground[own], known_top[own], self.ground[soil[own]]
            top, bottom = span.top[log, layer], span.bottom[log, layer]
            # A higher top from elsewhere is that of the first sand under it.
            ceiling = strata.ceiling[log, strata.layer_at(log, top)]
            lifted = np.where((known <= ceiling) | (ceiling >= usual), np.fmax(top, known), top)
            under = (strata.top[log, layer] == top) & (bottom < z)
            yield own[under], z[under], np.minimum(lifted, z)[under], bottom[under]
            # Sand that lies under a high foreland and above the hinterland comes out in the inner slope.
            usual = np.where(bottom >= usual, np.fmax(usual, self.foreland[soil[own]]), usual)
            level = np.maximum(z, strata.bottom[log, layer] + _ABOVE)
            layer_top = np.where(strata.top[log, layer] == top, lifted, strata.top[log, layer])
            cut = level < np.minimum(layer_top, usual)
            yield own[cut], level[cut], np.minimum(lifted, usual)[cut], bottom[cut]

    def _at(self, soil: Array, exits: Exits) -> tuple[Array, Derived, Array]:
        """The positions of the exits on layers, what those give there, and the top of that sand."""
        own = np.flatnonzero(self.strata.log[soil] >= 0)
        logs, ground = self.strata.log[soil[own]], exits.ground[own]
        top, bottom = first_known(exits.sand_top[own], ground - exits.cover[own]), exits.sand_bottom[own]
        unnamed = np.flatnonzero(np.isnan(bottom))
        bottom[unnamed] = self.strata.first_sand(logs[unnamed], top[unnamed])[1]
        return own, self.strata.derived(logs, ground, top, bottom), top

    def variables(self, given: Mapping[str, Variable], soil: Array, exits: Exits) -> dict[str, Variable]:
        """Those of the given quantities that the layers change."""
        own, derived, _ = self._at(soil, exits)
        changed = derived.variables | {
            "aquifer_thickness": given["aquifer_thickness"].take(own).with_mean(derived.thickness)
        }
        found = {}
        for name in (name for name in DERIVED if name in given):
            used = np.flatnonzero(~self._overruled[name][soil[own]])
            parts = {part: getattr(given[name], part).copy() for part in _PARTS}
            for part, values in parts.items():
                values[own[used]] = getattr(changed[name], part)[used]
            found[name] = replace(given[name], **parts)
        sd = given["cover_thickness"].sd.copy()
        sd[own] = np.maximum(sd[own], derived.top_sd)
        return found | {"cover_thickness": replace(given["cover_thickness"], sd=sd)}

    def run_of(self, exits: Exits) -> Array:
        """The bottom of the sand that feeds each exit, lenses aside; 0 without layers."""
        logs, bottom = self.strata.log[self.subsoils.index(exits.row, exits.soil)], np.nan_to_num(exits.sand_bottom)
        return np.nan_to_num(self.strata.joined_runs.bottom[logs, self.strata.layer_at(logs, bottom + _ABOVE)]) * (
            logs >= 0
        )

    def described(self, exits: Exits) -> dict[str, Array]:
        """The result columns of these governing exits, whose rows are told what was assumed there."""
        soil, notes = self.subsoils.index(exits.row, exits.soil), self.reader.notes
        own, derived, top = self._at(soil, exits)
        rows, ground = exits.row[own], exits.ground[own]
        columns = {"exit_aquifer_top": top}
        for name in DERIVED:
            stored = self.subsoils.mean(name)[soil[own]]
            columns[f"exit_{name}"] = np.where(self._overruled[name][soil[own]], stored, derived.mean(name))
        first_bottom = self.strata.first_sand(self.strata.log[soil[own]], ground)[1]
        for number in np.flatnonzero(top < first_bottom).tolist():
            notes.add(int(rows[number]), say.DEEPER_SAND(level=top[number]))
        notes.add(rows[top > ground], say.SAND_IN_BANK)
        d70 = columns["exit_d70"]
        notes.add(rows[(d70 < D70_TESTED[0] * 0.999) | (d70 > D70_TESTED[1] * 1.001)], piping.D70_UNTESTED)
        for pattern, members in groups(zip(*(where.tolist() for where in derived.unequal.values()))).items():
            if any(pattern):
                names = ", ".join(name for name, differs in zip(derived.unequal, pattern) if differs)
                notes.add(rows[members], say.UNEQUAL_SPREADS(names=names))
        return {name: spread_out(values, own, len(exits)) for name, values in columns.items()}


def _numbered(*keys: Array) -> Array:
    """One number for each combination of these whole numbers."""
    number = np.zeros(len(keys[0]), dtype=np.int64)
    for key in keys:
        number = number * (key.max(initial=0) - key.min(initial=0) + 1) + key - key.min(initial=0)
    return number
