"""Exceptions whose message is written for the user."""

from __future__ import annotations

from typing import Any

from .language import Text, marked


class InputError(Exception):
    """Input that makes the whole run pointless; the message names the place and the remedy."""

    def __init__(self, message: str, /, **values: Any) -> None:
        super().__init__(Text(message, **values) if values else marked(message))


class MissingColumnError(InputError):
    """A check lacks one of its quantities on every row."""

    def __init__(self, message: str, what: str) -> None:
        super().__init__(message)
        self.what = marked(what)


class CancelledError(Exception):
    """The user stopped the run."""
