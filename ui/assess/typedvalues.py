"""A value that was typed for one trajectory, such as its polder level, goes to another only if the user says so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...core.columns.vocabulary import INPUTS
from ...core.language import Text, listed, marked, tr

#: The addresses of the two answers.
KEEP, REMOVE = "typed/keep", "typed/remove"
#: Per layer and quantity, as the table of columns holds them.
Choices = dict[str, dict[str, dict[str, Any]]]
_MOST_NAMES = 5


@dataclass
class TypedValues:
    #: The trajectories that they are meant for; empty for whichever is chosen next.
    meant_for: list[str] = field(default_factory=list)

    def questions(self, choices: Choices, names: Sequence[str]) -> list[tuple[str, dict[str, str]]]:
        """With their links. `names` are the trajectories that are chosen now."""
        typed = _typed(choices)
        if not typed or not self.meant_for:
            self.meant_for = list(names)
        if set(names) <= set(self.meant_for):
            return []
        text = Text(
            "These values were typed for trajectory {names}: {labels}. Do they hold here too?",
            names=", ".join(self.meant_for[:_MOST_NAMES]),
            labels=listed(marked(INPUTS[name].label) if name in INPUTS else name for _, name in typed),
        )
        return [(text, {KEEP: tr("Keep them"), REMOVE: tr("Remove them")})]

    def answer(self, address: str, choices: Choices) -> None:
        self.meant_for = []
        for role, name in _typed(choices) if address == REMOVE else ():
            del choices[role][name]


def _typed(choices: Choices) -> list[tuple[str, str]]:
    return [(role, name) for role, own in choices.items() for name, choice in own.items() if "value" in choice]
