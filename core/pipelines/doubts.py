"""What could not be judged of the pipes. It is said of the pipe, and of every cross-section that it reaches."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .. import notes as entries
from ..arrays import Array
from ..checks.piping.layered import rivals_of
from ..language import Text
from ..messages import Said
from ..messages import pipelines as say
from ..messages.soil import PIPE_ON_OTHER_LAYERS
from ..notes import Entry, Notes
from ..progress import Progress
from .damage import LIMIT, Damage, by_label, damage, worst_window
from .dikeline import Sections
from .effects import MECHANISMS, Dike
from .failures import Failures
from .pipes import DEEPEST, NETWORK_PRESSURE, Pipes

_ALL = frozenset((*MECHANISMS, "crest"))
#: For a main that fails anyway, a guess matters if it can hide this factor, up to the dike's whole requirement.
_MUCH_WORSE = 2.0


@dataclass(frozen=True)
class Doubts:
    """In the methods, `members` are the pipes of one main, and `which` some of its points."""

    dike: Dike
    sections: Sections
    pipes: Pipes
    failures: Failures
    #: Per point: its effect rests on a cautious assumption, so that it can show a pipe to pass but not to fail.
    assumed: Array
    #: What earlier steps said of each row of cross-sections.
    _of_rows: list[list[Entry]]
    #: Per section, one message of each kind, however many pipes there are.
    _said: dict[int, dict[object, Said]] = field(default_factory=dict)

    @classmethod
    def of(cls, dike: Dike, sections: Sections, pipes: Pipes, failures: Failures) -> Doubts:
        assumed = np.isnan(pipes.diameter)[failures.points.pipe] | failures.screened
        return cls(dike, sections, pipes, failures, assumed, entries.read(dike.site.reader.table))

    def _tell(self, members: Array, sections: Array, said: Said, kind: str = "") -> None:
        self.pipes.reader.notes.add(members, said)
        for section in np.unique(sections).tolist():
            self._said.setdefault(section, {}).setdefault((said.code, kind), said)

    def per_main(self, label: Array) -> list[Array]:
        """The points of each main along each trajectory. `label` is each pipe's main."""
        points = self.failures.points
        trajectory = np.unique(self.sections.trajectory.astype(str), return_inverse=True)[1].ravel()[points.section]
        return by_label(label[points.pipe] * (trajectory.max(initial=0) + 1) + trajectory)

    def of_the_layer(self, drawn: Array, skipped: Array, distance: float) -> Array:
        """The pipes whose place is unknown. They could be anywhere, so every cross-section is told."""
        everywhere, code = np.arange(len(self.sections.row)), say.PIPE_LINE_LACKING.code
        partly = np.array([code in entries.doubts_of(own) for own in entries.read(self.pipes.reader.table)], dtype=bool)
        unplaced = (partly | ~drawn) & ~skipped
        if unplaced.any():
            self._tell(everywhere[:0], everywhere, say.PIPE_UNPLACED())
        if np.isnan(distance):
            return unplaced
        self._tell(~skipped, everywhere, say.PIPES_FAR_AWAY(distance=np.floor(distance / 1000)))
        return ~skipped

    def of_a_main(self, members: Array, which: Array) -> set[str]:
        """The mechanisms that are unknown for want of something about the pipe itself, or the ground at it."""
        failures, notes = self.failures, self.pipes.reader.notes
        unknown: set[str] = set()
        which = which[~failures.screened[which]]
        pipe, section = failures.points.pipe[which], failures.points.section[which]
        for one in np.unique(pipe[notes.failed[pipe]]).tolist():
            self._tell(members, section[pipe == one], say.PIPE_UNJUDGED(why=notes.reason(one)))
            unknown |= _ALL
        deep = failures.too_deep[which]
        if deep.any():
            self._tell(members, section[deep], say.PIPE_TOO_DEEP(deepest=DEEPEST))
            unknown |= _ALL
        unseen = failures.off_terrain[which] & ~deep
        if unseen.any():
            self._tell(members, section[unseen], say.PIPE_OFF_TERRAIN())
            unknown |= {"piping", "stability"}
        return unknown

    def of_assumptions(self, members: Array, which: Array) -> None:
        """For a main that does not pass with its cautious assumptions."""
        points = self.failures.points
        unsized, screened = np.isnan(self.pipes.diameter[points.pipe[which]]), self.failures.screened[which]
        for chosen, message in ((unsized, say.PIPE_DIAMETER_MATTERS), (screened & ~unsized, say.PIPE_OFF_TERRAIN)):
            if chosen.any():
                self._tell(members, points.section[which[chosen]], message())

    @cached_property
    def _at_worst(self) -> tuple[Pipes, Array, Array, Array]:
        """The pipes at their worst. Per point the cover then, and whether that is deeper, or the pressure higher."""
        failures, pipe, worst = self.failures, self.failures.points.pipe, self.pipes.at_their_worst()
        cover = np.where(failures.from_heights, failures.cover, worst.cover[pipe])
        return worst, cover, cover > failures.cover, (worst.assumed != self.pipes.assumed)[pipe, 1]

    @property
    def guessed(self) -> Array:
        """The points that `of_guesses` tries again."""
        *_, deeper, fuller = self._at_worst
        return (deeper | fuller) & np.isfinite(self.failures.sizes[:, 1]) & ~self.failures.screened

    def of_guesses(self, identity: Array, label: Array, found: Damage, progress: Progress) -> Array:
        """The pipes whose guessed depth or pressure could decide: each is tried again with the worst that is likely."""
        pipes, failures, points = self.pipes, self.failures, self.failures.points
        (worst, cover, deeper, fuller), tried, in_doubt = self._at_worst, self.guessed, np.zeros(len(label), dtype=bool)
        if not tried.any():
            return in_doubt
        sizes = worst.sizes(points.pipe, cover)
        sizes[:, 1] += failures.sizes[:, 1] - pipes.sizes(points.pipe, failures.cover)[:, 1]  # what a hollow adds
        sizes[~tried] = np.nan
        again = damage(self.dike, identity, pipes, points, progress, sizes)
        rows, frequency = self.sections.row[points.section], pipes.rate[points.pipe] * points.length
        as_guessed, at_worst = (each.terms(self.dike, rows, frequency) for each in (found, again))
        for which in self.per_main(label):
            usual = max(worst_window(points.chainage[which], own[which])[0] for own in as_guessed.values())
            terms = [np.where(tried[which], at_worst[name][which], own[which]) for name, own in as_guessed.items()]
            highest = max(worst_window(points.chainage[which], own)[0] for own in terms)
            if usual < LIMIT <= highest or highest >= max(1.0, _MUCH_WORSE * usual):
                members, harmful = label == label[points.pipe[which[0]]], which[tried[which] & np.any(terms, axis=0)]
                in_doubt |= members
                deep, full = harmful[deeper[harmful]], harmful[fuller[harmful]]
                if len(deep):
                    self._tell(members, points.section[deep], say.PIPE_DEPTH_MATTERS(cover=cover[deep].max()))
                if len(full):
                    said = say.PIPE_PRESSURE_MATTERS(pressure=NETWORK_PRESSURE["transport"])
                    self._tell(members, points.section[full], said)
        return in_doubt

    def of_rival_layers(self, identity: Array, label: Array, found: Damage, progress: Progress) -> Array:
        """The pipes that pass on the soil layers, and not on a rival of those."""
        points, in_doubt = self.failures.points, np.zeros(len(label), dtype=bool)
        rows, frequency = self.sections.row[points.section], self.pipes.rate[points.pipe] * points.length
        for rival in rivals_of(self.dike.site):
            tried = np.isin(points.section, identity[rival.rows])
            dike, sizes = replace(self.dike, site=rival.site, slopes=None), self.failures.sizes.copy()
            sizes[~tried] = np.nan
            again = damage(dike, identity, self.pipes, points, progress, sizes)
            usual, instead = (each.terms(self.dike, rows, frequency)["piping"] for each in (found, again))
            for which in self.per_main(label):
                before, after = (
                    worst_window(points.chainage[which], own[which])[0] for own in (usual, np.fmax(usual, instead))
                )
                if before < LIMIT <= after:
                    members, harmful = label == label[points.pipe[which[0]]], which[instead[which] > usual[which]]
                    in_doubt |= members
                    self._tell(members, points.section[harmful], PIPE_ON_OTHER_LAYERS())
        return in_doubt

    def of_lacking_data(self, members: Array, name: str, which: Array) -> bool:
        """Whether the dike lacks data for this mechanism at these points, which have no probability.

        A mechanism that the whole run leaves out is no doubt: the verdict on the dike says that it does not cover it.
        """
        failures, dike = self.failures, self.dike
        which = which[np.isfinite(failures.sizes[which, 1]) & ~failures.screened[which] & ~failures.off_terrain[which]]
        if len(which) and name in MECHANISMS:
            section, chainage = failures.points.section[which], failures.points.chainage[which]
            rows = self.sections.row[section]
            is_left_out = name in dike.left_out and dike.site.has_profile[rows].all()
            row = rows[np.argmin(dike.site.has_profile[rows])]
            why = dike.lacking[name](row) if dike.site.has_profile[row] else ""
            why = why or next((entry.text for entry in entries.reasons(self._of_rows[row])), Text("no profile"))
            message = say.MECHANISM_LEFT_OUT if is_left_out else say.PIPE_UNCHECKED
            self._tell(
                members, section, message(name=Text(name), first=chainage.min(), last=chainage.max(), why=why), name
            )
        return len(which) > 0

    def on_rows(self, identity: Array) -> Notes:
        """For the table of cross-sections; `identity` is each row's."""
        notes = Notes("pipelines", len(identity))
        for row, section in enumerate(identity.tolist()):
            for said in self._said.get(section, {}).values():
                notes.add(row, said)
        return notes
