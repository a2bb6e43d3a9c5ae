"""What could not be judged of the pipes. It is said of the pipe, and of every cross-section that it reaches."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import notes as entries
from ..arrays import Array
from ..language import Text
from ..messages import Said
from ..messages import pipelines as say
from ..notes import Entry, Notes
from .dikeline import Sections
from .effects import MECHANISMS, Dike
from .failures import Failures
from .pipes import DEEPEST, Pipes

_ALL = frozenset((*MECHANISMS, "crest"))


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
