"""Exceptions whose message is written for the user."""


class InputError(Exception):
    """Input that makes the whole run pointless; the message names the place and the remedy."""


class MissingColumnError(InputError):
    """A check lacks one of its quantities on every row."""

    def __init__(self, message: str, what: str) -> None:
        super().__init__(message)
        self.what = what


class CancelledError(Exception):
    """The user stopped the run."""
