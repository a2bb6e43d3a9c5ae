"""The inspector: one section's governing cross-section, and what a change would do to it."""

from .dock import Inspector

__all__ = ["Inspector"]
