"""A message: a stable code, a level and a template."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ..language import STORED_TEMPLATES, Text, from_file


class Level(Enum):
    #: A cautious default or a statutory value that was used.
    INFO = "info"
    #: Worth reading, but it cannot make the result look better than it is.
    WARNING = "warning"
    #: An assumption or a suspicious input that can.
    DOUBT = "doubt"
    NO_RESULT = "no_result"


@dataclass(frozen=True)
class Message:
    code: str
    level: Level
    template: str
    #: Of a doubt: what would clear it.
    remedy: str = ""

    def __call__(self, **values: Any) -> Said:
        return Said(self.code, self.level, Text(self.template, **values))


@dataclass(frozen=True)
class Said:
    """A message with its values filled in. One from a file that fits no declaration has no code."""

    code: str
    level: Level
    text: Text


DECLARED: dict[str, Message] = {}
_BY_TEMPLATE: dict[str, Message] = {}


def _declare(message: Message) -> Message:
    if DECLARED.setdefault(message.code, message) != message:
        raise ValueError(f"two messages have the code {message.code}")
    _BY_TEMPLATE[message.template] = message
    STORED_TEMPLATES[message.template] = message.level is Level.DOUBT
    return message


def info(code: str, template: str) -> Message:
    return _declare(Message(code, Level.INFO, template))


def warning(code: str, template: str) -> Message:
    return _declare(Message(code, Level.WARNING, template))


def doubt(code: str, template: str, remedy: str) -> Message:
    return _declare(Message(code, Level.DOUBT, template, remedy))


def no_result(code: str, template: str) -> Message:
    return _declare(Message(code, Level.NO_RESULT, template))


def recognised(stored: str, level: Level) -> Said:
    """What a text from a file was made of. A file holds English only, and writes a doubt as a warning."""
    text = from_file(stored)
    message = _BY_TEMPLATE.get(text.template)
    is_doubt = message is not None and message.level is Level.DOUBT and level is Level.WARNING
    return Said(message.code if message else "", Level.DOUBT if is_doubt else level, text)


def codes_in(text: str | None) -> list[str]:
    """The codes in a cell of `doubts`, or in ACCEPT.

    >>> codes_in("ramp, far_subsoil;screen_end")
    ['ramp', 'far_subsoil', 'screen_end']
    """
    return re.findall(r"[^\s,;]+", (text or "").lower())
